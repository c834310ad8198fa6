//! Substitution, erasure, capture, and a type's view of its supertypes.

use smallvec::{SmallVec, smallvec};

use super::{ClassTy, Ty, TypeList, TypeVar, Types};
use crate::classes::Class;

/// Bounds any walk up through bounds or supertypes, which in broken code can go round.
const MAX_STEPS: usize = 2_000;

/// Type variables, and what stands for each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Replacements<'a> {
    pub(crate) variables: &'a [&'a TypeVar<'a>],
    pub(crate) values: &'a [Ty<'a>],
}

impl<'a> Replacements<'a> {
    #[inline]
    pub(crate) fn pairs(self) -> impl Iterator<Item = (&'a TypeVar<'a>, Ty<'a>)> {
        self.variables.iter().copied().zip(self.values.iter().copied())
    }
}

/// The type arguments of a class, and those of one of its methods.
#[derive(Clone, Copy, Default)]
pub(crate) struct Substitution<'a> {
    pub(crate) of_class: Replacements<'a>,
    pub(crate) of_method: Replacements<'a>,
}

impl<'a> Substitution<'a> {
    pub(crate) fn of_class(variables: &'a [&'a TypeVar<'a>], values: &'a [Ty<'a>]) -> Self {
        Self { of_class: Replacements { variables, values }, of_method: Replacements::default() }
    }
}

impl<'a> Types<'_, 'a> {
    /// Puts the arguments of `ty` for its class's type parameters.
    pub(crate) fn substitution(self, ty: &ClassTy<'a>) -> Substitution<'a> {
        Substitution::of_class(self.classes.type_parameters(ty.class), ty.arguments)
    }

    #[inline]
    pub(crate) fn substitute(self, ty: Ty<'a>, substitution: &Substitution<'a>) -> Ty<'a> {
        match ty {
            Ty::Var(variable) => {
                let mut pairs = substitution.of_method.pairs().chain(substitution.of_class.pairs());
                pairs.find(|(replaced, _)| *replaced == variable).map_or(ty, |(_, value)| value)
            }
            _ if ty.mentions_type_variables() => self.map_parts(ty, &|part| self.substitute(part, substitution)),
            _ => ty,
        }
    }

    /// A type variable that nothing declares, and that still needs its bound.
    pub(crate) fn fresh_type_variable(self) -> &'a TypeVar<'a> {
        self.arena().alloc(TypeVar::unnamed())
    }

