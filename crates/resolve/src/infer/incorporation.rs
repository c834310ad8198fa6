//! Adds a bound to a variable, and checks it against those that are there (JLS 18.3).

use super::{Bound, BoundKind, Inference};
use crate::types::{InferenceVar, Ty};

impl<'a> Inference<'_, 'a> {
    /// Adds a lower or an upper bound, and says whether the variable can still have a value.
    pub(super) fn add_bound(&self, variable: &'a InferenceVar<'a>, kind: BoundKind, ty: Ty<'a>) -> bool {
        let known = self.bounds_of(variable);
        let is_known = known.iter().any(|bound| bound.kind == kind && bound.ty.shallow() == ty);
        if is_known || (kind == BoundKind::Upper && ty.is_object()) {
            return true;
        }
        self.store(variable, Bound { kind, ty });
        self.deeper(|| {
            if let Ty::Infer(other) = ty {
                let mirrored = if kind == BoundKind::Upper { BoundKind::Lower } else { BoundKind::Upper };
                if !self.add_bound(other, mirrored, Ty::Infer(variable)) {
                    return false;
                }
            }
            known.iter().all(|other| match (kind, other.kind) {
                (BoundKind::Lower, BoundKind::Upper) => self.is_subtype_or_unchecked(ty, other.ty),
                (BoundKind::Upper, BoundKind::Lower) => self.is_subtype_or_unchecked(other.ty, ty),
                (BoundKind::Upper, BoundKind::Upper) => {
                    self.have_glb(ty, other.ty) && self.agree_on_arguments(ty, other.ty)
                }
                _ => true,
            })
        })
    }

    /// Gives a variable its value, and checks that against its bounds.
    pub(super) fn assign(&self, variable: &'a InferenceVar<'a>, value: Ty<'a>) -> bool {
        let mut inside = Vec::new();
        value.collect_free_variables(&mut inside);
        if inside.contains(&variable) {
            return false;
        }
        let known = self.bounds_of(variable);
        self.store(variable, Bound { kind: BoundKind::Equal, ty: value });
        self.deeper(|| {
            // Every bound is passed on even after a failure, so that other variables still learn what they can.
            let mut holds = true;
            for bound in &known {
                holds &= match bound.kind {
                    BoundKind::Lower => self.is_subtype_or_unchecked(bound.ty, value),
                    BoundKind::Upper | BoundKind::Equal => self.is_subtype_or_unchecked(value, bound.ty),
                };
            }
            holds
        })
    }

    /// Two upper bounds that share a generic supertype have the same arguments for it (JLS 18.3.1).
    fn agree_on_arguments(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let a = a.shallow();
        let b = b.shallow();
        if !(a.is_open() || b.is_open()) || matches!(a, Ty::Infer(_)) || matches!(b, Ty::Infer(_)) {
            return true;
        }
        for (of_a, of_b) in self.types.shared_generic_supertypes(a, b) {
            for (&x, &y) in of_a.arguments.iter().zip(of_b.arguments) {
                if !x.is_wildcard() && !y.is_wildcard() && !self.is_same(x, y) {
                    return false;
                }
            }
        }
        true
    }

    /// Whether two types have a greatest lower bound, as far as their classes tell. Only interfaces mix freely.
    fn have_glb(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let a = a.shallow();
        let b = b.shallow();
        self.can_narrow(a, b) || self.can_narrow(b, a)
    }

    /// One direction of [`Self::have_glb`]: whether `a` is an interface, or could be below `b`.
    fn can_narrow(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let types = self.types;
        match (a, b) {
            (Ty::Infer(_) | Ty::Unknown(_) | Ty::Wildcard(_) | Ty::Null, _) => true,
            (Ty::Intersection(components), _) => components.iter().all(|component| self.have_glb(*component, b)),
            (Ty::Var(variable), _) if variable.lower_bound().is_some() || a.is_open() => true,
            (Ty::Var(_), Ty::Class(class)) => {
                class.class.is_interface()
                    || types.as_super(a, class.class).is_some()
                    || types.bounds(a).iter().any(|bound| bound.is_unknown())
            }
            (Ty::Var(_), Ty::Var(_) | Ty::Array(_)) => self.probe(|| self.is_subtype(a, b)),
            (Ty::Array(a), Ty::Array(b)) if a.is_primitive() || b.is_primitive() => a == b,
            (Ty::Array(a), Ty::Array(b)) => self.have_glb(*a, *b),
            (Ty::Array(_), Ty::Class(_)) => self.is_subtype(a, types.erase(b)),
            (Ty::Class(a), Ty::Class(b)) => a.class.is_interface() || types.classes.is_subclass(a.class, b.class),
            _ => false,
        }
    }
}
