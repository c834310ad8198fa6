//! The index on disk: loading, committing, and giving up what is damaged.

use std::io;
use std::path::PathBuf;

use thermos_storage::{Archive, Commit, Folder, Format, Ledger, LoadError, Metadata, Revision};

use crate::layer::{Layer, Layers};
use crate::manifest::{self, BASE_BYTES, Hex, Manifest, SegmentEntry};
use crate::segment::Segment;
use crate::{Bindings, Facts, Index, Stamps};

/// How often a load starts again because a writer has overtaken it.
const MAX_TRIES: u32 = 5;

/// A project's folder, as the home of its index.
#[derive(Clone)]
pub struct Store {
    folder: Folder,
    ledger: Ledger,
}

/// The committed state that an index descends from.
#[derive(Debug, Clone, Default)]
pub struct Base {
    /// `None` if nothing had been committed.
    committed: Option<(Revision, Manifest)>,
}

impl Base {
    fn new(revision: Revision, manifest: Manifest) -> Self {
        Self { committed: Some((revision, manifest)) }
    }

    fn revision(&self) -> Option<Revision> {
        self.committed.as_ref().map(|(revision, _)| *revision)
    }
}

/// A segment that the manifest lists and that does not load.
pub(crate) struct LostSegment {
    name: String,
    reason: LoadError,
}

impl Store {
    pub fn new(folder: Folder) -> Self {
        // Segments are reached only through the manifest, so this keeps out all that other analysis code has made.
        let format = Format { version: folder.cache().version(), ..manifest::FORMAT };
        let ledger = Ledger::new(folder.clone(), format, "indexes", "indexes/segments/manifest");
        Self { folder, ledger }
    }

    pub fn folder(&self) -> &Folder {
        &self.folder
    }

    /// Maps the committed index, less whatever fails to load. Segments that `known` has are not mapped again.
    pub fn load(&self, known: &Index) -> (Index, Base) {
        let _span = tracing::debug_span!("map the index").entered();
        let mut tries = 0;
        loop {
            let Some((revision, manifest)) = self.ledger.read::<Manifest>() else { return Default::default() };
            let mut lost = Vec::new();
            let index = self.open(&manifest, known, &mut lost);
            tries += 1;
            // A segment also goes missing when a writer commits between our reading of the manifest and of it.
            if lost.is_empty() || tries == MAX_TRIES || self.ledger.revision() == Some(revision) {
                for segment in &lost {
                    self.folder.discard(&segment.name, &segment.reason);
                }
                return (index, Base::new(revision, manifest));
            }
        }
    }

    /// The committed index, less whatever fails to load. Changes nothing.
    pub fn peek(&self) -> Index {
        let Some((_, manifest)) = self.ledger.read::<Manifest>() else { return Index::default() };
        self.open(&manifest, &Index::default(), &mut Vec::new())
    }

    pub(crate) fn open(&self, manifest: &Manifest, known: &Index, lost: &mut Vec<LostSegment>) -> Index {
        let mut index = Index {
            stamps: self.open_all(&manifest.stamps, &known.stamps, lost),
            facts: self.open_all(&manifest.facts, &known.facts, lost),
            bindings: self.open_all(&manifest.bindings, &known.bindings, lost),
            interfaces: manifest.interfaces.0,
            environment: manifest.environment.0,
            parked: None,
        };
        if index.facts.list.len() < manifest.facts.len() {
            index.park_bindings();
        }
        index
    }

    fn open_all<S: Segment>(
        &self,
        entries: &[SegmentEntry],
        known: &Layers<S>,
        lost: &mut Vec<LostSegment>,
    ) -> Layers<S> {
        let mut list = Vec::new();
        for entry in entries {
            match self.open_layer(entry, known) {
                Ok(layer) => list.push(layer),
                Err(reason) => lost.push(LostSegment { name: entry.name::<S>(), reason }),
            }
        }
        Layers { list }
    }

    fn open_layer<S: Segment>(&self, entry: &SegmentEntry, known: &Layers<S>) -> Result<Layer<S>, LoadError> {
        let Hex(digest) = entry.digest;
        let mapped = known.archives().find(|archive| archive.digest() == digest && archive.damage().is_none());
        let archive = match mapped {
            Some(archive) => archive.clone(),
            None => Archive::open(&self.folder.path().join(entry.name::<S>()), &S::FORMAT)?,
        };
        if archive.digest() != digest {
            return Err(LoadError::Misplaced);
        }
        entry.layer(archive.view(S::view)?)
    }

    /// The listed segments that do not load, with the reasons. Changes nothing.
    pub fn verify(&self) -> Vec<(PathBuf, LoadError)> {
        let Some((revision, manifest)) = self.ledger.read::<Manifest>() else { return Vec::new() };
        let mut lost = Vec::new();
        self.open(&manifest, &Index::default(), &mut lost);
        // A writer that has committed meanwhile may have deleted them.
        if lost.is_empty() || self.ledger.revision() != Some(revision) {
            return Vec::new();
        }
        lost.into_iter().map(|segment| (self.folder.path().join(segment.name), segment.reason)).collect()
    }

    /// Whether another process has committed since `base`.
    pub fn has_moved(&self, base: &Base) -> bool {
        self.ledger.revision().is_some_and(|now| Some(now) != base.revision())
    }

    /// Moves a large segment from memory to its file. It counts only once a commit lists it.
    pub fn spill<S: Segment>(&self, segment: S) -> S {
        let archive = segment.archive();
        if archive.bytes().len() < BASE_BYTES {
            return segment;
        }
        let _span = tracing::debug_span!("write a segment").entered();
        let mapped = self.folder.save(&manifest::name_of::<S>(archive), archive.clone(), &S::FORMAT);
        mapped.view(S::view).unwrap_or(segment)
    }

    /// Commits `index`, unless that is what is on disk. `None` if another process has committed since `base`.
    pub fn commit(&self, index: &Index, base: &Base) -> io::Result<Option<Base>> {
        let manifest = Manifest::of(index);
        let live: Vec<_> = index.stamps.files().chain(index.facts.files()).chain(index.bindings.files()).collect();
        if let Some((revision, committed)) = &base.committed
            && *committed == manifest
            && self.ledger.holds(*revision)
            && live.iter().all(|(name, _)| self.folder.path().join(name).is_file())
        {
            self.save_metadata(*revision, index)?;
            return Ok(Some(base.clone()));
        }
        let _span = tracing::debug_span!("commit").entered();
        match self.ledger.commit(base.revision(), &manifest, &live)? {
            Commit::Overtaken => Ok(None),
            Commit::Done(revision) => {
                self.save_metadata(revision, index)?;
                Ok(Some(Base::new(revision, manifest)))
            }
        }
    }

    fn save_metadata(&self, revision: Revision, index: &Index) -> io::Result<()> {
        let stores = [manifest::FORMAT, Stamps::FORMAT, Facts::FORMAT, Bindings::FORMAT];
        Metadata::new(&stores, format!("{:016x}", index.interfaces), revision.number).save(&self.folder)
    }

    /// Takes damaged segments out of `index` and off the disk. Sweep all files next, then call [`Index::settle`].
    pub fn drop_damaged(&self, index: &mut Index) {
        index.drop_damaged(|archive, reason| {
            if let Some(path) = archive.path()
                && let Ok(name) = path.strip_prefix(self.folder.path())
            {
                self.folder.discard(&name.to_string_lossy(), reason);
            }
        });
    }
}
