//! Whether a statement can complete normally (JLS 14.22), which shapes lambdas and the scope of pattern variables.

use thermos_index::Name;
use thermos_syntax::{Kind, Literal, Node, with_stack};

pub(super) fn can_complete(statement: Node) -> bool {
    let is_endless =
        |condition: Node| matches!(condition.unparenthesized().kind(), Kind::Empty | Kind::Literal(Literal::True));
    with_stack(|| match statement.kind() {
        Kind::Return | Kind::Throw | Kind::Break | Kind::Continue | Kind::Yield => false,
        Kind::Block => statement.rest(0).next_back().is_none_or(can_complete),
        Kind::If => ladder_can_complete(statement, 0),
        Kind::While => !is_endless(statement.child(0)) || is_broken(statement),
        Kind::For => !is_endless(statement.child(1)) || is_broken(statement),
        Kind::Do => {
            let goes_on = || can_complete(statement.child(0)) || contains(statement, &|it| it.kind() == Kind::Continue);
            (!is_endless(statement.child(1)) && goes_on()) || is_broken(statement)
        }
        Kind::Labeled => can_complete(statement.child(1)) || is_left_by_label(statement),
        Kind::Synchronized | Kind::Catch => can_complete(statement.child(1)),
        Kind::Try => {
            let finally = statement.rest(2).next_back().filter(|last| last.kind() == Kind::Block);
            let mut ways = statement.rest(2).filter(|each| each.kind() == Kind::Catch).chain([statement.child(1)]);
            ways.any(can_complete) && finally.is_none_or(can_complete)
        }
        Kind::Switch { is_expression: false } => {
            let is_total =
                |label: Node| matches!(label.kind(), Kind::Default | Kind::Parameter { .. } | Kind::RecordPattern);
            let falls_out = |case: Node| case.rest(2).next_back().is_none_or(can_complete);
            let mut cases = statement.rest(1);
            !cases.clone().any(|case| case.child(0).rest(0).any(is_total))
                || cases.clone().any(|case| case.kind() == Kind::Case { arrow: true } && falls_out(case))
                || cases.next_back().is_none_or(falls_out)
                || is_broken(statement)
        }
        _ => true,
    })
}

/// Whether an `if` ladder can complete normally once the conditions before child `from` have failed.
pub(super) fn ladder_can_complete(ladder: Node, from: usize) -> bool {
    let count = ladder.rest(0).len();
    count.is_multiple_of(2)
        || can_complete(ladder.child(count - 1))
        || ladder.rest(from + 1).step_by(2).any(can_complete)
}

/// Whether a `break` names the label of this labeled statement.
pub(super) fn is_left_by_label(statement: Node) -> bool {
    contains(statement, &|it| it.kind() == Kind::Break && it.child(0).name() == statement.child(0).name())
}

/// Whether a `break` without a label leaves this loop or switch.
pub(super) fn is_broken(statement: Node) -> bool {
    let takes_break =
        |it: Node| matches!(it.kind(), Kind::While | Kind::Do | Kind::For | Kind::ForEach | Kind::Switch { .. });
    search(statement, &|it| it.kind() == Kind::Break && it.child(0).name() == Name(0), &|it| !takes_break(it))
}

/// Whether a statement inside `statement`, but not in a lambda or a class, is `wanted`.
pub(super) fn contains(statement: Node, wanted: &dyn Fn(Node) -> bool) -> bool {
    search(statement, wanted, &|_| true)
}

fn search(statement: Node, wanted: &dyn Fn(Node) -> bool, enter: &dyn Fn(Node) -> bool) -> bool {
    use Kind::*;
    let mut pending: Vec<_> = statement.rest(0).collect();
    while let Some(node) = pending.pop() {
        if wanted(node) {
            return true;
        }
        let has_statements = matches!(
            node.kind(),
            Block
                | If
                | While
                | Do
                | For
                | ForEach
                | Switch { .. }
                | Case { .. }
                | Labeled
                | Try
                | Catch
                | Synchronized
        );
        if has_statements && enter(node) {
            pending.extend(node.rest(0));
        }
    }
    false
}
