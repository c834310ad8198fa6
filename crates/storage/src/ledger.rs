//! The commit point of a set of archives: one small JSON file, replaced atomically under a writers' lock.

use std::collections::HashSet;
use std::io;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::disk::{self, Durability};
use crate::{Archive, Folder, Format, LoadError, json};

/// Names a committed state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Revision {
    /// Counts the commits since the ledger was created.
    pub number: u64,
    /// Tells apart two states with the same number, as when the cache was cleared in between.
    digest: u64,
}

/// How a commit ended.
#[derive(Debug, PartialEq, Eq)]
pub enum Commit {
    /// The new state is on disk.
    Done(Revision),
    /// Someone else committed first, and nothing was changed. Read their state, add to it and try again.
    Overtaken,
}

#[derive(Serialize, Deserialize)]
struct Manifest<T> {
    revision: Revision,
    #[serde(flatten)]
    state: T,
}

/// A manifest and the archives that it lists. Readers take no lock.
#[derive(Clone)]
pub struct Ledger {
    folder: Folder,
    format: Format,
    archives: &'static str,
    manifest: String,
    spare: String,
}

impl Ledger {
    /// The ledger whose manifest is `<stem>.json`, and which owns every `.idx` file below the subfolder `archives`.
    pub fn new(folder: Folder, format: Format, archives: &'static str, stem: &str) -> Self {
        Self { folder, format, archives, manifest: format!("{stem}.json"), spare: format!("{stem}.spare.json") }
    }

    /// The last committed state. If the manifest is damaged its spare copy serves, so no archive is lost with it.
    pub fn read<T: DeserializeOwned>(&self) -> Option<(Revision, T)> {
        let reason = match self.folder.read_json::<Manifest<T>>(&self.manifest, &self.format) {
            Ok(manifest) => return Some((manifest.revision, manifest.state)),
            Err(reason) => reason,
        };
        let spare = self.folder.read_json::<Manifest<T>>(&self.spare, &self.format).ok();
        if reason != LoadError::Missing {
            // Not deleted: a writer may have replaced it by now. The next commit overwrites it.
            self.folder.note_discarded(&self.manifest, &reason);
        }
        spare.map(|manifest| (manifest.revision, manifest.state))
    }

    /// The revision of the last committed state.
    pub fn revision(&self) -> Option<Revision> {
        self.read::<serde::de::IgnoredAny>().map(|(revision, _)| revision)
    }

    /// Whether the manifest and its spare both hold `revision`.
    pub fn holds(&self, revision: Revision) -> bool {
        let read = |name| self.folder.read_json::<Manifest<serde::de::IgnoredAny>>(name, &self.format);
        [&self.manifest, &self.spare]
            .into_iter()
            .all(|name| read(name).is_ok_and(|manifest| manifest.revision == revision))
    }

    /// Makes `state`, which must serialize as a map, the committed one, unless a state other than `base` has been
    /// committed meanwhile. Writes those of `live` that are not on disk, and deletes every other archive.
    pub fn commit(
        &self,
        base: Option<Revision>,
        state: &impl Serialize,
        live: &[(String, Archive)],
    ) -> io::Result<Commit> {
        let _lock = self.folder.lock(&format!("{}/writer.lock", self.archives))?;
        let current = self.revision();
        if current.is_some() && current != base {
            return Ok(Commit::Overtaken);
        }
        for (name, archive) in live {
            if !self.folder.path().join(name).is_file() {
                self.folder.write(name, archive.bytes(), Durability::Synced)?;
            }
        }
        // 53 bits survive any JSON reader.
        let digest = crate::checksum::of(&json::encode_json(&self.format, state)) >> 11;
        let revision = Revision { number: base.map_or(1, |base| base.number + 1), digest };
        let manifest = json::encode_json(&self.format, &Manifest { revision, state });
        self.folder.write(&self.manifest, &manifest, Durability::Synced)?;
        if self.folder.write(&self.spare, &manifest, Durability::Buffered).is_ok() {
            self.delete_all_but(live);
        }
        Ok(Commit::Done(revision))
    }

