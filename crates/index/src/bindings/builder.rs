//! Collects files' bindings into a segment.

use super::*;
use crate::postings::{StringsBuilder, TermsBuilder};
use crate::segment::{self, RowsBuilder};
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
}

#[derive(Default)]
pub struct BindingsBuilder {
    rows: RowsBuilder,
    name_counts: Vec<u32>,
    unresolved_counts: Vec<u32>,
    references: Vec<(SymbolKey, u32, u32, Role)>,
    consulted: TermsBuilder,
}

impl BindingsBuilder {
    pub fn add(&mut self, key: FileKey, content: Content, file: &FileBindings) {
        let unresolved = file.references.iter().filter(|(.., role)| *role == Role::Unresolved).count();
        let row = self.add_row(key, content, (file.names, unresolved as u32));
        self.references.extend(file.references.iter().map(|&(target, offset, role)| (target, row, offset, role)));
        file.consulted.iter().for_each(|term| self.consulted.push(*term, row));
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn finish(mut self) -> Bindings {
        self.references.sort_unstable();
        self.references.dedup();
        let (mut targets, mut lists) = (Vec::new(), StringsBuilder::default());
        for group in self.references.chunk_by(|a, b| a.0 == b.0) {
            let mut previous = (0, 0);
            for &(_, row, offset, role) in group {
                let (tag, other) = role.encode();
                let step = if row == previous.0 { offset - previous.1 } else { offset };
                varint::put(&mut lists.bytes, (row - previous.0).into());
                varint::put(&mut lists.bytes, u64::from(step) << Role::BITS | tag);
                lists.bytes.extend(other.iter().flat_map(|other| other.0.to_le_bytes()));
                previous = (row, offset);
            }
            targets.push(group[0].0.0);
            lists.end();
        }
        segment::build(|writer| {
            self.rows.write(writer)?;
            writer.add(&NAME_COUNTS, self.name_counts)?;
            writer.add(&UNRESOLVED_COUNTS, self.unresolved_counts)?;
            writer.add(&REFERENCES.0, targets)?;
            lists.write(writer, &REFERENCES.1)?;
            self.consulted.write(writer, &CONSULTED)
        })
    }

    pub(super) fn add_live(&mut self, layer: &Layer<Bindings>) {
        let old = &*layer.segment;
        let moved = layer.renumber(&mut |row| self.add_row(old.rows.key(row), old.rows.content(row), old.counts(row)));
        for (target, list) in old.references.all() {
            let kept = |(row, offset, role)| Some((SymbolKey(target), moved(row)?, offset, role));
            self.references.extend(old.decode(list).filter_map(kept));
        }
        for (term, row) in old.consulted.pairs() {
            moved(row).into_iter().for_each(|row| self.consulted.push(term, row));
        }
    }

    fn add_row(&mut self, key: FileKey, content: Content, (names, unresolved): (u32, u32)) -> u32 {
        self.name_counts.push(names);
        self.unresolved_counts.push(unresolved);
        self.rows.push(key, content)
    }
}
