//! Lambdas and method references (JLS 15.13, 15.27).

use std::rc::Rc;

use smallvec::SmallVec;
use thermos_index::{Role, Usage};
use thermos_syntax::{Kind, Node, UnaryOperator, ast};

use super::creations::is_written;
use super::flow::Flow;
use super::names::Receiver;
use super::written_types::is_inferred;
use super::{Sink, Walker, flow};
use crate::calls::{
    Argument, Chosen, Context, Deferred, Fit, Function, Lambda, MethodReference, Pending, WalkedLambda,
};
use crate::classes::{Local, LocalKind, Scope};
use crate::lookup::Access;
use crate::recorder::{Binding, Recorder, Referent, Sought};
use crate::types::{Ty, TypeList};

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn lambda(&mut self, syntax: ast::Lambda<'t>, scope: &'a Scope<'a>) -> Argument<'a, 't> {
        let is_explicit = syntax.parameters().all(|parameter| parameter.ty().is_some_and(|ty| !is_inferred(ty)));
        let walked = is_explicit.then(|| self.lambda_body(syntax, scope, &[]));
        let flow = Flow { constant_names: &self.constant_names };
        Argument::Lambda(Rc::new(Lambda {
            syntax,
            scope,
            is_void_compatible: is_void_compatible(syntax.body()),
            is_value_compatible: is_value_compatible(syntax.body(), flow),
            walked,
        }))
    }

    /// `implied` has the types of the parameters that are written without one.
    pub(super) fn lambda_body(
        &mut self,
        syntax: ast::Lambda<'t>,
        scope: &'a Scope<'a>,
        implied: &[Ty<'a>],
    ) -> WalkedLambda<'a, 't> {
        let mut locals: SmallVec<[&'a Local<'a>; 4]> = SmallVec::new();
        for (position, parameter) in syntax.parameters().enumerate() {
            let ty = implied.get(position).copied().unwrap_or(Ty::UNKNOWN);
            locals.push(self.parameter(parameter, LocalKind::Parameter, ty, scope));
        }
        let parameters = self.classes.arena.alloc_all(locals.iter().map(|local| local.ty.get()));
        let scope = self.with_locals(scope, &locals);
        let body = syntax.body();
        if body.kind() != Kind::Block {
            return WalkedLambda { parameters, results: vec![self.argument(body, scope)] };
        }
        let returns_outside = std::mem::replace(&mut self.returns, Sink::Collected(Vec::new()));
        self.statement(body, scope);
        let returned = std::mem::replace(&mut self.returns, returns_outside).into_values();
        WalkedLambda { parameters, results: returned.into_iter().map(|operand| operand.value).collect() }
    }

    pub(super) fn finish_lambda(
        &mut self,
        pending: &Pending<'a, 't>,
        lambda: &Lambda<'a, 't>,
        deferred: &mut Deferred<'a, 't>,
    ) {
        let mut context = Context::for_good(deferred);
        let function = self.calls.function_type(pending.target);
        match (&lambda.walked, function) {
            (Some(_), Some(_)) => {
                self.calls.constrain(&pending.argument, pending.target, &mut context);
            }
            (Some(walked), None) => {
                self.calls.constrain_results(&walked.results, Ty::Void, &mut context);
            }
            (None, Some(function)) => {
                context.note_function(lambda.syntax.node(), &function);
                let parameters: TypeList = function.parameters.iter().map(|ty| self.types.instantiate(*ty)).collect();
                let walked = self.lambda_body(lambda.syntax, lambda.scope, &parameters);
                self.calls.constrain_results(&walked.results, function.result, &mut context);
            }
            (None, None) => {
                let walked = self.lambda_body(lambda.syntax, lambda.scope, &[]);
                self.calls.constrain_results(&walked.results, Ty::Void, &mut context);
            }
        }
    }

    pub(super) fn method_reference(
        &mut self,
        syntax: ast::MethodReference<'t>,
        scope: &'a Scope<'a>,
    ) -> Argument<'a, 't> {
        let written = syntax.qualifier();
        let access = Access { scope, is_through_super: written.kind() == Kind::Super };
        let (receiver, candidates) = if syntax.is_constructor() {
            let ty = self.written_type(written, scope);
            (Receiver { ty, is_type: true }, self.lookup.constructors(ty, access))
        } else {
            let receiver = self.receiver(written, scope);
            (receiver, self.lookup.methods(receiver.ty, syntax.name().name(), access))
        };
        Argument::Reference(Rc::new(MethodReference {
            syntax,
            qualifier: receiver.ty,
            is_on_type: receiver.is_type,
            type_arguments: self.written_types(syntax.type_arguments(), scope),
            candidates,
        }))
    }

    pub(super) fn finish_reference(
        &mut self,
        reference: &MethodReference<'a, 't>,
        target: Ty<'a>,
        deferred: &mut Deferred<'a, 't>,
    ) {
        let syntax = reference.syntax;
        let function = self.calls.function_type(target);
        let chosen = self.referenced_method(reference, function.as_ref(), deferred);
        self.recorder.call(syntax.node(), &reference.candidates, chosen);
        if let Some(function) = function {
            // This replaces the type of the method's result, which choosing it has noted.
            Context::for_good(deferred).note_function(syntax.node(), &function);
        }
        let name = syntax.name();
        let sought = Sought::InType(reference.qualifier);
        match (chosen, reference.qualifier) {
            (Some(chosen), _) if !syntax.is_constructor() || is_written(&chosen) => {
                self.bind_chosen(name, chosen, sought, syntax.qualifier().kind() == Kind::Super)
            }
            _ if !syntax.is_constructor() => self.unresolved(name, Usage::Method, sought),
            (generated, Ty::Class(ty)) => {
                self.bind(name.span(), Referent::Class(ty.class), Role::Call, Sought::InWorld);
                if let Some(generated) = generated {
                    self.recorder.implicit_use(Binding::of_call(name.span(), generated, sought));
                }
            }
            _ => {}
        }
    }

    fn referenced_method(
        &self,
        reference: &MethodReference<'a, 't>,
        function: Option<&Function<'a>>,
        deferred: &mut Deferred<'a, 't>,
    ) -> Option<Chosen<'a>> {
        let fit = match function {
            None => Fit::Unknown,
            // Its target may have been a bare variable until now.
            Some(function) if self.calls.is_exact(reference) => {
                if self.calls.constrain_exact(reference, function) {
                    Fit::Yes
                } else {
                    Fit::No
                }
            }
            Some(function) => {
                let resolved = self.calls.resolve_reference(reference, function, &mut Context::for_good(deferred));
                if resolved.chosen.is_some() {
                    return resolved.chosen;
                }
                Fit::No
            }
        };
        let first = *reference.candidates.first()?;
        Some(self.calls.guess(Chosen { fit, ..Chosen::plainly(first) }, reference.candidates.iter().copied()))
    }
}

fn is_void_compatible(body: Node) -> bool {
    match body.kind() {
        Kind::Block => !has_return(body, true),
        Kind::Call | Kind::New | Kind::Assign { .. } | Kind::Unary(UnaryOperator::Step) => true,
        _ => false,
    }
}

fn is_value_compatible(body: Node, flow: Flow) -> bool {
    body.kind() != Kind::Block || (!has_return(body, false) && !flow.can_complete(body))
}

fn has_return(block: Node, with_value: bool) -> bool {
    let has_value = |statement: ast::Return| statement.value().is_some_and(Node::is_present);
    flow::contains(block, &|node| ast::Return::cast(node).is_some_and(|statement| has_value(statement) == with_value))
}
