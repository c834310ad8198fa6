//! The type of a conditional or a switch that does not take it from its target (JLS 15.25, 15.28.1).

use std::rc::Rc;

use thermos_syntax::{Node, Primitive, UnaryOperator, ast};

use super::Walker;
use crate::calls::{Argument, Choice};
use crate::classes::Scope;
use crate::recorder::Recorder;
use crate::types::{Ty, TypeList};

/// The second or the third operand of a conditional.
struct Operand<'a, 't> {
    value: Argument<'a, 't>,
    /// Its expression, if that is a constant of type `int`.
    int_constant: Option<Node<'t>>,
}

impl Operand<'_, '_> {
    fn narrows_to(&self, primitive: Primitive) -> bool {
        self.int_constant.is_some_and(|constant| is_representable(constant, primitive))
    }
}

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn conditional(&mut self, conditional: ast::Conditional<'t>, scope: &'a Scope<'a>) -> Argument<'a, 't> {
        let introduced = self.condition(conditional.condition(), scope);
        let second = self.operand(conditional.when_true(), self.with_locals(scope, &introduced.when_true));
        let third = self.operand(conditional.when_false(), self.with_locals(scope, &introduced.when_false));
        let (Some(second_type), Some(third_type)) = (self.plain_type(&second.value), self.plain_type(&third.value))
        else {
            let results = vec![second.value, third.value];
            return Argument::Choice(Rc::new(Choice { node: conditional.node(), results }));
        };
        for (operand, ty) in [(&second, second_type), (&third, third_type)] {
            if let Argument::Choice(choice) = &operand.value {
                self.recorder.expression(choice.node, ty);
            }
        }
        Argument::Typed(match (self.types.unboxed(second_type), self.types.unboxed(third_type)) {
            (Some(primitive), Some(_)) if third.narrows_to(primitive) => Ty::Primitive(primitive),
            (Some(_), Some(primitive)) if second.narrows_to(primitive) => Ty::Primitive(primitive),
            _ => self.join(&[second_type, third_type]),
        })
    }

    fn operand(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Operand<'a, 't> {
        let known_before = self.constant_names.len();
        let value = self.argument(node, scope);
        let is_int = matches!(value, Argument::Typed(Ty::Primitive(Primitive::Int)));
        Operand { value, int_constant: (is_int && self.is_constant(node, known_before)).then_some(node) }
    }

    /// The type of an operand that is boolean, numeric or, for javac, `null`. Two such make a standalone conditional.
    fn plain_type(&self, operand: &Argument<'a, 't>) -> Option<Ty<'a>> {
        let ty = match operand {
            Argument::Typed(ty) => *ty,
            Argument::Choice(choice) => {
                let mut types = TypeList::new();
                for result in &choice.results {
                    let Argument::Typed(ty) = result else { return None };
                    types.push(*ty);
                }
                self.join(&types)
            }
            _ => return None,
        };
        (ty == Ty::Null || self.types.unboxed(ty).is_some()).then_some(ty)
    }

    /// The type of a choice among values of these `types`.
    pub(super) fn join(&self, types: &[Ty<'a>]) -> Ty<'a> {
        let Some(&first) = types.first() else { return Ty::UNKNOWN };
        if types.iter().all(|ty| *ty == first) {
            return first;
        }
        let primitives = types.iter().map(|ty| self.types.unboxed(*ty));
        if let Some(primitive) = primitives.reduce(|a, b| common_primitive(a?, b?)).flatten() {
            return Ty::Primitive(primitive);
        }
        let boxed: TypeList = types.iter().map(|ty| self.types.boxed(*ty)).collect();
        self.types.capture(self.infer.lub(&boxed))
    }
}

fn common_primitive(a: Primitive, b: Primitive) -> Option<Primitive> {
    match (a.min(b), a.max(b)) {
        _ if a == b => Some(a),
        (Primitive::Boolean, _) => None,
        (Primitive::Byte, Primitive::Short) => Some(Primitive::Short),
        (_, wider) => Some(wider.max(Primitive::Int)),
    }
}

/// Whether an `int` constant has a value of the smaller type `to`. Only literals are evaluated.
fn is_representable(constant: Node, to: Primitive) -> bool {
    let range = match to {
        Primitive::Byte => -128..128,
        Primitive::Short => -32768..32768,
        Primitive::Char => 0..65536,
        _ => return false,
    };
    let constant = constant.unparenthesized();
    let (sign, literal) = match ast::Unary::cast(constant) {
        Some(unary) if unary.operator() == UnaryOperator::Minus => (-1, unary.operand()),
        _ => (1, constant),
    };
    let text = literal.text().to_ascii_lowercase().replace('_', "");
    let magnitude = match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16),
        None => text.parse(),
    };
    match magnitude {
        Ok(magnitude) => range.contains(&(sign * magnitude)),
        Err(_) => sign > 0 || range.start < 0,
    }
}
