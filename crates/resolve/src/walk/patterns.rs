//! Patterns, the conditions that bring their variables into scope (JLS 6.3.1), and switches.

use thermos_index::{Role, SymbolKind};
use thermos_syntax::{BinaryOperator, Flags, Kind, Node, UnaryOperator};

use super::names::Meaning;
use super::{Sink, Walker};
use crate::analysis::LocalKind;
use crate::calls::Arg;
use crate::lookup::{Found, Local, Scope};
use crate::types::{ClassTy, Ty};

/// The pattern variables that a condition introduces.
#[derive(Default)]
pub(super) struct Introduced<'a> {
    pub(super) when_true: Vec<&'a Local<'a>>,
    pub(super) when_false: Vec<&'a Local<'a>>,
}

impl<'a, 't> Walker<'_, 'a, 't> {
    pub(super) fn condition(&mut self, node: Node<'t>, mut scope: &'a Scope<'a>) -> Introduced<'a> {
        let (node, mut introduced) = (node.unparenthesized(), Introduced::default());
        match node.kind() {
            Kind::Unary(UnaryOperator::Not) => {
                let inner = self.nested(|walker| walker.condition(node.child(0), scope));
                introduced = Introduced { when_true: inner.when_false, when_false: inner.when_true };
            }
            Kind::Binary(operator @ (BinaryOperator::And | BinaryOperator::Or)) => {
                for operand in node.rest(0) {
                    let inner = self.nested(|walker| walker.condition(operand, scope));
                    let (new, all) = match operator {
                        BinaryOperator::And => (inner.when_true, &mut introduced.when_true),
                        _ => (inner.when_false, &mut introduced.when_false),
                    };
                    scope = self.with_locals(scope, &new);
                    all.extend(new);
                }
            }
            Kind::InstanceOf => {
                let value = self.expression(node.child(0), scope);
                self.pattern(node.child(1), value, scope, &mut introduced.when_true);
            }
            _ => self.check(node, scope, Ty::BOOLEAN),
        }
        introduced
    }

    /// Walks a pattern, or a bare type, that a value of type `matched` is tested against.
    fn pattern(&mut self, node: Node<'t>, matched: Ty<'a>, scope: &'a Scope<'a>, locals: &mut Vec<&'a Local<'a>>) {
        let resolver = self.resolver;
        if matches!(node.kind(), Kind::Parameter { .. }) {
            return locals.push(self.parameter(node, LocalKind::Variable, matched, scope));
        }
        let is_record = node.kind() == Kind::RecordPattern;
        let record = self.ty(if is_record { node.child(0) } else { node }, scope).as_class().filter(|_| is_record);
        let site = record.map_or(Ty::UNKNOWN, |record| resolver.capture(self.infer_record(record, matched)));
        let members = record.into_iter().flat_map(|record| resolver.every_member(record.class));
        let mut components: Vec<_> = members.filter(|member| member.flags.contains(Flags::COMPONENT)).collect();
        components.sort_by_key(|component| component.symbol);
        for (at, inner) in node.rest(1).enumerate().filter(|_| is_record) {
            let ty = components.get(at).map_or(Ty::UNKNOWN, |&member| resolver.field_type(Found { member, site }));
            self.nested(|walker| walker.pattern(inner, ty, scope, locals));
        }
    }

    /// The type arguments of a generic record that a pattern names without any (JLS 18.5.5).
    fn infer_record(&self, record: &'a ClassTy<'a>, matched: Ty<'a>) -> Ty<'a> {
        let resolver = self.resolver;
        if !resolver.is_raw(record) {
            return Ty::Class(record);
        }
        let fresh = resolver.alloc_all(resolver.parameters(record.class).iter().map(|_| resolver.fresh_variable()));
        let open = resolver.class_type(record.class, fresh.iter().copied());
        for known in resolver.class_types(matched).into_iter().filter_map(Ty::as_class) {
            let view = resolver.as_super(open, known.class).map_or(&[][..], |view| view.arguments);
            view.iter().zip(known.arguments).for_each(|(a, b)| _ = resolver.attempt(|| resolver.is_same(*a, *b)));
        }
        let argument = |ty: &Ty<'a>| {
            if resolver.is_proper(*ty) {
                resolver.instantiate(*ty)
            } else {
                resolver.wildcard(false, resolver.object())
            }
        };
        resolver.class_type(record.class, fresh.iter().map(argument))
    }

    /// Walks a switch. For an expression, returns the values that it yields, which are not yet completed.
    pub(super) fn switch(&mut self, node: Node<'t>, mut scope: &'a Scope<'a>) -> Vec<Arg<'a, 't>> {
        let is_expression = node.kind() == Kind::Switch { is_expression: true };
        let selector = self.expression(node.child(0), scope);
        let outer = is_expression.then(|| std::mem::replace(&mut self.yields, Sink::Collected(Vec::new())));
        for case in node.rest(1) {
            let mut locals = Vec::new();
            case.child(0).rest(0).for_each(|label| self.label(label, selector, scope, &mut locals));
            let inner = self.with_locals(scope, &locals);
            let guard = self.condition(case.child(1), inner);
            let mut inner = self.with_locals(inner, &guard.when_true);
            for statement in case.rest(2) {
                if is_expression
                    && case.kind() == (Kind::Case { arrow: true })
                    && !matches!(statement.kind(), Kind::Block | Kind::Throw)
                {
                    self.give(statement, inner, |walker| &mut walker.yields);
                } else {
                    inner = self.statement(statement, inner);
                }
            }
            // Variables declared in one group are in scope in the next; those of its patterns are not.
            if locals.is_empty() {
                scope = inner;
            }
        }
        outer.map(|outer| std::mem::replace(&mut self.yields, outer).into_values()).unwrap_or_default()
    }

    fn label(&mut self, label: Node<'t>, selector: Ty<'a>, scope: &'a Scope<'a>, locals: &mut Vec<&'a Local<'a>>) {
        let is_enum = || {
            self.resolver
                .class_types(selector)
                .iter()
                .any(|ty| ty.as_class().is_some_and(|ty| ty.class.kind == SymbolKind::Enum))
        };
        match label.kind() {
            Kind::Default => {}
            Kind::Parameter { .. } | Kind::RecordPattern => self.pattern(label, selector, scope, locals),
            Kind::Name if is_enum() => {
                if self.field(&Meaning::Value(selector), label, Role::Use).is_none() {
                    self.unresolved(label);
                }
            }
            _ => self.check(label, scope, Ty::UNKNOWN),
        }
    }
}
