//! Keeps the cache within its budget. Deleting never breaks a reader: a mapping outlives its file's name.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;

use crate::cache::{self, OWNER_FILE};
use crate::inventory::is_abandoned;
use crate::{Cache, Holding, disk};

/// Another version's folder is spared this long, in case both versions are in use.
const OTHER_VERSION_GRACE: Duration = Duration::from_secs(24 * 3600);
const OTHER_VERSION: &str = "written by another version";

/// How large and how old the cache may get.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Budget {
    /// The most bytes that all folders may hold together.
    pub max_bytes: u64,
    /// What has not been used for this long goes.
    pub max_age: Duration,
}

impl Default for Budget {
    fn default() -> Self {
        Self { max_bytes: 5 << 30, max_age: Duration::from_secs(30 * 24 * 3600) }
    }
}

/// Something that pruning takes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Removal {
    /// A file or a whole folder.
    pub path: PathBuf,
    /// Its size.
    pub bytes: u64,
    /// Why it goes.
    pub reason: &'static str,
}

impl Removal {
    /// The removal of a whole folder.
    pub fn of(holding: &Holding, reason: &'static str) -> Self {
        Self { path: holding.path.clone(), bytes: holding.files().map(|(_, bytes)| bytes).sum(), reason }
    }

    /// Deletes it. A folder's marker goes last, so that an interrupted removal is finished by the next; and stays if
    /// another process has begun to fill the folder again. Returns false if something could not be deleted.
    pub fn apply(&self) -> bool {
        tracing::debug!("pruning {} ({} bytes): {}", self.path.display(), self.bytes, self.reason);
        let Ok(children) = fs::read_dir(&self.path) else { return disk::discard(&self.path) };
        let mut all_deleted = true;
        for child in children.flatten() {
            if child.file_name() != OWNER_FILE {
                all_deleted &= disk::discard(&child.path());
            }
        }
        if !all_deleted {
            return false;
        }
        let is_refilled = fs::read_dir(&self.path).is_ok_and(|left| left.count() > 1);
        is_refilled || disk::discard(&self.path)
    }
}

/// A folder that stays, if the size budget allows.
struct Candidate {
    holding: Holding,
    /// The bytes that stay with it.
    bytes: u64,
    /// Those of its files that go in any case.
    litter: Vec<Removal>,
}

impl Cache {
    /// What must go for the cache to meet `budget`, least recently used first. Folders that this process has opened
    /// stay. Nothing is deleted until [`Removal::apply`].
    pub fn plan_pruning(&self, budget: Budget) -> Vec<Removal> {
        let mut removals = Vec::new();
        let mut candidates = Vec::new();
        // Bytes that folders share count for the one that was used last: only its removal would free them.
        let mut counted = HashSet::new();
        for holding in self.holdings() {
            if let Some(reason) = self.obsolete(&holding, budget) {
                removals.push(Removal::of(&holding, reason));
                continue;
            }
            let is_outdated = self.is_outdated(&holding);
            let mut bytes_kept = 0;
            let mut litter = Vec::new();
            for (path, bytes) in holding.files() {
                if is_outdated && !self.outlasts_its_version(&holding, &path) {
                    litter.push(Removal { path, bytes, reason: OTHER_VERSION });
                } else if let Some(reason) = obsolete_file(&path, budget) {
                    litter.push(Removal { path, bytes, reason });
                } else if disk::file_id(&path).is_none_or(|id| counted.insert(id)) {
                    bytes_kept += bytes;
                }
            }
            candidates.push(Candidate { holding, bytes: bytes_kept, litter });
        }
        let mut total: u64 = candidates.iter().map(|candidate| candidate.bytes).sum();
        for candidate in candidates.into_iter().rev() {
            if total > budget.max_bytes && !self.is_open(&candidate.holding.path) {
                total -= candidate.bytes;
                removals.push(Removal::of(&candidate.holding, "over the size budget"));
            } else {
                removals.extend(candidate.litter);
            }
        }
        removals
    }

