//! The type of a conditional or a switch that does not take it from its target (JLS 15.25, 15.28.1).

use std::rc::Rc;

use thermos_syntax::{Kind, Node, Primitive, UnaryOperator, ast, with_stack};

use super::Walker;
use crate::calls::{Argument, Choice};
use crate::classes::Scope;
use crate::recorder::Recorder;
use crate::types::{Ty, TypeList};

/// The second or the third operand of a conditional, or a value that is yielded or returned.
pub(super) struct Operand<'a, 't> {
    pub(super) value: Argument<'a, 't>,
    /// Its expression, if that is a constant of type `int`.
    int_constant: Option<Node<'t>>,
}

pub(super) fn choice<'a, 't>(node: Node<'t>, operands: Vec<Operand<'a, 't>>) -> Argument<'a, 't> {
    let int_constants = operands.iter().filter_map(|operand| operand.int_constant).collect();
    let results = operands.into_iter().map(|operand| operand.value).collect();
    Argument::Choice(Rc::new(Choice { node, results, int_constants }))
}

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn conditional(&mut self, conditional: ast::Conditional<'t>, scope: &'a Scope<'a>) -> Argument<'a, 't> {
        let introduced = self.condition(conditional.condition(), scope);
        let second = self.operand(conditional.when_true(), self.with_locals(scope, &introduced.when_true));
        let third = self.operand(conditional.when_false(), self.with_locals(scope, &introduced.when_false));
        let is_standalone = self.is_boolean_or_numeric(&second.value) && self.is_boolean_or_numeric(&third.value);
        let whole = choice(conditional.node(), vec![second, third]);
        if is_standalone { Argument::Typed(self.complete(&whole, None)) } else { whole }
    }

    pub(super) fn operand(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Operand<'a, 't> {
        let known_before = self.constant_names.len();
        let value = self.argument(node, scope);
        let is_int = matches!(value, Argument::Typed(Ty::Primitive(Primitive::Int)));
        Operand { value, int_constant: (is_int && self.is_constant(node, known_before)).then_some(node) }
    }

    /// As javac's `Attr.isBooleanOrNumeric`: `null` counts, and a type variable does not, whatever its bound.
    fn is_boolean_or_numeric(&self, operand: &Argument<'a, 't>) -> bool {
        let ty = match operand {
            Argument::Typed(ty) => *ty,
            Argument::Choice(choice) if choice.node.kind() != Kind::Conditional => self.standalone_type(operand),
            _ => return false,
        };
        ty == Ty::Null || (!matches!(ty, Ty::Var(_)) && self.types.unboxed(ty).is_some())
    }

    /// The type that an expression would have without a target.
    fn standalone_type(&self, argument: &Argument<'a, 't>) -> Ty<'a> {
        match argument {
            Argument::Typed(ty) => *ty,
            Argument::Call(invocation) => self.calls.standalone_type(invocation),
            Argument::Choice(choice) => with_stack(|| {
                let types: TypeList = choice.results.iter().map(|result| self.standalone_type(result)).collect();
                self.choice_type(choice, &types)
            }),
            Argument::Lambda(_) | Argument::Reference(_) => Ty::UNKNOWN,
        }
    }

    /// The type of a `choice` without a target, whose results have these `types`.
    pub(super) fn choice_type(&self, choice: &Choice<'a, 't>, types: &[Ty<'a>]) -> Ty<'a> {
        let constants = &choice.int_constants;
        if !constants.is_empty() && constants.len() < types.len() {
            for narrow in [Primitive::Byte, Primitive::Short, Primitive::Char] {
                let of_that_type = types.iter().filter(|ty| self.types.unboxed(**ty) == Some(narrow)).count();
                if of_that_type + constants.len() == types.len()
                    && constants.iter().all(|constant| is_representable(*constant, narrow))
                {
                    return Ty::Primitive(narrow);
                }
            }
        }
        self.join(types)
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
