//! Chooses values for inference variables (JLS 18.4).

use smallvec::SmallVec;

use super::Ty;
use super::inference::Side;
use crate::Resolver;

type Types<'a> = SmallVec<[Ty<'a>; 4]>;

/// A variable's bounds other than bare variables, whose own bounds incorporation has already passed on.
#[derive(Default)]
struct Bounds<'a> {
    lower: Types<'a>,
    upper: Types<'a>,
    open_lower: Types<'a>,
    open_upper: Types<'a>,
}

impl<'a> Resolver<'a> {
    /// `ty` with a value for every variable in it.
    pub(crate) fn solve(&self, ty: Ty<'a>) -> Ty<'a> {
        loop {
            let mut wanted = Vec::new();
            self.free_variables(ty, &mut wanted);
            let Some(&first) = wanted.first() else { return self.instantiate(ty) };
            self.solve_one_for(first);
        }
    }

    /// `variables`, and all that their bounds lead to.
    pub(crate) fn related_variables(&self, mut variables: Vec<u32>) -> Vec<u32> {
        let mut at = 0;
        while let Some(&next) = variables.get(at) {
            self.bounds_of(next).iter().for_each(|(_, bound)| self.free_variables(*bound, &mut variables));
            at += 1;
        }
        variables
    }

    /// Gives a value to `variable`, or to one that it depends on.
    fn solve_one_for(&self, variable: u32) {
        let (mut related, mut all, mut at) = (vec![variable], Vec::new(), 0);
        while let Some(&next) = related.get(at) {
            let bounds = self.sorted_bounds(next);
            if !bounds.lower.is_empty() && bounds.open_lower.is_empty() {
                self.assign(next, self.lub(&bounds.lower));
                return;
            }
            self.bounds_of(next).iter().for_each(|(_, bound)| self.free_variables(*bound, &mut related));
            all.push((next, bounds));
            at += 1;
        }
        let rank = |bounds: &Bounds| match (bounds.open_lower.is_empty(), bounds.open_upper.is_empty()) {
            (true, true) => 0,
            (true, false) => 1,
            (false, _) if !bounds.lower.is_empty() => 2,
            (false, _) => 3,
        };
        let Some((next, bounds)) = all.into_iter().min_by_key(|(_, bounds)| rank(bounds)) else { return };
        let erased = |types: Types<'a>| types.into_iter().map(|ty| self.erase(ty));
        let value = match rank(&bounds) {
            2 => self.lub(&bounds.lower),
            // Where the specification makes a fresh type variable, the erasures have the same members.
            _ => self.glb(&bounds.upper.into_iter().chain(erased(bounds.open_upper)).collect::<Types>()),
        };
        self.assign(next, value);
    }

    fn sorted_bounds(&self, variable: u32) -> Bounds<'a> {
        let mut bounds = Bounds::default();
        for (side, ty) in self.bounds_of(variable) {
            let ty = self.instantiate(ty);
            let list = match (side, self.is_proper(ty)) {
                _ if matches!(ty, Ty::Infer(_)) => continue,
                (Side::Lower, true) => &mut bounds.lower,
                (Side::Lower, false) => &mut bounds.open_lower,
                (_, true) => &mut bounds.upper,
                (_, false) => &mut bounds.open_upper,
            };
            list.push(ty);
        }
        bounds
    }
}
