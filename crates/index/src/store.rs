//! The index on disk: loading, committing, and giving up what is damaged.

use std::io;

use thermos_storage::{Archive, Commit, Folder, Format, Ledger, LoadError, Metadata, Revision};

use crate::layer::{Layer, Layers};
use crate::manifest::{self, BASE_BYTES, Listed, Manifest};
use crate::segment::Segment;
use crate::{Bindings, Facts, Index, Stamps};

/// A project's folder, as the home of its index.
#[derive(Clone)]
pub struct Store {
    folder: Folder,
    ledger: Ledger,
}

/// The committed state that an index descends from.
#[derive(Debug, Clone, Default)]
pub struct Base(Option<(Revision, Manifest)>);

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
            if lost.is_empty() || tries == 5 || self.ledger.revision() == Some(revision) {
                lost.iter().for_each(|(name, reason)| self.folder.discard(name, reason));
                return (index, Base(Some((revision, manifest))));
            }
        }
    }

    /// The committed index, less whatever fails to load. Changes nothing.
    pub fn peek(&self) -> Index {
        let open = |(_, manifest)| self.open(&manifest, &Index::default(), &mut Vec::new());
        self.ledger.read::<Manifest>().map(open).unwrap_or_default()
    }

    pub(crate) fn open(&self, manifest: &Manifest, known: &Index, lost: &mut Vec<(String, LoadError)>) -> Index {
        let mut index = Index {
            stamps: self.open_all(&manifest.stamps, &known.stamps, lost),
            facts: self.open_all(&manifest.facts, &known.facts, lost),
            bindings: self.open_all(&manifest.bindings, &known.bindings, lost),
            interfaces: manifest.interfaces.0,
            environment: manifest.environment.0,
            parked: None,
        };
        if index.facts.0.len() < manifest.facts.len() {
            index.park_bindings();
        }
        index
    }

    fn open_all<S: Segment>(
        &self,
        list: &[Listed],
        known: &Layers<S>,
        lost: &mut Vec<(String, LoadError)>,
    ) -> Layers<S> {
        let open = |listed: &Listed| -> Result<Layer<S>, LoadError> {
            let mut known = known.0.iter().map(|layer| layer.segment.archive());
            let archive = match known.find(|archive| archive.digest() == listed.digest.0 && archive.damage().is_none())
            {
                Some(archive) => archive.clone(),
                None => Archive::open(&self.folder.path().join(listed.name::<S>()), &S::FORMAT)?,
            };
            if archive.digest() != listed.digest.0 {
                return Err(LoadError::Misplaced);
            }
            listed.layer(archive.view(S::view)?)
        };
        let opened = list.iter().map(|listed| open(listed).map_err(|reason| lost.push((listed.name::<S>(), reason))));
        Layers(opened.flatten().collect())
    }

    /// The listed segments that do not load, with the reasons. Changes nothing.
    pub fn verify(&self) -> Vec<(std::path::PathBuf, LoadError)> {
        let mut lost = Vec::new();
        if let Some((revision, manifest)) = self.ledger.read::<Manifest>() {
            self.open(&manifest, &Index::default(), &mut lost);
            lost.retain(|_| self.ledger.revision() == Some(revision));
        }
        lost.into_iter().map(|(name, reason)| (self.folder.path().join(name), reason)).collect()
    }

    /// Whether another process has committed since `base`.
    pub fn has_moved(&self, base: &Base) -> bool {
        self.ledger.revision().is_some_and(|now| Some(now) != base.0.as_ref().map(|(revision, _)| *revision))
    }

    /// Moves a large segment from memory to its file. It counts only once a commit lists it.
    pub fn spill<S: Segment>(&self, segment: S) -> S {
        let archive = segment.archive();
        if archive.bytes().len() < BASE_BYTES {
            return segment;
        }
        let _span = tracing::debug_span!("write a segment").entered();
        self.folder.save(&manifest::name_of::<S>(archive), archive.clone(), &S::FORMAT).view(S::view).unwrap_or(segment)
    }

    /// Commits `index`, unless that is what is on disk. `None` if another process has committed since `base`.
    pub fn commit(&self, index: &Index, base: &Base) -> io::Result<Option<Base>> {
        let manifest = Manifest::of(index);
        let live: Vec<_> = index.stamps.files().chain(index.facts.files()).chain(index.bindings.files()).collect();
        if let Some((revision, committed)) = &base.0
            && *committed == manifest
            && self.ledger.holds(*revision)
            && live.iter().all(|(name, _)| self.folder.path().join(name).is_file())
        {
            return self.describe(*revision, index).map(|()| Some(base.clone()));
        }
        let _span = tracing::debug_span!("commit").entered();
        match self.ledger.commit(base.0.as_ref().map(|(revision, _)| *revision), &manifest, &live)? {
            Commit::Overtaken => Ok(None),
            Commit::Done(revision) => self.describe(revision, index).map(|()| Some(Base(Some((revision, manifest))))),
        }
    }

    fn describe(&self, revision: Revision, index: &Index) -> io::Result<()> {
        let stores = [manifest::FORMAT, Stamps::FORMAT, Facts::FORMAT, Bindings::FORMAT];
        Metadata::new(&stores, format!("{:016x}", index.interfaces), revision.number).save(&self.folder)
    }

    /// Takes damaged segments out of `index` and off the disk. Sweep all files next, then call [`Index::settle`].
    pub fn drop_damaged(&self, index: &mut Index) {
        index.drop_damaged(|archive, reason| {
            if let Some(name) = archive.path().and_then(|path| path.strip_prefix(self.folder.path()).ok()) {
                self.folder.discard(&name.to_string_lossy(), reason);
            }
        });
    }
}
