//! Collects files' facts into a segment.

use rustc_hash::FxHashMap;
use thermos_storage::{ArchiveWriter, SaveError};

use super::*;
use crate::postings::TermsBuilder;
use crate::segment::{self, RowsBuilder};
use crate::strings::StringsBuilder;
use crate::{Name, Symbol};

/// What the index keeps of one file.
#[derive(Debug, Clone, Default)]
pub struct FileFacts {
    pub outline: Outline,
    /// The local and anonymous classes, each at the top. Only searches read it: no other file can name them.
    pub locals: Outline,
    /// The names that occur in it.
    pub mentions: Vec<Term>,
    /// For each supertype that it names, that simple name and the subtype's.
    pub supertypes: Vec<(Term, Term)>,
}

/// Builds a [`Facts`], whose fields say what the tables hold.
#[derive(Default)]
pub struct FactsBuilder {
    rows: RowsBuilder,
    interfaces: Vec<u64>,
    paths: StringsBuilder,
    outlines: StringsBuilder,
    locals: StringsBuilder,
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
        let row = self.add_outlines(path, content, &facts.outline, &facts.locals);
        for &name in &facts.mentions {
            self.mentions.push_row(name, row);
        }
        for &(supertype, subtype) in &facts.supertypes {
            self.add_subtype(supertype, row, subtype);
        }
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
        self.locals.write(writer, &LOCALS)?;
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
        let new_rows = layer.copy_live(|row| {
            let file = File { facts, row };
            self.add_outlines(file.path(), file.content(), &file.outline(), &file.locals())
        });
        for (name, old_row) in facts.mentions.pairs() {
            if let Some(row) = new_rows.get(Row(old_row)) {
                self.mentions.push_row(name, row);
            }
        }
        for (supertype, at) in facts.subtypes.pairs() {
            if let Some((file, subtype)) = facts.subtype(at)
                && let Some(row) = new_rows.get(file.row)
            {
                self.add_subtype(supertype, row, subtype);
            }
        }
    }

    fn add_outlines(&mut self, path: &str, content: Content, outline: &Outline, locals: &Outline) -> Row {
        let row = self.rows.push(FileKey::of(path), content);
        self.interfaces.push(outline.interface_digest());
        self.paths.push(path.as_bytes());
        for symbol in outline.symbols() {
            if symbol.parent.is_none() {
                let term = Outline::top_level_term(outline.name(Outline::SCOPE), outline.name(symbol.name));
                self.top_level.push_row(term, row);
            }
        }
        self.add_symbols(outline, false);
        if !locals.symbols().is_empty() {
            self.add_symbols(locals, true);
        }
        self.outlines.end();
        self.locals.end();
        self.symbol_ends.push(self.symbol_names.len() as u32);
        row
    }

    fn add_symbols(&mut self, outline: &Outline, are_local: bool) {
        let name_ids = self.encode_outline(outline, are_local);
        let local_bit = if are_local { kind_byte::LOCAL } else { 0 };
        for symbol in outline.symbols() {
            let name = name_ids.get(symbol.name.index()).copied().unwrap_or_default();
            if let Some(name_letters) = self.name_letters.get_mut(name as usize)
                && *name_letters == 0
            {
                *name_letters = letters(outline.text(symbol.name).as_bytes());
            }
            let kind = if symbol.flags & Symbol::GENERATED != 0 {
                symbol.kind as u8 | kind_byte::GENERATED
            } else if symbol.implicit {
                kind_byte::UNLISTED
            } else {
                symbol.kind as u8
            };
            self.symbol_names.push(name);
            self.symbol_kinds.push(kind | local_bit);
        }
    }

    /// Stores the outline with its names interned. Returns the position of each of them in the segment's names.
    fn encode_outline(&mut self, outline: &Outline, is_local: bool) -> Vec<u32> {
        let table = if is_local { &mut self.locals } else { &mut self.outlines };
        let mut ids = Vec::new();
        outline.encode(&mut table.bytes, |out, name, text| {
            let id = *self.name_ids.entry(name).or_insert_with(|| {
                self.name_letters.push(0);
                self.names.push(text.as_bytes())
            });
            ids.push(id);
            varint::put(out, id.into());
        });
        ids
    }

    fn add_subtype(&mut self, supertype: Term, row: Row, subtype: Term) {
        self.subtypes.push(supertype, self.subtype_files.len() as u32);
        self.subtype_files.push(row.0);
        self.subtype_names.push(subtype.0);
    }
}
