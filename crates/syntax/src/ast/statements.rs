//! Views of statements (JLS 14). An expression stands for its own statement.

use super::{List, Parameter, Wrap};
use crate::{Kind, Node};

view! {
    /// Also the empty statement.
    Block: Kind::Block,
    statements: rest(0) Node,
}

view! {
    /// A whole ladder of `if` and `else if`, which is flat so that its length costs no stack.
    If: Kind::If,
}

/// One `if (condition) statement` of a ladder.
#[derive(Debug, Clone, Copy)]
pub struct Branch<'t> {
    pub condition: Node<'t>,
    pub statement: Node<'t>,
}

impl<'t> If<'t> {
    #[inline]
    pub fn branches(self) -> impl Iterator<Item = Branch<'t>> + Clone {
        let count = self.0.child_count() / 2;
        (0..count).map(move |at| Branch { condition: self.0.child(2 * at), statement: self.0.child(2 * at + 1) })
    }

    /// The statement after the last `else`.
    #[inline]
    pub fn otherwise(self) -> Option<Node<'t>> {
        let count = self.0.child_count();
        (count % 2 == 1).then(|| self.0.child(count - 1))
    }
}

view! {
    While: Kind::While,
    condition: required(0) Node,
    body: required(1) Node,
}

view! {
    Do: Kind::Do,
    body: required(0) Node,
    condition: required(1) Node,
}

view! {
    For: Kind::For,
    initializers: list(0) Node,
    condition: optional(1) Node,
    updates: list(2) Node,
    body: required(3) Node,
}

view! {
    /// An enhanced `for`.
    ForEach: Kind::ForEach,
    variable: required(0) Parameter,
    iterable: required(1) Node,
    body: required(2) Node,
}

view! {
    /// A statement or an expression.
    Switch: Kind::Switch { .. },
    selector: required(0) Node,
    cases: rest(1) Case,
}

impl Switch<'_> {
    pub fn is_expression(self) -> bool {
        self.0.kind() == Kind::Switch { is_expression: true }
    }
}

view! {
    Case: Kind::Case { .. },
    /// Constants, patterns, or [`Kind::Default`].
    labels: list(0) Node,
    guard: optional(1) Node,
    statements: rest(2) Node,
}

impl Case<'_> {
    /// Whether it is written with `->`.
    pub fn is_rule(self) -> bool {
        self.0.kind() == Kind::Case { arrow: true }
    }
}

view! {
    Return: Kind::Return,
    value: optional(0) Node,
}

view! {
    Yield: Kind::Yield,
    value: required(0) Node,
}

view! {
    Throw: Kind::Throw,
    value: required(0) Node,
}

view! {
    /// `break` or `continue`.
    Jump: Kind::Break | Kind::Continue,
    label: optional(0) Node,
}

impl Jump<'_> {
    pub fn is_break(self) -> bool {
        self.0.kind() == Kind::Break
    }
}

view! {
    Labeled: Kind::Labeled,
    label: required(0) Node,
    statement: required(1) Node,
}

view! {
    Try: Kind::Try,
    /// Declarations and expressions. A last `;` leaves an empty node.
    resources: list(0) Node,
    block: required(1) Node,
}

impl<'t> Try<'t> {
    pub fn catches(self) -> impl Iterator<Item = Catch<'t>> {
        self.0.children_from(2).filter_map(Catch::cast)
    }

    pub fn finally(self) -> Option<Node<'t>> {
        self.0.children_from::<Node>(2).next_back().filter(|last| last.kind() == Kind::Block)
    }
}

view! {
    Catch: Kind::Catch,
    parameter: required(0) Parameter,
    block: required(1) Node,
}

view! {
    Synchronized: Kind::Synchronized,
    lock: required(0) Node,
    block: required(1) Node,
}

view! {
    Assert: Kind::Assert,
    condition: required(0) Node,
    message: optional(1) Node,
}
