//! Views of expressions and patterns (JLS 14.30, 15).

use super::{Body, List, Parameter, View, Wrap};
use crate::{BinaryOperator, Kind, Node, Span, UnaryOperator};

view! {
    /// `this` or `super`.
    ThisOrSuper: Kind::This | Kind::Super,
    qualifier: optional(0) Node,
}

impl ThisOrSuper<'_> {
    pub fn is_super(self) -> bool {
        self.0.kind() == Kind::Super
    }
}

view! {
    /// `qualifier.name`: a field access, or the name of a type or a package.
    Select: Kind::Select,
    qualifier: required(0) Node,
    name: required(1) Node,
}

view! {
    /// `receiver.<type_arguments>name(arguments)`
    Call: Kind::Call,
    receiver: optional(0) Node,
    type_arguments: list(1) Node,
    name: required(2) Node,
    arguments: list(3) Node,
}

view! {
    /// `this(arguments)` or `outer.super(arguments)`
    ConstructorCall: Kind::ConstructorCall,
    outer: optional(0) Node,
    type_arguments: list(1) Node,
    keyword: required(2) ThisOrSuper,
    arguments: list(3) Node,
}

view! {
    /// `outer.new <type_arguments>ty(arguments) body`
    New: Kind::New,
    outer: optional(0) Node,
    type_arguments: list(1) Node,
    ty: required(2) Node,
    arguments: list(3) Node,
    body: optional(4) Body,
}

impl New<'_> {
    /// Whether the type ends in `<>`.
    pub fn is_diamond(self) -> bool {
        matches!(self.ty().view(), View::Generic(generic) if generic.arguments().is_empty())
    }
}

view! {
    NewArray: Kind::NewArray,
    /// With all its dimensions.
    ty: required(0) Node,
    lengths: list(1) Node,
    initializer: optional(2) Node,
}

view! {
    ArrayInitializer: Kind::ArrayInitializer,
    values: rest(0) Node,
}

view! {
    /// `array[index]`
    Index: Kind::Index,
    array: required(0) Node,
    index: required(1) Node,
}

view! {
    Unary: Kind::Unary(_),
    operand: required(0) Node,
}

impl Unary<'_> {
    #[inline]
    pub fn operator(self) -> UnaryOperator {
        match self.0.kind() {
            Kind::Unary(operator) => operator,
            _ => UnaryOperator::Promote,
        }
    }
}

view! {
    /// A whole run of operators of one precedence, which is flat so that its length costs no stack.
    Binary: Kind::Binary(_),
    operands: rest(0) Node,
}

impl Binary<'_> {
    #[inline]
    pub fn operator(self) -> BinaryOperator {
        match self.0.kind() {
            Kind::Binary(operator) => operator,
            _ => BinaryOperator::Additive,
        }
    }
}

view! {
    Assign: Kind::Assign { .. },
    variable: required(0) Node,
    value: required(1) Node,
}

impl Assign<'_> {
    /// Whether it has an operator, as `+=` does.
    pub fn is_compound(self) -> bool {
        self.0.kind() == Kind::Assign { compound: true }
    }
}

view! {
    /// `condition ? when_true : when_false`
    Conditional: Kind::Conditional,
    condition: required(0) Node,
    when_true: required(1) Node,
    when_false: required(2) Node,
}

view! {
    InstanceOf: Kind::InstanceOf,
    value: required(0) Node,
    /// A type or a pattern.
    test: required(1) Node,
}

view! {
    Cast: Kind::Cast,
    ty: required(0) Node,
    value: required(1) Node,
}

view! {
    Lambda: Kind::Lambda,
    parameters: list(0) Parameter,
    /// A block or an expression.
    body: required(1) Node,
}

impl Lambda<'_> {
    /// Where its `->` is.
    pub fn arrow(self) -> Span {
        operator_before(self.body(), self.0, "->")
    }
}

view! {
    /// `qualifier::<type_arguments>name`
    MethodReference: Kind::MethodReference,
    qualifier: required(0) Node,
    type_arguments: list(1) Node,
    /// An identifier, or [`Kind::NewKeyword`].
    name: required(2) Node,
}

impl MethodReference<'_> {
    pub fn is_constructor(self) -> bool {
        self.name().kind() == Kind::NewKeyword
    }

    /// Where its `::` is.
    pub fn colons(self) -> Span {
        operator_before(self.name(), self.0, "::")
    }
}

/// The last `operator` before `part` that is in no comment. If it is written with Unicode escapes, the start of `whole`.
fn operator_before(part: Node, whole: Node, operator: &str) -> Span {
    let tree = whole.tree();
    let start = whole.span().start;
    let before = Span { start, end: part.span().start }.of(tree.text());
    let is_in_code = |offset: &u32| {
        let following = tree.comments().partition_point(|comment| comment.span.end <= *offset);
        tree.comments().get(following).is_none_or(|comment| comment.span.start > *offset)
    };
    let found = before.rmatch_indices(operator).map(|(at, _)| start + at as u32).find(is_in_code).unwrap_or(start);
    Span { start: found, end: found + operator.len() as u32 }
}

view! {
    /// `ty.class`
    ClassLiteral: Kind::ClassLiteral,
    ty: required(0) Node,
}

view! {
    Parenthesized: Kind::Parenthesized,
    inner: required(0) Node,
}

view! {
    /// `ty(components)`. A type pattern is a [`Parameter`].
    RecordPattern: Kind::RecordPattern,
    ty: required(0) Node,
    components: rest(1) Node,
}

impl<'t> Node<'t> {
    #[inline]
    pub fn unparenthesized(mut self) -> Node<'t> {
        while let Some(parenthesized) = Parenthesized::cast(self) {
            self = parenthesized.inner();
        }
        self
    }

    /// Whether the expression has the form of a constant (JLS 15.29), given which names are constants.
    pub fn is_constant(self, is_constant_name: &mut dyn FnMut(Node<'t>) -> bool) -> bool {
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            match node.kind() {
                Kind::Literal(_) | Kind::Primitive(_) => {}
                Kind::Name | Kind::Select if is_constant_name(node) => {}
                Kind::Unary(UnaryOperator::Step) => return false,
                Kind::Unary(_) | Kind::Binary(_) | Kind::Cast | Kind::Conditional | Kind::Parenthesized => {
                    pending.extend(node.children());
                }
                _ => return false,
            }
        }
        true
    }
}
