//! Classes and their members.

use std::sync::Arc;

use thermos_index::{Role, SymbolKind, mix};
use thermos_syntax::{Flags, Kind, Node};

use super::{Bound, Edge, Sink, Walker};
use crate::analysis::LocalKind;
use crate::lookup::{Entry, Local, Scope};
use crate::model::{CONSTRUCTOR, Class, Member};
use crate::types::{Ty, Var};

impl<'a, 't> Walker<'_, 'a, 't> {
    pub(super) fn class(&mut self, node: Node<'t>, class: &'a Class<'a>) {
        let resolver = self.resolver;
        let [modifiers, name, type_parameters, components, extends, implements, permits, body] = node.parts();
        let (header, inside) = (resolver.header_scope(class), resolver.body_scope(class));
        self.declare(name, Bound::Class(class));
        self.type_parameters(type_parameters, resolver.own_parameters(class), header);
        self.annotations(modifiers, header);
        extends.rest(0).chain(implements.rest(0)).chain(permits.rest(0)).for_each(|ty| _ = self.ty(ty, header));
        let mut documented = Vec::new();
        for component in components.rest(0) {
            self.parameter_type(component, inside);
            let name = component.child(2);
            if let Some(field) = self.declared_at(class, name.name(), name, Member::is_field) {
                self.declare(name, Bound::Member(field));
                documented.push((name.name(), Bound::Member(field)));
            }
        }
        self.documentation(node, inside, &documented);
        self.body(body, class, name.span().start, Some(node));
    }

    fn body(&mut self, body: Node<'t>, class: &'a Class<'a>, offset: u32, declaration: Option<Node<'t>>) {
        self.out.classes.push((class, offset));
        let inherited = self.resolver.inherited_implementations(class);
        self.out.edges.extend(inherited.into_iter().map(|(upper, lower)| Edge { upper, lower, through: Some(class) }));
        for accessor in self.resolver.every_member(class).iter().filter(|it| it.flags.contains(Flags::ACCESSOR)) {
            self.note_overrides(accessor);
        }
        let labels = std::mem::take(&mut self.labels);
        for member in body.rest(0) {
            if self.is_in_focus(member) {
                self.nested(|walker| walker.member(member, class, declaration));
            }
        }
        self.labels = labels;
    }

    pub(super) fn member(&mut self, node: Node<'t>, class: &'a Class<'a>, declaration: Option<Node<'t>>) {
        let (resolver, scope) = (self.resolver, self.resolver.body_scope(class));
        match node.kind() {
            Kind::Class(_) => {
                let name = node.child(1);
                if let Some(member) = self.declared_at(class, name.name(), name, |member| member.kind.is_type()) {
                    self.class(node, resolver.class(class.unit, member.symbol));
                }
            }
            Kind::Method => self.method(node, class, declaration),
            Kind::Initializer => _ = self.statement(node.child(1), scope),
            Kind::Variables => {
                self.documentation(node, scope, &[]);
                self.annotations(node.child(0), scope);
                let ty = self.ty(node.child(1), scope);
                for declarator in node.rest(2) {
                    let [name, value] = declarator.parts();
                    let field = self.declared_at(class, name.name(), name, Member::is_field);
                    field.into_iter().for_each(|field| self.declare(name, Bound::Member(field)));
                    self.check(value, scope, self.with_dimensions(ty, declarator.dimensions()));
                }
            }
            Kind::EnumConstant => {
                let [modifiers, name, arguments, body] = node.parts();
                self.documentation(node, scope, &[]);
                self.annotations(modifiers, scope);
                let constant = self.declared_at(class, name.name(), name, Member::is_field);
                constant.into_iter().for_each(|constant| self.declare(name, Bound::Member(constant)));
                self.construct(resolver.raw(class), name, arguments, scope);
                if body.is_present() {
                    self.anonymous_class(body, resolver.raw(class), name, scope);
                }
            }
            _ => {}
        }
    }

    fn note_overrides(&mut self, lower: &'a Member<'a>) {
        self.out.edges.extend(self.resolver.overridden(lower).into_iter().map(|upper| Edge {
            upper,
            lower,
            through: None,
        }));
    }

    /// The member that is declared at the identifier `at`.
    fn declared_at(
        &self,
        class: &'a Class<'a>,
        name: thermos_index::Name,
        at: Node,
        wanted: fn(&Member<'a>) -> bool,
    ) -> Option<&'a Member<'a>> {
        let is_here = |member: &&Member<'a>| member.declared().offset == at.span().start && !member.declared().implicit;
        self.resolver.declared_members(class, name).iter().filter(is_here).find(|member| wanted(member))
    }

    fn method(&mut self, node: Node<'t>, class: &'a Class<'a>, declaration: Option<Node<'t>>) {
        let resolver = self.resolver;
        let [modifiers, type_parameters, result, name, parameters, throws, body] = node.parts();
        let key = if result.kind() != Kind::Empty { name.name() } else { CONSTRUCTOR };
        let Some(method) = self.declared_at(class, key, name, |_| true) else { return };
        let signature = resolver.member_type(method);
        let scope = resolver.extend(resolver.body_scope(class), Entry::TypeVariables(signature.variables));
        self.declare(name, Bound::Member(method));
        self.note_overrides(method);
        self.type_parameters(type_parameters, signature.variables, scope);
        self.annotations(modifiers, scope);
        std::iter::once(result).chain(throws.rest(0)).for_each(|ty| _ = self.ty(ty, scope));
        let locals: smallvec::SmallVec<[_; 8]> = match declaration.filter(|_| !parameters.is_present()) {
            // The parameters of a compact constructor are declared by the record's components.
            Some(record) => (record.child(3).rest(0).zip(signature.parameters))
                .map(|(component, ty)| resolver.alloc(Local::new(component.child(2), LocalKind::Parameter, *ty)))
                .collect(),
            None => parameters
                .rest(0)
                .map(|parameter| self.parameter(parameter, LocalKind::Parameter, Ty::UNKNOWN, scope))
                .collect(),
        };
        let documented: smallvec::SmallVec<[_; 8]> =
            locals.iter().map(|local| (local.name, Bound::Local(local))).collect();
        self.documentation(node, scope, &documented);
        let outer = std::mem::replace(&mut self.returns, Sink::Typed(signature.result));
        match body.kind() {
            Kind::Block => _ = self.statement(body, self.with_locals(scope, &locals)),
            _ => self.check(body, scope, signature.result),
        }
        self.returns = outer;
    }

    /// Declares a parameter. If its type is left to inference, it is `implied`.
    pub(super) fn parameter(
        &mut self,
        node: Node<'t>,
        kind: LocalKind,
        implied: Ty<'a>,
        scope: &'a Scope<'a>,
    ) -> &'a Local<'a> {
        let ty = self.parameter_type(node, scope).unwrap_or(implied);
        self.new_local(node.child(2), kind, ty)
    }

    fn parameter_type(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Option<Ty<'a>> {
        self.annotations(node.child(0), scope);
        let ty = (!super::names::is_inferred(node.child(1))).then(|| self.ty(node.child(1), scope))?;
        Some(self.with_dimensions(ty, node.dimensions() + u32::from(node.kind() == Kind::Parameter { varargs: true })))
    }

    pub(super) fn with_dimensions(&self, ty: Ty<'a>, dimensions: u32) -> Ty<'a> {
        (0..dimensions).fold(ty, |ty, _| self.resolver.array(ty))
    }

    fn type_parameters(&mut self, list: Node<'t>, variables: &[&'a Var<'a>], scope: &'a Scope<'a>) {
        for (node, variable) in list.rest(0).zip(variables) {
            variable.offset.set(Some(node.child(1).span().start));
            self.declare(node.child(1), Bound::TypeVariable(variable));
        }
        for node in list.rest(0) {
            self.annotations(node.child(0), scope);
            node.rest(2).for_each(|bound| _ = self.ty(bound, scope));
        }
    }

    /// Declares a local class, and returns the scope that has it.
    pub(super) fn local_class(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let class = self.new_class(node, scope);
        let scope = self.resolver.extend(scope, Entry::LocalClass(class));
        class.unit.scope.get_or_init(|| scope);
        self.class(node, class);
        scope
    }

    /// `name` is what stands for the class in a hierarchy: the type after `new`, or the enum constant.
    pub(super) fn anonymous_class(
        &mut self,
        body: Node<'t>,
        base: Ty<'a>,
        name: Node<'t>,
        scope: &'a Scope<'a>,
    ) -> Ty<'a> {
        let class = self.new_class(body, scope);
        class.anonymous_base.set(Some(base));
        class.unit.scope.get_or_init(|| scope);
        self.body(body, class, name.span().start, None);
        self.resolver.raw(class)
    }

    fn new_class(&self, node: Node<'t>, scope: &'a Scope<'a>) -> &'a Class<'a> {
        let file = scope.unit;
        let outline = thermos_syntax::local_outline(node, file.outline.text(thermos_index::Outline::SCOPE));
        let root_key = mix(file.root_key, node.span().start.into());
        self.resolver
            .class(self.resolver.new_unit(file.origin, root_key, Arc::new(outline)), thermos_index::SymbolId::FIRST)
    }

    pub(super) fn annotations(&mut self, modifiers: Node<'t>, scope: &'a Scope<'a>) {
        modifiers.rest(0).for_each(|annotation| self.annotation(annotation, scope));
    }

    pub(super) fn annotation(&mut self, node: Node<'t>, scope: &'a Scope<'a>) {
        let class = self.ty(node.child(0), scope).as_class().map(|ty| ty.class);
        for element in node.rest(1) {
            if element.kind() != Kind::Element {
                self.check(element, scope, Ty::UNKNOWN);
                continue;
            }
            let [name, value] = element.parts();
            let members = class.map_or(&[][..], |class| self.resolver.own_members(class, name.name()));
            match members.iter().find(|member| member.kind == SymbolKind::Method) {
                Some(method) => self.bind(name, Bound::Member(method), Role::Use),
                None => self.unresolved(name),
            }
            self.check(value, scope, Ty::UNKNOWN);
        }
    }
}
