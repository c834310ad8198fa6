//! Takes over an index that was made elsewhere: in another folder of the cache, or on another machine. Stamps stay
//! behind, so the next sweep checks every file against its content.

use std::path::{Component, Path};

use serde::{Deserialize, Serialize};
use thermos_storage::{Archive, LoadError};

use crate::layer::{Layer, Layers};
use crate::manifest::{self, Manifest, SegmentEntry};
use crate::segment::Segment;
use crate::{Bindings, Facts, FileKey, Index, Store};

/// How many segments are fetched at a time. It bounds the memory of a transfer.
const BATCH_SIZE: usize = 16;

/// The segments of an index and their tombstones.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct Contents(Manifest);

/// Names the layouts of all that [`Index::contents`] gives.
pub fn schemas() -> String {
    let formats = [manifest::FORMAT, Facts::FORMAT, Bindings::FORMAT];
    formats.map(|format| format!("{} {}", format.kind, format.schema)).join(", ")
}

impl Index {
    /// What another checkout can use of this index, and the segments by name.
    pub fn contents(&self) -> (Contents, Vec<(String, Archive)>) {
        let manifest = Manifest { stamps: Vec::new(), ..Manifest::of(self) };
        (Contents(manifest), self.facts.files().chain(self.bindings.files()).collect())
    }
}

impl Facts {
    /// Checks now all that a reader would, and that no path leads out of the folder that it is relative to.
    pub fn check(&self) -> Result<(), LoadError> {
        self.archive().verify_checksums()?;
        for file in self.files() {
            let is_plain = Path::new(file.path()).components().all(|part| matches!(part, Component::Normal(_)));
            if !is_plain || FileKey::of(file.path()) != file.key() {
                return Err(LoadError::Malformed(format!("the path {:?}", file.path())));
            }
            // Decoding reports what is malformed as damage.
            file.outline();
        }
        match self.archive().damage() {
            Some(reason) => Err(reason.clone()),
            None => Ok(()),
        }
    }
}

impl Store {
    /// The indexes of the other workspaces in the cache, most recently used first.
    pub fn neighbours(&self) -> impl Iterator<Item = Index> {
        self.others().into_iter().map(|store| store.peek()).filter(|index| index.file_count() > 0)
    }

    fn others(&self) -> Vec<Self> {
        let cache = self.folder().cache();
        let mut others = Vec::new();
        for holding in cache.holdings() {
            if holding.is_project && holding.path != self.folder().path() && !cache.is_foreign(&holding) {
                others.push(Self::new(cache.inspect(&holding)));
            }
        }
        others
    }

    /// A neighbour's index as this store's own: each segment gets a second name here, and shares its bytes.
    pub fn share(&self, neighbour: &Index) -> Index {
        let (Contents(manifest), segments) = neighbour.contents();
        for (name, archive) in segments {
            let is_linked = archive.path().is_some_and(|original| self.folder().link(&name, original).is_ok());
            if !is_linked {
                _ = self.folder().write(&name, archive.bytes(), thermos_storage::Durability::Synced);
            }
        }
        let index = self.open(&manifest, &Index::default(), &mut Vec::new());
        let is_whole =
            index.file_count() == neighbour.file_count() && index.unbound_count() == neighbour.unbound_count();
        // If the cache cannot be written, the neighbour's own mappings serve.
        if is_whole { index } else { Index { stamps: Layers::default(), ..neighbour.clone() } }
    }

    /// The index that `contents` describes, each segment checked from end to end before it is written. `fetch`
    /// is asked for the bytes of a few segments at a time, of those that no workspace in the cache has.
    pub fn receive<E: From<LoadError>>(
        &self,
        Contents(manifest): &Contents,
        fetch: impl Fn(&[String]) -> Result<Vec<Vec<u8>>, E>,
    ) -> Result<Index, E> {
        let others = self.others();
        let mut index = Index { environment: manifest.environment.0, ..Index::default() };
        for layer in self.receive_layers(&others, &manifest.facts, Facts::check, &fetch)? {
            for row in layer.live() {
                let key = layer.segment.rows().key(row);
                let is_listed_twice = layer.find(key) != Some(row) || index.file(key).is_some();
                if is_listed_twice {
                    return Err(LoadError::Malformed("the list of files".into()).into());
                }
            }
            index.facts.push(layer);
        }
        index.sum_interfaces();
        let check_bindings = |bindings: &Bindings| bindings.archive().verify_checksums();
        for layer in self.receive_layers(&others, &manifest.bindings, check_bindings, &fetch)? {
            index.add_missing_bindings(layer);
        }
        Ok(index)
    }