    /// Why the whole folder must go, if it must.
    fn obsolete(&self, holding: &Holding, budget: Budget) -> Option<&'static str> {
        let has_lasting_file = || self.lasting_files().iter().any(|name| holding.path.join(name).is_file());
        let is_gone = || Path::new(&holding.subject).try_exists().is_ok_and(|exists| !exists);
        // A path that is not valid Unicode was recorded with replacement characters, and cannot be looked up.
        let is_recorded = !holding.subject.is_empty() && !holding.subject.contains(char::REPLACEMENT_CHARACTER);
        if self.is_open(&holding.path) {
            None
        } else if holding.unused_for > budget.max_age {
            Some("unused for too long")
        } else if self.is_outdated(holding) && !has_lasting_file() {
            Some(OTHER_VERSION)
        } else if holding.is_project && is_recorded && is_gone() {
            Some("its workspace no longer exists")
        } else {
            None
        }
    }

    /// Whether another version wrote the folder, and has stopped using it.
    fn is_outdated(&self, holding: &Holding) -> bool {
        holding.version != self.version() && holding.unused_for > OTHER_VERSION_GRACE && !self.is_open(&holding.path)
    }

    fn outlasts_its_version(&self, holding: &Holding, file: &Path) -> bool {
        let mut names = self.lasting_files().iter().chain(&[OWNER_FILE]);
        names.any(|name| holding.path.join(name) == file)
    }
}

fn obsolete_file(path: &Path, budget: Budget) -> Option<&'static str> {
    let shard = path.parent().and_then(Path::file_name).unwrap_or_default().as_encoded_bytes();
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    let is_keyed = shard.len() == 2 && name.starts_with(shard) && name.ends_with(b".bin");
    if is_abandoned(path) {
        Some("left by a process that died")
    } else if is_keyed && cache::age(path).is_some_and(|age| age > budget.max_age) {
        Some("unused for too long")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use std::fs::File;
    use std::time::SystemTime;

    use super::*;
    use crate::Durability;

    const DAY: Duration = Duration::from_secs(24 * 3600);

    /// A project folder of about 10 kB, last used `days` ago by `version`.
    fn project(root: &Path, name: &str, version: &'static str, days: u32) -> PathBuf {
        fs::create_dir_all(root.join(name)).unwrap();
        let folder = Cache::new(root.into(), version).project(&root.join(name));
        folder.write("data.idx", &[0; 10_000], Durability::Buffered).unwrap();
        File::open(folder.path().join(OWNER_FILE)).unwrap().set_modified(SystemTime::now() - DAY * days).unwrap();
        folder.path().to_owned()
    }

    fn prune(root: &Path, max_bytes: u64) -> Vec<(PathBuf, &'static str)> {
        let plan = Cache::new(root.into(), "1").plan_pruning(Budget { max_bytes, ..Budget::default() });
        assert!(plan.iter().all(Removal::apply));
        plan.into_iter().map(|removal| (removal.path, removal.reason)).collect()
    }

    #[test]
    fn the_obsolete_go_and_then_the_least_recently_used() {
        let dir = tempfile::tempdir().unwrap();
        let root = dir.path();
        let fresh = project(root, "a", "1", 1);
        let stale = project(root, "b", "1", 5);
        let moved = project(root, "c", "1", 0);
        let foreign = project(root, "d", "0", 2);
        let old = project(root, "e", "1", 40);
        fs::remove_dir(root.join("c")).unwrap();
        let expected = [
            (moved, "its workspace no longer exists"),
            (foreign, "written by another version"),
            (old, "unused for too long"),
            (stale, "over the size budget"),
        ];
        assert_eq!(prune(root, 15_000), expected);
        assert!(fresh.join("data.idx").exists());
    }

    #[cfg(unix)]
    #[test]
    fn shared_bytes_count_once() {
        let dir = tempfile::tempdir().unwrap();
        let [first, second] = ["a", "b"].map(|name| project(dir.path(), name, "1", 0).join("data.idx"));
        fs::remove_file(&second).unwrap();
        fs::hard_link(first, second).unwrap();
        assert_eq!(prune(dir.path(), 15_000), []);
    }

    #[test]
    fn other_peoples_files_stay() {
        let dir = tempfile::tempdir().unwrap();
        let theirs = ["0123456789abcdef0123456789abcdef/a.idx", "deps/lib/b.bin", "notes/thermos-owner.json", "c.idx"];
        for path in theirs.map(|name| dir.path().join(name)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "mine").unwrap();
        }
        let ours = project(dir.path(), "a", "1", 0);
        assert_eq!(prune(dir.path(), 0), [(ours, "over the size budget")]);
        assert!(theirs.iter().all(|name| dir.path().join(name).exists()));
    }

    #[test]
    fn only_dead_writers_lose_their_temporary_files() {
        let dir = tempfile::tempdir().unwrap();
        let folder = project(dir.path(), "a", "1", 0);
        let [dead, alive] = ["dead", "alive"].map(|name| folder.join(format!("{}{name}", disk::TEMP_PREFIX)));
        fs::write(&dead, "x").unwrap();
        fs::write(&alive, "x").unwrap();
        let _writer = disk::lock(&alive, Duration::ZERO).unwrap();
        assert_eq!(prune(dir.path(), u64::MAX), [(dead, "left by a process that died")]);
    }
}
