//! Statements, and the scopes that they open (JLS 6.3, 14).

use thermos_index::{Name, Role, Usage};
use thermos_syntax::ast::{self, List, View};
use thermos_syntax::{Flags, Kind, Node, word_at};

use super::flow::Flow;
use super::patterns::Introduced;
use super::written_types::is_inferred;
use super::{Sink, Walker, flow};
use crate::classes::{Entry, LocalKind, Scope};
use crate::recorder::{Recorder, Referent, Sought};
use crate::types::Ty;

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// Walks a statement, and returns the scope of the one after it.
    pub(super) fn statement(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        self.recorder.scope(node, scope);
        let after = self.nested(|walker| match node.view() {
            View::Variables(variables) if walker.stray_assignment(variables, scope) => scope,
            View::Variables(variables) => walker.local_variables(variables, scope),
            View::Class(class) => walker.local_class(class, scope),
            View::If(ladder) => walker.if_ladder(ladder, scope),
            View::While(statement) => {
                let introduced = walker.condition(statement.condition(), scope);
                walker.statement(statement.body(), walker.with_locals(scope, &introduced.when_true));
                walker.after_loop(node, &introduced, scope)
            }
            View::Do(statement) => {
                walker.statement(statement.body(), scope);
                let introduced = walker.condition(statement.condition(), scope);
                walker.after_loop(node, &introduced, scope)
            }
            View::For(statement) => walker.basic_for(statement, scope),
            View::Labeled(statement) => walker.labeled(statement, scope),
            _ => {
                walker.closed_statement(node, scope);
                scope
            }
        });
        self.recorder.scope_after(node, after);
        after
    }

    /// A statement that declares nothing for those after it.
    fn closed_statement(&mut self, node: Node<'t>, scope: &'a Scope<'a>) {
        match node.view() {
            View::Block(block) => {
                self.sequence(block.statements(), scope);
            }
            View::Return(statement) => {
                if let Some(value) = statement.value() {
                    self.give(value, scope, |walker| &mut walker.returns);
                }
            }
            View::Yield(statement) => self.give(statement.value(), scope, |walker| &mut walker.yields),
            View::Throw(statement) => {
                self.expression(statement.value(), scope);
            }
            View::Assert(statement) => {
                self.expression(statement.condition(), scope);
                self.recorder.expected(statement.condition(), Ty::BOOLEAN);
                if let Some(message) = statement.message() {
                    self.expression(message, scope);
                }
            }
            View::Synchronized(statement) => {
                self.expression(statement.lock(), scope);
                self.statement(statement.block(), scope);
            }
            View::Switch(switch) if !switch.is_expression() => {
                self.switch(switch, scope);
            }
            View::Jump(jump) => self.jump(jump),
            View::ForEach(statement) => self.enhanced_for(statement, scope),
            View::Try(statement) => self.try_statement(statement, scope),
            _ if node.kind() == Kind::Empty => {}
            _ => {
                self.expression(node, scope);
            }
        }
    }

    fn sequence(&mut self, statements: List<'t, Node<'t>>, mut scope: &'a Scope<'a>) -> &'a Scope<'a> {
        for statement in statements {
            scope = self.statement(statement, scope);
        }
        scope
    }

    /// Walks the value of a `return` or a `yield`.
    pub(super) fn give(&mut self, value: Node<'t>, scope: &'a Scope<'a>, sink: fn(&mut Self) -> &mut Sink<'a, 't>) {
        if !value.is_present() {
            return;
        }
        let operand = self.operand(value, scope);
        match sink(self) {
            Sink::Collected(values) => values.push(operand),
            &mut Sink::Typed(target) => {
                self.recorder.expected(value, target);
                self.complete(&operand.value, Some(target));
            }
        }
    }

    /// JLS 14.4.
    fn local_variables(&mut self, variables: ast::Variables<'t>, mut scope: &'a Scope<'a>) -> &'a Scope<'a> {
        self.annotations(variables.modifiers(), scope);
        let written = (!is_inferred(variables.ty())).then(|| self.written_type(variables.ty(), scope));
        let is_final = variables.modifiers().flags().contains(Flags::FINAL);
        for declarator in variables.declarators() {
            let declared = written.map(|ty| self.types.with_dimensions(ty, declarator.dimensions()));
            let local = self.new_local(declarator.name(), LocalKind::Variable, declared.unwrap_or(Ty::UNKNOWN));
            scope = self.with_locals(scope, &[local]);
            let Some(initializer) = declarator.initializer() else { continue };
            let known_before = self.constant_names.len();
            match declared {
                Some(ty) => self.check(initializer, scope, ty),
                None => local.ty.set(self.types.upward_projection(self.expression(initializer, scope))),
            }
            local
                .is_constant
                .set(is_final && local.ty.get().is_primitive() && self.is_constant(initializer, known_before));
        }
        scope
    }

    fn labeled(&mut self, statement: ast::Labeled<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let label = self.new_local(statement.label(), LocalKind::Label, Ty::UNKNOWN);
        self.labels.push(label);
        let after = self.statement(statement.statement(), scope);
        self.labels.pop();
        // A `break` gets past the statement without matching its patterns (JLS 6.3.2.7).
        if std::ptr::eq(after, scope) || flow::is_left_by_label(statement) { scope } else { after }
    }

    fn jump(&mut self, jump: ast::Jump<'t>) {
        let Some(name) = jump.label() else { return };
        match self.labels.iter().rev().find(|label| label.name == name.name()) {
            Some(label) => self.bind(name.span(), Referent::Local(label), Role::Use, Sought::Nowhere),
            None => self.unresolved(name, Usage::Anything, Sought::Nowhere),
        }
    }

    fn if_ladder(&mut self, ladder: ast::If<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let mut inner = scope;
        let mut of_first = None;
        for branch in ladder.branches() {
            let introduced = self.condition(branch.condition, inner);
            self.statement(branch.statement, self.with_locals(inner, &introduced.when_true));
            inner = self.with_locals(inner, &introduced.when_false);
            of_first.get_or_insert((branch.statement, introduced));
        }
        if let Some(otherwise) = ladder.otherwise() {
            self.statement(otherwise, inner);
        }

        // JLS 6.3.2.2.
        let Some((then, introduced)) = of_first else { return scope };
        if introduced.when_true.is_empty() && introduced.when_false.is_empty() {
            return scope;
        }
        let flow = Flow { constant_names: &self.constant_names };
        match (flow.can_complete(then), flow.ladder_can_complete(ladder, 1)) {
            (true, false) => self.with_locals(scope, &introduced.when_true),
            (false, true) => self.with_locals(scope, &introduced.when_false),
            _ => scope,
        }
    }

    fn basic_for(&mut self, statement: ast::For<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let header = self.sequence(statement.initializers(), scope);
        let introduced = statement.condition().map(|condition| self.condition(condition, header)).unwrap_or_default();
        let inside = self.with_locals(header, &introduced.when_true);
        self.sequence(statement.updates(), inside);
        self.statement(statement.body(), inside);
        self.after_loop(statement.node(), &introduced, scope)
    }

    /// JLS 6.3.2.3 to 6.3.2.5.
    fn after_loop(&self, statement: Node<'t>, condition: &Introduced<'a>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        if condition.when_false.is_empty() || flow::is_left_by_break(statement) {
            scope
        } else {
            self.with_locals(scope, &condition.when_false)
        }
    }

    /// JLS 14.14.2.
    fn enhanced_for(&mut self, statement: ast::ForEach<'t>, scope: &'a Scope<'a>) {
        let iterable = self.expression(statement.iterable(), scope);
        let element = self.types.component_type(iterable).or_else(|| {
            let keyword = word_at(self.tree.text(), statement.node().span().start);
            self.implicit_call(keyword, iterable, const { Name::fixed("iterator") }, scope);
            self.iterated_type(iterable)
        });
        let implied = match (element, statement.variable().ty()) {
            (Some(element), Some(written)) if is_inferred(written) => self.types.upward_projection(element),
            _ => Ty::UNKNOWN,
        };
        let variable = self.parameter(statement.variable(), LocalKind::Variable, implied, scope);
        self.statement(statement.body(), self.with_locals(scope, &[variable]));
    }

    fn iterated_type(&self, source: Ty<'a>) -> Option<Ty<'a>> {
        let types = self.types;
        let iterable = types.java_lang(const { Name::fixed("Iterable") }).as_class()?.class;
        let supertype = types.class_types(source).into_iter().find_map(|ty| types.as_super(ty, iterable))?;
        Some(supertype.arguments.first().copied().unwrap_or_else(|| types.object()))
    }

    /// A resource is closed, and its name stands for that call (JLS 14.20.3). Returns the scope of the next.
    fn resource(&mut self, resource: Node<'t>, scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let close = const { Name::fixed("close") };
        if resource.kind() != Kind::Variables {
            let ty = self.expression(resource, scope);
            self.implicit_call(resource.simple_name().span(), ty, close, scope);
            return scope;
        }
        let after = self.statement(resource, scope);
        if let Some(Entry::Local(_, local)) = after.entries().next().filter(|_| !std::ptr::eq(after, scope)) {
            self.implicit_call(local.span, local.ty.get(), close, scope);
        }
        after
    }

    /// JLS 14.20.
    fn try_statement(&mut self, statement: ast::Try<'t>, scope: &'a Scope<'a>) {
        let mut with_resources = scope;
        for resource in statement.resources().filter(|resource| resource.is_present()) {
            with_resources = self.resource(resource, with_resources);
        }
        self.statement(statement.block(), with_resources);
        for catch in statement.catches() {
            let exception = self.parameter(catch.parameter(), LocalKind::Variable, Ty::UNKNOWN, scope);
            self.statement(catch.block(), self.with_locals(scope, &[exception]));
        }
        if let Some(block) = statement.finally() {
            self.statement(block, scope);
        }
    }
}
