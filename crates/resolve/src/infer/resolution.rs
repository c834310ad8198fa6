//! Chooses values for inference variables (JLS 18.4).

use super::{BoundKind, Inference};
use crate::types::{InferenceVar, Ty, TypeList};

/// A variable's bounds other than bare variables, whose own bounds incorporation has already passed on.
#[derive(Default)]
pub(super) struct SortedBounds<'a> {
    pub(super) proper_lower: TypeList<'a>,
    pub(super) proper_upper: TypeList<'a>,
    open_lower: TypeList<'a>,
    open_upper: TypeList<'a>,
}

/// How well a variable's value is known from its bounds, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Readiness {
    AllProper,
    UpperOpen,
    SomeLowerProper,
    AllLowerOpen,
}

impl SortedBounds<'_> {
    fn readiness(&self) -> Readiness {
        if self.open_lower.is_empty() {
            if self.open_upper.is_empty() { Readiness::AllProper } else { Readiness::UpperOpen }
        } else if self.proper_lower.is_empty() {
            Readiness::AllLowerOpen
        } else {
            Readiness::SomeLowerProper
        }
    }
}

impl<'a> Inference<'_, 'a> {
    /// `ty` with a value for every variable in it.
    pub(crate) fn resolve(&self, ty: Ty<'a>) -> Ty<'a> {
        loop {
            let mut free = Vec::new();
            ty.collect_free_variables(&mut free);
            let Some(&first) = free.first() else { return self.types.instantiate(ty) };
            self.resolve_one_for(first);
        }
    }

    /// `variables`, and all that their bounds lead to.
    pub(crate) fn with_dependencies(&self, mut variables: Vec<&'a InferenceVar<'a>>) -> Vec<&'a InferenceVar<'a>> {
        let mut visited = 0;
        while let Some(&variable) = variables.get(visited) {
            self.collect_dependencies(variable, &mut variables);
            visited += 1;
        }
        variables
    }

    fn collect_dependencies(&self, variable: &InferenceVar<'a>, found: &mut Vec<&'a InferenceVar<'a>>) {
        for bound in self.bounds_of(variable) {
            bound.ty.collect_free_variables(found);
        }
    }

    /// Gives a value to `wanted`, or to one that it depends on.
    fn resolve_one_for(&self, wanted: &'a InferenceVar<'a>) {
        let mut related = vec![wanted];
        let mut waiting = Vec::new();
        while let Some(&variable) = related.get(waiting.len()) {
            let bounds = self.sorted_bounds(variable);
            if !bounds.proper_lower.is_empty() && bounds.open_lower.is_empty() {
                self.assign(variable, self.lub(&bounds.proper_lower));
                return;
            }
            self.collect_dependencies(variable, &mut related);
            waiting.push((variable, bounds));
        }
        let Some((variable, bounds)) = waiting.into_iter().min_by_key(|(_, bounds)| bounds.readiness()) else { return };
        let value = if bounds.readiness() == Readiness::SomeLowerProper {
            self.lub(&bounds.proper_lower)
        } else {
            // Where the specification makes a fresh type variable, the erasures have the same members.
            let mut upper = bounds.proper_upper;
            upper.extend(bounds.open_upper.iter().map(|bound| self.types.erase(*bound)));
            self.types.glb(&upper)
        };
        self.assign(variable, value);
    }

    pub(super) fn sorted_bounds(&self, variable: &InferenceVar<'a>) -> SortedBounds<'a> {
        let mut sorted = SortedBounds::default();
        for bound in self.bounds_of(variable) {
            let ty = self.types.instantiate(bound.ty);
            let list = match bound.kind {
                _ if matches!(ty, Ty::Infer(_)) => continue,
                BoundKind::Lower if ty.is_proper() => &mut sorted.proper_lower,
                BoundKind::Lower => &mut sorted.open_lower,
                _ if ty.is_proper() => &mut sorted.proper_upper,
                _ => &mut sorted.open_upper,
            };
            list.push(ty);
        }
        sorted
    }
}
