//! Subtyping, containment and conversion (JLS 4.5.1, 4.10, 5.3). With inference variables about, each test is also
//! the reduction of a constraint (18.2), and leaves bounds on them.

use thermos_syntax::Primitive;

use super::{BoundKind, Inference};
use crate::types::{ClassTy, Ty, is_above_arrays};

/// A strict invocation context forbids boxing and unboxing, and a loose one allows them (JLS 5.3).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Boxing {
    Forbidden,
    Allowed,
}

impl<'a> Inference<'_, 'a> {
    pub(crate) fn is_subtype(&self, lower: Ty<'a>, upper: Ty<'a>) -> bool {
        let lower = lower.shallow();
        let upper = upper.shallow();
        match (lower, upper) {
            (Ty::Primitive(lower), Ty::Primitive(upper)) => widens(lower, upper),
            _ if lower == upper => true,
            (Ty::Void, _) | (_, Ty::Void) => false,
            (Ty::Null, _) => !upper.is_primitive(),
            (Ty::Primitive(_), _) | (_, Ty::Primitive(_)) => self.is_assumed(lower, upper),
            (Ty::Infer(variable), _) => self.add_bound(variable, BoundKind::Upper, upper),
            (_, Ty::Infer(variable)) => self.add_bound(variable, BoundKind::Lower, lower),
            _ if upper.is_object() || self.is_assumed(lower, upper) => true,
            _ => self.deeper(|| self.is_reference_subtype(lower, upper)),
        }
    }

    fn is_reference_subtype(&self, lower: Ty<'a>, upper: Ty<'a>) -> bool {
        match (lower, upper) {
            (_, Ty::Intersection(components)) => components.iter().all(|component| self.is_subtype(lower, *component)),
            (Ty::Class(class), Ty::Class(upper)) => self.is_class_subtype(class, upper),
            (Ty::Var(variable), _) => {
                self.keep_if(|| self.is_subtype(self.types.upper_bound(variable), upper))
                    || self.is_below_lower_bound(lower, upper)
            }
            (Ty::Wildcard(wildcard), _) => !wildcard.is_super && self.is_subtype(wildcard.bound, upper),
            (Ty::Intersection(components), _) => {
                components.iter().any(|component| self.keep_if(|| self.is_subtype(*component, upper)))
                    || self.is_below_lower_bound(lower, upper)
            }
            (Ty::Array(lower), Ty::Array(upper)) if lower.is_primitive() || upper.is_primitive() => lower == upper,
            (Ty::Array(lower), Ty::Array(upper)) => self.is_subtype(*lower, *upper),
            (Ty::Array(_), Ty::Class(upper)) => is_above_arrays(upper),
            _ => self.is_below_lower_bound(lower, upper),
        }
    }

    fn is_below_lower_bound(&self, lower: Ty<'a>, upper: Ty<'a>) -> bool {
        match upper {
            Ty::Var(variable) => variable.lower_bound().is_some_and(|bound| self.is_subtype(lower, bound)),
            Ty::Wildcard(wildcard) => wildcard.is_super && self.is_subtype(lower, wildcard.bound),
            _ => false,
        }
    }

    fn is_class_subtype(&self, lower: &'a ClassTy<'a>, upper: &'a ClassTy<'a>) -> bool {
        if upper.arguments.is_empty() {
            return self.types.classes.is_subclass(lower.class, upper.class);
        }
        let Some(lower) = self.types.as_super(self.types.capture(Ty::Class(lower)), upper.class) else { return false };
        !lower.arguments.is_empty()
            && upper.arguments.iter().zip(lower.arguments).all(|(outer, inner)| self.contains(*outer, *inner))
    }

    /// Whether the type argument `outer` contains `inner` (JLS 4.5.1).
    fn contains(&self, outer: Ty<'a>, inner: Ty<'a>) -> bool {
        let Ty::Wildcard(outer) = outer else { return self.is_same(outer, inner) };
        match inner {
            Ty::Wildcard(inner) if outer.is_super => inner.is_super && self.is_subtype(outer.bound, inner.bound),
            Ty::Wildcard(inner) if inner.is_super => self.is_subtype(self.types.object(), outer.bound),
            Ty::Wildcard(inner) => self.is_subtype(inner.bound, outer.bound),
            Ty::Var(variable) if outer.is_super && outer.bound.shallow() != inner => {
                self.is_subtype(outer.bound, variable.lower_bound().unwrap_or(inner))
            }
            _ if outer.is_super => self.is_subtype(outer.bound, inner),
            _ => outer.bound.is_object() || self.is_subtype(inner, outer.bound),
        }
    }

    pub(crate) fn is_same(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let a = a.shallow();
        let b = b.shallow();
        match (a, b) {
            _ if a == b => true,
            (Ty::Infer(variable), other) | (other, Ty::Infer(variable)) => {
                !other.is_wildcard() && !other.is_primitive() && self.assign(variable, other)
            }
            (Ty::Class(x), Ty::Class(y)) if x.class != y.class => false,
            // Two wildcards can differ only by what the type parameter's own bound implies.
            (Ty::Class(_), Ty::Class(_))
                if a.has_wildcards() && b.has_wildcards() && a.is_proper() && b.is_proper() =>
            {
                self.is_subtype(a, b) && self.is_subtype(b, a)
            }
            (Ty::Class(a), Ty::Class(b)) => self.are_same(a.arguments, b.arguments),
            (Ty::Array(a), Ty::Array(b)) => self.is_same(*a, *b),
            (Ty::Wildcard(a), Ty::Wildcard(b)) => a.is_super == b.is_super && self.is_same(a.bound, b.bound),
            (Ty::Intersection(a), Ty::Intersection(b)) => self.are_same(a, b),
            _ => self.is_assumed(a, b),
        }
    }

    fn are_same(&self, a: &[Ty<'a>], b: &[Ty<'a>]) -> bool {
        a.len() == b.len() && self.deeper(|| a.iter().zip(b).all(|(a, b)| self.is_same(*a, *b)))
    }

    /// Whether `a` and `b` have supertypes that are different parameterizations of one class.
    pub(crate) fn differ_in_arguments(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        self.types.shared_generic_supertypes(a, b).any(|(a, b)| {
            !a.arguments.is_empty() && !b.arguments.is_empty() && !self.is_same(Ty::Class(a), Ty::Class(b))
        })
    }

    /// Whether `from` reaches `to` by widening and then an unchecked conversion (JLS 5.1.9).
    pub(crate) fn is_unchecked(&self, from: Ty<'a>, to: Ty<'a>) -> bool {
        match (from.shallow(), to.shallow()) {
            (Ty::Array(from), Ty::Array(to)) => self.is_unchecked(*from, *to),
            (from, Ty::Class(to)) if !to.arguments.is_empty() => {
                self.types.as_super(from, to.class).is_some_and(|found| found.arguments.is_empty())
            }
            _ => false,
        }
    }

    pub(super) fn is_subtype_or_unchecked(&self, lower: Ty<'a>, upper: Ty<'a>) -> bool {
        match upper.shallow() {
            Ty::Intersection(components) => {
                components.iter().all(|component| self.is_subtype_or_unchecked(lower, *component))
            }
            _ => self.is_unchecked(lower, upper) || self.is_subtype(lower, upper),
        }
    }

    /// Conversion in an invocation context.
    pub(crate) fn is_convertible(&self, from: Ty<'a>, to: Ty<'a>, boxing: Boxing) -> bool {
        let may_box = boxing == Boxing::Allowed;
        let from = from.shallow();
        let to = to.shallow();
        match (from, to) {
            (Ty::Primitive(_), _) if !to.is_primitive() => may_box && self.is_subtype(self.types.boxed(from), to),
            (Ty::Infer(_), Ty::Primitive(_)) => may_box && self.is_subtype(from, self.types.boxed(to)),
            (_, Ty::Primitive(to)) if !from.is_primitive() && from != Ty::UNKNOWN => {
                may_box && self.types.unboxed(from).is_some_and(|from| widens(from, to))
            }
            _ => self.is_subtype_or_unchecked(from, to),
        }
    }

    /// Whether a missing type leaves the question open. A class that is merely absent is still no primitive.
    fn is_assumed(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let could_be =
            |missing: Ty, other: Ty| missing == Ty::UNKNOWN || (missing.is_unknown() && !other.is_primitive());
        let is_open = could_be(a, b) || could_be(b, a);
        if is_open {
            self.assume();
        }
        is_open
    }
}

/// JLS 5.1.2.
fn widens(from: Primitive, to: Primitive) -> bool {
    from == to || (from != Primitive::Boolean && from < to && to != Primitive::Char)
}
