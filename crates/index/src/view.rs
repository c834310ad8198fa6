//! The merged view over all segments, and the questions that it answers.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use thermos_storage::Stamp;

use crate::layer::Layers;
use crate::segment::Segment;
use crate::{Bindings, Content, Facts, File, FileKey, Match, Role, Stamps, SymbolKey, Term};

/// The index at one moment. A clone is cheap and independent: it is a snapshot.
///
/// Every live row of bindings is true of the live facts, provided that each change to the facts comes with
/// [`Index::invalidate`] for what other files could see of it.
#[derive(Clone, Default)]
pub struct Index {
    pub(crate) stamps: Layers<Stamps>,
    pub(crate) facts: Layers<Facts>,
    pub(crate) bindings: Layers<Bindings>,
    /// The sum of all files' interface digests.
    pub(crate) interfaces: u64,
    /// The digest of everything outside the files that the bindings depend on.
    pub(crate) environment: u64,
    /// The index as it was before facts were lost, for its bindings.
    pub(crate) parked: Option<Arc<Index>>,
}

/// A stored reference.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reference {
    pub file: FileKey,
    pub offset: u32,
    pub role: Role,
}

impl Index {
    pub fn file_count(&self) -> usize {
        self.facts.live_count()
    }

    pub fn files(&self) -> impl Iterator<Item = File<'_>> {
        self.facts.live().map(|(facts, row)| File { facts, row })
    }

    pub fn file(&self, key: FileKey) -> Option<File<'_>> {
        self.facts.find(key).map(|(facts, row)| File { facts, row })
    }

    pub fn stamps(&self) -> impl Iterator<Item = (FileKey, Stamp, Content)> {
        self.stamps.live().map(|(stamps, row)| stamps.get(row))
    }

    pub fn stamp(&self, key: FileKey) -> Option<(FileKey, Stamp, Content)> {
        self.stamps.find(key).map(|(stamps, row)| stamps.get(row))
    }

    /// See [`Facts::declaring`].
    pub fn declaring(&self, term: Term) -> impl Iterator<Item = File<'_>> {
        self.facts.iter().flat_map(move |layer| layer.segment.declaring(term).filter(|file| layer.is_live(file.row)))
    }

    /// The files in which `name` may occur.
    pub fn mentioning(&self, name: Term) -> impl Iterator<Item = File<'_>> {
        self.facts.iter().flat_map(move |layer| layer.segment.mentioning(name).filter(|file| layer.is_live(file.row)))
    }

    /// The types that name a supertype spelled `name`: each one's file and simple name.
    pub fn extending(&self, name: Term) -> impl Iterator<Item = (File<'_>, Term)> {
        let layers = self.facts.iter();
        layers.flat_map(move |layer| layer.segment.extending(name).filter(|(file, _)| layer.is_live(file.row)))
    }

    /// The symbols whose name has all of the `required` [`crate::letters`] and gets a score above zero, in no
    /// order.
    pub fn search(&self, required: u32, score: impl Fn(&[u8]) -> u32 + Sync) -> Vec<Match<'_>> {
        let per_layer = self.facts.list.par_iter().map(|layer| {
            let mut matches = layer.segment.search(required, &score);
            matches.retain(|found| layer.is_live(found.file.row));
            matches
        });
        per_layer.collect::<Vec<_>>().concat()
    }

    /// The references to `target` in the files that have bindings.
    pub fn references(&self, target: SymbolKey) -> impl Iterator<Item = Reference> {
        self.bindings.iter().flat_map(move |layer| {
            let rows = layer.segment.rows();
            let live = layer.segment.references(target).filter(|stored| layer.is_live(stored.row));
            live.map(|stored| Reference { file: rows.key(stored.row), offset: stored.offset, role: stored.role })
        })
    }

    pub fn is_bound(&self, key: FileKey) -> bool {
        self.bindings.find(key).is_some()
    }

    /// Those of `files` that have no bindings.
    pub fn without_bindings<'f>(&self, mut files: Vec<File<'f>>) -> Vec<File<'f>> {
        // A look-up searches each segment, so for many files one pass over all rows is cheaper.
        if files.len() * self.bindings.list.len() > self.bindings.live_count() {
            let bound: FxHashSet<_> = self.bindings.live().map(|(bindings, row)| bindings.rows().key(row)).collect();
            files.retain(|file| !bound.contains(&file.key()));
        } else {
            files.retain(|file| !self.is_bound(file.key()));
        }
        files
    }

    /// How many files have no bindings.
    pub fn unbound_count(&self) -> usize {
        self.file_count().saturating_sub(self.bindings.live_count())
    }

    /// For each file with bindings: how many names it has, and how many are unresolved.
    pub fn name_counts(&self) -> impl Iterator<Item = (FileKey, (u32, u32))> {
        self.bindings.live().map(|(bindings, row)| {
            let counts = bindings.counts(row);
            (bindings.rows().key(row), (counts.all, counts.unresolved))
        })
    }

    /// Whether a change of declarations could make anything stale.
    pub fn has_bindings(&self) -> bool {
        !self.bindings.list.is_empty()
    }

    /// Whether the bindings, if there are any, were resolved in this environment.
    pub fn is_for(&self, environment: u64) -> bool {
        !self.has_bindings() || self.environment == environment
    }
}
