//! One file's declarations. It needs the text alone, so it never waits for the index.

use thermos_index::{Outline, Symbol, SymbolId, SymbolKind};
use thermos_syntax::{ANONYMOUS, Columns, Flags, Lines, Signature, Span};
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
    /// The type of a field or of a method's result, or an anonymous class's supertype; otherwise empty.
    pub result: String,
    pub container: String,
    pub flags: Flags,
    /// How many entries enclose it.
    pub depth: usize,
    pub name_range: Range,
    pub range: Range,
}

/// A symbol that gets an entry.
struct Listed<'o> {
    outline: &'o Outline,
    id: SymbolId,
    container: String,
}

/// A local or an anonymous class is below the member that it stands in. The members of an enum constant's body are
/// below the constant.
pub fn outline(text: &Text, columns: Columns) -> Vec<Entry> {
    let file = thermos_syntax::outline(text.tree());
    let locals = thermos_syntax::locals(text.tree());
    let mut listed = Vec::new();
    for id in listed_in(&file) {
        listed.push(Listed { outline: &file, id, container: file.container(id) });
    }
    for id in listed_in(&locals) {
        listed.push(Listed { outline: &locals, id, container: item::local_container(&file, &locals, id) });
    }
    listed.sort_by_key(|it| it.outline.symbol(it.id).offset);

    let mut lines = Lines::new(text.as_str(), columns);
    let mut entries = Vec::new();
    let mut around: Vec<&Symbol> = Vec::new();
    for Listed { outline, id, container } in listed {
        let symbol = outline.symbol(id);
        while around.last().is_some_and(|outer| !encloses(outer, symbol)) {
            around.pop();
        }
        let name = outline.text(symbol.name);
        let has_result = matches!(symbol.kind, SymbolKind::Method | SymbolKind::Field) || name == ANONYMOUS;
        let result =
            if has_result { Signature::of(outline, id).result.display(outline, &|_, _| false) } else { String::new() };
        entries.push(Entry {
            name: name.into(),
            kind: symbol.kind,
            parameters: item::parameters(outline, id),
            result,
            container,
            flags: Flags::from_bits_retain(symbol.flags),
            depth: around.len(),
            name_range: Range::of(&mut lines, name_span(text.as_str(), symbol.offset, name)),
            range: Range::of(&mut lines, Span::from(symbol.span.clone())),
        });
        around.push(symbol);
    }
    entries
}

fn listed_in(outline: &Outline) -> Vec<SymbolId> {
    let mut listed = Vec::new();
    for (id, symbol) in outline.iter() {
        let name = outline.text(symbol.name);
        if name == ANONYMOUS || (!symbol.implicit && !name.is_empty()) {
            listed.push(id);
        }
    }
    listed
}

/// The fields of one declaration have the same span.
fn encloses(outer: &Symbol, inner: &Symbol) -> bool {
    outer.span.contains(&inner.offset) && outer.span != inner.span
}
