//! File facts: what one file's bytes alone say. Its outline, the names that it mentions, the supertypes that it names.

mod builder;

pub use builder::{FactsBuilder, FileFacts};
use thermos_storage::{Format, LoadError, Section, Table, Tables};

use crate::layer::Layer;
use crate::postings::{PostingSections, Postings, StringSections, Strings, sections};
use crate::segment::{Rows, Segment};
use crate::sieve::Sieve;
use crate::{Content, FileKey, Outline, SymbolId, SymbolKind, Term, VERSION, varint};

const INTERFACES: Section<u64> = Section::new(10, "files.interfaces");
const PATHS: StringSections = sections!(strings 11 "paths");
const OUTLINES: StringSections = sections!(strings 13 "outlines");
const NAMES: StringSections = sections!(strings 20 "names");
const NAME_LETTERS: Section<u32> = Section::new(22, "names.letters");
const SYMBOL_ENDS: Section<u32> = Section::new(30, "files.symbol_ends");
const SYMBOL_NAMES: Section<u32> = Section::new(31, "symbols.names");
const SYMBOL_KINDS: Section<u8> = Section::new(32, "symbols.kinds");
const TOP_LEVEL: PostingSections<u32> = sections!(postings 40 "top_level");
const MENTIONS: PostingSections<u32> = sections!(postings 50 "mentions");
const SUBTYPES: PostingSections<u32> = sections!(postings 60 "subtypes");
const SUBTYPE_FILES: Section<u32> = Section::new(63, "subtypes.files");
const SUBTYPE_NAMES: Section<u32> = Section::new(64, "subtypes.names");

/// The kind of a symbol that searches pass over.
const UNLISTED: u8 = u8::MAX;

/// A segment of file facts.
pub struct Facts {
    rows: Rows,
    interfaces: Table<u64>,
    paths: Strings,
    outlines: Strings,
    names: Strings,
    name_letters: Table<u32>,
    symbol_ends: Table<u32>,
    symbol_names: Table<u32>,
    symbol_kinds: Table<u8>,
    top_level: Postings<u32>,
    top_level_sieve: Sieve,
    mentions: Postings<u32>,
    subtypes: Postings<u32>,
    subtype_files: Table<u32>,
    subtype_names: Table<u32>,
}

/// One file of a segment.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub(crate) facts: &'a Facts,
    pub(crate) row: u32,
}

impl<'a> File<'a> {
    pub fn key(self) -> FileKey {
        self.facts.rows.key(self.row)
    }

    pub fn content(self) -> Content {
        self.facts.rows.content(self.row)
    }

    pub fn path(self) -> &'a str {
        self.facts.paths.text(self.row)
    }

    /// The stored [`Outline::interface_digest`].
    pub fn interface_digest(self) -> u64 {
        self.facts.interfaces.rows()[self.row as usize].to_native()
    }

    /// The text of [`Outline::SCOPE`], without decoding the rest.
    pub fn scope(self) -> &'a str {
        let mut bytes = self.facts.outlines.get(self.row);
        let first_name = varint::take(&mut bytes).and_then(|_| varint::take_u32(&mut bytes));
        self.facts.names.text(self.facts.names.or_damaged(first_name))
    }

    pub fn outline(self) -> Outline {
        let Facts { outlines, names, .. } = self.facts;
        outlines.or_damaged(Outline::decode(outlines.get(self.row), |bytes| Some(names.text(varint::take_u32(bytes)?))))
    }
}

/// A symbol whose name a search accepted.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    pub score: u32,
    pub kind: SymbolKind,
    pub file: File<'a>,
    /// Its position in the file's outline.
    pub symbol: SymbolId,
    name: u32,
}

impl<'a> Match<'a> {
    pub fn name(&self) -> &'a str {
        self.file.facts.names.text(self.name)
    }
}

/// One bit for each letter in `name`, whatever its case, and a few for everything else; never zero.
pub fn letters(name: &[u8]) -> u32 {
    let bit = |byte: &u8| match byte.to_ascii_lowercase() {
        letter @ b'a'..=b'z' => 1 << (letter - b'a'),
        b'0'..=b'9' => 1 << 26,
        _ => 1 << 27,
    };
    name.iter().map(bit).fold(1 << 31, |all, bit| all | bit)
}

