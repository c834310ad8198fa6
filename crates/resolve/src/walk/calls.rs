//! Method calls, `new`, and calls of one constructor from another.

use std::rc::Rc;

use thermos_index::{Name, Role};
use thermos_syntax::{Kind, Node};

use super::names::Meaning;
use super::{Bound, Walker};
use crate::calls::{Arg, Chosen, Invocation, Lambda, Supplied};
use crate::lookup::Scope;
use crate::types::Ty;

/// Each level's constraints are tried again for every call around it, so deeper lambdas wait for their target.
const MAX_EARLY_LAMBDAS: u32 = 4;

impl<'a, 't> Walker<'_, 'a, 't> {
    pub(super) fn call(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Arg<'a, 't> {
        let resolver = self.resolver;
        let [receiver, type_arguments, name, arguments] = node.parts();
        let site = receiver.is_present().then(|| self.receiver(receiver, scope).0);
        let array =
            site.filter(|site| name.name() == const { Name::fixed("clone") } && self.element_type(*site).is_some());
        let supplied = self.supplied(type_arguments, arguments, scope);
        let candidates = match site {
            _ if array.is_some() => Default::default(),
            Some(site) => resolver.methods(site, name.name(), scope, receiver.kind() == Kind::Super),
            None => resolver.methods_in_scope(scope, name.name()),
        };
        let Some(mut chosen) = resolver.choose(&candidates, &supplied) else {
            if array.is_none() {
                self.unresolved(name);
            }
            return self.abandon(supplied, array.unwrap_or(Ty::UNKNOWN));
        };
        if chosen.found.member.owner.is_object {
            // The type of `getClass()` depends on the receiver as it is, be it an array or a variable.
            chosen.found.site = site.unwrap_or(chosen.found.site);
        }
        self.bind_chosen(name, chosen);
        let at = self.out.bindings.len() - 1;
        let result =
            self.invoke(Invocation { chosen: Some(chosen), site: chosen.found.site, supplied, anonymous: None });
        if let Arg::Typed(ty) = result {
            self.out.bindings[at].ty = Some(ty);
        }
        result
    }

    pub(super) fn bind_chosen(&mut self, name: Node<'t>, chosen: Chosen<'a>) {
        self.bind(name, Bound::Member(chosen.found.member), Role::Call);
        self.just_bound(name).into_iter().for_each(|binding| binding.is_guess = chosen.is_guess);
    }

    fn supplied(&mut self, type_arguments: Node<'t>, arguments: Node<'t>, scope: &'a Scope<'a>) -> Supplied<'a, 't> {
        let type_arguments = if type_arguments.is_present() { self.types(type_arguments, scope) } else { &[] };
        let arguments = arguments.rest(0).map(|argument| self.argument(argument, scope)).collect();
        Supplied { arguments, type_arguments, is_diamond: false }
    }

    /// Finishes the arguments of a call that leads nowhere.
    fn abandon(&mut self, supplied: Supplied<'a, 't>, result: Ty<'a>) -> Arg<'a, 't> {
        supplied.arguments.iter().for_each(|argument| _ = self.complete(argument, None));
        Arg::Typed(result)
    }

    /// Completes the call now, unless its type depends on its target.
    fn invoke(&mut self, invocation: Invocation<'a, 't>) -> Arg<'a, 't> {
        let (resolver, supplied) = (self.resolver, &invocation.supplied);
        let Some(chosen) = invocation.chosen.filter(|_| !supplied.is_diamond) else {
            return if supplied.is_diamond {
                self.poly(invocation)
            } else {
                self.abandon(invocation.supplied, invocation.site)
            };
        };
        let declared = resolver.member_type(chosen.found.member);
        if declared.variables.is_empty() {
            let instance = resolver.instance(chosen.found, supplied, false);
            for (at, argument) in supplied.arguments.iter().enumerate().filter(|(_, it)| !matches!(it, Arg::Typed(_))) {
                self.complete(argument, Some(resolver.parameter(&instance, at, chosen.spreads)));
            }
            return Arg::Typed(resolver.capture(resolver.result(&instance, chosen, false)));
        }
        let is_poly = resolver
            .trial(|| resolver.result(&resolver.instance(chosen.found, supplied, true), chosen, false).is_open());
        if is_poly { self.poly(invocation) } else { Arg::Typed(self.complete(&Arg::Call(Rc::new(invocation)), None)) }
    }

    /// A call that waits for its target. Its lambdas whose parameters depend on no inference variable are walked
    /// now: for javac, what they return helps to choose the overload of a call around this one.
    fn poly(&mut self, mut invocation: Invocation<'a, 't>) -> Arg<'a, 't> {
        let resolver = self.resolver;
        let count = if self.early_lambdas < MAX_EARLY_LAMBDAS { invocation.supplied.arguments.len() } else { 0 };
        for at in 0..count {
            let (Some(chosen), Arg::Lambda(lambda)) = (invocation.chosen, &invocation.supplied.arguments[at]) else {
                continue;
            };
            let known_parameters = || {
                let instance = resolver.instance(chosen.found, &invocation.supplied, true);
                let function = resolver.function_type(resolver.parameter(&instance, at, chosen.spreads))?;
                (function.has_known_parameters() && lambda.has_shape_of(&function)).then_some(function.parameters)
            };
            if let Some(parameters) = lambda.explicit.is_none().then(|| resolver.trial(known_parameters)).flatten() {
                self.early_lambdas += 1;
                let explicit = Some(self.lambda_body(lambda.node, lambda.scope, &parameters));
                self.early_lambdas -= 1;
                invocation.supplied.arguments[at] = Arg::Lambda(Rc::new(Lambda { explicit, ..**lambda }));
            }
        }
        Arg::Call(Rc::new(invocation))
    }

    pub(super) fn creation(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Arg<'a, 't> {
        let resolver = self.resolver;
        let [outer, type_arguments, written, arguments, body] = node.parts();
        let name = written.simple_name();
        let site = self.created_type(outer, written, scope);
        let named_at = self.out.bindings.iter().rposition(|binding| binding.span == name.span());
        let mut supplied = self.supplied(type_arguments, arguments, scope);
        supplied.is_diamond = site.as_class().is_some() && is_diamond(written);
        let chosen = resolver.choose(&resolver.constructors(site, scope, body.is_present()), &supplied);
        if let Some(binding) = named_at.map(|at| &mut self.out.bindings[at]).filter(|_| site.as_class().is_some()) {
            binding.role = Some(Role::Call);
            if let Some(chosen) = chosen.filter(|chosen| !chosen.found.member.declared().implicit) {
                (binding.bound, binding.is_guess) = (Bound::Member(chosen.found.member), chosen.is_guess);
            }
        }
        let anonymous = (body.is_present() && supplied.is_diamond).then_some((node, scope));
        match self.invoke(Invocation { chosen, site, supplied, anonymous }) {
            Arg::Typed(_) if body.is_present() => Arg::Typed(self.anonymous_class(body, site, name, scope)),
            Arg::Typed(_) => Arg::Typed(site),
            diamond => diamond,
        }
    }

    /// For a diamond, only the arguments of the enclosing instance mean anything.
    fn created_type(&mut self, outer: Node<'t>, written: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let resolver = self.resolver;
        let outer = outer.is_present().then(|| self.expression(outer, scope));
        let ty = match outer {
            None => self.ty(written, scope),
            Some(outer) => {
                let arguments =
                    written.rest(1).filter(|_| written.kind() == Kind::Generic).map(|it| self.ty(it, scope));
                let arguments = resolver.alloc_all(arguments);
                match self.selected_type(Meaning::Value(outer), written.simple_name(), arguments, scope) {
                    Meaning::Type(ty) | Meaning::Value(ty) => ty,
                    Meaning::Package(_) => Ty::UNKNOWN,
                }
            }
        };
        let Some(class) = ty.as_class().map(|ty| ty.class).filter(|_| is_diamond(written)) else { return ty };
        let placeholders = resolver.alloc_all(resolver.own_parameters(class).iter().map(|var| Ty::Var(var)));
        resolver.parameterize(class, placeholders, outer, scope)
    }

    pub(super) fn constructor_call(&mut self, node: Node<'t>, scope: &'a Scope<'a>) {
        let [outer, type_arguments, keyword, arguments] = node.parts();
        self.check(outer, scope, Ty::UNKNOWN);
        let site = self.this_or_super(keyword, scope);
        let supplied = self.supplied(type_arguments, arguments, scope);
        self.construct_with(site, keyword, supplied, scope);
    }

    /// Calls a constructor of `site` from an enum constant.
    pub(super) fn construct(&mut self, site: Ty<'a>, at: Node<'t>, arguments: Node<'t>, scope: &'a Scope<'a>) {
        let arguments = arguments.rest(0).map(|argument| self.argument(argument, scope)).collect();
        self.construct_with(site, at, Supplied { arguments, ..Supplied::default() }, scope);
    }

    fn construct_with(&mut self, site: Ty<'a>, at: Node<'t>, supplied: Supplied<'a, 't>, scope: &'a Scope<'a>) {
        let chosen = self.resolver.choose(&self.resolver.constructors(site, scope, true), &supplied);
        chosen
            .filter(|chosen| !chosen.found.member.declared().implicit)
            .into_iter()
            .for_each(|chosen| self.bind_chosen(at, chosen));
        self.invoke(Invocation { chosen, site, supplied, anonymous: None });
    }
}

fn is_diamond(ty: Node) -> bool {
    ty.kind() == Kind::Generic && ty.rest(0).len() == 1
}
