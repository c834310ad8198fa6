//! One file's declarations. It needs the text alone, so it never waits for the index.

use thermos_index::{Symbol, SymbolKind};
use thermos_syntax::{Columns, Flags, Lines, Signature, Span};
use thermos_workspace::Text;

use crate::site::name_span;
use crate::{Range, item};

/// A declaration. Its members follow it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    pub kind: SymbolKind,
    /// A method's parameter types, in their parentheses; otherwise empty.
    pub parameters: String,
    /// The type of a field or of a method's result; otherwise empty.
    pub result: String,
    pub container: String,
    pub flags: Flags,
    /// How many entries enclose it.
    pub depth: usize,
    pub name_range: Range,
    pub range: Range,
}

pub fn outline(text: &Text, columns: Columns) -> Vec<Entry> {
    let outline = thermos_syntax::outline(text.tree());
    let is_listed = |symbol: &Symbol| !symbol.implicit && !outline.text(symbol.name).is_empty();
    let mut lines = Lines::new(text.as_str(), columns);
    let mut entries = Vec::new();
    for (id, symbol) in outline.iter() {
        if !is_listed(symbol) {
            continue;
        }
        let name = outline.text(symbol.name);
        let result = match symbol.kind {
            SymbolKind::Method | SymbolKind::Field => {
                Signature::of(&outline, id).result.display(&outline, &|_, _| false)
            }
            _ => String::new(),
        };
        entries.push(Entry {
            name: name.into(),
            kind: symbol.kind,
            parameters: item::parameters(&outline, id),
            result,
            container: outline.container(id),
            flags: Flags::from_bits_retain(symbol.flags),
            depth: outline.ancestors(id).skip(1).filter(|outer| is_listed(outer)).count(),
            name_range: Range::of(&mut lines, name_span(text.as_str(), symbol.offset, name)),
            range: Range::of(&mut lines, Span::from(symbol.span.clone())),
        });
    }
    entries
}
