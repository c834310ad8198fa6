//! What each name in a file is, for colouring.

use std::path::Path;

use thermos_index::{Role, SymbolKind};
use thermos_resolve::{LocalKind, Occurrence, Origin, Target};
use thermos_syntax::{Flags, Lines};
use thermos_workspace::Result;

use crate::{Navigator, Range};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Symbol(SymbolKind),
    Variable,
    Parameter,
    TypeParameter,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token {
    /// Within one line.
    pub range: Range,
    pub kind: TokenKind,
    pub flags: Flags,
    pub is_declaration: bool,
    pub is_written: bool,
    pub is_from_library: bool,
}

impl Navigator<'_> {
    /// In order, and never overlapping.
    pub fn tokens(&self, path: &Path) -> Result<Vec<Token>> {
        let document = self.snapshot.open(path)?;
        let mut occurrences = self.occurrences(&document);
        occurrences.dedup_by_key(|occurrence| occurrence.span);
        let mut lines = self.lines(&document);
        let mut tokens = Vec::new();
        for occurrence in &occurrences {
            let is_keyword = matches!(occurrence.span.of(document.text.as_str()), "this" | "super" | "new");
            if !is_keyword && let Some(token) = token(occurrence, &mut lines) {
                tokens.push(token);
            }
        }
        Ok(tokens)
    }
}

/// `None` for a label, an unresolved name, and a name that spans lines.
fn token(occurrence: &Occurrence, lines: &mut Lines) -> Option<Token> {
    // A constructor is coloured as its class.
    let symbol = occurrence.symbols().find(|symbol| symbol.declared().kind != SymbolKind::Constructor);
    let kind = match occurrence.target {
        Target::Local { kind: LocalKind::Variable, .. } => TokenKind::Variable,
        Target::Local { kind: LocalKind::Parameter, .. } => TokenKind::Parameter,
        Target::Local { kind: LocalKind::TypeParameter, .. } => TokenKind::TypeParameter,
        _ => TokenKind::Symbol(symbol?.declared().kind),
    };
    let range = Range::of(lines, occurrence.span);
    if range.start.line != range.end.line {
        return None;
    }
    Some(Token {
        range,
        kind,
        flags: symbol.map(|symbol| symbol.flags()).unwrap_or_default(),
        is_declaration: occurrence.role.is_none(),
        is_written: occurrence.role == Some(Role::Write),
        is_from_library: symbol.is_some_and(|symbol| matches!(symbol.origin, Origin::Library(_))),
    })
}
