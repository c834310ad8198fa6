//! File facts: what one file's bytes alone say. Its outline, the names that it mentions, the supertypes that it names.

mod builder;

pub use builder::{FactsBuilder, FileFacts};
use thermos_storage::{Format, LoadError, Section, Table, Tables};

use crate::bloom::BloomFilter;
use crate::layer::Layer;
use crate::postings::{PostingSections, Postings, posting_sections};
use crate::segment::{Row, Rows, Segment};
use crate::strings::{StringSections, Strings, string_sections};
use crate::{Content, FileKey, Outline, SymbolId, SymbolKind, Term, VERSION, varint};

const INTERFACES: Section<u64> = Section::new(10, "files.interfaces");
const PATHS: StringSections = string_sections!(11, "paths");
const OUTLINES: StringSections = string_sections!(13, "outlines");
const LOCALS: StringSections = string_sections!(15, "locals");
const NAMES: StringSections = string_sections!(20, "names");
const NAME_LETTERS: Section<u32> = Section::new(22, "names.letters");
const SYMBOL_ENDS: Section<u32> = Section::new(30, "files.symbol_ends");
const SYMBOL_NAMES: Section<u32> = Section::new(31, "symbols.names");
const SYMBOL_KINDS: Section<u8> = Section::new(32, "symbols.kinds");
const TOP_LEVEL: PostingSections<u32> = posting_sections!(40, "top_level");
const MENTIONS: PostingSections<u32> = posting_sections!(50, "mentions");
const SUBTYPES: PostingSections<u32> = posting_sections!(60, "subtypes");
const SUBTYPE_FILES: Section<u32> = Section::new(63, "subtypes.files");
const SUBTYPE_NAMES: Section<u32> = Section::new(64, "subtypes.names");

/// The parts of a byte in `symbol_kinds`.
mod kind_byte {
    /// A [`crate::SymbolKind`], or [`UNLISTED`].
    pub(super) const KIND: u8 = 0x3f;
    /// The kind of a symbol that searches pass over.
    pub(super) const UNLISTED: u8 = KIND;
    pub(super) const GENERATED: u8 = 0x40;
    pub(super) const LOCAL: u8 = 0x80;
}

/// A segment of file facts.
pub struct Facts {
    rows: Rows,

    // One value a row.
    interfaces: Table<u64>,
    paths: Strings,
    outlines: Strings,
    /// The outline of the local classes; empty if there are none.
    locals: Strings,
    /// Where each file's symbols end in `symbol_names` and `symbol_kinds`. The local ones come last.
    symbol_ends: Table<u32>,

    // One value for each distinct name in the outlines.
    names: Strings,
    /// The name's [`letters`], or zero if no symbol has that name.
    name_letters: Table<u32>,

    // One value a symbol, so that a search decodes no outline.
    symbol_names: Table<u32>,
    symbol_kinds: Table<u8>,

    /// From an [`Outline::top_level_term`] to rows.
    top_level: Postings<u32>,
    top_level_filter: BloomFilter,
    /// From a name to rows.
    mentions: Postings<u32>,
    /// From a supertype's simple name to positions in `subtype_files` and `subtype_names`.
    subtypes: Postings<u32>,
    subtype_files: Table<u32>,
    subtype_names: Table<u32>,
}

/// One file of a segment.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub(crate) facts: &'a Facts,
    pub(crate) row: Row,
}

impl<'a> File<'a> {
    pub fn key(self) -> FileKey {
        self.facts.rows.key(self.row)
    }

    pub fn content(self) -> Content {
        self.facts.rows.content(self.row)
    }

    pub fn path(self) -> &'a str {
        self.facts.paths.text(self.row.0)
    }

    /// The stored [`Outline::interface_digest`].
    pub fn interface_digest(self) -> u64 {
        self.facts.interfaces.rows()[self.row.index()].to_native()
    }

    /// The text of [`Outline::SCOPE`], without decoding the rest.
    pub fn scope(self) -> &'a str {
        let Facts { outlines, names, .. } = self.facts;
        let mut bytes = outlines.get(self.row.0);
        // An encoded outline starts with the number of its names, and the scope is the first of them.
        let first_name = varint::take(&mut bytes).and_then(|_count| varint::take_u32(&mut bytes));
        names.text(names.or_damaged(first_name))
    }

    pub fn outline(self) -> Outline {
        self.decode(self.facts.outlines.get(self.row.0))
    }

    /// See [`FileFacts::locals`].
    pub fn locals(self) -> Outline {
        let encoded = self.facts.locals.get(self.row.0);
        if encoded.is_empty() { Outline::default() } else { self.decode(encoded) }
    }

    fn decode(self, encoded: &[u8]) -> Outline {
        let names = &self.facts.names;
        let outline = Outline::decode(encoded, |bytes| {
            let name = varint::take_u32(bytes)?;
            Some(names.text(name))
        });
        names.or_damaged(outline)
    }
}

/// A symbol whose name a search accepted.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    pub score: u32,
    pub kind: SymbolKind,
    pub file: File<'a>,
    /// Its position in [`File::outline`], or if it is local in [`File::locals`].
    pub symbol: SymbolId,
    pub is_local: bool,
    pub is_generated: bool,
    /// Its position in the segment's names.
    name: u32,
}

impl<'a> Match<'a> {
    pub fn name(&self) -> &'a str {
        self.file.facts.names.text(self.name)
    }

    /// Whether it is neither local nor generated.
    pub fn is_ordinary(&self) -> bool {
        !self.is_local && !self.is_generated
    }
}

