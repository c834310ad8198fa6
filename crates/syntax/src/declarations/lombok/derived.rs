//! The names that Lombok makes from other names, so that a rename can keep them in step.

use thermos_index::SymbolId;

use super::Outliner;
use crate::Node;

/// A name that follows from that of a field, a parameter or a class. A file has the same ones in the same order
/// whatever those are called, unless Lombok can make nothing of a name.
#[derive(Debug, Clone)]
pub struct DerivedName {
    /// Where the name that it follows from is declared.
    pub source: u32,
    pub name: String,
    /// The member that is generated, or those that are written in its place. None for a spelling that Lombok only
    /// looks out for.
    pub symbols: Vec<SymbolId>,
    pub is_written: bool,
}

impl Outliner<'_> {
    pub(super) fn derive(&mut self, source: Node, name: &str, symbols: Vec<SymbolId>) {
        let is_written = symbols.iter().any(|symbol| !self.builder.outline().symbol(*symbol).implicit);
        self.derived.push(DerivedName { source: source.span().start, name: name.into(), symbols, is_written });
    }

    /// The written declarations that have these names.
    pub(super) fn written_symbols<'t>(&self, names: impl Iterator<Item = Node<'t>>) -> Vec<SymbolId> {
        let outline = self.builder.outline();
        let symbol_of = |name: Node| outline.iter().rfind(|(_, it)| !it.implicit && it.offset == name.span().start);
        names.filter_map(symbol_of).map(|(id, _)| id).collect()
    }
}
