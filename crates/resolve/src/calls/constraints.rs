//! Reduces "this argument is compatible with that type" to bounds (JLS 18.2.1, 18.5.2).

use std::rc::Rc;

use smallvec::SmallVec;
use thermos_syntax::Primitive;

use super::functions::Function;
use super::{Arg, Chosen, Invocation, Lambda, Supplied};
use crate::Resolver;
use crate::types::Ty;
use crate::types::inference::Side;

/// What is left to do once an expression's overloads are settled.
#[derive(Default)]
pub(crate) struct Session<'a, 't> {
    /// Lambdas and method references with their targets, and any argument whose target turned out to be `void`.
    pub(crate) pending: Vec<(Arg<'a, 't>, Ty<'a>)>,
    /// Anonymous classes with the types being inferred for them.
    pub(crate) anonymous: Vec<(Rc<Invocation<'a, 't>>, Ty<'a>)>,
}

pub(crate) struct Check<'s, 'a, 't> {
    loose: bool,
    pub(super) is_unchecked: bool,
    /// The argument is one of a call that is itself an argument, so its overload has been chosen.
    is_settled: bool,
    /// Absent while overloads are only being tried. When present, every part of an argument is visited even after
    /// a failure, so that each lambda is walked.
    session: Option<&'s mut Session<'a, 't>>,
}

impl<'s, 'a, 't> Check<'s, 'a, 't> {
    pub(super) fn trial(loose: bool) -> Self {
        Self { loose, is_unchecked: false, is_settled: false, session: None }
    }

    pub(crate) fn last(session: &'s mut Session<'a, 't>) -> Self {
        Self { loose: true, is_unchecked: false, is_settled: false, session: Some(session) }
    }

    /// For the parts of an argument, which may box whatever the phase.
    pub(super) fn inner(&mut self) -> Check<'_, 'a, 't> {
        Check { loose: true, is_unchecked: false, is_settled: self.is_settled, session: self.session.as_deref_mut() }
    }

    pub(super) fn defer(&mut self, argument: &Arg<'a, 't>, target: Ty<'a>) {
        self.session.iter_mut().for_each(|session| session.pending.push((argument.clone(), target)));
    }

    pub(super) fn all<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        mut test: impl FnMut(T, &mut Self) -> bool,
    ) -> bool {
        let mut holds = true;
        for item in items {
            holds &= test(item, self);
            if !holds && self.session.is_none() {
                break;
            }
        }
        holds
    }
}

