//! Bindings: resolved references, by target, and what each file's resolution consulted, by term.

mod builder;
mod references;
mod uncertainty;

pub use builder::{BindingsBuilder, FileBindings};
use thermos_storage::{Format, LoadError, Section, Table, Tables};
pub use uncertainty::{Cause, Uncertainty, Usage};

use self::references::{Cursor, StoredReference};
use crate::layer::Layer;
use crate::postings::{PostingSections, Postings, posting_sections};
use crate::segment::{Row, Rows, Segment};
use crate::{SymbolKey, Term, VERSION};

const NAME_COUNTS: Section<u32> = Section::new(10, "files.names");
const UNRESOLVED_COUNTS: Section<u32> = Section::new(11, "files.unresolved");
const REFERENCES: PostingSections<u64> = posting_sections!(20, "references");
const CONSULTED: PostingSections<u32> = posting_sections!(30, "consulted");

/// How a place in a file relates to a symbol.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// Names it, or reads it.
    Use,
    Write,
    Call,
    /// Names it in documentation.
    Doc,
    /// Could not be resolved. The index has such a place as [`Role::Uncertain`], if it could mean anything.
    Unresolved,
    /// Declares a direct subtype of it.
    Subtype(SymbolKey),
    /// Declares a method that overrides it.
    OverriddenBy(SymbolKey),
    /// Declares a class in which this other, inherited method implements it; or, of a library's class, this
    /// subtype that reaches it through other library classes.
    InheritedBelow(SymbolKey),
    /// Declares a class in which it is inherited, and implements this other method; or that has this ancestor.
    InheritedAbove(SymbolKey),
    /// Calls it on a receiver of this class, which inherits it. A plain [`Role::Call`] is on its own class.
    CallOn(SymbolKey),
    /// Calls it and nothing that overrides it, as through `super`. Of a class, calls a constructor without naming it.
    ExactCall,
    /// Is the `->` or `::` of an expression that implements it.
    Function,
    /// May mean it, or any symbol of that spelling.
    Uncertain(Uncertainty),
}

/// Something that other files could have seen has changed: `name` in `owner`, or with no name, `owner` itself.
/// It makes stale the bindings of each file that consulted both.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    pub owner: Term,
    pub name: Option<Term>,
}

/// How many names a file has, and how many of them are unresolved.
#[derive(Clone, Copy, Default)]
pub(crate) struct NameCounts {
    pub(crate) all: u32,
    pub(crate) unresolved: u32,
}

/// A segment of bindings.
pub struct Bindings {
    rows: Rows,
    name_counts: Table<u32>,
    unresolved_counts: Table<u32>,
    /// From a target's key to a list of [`StoredReference`]s.
    references: Postings<u64>,
    /// From an owner or a name to the rows that looked it up.
    consulted: Postings<u32>,
}

impl Bindings {
    pub(crate) fn references(&self, target: SymbolKey) -> impl Iterator<Item = StoredReference> {
        self.decode(self.references.get(target.0))
    }

    /// The rows that consulted both the owner and the name of `change`.
    pub(crate) fn affected(&self, change: Change) -> Vec<Row> {
        let Some(name) = change.name else { return self.consulted.rows(change.owner).collect() };
        let with_name: Vec<Row> = self.consulted.rows(name).collect();
        if with_name.is_empty() {
            return Vec::new();
        }
        self.consulted.rows(change.owner).filter(|row| with_name.binary_search(row).is_ok()).collect()
    }

    pub(crate) fn counts(&self, row: Row) -> NameCounts {
        let all = self.name_counts.rows().get(row.index());
        let unresolved = self.unresolved_counts.rows().get(row.index());
        match (all, unresolved) {
            (Some(all), Some(unresolved)) => NameCounts { all: all.to_native(), unresolved: unresolved.to_native() },
            _ => {
                self.references.lists.report_damage();
                NameCounts::default()
            }
        }
    }

    fn decode(&self, mut list: &[u8]) -> impl Iterator<Item = StoredReference> {
        let mut cursor = Cursor::default();
        std::iter::from_fn(move || {
            if list.is_empty() {
                return None;
            }
            let reference = cursor.read(&mut list).filter(|reference| self.rows.contains(reference.row));
            if reference.is_none() {
                self.references.lists.report_damage();
            }
            reference
        })
    }
}

impl Segment for Bindings {
    const FORMAT: Format = Format { kind: "bindings", schema: 3, version: VERSION };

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
        for layer in layers {
            builder.add_live(layer);
        }
        builder.finish()
    }
}
