//! The index: symbols, references and subtypes as flat tables in immutable segments, and one merged view of them.
//!
//! There are three kinds of segment, each with one row a file: [`Stamps`], [`Facts`] and [`Bindings`]. An [`Index`]
//! is a set of them with tombstones, and a [`Store`] commits it through a JSON manifest.

mod bindings;
mod bloom;
mod compact;
mod damage;
mod facts;
mod keys;
mod layer;
mod manifest;
mod outline;
mod postings;
mod segment;
mod stamps;
mod store;
mod strings;
#[cfg(test)]
mod tests;
mod transfer;
mod update;
pub mod varint;
mod view;

pub use bindings::{Bindings, BindingsBuilder, Cause, Change, FileBindings, Role, Uncertainty, Usage};
pub use compact::Compaction;
pub use facts::{Facts, FactsBuilder, File, FileFacts, Match, letters};
pub use keys::{Content, FileKey, Name, SymbolKey, Term, mix};
pub use outline::{NameId, Outline, OutlineBuilder, Symbol, SymbolId, SymbolKind};
pub use segment::Segment;
pub use stamps::Stamps;
pub use store::{Base, Store};
pub use transfer::{Contents, schemas};
pub use view::{Index, Reference};

/// The version of Thermos. It gates a segment's layout; the cache's version gates the manifest, and so the content.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
