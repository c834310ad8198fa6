//! Least upper bounds and greatest lower bounds (JLS 4.10.4, 5.1.10).

use smallvec::SmallVec;

use super::Ty;
use crate::Resolver;
use crate::model::Class;

type Types<'a> = SmallVec<[Ty<'a>; 4]>;

/// `lub(Integer, String)` is infinite. Below this many levels of type arguments it is `?`.
const LUB_DEPTH: u32 = 2;

impl<'a> Resolver<'a> {
    pub(crate) fn lub(&self, types: &[Ty<'a>]) -> Ty<'a> {
        self.lub_within(types, LUB_DEPTH)
    }

    fn lub_within(&self, all: &[Ty<'a>], depth: u32) -> Ty<'a> {
        let mut types = Types::new();
        for ty in all.iter().filter(|ty| **ty != Ty::Null) {
            if !types.contains(ty) {
                types.push(*ty);
            }
        }
        let is_top = |top: &&Ty<'a>| types.iter().all(|ty| self.trial(|| self.is_subtype(*ty, **top)));
        match types[..] {
            [] => Ty::Null,
            [only] => only,
            _ if types.iter().any(|ty| ty.is_unknown()) => Ty::UNKNOWN,
            _ => types.iter().find(is_top).copied().unwrap_or_else(|| self.common_supertypes(&types, depth)),
        }
    }

    fn common_supertypes(&self, types: &[Ty<'a>], depth: u32) -> Ty<'a> {
        let element = |ty: &Ty<'a>| {
            if let Ty::Array(element) = ty { Some(**element).filter(|it| !it.is_primitive()) } else { None }
        };
        if let Some(elements) = types.iter().map(element).collect::<Option<Types>>() {
            return self.array(self.lub_within(&elements, depth));
        }
        let above_first =
            self.class_types(types[0]).into_iter().filter_map(Ty::as_class).flat_map(|ty| self.ancestors(ty.class));
        let mut common: SmallVec<[&'a Class<'a>; 8]> = SmallVec::new();
        for &class in above_first {
            if !common.contains(&class) && types[1..].iter().all(|ty| self.as_super(*ty, class).is_some()) {
                common.push(class);
            }
        }
        let is_minimal =
            |class: &&&'a Class<'a>| !common.iter().any(|other| other != *class && self.is_subclass(other, class));
        self.intersection(
            &common.iter().filter(is_minimal).map(|class| self.merge(class, types, depth)).collect::<Types>(),
        )
    }

    /// The least parameterization of `class` that is above all `types`.
    fn merge(&self, class: &'a Class<'a>, types: &[Ty<'a>], depth: u32) -> Ty<'a> {
        let views: SmallVec<[_; 4]> = types.iter().filter_map(|ty| self.as_super(*ty, class)).collect();
        let argument = |at: usize| {
            let given: Types = views.iter().map(|view| view.arguments[at]).collect();
            let upper = |ty: &Ty<'a>| match ty {
                Ty::Wildcard(wildcard) if wildcard.is_super => self.object(),
                Ty::Wildcard(wildcard) => wildcard.bound,
                _ => *ty,
            };
            match depth {
                _ if given.iter().all(|ty| *ty == given[0]) => given[0],
                0 => self.wildcard(false, self.object()),
                _ => self.wildcard(false, self.lub_within(&given.iter().map(upper).collect::<Types>(), depth - 1)),
            }
        };
        self.class_type(class, (0..views.iter().map(|view| view.arguments.len()).min().unwrap_or(0)).map(argument))
    }

    /// Whether two types have a greatest lower bound, as far as their classes tell. Only interfaces mix freely.
    pub(super) fn can_meet(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let (a, b) = (self.shallow(a), self.shallow(b));
        let one_way = |a: Ty<'a>, b: Ty<'a>| match (a, b) {
            (Ty::Infer(_) | Ty::Unknown(_) | Ty::Wildcard(_) | Ty::Null, _) => true,
            (Ty::Intersection(parts), _) => parts.iter().all(|part| self.can_meet(*part, b)),
            (Ty::Var(var), _) if var.lower_bound().is_some() || a.is_open() => true,
            (Ty::Var(var), Ty::Class(class)) if !class.class.is_interface() => {
                self.as_super(a, class.class).is_some() || self.bounds(self.upper(var)).iter().any(|it| it.is_unknown())
            }
            (Ty::Var(_), Ty::Var(_) | Ty::Array(_)) => self.trial(|| self.is_subtype(a, b)),
            (Ty::Array(a), Ty::Array(b)) if a.is_primitive() || b.is_primitive() => a == b,
            (Ty::Array(a), Ty::Array(b)) => self.can_meet(*a, *b),
            (Ty::Array(_), Ty::Class(_)) => self.is_subtype(a, self.erase(b)),
            (Ty::Class(a), Ty::Class(b)) => a.class.is_interface() || self.is_subclass(a.class, b.class),
            (Ty::Var(_), Ty::Class(_)) => true,
            _ => false,
        };
        one_way(a, b) || one_way(b, a)
    }

    /// Whether `a` and `b` have supertypes that are different parameterizations of one class.
    pub(crate) fn differ_in_arguments(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let classes = self.bounds(a).into_iter().filter_map(Ty::as_class).flat_map(|ty| self.ancestors(ty.class));
        let generic = classes.filter(|class| !self.parameters(class).is_empty());
        generic.filter_map(|class| self.as_super(a, class).zip(self.as_super(b, class))).any(|(a, b)| {
            !a.arguments.is_empty() && !b.arguments.is_empty() && !self.is_same(Ty::Class(a), Ty::Class(b))
        })
    }

    /// Leaves out a type whose class another one extends. It puts no bounds on inference variables.
    pub(crate) fn glb(&self, types: &[Ty<'a>]) -> Ty<'a> {
        let mut kept = Types::new();
        let implies = |a: Ty<'a>, b: Ty<'a>| match (a, b) {
            (Ty::Class(a), Ty::Class(b)) if a.class == b.class => !a.arguments.is_empty(),
            (Ty::Class(_) | Ty::Var(_), Ty::Class(b)) => self
                .as_super(a, b.class)
                .is_some_and(|it| it.arguments.len() == b.arguments.len() || b.arguments.is_empty()),
            _ => {
                a == b || (!a.is_open() && !b.is_open() && !b.is_unknown() && !a.is_unknown() && self.is_subtype(a, b))
            }
        };
        for ty in types {
            let parts = if let Ty::Intersection(parts) = ty { **parts } else { std::slice::from_ref(ty) };
            for &part in parts.iter().filter(|part| !part.is_object()) {
                if !kept.iter().any(|other| implies(*other, part)) {
                    kept.retain(|other| !implies(part, *other));
                    kept.push(part);
                }
            }
        }
        kept.sort_by_key(|ty| ty.as_class().is_some_and(|ty| ty.class.is_interface()));
        self.intersection(&kept)
    }
}
