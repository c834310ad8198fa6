//! The bounds of inference variables (JLS 18.1, 18.3), with undo.
//!
//! All variables of a file share one store, so those of a nested call simply join those of the outer one.
//! Equality is unification. Each new bound is incorporated at once.

use std::cell::{Cell, RefCell};

use smallvec::SmallVec;

use super::Ty;
use crate::Resolver;

/// Subtyping is undecidable in Java. Past this depth a test succeeds.
const MAX_DEPTH: u32 = 48;
/// And so it does past this many steps.
const MAX_STEPS: u32 = 200_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Lower,
    Upper,
    Value,
}

#[derive(Default)]
pub(crate) struct Inference<'a> {
    variables: RefCell<Vec<Variable<'a>>>,
    /// All bounds in the order of their arrival, which is what undo needs; each variable's are linked.
    bounds: RefCell<Vec<Bound<'a>>>,
    depth: Cell<u32>,
    steps: Cell<u32>,
    /// Counts the tests that passed only because a type was missing.
    pub(crate) doubts: Cell<u32>,
}

#[derive(Clone, Copy, Default)]
struct Variable<'a> {
    value: Option<Ty<'a>>,
    last_bound: Option<u32>,
}

#[derive(Clone, Copy)]
struct Bound<'a> {
    variable: u32,
    side: Side,
    ty: Ty<'a>,
    previous: Option<u32>,
}

impl Inference<'_> {
    pub(crate) fn clear(&self) {
        self.variables.borrow_mut().clear();
        self.bounds.borrow_mut().clear();
    }
}

