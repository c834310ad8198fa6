//! One file's declarations. It needs the text alone, so it never waits for the index.

use thermos_index::SymbolKind;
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
    let (outline, mut lines) = (thermos_syntax::outline(text.tree()), Lines::new(text.as_str(), columns));
    let is_listed = |symbol: &thermos_index::Symbol| !symbol.implicit && !outline.text(symbol.name).is_empty();
    let entry = |(at, symbol): (thermos_index::SymbolId, &thermos_index::Symbol)| {
        let (name, has_result) =
            (outline.text(symbol.name), matches!(symbol.kind, SymbolKind::Method | SymbolKind::Field));
        Entry {
            name: name.into(),
            kind: symbol.kind,
            parameters: item::parameters(&outline, at),
            result: if has_result {
                Signature::of(&outline, at).result.display(&outline, &|_, _| false)
            } else {
                String::new()
            },
            container: outline.container(at),
            flags: Flags::from_bits_retain(symbol.flags),
            depth: outline.ancestors(at).skip(1).filter(|outer| is_listed(outer)).count(),
            name_range: Range::of(&mut lines, name_span(text.as_str(), symbol.offset, name)),
            range: Range::of(&mut lines, Span::from(symbol.span.clone())),
        }
    };
    outline.iter().filter(|(_, symbol)| is_listed(symbol)).map(entry).collect()
}
