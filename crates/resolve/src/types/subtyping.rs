//! Subtyping, containment and conversion (JLS 4.5.1, 4.10, 5.3). With inference variables about, each test is also
//! the reduction of a constraint (18.2), and leaves bounds on them.

use thermos_index::Name;
use thermos_syntax::Primitive;

use super::inference::Side;
use super::{ClassTy, Ty};
use crate::Resolver;

impl<'a> Resolver<'a> {
    pub(crate) fn is_subtype(&self, sub: Ty<'a>, sup: Ty<'a>) -> bool {
        let (sub, sup) = (self.shallow(sub), self.shallow(sup));
        match (sub, sup) {
            (Ty::Primitive(sub), Ty::Primitive(sup)) => widens(sub, sup),
            _ if sub == sup => true,
            (Ty::Void, _) | (_, Ty::Void) => false,
            (Ty::Null, _) => !sup.is_primitive(),
            (Ty::Primitive(_), _) | (_, Ty::Primitive(_)) => self.is_doubtful(sub, sup),
            (Ty::Infer(var), _) => self.add_bound(var, Side::Upper, sup),
            (_, Ty::Infer(var)) => self.add_bound(var, Side::Lower, sub),
            _ if sup.is_object() || self.is_doubtful(sub, sup) => true,
            _ => self.deeper(|| self.is_reference_subtype(sub, sup)),
        }
    }

    fn is_reference_subtype(&self, sub: Ty<'a>, sup: Ty<'a>) -> bool {
        let below_lower = || match sup {
            Ty::Var(var) => var.lower_bound().is_some_and(|lower| self.is_subtype(sub, lower)),
            Ty::Wildcard(wildcard) => wildcard.is_super && self.is_subtype(sub, wildcard.bound),
            _ => false,
        };
        match (sub, sup) {
            (_, Ty::Intersection(parts)) => parts.iter().all(|part| self.is_subtype(sub, *part)),
            (Ty::Class(_), Ty::Class(sup)) => self.is_class_subtype(sub, sup),
            (Ty::Var(var), _) => self.attempt(|| self.is_subtype(self.upper(var), sup)) || below_lower(),
            (Ty::Wildcard(wildcard), _) => !wildcard.is_super && self.is_subtype(wildcard.bound, sup),
            (Ty::Intersection(parts), _) => {
                parts.iter().any(|part| self.attempt(|| self.is_subtype(*part, sup))) || below_lower()
            }
            (Ty::Array(sub), Ty::Array(sup)) if sub.is_primitive() || sup.is_primitive() => sub == sup,
            (Ty::Array(sub), Ty::Array(sup)) => self.is_subtype(*sub, *sup),
            (Ty::Array(_), Ty::Class(sup)) => {
                [Name::fixed("Cloneable"), Name::fixed("Serializable")].contains(&sup.class.name)
            }
            _ => below_lower(),
        }
    }

    fn is_class_subtype(&self, sub: Ty<'a>, sup: &'a ClassTy<'a>) -> bool {
        if sup.arguments.is_empty() {
            return sub.as_class().is_some_and(|sub| self.is_subclass(sub.class, sup.class));
        }
        self.as_super(self.capture(sub), sup.class).is_some_and(|sub| {
            !sub.arguments.is_empty()
                && sub.arguments.iter().zip(sup.arguments).all(|(sub, sup)| self.contains(*sup, *sub))
        })
    }

    fn contains(&self, outer: Ty<'a>, inner: Ty<'a>) -> bool {
        let Ty::Wildcard(outer) = outer else { return self.is_same(outer, inner) };
        match inner {
            Ty::Wildcard(inner) if outer.is_super => inner.is_super && self.is_subtype(outer.bound, inner.bound),
            Ty::Wildcard(inner) if inner.is_super => self.is_subtype(self.object(), outer.bound),
            Ty::Wildcard(inner) => self.is_subtype(inner.bound, outer.bound),
            Ty::Var(var) if outer.is_super && self.shallow(outer.bound) != inner => {
                self.is_subtype(outer.bound, var.lower_bound().unwrap_or(inner))
            }
            _ if outer.is_super => self.is_subtype(outer.bound, inner),
            _ => outer.bound.is_object() || self.is_subtype(inner, outer.bound),
        }
    }