impl<'a> Resolver<'a> {
    pub(crate) fn constrain<'t>(&self, argument: &Arg<'a, 't>, target: Ty<'a>, check: &mut Check<'_, 'a, 't>) -> bool {
        match argument {
            Arg::Typed(ty) => self.constrain_type(*ty, target, check),
            Arg::Choice(branches) => thermos_syntax::with_stack(|| {
                check.all(branches.iter(), |branch, check| self.constrain(branch, target, check))
            }),
            Arg::Call(invocation) => {
                let result = thermos_syntax::with_stack(|| {
                    self.expand(invocation, &mut Check { is_settled: true, ..check.inner() })
                });
                self.constrain_result(result, target, check)
            }
            Arg::Lambda(lambda) => match self.function_type(target) {
                Some(function) if lambda.explicit.is_some() => {
                    self.constrain_explicit(lambda, target, &function, check)
                }
                function => {
                    check.defer(argument, target);
                    function.map_or_else(|| self.may_be_function(target), |function| lambda.has_shape_of(&function))
                }
            },
            Arg::Reference(reference) => {
                check.defer(argument, target);
                match self.function_type(target) {
                    Some(function) if self.is_exact(reference) => self.constrain_exact(reference, &function),
                    // A call whose overload is settled need not wait for parameter types that are known already.
                    Some(function)
                        if check.is_settled && check.session.is_none() && function.has_known_parameters() =>
                    {
                        self.resolve_reference(reference, &function, check).1
                    }
                    Some(function) => self.has_arity_of(reference, &function),
                    None => self.may_be_function(target),
                }
            }
        }
    }

    fn may_be_function(&self, target: Ty<'a>) -> bool {
        let target = self.shallow(target);
        matches!(target, Ty::Infer(_)) || (target.is_unknown() && self.is_subtype(Ty::UNKNOWN, self.string()))
    }

    fn constrain_type(&self, ty: Ty<'a>, target: Ty<'a>, check: &mut Check) -> bool {
        let is_unbounded = |argument: &Ty| matches!(argument, Ty::Wildcard(it) if !it.is_super && it.bound.is_object());
        // javac does not count a conversion to `G<?>` as unchecked.
        if let Ty::Class(class) = self.shallow(target).innermost()
            && !class.arguments.iter().all(is_unbounded)
        {
            check.is_unchecked |= self.is_unchecked(ty, target);
        }
        self.attempt(|| self.is_convertible(ty, target, check.loose))
    }

    /// Makes fresh variables for a call and constrains them by its arguments. Returns its result in terms of them.
    pub(crate) fn expand<'t>(&self, invocation: &Rc<Invocation<'a, 't>>, check: &mut Check<'_, 'a, 't>) -> Ty<'a> {
        let supplied = &invocation.supplied;
        let result = match (invocation.chosen, invocation.site) {
            (Some(chosen), _) => self.expand_chosen(chosen, supplied, check),
            (None, Ty::Class(site)) => {
                let mapping = self.diamond(invocation.site, true);
                self.add_declared_bounds(self.own_parameters(site.class), &mapping);
                supplied.arguments.iter().for_each(|argument| check.defer(argument, Ty::UNKNOWN));
                self.class_type(site.class, mapping.class.1.iter().copied())
            }
            (None, site) => site,
        };
        if let Some(session) = check.session.as_mut().filter(|_| invocation.anonymous.is_some()) {
            session.anonymous.push((invocation.clone(), result));
        }
        result
    }

    pub(crate) fn expand_chosen<'t>(
        &self,
        chosen: Chosen<'a>,
        supplied: &Supplied<'a, 't>,
        check: &mut Check<'_, 'a, 't>,
    ) -> Ty<'a> {
        let instance = self.instance(chosen.found, supplied, true);
        for (at, argument) in supplied.arguments.iter().enumerate() {
            let parameter = self.parameter(&instance, at, chosen.spreads);
            // Trying the overload has shown that it fits; all that matters now is what it says of variables.
            if parameter.is_open() || (check.session.is_some() && !matches!(argument, Arg::Typed(_))) {
                self.constrain(argument, parameter, check);
            }
        }
        self.result(&instance, chosen, supplied.is_diamond)
    }

    /// JLS 18.5.2.1.
    pub(crate) fn constrain_result(&self, result: Ty<'a>, target: Ty<'a>, check: &mut Check) -> bool {
        let mut result = self.shallow(result);
        if matches!(result, Ty::Infer(variable) if self.is_decided_early(variable, self.shallow(target))) {
            result = self.solve(result);
        }
        self.constrain_type(self.capture(result), target, check)
    }

    /// Whether a result gets its value from the arguments alone, since it may need unboxing, capture or an unchecked
    /// conversion to reach `target`.
    fn is_decided_early(&self, variable: u32, target: Ty<'a>) -> bool {
        let bounds = self.bounds_of(variable);
        if target.is_primitive() {
            return bounds.iter().any(|(_, bound)| self.unboxed(self.shallow(*bound)).is_some());
        }
        let proper = bounds.iter().filter(|(side, bound)| *side == Side::Lower && self.is_proper(*bound));
        let lower: SmallVec<[_; 4]> = proper.map(|(_, bound)| self.instantiate(*bound)).collect();
        let needs_capture = |(at, bound): (usize, &Ty<'a>)| {
            bound.has_wildcards() || lower[..at].iter().any(|other| self.differ_in_arguments(*bound, *other))
        };
        lower.iter().any(|bound| self.is_unchecked(*bound, target))
            || (!target.has_wildcards() && lower.iter().enumerate().any(needs_capture))
    }

    fn constrain_explicit<'t>(
        &self,
        lambda: &Lambda<'a, 't>,
        target: Ty<'a>,
        function: &Function<'a>,
        check: &mut Check<'_, 'a, 't>,
    ) -> bool {
        let Some((parameters, returned)) = &lambda.explicit else { return false };
        let result =
            lambda.has_shape_of(function).then(|| self.explicit_result(parameters, target, function)).flatten();
        self.constrain_returned(returned, result.unwrap_or(Ty::Void), check) && result.is_some()
    }

    /// What a lambda returns against the `result` of its function type.
    pub(crate) fn constrain_returned<'t>(
        &self,
        returned: &[Arg<'a, 't>],
        result: Ty<'a>,
        check: &mut Check<'_, 'a, 't>,
    ) -> bool {
        check.inner().all(returned.iter(), |value, check| match (value, result) {
            (_, Ty::Void) => {
                check.defer(value, Ty::Void);
                true
            }
            // An assignment context narrows constants.
            (Arg::Typed(Ty::Primitive(Primitive::Int)), _)
                if self
                    .unboxed(self.shallow(result))
                    .is_some_and(|to| to < Primitive::Int && to != Primitive::Boolean) =>
            {
                true
            }
            _ => thermos_syntax::with_stack(|| self.constrain(value, result, check)),
        })
    }
}