impl Facts {
    pub fn files(&self) -> impl Iterator<Item = File<'_>> {
        (0..self.rows.len()).map(|row| File { facts: self, row })
    }

    /// The files that may declare the top-level symbol with this [`Outline::top_level_term`].
    pub fn declaring(&self, term: Term) -> impl Iterator<Item = File<'_>> {
        let may_have = self.top_level_sieve.may_have(term.0.into(), || self.top_level.terms().map(|it| it.0.into()));
        may_have.then(|| self.top_level.numbers(term)).into_iter().flatten().filter_map(|row| self.file(row))
    }

    pub(crate) fn mentioning(&self, name: Term) -> impl Iterator<Item = File<'_>> {
        self.mentions.numbers(name).filter_map(|row| self.file(row))
    }

    pub(crate) fn extending(&self, name: Term) -> impl Iterator<Item = (File<'_>, Term)> {
        self.subtypes.numbers(name).filter_map(|at| self.subtype(at))
    }

    /// The symbols whose name has all of `required` [`letters`] and gets a score above zero.
    pub fn search(&self, required: u32, score: impl Fn(&[u8]) -> u32) -> Vec<Match<'_>> {
        let names = (0..).zip(self.name_letters.rows());
        let scored = |(id, has): (u32, &rkyv::rend::u32_le)| match has.to_native() & required == required {
            true => score(self.names.get(id)),
            false => 0,
        };
        let scores: Vec<u32> = names.map(scored).collect();
        let (mut matches, mut start) = (Vec::new(), 0);
        let (names, kinds) = (self.symbol_names.rows(), self.symbol_kinds.rows());
        for (file, end) in self.files().zip(self.symbol_ends.rows()) {
            let range = std::mem::replace(&mut start, end.to_native() as usize)..start;
            let (names, kinds) = self.names.or_damaged(names.get(range.clone()).zip(kinds.get(range)));
            for ((symbol, name), kind) in (0..).map(SymbolId).zip(names).zip(kinds) {
                if let Some(&score @ 1..) = scores.get(name.to_native() as usize)
                    && let Some(kind) = SymbolKind::from_byte(*kind)
                {
                    matches.push(Match { score, kind, file, symbol, name: name.to_native() });
                }
            }
        }
        matches
    }

    fn file(&self, row: u32) -> Option<File<'_>> {
        self.paths.or_damaged((row < self.rows.len()).then_some(Some(File { facts: self, row })))
    }

    fn subtype(&self, at: u32) -> Option<(File<'_>, Term)> {
        let value = |table: &Table<u32>| self.paths.or_damaged(table.rows().get(at as usize).map(|n| n.to_native()));
        Some((self.file(value(&self.subtype_files))?, Term(value(&self.subtype_names))))
    }
}

impl Segment for Facts {
    const FORMAT: Format = Format { kind: "facts", schema: 1, version: VERSION };

    fn view(tables: &mut Tables) -> Result<Self, LoadError> {
        let facts = Self {
            rows: Rows::view(tables)?,
            interfaces: tables.get(&INTERFACES)?,
            paths: Strings::view(tables, &PATHS)?,
            outlines: Strings::view(tables, &OUTLINES)?,
            names: Strings::view(tables, &NAMES)?,
            name_letters: tables.get(&NAME_LETTERS)?,
            symbol_ends: tables.get(&SYMBOL_ENDS)?,
            symbol_names: tables.get(&SYMBOL_NAMES)?,
            symbol_kinds: tables.get(&SYMBOL_KINDS)?,
            top_level: Postings::view(tables, &TOP_LEVEL)?,
            top_level_sieve: Sieve::default(),
            mentions: Postings::view(tables, &MENTIONS)?,
            subtypes: Postings::view(tables, &SUBTYPES)?,
            subtype_files: tables.get(&SUBTYPE_FILES)?,
            subtype_names: tables.get(&SUBTYPE_NAMES)?,
        };
        facts.rows.check_column(&facts.interfaces).map(|()| facts)
    }

    fn rows(&self) -> &Rows {
        &self.rows
    }

    fn merge(layers: &[Layer<Self>]) -> Self {
        let mut builder = FactsBuilder::default();
        layers.iter().for_each(|layer| builder.add_live(layer));
        builder.finish()
    }
}