impl<'a> Resolver<'a> {
    pub(crate) fn fresh_variable(&self) -> Ty<'a> {
        let mut variables = self.inference.variables.borrow_mut();
        variables.push(Variable::default());
        Ty::Infer(variables.len() as u32 - 1)
    }

    /// Runs `test`, and undoes what it did to the store.
    #[inline]
    pub(crate) fn trial<T>(&self, test: impl FnOnce() -> T) -> T {
        let mark = self.mark();
        let result = test();
        self.undo(mark);
        result
    }

    /// Runs `test`, and undoes what it did to the store if it fails.
    #[inline]
    pub(crate) fn attempt(&self, test: impl FnOnce() -> bool) -> bool {
        let mark = self.mark();
        let passed = test();
        if !passed {
            self.undo(mark);
        }
        passed
    }

    #[inline]
    fn mark(&self) -> (usize, usize) {
        (self.inference.variables.borrow().len(), self.inference.bounds.borrow().len())
    }

    #[inline]
    fn undo(&self, mark: (usize, usize)) {
        let (mut variables, mut bounds) = (self.inference.variables.borrow_mut(), self.inference.bounds.borrow_mut());
        while bounds.len() > mark.1
            && let Some(bound) = bounds.pop()
        {
            let variable = &mut variables[bound.variable as usize];
            variable.last_bound = bound.previous;
            if bound.side == Side::Value {
                variable.value = None;
            }
        }
        variables.truncate(mark.0);
    }

    #[inline]
    pub(super) fn deeper(&self, test: impl FnOnce() -> bool) -> bool {
        let Inference { depth, steps, .. } = &self.inference;
        steps.set(if depth.get() == 0 { 0 } else { steps.get().saturating_add(1) });
        if depth.get() >= MAX_DEPTH || steps.get() > MAX_STEPS {
            return true;
        }
        depth.set(depth.get() + 1);
        let passed = test();
        depth.set(depth.get() - 1);
        passed
    }

    /// `ty`, or if it is a variable with a value, that value.
    #[inline]
    pub(crate) fn shallow(&self, mut ty: Ty<'a>) -> Ty<'a> {
        while let Ty::Infer(variable) = ty {
            match self.inference.variables.borrow().get(variable as usize) {
                Some(Variable { value: Some(value), .. }) => ty = *value,
                Some(_) => break,
                None => return Ty::UNKNOWN,
            }
        }
        ty
    }

    /// `ty` with every variable that has a value replaced by it.
    #[inline]
    pub(crate) fn instantiate(&self, ty: Ty<'a>) -> Ty<'a> {
        let ty = self.shallow(ty);
        if ty.is_open() { self.map_parts(ty, &|part| self.instantiate(part)) } else { ty }
    }

    /// Adds to `found` the variables in `ty` that have no value.
    pub(crate) fn free_variables(&self, ty: Ty<'a>, found: &mut Vec<u32>) {
        match self.shallow(ty) {
            ty if !ty.is_open() => {}
            Ty::Infer(variable) if !found.contains(&variable) => found.push(variable),
            Ty::Class(class) => class.arguments.iter().for_each(|each| self.free_variables(*each, found)),
            Ty::Intersection(parts) => parts.iter().for_each(|each| self.free_variables(*each, found)),
            Ty::Array(element) => self.free_variables(*element, found),
            Ty::Wildcard(wildcard) => self.free_variables(wildcard.bound, found),
            Ty::Var(var) => var.captured.into_iter().for_each(|wildcard| self.free_variables(wildcard.bound, found)),
            _ => {}
        }
    }

    pub(crate) fn is_proper(&self, ty: Ty<'a>) -> bool {
        let mut found = Vec::new();
        self.free_variables(ty, &mut found);
        found.is_empty()
    }

    /// The bounds of a variable, oldest first.
    pub(crate) fn bounds_of(&self, variable: u32) -> SmallVec<[(Side, Ty<'a>); 6]> {
        let (last, bounds) =
            (self.inference.variables.borrow()[variable as usize].last_bound, self.inference.bounds.borrow());
        let linked = std::iter::successors(last, |at| bounds[*at as usize].previous).map(|at| bounds[at as usize]);
        let mut found: SmallVec<_> = linked.map(|bound| (bound.side, bound.ty)).collect();
        found.reverse();
        found
    }

    pub(super) fn record(&self, variable: u32, side: Side, ty: Ty<'a>) {
        let (mut variables, mut bounds) = (self.inference.variables.borrow_mut(), self.inference.bounds.borrow_mut());
        let entry = &mut variables[variable as usize];
        let previous = entry.last_bound.replace(bounds.len() as u32);
        bounds.push(Bound { variable, side, ty, previous });
        if side == Side::Value {
            entry.value = Some(ty);
        }
    }

    pub(super) fn add_bound(&self, variable: u32, side: Side, ty: Ty<'a>) -> bool {
        let known = self.bounds_of(variable);
        if (side == Side::Upper && ty.is_object())
            || known.iter().any(|each| (each.0, self.shallow(each.1)) == (side, ty))
        {
            return true;
        }
        self.record(variable, side, ty);
        self.deeper(|| {
            let mirrored = match (ty, side) {
                (Ty::Infer(_), Side::Upper) => self.add_mirror(ty, Side::Lower, variable),
                (Ty::Infer(_), _) => self.add_mirror(ty, Side::Upper, variable),
                _ => true,
            };
            mirrored
                && known.iter().all(|&(other_side, other)| match (side, other_side) {
                    (Side::Lower, Side::Upper) => self.is_subtype_or_unchecked(ty, other),
                    (Side::Upper, Side::Lower) => self.is_subtype_or_unchecked(other, ty),
                    (Side::Upper, Side::Upper) => self.can_meet(ty, other) && self.agree_on_arguments(ty, other),
                    _ => true,
                })
        })
    }

    fn add_mirror(&self, other: Ty<'a>, side: Side, variable: u32) -> bool {
        matches!(other, Ty::Infer(other) if self.add_bound(other, side, Ty::Infer(variable)))
    }

    /// Two upper bounds that share a generic supertype have the same arguments for it (JLS 18.3.1).
    fn agree_on_arguments(&self, a: Ty<'a>, b: Ty<'a>) -> bool {
        let (a, b) = (self.shallow(a), self.shallow(b));
        if !(a.is_open() || b.is_open()) || matches!(a, Ty::Infer(_)) || matches!(b, Ty::Infer(_)) {
            return true;
        }
        let classes = self.bounds(a).into_iter().filter_map(Ty::as_class).flat_map(|ty| self.ancestors(ty.class));
        let generic = classes.filter(|each| !self.parameters(each).is_empty());
        generic.filter_map(|each| self.as_super(b, each).and_then(|b| Some((self.as_super(a, each)?, b)))).all(
            |(a, b)| {
                let is_type = |ty: &Ty| !matches!(ty, Ty::Wildcard(_));
                a.arguments
                    .iter()
                    .zip(b.arguments)
                    .filter(|(a, b)| is_type(a) && is_type(b))
                    .all(|(a, b)| self.is_same(*a, *b))
            },
        )
    }

    /// Gives a variable its value, and checks that against its bounds.
    pub(super) fn assign(&self, variable: u32, value: Ty<'a>) -> bool {
        let mut inside = Vec::new();
        self.free_variables(value, &mut inside);
        if inside.contains(&variable) {
            return false;
        }
        let known = self.bounds_of(variable);
        self.record(variable, Side::Value, value);
        self.deeper(|| {
            // Every bound is passed on even after a failure, so that other variables still learn what they can.
            known.iter().fold(true, |holds, &(side, bound)| {
                let (sub, sup) = if side == Side::Lower { (bound, value) } else { (value, bound) };
                self.is_subtype_or_unchecked(sub, sup) && holds
            })
        })
    }
}
