//! Function types (JLS 9.9), and how lambdas and method references meet them (15.13, 15.27.3, 18.5.3).

use std::rc::Rc;

use smallvec::SmallVec;
use thermos_syntax::Flags;

use super::{Arg, Check, Chosen, Invocation, Lambda, MethodReference, Supplied};
use crate::Resolver;
use crate::lookup::Found;
use crate::model::Member;
use crate::types::{ClassTy, Ty};

pub(crate) struct Function<'a> {
    pub(crate) parameters: SmallVec<[Ty<'a>; 3]>,
    pub(crate) result: Ty<'a>,
    interface: &'a ClassTy<'a>,
    method: &'a Member<'a>,
}

impl Function<'_> {
    /// Whether no inference variable is among them.
    pub(crate) fn has_known_parameters(&self) -> bool {
        !self.parameters.iter().any(|ty| ty.is_open())
    }
}

impl<'a> Lambda<'a, '_> {
    /// JLS 15.12.2.1.
    pub(crate) fn has_shape_of(&self, function: &Function<'a>) -> bool {
        self.arity() == function.parameters.len()
            && if function.result == Ty::Void { self.fits_void } else { self.fits_value }
    }
}

impl<'a> Resolver<'a> {
    pub(crate) fn function_type(&self, target: Ty<'a>) -> Option<Function<'a>> {
        let interface = match self.shallow(target) {
            Ty::Class(interface) => interface,
            Ty::Intersection(parts) => return parts.iter().find_map(|part| self.function_type(*part)),
            // javac lets a lambda stand for the lower bound of a capture.
            Ty::Var(var) => return self.function_type(var.lower_bound()?),
            _ => return None,
        };
        let method = self.function_of(interface.class)?;
        Some(self.function_in(interface, method, self.ground(interface, |_| None)))
    }

    /// The parameterization without wildcards. `given` may choose what stands for the one at a position.
    fn ground(&self, interface: &'a ClassTy<'a>, given: impl Fn(usize) -> Option<Ty<'a>>) -> Ty<'a> {
        if !Ty::Class(interface).has_wildcards() {
            return Ty::Class(interface);
        }
        let argument = |(at, (argument, parameter)): (usize, (&Ty<'a>, _))| match *argument {
            Ty::Wildcard(wildcard) => given(at).unwrap_or_else(|| match self.upper(parameter) {
                _ if wildcard.is_super || wildcard.bound.is_open() => wildcard.bound,
                declared if declared.mentions_variables() && !wildcard.bound.is_object() => wildcard.bound,
                declared => self.glb(&[
                    wildcard.bound,
                    if declared.mentions_variables() { self.erase(declared) } else { declared },
                ]),
            }),
            other => other,
        };
        let parameters = self.parameters(interface.class).iter().copied();
        self.class_type(interface.class, interface.arguments.iter().zip(parameters).enumerate().map(argument))
    }

    fn function_in(&self, interface: &'a ClassTy<'a>, method: &'a Member<'a>, site: Ty<'a>) -> Function<'a> {
        let found = Found { member: method, site };
        let instance = self.instance(found, &Supplied::default(), false);
        let parameters =
            (0..self.member_type(method).parameters.len()).map(|at| self.parameter(&instance, at, false)).collect();
        let chosen = Chosen { found, spreads: false, is_unchecked: false, is_guess: false };
        Function { parameters, result: self.result(&instance, chosen, false), interface, method }
    }

    /// The result type of an explicitly typed lambda, if its `parameters` fit.
    pub(super) fn explicit_result(
        &self,
        parameters: &[Ty<'a>],
        target: Ty<'a>,
        function: &Function<'a>,
    ) -> Option<Ty<'a>> {
        let agree =
            |function: &Function<'a>| parameters.iter().zip(&function.parameters).all(|(a, b)| self.is_same(*a, *b));
        let interface = function.interface;
        if parameters.is_empty() || !Ty::Class(interface).has_wildcards() {
            return self.attempt(|| agree(function)).then_some(function.result);
        }
        let fresh: SmallVec<[_; 4]> = interface.arguments.iter().map(|_| self.fresh_variable()).collect();
        if !agree(&self.function_in(interface, function.method, self.ground(interface, |at| Some(fresh[at])))) {
            return None;
        }
        let ground = self.ground(interface, |at| Some(self.shallow(fresh[at])).filter(|value| *value != fresh[at]));
        let fits = matches!(self.shallow(target), Ty::Intersection(_))
            || self.attempt(|| self.is_subtype(ground, Ty::Class(interface)));
        fits.then(|| self.function_in(interface, function.method, ground).result)
    }

    /// JLS 15.13.1, as javac reads it: a raw qualifier or a generic method makes a reference inexact.
    pub(crate) fn is_exact(&self, reference: &MethodReference<'a, '_>) -> bool {
        let is_raw = reference.is_type && reference.qualifier.as_class().is_some_and(|ty| self.is_raw(ty));
        match reference.candidates[..] {
            [] => reference.is_constructor() && !is_raw,
            [Found { member, .. }] => {
                let is_generic = self.member_type(member).variables.len() > reference.type_arguments.len();
                !is_raw && !is_generic && !member.flags.contains(Flags::VARARGS)
            }
            _ => false,
        }
    }

    pub(super) fn has_arity_of(&self, reference: &MethodReference<'a, '_>, function: &Function<'a>) -> bool {
        let count = function.parameters.len();
        let fits = |found: &Found<'a>| {
            let has_receiver = reference.is_type && !reference.is_constructor() && !found.member.is_static();
            let count =
                count.checked_sub(usize::from(has_receiver)).filter(|_| reference.is_type || !found.member.is_static());
            count.is_some_and(|count| self.takes(*found, count, false) || self.takes(*found, count, true))
        };
        reference.candidates.iter().any(fits)
            || (reference.candidates.is_empty() && (count == 0 || !reference.is_constructor()))
    }

    pub(crate) fn constrain_exact(&self, reference: &MethodReference<'a, '_>, function: &Function<'a>) -> bool {
        let Some((parameters, result)) = self.exact_type(reference) else { return true };
        let result_fits =
            || function.result == Ty::Void || self.is_convertible(self.capture(result), function.result, true);
        parameters.len() == function.parameters.len()
            && self.attempt(|| {
                function.parameters.iter().zip(parameters).all(|(from, to)| self.is_convertible(*from, to, true))
                    && result_fits()
            })
    }

    /// The parameters of an exact reference, with its receiver if that is one, and its result.
    fn exact_type(&self, reference: &MethodReference<'a, '_>) -> Option<(SmallVec<[Ty<'a>; 3]>, Ty<'a>)> {
        let Some(&found) = reference.candidates.first() else {
            let length = matches!(reference.qualifier, Ty::Array(_)).then_some(Ty::INT);
            return (!reference.qualifier.is_unknown()).then(|| (length.into_iter().collect(), reference.qualifier));
        };
        let instance =
            self.instance(found, &Supplied { type_arguments: reference.type_arguments, ..Supplied::default() }, false);
        let receiver = (reference.is_type && !reference.is_constructor() && !found.member.is_static())
            .then_some(reference.qualifier);
        let declared =
            (0..self.member_type(found.member).parameters.len()).map(|at| self.parameter(&instance, at, false));
        let chosen = Chosen { found, spreads: false, is_unchecked: false, is_guess: false };
        let is_clone =
            matches!(reference.qualifier, Ty::Array(_)) && found.member.name == thermos_index::Name::fixed("clone");
        let result = if is_clone { reference.qualifier } else { self.result(&instance, chosen, false) };
        Some((receiver.into_iter().chain(declared).collect(), result))
    }

    /// The method that an inexact reference means for a function whose parameters are known, and whether its result
    /// fits the function's, which it constrains.
    pub(crate) fn resolve_reference<'t>(
        &self,
        reference: &MethodReference<'a, 't>,
        function: &Function<'a>,
        check: &mut Check<'_, 'a, 't>,
    ) -> (Option<Chosen<'a>>, bool) {
        let raw = reference.qualifier.as_class().filter(|ty| reference.is_type && self.is_raw(ty));
        let supplied = |parameters: &[Ty<'a>]| Supplied {
            arguments: parameters.iter().map(|ty| Arg::Typed(self.capture(self.instantiate(*ty)))).collect(),
            type_arguments: reference.type_arguments,
            is_diamond: reference.is_constructor() && raw.is_some(),
        };
        let whole = supplied(&function.parameters);
        let first = self.applicable(&reference.candidates, &whole).map(|chosen| (chosen, whole.clone()));
        let second = || {
            let (receiver, rest) =
                function.parameters.split_first().filter(|_| reference.is_type && !reference.is_constructor())?;
            let receiver = self.capture(self.instantiate(*receiver));
            self.is_convertible(receiver, self.erase(reference.qualifier), false).then_some(())?;
            let site = raw.and_then(|raw| self.as_super(receiver, raw.class)).map(|site| self.capture(Ty::Class(site)));
            let candidates =
                reference.candidates.iter().map(|found| Found { site: site.unwrap_or(found.site), ..*found });
            let rest = supplied(rest);
            Some((self.applicable(&candidates.collect::<Vec<_>>(), &rest)?, rest))
                .filter(|(it, _)| !it.found.member.is_static())
        };
        let (chosen, supplied) = match first {
            Some((chosen, _)) if chosen.found.member.is_static() && !chosen.is_guess => first,
            _ => second().or(first),
        }
        .map_or((None, whole), |(chosen, supplied)| (Some(chosen), supplied));
        if function.result == Ty::Void || (chosen.is_none() && !supplied.is_diamond) {
            return (chosen, true);
        }
        let invocation = Invocation { chosen, site: reference.qualifier, supplied, anonymous: None };
        (chosen, self.constrain(&Arg::Call(Rc::new(invocation)), function.result, &mut check.inner()))
    }

    /// Whether functional interface `s` suits `argument` better than the unrelated `t` does. `None` if this rule
    /// does not apply (JLS 15.12.2.5).
    pub(super) fn is_better_function(&self, argument: &Arg<'a, '_>, s: Ty<'a>, t: Ty<'a>) -> Option<bool> {
        let returned = match argument {
            Arg::Lambda(lambda) => lambda.explicit.as_ref()?.1.clone(),
            Arg::Reference(reference) if self.is_exact(reference) => vec![Arg::Typed(self.exact_type(reference)?.1)],
            Arg::Choice(branches) => {
                return branches
                    .iter()
                    .try_fold(true, |all, branch| Some(all && self.is_better_function(branch, s, t)?));
            }
            _ => return None,
        };
        let (s, t) = (self.function_type(s)?, self.function_type(t)?);
        if self.is_subclass(s.interface.class, t.interface.class)
            || self.is_subclass(t.interface.class, s.interface.class)
        {
            return None;
        }
        let is_primitive = |value: &Arg| match value {
            Arg::Typed(ty) => ty.is_primitive(),
            _ => false,
        };
        let better = |value: &Arg<'a, '_>| match s.result.is_primitive() == t.result.is_primitive() {
            true => self.is_better_for(Some(value), s.result, t.result),
            false => is_primitive(value) == s.result.is_primitive(),
        };
        s.parameters.iter().zip(&t.parameters).for_each(|(s, t)| _ = self.attempt(|| self.is_same(*s, *t)));
        Some(match (s.result, t.result) {
            (_, Ty::Void) => true,
            (Ty::Void, _) => false,
            _ if returned.is_empty() => self.is_subtype(s.result, t.result),
            _ => returned.iter().all(better),
        })
    }
}
