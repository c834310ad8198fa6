//! The names in a file's code that are in no node of its tree, and so are never resolved.

use thermos_index::Name;

use crate::lexer::token::{Token, TokenKind};
use crate::{Kind, Span, Tree};

/// An identifier that the tree lacks. Nothing is known of it but its spelling.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SkippedName {
    pub name: Name,
    pub span: Span,
    /// It is on a side of a merge conflict that is not parsed.
    pub is_in_conflict: bool,
}

/// The identifiers among `tokens` that cannot be reached from the root of `tree`.
pub(crate) fn among(tokens: &[Token], tree: &Tree) -> Vec<SkippedName> {
    let mut name_starts = Vec::new();
    let mut pending = vec![tree.root()];
    while let Some(node) = pending.pop() {
        if node.kind() == Kind::Name {
            name_starts.push(node.span().start);
        }
        pending.extend(node.children());
    }
    name_starts.sort_unstable();

    let mut skipped = Vec::new();
    for token in tokens.iter().filter(|token| token.kind == TokenKind::Ident) {
        let span = Span { start: token.start, end: token.end };
        if name_starts.binary_search(&span.start).is_err() && !is_contextual_keyword(token, tree) {
            skipped.push(SkippedName { name: token.name, span, is_in_conflict: false });
        }
    }
    skipped
}

/// Whether an identifier that has no node is a keyword of the node around it (JLS 3.9).
fn is_contextual_keyword(token: &Token, tree: &Tree) -> bool {
    let has_it: fn(Kind) -> bool = match Span::from(token.start..token.end).of(tree.text()) {
        "record" | "permits" => |kind| matches!(kind, Kind::Class(_)),
        "sealed" | "non" => |kind| kind == Kind::Modifiers,
        "yield" => |kind| kind == Kind::Yield,
        "when" => |kind| matches!(kind, Kind::Case { .. }),
        "module" | "open" => |kind| matches!(kind, Kind::Module | Kind::Import(_)),
        "requires" | "transitive" | "exports" | "opens" | "uses" | "provides" | "to" | "with" => {
            |kind| matches!(kind, Kind::Directive(_))
        }
        _ => return false,
    };
    // No other token touches an offset inside a word.
    tree.path_to(token.start + 1).last().is_some_and(|node| has_it(node.kind()))
}
