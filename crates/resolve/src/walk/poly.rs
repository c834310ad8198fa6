//! Finishes a poly expression once its target is known: infers its type arguments, and walks its lambdas in the
//! order that their parameters' types become known (JLS 18.5.2.2).

use std::rc::Rc;

use thermos_syntax::Kind;
use thermos_syntax::ast::{self, View};

use super::Walker;
use crate::calls::{Argument, Choice, Context, Deferred, Pending};
use crate::recorder::Recorder;
use crate::types::{InferenceVar, Ty, TypeList};

/// Longer lists of pending arguments are tables of independent entries. Ordering them would cost the square of their
/// length.
const MAX_ORDERED: usize = 32;

type Variables<'a> = Vec<&'a InferenceVar<'a>>;

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// The expression's type. With a `target`, only that of a call or a standalone expression means anything.
    #[inline]
    pub(super) fn complete(&mut self, argument: &Argument<'a, 't>, target: Option<Ty<'a>>) -> Ty<'a> {
        let target = target.filter(|target| !target.is_unknown() && *target != Ty::Void);
        match argument {
            Argument::Typed(ty) => *ty,
            Argument::Choice(choice) => self.complete_choice(choice, target),
            _ => self.complete_by_inference(argument, target),
        }
    }

    fn complete_choice(&mut self, choice: &Choice<'a, 't>, target: Option<Ty<'a>>) -> Ty<'a> {
        let mut types = TypeList::new();
        for result in &choice.results {
            types.push(self.nested(|walker| walker.complete(result, target)));
        }
        let ty = target.unwrap_or_else(|| self.choice_type(choice, &types));
        self.recorder.expression(choice.node, ty);
        ty
    }

    fn complete_by_inference(&mut self, argument: &Argument<'a, 't>, target: Option<Ty<'a>>) -> Ty<'a> {
        let mut deferred = Deferred::new(R::KEEPS_TYPES);
        let mut context = Context::for_good(&mut deferred);
        let mut result = target.unwrap_or(Ty::UNKNOWN);
        if let Argument::Call(invocation) = argument {
            result = self.calls.expand(invocation, &mut context);
            if let Some(target) = target {
                self.calls.constrain_result(result, target, &mut context);
            }
        } else {
            self.calls.constrain(argument, result, &mut context);
        }
        while !deferred.pending.is_empty() {
            let pending = deferred.pending.remove(self.next_pending(&deferred.pending));
            self.nested(|walker| walker.finish_pending(&pending, &mut deferred));
        }
        result = self.types.capture(self.infer.resolve(result));

        let mut anonymous_types = Vec::new();
        for (invocation, base) in std::mem::take(&mut deferred.anonymous) {
            let Some(new) = ast::New::cast(invocation.node) else { continue };
            let (Some(body), Some(scope)) = (new.body(), invocation.anonymous_scope) else { continue };
            let ty = self.anonymous_class(body, self.infer.resolve(base), new.ty().simple_name(), scope);
            anonymous_types.push((invocation.node, ty));
            if matches!(argument, Argument::Call(outermost) if Rc::ptr_eq(outermost, &invocation)) {
                result = ty;
            }
        }
        for function in &deferred.functions {
            let operator = match function.node.view() {
                View::Lambda(lambda) => lambda.arrow(),
                View::MethodReference(reference) => reference.colons(),
                _ => continue,
            };
            self.recorder.function(operator, function.interface, function.method);
        }
        self.report_inferred(deferred);
        for (node, ty) in anonymous_types {
            self.recorder.expression(node, ty);
        }
        result
    }

    /// This gives values to variables that nothing has needed, so it comes last: it must not change any name's meaning.
    fn report_inferred(&mut self, deferred: Deferred<'a, 't>) {
        for inferred in deferred.inferred.unwrap_or_default() {
            let ty = self.infer.resolve(inferred.ty);
            if let Some(instance) = inferred.instance {
                let substitution = instance.substitution;
                for value in substitution.of_method.values.iter().chain(substitution.of_class.values) {
                    self.infer.resolve(*value);
                }
                self.recorder.instance(inferred.node, instance);
            }
            match inferred.node.kind() {
                Kind::Lambda | Kind::MethodReference => self.recorder.expression(inferred.node, ty),
                Kind::Call | Kind::New | Kind::Conditional | Kind::Switch { .. } => {
                    self.recorder.expression(inferred.node, self.types.capture(ty));
                }
                // `this(...)`, `super(...)` and enum constants have no type of their own.
                _ => {}
            }
        }
    }

    /// The variables that must have values before an argument can be walked.
    fn input_variables(&self, pending: &Pending<'a, 't>) -> Variables<'a> {
        if let Ty::Infer(variable) = pending.target.shallow() {
            return vec![variable];
        }
        let needs_parameters = match &pending.argument {
            Argument::Lambda(lambda) => lambda.walked.is_none(),
            Argument::Reference(reference) => !self.calls.is_exact(reference),
            _ => false,
        };
        let mut inputs = Vec::new();
        if needs_parameters && let Some(function) = self.calls.function_type(pending.target) {
            for parameter in function.parameters {
                parameter.collect_free_variables(&mut inputs);
            }
        }
        inputs
    }

    /// The variables that walking an argument can tell something of.
    fn output_variables(&self, pending: &Pending<'a, 't>, inputs: &Variables<'a>) -> Variables<'a> {
        let mut outputs = Vec::new();
        if let Some(function) = self.calls.function_type(pending.target) {
            function.result.collect_free_variables(&mut outputs);
        }
        outputs.retain(|variable| !inputs.contains(variable));
        outputs
    }

    /// The position of the first argument that waits for no other's result; in a cycle, the leftmost.
    fn next_pending(&self, all: &[Pending<'a, 't>]) -> usize {
        if all.len() == 1 || all.len() > MAX_ORDERED {
            return 0;
        }
        let inputs: Vec<_> = all.iter().map(|pending| self.input_variables(pending)).collect();
        if let Some(position) = inputs.iter().position(Vec::is_empty) {
            return position;
        }
        let outputs: Vec<_> =
            all.iter().zip(&inputs).map(|(pending, inputs)| self.output_variables(pending, inputs)).collect();
        for (position, inputs) in inputs.into_iter().enumerate() {
            let needed = self.infer.with_dependencies(inputs);
            let is_awaited = |other: usize| other != position && outputs[other].iter().any(|it| needed.contains(it));
            if !(0..all.len()).any(is_awaited) {
                return position;
            }
        }
        0
    }

    fn finish_pending(&mut self, pending: &Pending<'a, 't>, deferred: &mut Deferred<'a, 't>) {
        // Twice: the target may be a variable, whose value brings the variables of its parameters.
        for _ in 0..2 {
            for variable in self.input_variables(pending) {
                self.infer.resolve(Ty::Infer(variable));
            }
        }
        match &pending.argument {
            Argument::Lambda(lambda) => self.finish_lambda(pending, lambda, deferred),
            Argument::Reference(reference) => self.finish_reference(reference, pending.target, deferred),
            other => {
                self.complete(other, None);
            }
        }
    }
}
