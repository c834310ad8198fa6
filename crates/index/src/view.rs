//! The merged view over all segments.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use thermos_storage::{Archive, LoadError, Stamp};

use crate::layer::{Layer, Layers};
use crate::segment::Segment;
use crate::{Bindings, Change, Content, Facts, File, FileKey, Match, Role, Stamps, SymbolKey, Term, mix};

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
        self.facts.0.iter().flat_map(move |layer| layer.segment.declaring(term).filter(|file| layer.is_live(file.row)))
    }

    /// The files in which `name` may occur.
    pub fn mentioning(&self, name: Term) -> impl Iterator<Item = File<'_>> {
        self.facts.0.iter().flat_map(move |layer| layer.segment.mentioning(name).filter(|file| layer.is_live(file.row)))
    }

    /// The types that name a supertype spelled `name`: each one's file and simple name.
    pub fn extending(&self, name: Term) -> impl Iterator<Item = (File<'_>, Term)> {
        let layers = self.facts.0.iter();
        layers.flat_map(move |layer| layer.segment.extending(name).filter(|(file, _)| layer.is_live(file.row)))
    }

    /// The symbols whose name has all of the `required` [`crate::letters`] and gets a score above zero, in no
    /// order.
    pub fn search(&self, required: u32, score: impl Fn(&[u8]) -> u32 + Sync) -> Vec<Match<'_>> {
        let per_layer = self.facts.0.par_iter().map(|layer| {
            let mut matches = layer.segment.search(required, &score);
            matches.retain(|found| layer.is_live(found.file.row));
            matches
        });
        per_layer.collect::<Vec<_>>().concat()
    }

    /// The references to `target` in the files that have bindings.
    pub fn references(&self, target: SymbolKey) -> impl Iterator<Item = Reference> {
        self.bindings.0.iter().flat_map(move |layer| {
            let live = layer.segment.references(target).filter(|(row, ..)| layer.is_live(*row));
            live.map(|(row, offset, role)| Reference { file: layer.segment.rows().key(row), offset, role })
        })
    }

    pub fn is_bound(&self, key: FileKey) -> bool {
        self.bindings.find(key).is_some()
    }

    /// Those of `files` that have no bindings.
    pub fn without_bindings<'f>(&self, mut files: Vec<File<'f>>) -> Vec<File<'f>> {
        // A look-up searches each segment, so for many files one pass over all rows is cheaper.
        if files.len() * self.bindings.0.len() > self.bindings.live_count() {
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
        self.bindings.live().map(|(bindings, row)| (bindings.rows().key(row), bindings.counts(row)))
    }

    pub fn add_stamps(&mut self, stamps: Stamps) {
        (0..stamps.rows().len()).for_each(|row| self.stamps.kill(stamps.rows().key(row)));
        self.stamps.push(Layer::new(stamps));
    }

    /// Adds files, in place of their earlier facts and bindings.
    pub fn add_facts(&mut self, facts: Facts) {
        for file in facts.files() {
            self.forget(file.key());
            self.interfaces = self.interfaces.wrapping_add(interface_of(file));
        }
        self.facts.push(Layer::new(facts));
    }

    pub fn remove(&mut self, key: FileKey) {
        self.stamps.kill(key);
        self.forget(key);
    }

    /// Makes the next sweep read the file.
    pub fn remove_stamp(&mut self, key: FileKey) {
        self.stamps.kill(key);
    }

    fn forget(&mut self, key: FileKey) {
        if let Some(old) = self.file(key).map(interface_of) {
            self.interfaces = self.interfaces.wrapping_sub(old);
            self.facts.kill(key);
            self.bindings.kill(key);
        }
    }

    /// Whether a change of declarations could make anything stale.
    pub fn has_bindings(&self) -> bool {
        !self.bindings.0.is_empty()
    }

    /// Drops the bindings of the files that could see any of `changes`.
    pub fn invalidate(&mut self, changes: &[Change]) {
        let invalidate = |layer: &mut Layer<Bindings>| {
            for change in changes {
                layer.segment.affected(*change).into_iter().for_each(|row| layer.kill(row));
            }
        };
        match changes.len() {
            ..1_000 => self.bindings.0.iter_mut().for_each(invalidate),
            _ => self.bindings.0.par_iter_mut().for_each(invalidate),
        }
        self.bindings.drop_dead();
    }

    /// Whether the bindings, if there are any, were resolved in this environment.
    pub fn is_for(&self, environment: u64) -> bool {
        !self.has_bindings() || self.environment == environment
    }

    /// Says what the bindings depend on beside the files. If that has changed, they all go.
    pub fn set_environment(&mut self, environment: u64) {
        if std::mem::replace(&mut self.environment, environment) != environment {
            self.bindings = Layers::default();
        }
    }

    /// Adds bindings that were resolved against these very facts, for the files that still lack them.
    pub fn add_bindings(&mut self, bindings: Bindings) {
        self.fill_from(Layer::new(bindings));
    }

    /// Takes from `donor` the bindings that are lacking here, if it has the same declarations and environment.
    /// Returns whether there were any.
    pub fn adopt_bindings(&mut self, donor: &Index) -> bool {
        let lacking = self.unbound_count();
        if lacking > 0 && (self.interfaces, self.environment) == (donor.interfaces, donor.environment) {
            for layer in &donor.bindings.0 {
                let known = self.bindings.0.iter().find(|known| known.digest() == layer.digest());
                self.fill_from(known.map_or_else(|| layer.clone(), |known| layer.without(known)));
            }
        }
        self.unbound_count() < lacking
    }

    pub(crate) fn fill_from(&mut self, mut layer: Layer<Bindings>) {
        if layer.live_count == 0 {
            return;
        }
        layer.retain(|bindings, row| {
            let (key, content) = (bindings.rows().key(row), bindings.rows().content(row));
            !self.is_bound(key) && self.file(key).is_some_and(|file| file.content() == content)
        });
        self.bindings.push(layer);
    }

    /// Whether any segment has turned out to be damaged. If so, nothing read from this index can be trusted.
    pub fn is_damaged(&self) -> bool {
        self.archives().any(|archive| archive.damage().is_some())
    }

    /// Checks every checksum now, rather than at first use.
    pub fn verify(&self) {
        self.archives().collect::<Vec<_>>().into_par_iter().for_each(|archive| _ = archive.verify_checksums());
    }

    /// Takes damaged segments out, and tells `lost` of each. Their files count as new until they are indexed
    /// again; call [`Index::settle`] after that.
    pub(crate) fn drop_damaged(&mut self, mut lost: impl FnMut(&Archive, &LoadError)) {
        fn intact<S: Segment>(layers: &mut Layers<S>, lost: &mut impl FnMut(&Archive, &LoadError)) -> bool {
            let before = layers.0.len();
            layers.0.retain(|layer| {
                let archive = layer.segment.archive();
                archive.damage().inspect(|reason| lost(archive, reason)).is_none()
            });
            layers.0.len() == before
        }
        intact(&mut self.stamps, &mut lost);
        intact(&mut self.bindings, &mut lost);
        if !intact(&mut self.facts, &mut lost) {
            self.park_bindings();
        }
    }

    /// With facts lost there is nothing to compare changed files with, so the bindings wait until the same
    /// declarations are back.
    pub(crate) fn park_bindings(&mut self) {
        let bindings = std::mem::take(&mut self.bindings);
        let (interfaces, environment) = (self.interfaces, self.environment);
        self.parked.get_or_insert_with(|| Arc::new(Self { bindings, interfaces, environment, ..Self::default() }));
        self.count_interfaces();
    }

    pub(crate) fn count_interfaces(&mut self) {
        self.interfaces = self.files().map(interface_of).fold(0, u64::wrapping_add);
    }

    /// To be called once every file has its facts: takes back the bindings that outlived a loss of facts.
    pub fn settle(&mut self) {
        if let Some(parked) = self.parked.take() {
            self.adopt_bindings(&parked);
        }
    }

    fn archives(&self) -> impl Iterator<Item = &Archive> {
        fn of<S: Segment>(layers: &Layers<S>) -> impl Iterator<Item = &Archive> {
            layers.0.iter().map(|layer| layer.segment.archive())
        }
        of(&self.stamps).chain(of(&self.facts)).chain(of(&self.bindings))
    }
}

fn interface_of(file: File) -> u64 {
    mix(file.key().0, file.interface_digest())
}