    /// A reader keeps its mapping of a deleted archive, and a writer that still wants one writes it again.
    fn delete_all_but(&self, live: &[(String, Archive)]) {
        let live: HashSet<_> = live.iter().map(|(name, _)| self.folder.path().join(name)).collect();
        for entry in walkdir::WalkDir::new(self.folder.path().join(self.archives)).into_iter().flatten() {
            let path = entry.path();
            let unlisted = path.extension().is_some_and(|extension| extension == "idx") && !live.contains(path);
            if unlisted || crate::inventory::is_abandoned(path) {
                disk::discard(path);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::path::Path;

    use super::*;
    use crate::disk::fault;
    use crate::{ArchiveWriter, Cache, Section};

    const FORMAT: Format = Format { kind: "test", schema: 1, version: "1" };
    const VALUE: Section<u32> = Section::new(1, "value");
    type State = BTreeMap<String, u32>;

    fn ledger(root: &Path) -> Ledger {
        Ledger::new(Cache::new(root.into(), "1").project(Path::new("/w")), FORMAT, "data", "data/manifest")
    }

    fn commit(ledger: &Ledger, base: Option<Revision>, values: &[u32]) -> io::Result<Commit> {
        let state: State = values.iter().map(|value| (format!("data/{value}.idx"), *value)).collect();
        let archive = |value: u32| {
            let mut writer = ArchiveWriter::new(FORMAT);
            writer.add(&VALUE, vec![value]).unwrap();
            writer.finish().unwrap()
        };
        let live: Vec<_> = state.iter().map(|(name, value)| (name.clone(), archive(*value))).collect();
        ledger.commit(base, &state, &live)
    }

    /// The values in the archives that the manifest lists. Panics if one is missing or torn.
    fn values(ledger: &Ledger) -> Vec<u32> {
        let open = |name: &String| Archive::open(&ledger.folder.path().join(name), &FORMAT).unwrap();
        let value = |name| open(name).view(|tables| tables.get(&VALUE)).unwrap().rows()[0].to_native();
        let (_, state) = ledger.read::<State>().unwrap();
        state.keys().map(value).collect()
    }

    #[test]
    fn a_commit_that_fails_at_any_call_leaves_the_old_state_or_the_new() {
        for n in 0.. {
            let dir = tempfile::tempdir().unwrap();
            let ledger = ledger(dir.path());
            commit(&ledger, None, &[1, 2]).unwrap();
            let (result, failed) = fault::failing(n, || commit(&ledger, ledger.revision(), &[2, 3, 4]));
            let found = values(&ledger);
            assert!(found == [2, 3, 4] || (result.is_err() && found == [1, 2]), "call {n}: {found:?}");
            commit(&ledger, ledger.revision(), &[5]).unwrap();
            assert_eq!(values(&ledger), [5]);
            assert_eq!(std::fs::read_dir(ledger.folder.path().join("data")).unwrap().count(), 4, "call {n} litters");
            if !failed {
                assert!(n > 15, "only {n} calls can fail");
                break;
            }
        }
    }

    #[test]
    fn concurrent_writers_keep_each_others_work() {
        let dir = tempfile::tempdir().unwrap();
        std::thread::scope(|scope| {
            for value in 0..8 {
                let ledger = ledger(dir.path());
                scope.spawn(move || {
                    loop {
                        let (base, state) = ledger.read::<State>().unzip();
                        let all: Vec<u32> = state.unwrap_or_default().into_values().chain([value]).collect();
                        if commit(&ledger, base, &all).unwrap() != Commit::Overtaken {
                            break;
                        }
                    }
                });
            }
        });
        assert_eq!(values(&ledger(dir.path())), [0, 1, 2, 3, 4, 5, 6, 7]);
    }

    #[test]
    fn the_spare_stands_in_for_a_damaged_manifest() {
        let dir = tempfile::tempdir().unwrap();
        let ledger = ledger(dir.path());
        commit(&ledger, None, &[1]).unwrap();
        ledger.folder.write("data/manifest.json", b"{", Durability::Buffered).unwrap();
        assert_eq!(values(&ledger), [1]);
        assert!(!ledger.holds(ledger.revision().unwrap()));
    }
}