/// One bit for each letter in `name`, whatever its case, and a few for everything else; never zero.
pub fn letters(name: &[u8]) -> u32 {
    let mut bits = 1 << 31;
    for byte in name {
        bits |= match byte.to_ascii_lowercase() {
            letter @ b'a'..=b'z' => 1 << (letter - b'a'),
            b'0'..=b'9' => 1 << 26,
            _ => 1 << 27,
        };
    }
    bits
}

impl Facts {
    pub fn files(&self) -> impl Iterator<Item = File<'_>> {
        self.rows.iter().map(|row| File { facts: self, row })
    }

    /// The files that may declare the top-level symbol with this [`Outline::top_level_term`].
    pub fn declaring(&self, term: Term) -> impl Iterator<Item = File<'_>> {
        let all_terms = || self.top_level.terms().map(|term| term.0.into());
        let may_be_here = self.top_level_filter.may_contain(term.0.into(), all_terms);
        let rows = may_be_here.then(|| self.top_level.rows(term));
        rows.into_iter().flatten().filter_map(|row| self.file(row))
    }

    pub(crate) fn mentioning(&self, name: Term) -> impl Iterator<Item = File<'_>> {
        self.mentions.rows(name).filter_map(|row| self.file(row))
    }

    pub(crate) fn extending(&self, name: Term) -> impl Iterator<Item = (File<'_>, Term)> {
        self.subtypes.numbers(name).filter_map(|at| self.subtype(at))
    }

    /// The symbols whose name has all of `required` [`letters`] and gets a score above zero.
    pub fn search(&self, required: u32, score: impl Fn(&[u8]) -> u32) -> Vec<Match<'_>> {
        let scores = self.score_names(required, score);
        let all_names = self.symbol_names.rows();
        let all_kinds = self.symbol_kinds.rows();
        let mut matches = Vec::new();
        let mut start = 0;
        for (file, end) in self.files().zip(self.symbol_ends.rows()) {
            let end = end.to_native() as usize;
            let names = self.names.or_damaged(all_names.get(start..end));
            let kinds = self.names.or_damaged(all_kinds.get(start..end));
            for (at, (name, byte)) in names.iter().zip(kinds).enumerate() {
                let name = name.to_native();
                if let Some(&score) = scores.get(name as usize)
                    && score > 0
                    && let Some(kind) = SymbolKind::from_byte(byte & kind_byte::KIND)
                {
                    let is_local = byte & kind_byte::LOCAL != 0;
                    let is_generated = byte & kind_byte::GENERATED != 0;
                    let first = if is_local { kinds[..at].partition_point(|it| it & kind_byte::LOCAL == 0) } else { 0 };
                    let symbol = SymbolId((at - first) as u32);
                    matches.push(Match { score, kind, file, symbol, is_local, is_generated, name });
                }
            }
            start = end;
        }
        matches
    }

    /// Scores each distinct name once, however many symbols have it.
    fn score_names(&self, required: u32, score: impl Fn(&[u8]) -> u32) -> Vec<u32> {
        let name_letters = self.name_letters.rows();
        let mut scores = vec![0; name_letters.len()];
        for (at, letters) in name_letters.iter().enumerate() {
            if letters.to_native() & required == required {
                scores[at] = score(self.names.get(at as u32));
            }
        }
        scores
    }

    /// The file of a stored row number, which may be damaged.
    fn file(&self, row: Row) -> Option<File<'_>> {
        if !self.rows.contains(row) {
            self.paths.report_damage();
            return None;
        }
        Some(File { facts: self, row })
    }

    /// A subtype's file and simple name.
    fn subtype(&self, at: u32) -> Option<(File<'_>, Term)> {
        let value_in = |table: &Table<u32>| {
            let value = table.rows().get(at as usize).map(|value| value.to_native());
            self.paths.or_damaged(value)
        };
        let file = self.file(Row(value_in(&self.subtype_files)))?;
        let name = Term(value_in(&self.subtype_names));
        Some((file, name))
    }
}

impl Segment for Facts {
    const FORMAT: Format = Format { kind: "facts", schema: 2, version: VERSION };

    fn view(tables: &mut Tables) -> Result<Self, LoadError> {
        let facts = Self {
            rows: Rows::view(tables)?,
            interfaces: tables.get(&INTERFACES)?,
            paths: Strings::view(tables, &PATHS)?,
            outlines: Strings::view(tables, &OUTLINES)?,
            locals: Strings::view(tables, &LOCALS)?,
            names: Strings::view(tables, &NAMES)?,
            name_letters: tables.get(&NAME_LETTERS)?,
            symbol_ends: tables.get(&SYMBOL_ENDS)?,
            symbol_names: tables.get(&SYMBOL_NAMES)?,
            symbol_kinds: tables.get(&SYMBOL_KINDS)?,
            top_level: Postings::view(tables, &TOP_LEVEL)?,
            top_level_filter: BloomFilter::default(),
            mentions: Postings::view(tables, &MENTIONS)?,
            subtypes: Postings::view(tables, &SUBTYPES)?,
            subtype_files: tables.get(&SUBTYPE_FILES)?,
            subtype_names: tables.get(&SUBTYPE_NAMES)?,
        };
        facts.rows.check_column(&facts.interfaces)?;
        Ok(facts)
    }

    fn rows(&self) -> &Rows {
        &self.rows
    }

    fn merge(layers: &[Layer<Self>]) -> Self {
        let mut builder = FactsBuilder::default();
        for layer in layers {
            builder.add_live(layer);
        }
        builder.finish()
    }
}
