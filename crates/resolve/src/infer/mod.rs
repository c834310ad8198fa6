//! One body's inference variables and their bounds (JLS 18.1), with undo.
//!
//! All variables of a body share one store, so those of a nested call simply join those of the outer one.
//! Equality is unification. Each new bound is incorporated at once.

mod incorporation;
mod lub;
mod resolution;
mod solvability;
mod subtyping;

use std::cell::{Cell, RefCell};

use smallvec::SmallVec;
pub(crate) use subtyping::Boxing;

use crate::types::{BoundId, InferenceVar, Ty, Types};

/// Subtyping is undecidable in Java. Past this depth a test succeeds.
const MAX_DEPTH: u32 = 48;
/// And so it does past this many steps.
const MAX_STEPS: u32 = 200_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BoundKind {
    Lower,
    Upper,
    Equal,
}

#[derive(Clone, Copy)]
pub(crate) struct Bound<'a> {
    pub(crate) kind: BoundKind,
    pub(crate) ty: Ty<'a>,
}

#[derive(Clone, Copy)]
struct StoredBound<'a> {
    bound: Bound<'a>,
    variable: &'a InferenceVar<'a>,
    /// The same variable's bound before this one.
    previous: Option<BoundId>,
}

pub(crate) struct Inference<'r, 'a> {
    types: Types<'r, 'a>,
    /// In the order of their arrival, which is what undo needs.
    bounds: RefCell<Vec<StoredBound<'a>>>,
    depth: Cell<u32>,
    steps: Cell<u32>,
    /// Counts the tests that passed only because a type was missing.
    assumptions: Cell<u32>,
}

impl<'r, 'a> Inference<'r, 'a> {
    pub(crate) fn new(types: Types<'r, 'a>) -> Self {
        Self { types, bounds: RefCell::default(), depth: Cell::new(0), steps: Cell::new(0), assumptions: Cell::new(0) }
    }

    /// Forgets the bounds of a body that has been walked. Its variables keep their values.
    pub(crate) fn finish_body(&self) {
        for stored in self.bounds.borrow_mut().drain(..) {
            stored.variable.last_bound.set(None);
        }
    }

    pub(crate) fn fresh_variable(&self) -> Ty<'a> {
        Ty::Infer(self.types.arena().alloc(InferenceVar::default()))
    }

    /// Runs `test`, and undoes the bounds that it added.
    #[inline]
    pub(crate) fn probe<T>(&self, test: impl FnOnce() -> T) -> T {
        let before = self.bounds.borrow().len();
        let result = test();
        self.undo_to(before);
        result
    }

    /// Runs `test`, and undoes the bounds that it added if it fails.
    #[inline]
    pub(crate) fn keep_if(&self, test: impl FnOnce() -> bool) -> bool {
        let before = self.bounds.borrow().len();
        let passed = test();
        if !passed {
            self.undo_to(before);
        }
        passed
    }

    #[inline]
    fn undo_to(&self, count: usize) {
        let mut bounds = self.bounds.borrow_mut();
        while bounds.len() > count
            && let Some(stored) = bounds.pop()
        {
            stored.variable.last_bound.set(stored.previous);
            if stored.bound.kind == BoundKind::Equal {
                stored.variable.value.set(None);
            }
        }
    }

    /// Runs `test`, and also says how many of its steps passed only because a type was missing.
    #[inline]
    pub(crate) fn count_assumptions<T>(&self, test: impl FnOnce() -> T) -> (T, u32) {
        let before = self.assumptions.get();
        let result = test();
        (result, self.assumptions.get().wrapping_sub(before))
    }

    /// Notes that a test passes only because a type is missing.
    pub(crate) fn assume(&self) {
        self.assumptions.set(self.assumptions.get().wrapping_add(1));
    }

    /// Runs a step of a recursion that may not end by itself.
    #[inline]
    fn deeper(&self, test: impl FnOnce() -> bool) -> bool {
        let depth = self.depth.get();
        self.steps.set(if depth == 0 { 0 } else { self.steps.get().saturating_add(1) });
        if depth >= MAX_DEPTH || self.steps.get() > MAX_STEPS {
            return true;
        }
        self.depth.set(depth + 1);
        let passed = test();
        self.depth.set(depth);
        passed
    }

    /// The bounds of a variable, oldest first.
    pub(crate) fn bounds_of(&self, variable: &InferenceVar<'a>) -> SmallVec<[Bound<'a>; 6]> {
        let bounds = self.bounds.borrow();
        let mut found = SmallVec::new();
        let mut next = variable.last_bound.get();
        while let Some(BoundId(position)) = next {
            let stored = &bounds[position as usize];
            found.push(stored.bound);
            next = stored.previous;
        }
        found.reverse();
        found
    }

    fn store(&self, variable: &'a InferenceVar<'a>, bound: Bound<'a>) {
        let mut bounds = self.bounds.borrow_mut();
        let previous = variable.last_bound.replace(Some(BoundId(bounds.len() as u32)));
        bounds.push(StoredBound { bound, variable, previous });
        if bound.kind == BoundKind::Equal {
            variable.value.set(Some(bound.ty));
        }
    }
}
