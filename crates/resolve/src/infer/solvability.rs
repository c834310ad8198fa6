//! Whether inference variables can all have values (JLS 18.4), which an overload needs to be applicable (18.5.1).
//!
//! Incorporation finds nearly every contradiction. What it misses is a variable that is bounded by itself, as
//! `T extends Comparable<T>` is, and that no argument gives a type. javac makes that a fresh type variable
//! (`Infer.instantiateAsUninferredVars`), and its other bounds may not allow it.

use super::{Bound, BoundKind, Inference, StoredBound};
use crate::types::{InferenceVar, Ty, TypeList};

/// More variables than this that depend on each other are taken to be solvable. The work grows with their square.
const MAX_VARIABLES: usize = 16;

/// How many bounds there were at some time.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

impl<'a> Inference<'_, 'a> {
    pub(crate) fn mark(&self) -> Mark {
        Mark(self.bounds.borrow().len())
    }

    /// Whether the variables that got bounds after `mark` can have values. It gives them none.
    pub(crate) fn is_solvable_since(&self, mark: Mark) -> bool {
        let recursive = self.recursive_variables(mark);
        if recursive.is_empty() {
            return true;
        }
        let mut variables = self.with_dependencies(recursive);
        if variables.len() > MAX_VARIABLES {
            return true;
        }
        let assumptions = self.assumptions.get();
        let is_solvable = self.probe(|| {
            while self.solve_one(&variables) {
                variables.retain(|variable| variable.value.get().is_none());
            }
            // Two fresh type variables are never the same type.
            let is_shared = self.recursive_variables(mark).into_iter().any(|it| self.is_equal_to_another(it, mark));
            !is_shared && self.can_be_fresh(&variables)
        });
        // What was assumed here says nothing of how well the arguments fit.
        self.assumptions.set(assumptions);
        is_solvable
    }

    /// Those without a value that one of their own upper bounds mentions.
    fn recursive_variables(&self, mark: Mark) -> Vec<&'a InferenceVar<'a>> {
        let mut recursive = Vec::new();
        for &StoredBound { bound, variable, .. } in &self.bounds.borrow()[mark.0..] {
            if bound.kind != BoundKind::Upper || variable.value.get().is_some() || recursive.contains(&variable) {
                continue;
            }
            let Ty::Class(_) = bound.ty else { continue };
            let mut mentioned = Vec::new();
            bound.ty.collect_free_variables(&mut mentioned);
            if mentioned.contains(&variable) {
                recursive.push(variable);
            }
        }
        recursive
    }

    /// Gives one of `variables` a value from its proper bounds, if any can have one.
    fn solve_one(&self, variables: &[&'a InferenceVar<'a>]) -> bool {
        for &variable in variables {
            let lower = self.sorted_bounds(variable).proper_lower;
            if !lower.is_empty() {
                // Incorporation has checked each of them. A bound that is cut short must not count against the call.
                self.assign(variable, self.lub(&lower));
                return true;
            }
        }
        variables.iter().any(|&variable| {
            let upper = self.sorted_bounds(variable).proper_upper;
            self.keep_if(|| self.assign(variable, self.types.glb(&upper)))
        })
    }

    fn is_equal_to_another(&self, variable: &'a InferenceVar<'a>, mark: Mark) -> bool {
        let is_alias = |bound: Bound<'a>| bound.kind == BoundKind::Equal && bound.ty.shallow() == Ty::Infer(variable);
        self.bounds.borrow()[mark.0..].iter().any(|stored| is_alias(stored.bound))
    }

    /// Whether each of `variables` can be a fresh type variable below its upper bounds.
    fn can_be_fresh(&self, variables: &[&'a InferenceVar<'a>]) -> bool {
        // They would be each other's bounds.
        if variables.iter().any(|variable| self.is_in_subtyping_cycle(variable)) {
            return true;
        }
        let mut fresh = Vec::new();
        for &variable in variables {
            let type_variable = self.types.fresh_type_variable();
            self.store(variable, Bound { kind: BoundKind::Equal, ty: Ty::Var(type_variable) });
            fresh.push((variable, type_variable));
        }
        for &(variable, type_variable) in &fresh {
            type_variable.set_upper_bound(self.types.intersection(&self.bounds_of_kind(variable, BoundKind::Upper)));
        }
        variables.iter().all(|variable| self.has_greatest_lower_bound(&self.bounds_of_kind(variable, BoundKind::Upper)))
    }

    fn is_in_subtyping_cycle(&self, variable: &InferenceVar<'a>) -> bool {
        let upper = self.bounds_of_kind(variable, BoundKind::Upper);
        let lower = self.bounds_of_kind(variable, BoundKind::Lower);
        lower.iter().any(|ty| matches!(ty, Ty::Infer(_)) && upper.contains(ty))
    }

    /// As javac's `Types.glb` has it: a type variable counts as a class, and stands for its own supertypes.
    fn has_greatest_lower_bound(&self, bounds: &[Ty<'a>]) -> bool {
        let glb = self.types.glb(bounds);
        let is_class = |ty: &&Ty<'a>| !ty.is_unknown() && ty.as_class().is_none_or(|ty| !ty.class.is_interface());
        let classes: TypeList = glb.components().iter().filter(is_class).copied().collect();
        match classes[..] {
            [Ty::Var(_)] => bounds.iter().all(|bound| self.is_subtype_or_unchecked(glb, *bound)),
            [] | [_] => true,
            _ => false,
        }
    }

    fn bounds_of_kind(&self, variable: &InferenceVar<'a>, kind: BoundKind) -> TypeList<'a> {
        let bounds = self.bounds_of(variable).into_iter().filter(|bound| bound.kind == kind);
        bounds.map(|bound| self.types.instantiate(bound.ty)).collect()
    }
}
