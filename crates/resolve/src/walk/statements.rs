//! Statements, and the scopes that they open (JLS 6.3, 14).

use thermos_index::{Name, Role};
use thermos_syntax::{Flags, Kind, Node};

use super::names::is_inferred;
use super::{Bound, Sink, Walker, flow};
use crate::analysis::LocalKind;
use crate::lookup::Scope;
use crate::types::Ty;

impl<'a, 't> Walker<'_, 'a, 't> {
    /// Walks a statement, and returns the scope of the one after it.
    pub(super) fn statement(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        self.nested(|walker| match node.kind() {
            Kind::Variables => walker.variables(node, scope),
            Kind::Class(_) => walker.local_class(node, scope),
            Kind::If => walker.if_ladder(node, scope),
            Kind::While | Kind::Do | Kind::For => walker.conditional_loop(node, scope),
            Kind::Labeled => {
                let label = walker.new_local(node.child(0), LocalKind::Label, Ty::UNKNOWN);
                walker.labels.push(label);
                let after = walker.statement(node.child(1), scope);
                walker.labels.pop();
                // A `break` gets past the statement without matching its patterns (JLS 6.3.2.7).
                if std::ptr::eq(after, scope) || flow::is_left_by_label(node) { scope } else { after }
            }
            _ => {
                walker.closed_statement(node, scope);
                scope
            }
        })
    }

    /// A statement that declares nothing for those after it.
    fn closed_statement(&mut self, node: Node<'t>, scope: &'a Scope<'a>) {
        let [first, second] = node.parts();
        match node.kind() {
            Kind::Empty => {}
            Kind::Block => _ = self.sequence(node, scope),
            Kind::Return => self.give(first, scope, |walker| &mut walker.returns),
            Kind::Yield => self.give(first, scope, |walker| &mut walker.yields),
            Kind::Throw | Kind::Assert | Kind::Synchronized => {
                node.rest(0).for_each(|part| _ = self.statement(part, scope))
            }
            Kind::Switch { is_expression: false } => _ = self.switch(node, scope),
            Kind::Break | Kind::Continue => match self.labels.iter().rev().find(|label| label.name == first.name()) {
                Some(label) => self.bind(first, Bound::Local(label), Role::Use),
                None => self.unresolved(first),
            },
            Kind::ForEach => {
                let source = self.expression(second, scope);
                let variable = self.parameter(first, LocalKind::Variable, self.iterated_type(source), scope);
                self.statement(node.child(2), self.with_locals(scope, &[variable]));
            }
            Kind::Try => {
                let with_resources = self.sequence(first, scope);
                self.statement(second, with_resources);
                node.rest(2).for_each(|handler| _ = self.statement(handler, scope));
            }
            Kind::Catch => {
                let exception = self.parameter(first, LocalKind::Variable, Ty::UNKNOWN, scope);
                self.statement(second, self.with_locals(scope, &[exception]));
            }
            _ => _ = self.expression(node, scope),
        }
    }

    fn sequence(&mut self, parent: Node<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        parent.rest(0).fold(scope, |scope, statement| self.statement(statement, scope))
    }

    /// Walks the value of a `return` or a `yield`.
    pub(super) fn give(&mut self, value: Node<'t>, scope: &'a Scope<'a>, sink: fn(&mut Self) -> &mut Sink<'a, 't>) {
        if !value.is_present() {
            return;
        }
        let value = self.argument(value, scope);
        match sink(self) {
            Sink::Collected(values) => values.push(value),
            &mut Sink::Typed(target) => _ = self.complete(&value, Some(target)),
        }
    }

    fn variables(&mut self, node: Node<'t>, mut scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let [modifiers, written] = node.parts();
        self.annotations(modifiers, scope);
        let declared = (!is_inferred(written)).then(|| self.ty(written, scope));
        for declarator in node.rest(2) {
            let [name, value] = declarator.parts();
            let ty = declared.map(|ty| self.with_dimensions(ty, declarator.dimensions()));
            let local = self.new_local(name, LocalKind::Variable, ty.unwrap_or(Ty::UNKNOWN));
            let first_binding = self.out.bindings.len();
            scope = self.with_locals(scope, &[local]);
            match ty {
                Some(ty) => self.check(value, scope, ty),
                None => local.ty.set(self.expression(value, scope)),
            }
            let can_be_constant = modifiers.flags().contains(Flags::FINAL) && local.ty.get().is_primitive();
            local.is_constant.set(can_be_constant && self.is_constant(value, first_binding));
        }
        scope
    }

    fn iterated_type(&self, source: Ty<'a>) -> Ty<'a> {
        let resolver = self.resolver;
        let of_iterable = || {
            let iterable = resolver.lang(const { Name::fixed("Iterable") }).as_class()?.class;
            let view = resolver.class_types(source).into_iter().find_map(|ty| resolver.as_super(ty, iterable))?;
            Some(view.arguments.first().copied().unwrap_or_else(|| resolver.object()))
        };
        self.element_type(source).or_else(of_iterable).unwrap_or(Ty::UNKNOWN)
    }

    fn if_ladder(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let (mut parts, mut inner, mut first) = (node.rest(0), scope, None);
        while let Some(part) = parts.next() {
            let Some(statement) = parts.next() else {
                self.statement(part, inner);
                break;
            };
            let introduced = self.condition(part, inner);
            self.statement(statement, self.with_locals(inner, &introduced.when_true));
            inner = self.with_locals(inner, &introduced.when_false);
            first.get_or_insert(introduced);
        }
        let Some(first) = first.filter(|it| !it.when_true.is_empty() || !it.when_false.is_empty()) else {
            return scope;
        };
        match (flow::can_complete(node.child(1)), flow::ladder_can_complete(node, 2)) {
            (true, false) => self.with_locals(scope, &first.when_true),
            (false, true) => self.with_locals(scope, &first.when_false),
            _ => scope,
        }
    }

    fn conditional_loop(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let [first, second, updates, last] = node.parts();
        let (inner, condition, body) = match node.kind() {
            Kind::For => (self.sequence(first, scope), second, last),
            Kind::While => (scope, first, second),
            _ => (scope, second, first),
        };
        let introduced = self.condition(condition, inner);
        let inner = if node.kind() == Kind::Do { inner } else { self.with_locals(inner, &introduced.when_true) };
        self.sequence(updates, inner);
        self.statement(body, inner);
        if introduced.when_false.is_empty() || flow::is_broken(node) {
            scope
        } else {
            self.with_locals(scope, &introduced.when_false)
        }
    }
}
