//! Lambdas and method references.

use std::rc::Rc;

use thermos_index::Role;
use thermos_syntax::{Kind, Node, UnaryOperator};

use super::names::is_inferred;
use super::{Bound, Sink, Walker, flow};
use crate::analysis::LocalKind;
use crate::calls::{Arg, Check, Chosen, Function, Lambda, MethodReference, Session};
use crate::lookup::Scope;
use crate::types::Ty;

impl<'a, 't> Walker<'_, 'a, 't> {
    pub(super) fn lambda(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Arg<'a, 't> {
        let [parameters, body] = node.parts();
        let (fits_void, fits_value) = match body.kind() {
            Kind::Block => {
                let returns = |with_value| {
                    flow::contains(body, &|it| it.kind() == Kind::Return && it.child(0).is_present() == with_value)
                };
                (!returns(true), !returns(false) && !flow::can_complete(body))
            }
            kind => {
                (matches!(kind, Kind::Call | Kind::New | Kind::Assign { .. } | Kind::Unary(UnaryOperator::Step)), true)
            }
        };
        let is_explicit = !parameters.rest(0).any(|parameter| is_inferred(parameter.child(1)));
        let explicit = is_explicit.then(|| self.lambda_body(node, scope, &[]));
        Arg::Lambda(Rc::new(Lambda { node, scope, fits_void, fits_value, explicit }))
    }

    /// Walks a lambda. Returns its parameters' types, and the values that it returns, which are not yet completed.
    pub(super) fn lambda_body(
        &mut self,
        node: Node<'t>,
        scope: &'a Scope<'a>,
        implied: &[Ty<'a>],
    ) -> (&'a [Ty<'a>], Vec<Arg<'a, 't>>) {
        let [parameters, body] = node.parts();
        let declare = |(at, parameter)| {
            self.parameter(parameter, LocalKind::Parameter, implied.get(at).copied().unwrap_or(Ty::UNKNOWN), scope)
        };
        let locals: smallvec::SmallVec<[_; 4]> = parameters.rest(0).enumerate().map(declare).collect();
        let (types, scope) =
            (self.resolver.alloc_all(locals.iter().map(|local| local.ty.get())), self.with_locals(scope, &locals));
        if body.kind() != Kind::Block {
            return (types, vec![self.argument(body, scope)]);
        }
        let outer = std::mem::replace(&mut self.returns, Sink::Collected(Vec::new()));
        self.statement(body, scope);
        (types, std::mem::replace(&mut self.returns, outer).into_values())
    }

    pub(super) fn method_reference(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Arg<'a, 't> {
        let [written, type_arguments, name] = node.parts();
        let is_constructor = name.kind() == Kind::NewKeyword;
        let (qualifier, is_type) =
            if is_constructor { (self.ty(written, scope), true) } else { self.receiver(written, scope) };
        let candidates = match is_constructor {
            true => self.resolver.constructors(qualifier, scope, false),
            false => self.resolver.methods(qualifier, name.name(), scope, written.kind() == Kind::Super),
        };
        let (type_arguments, candidates) = (self.types(type_arguments, scope), candidates.into_vec());
        Arg::Reference(Rc::new(MethodReference { name, qualifier, is_type, type_arguments, candidates }))
    }

    pub(super) fn finish_reference(
        &mut self,
        reference: &MethodReference<'a, 't>,
        function: Option<&Function<'a>>,
        session: &mut Session<'a, 't>,
    ) {
        let resolver = self.resolver;
        let resolved = match function {
            Some(function) if resolver.is_exact(reference) => {
                // Its target may have been a bare variable until now.
                resolver.constrain_exact(reference, function);
                None
            }
            Some(function) => resolver.resolve_reference(reference, function, &mut Check::last(session)).0,
            None => None,
        };
        let is_guess = reference.candidates.len() > 1;
        let fallback =
            reference.candidates.first().map(|&found| Chosen { found, spreads: false, is_unchecked: false, is_guess });
        let is_constructor = reference.is_constructor();
        match (resolved.or(fallback), reference.qualifier) {
            (Some(chosen), _) if !(is_constructor && chosen.found.member.declared().implicit) => {
                self.bind_chosen(reference.name, chosen)
            }
            (_, Ty::Class(ty)) if is_constructor => self.bind(reference.name, Bound::Class(ty.class), Role::Call),
            _ if is_constructor => {}
            _ => self.unresolved(reference.name),
        }
    }
}

impl<'a, 't> Sink<'a, 't> {
    pub(super) fn into_values(self) -> Vec<Arg<'a, 't>> {
        match self {
            Self::Collected(values) => values,
            Self::Typed(_) => Vec::new(),
        }
    }
}
