//! The types of expressions other than calls and functions (JLS 15).

use thermos_index::{Name, Role};
use thermos_syntax::{BinaryOperator, Flags, Kind, Literal, Node, Primitive, UnaryOperator};

use super::{Bound, Walker};
use crate::calls::Arg;
use crate::lookup::Scope;
use crate::types::Ty;

impl<'a, 't> Walker<'_, 'a, 't> {
    /// Walks an expression that has no target, and returns its type.
    #[inline]
    pub(super) fn expression(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        match self.argument(node, scope) {
            Arg::Typed(ty) => ty,
            argument => self.complete(&argument, None),
        }
    }

    /// Walks an expression or an initializer whose value goes to `target`.
    pub(super) fn check(&mut self, node: Node<'t>, scope: &'a Scope<'a>, target: Ty<'a>) {
        match node.kind() {
            Kind::Empty => {}
            Kind::Annotation => self.nested(|walker| walker.annotation(node, scope)),
            Kind::ArrayInitializer => {
                let element = self.element_type(target).unwrap_or(Ty::UNKNOWN);
                node.rest(0).for_each(|value| self.nested(|walker| walker.check(value, scope, element)));
            }
            _ => {
                let argument = self.argument(node, scope);
                self.complete(&argument, Some(target));
            }
        }
    }

    /// Walks as much of an expression as does not depend on its target. The rest is walked by
    /// [`Self::complete`], which must get every argument exactly once.
    pub(super) fn argument(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Arg<'a, 't> {
        let node = node.unparenthesized();
        self.nested(|walker| match node.kind() {
            Kind::Call => walker.call(node, scope),
            Kind::New => walker.creation(node, scope),
            Kind::Lambda => walker.lambda(node, scope),
            Kind::MethodReference => walker.method_reference(node, scope),
            Kind::Conditional => walker.conditional(node, scope),
            Kind::Switch { .. } => Arg::Choice(walker.switch(node, scope).into()),
            _ => Arg::Typed(walker.standalone(node, scope)),
        })
    }

    fn standalone(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let resolver = self.resolver;
        let [first, second] = node.parts();
        match node.kind() {
            Kind::Name | Kind::Select | Kind::Index => resolver.capture(self.variable_type(node, scope, Role::Use)),
            Kind::Literal(literal) => self.literal(literal),
            Kind::This | Kind::Super => self.this_or_super(node, scope),
            Kind::Unary(UnaryOperator::Not)
            | Kind::Binary(BinaryOperator::And | BinaryOperator::Or)
            | Kind::InstanceOf => {
                self.condition(node, scope);
                Ty::BOOLEAN
            }
            Kind::Unary(UnaryOperator::Step) => self.variable_type(first, scope, Role::Write),
            Kind::Unary(_) => {
                let operand = self.expression(first, scope);
                self.promote(operand, Ty::INT)
            }
            Kind::Binary(operator) => self.binary(operator, node, scope),
            Kind::Assign { compound } => {
                let ty = self.variable_type(first, scope, Role::Write);
                if compound {
                    _ = self.expression(second, scope)
                } else {
                    self.check(second, scope, ty)
                }
                resolver.capture(ty)
            }
            Kind::Cast => {
                let (ty, operand) = (self.ty(first, scope), self.argument(second, scope));
                self.complete(&operand, (!matches!(operand, Arg::Call(_))).then_some(ty));
                resolver.capture(ty)
            }
            Kind::ClassLiteral => match self.ty(first, scope) {
                Ty::Void => resolver.class_of(resolver.lang(Name::fixed("Void"))),
                ty => resolver.class_of(resolver.boxed(resolver.erase(ty))),
            },
            Kind::NewArray => {
                let ty = self.ty(first, scope);
                second.rest(0).for_each(|length| self.check(length, scope, Ty::INT));
                self.check(node.child(2), scope, ty);
                ty
            }
            Kind::ConstructorCall => {
                self.constructor_call(node, scope);
                Ty::Void
            }
            Kind::ArrayInitializer | Kind::Annotation => {
                self.check(node, scope, Ty::UNKNOWN);
                Ty::UNKNOWN
            }
            _ => {
                self.ty(node, scope);
                Ty::UNKNOWN
            }
        }
    }

    fn variable_type(&mut self, node: Node<'t>, scope: &'a Scope<'a>, role: Role) -> Ty<'a> {
        let node = node.unparenthesized();
        match node.kind() {
            Kind::Name | Kind::Select => self.variable_access(node, scope, role),
            Kind::Index => {
                let array = self.expression(node.child(0), scope);
                self.check(node.child(1), scope, Ty::INT);
                self.element_type(array).unwrap_or(Ty::UNKNOWN)
            }
            _ => self.expression(node, scope),
        }
    }

    fn literal(&self, literal: Literal) -> Ty<'a> {
        Ty::Primitive(match literal {
            Literal::String => return self.resolver.string(),
            Literal::Null => return Ty::Null,
            Literal::Int => Primitive::Int,
            Literal::Long => Primitive::Long,
            Literal::Float => Primitive::Float,
            Literal::Double => Primitive::Double,
            Literal::Char => Primitive::Char,
            Literal::True | Literal::False => Primitive::Boolean,
        })
    }

    pub(super) fn this_or_super(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let (resolver, qualifier) = (self.resolver, node.child(0));
        let named =
            if qualifier.is_present() { self.ty(qualifier, scope).as_class().map(|ty| ty.class) } else { scope.class };
        let (Some(class), Some(current)) = (named, scope.class) else { return Ty::UNKNOWN };
        let supertype = match node.kind() {
            Kind::This => return resolver.this_type(class),
            _ if class.is_interface() && class != current => resolver.as_super(resolver.this_type(current), class),
            _ => resolver.supertypes(class).first().copied(),
        };
        supertype.map_or(Ty::UNKNOWN, Ty::Class)
    }

    fn binary(&mut self, operator: BinaryOperator, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let is_string = |ty: Ty| match ty {
            Ty::Class(ty) => ty.class.name == const { Name::fixed("String") },
            _ => ty == Ty::Unknown(const { Name::fixed("String") }),
        };
        let mut left = self.expression(node.child(0), scope);
        for operand in node.rest(1) {
            let right = self.expression(operand, scope);
            let is_number = |ty| self.resolver.unboxed(ty).is_some() || ty == Ty::UNKNOWN;
            left = match operator {
                BinaryOperator::Additive if is_string(left) => left,
                BinaryOperator::Additive if !is_number(left) || !is_number(right) => self.resolver.string(),
                BinaryOperator::Equality | BinaryOperator::Relational => Ty::BOOLEAN,
                BinaryOperator::Shift => self.promote(left, Ty::INT),
                _ => self.promote(left, right),
            };
        }
        left
    }

    /// Binary numeric promotion (JLS 5.6); two booleans stay boolean.
    fn promote(&self, a: Ty<'a>, b: Ty<'a>) -> Ty<'a> {
        match (self.resolver.unboxed(a), self.resolver.unboxed(b)) {
            (Some(Primitive::Boolean), _) | (_, Some(Primitive::Boolean)) => Ty::BOOLEAN,
            (Some(a), Some(b)) => Ty::Primitive(a.max(b).max(Primitive::Int)),
            _ => Ty::UNKNOWN,
        }
    }

    /// JLS 15.25.
    fn conditional(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Arg<'a, 't> {
        let [condition, yes, no] = node.parts();
        let flow = self.condition(condition, scope);
        let branches = [(yes, &flow.when_true), (no, &flow.when_false)].map(|(branch, locals)| {
            let first_binding = self.out.bindings.len();
            let value = self.argument(branch, self.with_locals(scope, locals));
            let is_constant =
                matches!(value, Arg::Typed(Ty::Primitive(Primitive::Int))) && self.is_constant(branch, first_binding);
            (value, is_constant)
        });
        let [(a, a_is_constant), (b, b_is_constant)] = branches;
        let (Some(first), Some(second)) = (self.plain_operand(&a), self.plain_operand(&b)) else {
            return Arg::Choice([a, b].into());
        };
        Arg::Typed(match (self.resolver.unboxed(first), self.resolver.unboxed(second)) {
            (Some(x), Some(_)) if b_is_constant && fits(no, x) => Ty::Primitive(x),
            (Some(_), Some(y)) if a_is_constant && fits(yes, y) => Ty::Primitive(y),
            _ => self.join(&[first, second]),
        })
    }

    /// The type of an operand that is boolean, numeric or, for javac, `null`. Two such make a standalone conditional.
    fn plain_operand(&self, operand: &Arg<'a, 't>) -> Option<Ty<'a>> {
        let ty = match operand {
            Arg::Typed(ty) => *ty,
            Arg::Choice(branches) => {
                let typed = branches.iter().map(|branch| if let Arg::Typed(ty) = branch { Some(*ty) } else { None });
                self.join(&typed.collect::<Option<Vec<_>>>()?)
            }
            _ => return None,
        };
        (ty == Ty::Null || self.resolver.unboxed(ty).is_some()).then_some(ty)
    }

    /// The type of a conditional or a switch without a target.
    pub(super) fn join(&self, types: &[Ty<'a>]) -> Ty<'a> {
        let resolver = self.resolver;
        let merge = |a: Primitive, b: Primitive| match (a.min(b), a.max(b)) {
            (low, high) if low == high => Some(high),
            (Primitive::Boolean, _) => None,
            (Primitive::Byte, Primitive::Short) => Some(Primitive::Short),
            (_, high) => Some(high.max(Primitive::Int)),
        };
        let primitive = types.iter().map(|ty| resolver.unboxed(*ty)).reduce(|a, b| merge(a?, b?)).flatten();
        match (types.first(), primitive) {
            (None, _) => Ty::UNKNOWN,
            (Some(first), _) if types.iter().all(|ty| ty == first) => *first,
            (_, Some(primitive)) => Ty::Primitive(primitive),
            _ => resolver.capture(resolver.lub(&types.iter().map(|ty| resolver.boxed(*ty)).collect::<Vec<_>>())),
        }
    }

    /// Whether `node`, whose bindings start at `first_binding`, is a constant expression.
    pub(super) fn is_constant(&self, node: Node<'t>, first_binding: usize) -> bool {
        node.is_constant(&mut |name| {
            let binding = self.out.bindings[first_binding..].iter().find(|binding| binding.span.end == name.span().end);
            binding.is_some_and(|binding| match binding.bound {
                Bound::Member(field) => field.flags.contains(Flags::CONSTANT),
                Bound::Local(local) => local.is_constant.get(),
                _ => false,
            })
        })
    }
}

/// Whether an `int` constant is representable in the smaller type `to`. Only literals are evaluated.
fn fits(constant: Node, to: Primitive) -> bool {
    let range = match to {
        Primitive::Byte => -128..128,
        Primitive::Short => -32768..32768,
        Primitive::Char => 0..65536,
        _ => return false,
    };
    let constant = constant.unparenthesized();
    let (sign, literal) =
        if constant.kind() == Kind::Unary(UnaryOperator::Minus) { (-1, constant.child(0)) } else { (1, constant) };
    let text = literal.text().to_ascii_lowercase().replace('_', "");
    let value = text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| i64::from_str_radix(digits, 16));
    value.map_or(sign > 0 || range.start < 0, |value| range.contains(&(sign * value)))
}
