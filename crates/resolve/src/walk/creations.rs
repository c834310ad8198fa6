//! Calls of constructors: `new`, `this(...)`, `super(...)` and enum constants (JLS 8.8.7.1, 8.9.1, 15.9).

use thermos_index::{Role, Usage};
use thermos_syntax::{Node, ast};

use super::Walker;
use super::names::Meaning;
use crate::calls::{Argument, Chosen, Invocation, Supplied};
use crate::classes::{Class, Scope};
use crate::lookup::Access;
use crate::recorder::{Binding, Recorder, Referent, Sought};
use crate::types::Ty;

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn creation(&mut self, new: ast::New<'t>, scope: &'a Scope<'a>) -> Argument<'a, 't> {
        let node = new.node();
        let (site, name) = self.created_type(new, scope);
        let mut supplied = self.supplied(new.type_arguments(), new.arguments(), scope);
        let is_class = site.as_class().is_some();
        supplied.is_diamond = is_class && new.is_diamond();
        let access = Access { scope, is_through_super: new.body().is_some() };
        let chosen = self.choose_constructor(node, site, &supplied, access);

        if let Some(mut name) = name {
            if is_class {
                name.role = Some(Role::Call);
            } else if let Referent::Unresolved(_, usage) = &mut name.referent {
                *usage = Usage::Creation;
            }
            if let Some(chosen) = chosen.filter(is_written) {
                name.referent = Referent::Member(chosen.found.member);
                name.alternatives = chosen.alternatives;
            } else if let Some(generated) = chosen {
                self.recorder.implicit_use(Binding::of_call(name.span, generated, Sought::InType(site)));
            }
            self.report(name);
        }
        let anonymous_scope = (new.body().is_some() && supplied.is_diamond).then_some(scope);
        match (self.invoke(Invocation { node, chosen, site, supplied, anonymous_scope }), new.body()) {
            (Argument::Typed(_), None) => Argument::Typed(site),
            (Argument::Typed(_), Some(body)) => {
                Argument::Typed(self.anonymous_class(body, site, new.ty().simple_name(), scope))
            }
            (diamond, _) => diamond,
        }
    }

    /// The type after `new`, and the binding of its last identifier, which has not been reported. For a diamond, only
    /// the type arguments of the enclosing instance mean anything.
    fn created_type(&mut self, new: ast::New<'t>, scope: &'a Scope<'a>) -> (Ty<'a>, Option<Binding<'a>>) {
        let written = new.ty();
        let outer = new.outer().map(|outer| self.expression(outer, scope));
        let name = match outer {
            None => self.type_name(written, &[], scope),
            Some(outer) => {
                let arguments = match ast::Generic::cast(written) {
                    Some(generic) => self.written_types(generic.arguments(), scope),
                    None => &[],
                };
                self.selected_type(Meaning::Value(outer), written.simple_name(), arguments, scope)
            }
        };
        let (mut ty, last) = name.into_type(written);
        if let (Ty::Class(raw), true) = (ty, new.is_diamond()) {
            let variables = self.classes.own_type_parameters(raw.class).iter();
            let placeholders = self.classes.arena.alloc_all(variables.map(|variable| Ty::Var(variable)));
            ty = self.types.parameterize(raw.class, placeholders, outer, scope);
        }
        (ty, last)
    }

    pub(super) fn constructor_call(&mut self, call: ast::ConstructorCall<'t>, scope: &'a Scope<'a>) {
        if let Some(outer) = call.outer() {
            self.check(outer, scope, Ty::UNKNOWN);
        }
        let mut site = self.this_or_super(call.keyword(), scope);
        if call.keyword().is_super() && scope.class.is_some_and(|class| self.classes.lacks_its_superclass(class)) {
            site = Ty::UNKNOWN;
        }
        let supplied = self.supplied(call.type_arguments(), call.arguments(), scope);
        self.construct(call.node(), call.keyword().node(), site, supplied, scope);
    }

    pub(super) fn enum_constant(
        &mut self,
        constant: ast::EnumConstant<'t>,
        class: &'a Class<'a>,
        scope: &'a Scope<'a>,
    ) {
        let site = self.types.raw(class);
        let arguments = constant.arguments().map(|argument| self.argument(argument, scope)).collect();
        self.construct(constant.node(), constant.name(), site, Supplied { arguments, ..Supplied::default() }, scope);
        if let Some(body) = constant.body() {
            self.anonymous_class(body, site, constant.name(), scope);
        }
    }

    /// Calls a constructor from within its class or a subclass. `word` stands for the constructor.
    fn construct(
        &mut self,
        node: Node<'t>,
        word: Node<'t>,
        site: Ty<'a>,
        supplied: Supplied<'a, 't>,
        scope: &'a Scope<'a>,
    ) {
        let chosen = self.choose_constructor(node, site, &supplied, Access { scope, is_through_super: true });
        match (chosen, site) {
            (Some(chosen), _) if is_written(&chosen) => self.bind_chosen(word, chosen, Sought::InType(site), false),
            (Some(generated), _) => {
                self.recorder.implicit_use(Binding::of_call(word.span(), generated, Sought::InType(site)))
            }
            (None, Ty::Class(ty)) => self.default_constructor_call(word.span(), ty.class),
            (None, _) => {}
        }
        self.invoke(Invocation { node, chosen, site, supplied, anonymous_scope: None });
    }

    fn choose_constructor(
        &mut self,
        node: Node<'t>,
        site: Ty<'a>,
        supplied: &Supplied<'a, 't>,
        access: Access<'a>,
    ) -> Option<Chosen<'a>> {
        let candidates = self.lookup.constructors(site, access);
        let chosen = self.calls.choose(&candidates, supplied);
        self.recorder.call(node, &candidates, chosen);
        chosen
    }
}

/// Whether a constructor has a declaration to lead to.
pub(super) fn is_written(constructor: &Chosen) -> bool {
    !constructor.found.member.declared().implicit
}