    pub(crate) fn is_same(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let (a, b) = (self.shallow(a), self.shallow(b));
        let all = |a: &[Ty<'a>], b: &[Ty<'a>]| {
            a.len() == b.len() && self.deeper(|| a.iter().zip(b).all(|(a, b)| self.is_same(*a, *b)))
        };
        match (a, b) {
            _ if a == b => true,
            (Ty::Infer(_), Ty::Wildcard(_) | Ty::Primitive(_)) | (Ty::Wildcard(_) | Ty::Primitive(_), Ty::Infer(_)) => {
                false
            }
            (Ty::Infer(var), other) | (other, Ty::Infer(var)) => self.assign(var, other),
            // Two wildcards can differ only by what the type parameter's own bound implies.
            (Ty::Class(x), Ty::Class(y))
                if x.class == y.class
                    && a.has_wildcards()
                    && b.has_wildcards()
                    && self.is_proper(a)
                    && self.is_proper(b) =>
            {
                self.is_subtype(a, b) && self.is_subtype(b, a)
            }
            (Ty::Class(a), Ty::Class(b)) => a.class == b.class && all(a.arguments, b.arguments),
            (Ty::Array(a), Ty::Array(b)) => self.is_same(*a, *b),
            (Ty::Wildcard(a), Ty::Wildcard(b)) => a.is_super == b.is_super && self.is_same(a.bound, b.bound),
            (Ty::Intersection(a), Ty::Intersection(b)) => all(a, b),
            _ => self.is_doubtful(a, b),
        }
    }

    /// Whether `from` reaches `to` by widening and then an unchecked conversion (JLS 5.1.9).
    pub(crate) fn is_unchecked(&self, from: Ty<'a>, to: Ty<'a>) -> bool {
        match (self.shallow(from), self.shallow(to)) {
            (Ty::Array(from), Ty::Array(to)) => self.is_unchecked(*from, *to),
            (from, Ty::Class(to)) if !to.arguments.is_empty() => {
                self.as_super(from, to.class).is_some_and(|it| it.arguments.is_empty())
            }
            _ => false,
        }
    }

    pub(super) fn is_subtype_or_unchecked(&self, sub: Ty<'a>, sup: Ty<'a>) -> bool {
        match self.shallow(sup) {
            Ty::Intersection(parts) => parts.iter().all(|part| self.is_subtype_or_unchecked(sub, *part)),
            _ => self.is_unchecked(sub, sup) || self.is_subtype(sub, sup),
        }
    }

    /// Conversion in an invocation context; `loose` allows boxing and unboxing.
    pub(crate) fn is_convertible(&self, from: Ty<'a>, to: Ty<'a>, loose: bool) -> bool {
        match (self.shallow(from), self.shallow(to)) {
            (from @ Ty::Primitive(_), to) if !to.is_primitive() => loose && self.is_subtype(self.boxed(from), to),
            (from @ Ty::Infer(_), to @ Ty::Primitive(_)) => loose && self.is_subtype(from, self.boxed(to)),
            (from, Ty::Primitive(to)) if !from.is_primitive() && from != Ty::UNKNOWN => {
                loose && self.unboxed(from).is_some_and(|from| widens(from, to))
            }
            (from, to) => self.is_subtype_or_unchecked(from, to),
        }
    }

    /// Whether a missing type leaves the question open. A class that is merely absent is still no primitive.
    fn is_doubtful(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let hides = |a: Ty<'a>, b: Ty<'a>| a == Ty::UNKNOWN || (a.is_unknown() && !b.is_primitive());
        let doubtful = hides(a, b) || hides(b, a);
        if doubtful {
            self.inference.doubts.set(self.inference.doubts.get() + 1);
        }
        doubtful
    }
}

fn widens(from: Primitive, to: Primitive) -> bool {
    from == to || (from != Primitive::Boolean && from < to && to != Primitive::Char)
}
