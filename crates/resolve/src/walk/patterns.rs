//! Patterns, the conditions that bring their variables into scope (JLS 6.3.1), and switches (14.11, 15.28).

use thermos_index::{Role, SymbolKind};
use thermos_syntax::ast::{self, View};
use thermos_syntax::{BinaryOperator, Flags, Kind, Node, UnaryOperator};

use super::conditionals::Operand;
use super::{Sink, Walker};
use crate::classes::{Local, LocalKind, Scope};
use crate::lookup::Found;
use crate::recorder::Recorder;
use crate::types::{ClassTy, Ty, TypeList};

type Locals<'a> = Vec<&'a Local<'a>>;

/// The pattern variables that a condition introduces.
#[derive(Default)]
pub(super) struct Introduced<'a> {
    pub(super) when_true: Locals<'a>,
    pub(super) when_false: Locals<'a>,
}

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn condition(&mut self, node: Node<'t>, mut scope: &'a Scope<'a>) -> Introduced<'a> {
        let node = node.unparenthesized();
        let mut introduced = Introduced::default();
        self.recorder.scope(node, scope);
        match node.view() {
            View::Unary(unary) if unary.operator() == UnaryOperator::Not => {
                let negated = self.nested(|walker| walker.condition(unary.operand(), scope));
                introduced = Introduced { when_true: negated.when_false, when_false: negated.when_true };
            }
            View::Binary(binary) if binary.operator() == BinaryOperator::And => {
                for operand in binary.operands() {
                    let locals = self.nested(|walker| walker.condition(operand, scope)).when_true;
                    self.recorder.partial_result(operand, Ty::BOOLEAN);
                    scope = self.with_locals(scope, &locals);
                    introduced.when_true.extend(locals);
                }
            }
            View::Binary(binary) if binary.operator() == BinaryOperator::Or => {
                for operand in binary.operands() {
                    let locals = self.nested(|walker| walker.condition(operand, scope)).when_false;
                    self.recorder.partial_result(operand, Ty::BOOLEAN);
                    scope = self.with_locals(scope, &locals);
                    introduced.when_false.extend(locals);
                }
            }
            View::InstanceOf(test) => {
                let value = self.expression(test.value(), scope);
                self.pattern(test.test(), value, scope, &mut introduced.when_true);
            }
            _ => {
                self.check(node, scope, Ty::BOOLEAN);
                return introduced;
            }
        }
        self.recorder.expression(node, Ty::BOOLEAN);
        introduced
    }

    /// Walks a pattern, or a bare type, that a value of type `matched` is tested against.
    fn pattern(&mut self, node: Node<'t>, matched: Ty<'a>, scope: &'a Scope<'a>, locals: &mut Locals<'a>) {
        match node.view() {
            View::Parameter(variable) => {
                let implied = self.types.upward_projection(matched);
                locals.push(self.parameter(variable, LocalKind::Variable, implied, scope));
            }
            View::RecordPattern(record) => {
                let written = self.written_type(record.ty(), scope);
                let types = written.as_class().map(|ty| self.component_types(ty, matched)).unwrap_or_default();
                for (position, component) in record.components().enumerate() {
                    let ty = types.get(position).copied().unwrap_or(Ty::UNKNOWN);
                    self.nested(|walker| walker.pattern(component, ty, scope, locals));
                }
            }
            _ => {
                self.written_type(node, scope);
            }
        }
    }

    fn component_types(&self, record: &'a ClassTy<'a>, matched: Ty<'a>) -> TypeList<'a> {
        let site = self.types.capture(self.infer_record(record, matched));
        let members = self.classes.every_member(record.class).iter();
        let mut components: Vec<_> = members.filter(|member| member.flags.contains(Flags::COMPONENT)).collect();
        components.sort_by_key(|component| component.symbol);
        components.into_iter().map(|member| self.lookup.field_type(Found { member, site })).collect()
    }

    /// The type arguments of a generic record that a pattern names without any (JLS 18.5.5).
    fn infer_record(&self, record: &'a ClassTy<'a>, matched: Ty<'a>) -> Ty<'a> {
        let types = self.types;
        if !types.is_raw(record) {
            return Ty::Class(record);
        }
        let fresh: TypeList =
            self.classes.type_parameters(record.class).iter().map(|_| self.infer.fresh_variable()).collect();
        let open = types.class_type(record.class, fresh.iter().copied());
        for known in types.class_types(matched).into_iter().filter_map(Ty::as_class) {
            let Some(supertype) = types.as_super(open, known.class) else { continue };
            for (inferred, given) in supertype.arguments.iter().zip(known.arguments) {
                self.infer.keep_if(|| self.infer.is_same(*inferred, *given));
            }
        }
        let value_of = |ty: Ty<'a>| if ty.is_proper() { types.instantiate(ty) } else { types.unbounded_wildcard() };
        types.class_type(record.class, fresh.into_iter().map(value_of))
    }

    /// Walks a switch. For an expression, returns the values that it yields, which still wait for their target.
    pub(super) fn switch(&mut self, switch: ast::Switch<'t>, scope: &'a Scope<'a>) -> Vec<Operand<'a, 't>> {
        let selector = self.expression(switch.selector(), scope);
        if !switch.is_expression() {
            self.cases(switch, selector, scope);
            return Vec::new();
        }
        let yields_outside = std::mem::replace(&mut self.yields, Sink::Collected(Vec::new()));
        self.cases(switch, selector, scope);
        std::mem::replace(&mut self.yields, yields_outside).into_values()
    }

    fn cases(&mut self, switch: ast::Switch<'t>, selector: Ty<'a>, mut scope: &'a Scope<'a>) {
        for case in switch.cases() {
            self.recorder.scope(case.node(), scope);
            let mut locals = Vec::new();
            for label in case.labels() {
                self.case_label(label, selector, scope, &mut locals);
            }
            let mut inner = self.with_locals(scope, &locals);
            if let Some(guard) = case.guard() {
                let introduced = self.condition(guard, inner);
                inner = self.with_locals(inner, &introduced.when_true);
            }
            let after_label = inner;
            for statement in case.statements() {
                if switch.is_expression() && case.is_rule() && !matches!(statement.kind(), Kind::Block | Kind::Throw) {
                    self.give(statement, inner, |walker| &mut walker.yields);
                } else {
                    inner = self.statement(statement, inner);
                }
            }
            // Variables declared in one group are in scope in the next; those of its patterns are not.
            if locals.is_empty() {
                scope = inner;
            } else {
                scope = self.redeclare(inner, after_label, scope);
            }
        }
    }

    /// Adds to `scope` what `inner` has beyond `outer`.
    fn redeclare(&self, inner: &'a Scope<'a>, outer: &'a Scope<'a>, mut scope: &'a Scope<'a>) -> &'a Scope<'a> {
        let added = inner.entries().count() - outer.entries().count();
        let entries: Vec<_> = inner.entries().take(added).collect();
        for entry in entries.into_iter().rev() {
            scope = self.classes.extend(scope, entry);
        }
        scope
    }

    fn case_label(&mut self, label: Node<'t>, selector: Ty<'a>, scope: &'a Scope<'a>, locals: &mut Locals<'a>) {
        match label.kind() {
            Kind::Default => {}
            Kind::Parameter { .. } | Kind::RecordPattern => self.pattern(label, selector, scope, locals),
            Kind::Name if self.is_enum(selector) => {
                let ty = self.required_field(selector, label, Role::Use);
                self.recorder.expression(label, ty);
            }
            _ => self.check(label, scope, Ty::UNKNOWN),
        }
        self.recorder.expected(label, selector);
    }

    fn is_enum(&self, ty: Ty<'a>) -> bool {
        self.types.class_types(ty).into_iter().filter_map(Ty::as_class).any(|ty| ty.class.kind == SymbolKind::Enum)
    }
}
