//! Finishes an expression once its target is known: infers its type arguments, and walks its lambdas in the order
//! that their parameters' types become known (JLS 18.5.2.2).

use super::Walker;
use crate::calls::{Arg, Check, Session};
use crate::types::Ty;

impl<'a, 't> Walker<'_, 'a, 't> {
    /// The expression's type. With a `target`, only that of a call or a standalone expression means anything.
    pub(super) fn complete(&mut self, argument: &Arg<'a, 't>, target: Option<Ty<'a>>) -> Ty<'a> {
        let resolver = self.resolver;
        let target = target.filter(|target| !target.is_unknown() && *target != Ty::Void);
        let mut session = Session::default();
        let result = match argument {
            Arg::Typed(ty) => return *ty,
            Arg::Choice(branches) => {
                let types: Vec<_> =
                    branches.iter().map(|branch| self.nested(|walker| walker.complete(branch, target))).collect();
                return target.unwrap_or_else(|| self.join(&types));
            }
            Arg::Call(invocation) => {
                let mut check = Check::last(&mut session);
                let result = resolver.expand(invocation, &mut check);
                target.into_iter().for_each(|target| _ = resolver.constrain_result(result, target, &mut check));
                result
            }
            Arg::Lambda(_) | Arg::Reference(_) => {
                let target = target.unwrap_or(Ty::UNKNOWN);
                resolver.constrain(argument, target, &mut Check::last(&mut session));
                target
            }
        };
        while !session.pending.is_empty() {
            let (argument, target) = session.pending.remove(self.next_pending(&session));
            self.inputs(&argument, target).into_iter().for_each(|variable| _ = resolver.solve(Ty::Infer(variable)));
            self.nested(|walker| walker.finish_pending(&argument, target, &mut session));
        }
        let mut result = resolver.capture(resolver.solve(result));
        for (invocation, base) in session.anonymous {
            let Some((node, scope)) = invocation.anonymous else { continue };
            let class = self.anonymous_class(node.child(4), resolver.solve(base), node.child(2).simple_name(), scope);
            if matches!(argument, Arg::Call(outermost) if std::rc::Rc::ptr_eq(outermost, &invocation)) {
                result = class;
            }
        }
        result
    }

    /// The variables that must have values before `argument` can be walked.
    fn inputs(&self, argument: &Arg<'a, 't>, target: Ty<'a>) -> Vec<u32> {
        let (resolver, mut inputs) = (self.resolver, Vec::new());
        let needs_parameters = match argument {
            Arg::Lambda(lambda) => lambda.explicit.is_none(),
            Arg::Reference(reference) => !resolver.is_exact(reference),
            _ => false,
        };
        match (resolver.shallow(target), resolver.function_type(target)) {
            (Ty::Infer(variable), _) => inputs.push(variable),
            (_, Some(function)) if needs_parameters => {
                function.parameters.iter().for_each(|ty| resolver.free_variables(*ty, &mut inputs))
            }
            _ => {}
        }
        inputs
    }

    /// The first pending argument that waits for no other's result; in a cycle, the leftmost.
    fn next_pending(&self, session: &Session<'a, 't>) -> usize {
        let (resolver, pending) = (self.resolver, &session.pending);
        // Longer lists are tables of independent entries, where the search would cost the square of their length.
        if pending.len() == 1 || pending.len() > 32 {
            return 0;
        }
        let inputs: Vec<_> = pending.iter().map(|(argument, target)| self.inputs(argument, *target)).collect();
        let outputs = |at: usize| {
            let mut outputs = Vec::new();
            resolver
                .function_type(pending[at].1)
                .iter()
                .for_each(|function| resolver.free_variables(function.result, &mut outputs));
            outputs.retain(|variable| !inputs[at].contains(variable));
            outputs
        };
        let is_ready = |at: &usize| {
            let related = resolver.related_variables(inputs[*at].clone());
            (0..pending.len())
                .all(|other| other == *at || !outputs(other).iter().any(|output| related.contains(output)))
        };
        inputs.iter().position(Vec::is_empty).or_else(|| (0..pending.len()).find(is_ready)).unwrap_or(0)
    }

    fn finish_pending(&mut self, argument: &Arg<'a, 't>, target: Ty<'a>, session: &mut Session<'a, 't>) {
        let resolver = self.resolver;
        // The target may have been a variable, whose value brings the variables of its parameters.
        self.inputs(argument, target).into_iter().for_each(|variable| _ = resolver.solve(Ty::Infer(variable)));
        let function = resolver.function_type(target);
        match argument {
            Arg::Lambda(lambda) if lambda.explicit.is_some() && function.is_some() => {
                resolver.constrain(argument, target, &mut Check::last(session));
            }
            Arg::Lambda(lambda) => {
                let parameters =
                    function.iter().flat_map(|function| &function.parameters).map(|ty| resolver.instantiate(*ty));
                let returned = match &lambda.explicit {
                    Some((_, returned)) => returned.clone(),
                    None => self.lambda_body(lambda.node, lambda.scope, resolver.alloc_all(parameters)).1,
                };
                resolver.constrain_returned(
                    &returned,
                    function.map_or(Ty::Void, |it| it.result),
                    &mut Check::last(session),
                );
            }
            Arg::Reference(reference) => self.finish_reference(reference, function.as_ref(), session),
            _ => _ = self.complete(argument, None),
        }
    }
}
