//! Why a name lost its target.

use thermos_syntax::{Kind, Span, Tree};

use super::cut::Cut;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    OwnStatement,
    NoSyntaxError,
    Misread,
    Dependent,
}

impl Loss {
    pub(super) fn of(name: Span, cut: Cut, whole: &Tree, half_typed: &Tree) -> Self {
        if cut.start <= name.start && name.start < cut.deleted.start {
            Self::OwnStatement
        } else if reading(name, whole) == reading(name, half_typed) {
            Self::Dependent
        } else if half_typed.errors().is_empty() {
            Self::NoSyntaxError
        } else {
            Self::Misread
        }
    }

    pub(super) fn description(self) -> &'static str {
        match self {
            Self::OwnStatement => "on an earlier line of what is cut",
            Self::NoSyntaxError => "joined to the cut, which leaves no syntax error",
            Self::Misread => "misread after a syntax error",
            Self::Dependent => "read as before, but dependent on what is cut",
        }
    }
}

/// How the parser reads a name: the blocks and classes around it, and all nodes around it in its own statement.
fn reading(name: Span, tree: &Tree) -> Vec<Kind> {
    let holds_statements = |kind: Kind| matches!(kind, Kind::Block | Kind::Body | Kind::Case { .. });
    let mut kinds = Vec::new();
    let mut in_statement = Vec::new();
    for node in tree.path_to(name.start) {
        if holds_statements(node.kind()) {
            kinds.push(Kind::Block);
            in_statement.clear();
        } else if node.kind() == Kind::ForEach {
            // A header that is cut before its `:` cannot tell the two loops apart.
            in_statement.push(Kind::For);
        } else {
            in_statement.push(node.kind());
        }
    }
    kinds.extend(in_statement);
    kinds
}
