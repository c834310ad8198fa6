//! Classes and their members (JLS 8, 9).

use smallvec::SmallVec;
use thermos_index::{Name, Outline};
use thermos_syntax::ast::{self, List, View};
use thermos_syntax::{Kind, Node};

use super::documentation::Documentable;
use super::written_types::is_inferred;
use super::{Sink, Walker};
use crate::classes::{CONSTRUCTOR, Class, Entry, Local, LocalKind, Member, Scope};
use crate::recorder::{Recorder, Referent};
use crate::types::{Overriding, Ty, TypeVar};

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn class(&mut self, syntax: ast::Class<'t>, class: &'a Class<'a>) {
        let header = self.classes.header_scope(class);
        let inside = self.classes.body_scope(class);
        self.recorder.scope(syntax.node(), header);
        self.declare(syntax.name().span(), Referent::Class(class));
        self.type_parameters(syntax.type_parameters(), self.classes.own_type_parameters(class), header);
        self.annotations(syntax.modifiers(), header);
        self.lombok_strings(syntax, class);
        self.each_type(syntax.extends(), header);
        self.each_type(syntax.implements(), header);
        self.each_type(syntax.permits(), header);

        let mut components = Vec::new();
        for component in syntax.components() {
            self.parameter_type(component, inside);
            if let Some(field) = self.declare_field(component.name(), class) {
                components.push(Documentable { name: field.name, referent: Referent::Member(field) });
            }
        }
        self.documentation(syntax.node(), inside, &components);
        self.unwritten_constructors(class, syntax.name());
        let extensions_outside = self.extensions.len();
        self.add_extensions(syntax, header);
        self.class_body(syntax.body(), class, syntax.name().span().start, Some(syntax));
        self.extensions.truncate(extensions_outside);
    }

    /// `offset` stands for the class in a hierarchy. An anonymous class has no `declaration`.
    fn class_body(
        &mut self,
        body: Option<ast::Body<'t>>,
        class: &'a Class<'a>,
        offset: u32,
        declaration: Option<ast::Class<'t>>,
    ) {
        self.recorder.class(class, offset);
        for overriding in self.types.inherited_implementations(class) {
            self.recorder.overriding(overriding, Some(class));
        }
        self.implicit_overrides(class);
        let Some(body) = body else { return };
        self.recorder.scope(body.node(), self.classes.body_scope(class));
        let labels_outside = std::mem::take(&mut self.labels);
        for member in body.members() {
            if self.is_in_region(member) {
                self.nested(|walker| walker.member(member, class, declaration));
            }
        }
        self.labels = labels_outside;
    }

    pub(super) fn member(&mut self, node: Node<'t>, class: &'a Class<'a>, declaration: Option<ast::Class<'t>>) {
        let scope = self.classes.body_scope(class);
        self.recorder.scope(node, scope);
        match node.view() {
            View::Class(syntax) => {
                if let Some(member) = self.declared_at(syntax.name(), syntax.name().name(), class, Member::is_class) {
                    self.class(syntax, self.classes.class_of_member(member));
                }
            }
            View::Method(method) => self.method(method, class, declaration),
            View::Initializer(initializer) => {
                self.statement(initializer.block(), scope);
            }
            View::Variables(fields) => self.fields(fields, class, scope),
            View::EnumConstant(constant) => {
                self.documentation(node, scope, &[]);
                self.annotations(constant.modifiers(), scope);
                self.declare_field(constant.name(), class);
                self.enum_constant(constant, class, scope);
            }
            _ => {}
        }
        // A member of a local class is in the middle of another body.
        if std::ptr::eq(class.unit, self.unit) {
            self.infer.finish_body();
            self.constant_names.clear();
        }
    }

    fn fields(&mut self, fields: ast::Variables<'t>, class: &'a Class<'a>, scope: &'a Scope<'a>) {
        self.documentation(fields.node(), scope, &[]);
        self.annotations(fields.modifiers(), scope);
        let ty = self.written_type(fields.ty(), scope);
        for declarator in fields.declarators() {
            self.declare_field(declarator.name(), class);
            if let Some(initializer) = declarator.initializer() {
                self.check(initializer, scope, self.types.with_dimensions(ty, declarator.dimensions()));
            }
        }
    }

    fn declare_field(&mut self, name: Node<'t>, class: &'a Class<'a>) -> Option<&'a Member<'a>> {
        let field = self.declared_at(name, name.name(), class, Member::is_field)?;
        self.declare(name.span(), Referent::Member(field));
        Some(field)
    }

    /// The member of `class` that is looked up by `name` and declared at `identifier`.
    fn declared_at(
        &self,
        identifier: Node,
        name: Name,
        class: &'a Class<'a>,
        is_wanted: fn(&Member<'a>) -> bool,
    ) -> Option<&'a Member<'a>> {
        self.classes.own_members_unrecorded(class, name).iter().find(|member| {
            member.declared().offset == identifier.span().start && !member.declared().implicit && is_wanted(member)
        })
    }

    pub(super) fn report_overrides(&mut self, lower: &'a Member<'a>) {
        for upper in self.types.overridden(lower) {
            self.recorder.overriding(Overriding { upper, lower }, None);
        }
    }

    fn method(&mut self, syntax: ast::Method<'t>, class: &'a Class<'a>, declaration: Option<ast::Class<'t>>) {
        let name = if syntax.is_constructor() { CONSTRUCTOR } else { syntax.name().name() };
        let Some(method) = self.declared_at(syntax.name(), name, class, |_| true) else { return };
        let signature = self.types.member_type(method);
        let scope =
            self.classes.extend(self.classes.body_scope(class), Entry::TypeVariables(signature.type_parameters));
        self.recorder.scope(syntax.node(), scope);
        self.declare(syntax.name().span(), Referent::Member(method));
        self.report_overrides(method);
        if syntax.is_constructor() {
            self.written_constructor(class, syntax);
        }
        self.type_parameters(syntax.type_parameters(), signature.type_parameters, scope);
        self.annotations(syntax.modifiers(), scope);
        if let Some(result) = syntax.result() {
            self.written_type(result, scope);
        }
        self.each_type(syntax.throws(), scope);

        let mut parameters: SmallVec<[&'a Local<'a>; 8]> = SmallVec::new();
        if let Some(record) = declaration.filter(|_| syntax.is_compact()) {
            // The record's components declare them.
            for (component, ty) in record.components().zip(signature.parameters) {
                parameters.push(self.classes.arena.alloc(Local::new(component.name(), LocalKind::Parameter, *ty)));
            }
        }
        for parameter in syntax.parameters() {
            parameters.push(self.parameter(parameter, LocalKind::Parameter, Ty::UNKNOWN, scope));
        }
        let documentable: SmallVec<[_; 8]> = parameters
            .iter()
            .map(|local| Documentable { name: local.name, referent: Referent::Local(local) })
            .collect();
        self.documentation(syntax.node(), scope, &documentable);

        let Some(body) = syntax.body() else { return };
        let returns_outside = std::mem::replace(&mut self.returns, Sink::Typed(signature.result));
        if body.kind() == Kind::Block {
            self.statement(body, self.with_locals(scope, &parameters));
        } else {
            self.check(body, scope, signature.result);
        }
        self.returns = returns_outside;
    }

    /// Declares a parameter. If its type is left to inference, it is `implied`.
    pub(super) fn parameter(
        &mut self,
        parameter: ast::Parameter<'t>,
        kind: LocalKind,
        implied: Ty<'a>,
        scope: &'a Scope<'a>,
    ) -> &'a Local<'a> {
        let ty = self.parameter_type(parameter, scope).unwrap_or(implied);
        self.new_local(parameter.name(), kind, ty)
    }

    fn parameter_type(&mut self, parameter: ast::Parameter<'t>, scope: &'a Scope<'a>) -> Option<Ty<'a>> {
        self.annotations(parameter.modifiers(), scope);
        let written = parameter.ty().filter(|ty| !is_inferred(*ty))?;
        let ty = self.written_type(written, scope);
        Some(self.types.with_dimensions(ty, parameter.dimensions()))
    }

    fn type_parameters(
        &mut self,
        written: List<'t, ast::TypeParameter<'t>>,
        variables: &[&'a TypeVar<'a>],
        scope: &'a Scope<'a>,
    ) {
        for (parameter, variable) in written.clone().zip(variables) {
            variable.span.set(Some(parameter.name().span()));
            self.declare(parameter.name().span(), Referent::TypeVariable(variable));
        }
        for parameter in written {
            self.annotations(parameter.modifiers(), scope);
            self.each_type(parameter.bounds(), scope);
        }
    }

    /// Declares a local class, and returns the scope that has it.
    pub(super) fn local_class(&mut self, syntax: ast::Class<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let class = self.load_local_class(syntax.node());
        let scope = self.classes.extend(scope, Entry::LocalClass(class));
        class.unit.scope.get_or_init(|| scope);
        self.class(syntax, class);
        scope
    }

    /// `name` is what stands for the class in a hierarchy: the type after `new`, or the enum constant.
    pub(super) fn anonymous_class(
        &mut self,
        body: ast::Body<'t>,
        base: Ty<'a>,
        name: Node<'t>,
        scope: &'a Scope<'a>,
    ) -> Ty<'a> {
        let class = self.load_local_class(body.node());
        class.anonymous_base.set(Some(base));
        class.unit.scope.get_or_init(|| scope);
        self.class_body(Some(body), class, name.span().start, None);
        self.types.raw(class)
    }

    fn load_local_class(&self, node: Node<'t>) -> &'a Class<'a> {
        let outline = thermos_syntax::local_outline(node, self.unit.outline.text(Outline::SCOPE));
        self.classes.local_class(self.unit, node.span().start, outline)
    }
}
