//! Reduces "this argument is compatible with that type" to bounds (JLS 18.2.1, 18.5.2).

use std::rc::Rc;

use thermos_syntax::{Flags, Primitive, with_stack};

use super::{Argument, Calls, Chosen, Context, Invocation, Lambda, MethodReference, OwnVariables};
use crate::infer::{BoundKind, Boxing};
use crate::types::{InferenceVar, Ty, TypeList};

impl<'a> Calls<'_, 'a> {
    pub(crate) fn constrain<'t>(
        self,
        argument: &Argument<'a, 't>,
        target: Ty<'a>,
        context: &mut Context<'_, 'a, 't>,
    ) -> bool {
        match argument {
            Argument::Typed(ty) => self.constrain_type(*ty, target, context),
            Argument::Choice(choice) => with_stack(|| {
                context.note_type(choice.node, target, None);
                context.all(&choice.results, |result, context| self.constrain(result, target, context))
            }),
            Argument::Call(invocation) => {
                let mut settled = Context { is_settled: true, ..context.inner() };
                let result = with_stack(|| self.expand(invocation, &mut settled));
                self.constrain_result(result, target, context)
            }
            Argument::Lambda(lambda) => self.constrain_lambda(argument, lambda, target, context),
            Argument::Reference(reference) => {
                context.defer(argument, target);
                self.constrain_reference(reference, target, context)
            }
        }
    }

    fn constrain_type(self, ty: Ty<'a>, target: Ty<'a>, context: &mut Context) -> bool {
        let is_unbounded = |argument: &Ty| matches!(argument, Ty::Wildcard(it) if !it.is_super && it.bound.is_object());
        // javac does not count a conversion to `G<?>` as unchecked.
        if let Ty::Class(class) = target.shallow().element_type()
            && !class.arguments.iter().all(is_unbounded)
        {
            context.is_unchecked |= self.infer.is_unchecked(ty, target);
        }
        self.infer.keep_if(|| self.infer.is_convertible(ty, target, context.boxing))
            || self.may_extend_unseen(ty, target)
    }

    /// Whether `ty` could be a `target` through a supertype that is missing.
    pub(super) fn may_extend_unseen(self, ty: Ty<'a>, target: Ty<'a>) -> bool {
        let (Ty::Class(lower), Ty::Class(upper)) = (ty, target.shallow()) else { return false };
        let classes = self.types.classes;
        let is_open = !upper.class.flags.contains(Flags::FINAL)
            && classes.lacks_a_supertype(lower.class)
            && !classes.is_subclass(lower.class, upper.class)
            && !classes.is_subclass(upper.class, lower.class);
        if is_open {
            self.infer.assume();
        }
        is_open
    }

    fn constrain_lambda<'t>(
        self,
        argument: &Argument<'a, 't>,
        lambda: &Lambda<'a, 't>,
        target: Ty<'a>,
        context: &mut Context<'_, 'a, 't>,
    ) -> bool {
        let Some(function) = self.function_type(target) else {
            context.defer(argument, target);
            return self.may_be_function(target);
        };
        let has_shape = lambda.has_shape_of(&function);
        let Some(walked) = &lambda.walked else {
            context.defer(argument, target);
            return has_shape;
        };
        let ground = if has_shape { self.function_for_parameters(walked.parameters, target, function) } else { None };
        let Some(function) = ground else {
            self.constrain_results(&walked.results, Ty::Void, context);
            return false;
        };
        context.note_function(lambda.syntax.node(), &function);
        self.constrain_results(&walked.results, function.result, context)
    }

    fn constrain_reference<'t>(
        self,
        reference: &MethodReference<'a, 't>,
        target: Ty<'a>,
        context: &mut Context<'_, 'a, 't>,
    ) -> bool {
        let Some(function) = self.function_type(target) else { return self.may_be_function(target) };
        if self.is_exact(reference) {
            return self.constrain_exact(reference, &function);
        }
        // A call whose overload is settled need not wait for parameter types that are known already.
        if context.is_settled && context.is_trial() && function.has_known_parameters() {
            return self.resolve_reference(reference, &function, context).has_fitting_result;
        }
        self.has_arity_of(reference, &function)
    }

    fn may_be_function(self, target: Ty<'a>) -> bool {
        match target.shallow() {
            Ty::Infer(_) => true,
            Ty::Unknown(_) => {
                self.infer.assume();
                true
            }
            _ => false,
        }
    }

    /// What a lambda returns against the `target` that its function type has for it.
    pub(crate) fn constrain_results<'t>(
        self,
        results: &[Argument<'a, 't>],
        target: Ty<'a>,
        context: &mut Context<'_, 'a, 't>,
    ) -> bool {
        let is_below_int = |to| matches!(to, Primitive::Byte | Primitive::Short | Primitive::Char);
        context.inner().all(results, |result, context| match result {
            _ if target == Ty::Void => {
                context.defer(result, Ty::Void);
                true
            }
            // An assignment context narrows constants.
            Argument::Typed(Ty::Primitive(Primitive::Int))
                if self.types.unboxed(target.shallow()).is_some_and(is_below_int) =>
            {
                true
            }
            _ => with_stack(|| self.constrain(result, target, context)),
        })
    }

    /// The type that a call would have without a target. Nothing of this is kept.
    pub(crate) fn standalone_type(self, invocation: &Rc<Invocation<'a, '_>>) -> Ty<'a> {
        self.infer.probe(|| {
            let mut context = Context { is_settled: true, ..Context::trial(Boxing::Allowed) };
            self.infer.resolve(self.expand(invocation, &mut context))
        })
    }

    /// Makes fresh variables for a call and constrains them by its arguments. Returns its result in terms of them.
    pub(crate) fn expand<'t>(self, invocation: &Rc<Invocation<'a, 't>>, context: &mut Context<'_, 'a, 't>) -> Ty<'a> {
        let result = match (invocation.chosen, invocation.site) {
            (Some(chosen), _) => self.expand_chosen(invocation, chosen, context),
            (None, Ty::Class(site)) => {
                let substitution = self.diamond(invocation.site, OwnVariables::Inferred);
                self.add_declared_bounds(self.types.classes.own_type_parameters(site.class), &substitution);
                for argument in &invocation.supplied.arguments {
                    context.defer(argument, Ty::UNKNOWN);
                }
                let result = self.types.class_type(site.class, substitution.of_class.values.iter().copied());
                context.note_type(invocation.node, result, None);
                result
            }
            (None, site) => site,
        };
        if let (Some(deferred), Some(_)) = (&mut context.deferred, invocation.anonymous_scope) {
            deferred.anonymous.push((invocation.clone(), result));
        }
        result
    }

    fn expand_chosen<'t>(
        self,
        invocation: &Invocation<'a, 't>,
        chosen: Chosen<'a>,
        context: &mut Context<'_, 'a, 't>,
    ) -> Ty<'a> {
        let supplied = &invocation.supplied;
        let instance = self.instance(chosen.found, supplied, OwnVariables::Inferred);
        for (position, argument) in supplied.arguments.iter().enumerate() {
            let parameter = instance.parameter(self.types, position, chosen.is_variable_arity);
            // Trying the overload has shown that it fits; all that matters now is what it says of variables.
            if parameter.is_open() || !(context.is_trial() || matches!(argument, Argument::Typed(_))) {
                self.constrain(argument, parameter, context);
            }
        }
        let result = self.result(&instance, chosen, supplied.is_diamond);
        context.note_type(invocation.node, result, Some(instance));
        result
    }

    /// JLS 18.5.2.1.
    pub(crate) fn constrain_result(self, result: Ty<'a>, target: Ty<'a>, context: &mut Context) -> bool {
        let mut result = result.shallow();
        if matches!(result, Ty::Infer(variable) if self.is_decided_early(variable, target.shallow())) {
            result = self.infer.resolve(result);
        }
        self.constrain_type(self.types.capture(result), target, context)
    }

    /// Whether a result gets its value from the arguments alone, since it may need unboxing, capture or an unchecked
    /// conversion to reach `target`.
    fn is_decided_early(self, variable: &InferenceVar<'a>, target: Ty<'a>) -> bool {
        let bounds = self.infer.bounds_of(variable);
        if target.is_primitive() {
            return bounds.iter().any(|bound| self.types.unboxed(bound.ty.shallow()).is_some());
        }
        let proper_lower = bounds.iter().filter(|bound| bound.kind == BoundKind::Lower && bound.ty.is_proper());
        let lower: TypeList = proper_lower.map(|bound| self.types.instantiate(bound.ty)).collect();
        if lower.iter().any(|bound| self.infer.is_unchecked(*bound, target)) {
            return true;
        }
        if target.has_wildcards() {
            return false;
        }
        lower.iter().enumerate().any(|(position, bound)| {
            bound.has_wildcards()
                || lower[..position].iter().any(|other| self.infer.differ_in_arguments(*bound, *other))
        })
    }
}
