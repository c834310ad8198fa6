//! Greatest lower bounds (JLS 5.1.10). Capture needs them, so they must not put bounds on inference variables.

use thermos_index::Name;

use super::{ClassTy, Ty, TypeList, Types};

/// In broken code the bounds of type variables can go round.
const MAX_DEPTH: u32 = 16;

impl<'a> Types<'_, 'a> {
    /// The intersection of `types`, less each that another one implies. A class comes before the interfaces.
    pub(crate) fn glb(self, types: &[Ty<'a>]) -> Ty<'a> {
        let mut kept = TypeList::new();
        for &component in types.iter().flat_map(Ty::components) {
            if component.is_object() || kept.iter().any(|other| self.implies(*other, component, MAX_DEPTH)) {
                continue;
            }
            kept.retain(|other| !self.implies(component, *other, MAX_DEPTH));
            kept.push(component);
        }
        kept.sort_by_key(|ty| ty.as_class().is_some_and(|ty| ty.class.is_interface()));
        self.intersection(&kept)
    }

    /// Whether `lower` has all the members of `upper`. Type arguments are counted, not compared.
    fn implies(self, lower: Ty<'a>, upper: Ty<'a>, depth: u32) -> bool {
        let Some(depth) = depth.checked_sub(1) else { return false };
        match (lower, upper) {
            (Ty::Class(lower), Ty::Class(upper)) if lower.class == upper.class => {
                !lower.arguments.is_empty() || upper.arguments.is_empty()
            }
            (Ty::Class(_) | Ty::Var(_), Ty::Class(upper)) => self
                .as_super(lower, upper.class)
                .is_some_and(|found| !found.arguments.is_empty() || upper.arguments.is_empty()),
            _ if lower == upper => true,
            _ if lower.is_open() || upper.is_open() => false,
            (Ty::Array(lower), Ty::Array(upper)) => self.implies(*lower, *upper, depth),
            (Ty::Array(_), Ty::Class(upper)) => upper.class.is_object || is_above_arrays(upper),
            _ => self.is_bounded_by(lower, upper, depth) || self.is_below_lower_bound(lower, upper, depth),
        }
    }

    fn is_bounded_by(self, variable: Ty<'a>, upper: Ty<'a>, depth: u32) -> bool {
        let Ty::Var(variable) = variable else { return false };
        self.upper_bound(variable).components().iter().any(|bound| self.implies(*bound, upper, depth))
    }

    fn is_below_lower_bound(self, lower: Ty<'a>, capture: Ty<'a>, depth: u32) -> bool {
        let Ty::Var(capture) = capture else { return false };
        capture.lower_bound().is_some_and(|bound| self.implies(lower, bound, depth))
    }
}

/// Whether `ty` is one of the two interfaces that every array implements (JLS 4.10.3).
pub(crate) fn is_above_arrays(ty: &ClassTy) -> bool {
    [const { Name::fixed("Cloneable") }, const { Name::fixed("Serializable") }].contains(&ty.class.name)
}