    /// Adds to `substitution` copies of a method's type parameters, whose bounds it has been applied to (JLS 4.5.2).
    pub(crate) fn with_copies_of(
        self,
        variables: &'a [&'a TypeVar<'a>],
        mut substitution: Substitution<'a>,
    ) -> Substitution<'a> {
        let values = self.arena().alloc_all(variables.iter().map(|_| Ty::Var(self.fresh_type_variable())));
        substitution.of_method = Replacements { variables, values };
        for (variable, value) in substitution.of_method.pairs() {
            if let Ty::Var(copy) = value {
                copy.set_upper_bound(self.substitute(self.upper_bound(variable), &substitution));
            }
        }
        substitution
    }

    /// `ty` with every inference variable that has a value replaced by it.
    #[inline]
    pub(crate) fn instantiate(self, ty: Ty<'a>) -> Ty<'a> {
        let ty = ty.shallow();
        if ty.is_open() { self.map_parts(ty, &|part| self.instantiate(part)) } else { ty }
    }

    /// `ty` with `map` applied to the types that it is made of.
    fn map_parts(self, ty: Ty<'a>, map: &dyn Fn(Ty<'a>) -> Ty<'a>) -> Ty<'a> {
        match ty {
            Ty::Class(class) => self.class_type(class.class, class.arguments.iter().copied().map(map)),
            Ty::Array(component) => self.array(map(*component)),
            Ty::Wildcard(wildcard) => self.with_bound(wildcard, map(wildcard.bound)),
            Ty::Intersection(components) => {
                self.intersection(&components.iter().copied().map(map).collect::<TypeList>())
            }
            _ => ty,
        }
    }

    /// JLS 4.6.
    pub(crate) fn erase(self, mut ty: Ty<'a>) -> Ty<'a> {
        let mut dimensions = 0;
        for _ in 0..MAX_STEPS {
            ty = match ty.shallow() {
                Ty::Array(component) => {
                    dimensions += 1;
                    *component
                }
                Ty::Var(variable) => self.upper_bound(variable),
                Ty::Intersection(components) => components[0],
                Ty::Wildcard(wildcard) if !wildcard.is_super => wildcard.bound,
                Ty::Wildcard(_) | Ty::Infer(_) => self.object(),
                Ty::Class(class) => return self.with_dimensions(self.raw(class.class), dimensions),
                other => return self.with_dimensions(other, dimensions),
            };
        }
        Ty::UNKNOWN
    }

    /// JLS 5.1.10.
    #[inline]
    pub(crate) fn capture(self, ty: Ty<'a>) -> Ty<'a> {
        match ty {
            Ty::Class(class) if ty.has_wildcards() => self.capture_class(class),
            _ => ty,
        }
    }

    fn capture_class(self, ty: &'a ClassTy<'a>) -> Ty<'a> {
        let parameters = self.classes.type_parameters(ty.class);
        let captured = self.arena().alloc_all(ty.arguments.iter().map(|argument| match *argument {
            Ty::Wildcard(wildcard) => Ty::Var(self.arena().alloc(TypeVar::capturing(wildcard))),
            other => other,
        }));
        // A bound may mention any of the fresh variables, so the bounds are set last.
        let substitution = Substitution::of_class(parameters, captured);
        for (position, parameter) in parameters.iter().enumerate() {
            let (Ty::Wildcard(wildcard), Ty::Var(fresh)) = (ty.arguments[position], captured[position]) else {
                continue;
            };
            let declared = self.substitute(self.upper_bound(parameter), &substitution);
            fresh.upper_bound.set(if wildcard.is_super { declared } else { self.glb(&[wildcard.bound, declared]) });
        }
        self.class_type(ty.class, captured.iter().copied())
    }

    /// The class types whose members a value of `ty` has, captured.
    pub(crate) fn class_types(self, ty: Ty<'a>) -> SmallVec<[Ty<'a>; 2]> {
        if let Ty::Class(_) = ty {
            return smallvec![self.capture(ty)];
        }
        let class_type = |bound| match bound {
            Ty::Array(_) => self.object(),
            _ => self.capture(bound),
        };
        self.bounds(ty).into_iter().map(class_type).collect()
    }

    /// `ty` itself, or for a type variable or an intersection the classes and arrays above it.
    pub(crate) fn bounds(self, ty: Ty<'a>) -> SmallVec<[Ty<'a>; 2]> {
        let mut found = SmallVec::new();
        let mut pending: TypeList = smallvec![ty];
        for _ in 0..MAX_STEPS {
            let Some(ty) = pending.pop() else { break };
            match ty.shallow() {
                Ty::Var(variable) => pending.push(self.upper_bound(variable)),
                Ty::Intersection(components) => pending.extend(components.iter().rev().copied()),
                Ty::Wildcard(wildcard) if wildcard.is_super => pending.push(self.object()),
                Ty::Wildcard(wildcard) => pending.push(wildcard.bound),
                other => found.push(other),
            }
        }
        found
    }

    /// The type of the components of an array, or of a type variable that an array bounds.
    pub(crate) fn component_type(self, array: Ty<'a>) -> Option<Ty<'a>> {
        self.bounds(array).into_iter().find_map(|bound| match bound {
            Ty::Array(component) => Some(*component),
            _ => None,
        })
    }

    /// The supertype of `ty` whose class is `target` (JLS 4.10.2).
    pub(crate) fn as_super(self, ty: Ty<'a>, target: &'a Class<'a>) -> Option<&'a ClassTy<'a>> {
        if let Ty::Class(class) = ty {
            return self.class_as_super(class, target);
        }
        let classes = self.bounds(ty).into_iter().filter_map(Ty::as_class);
        // One with type arguments says more than a raw one.
        classes.filter_map(|class| self.class_as_super(class, target)).min_by_key(|found| found.arguments.is_empty())
    }

    fn class_as_super(self, mut ty: &'a ClassTy<'a>, target: &'a Class<'a>) -> Option<&'a ClassTy<'a>> {
        if ty.class == target {
            return Some(ty);
        }
        if !self.classes.is_subclass(ty.class, target) {
            return None;
        }
        for _ in 0..MAX_STEPS {
            if self.classes.type_parameters(target).is_empty() || self.is_raw(ty) {
                break;
            }
            let direct =
                self.supertypes(ty.class).iter().find(|above| self.classes.is_subclass(above.class, target))?;
            ty = self.substitute(Ty::Class(direct), &self.substitution(ty)).as_class()?;
            if ty.class == target {
                return Some(ty);
            }
        }
        self.raw(target).as_class()
    }

    /// For each generic class above both types, the two parameterizations of it.
    pub(crate) fn shared_generic_supertypes(
        self,
        a: Ty<'a>,
        b: Ty<'a>,
    ) -> impl Iterator<Item = (&'a ClassTy<'a>, &'a ClassTy<'a>)> {
        let classes = self.bounds(a).into_iter().filter_map(Ty::as_class);
        let above = classes.flat_map(move |ty| self.classes.ancestors(ty.class));
        let generic = above.filter(move |class| !self.classes.type_parameters(class).is_empty());
        generic.filter_map(move |class| {
            let of_b = self.as_super(b, class)?;
            Some((self.as_super(a, class)?, of_b))
        })
    }
}
