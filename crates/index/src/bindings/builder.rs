//! Collects files' bindings into a segment.

use super::*;
use crate::postings::TermsBuilder;
use crate::segment::{self, RowsBuilder};
use crate::strings::StringsBuilder;
use crate::{Content, FileKey};

/// What resolving one file gave.
#[derive(Debug, Clone, Default)]
pub struct FileBindings {
    /// Each reference's target, byte offset and role.
    pub references: Vec<(SymbolKey, u32, Role)>,
    /// The owners and the names that were looked up, with or without success. See [`Change`].
    pub consulted: Vec<Term>,
    /// How many names the file has, locals included.
    pub names: u32,
    /// How many of those are unresolved, or guessed.
    pub unresolved: u32,
}

/// Builds a [`Bindings`].
#[derive(Default)]
pub struct BindingsBuilder {
    rows: RowsBuilder,
    name_counts: Vec<u32>,
    unresolved_counts: Vec<u32>,
    /// Each with its target.
    references: Vec<(SymbolKey, StoredReference)>,
    consulted: TermsBuilder,
}

impl BindingsBuilder {
    pub fn add(&mut self, key: FileKey, content: Content, file: &FileBindings) {
        let row = self.add_row(key, content, NameCounts { all: file.names, unresolved: file.unresolved });
        self.references.reserve(file.references.len());
        for &(target, offset, role) in &file.references {
            self.references.push((target, StoredReference { row, offset, role }));
        }
        for &term in &file.consulted {
            self.consulted.push_row(term, row);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn finish(mut self) -> Bindings {
        self.references.sort_unstable();
        self.references.dedup();
        let mut targets = Vec::new();
        let mut lists = StringsBuilder::default();
        for group in self.references.chunk_by(|(target, _), (next_target, _)| target == next_target) {
            let (target, _) = group[0];
            targets.push(target.0);
            let mut cursor = Cursor::default();
            for &(_, reference) in group {
                cursor.write(&mut lists.bytes, reference);
            }
            lists.end();
        }
        segment::build(|writer| {
            self.rows.write(writer)?;
            writer.add(&NAME_COUNTS, self.name_counts)?;
            writer.add(&UNRESOLVED_COUNTS, self.unresolved_counts)?;
            writer.add(&REFERENCES.keys, targets)?;
            lists.write(writer, &REFERENCES.lists)?;
            self.consulted.write(writer, &CONSULTED)
        })
    }

    pub(super) fn add_live(&mut self, layer: &Layer<Bindings>) {
        let old = &*layer.segment;
        let new_rows = layer.copy_live(|row| self.add_row(old.rows.key(row), old.rows.content(row), old.counts(row)));
        for (target, list) in old.references.all() {
            for reference in old.decode(list) {
                if let Some(row) = new_rows.get(reference.row) {
                    self.references.push((SymbolKey(target), StoredReference { row, ..reference }));
                }
            }
        }
        for (term, old_row) in old.consulted.pairs() {
            if let Some(row) = new_rows.get(Row(old_row)) {
                self.consulted.push_row(term, row);
            }
        }
    }

    fn add_row(&mut self, key: FileKey, content: Content, counts: NameCounts) -> Row {
        self.name_counts.push(counts.all);
        self.unresolved_counts.push(counts.unresolved);
        self.rows.push(key, content)
    }
}
