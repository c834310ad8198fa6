//! Method calls (JLS 15.12).

use std::rc::Rc;

use thermos_index::{Name, Usage};
use thermos_syntax::ast::{self, List};
use thermos_syntax::{Kind, Node};

use super::Walker;
use crate::calls::{Argument, Chosen, Invocation, Lambda, OwnVariables, Supplied};
use crate::classes::Scope;
use crate::lookup::Access;
use crate::recorder::{Binding, Dispatch, Recorder, Sought};
use crate::types::{Ty, TypeList};

/// Each level's constraints are tried again for every call around it, so deeper lambdas wait for their target.
const MAX_EARLY_LAMBDAS: u32 = 4;

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn call(&mut self, call: ast::Call<'t>, scope: &'a Scope<'a>) -> Argument<'a, 't> {
        let node = call.node();
        let name = call.name();
        let qualifier = call.receiver().map(|receiver| self.receiver(receiver, scope));
        let qualifier = qualifier.filter(|qualifier| !self.is_stray_call(call, qualifier.ty, scope));
        let receiver = qualifier.map(|qualifier| qualifier.ty);
        let is_through_super = receiver.and(call.receiver()).is_some_and(|receiver| receiver.kind() == Kind::Super);
        let mut supplied = self.supplied(call.type_arguments(), call.arguments(), scope);
        let (mut candidates, sought) = match receiver {
            None => (self.lookup.methods_in_scope(scope, name.name()), Sought::InScope(scope)),
            // JLS 10.7.
            Some(array)
                if name.name() == const { Name::fixed("clone") } && self.types.component_type(array).is_some() =>
            {
                return self.abandon(&supplied, array);
            }
            Some(site) => {
                (self.lookup.methods(site, name.name(), Access { scope, is_through_super }), Sought::InType(site))
            }
        };
        if !self.extensions.is_empty()
            && let Some(qualifier) = qualifier
            && let Some(methods) = self.extension_methods(call, qualifier, &candidates, scope)
        {
            candidates = methods;
            supplied.arguments.insert(0, Argument::Typed(qualifier.ty));
        }
        let chosen = self.calls.choose(&candidates, &supplied);
        self.recorder.call(node, &candidates, chosen);
        let Some(mut chosen) = chosen else {
            self.unresolved(name, Usage::call(supplied.arguments.len()), sought);
            return self.abandon(&supplied, Ty::UNKNOWN);
        };
        self.bind_chosen(name, chosen, sought, is_through_super);
        if let (true, Some(receiver)) = (chosen.found.member.owner.is_object, receiver) {
            // The type of `getClass()` depends on the receiver as it is, be it an array or a variable.
            chosen.found.site = receiver;
        }
        self.invoke(Invocation { node, chosen: Some(chosen), site: chosen.found.site, supplied, anonymous_scope: None })
    }

    pub(super) fn bind_chosen(
        &mut self,
        name: Node<'t>,
        chosen: Chosen<'a>,
        sought: Sought<'a>,
        is_through_super: bool,
    ) {
        let mut binding = Binding::of_call(name.span(), chosen, sought);
        if is_through_super && binding.dispatch.is_some() {
            binding.dispatch = Some(Dispatch::Exact);
        }
        self.report(binding);
    }

    pub(super) fn supplied(
        &mut self,
        type_arguments: List<'t, Node<'t>>,
        arguments: List<'t, Node<'t>>,
        scope: &'a Scope<'a>,
    ) -> Supplied<'a, 't> {
        let type_arguments = self.written_types(type_arguments, scope);
        let arguments = arguments.map(|argument| self.argument(argument, scope)).collect();
        Supplied { arguments, type_arguments, is_diamond: false }
    }

    /// Finishes the arguments of a call that has no declaration.
    fn abandon(&mut self, supplied: &Supplied<'a, 't>, result: Ty<'a>) -> Argument<'a, 't> {
        for argument in &supplied.arguments {
            self.complete(argument, None);
        }
        Argument::Typed(result)
    }

    /// Completes the call now, unless its type depends on its target.
    pub(super) fn invoke(&mut self, invocation: Invocation<'a, 't>) -> Argument<'a, 't> {
        let calls = self.calls;
        let supplied = &invocation.supplied;
        if supplied.is_diamond {
            return self.wait_for_target(invocation);
        }
        let Some(chosen) = invocation.chosen else { return self.abandon(supplied, invocation.site) };
        if self.types.member_type(chosen.found.member).type_parameters.is_empty() {
            let instance = calls.instance(chosen.found, supplied, OwnVariables::Kept);
            self.recorder.instance(invocation.node, instance);
            for (position, argument) in supplied.arguments.iter().enumerate() {
                if !matches!(argument, Argument::Typed(_)) {
                    self.complete(argument, Some(instance.parameter(self.types, position, chosen.is_variable_arity)));
                }
            }
            return Argument::Typed(self.types.capture(calls.result(&instance, chosen, false)));
        }
        let is_poly = self.infer.probe(|| {
            let instance = calls.instance(chosen.found, supplied, OwnVariables::Inferred);
            calls.result(&instance, chosen, false).is_open()
        });
        if is_poly {
            self.wait_for_target(invocation)
        } else {
            Argument::Typed(self.complete(&Argument::Call(Rc::new(invocation)), None))
        }
    }

    /// The call's lambdas whose parameters depend on no inference variable are walked now: for javac, what they
    /// return helps to choose the overload of a call around this one.
    fn wait_for_target(&mut self, mut invocation: Invocation<'a, 't>) -> Argument<'a, 't> {
        if self.early_lambdas >= MAX_EARLY_LAMBDAS {
            return Argument::Call(Rc::new(invocation));
        }
        for position in 0..invocation.supplied.arguments.len() {
            let Argument::Lambda(lambda) = &invocation.supplied.arguments[position] else { continue };
            let Some(parameters) = self.known_parameters(&invocation, position, lambda) else { continue };
            self.early_lambdas += 1;
            let walked = Some(self.lambda_body(lambda.syntax, lambda.scope, &parameters));
            self.early_lambdas -= 1;
            invocation.supplied.arguments[position] = Argument::Lambda(Rc::new(Lambda { walked, ..**lambda }));
        }
        Argument::Call(Rc::new(invocation))
    }

    /// The parameter types of an implicit lambda at `position`, if they need no inference.
    fn known_parameters(
        &self,
        invocation: &Invocation<'a, 't>,
        position: usize,
        lambda: &Lambda<'a, 't>,
    ) -> Option<TypeList<'a>> {
        let chosen = invocation.chosen.filter(|_| lambda.walked.is_none())?;
        self.infer.probe(|| {
            let instance = self.calls.instance(chosen.found, &invocation.supplied, OwnVariables::Inferred);
            let function =
                self.calls.function_type(instance.parameter(self.types, position, chosen.is_variable_arity))?;
            (function.has_known_parameters() && lambda.has_shape_of(&function)).then_some(function.parameters)
        })
    }
}