    fn receive_layers<S: Segment, E: From<LoadError>>(
        &self,
        others: &[Self],
        entries: &[SegmentEntry],
        check: Check<S>,
        fetch: impl Fn(&[String]) -> Result<Vec<Vec<u8>>, E>,
    ) -> Result<Vec<Layer<S>>, E> {
        let mut found = Vec::new();
        let mut missing = Vec::new();
        for entry in entries {
            match self.find_in_cache(others, entry, check) {
                Some(segment) => found.push((entry, segment)),
                None => missing.push(entry),
            }
        }
        for batch in missing.chunks(BATCH_SIZE) {
            let names: Vec<_> = batch.iter().map(|entry| entry.name::<S>()).collect();
            for (entry, bytes) in batch.iter().zip(fetch(&names)?) {
                let archive = Archive::from_bytes(&bytes, &S::FORMAT)?;
                let segment = checked_segment(entry, archive, check)?;
                found.push((entry, self.spill(segment)));
            }
        }
        let mut layers = Vec::new();
        for (entry, segment) in found {
            layers.push(entry.layer(segment)?);
        }
        Ok(layers)
    }

    /// An intact copy of the segment: this store's own, or else one of another store, which is then linked here.
    fn find_in_cache<S: Segment>(&self, others: &[Self], entry: &SegmentEntry, check: Check<S>) -> Option<S> {
        let name = entry.name::<S>();
        let open_checked = |path: &Path| checked_segment(entry, Archive::open(path, &S::FORMAT)?, check);
        if let Ok(segment) = open_checked(&self.folder().path().join(&name)) {
            return Some(segment);
        }
        for other in others {
            let original = other.folder().path().join(&name);
            if let Ok(segment) = open_checked(&original) {
                return Some(self.link_segment(&name, &original).unwrap_or(segment));
            }
        }
        None
    }

    fn link_segment<S: Segment>(&self, name: &str, original: &Path) -> Option<S> {
        let path = self.folder().link(name, original).ok()?;
        let archive = Archive::open(&path, &S::FORMAT).ok()?;
        archive.view(S::view).ok()
    }
}

/// Checks a segment from end to end.
type Check<S> = fn(&S) -> Result<(), LoadError>;

/// The segment in `archive`, if it is the one that `entry` lists and passes `check`.
fn checked_segment<S: Segment>(entry: &SegmentEntry, archive: Archive, check: Check<S>) -> Result<S, LoadError> {
    if archive.digest() != entry.digest.0 || archive.bytes().len() != entry.bytes {
        return Err(LoadError::Misplaced);
    }
    let segment = archive.view(S::view)?;
    check(&segment)?;
    Ok(segment)
}

#[cfg(test)]
mod tests {
    use thermos_storage::Cache;

    use super::*;
    use crate::{Content, FactsBuilder, FileFacts};

    /// Ships an index that has a segment for each path, without the checks that [`Index::add_facts`] makes.
    fn ship(paths: &[&str]) -> Result<usize, LoadError> {
        let mut index = Index::default();
        for (content, path) in (0..).zip(paths) {
            let mut builder = FactsBuilder::default();
            builder.add(path, Content(content), &FileFacts::default());
            index.facts.push(Layer::new(builder.finish()));
        }
        let (contents, segments) = index.contents();
        let segments = std::collections::BTreeMap::from_iter(segments);
        let bytes = |name: &String| segments[name].bytes().to_vec();
        let dir = tempfile::tempdir().unwrap();
        let store = Store::new(Cache::new(dir.path().into(), "1").project(dir.path()));
        store.receive(&contents, |names| Ok(names.iter().map(bytes).collect())).map(|index| index.file_count())
    }

    #[test]
    fn an_index_from_elsewhere_has_each_file_once_and_inside_the_workspace() {
        assert_eq!(ship(&["a/A.java", "B.java"]), Ok(2));
        assert_eq!(ship(&["A.java", "A.java"]), Err(LoadError::Malformed("the list of files".into())));
        for path in ["../A.java", "a/../../A.java", "/a/A.java"] {
            assert_eq!(ship(&[path]), Err(LoadError::Malformed(format!("the path {path:?}"))));
        }
    }
}
