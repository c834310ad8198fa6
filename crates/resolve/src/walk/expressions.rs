//! The ways into an expression, and the types of those that need no target (JLS 15).

use thermos_index::{Name, Role};
use thermos_syntax::ast::{self, View};
use thermos_syntax::{BinaryOperator, Literal, Node, Primitive, UnaryOperator};

use super::Walker;
use super::conditionals::choice;
use super::names::Meaning;
use crate::calls::Argument;
use crate::classes::Scope;
use crate::recorder::Recorder;
use crate::types::Ty;

const STRING: Name = Name::fixed("String");

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// Walks an expression that has no target, and returns its type.
    #[inline]
    pub(super) fn expression(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        match self.argument(node, scope) {
            Argument::Typed(ty) => ty,
            argument => self.complete(&argument, None),
        }
    }

    /// Walks an expression or an initializer whose value goes to `target`.
    pub(super) fn check(&mut self, node: Node<'t>, scope: &'a Scope<'a>, target: Ty<'a>) {
        self.recorder.expected(node, target);
        match node.view() {
            View::Annotation(annotation) => self.nested(|walker| walker.annotation(annotation, scope)),
            View::ArrayInitializer(initializer) => {
                self.recorder.expression(node, target);
                let component = self.types.component_type(target).unwrap_or(Ty::UNKNOWN);
                for value in initializer.values() {
                    self.nested(|walker| walker.check(value, scope, component));
                }
            }
            _ => {
                let argument = self.argument(node, scope);
                self.complete(&argument, Some(target));
            }
        }
    }

    /// Walks as much of an expression as does not depend on its target. The rest is walked by
    /// [`Self::complete`], which must get every argument exactly once.
    pub(super) fn argument(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Argument<'a, 't> {
        let node = node.unparenthesized();
        self.recorder.scope(node, scope);
        let argument = self.nested(|walker| match node.view() {
            View::Call(call) => walker.call(call, scope),
            View::New(new) => walker.creation(new, scope),
            View::Lambda(lambda) => walker.lambda(lambda, scope),
            View::MethodReference(reference) => walker.method_reference(reference, scope),
            View::Conditional(conditional) => walker.conditional(conditional, scope),
            View::Switch(switch) => choice(node, walker.switch(switch, scope)),
            _ => Argument::Typed(walker.standalone(node, scope)),
        });
        if let Argument::Typed(ty) = argument {
            self.recorder.expression(node, ty);
        }
        argument
    }

    fn standalone(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let types = self.types;
        match node.view() {
            View::Name | View::Select(_) => types.capture(self.variable_type(node, scope, Role::Use)),
            // javac does not capture an array's element, though JLS 15.10.3 does.
            View::Index(_) => self.variable_type(node, scope, Role::Use),
            View::Literal(literal) => self.literal(literal),
            View::ThisOrSuper(keyword) => self.this_or_super(keyword, scope),
            View::Unary(unary) => self.unary(unary, scope),
            View::Binary(binary) => self.binary(binary, scope),
            View::InstanceOf(_) => self.condition_as_value(node, scope),
            View::Assign(assign) => {
                let ty = self.variable_type(assign.variable(), scope, Role::Write);
                if assign.is_compound() {
                    self.expression(assign.value(), scope);
                } else {
                    self.check(assign.value(), scope, ty);
                }
                types.capture(ty)
            }
            View::Cast(cast) => {
                let ty = self.written_type(cast.ty(), scope);
                let operand = self.argument(cast.value(), scope);
                // A cast is no target for inference or for a conditional (JLS 15.16, 15.25).
                let is_function = matches!(operand, Argument::Lambda(_) | Argument::Reference(_));
                self.complete(&operand, is_function.then_some(ty));
                types.capture(ty)
            }
            View::ClassLiteral(literal) => match self.written_type(literal.ty(), scope) {
                Ty::Void => types.class_of(types.java_lang(const { Name::fixed("Void") })),
                ty => types.class_of(types.boxed(types.erase(ty))),
            },
            View::NewArray(array) => self.array_creation(array, scope),
            View::ConstructorCall(call) => {
                self.constructor_call(call, scope);
                Ty::Void
            }
            View::ArrayInitializer(_) | View::Annotation(_) => {
                self.check(node, scope, Ty::UNKNOWN);
                Ty::UNKNOWN
            }
            _ => {
                self.written_type(node, scope);
                Ty::UNKNOWN
            }
        }
    }

    /// The type of an expression that stands for a variable, before capture.
    pub(super) fn variable_type(&mut self, node: Node<'t>, scope: &'a Scope<'a>, role: Role) -> Ty<'a> {
        let node = node.unparenthesized();
        let ty = match node.view() {
            View::Name => self.required_variable(node, scope, role),
            View::Select(select) => {
                let receiver = self.nested(|walker| walker.receiver(select.qualifier(), scope));
                if self.is_stray_name(select, &Meaning::Value(receiver.ty), scope) {
                    self.required_variable(select.name(), scope, role)
                } else {
                    self.required_field(receiver.ty, select.name(), role)
                }
            }
            View::Index(access) => {
                let array = self.expression(access.array(), scope);
                self.check(access.index(), scope, Ty::INT);
                self.types.component_type(array).unwrap_or(Ty::UNKNOWN)
            }
            _ => self.expression(node, scope),
        };
        self.recorder.expression(node, ty);
        ty
    }

    fn literal(&self, literal: Literal) -> Ty<'a> {
        match literal {
            Literal::String => self.types.string(),
            Literal::Null => Ty::Null,
            Literal::Int => Ty::INT,
            Literal::Long => Ty::Primitive(Primitive::Long),
            Literal::Float => Ty::Primitive(Primitive::Float),
            Literal::Double => Ty::Primitive(Primitive::Double),
            Literal::Char => Ty::Primitive(Primitive::Char),
            Literal::True | Literal::False => Ty::BOOLEAN,
        }
    }

    /// JLS 15.8.3, 15.8.4, 15.11.2.
    pub(super) fn this_or_super(&mut self, keyword: ast::ThisOrSuper<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let named = match keyword.qualifier() {
            Some(qualifier) => self.qualifying_type(keyword.node(), qualifier, scope).as_class().map(|ty| ty.class),
            None => scope.class,
        };
        let (Some(class), Some(current)) = (named, scope.class) else { return Ty::UNKNOWN };
        if !keyword.is_super() {
            return self.types.this_type(class);
        }
        let supertype = if class.is_interface() && class != current {
            self.types.as_super(self.types.this_type(current), class)
        } else {
            self.types.supertypes(class).first().copied()
        };
        supertype.map_or(Ty::UNKNOWN, Ty::Class)
    }

    fn array_creation(&mut self, array: ast::NewArray<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let ty = self.written_type(array.ty(), scope);
        for length in array.lengths() {
            self.check(length, scope, Ty::INT);
        }
        if let Some(initializer) = array.initializer() {
            self.check(initializer, scope, ty);
        }
        ty
    }

    fn unary(&mut self, unary: ast::Unary<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        match unary.operator() {
            UnaryOperator::Not => self.condition_as_value(unary.node(), scope),
            UnaryOperator::Step => self.variable_type(unary.operand(), scope, Role::Write),
            UnaryOperator::Minus | UnaryOperator::Promote => {
                let operand = self.expression(unary.operand(), scope);
                self.promote(operand, Ty::INT)
            }
        }
    }

    fn binary(&mut self, binary: ast::Binary<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let operator = binary.operator();
        if matches!(operator, BinaryOperator::And | BinaryOperator::Or) {
            return self.condition_as_value(binary.node(), scope);
        }
        let mut operands = binary.operands();
        let Some(first) = operands.next() else { return Ty::UNKNOWN };
        let mut left = self.expression(first, scope);
        for operand in operands {
            let right = self.expression(operand, scope);
            left = self.operation_type(operator, left, right);
            self.recorder.partial_result(operand, left);
        }
        left
    }

    fn operation_type(&self, operator: BinaryOperator, left: Ty<'a>, right: Ty<'a>) -> Ty<'a> {
        let may_be_number = |ty| self.types.unboxed(ty).is_some() || ty == Ty::UNKNOWN;
        let is_string = left == Ty::Unknown(STRING) || left.as_class().is_some_and(|ty| ty.class.name == STRING);
        match operator {
            BinaryOperator::Additive if is_string => left,
            BinaryOperator::Additive if !may_be_number(left) || !may_be_number(right) => self.types.string(),
            BinaryOperator::Equality | BinaryOperator::Relational => Ty::BOOLEAN,
            BinaryOperator::Shift => self.promote(left, Ty::INT),
            _ => self.promote(left, right),
        }
    }

    /// Binary numeric promotion (JLS 5.6); two booleans stay boolean.
    fn promote(&self, a: Ty<'a>, b: Ty<'a>) -> Ty<'a> {
        match (self.types.unboxed(a), self.types.unboxed(b)) {
            (Some(Primitive::Boolean), _) | (_, Some(Primitive::Boolean)) => Ty::BOOLEAN,
            (Some(a), Some(b)) => Ty::Primitive(a.max(b).max(Primitive::Int)),
            _ => Ty::UNKNOWN,
        }
    }

    /// A condition whose pattern variables go no further.
    fn condition_as_value(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        self.condition(node, scope);
        Ty::BOOLEAN
    }
}
