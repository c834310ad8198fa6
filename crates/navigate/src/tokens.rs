//! What each name in a file is, for colouring.

use std::path::Path;

use thermos_index::{Role, SymbolKind};
use thermos_resolve::{LocalKind, Origin, Target};
use thermos_syntax::Flags;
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
        let (mut lines, mut occurrences) = (self.lines(&document), self.analyze(&document).occurrences);
        occurrences.dedup_by_key(|occurrence| occurrence.span);
        let tokens = occurrences
            .iter()
            .filter(|it| !matches!(it.span.of(document.text.as_str()), "this" | "super" | "new"))
            .filter_map(|it| {
                // A constructor is coloured as its class.
                let symbol = it.symbols().find(|symbol| symbol.declared().kind != SymbolKind::Constructor);
                let kind = match it.target {
                    Target::Local { kind: LocalKind::Variable, .. } => TokenKind::Variable,
                    Target::Local { kind: LocalKind::Parameter, .. } => TokenKind::Parameter,
                    Target::Local { kind: LocalKind::TypeParameter, .. } => TokenKind::TypeParameter,
                    _ => TokenKind::Symbol(symbol?.declared().kind),
                };
                Some(Token {
                    range: Some(Range::of(&mut lines, it.span)).filter(|range| range.start.line == range.end.line)?,
                    kind,
                    flags: symbol.map(|symbol| symbol.flags()).unwrap_or_default(),
                    is_declaration: it.role.is_none(),
                    is_written: it.role == Some(Role::Write),
                    is_from_library: symbol.is_some_and(|symbol| matches!(symbol.origin, Origin::Library(_))),
                })
            });
        Ok(tokens.collect())
    }
}
