//! Collects files' facts into a segment.

use rustc_hash::FxHashMap;
use thermos_storage::{ArchiveWriter, SaveError};

use super::*;
use crate::Name;
use crate::postings::{StringsBuilder, TermsBuilder};
use crate::segment::{self, RowsBuilder};

/// What the index keeps of one file.
#[derive(Debug, Clone, Default)]
pub struct FileFacts {
    pub outline: Outline,
    /// The names that occur in it.
    pub mentions: Vec<Term>,
    /// For each supertype that it names, that simple name and the subtype's.
    pub supertypes: Vec<(Term, Term)>,
}

#[derive(Default)]
pub struct FactsBuilder {
    rows: RowsBuilder,
    interfaces: Vec<u64>,
    paths: StringsBuilder,
    outlines: StringsBuilder,
    name_ids: FxHashMap<Name, u32>,
    names: StringsBuilder,
    name_letters: Vec<u32>,
    symbol_ends: Vec<u32>,
    symbol_names: Vec<u32>,
    symbol_kinds: Vec<u8>,
    top_level: TermsBuilder,
    mentions: TermsBuilder,
    subtypes: TermsBuilder,
    subtype_files: Vec<u32>,
    subtype_names: Vec<u32>,
}

impl FactsBuilder {
    pub fn add(&mut self, path: &str, content: Content, facts: &FileFacts) {
        let row = self.add_outline(path, content, &facts.outline);
        facts.mentions.iter().for_each(|name| self.mentions.push(*name, row));
        facts.supertypes.iter().for_each(|(supertype, subtype)| self.add_subtype(*supertype, row, *subtype));
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn finish(self) -> Facts {
        segment::build(|writer| self.write(writer))
    }

    /// Adds the tables to an archive of another kind. Their section ids are below 100.
    pub fn write(self, writer: &mut ArchiveWriter) -> Result<(), SaveError> {
        self.rows.write(writer)?;
        writer.add(&INTERFACES, self.interfaces)?;
        self.paths.write(writer, &PATHS)?;
        self.top_level.write(writer, &TOP_LEVEL)?;
        self.outlines.write(writer, &OUTLINES)?;
        self.names.write(writer, &NAMES)?;
        writer.add(&NAME_LETTERS, self.name_letters)?;
        writer.add(&SYMBOL_ENDS, self.symbol_ends)?;
        writer.add(&SYMBOL_NAMES, self.symbol_names)?;
        writer.add(&SYMBOL_KINDS, self.symbol_kinds)?;
        self.mentions.write(writer, &MENTIONS)?;
        self.subtypes.write(writer, &SUBTYPES)?;
        writer.add(&SUBTYPE_FILES, self.subtype_files)?;
        writer.add(&SUBTYPE_NAMES, self.subtype_names)
    }

    pub(super) fn add_live(&mut self, layer: &Layer<Facts>) {
        let facts = &*layer.segment;
        let moved = layer.renumber(&mut |row| {
            let file = File { facts, row };
            self.add_outline(file.path(), file.content(), &file.outline())
        });
        for (name, row) in facts.mentions.pairs() {
            moved(row).into_iter().for_each(|row| self.mentions.push(name, row));
        }
        for (supertype, at) in facts.subtypes.pairs() {
            if let Some((row, subtype)) = facts.subtype(at).and_then(|(file, name)| Some((moved(file.row)?, name))) {
                self.add_subtype(supertype, row, subtype);
            }
        }
    }

    fn add_outline(&mut self, path: &str, content: Content, outline: &Outline) -> u32 {
        let row = self.rows.push(FileKey::of(path), content);
        self.interfaces.push(outline.interface_digest());
        self.paths.push(path.as_bytes());
        let mut ids = Vec::new();
        outline.encode(&mut self.outlines.bytes, |out, name, text| {
            let id = *self.name_ids.entry(name).or_insert_with(|| {
                self.name_letters.push(0);
                self.names.push(text.as_bytes())
            });
            ids.push(id);
            varint::put(out, id.into());
        });
        self.outlines.end();
        for symbol in outline.symbols() {
            let id = ids.get(symbol.name.0 as usize).copied().unwrap_or_default();
            if let Some(has @ 0) = self.name_letters.get_mut(id as usize) {
                *has = letters(outline.text(symbol.name).as_bytes());
            }
            self.symbol_names.push(id);
            self.symbol_kinds.push(if symbol.implicit { UNLISTED } else { symbol.kind as u8 });
            if symbol.parent.is_none() {
                let term = Outline::top_level_term(outline.name(Outline::SCOPE), outline.name(symbol.name));
                self.top_level.push(term, row);
            }
        }
        self.symbol_ends.push(self.symbol_names.len() as u32);
        row
    }

    fn add_subtype(&mut self, supertype: Term, row: u32, subtype: Term) {
        self.subtypes.push(supertype, self.subtype_files.len() as u32);
        self.subtype_files.push(row);
        self.subtype_names.push(subtype.0);
    }
}
