//! Takes over an index that was made elsewhere: in another folder of the cache, or on another machine. Stamps stay
//! behind, so the next sweep checks every file against its content.

use std::path::{Component, Path};

use serde::{Deserialize, Serialize};
use thermos_storage::{Archive, LoadError};

use crate::layer::{Layer, Layers};
use crate::manifest::{self, Listed, Manifest};
use crate::segment::Segment;
use crate::{Bindings, Facts, FileKey, Index, Store};

/// The segments of an index and their tombstones.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct Contents(Manifest);

/// Names the layouts of all that [`Index::contents`] gives.
pub fn schemas() -> String {
    [manifest::FORMAT, Facts::FORMAT, Bindings::FORMAT].map(|it| format!("{} {}", it.kind, it.schema)).join(", ")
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
            file.outline();
        }
        self.archive().damage().cloned().map_or(Ok(()), Err)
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
            if archive.path().is_none_or(|original| self.folder().link(&name, original).is_err()) {
                _ = self.folder().write(&name, archive.bytes(), thermos_storage::Durability::Synced);
            }
        }
        let index = self.open(&manifest, &Index::default(), &mut Vec::new());
        let is_whole =
            (index.file_count(), index.unbound_count()) == (neighbour.file_count(), neighbour.unbound_count());
        if is_whole { index } else { Index { stamps: Layers::default(), ..neighbour.clone() } }
    }

    /// The index that `contents` describes, each segment checked from end to end before it is written. `fetch`
    /// is asked for the bytes of a few segments at a time, of those that no workspace in the cache has.
    pub fn receive<E: From<LoadError>>(
        &self,
        Contents(manifest): &Contents,
        fetch: impl Fn(&[String]) -> Result<Vec<Vec<u8>>, E>,
    ) -> Result<Index, E> {
        let stores: Vec<_> = std::iter::once(self.clone()).chain(self.others()).collect();
        let mut index = Index { environment: manifest.environment.0, ..Index::default() };
        for layer in self.gather(&stores, &manifest.facts, Facts::check, &fetch)? {
            let is_twice = |(row, key)| layer.find(key) != Some(row) || index.file(key).is_some();
            if layer.live().map(|row| (row, layer.segment.rows().key(row))).any(is_twice) {
                return Err(LoadError::Malformed("the list of files".into()).into());
            }
            index.facts.push(layer);
        }
        index.count_interfaces();
        let is_intact = |bindings: &Bindings| bindings.archive().verify_checksums();
        for layer in self.gather(&stores, &manifest.bindings, is_intact, &fetch)? {
            index.fill_from(layer);
        }
        Ok(index)
    }

    fn gather<S: Segment, E: From<LoadError>>(
        &self,
        stores: &[Self],
        list: &[Listed],
        check: impl Fn(&S) -> Result<(), LoadError>,
        fetch: impl Fn(&[String]) -> Result<Vec<Vec<u8>>, E>,
    ) -> Result<Vec<Layer<S>>, E> {
        /// Bounds the memory of a transfer.
        const AT_ONCE: usize = 16;
        let admit = |listed: &Listed, archive: Archive| {
            let is_listed = (archive.digest(), archive.bytes().len()) == (listed.digest.0, listed.bytes);
            let segment = is_listed.then(|| archive.view(S::view)).ok_or(LoadError::Misplaced)??;
            check(&segment).map(|()| segment)
        };
        let local = |listed: &Listed| {
            let (name, open) = (listed.name::<S>(), |path: &Path| Archive::open(path, &S::FORMAT));
            let paths = stores.iter().map(|store| store.folder().path().join(&name)).enumerate();
            let (at, path, segment) = paths
                .filter_map(|(at, path)| Some((at, path.clone(), admit(listed, open(&path).ok()?).ok()?)))
                .next()?;
            let linked = (at > 0).then(|| open(&self.folder().link(&name, &path).ok()?).ok()?.view(S::view).ok());
            Some(linked.flatten().unwrap_or(segment))
        };
        let (mut found, mut lacking) = (Vec::new(), Vec::new());
        for listed in list {
            match local(listed) {
                Some(segment) => found.push((listed, segment)),
                None => lacking.push(listed),
            }
        }
        for batch in lacking.chunks(AT_ONCE) {
            let names: Vec<_> = batch.iter().map(|listed| listed.name::<S>()).collect();
            for (listed, bytes) in batch.iter().zip(fetch(&names)?) {
                found.push((listed, self.spill(admit(listed, Archive::from_bytes(&bytes, &S::FORMAT)?)?)));
            }
        }
        Ok(found.into_iter().map(|(listed, segment)| listed.layer(segment)).collect::<Result<_, _>>()?)
    }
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
        let ((contents, segments), dir) = (index.contents(), tempfile::tempdir().unwrap());
        let bytes = |name: &String| segments.iter().find(|it| it.0 == *name).unwrap().1.bytes().to_vec();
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
