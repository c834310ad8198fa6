//! Whether a statement can complete normally (JLS 14.22), which shapes lambdas and the scope of pattern variables.

use thermos_syntax::ast::{self, View};
use thermos_syntax::{Kind, Literal, Node, UnaryOperator, with_stack};

#[derive(Clone, Copy)]
pub(super) struct Flow<'w> {
    /// Where each name of a constant variable ends, in what has been walked.
    pub(super) constant_names: &'w [u32],
}

impl Flow<'_> {
    pub(super) fn can_complete(self, statement: Node) -> bool {
        let can_complete = |inner: Node| self.can_complete(inner);
        with_stack(|| match statement.view() {
            View::Return(_) | View::Throw(_) | View::Jump(_) | View::Yield(_) => false,
            View::Block(block) => block.statements().next_back().is_none_or(can_complete),
            View::If(ladder) => self.ladder_can_complete(ladder, 0),
            View::While(it) => !self.is_endless(it.condition()) || is_left_by_break(statement),
            View::For(it) => it.condition().is_some_and(|test| !self.is_endless(test)) || is_left_by_break(statement),
            View::Do(it) => {
                let reaches_condition =
                    can_complete(it.body()) || contains(statement, &|node| node.kind() == Kind::Continue);
                (reaches_condition && literal_value(it.condition()) != Some(true)) || is_left_by_break(statement)
            }
            View::Labeled(it) => can_complete(it.statement()) || is_left_by_label(it),
            View::Synchronized(it) => can_complete(it.block()),
            View::Try(it) => {
                let gets_to_finally = can_complete(it.block()) || it.catches().any(|catch| can_complete(catch.block()));
                gets_to_finally && it.finally().is_none_or(can_complete)
            }
            View::Switch(switch) if !switch.is_expression() => self.switch_can_complete(switch),
            _ => true,
        })
    }

    /// A constant condition of a `while` or a `for` needs no evaluation: were it false, the body would be
    /// unreachable, which is an error.
    fn is_endless(self, condition: Node) -> bool {
        literal_value(condition)
            .unwrap_or_else(|| condition.is_constant(&mut |name| self.constant_names.contains(&name.span().end)))
    }

    /// Whether an `if` ladder can complete normally once the conditions of `skipped` branches have failed.
    pub(super) fn ladder_can_complete(self, ladder: ast::If, skipped: usize) -> bool {
        ladder.otherwise().is_none_or(|otherwise| self.can_complete(otherwise))
            || ladder.branches().skip(skipped).any(|branch| self.can_complete(branch.statement))
    }

    fn switch_can_complete(self, switch: ast::Switch) -> bool {
        // A switch with a pattern must be exhaustive.
        let covers_the_rest =
            |label: Node| matches!(label.kind(), Kind::Default | Kind::Parameter { .. } | Kind::RecordPattern);
        let falls_out = |case: ast::Case| case.statements().next_back().is_none_or(|last| self.can_complete(last));
        !switch.cases().any(|case| case.labels().any(covers_the_rest))
            || switch.cases().any(|case| case.is_rule() && falls_out(case))
            || switch.cases().next_back().is_none_or(falls_out)
            || is_left_by_break(switch.node())
    }
}

/// The value of `true` or `false`, or of a negation of one.
fn literal_value(condition: Node) -> Option<bool> {
    let mut rest = condition.unparenthesized();
    let mut is_negated = false;
    while let Some(not) = ast::Unary::cast(rest).filter(|unary| unary.operator() == UnaryOperator::Not) {
        rest = not.operand().unparenthesized();
        is_negated = !is_negated;
    }
    match rest.kind() {
        Kind::Literal(Literal::True) => Some(!is_negated),
        Kind::Literal(Literal::False) => Some(is_negated),
        _ => None,
    }
}

/// Whether a `break` names the label of this statement.
pub(super) fn is_left_by_label(statement: ast::Labeled) -> bool {
    let names_it = |label: Node| label.name() == statement.label().name();
    contains(statement.node(), &|node| as_break(node).and_then(ast::Jump::label).is_some_and(names_it))
}

/// Whether a `break` without a label leaves this loop or switch.
pub(super) fn is_left_by_break(statement: Node) -> bool {
    let takes_break =
        |node: Node| matches!(node.kind(), Kind::While | Kind::Do | Kind::For | Kind::ForEach | Kind::Switch { .. });
    let is_plain_break = |node: Node| as_break(node).is_some_and(|jump| jump.label().is_none());
    search(statement, &is_plain_break, &|node| !takes_break(node))
}

fn as_break(node: Node) -> Option<ast::Jump> {
    ast::Jump::cast(node).filter(|jump| jump.is_break())
}

/// Whether a statement inside `statement`, but not in a lambda or a class, is wanted.
pub(super) fn contains(statement: Node, is_wanted: &dyn Fn(Node) -> bool) -> bool {
    search(statement, is_wanted, &|_| true)
}

fn search(statement: Node, is_wanted: &dyn Fn(Node) -> bool, may_enter: &dyn Fn(Node) -> bool) -> bool {
    let mut pending: Vec<_> = statement.children().collect();
    while let Some(node) = pending.pop() {
        if is_wanted(node) {
            return true;
        }
        if has_statements(node) && may_enter(node) {
            pending.extend(node.children());
        }
    }
    false
}

fn has_statements(node: Node) -> bool {
    matches!(
        node.kind(),
        Kind::Block
            | Kind::If
            | Kind::While
            | Kind::Do
            | Kind::For
            | Kind::ForEach
            | Kind::Switch { .. }
            | Kind::Case { .. }
            | Kind::Labeled
            | Kind::Try
            | Kind::Catch
            | Kind::Synchronized
    )
}
