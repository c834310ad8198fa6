//! Least upper bounds (JLS 4.10.4).

use smallvec::SmallVec;

use super::Inference;
use crate::classes::Class;
use crate::types::{Ty, TypeList};

/// `lub(Integer, String)` is infinite. Below this many levels of type arguments it is `?`.
const MAX_DEPTH: u32 = 2;

impl<'a> Inference<'_, 'a> {
    pub(crate) fn lub(&self, types: &[Ty<'a>]) -> Ty<'a> {
        self.lub_within(types, MAX_DEPTH)
    }

    fn lub_within(&self, types: &[Ty<'a>], depth: u32) -> Ty<'a> {
        let mut distinct = TypeList::new();
        for &ty in types {
            if ty != Ty::Null && !distinct.contains(&ty) {
                distinct.push(ty);
            }
        }
        match distinct[..] {
            [] => return Ty::Null,
            [only] => return only,
            _ if distinct.iter().any(|ty| ty.is_unknown()) => return Ty::UNKNOWN,
            _ => {}
        }
        for &candidate in &distinct {
            if distinct.iter().all(|ty| self.probe(|| self.is_subtype(*ty, candidate))) {
                return candidate;
            }
        }
        let reference_component = |ty: &Ty<'a>| match ty {
            Ty::Array(component) if !component.is_primitive() => Some(**component),
            _ => None,
        };
        if let Some(components) = distinct.iter().map(reference_component).collect::<Option<TypeList>>() {
            return self.types.array(self.lub_within(&components, depth));
        }
        let candidates = self.minimal_erased_candidates(&distinct);
        let parameterized = candidates.iter().map(|class| self.least_parameterization(class, &distinct, depth));
        self.types.intersection(&parameterized.collect::<TypeList>())
    }

    /// The classes that are above all `types`, and above no other such class.
    fn minimal_erased_candidates(&self, types: &[Ty<'a>]) -> SmallVec<[&'a Class<'a>; 8]> {
        let classes = self.types.classes;
        let mut common: SmallVec<[&'a Class<'a>; 8]> = SmallVec::new();
        for first in self.types.class_types(types[0]).into_iter().filter_map(Ty::as_class) {
            for &class in classes.ancestors(first.class) {
                if !common.contains(&class) && types[1..].iter().all(|ty| self.types.as_super(*ty, class).is_some()) {
                    common.push(class);
                }
            }
        }
        let is_minimal = |class| !common.iter().any(|&other| other != class && classes.is_subclass(other, class));
        common.iter().copied().filter(|class| is_minimal(*class)).collect()
    }

    /// The least parameterization of `class` that is above all `types`; raw if one of them is.
    fn least_parameterization(&self, class: &'a Class<'a>, types: &[Ty<'a>], depth: u32) -> Ty<'a> {
        let relevant: SmallVec<[_; 4]> = types.iter().filter_map(|ty| self.types.as_super(*ty, class)).collect();
        let count = relevant.iter().map(|ty| ty.arguments.len()).min().unwrap_or(0);
        let arguments = (0..count).map(|position| {
            let given: TypeList = relevant.iter().map(|ty| ty.arguments[position]).collect();
            self.least_containing_argument(&given, depth)
        });
        self.types.class_type(class, arguments)
    }

    fn least_containing_argument(&self, arguments: &[Ty<'a>], depth: u32) -> Ty<'a> {
        if arguments.iter().all(|argument| *argument == arguments[0]) {
            return arguments[0];
        }
        if depth == 0 {
            return self.types.unbounded_wildcard();
        }
        let upper_bounds = arguments.iter().map(|argument| match argument {
            Ty::Wildcard(wildcard) if wildcard.is_super => self.types.object(),
            Ty::Wildcard(wildcard) => wildcard.bound,
            _ => *argument,
        });
        self.types.extends_wildcard(self.lub_within(&upper_bounds.collect::<TypeList>(), depth - 1))
    }
}
