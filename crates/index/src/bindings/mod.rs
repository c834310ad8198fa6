//! Bindings: resolved references, by target, and what each file's resolution consulted, by term.

mod builder;

pub use builder::{BindingsBuilder, FileBindings};
use thermos_storage::{Format, LoadError, Section, Table, Tables};

use crate::layer::Layer;
use crate::postings::{PostingSections, Postings, sections};
use crate::segment::{Rows, Segment};
use crate::{SymbolKey, Term, VERSION, varint};

const NAME_COUNTS: Section<u32> = Section::new(10, "files.names");
const UNRESOLVED_COUNTS: Section<u32> = Section::new(11, "files.unresolved");
const REFERENCES: PostingSections<u64> = sections!(postings 20 "references");
const CONSULTED: PostingSections<u32> = sections!(postings 30 "consulted");

/// How a place in a file relates to a symbol.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// Names it, or reads it.
    Use,
    Write,
    Call,
    /// Names it in documentation.
    Doc,
    /// Could not be resolved; the symbol's key is the digest of the name.
    Unresolved,
    /// Declares a direct subtype of it.
    Subtype(SymbolKey),
    /// Declares a method that overrides it.
    OverriddenBy(SymbolKey),
    /// Declares a class in which this other, inherited method implements it; or, of a library's class, this
    /// subtype that reaches it through other library classes.
    InheritedBelow(SymbolKey),
    /// Declares a class in which it is inherited, and implements this other method.
    InheritedAbove(SymbolKey),
}

impl Role {
    const BITS: u32 = 4;

    fn encode(self) -> (u64, Option<SymbolKey>) {
        match self {
            Self::Use => (0, None),
            Self::Write => (1, None),
            Self::Call => (2, None),
            Self::Doc => (3, None),
            Self::Unresolved => (4, None),
            Self::Subtype(other) => (5, Some(other)),
            Self::OverriddenBy(other) => (6, Some(other)),
            Self::InheritedBelow(other) => (7, Some(other)),
            Self::InheritedAbove(other) => (8, Some(other)),
        }
    }

    fn decode(tag: u64, list: &mut &[u8]) -> Option<Self> {
        let mut other = || Some(SymbolKey(u64::from_le_bytes(list.split_off(..8)?.try_into().ok()?)));
        Some(match tag {
            0 => Self::Use,
            1 => Self::Write,
            2 => Self::Call,
            3 => Self::Doc,
            4 => Self::Unresolved,
            5 => Self::Subtype(other()?),
            6 => Self::OverriddenBy(other()?),
            7 => Self::InheritedBelow(other()?),
            8 => Self::InheritedAbove(other()?),
            _ => return None,
        })
    }
}

/// Something that other files could have seen has changed: `name` in `owner`, or with no name, `owner` itself.
/// It makes stale the bindings of each file that consulted both.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    pub owner: Term,
    pub name: Option<Term>,
}

/// A segment of bindings.
pub struct Bindings {
    rows: Rows,
    name_counts: Table<u32>,
    unresolved_counts: Table<u32>,
    references: Postings<u64>,
    consulted: Postings<u32>,
}

impl Bindings {
    /// The row, offset and role of each reference to `target`.
    pub(crate) fn references(&self, target: SymbolKey) -> impl Iterator<Item = (u32, u32, Role)> {
        self.decode(self.references.get(target.0))
    }

    /// The rows that consulted both parts of `change`.
    pub(crate) fn affected(&self, change: Change) -> Vec<u32> {
        let rows = |term: Term| self.consulted.numbers(term);
        let Some(name) = change.name else { return rows(change.owner).collect() };
        let named: Vec<u32> = rows(name).collect();
        if named.is_empty() {
            return named;
        }
        rows(change.owner).filter(|row| named.binary_search(row).is_ok()).collect()
    }

    /// How many names the file has, and how many of them are unresolved.
    pub(crate) fn counts(&self, row: u32) -> (u32, u32) {
        let count = |table: &Table<u32>| table.rows().get(row as usize).map(|count| count.to_native());
        self.references.lists.or_damaged(count(&self.name_counts).zip(count(&self.unresolved_counts)))
    }

    fn decode(&self, mut list: &[u8]) -> impl Iterator<Item = (u32, u32, Role)> {
        let (mut row, mut offset) = (0u32, 0u32);
        std::iter::from_fn(move || {
            list.first()?;
            let mut next = || {
                let (step, packed) = (varint::take_u32(&mut list)?, varint::take(&mut list)?);
                row = row.checked_add(step).filter(|row| *row < self.rows.len())?;
                offset = if step == 0 { offset } else { 0 }.wrapping_add((packed >> Role::BITS) as u32);
                Some(Some((row, offset, Role::decode(packed % (1 << Role::BITS), &mut list)?)))
            };
            self.references.lists.or_damaged(next())
        })
    }
}

impl Segment for Bindings {
    const FORMAT: Format = Format { kind: "bindings", schema: 2, version: VERSION };

    fn view(tables: &mut Tables) -> Result<Self, LoadError> {
        Ok(Self {
            rows: Rows::view(tables)?,
            name_counts: tables.get(&NAME_COUNTS)?,
            unresolved_counts: tables.get(&UNRESOLVED_COUNTS)?,
            references: Postings::view(tables, &REFERENCES)?,
            consulted: Postings::view(tables, &CONSULTED)?,
        })
    }

    fn rows(&self) -> &Rows {
        &self.rows
    }

    fn merge(layers: &[Layer<Self>]) -> Self {
        let mut builder = BindingsBuilder::default();
        layers.iter().for_each(|layer| builder.add_live(layer));
        builder.finish()
    }
}
