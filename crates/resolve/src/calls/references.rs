//! Method references against function types (JLS 15.13).

use std::rc::Rc;

use thermos_index::Name;
use thermos_syntax::Flags;

use super::{Argument, Calls, Chosen, Context, Function, Invocation, MethodReference, OwnVariables, Supplied};
use crate::infer::Boxing;
use crate::lookup::{Candidates, Found};
use crate::types::{ClassTy, Ty, TypeList};

/// What an exact reference takes and gives.
pub(super) struct ExactSignature<'a> {
    /// With the receiver, if that is one of them.
    parameters: TypeList<'a>,
    pub(super) result: Ty<'a>,
}

/// The compile-time declaration of an inexact reference.
pub(crate) struct ResolvedReference<'a> {
    pub(crate) chosen: Option<Chosen<'a>>,
    pub(super) has_fitting_result: bool,
}

impl MethodReference<'_, '_> {
    /// Whether the function's first parameter is the receiver of `found`, as in `String::length`.
    fn takes_receiver(&self, found: Found) -> bool {
        self.is_on_type && !self.syntax.is_constructor() && !found.member.is_static()
    }
}

impl<'a> Calls<'_, 'a> {
    /// JLS 15.13.1, as javac reads it: a raw qualifier or a generic method makes a reference inexact.
    pub(crate) fn is_exact(self, reference: &MethodReference<'a, '_>) -> bool {
        let is_raw = self.raw_qualifier(reference).is_some();
        match reference.candidates[..] {
            [] => reference.syntax.is_constructor() && !is_raw,
            [Found { member, .. }] => {
                let is_generic = self.types.member_type(member).type_parameters.len() > reference.type_arguments.len();
                !is_raw && !is_generic && !member.flags.contains(Flags::VARARGS)
            }
            _ => false,
        }
    }

    fn raw_qualifier(self, reference: &MethodReference<'a, '_>) -> Option<&'a ClassTy<'a>> {
        reference.qualifier.as_class().filter(|ty| reference.is_on_type && self.types.is_raw(ty))
    }

    /// Whether it is potentially compatible (JLS 15.12.2.1).
    pub(super) fn has_arity_of(self, reference: &MethodReference<'a, '_>, function: &Function<'a>) -> bool {
        let count = function.parameters.len();
        if reference.candidates.is_empty() {
            return count == 0 || !reference.syntax.is_constructor();
        }
        reference.candidates.iter().any(|&found| {
            let Some(count) = count.checked_sub(usize::from(reference.takes_receiver(found))) else { return false };
            let is_static_on_value = found.member.is_static() && !reference.is_on_type;
            !is_static_on_value && (self.takes(found, count, false) || self.takes(found, count, true))
        })
    }

    pub(crate) fn constrain_exact(self, reference: &MethodReference<'a, '_>, function: &Function<'a>) -> bool {
        let Some(ExactSignature { parameters, result }) = self.exact_signature(reference) else { return true };
        let converts = |from, to| self.infer.is_convertible(from, to, Boxing::Allowed);
        parameters.len() == function.parameters.len()
            && self.infer.keep_if(|| {
                function.parameters.iter().zip(parameters).all(|(from, to)| converts(*from, to))
                    && (function.result == Ty::Void || converts(self.types.capture(result), function.result))
            })
    }

    /// `None` if the qualifier's class is missing.
    pub(super) fn exact_signature(self, reference: &MethodReference<'a, '_>) -> Option<ExactSignature<'a>> {
        let qualifier = reference.qualifier;
        let is_on_array = matches!(qualifier, Ty::Array(_));
        let mut parameters = TypeList::new();
        let Some(&found) = reference.candidates.first() else {
            // A default constructor, or the creation of an array from its length.
            if is_on_array {
                parameters.push(Ty::INT);
            }
            return (!qualifier.is_unknown()).then_some(ExactSignature { parameters, result: qualifier });
        };
        let supplied = Supplied { type_arguments: reference.type_arguments, ..Supplied::default() };
        let instance = self.instance(found, &supplied, OwnVariables::Kept);
        if reference.takes_receiver(found) {
            parameters.push(qualifier);
        }
        parameters.extend(instance.parameters(self.types));
        let is_clone = is_on_array && found.member.name == const { Name::fixed("clone") };
        let result = if is_clone { qualifier } else { self.result(&instance, Chosen::plainly(found), false) };
        Some(ExactSignature { parameters, result })
    }

    /// Finds the method for a function whose parameters are known, and constrains the function's result by it.
    pub(crate) fn resolve_reference<'t>(
        self,
        reference: &MethodReference<'a, 't>,
        function: &Function<'a>,
        context: &mut Context<'_, 'a, 't>,
    ) -> ResolvedReference<'a> {
        let mut supplied = self.supplied_by(reference, &function.parameters);
        let mut chosen = self.choose_applicable(&reference.candidates, &supplied);
        let is_surely_static = chosen.is_some_and(|chosen| chosen.found.member.is_static() && !chosen.is_guess());
        if !is_surely_static && let Some((on_receiver, rest)) = self.second_search(reference, function) {
            chosen = Some(on_receiver);
            supplied = rest;
        }
        if function.result == Ty::Void || (chosen.is_none() && !supplied.is_diamond) {
            return ResolvedReference { chosen, has_fitting_result: true };
        }
        let node = reference.syntax.node();
        let invocation = Invocation { node, chosen, site: reference.qualifier, supplied, anonymous_scope: None };
        let call = Argument::Call(Rc::new(invocation));
        ResolvedReference { chosen, has_fitting_result: self.constrain(&call, function.result, &mut context.inner()) }
    }

    /// Takes the function's first parameter for the receiver. Returns the method, and the arguments that are left.
    fn second_search<'t>(
        self,
        reference: &MethodReference<'a, 't>,
        function: &Function<'a>,
    ) -> Option<(Chosen<'a>, Supplied<'a, 't>)> {
        let types = self.types;
        if !reference.is_on_type || reference.syntax.is_constructor() {
            return None;
        }
        let (receiver, rest) = function.parameters.split_first()?;
        let receiver = types.capture(types.instantiate(*receiver));
        if !self.infer.is_convertible(receiver, types.erase(reference.qualifier), Boxing::Forbidden) {
            return None;
        }
        // A raw qualifier takes its type arguments from the receiver.
        let mut candidates: Candidates = reference.candidates.clone();
        if let Some(site) = self.raw_qualifier(reference).and_then(|raw| types.as_super(receiver, raw.class)) {
            let site = types.capture(Ty::Class(site));
            for candidate in &mut candidates {
                candidate.site = site;
            }
        }
        let supplied = self.supplied_by(reference, rest);
        let chosen = self.choose_applicable(&candidates, &supplied)?;
        (!chosen.found.member.is_static()).then_some((chosen, supplied))
    }

    fn supplied_by<'t>(self, reference: &MethodReference<'a, 't>, parameters: &[Ty<'a>]) -> Supplied<'a, 't> {
        let as_argument = |ty: &Ty<'a>| Argument::Typed(self.types.capture(self.types.instantiate(*ty)));
        Supplied {
            arguments: parameters.iter().map(as_argument).collect(),
            type_arguments: reference.type_arguments,
            is_diamond: reference.syntax.is_constructor() && self.raw_qualifier(reference).is_some(),
        }
    }
}
