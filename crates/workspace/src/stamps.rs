//! Compares the stamps that a sweep found with those in the index, to tell which files need not be read.

use rustc_hash::{FxHashMap, FxHashSet};
use thermos_index::{Content, FileKey, Index, mix};
use thermos_storage::Stamp;

use crate::environment::Environment;
use crate::sweep::{FoundFile, Swept};

#[derive(Default)]
pub(crate) struct Difference {
    /// The files that must be read to know whether they have changed.
    pub(crate) to_read: Vec<FoundFile>,
    /// The files of the index that no longer exist.
    pub(crate) gone: Vec<FileKey>,
}

pub(crate) fn compare(index: &Index, environment: &Environment, mut swept: Swept) -> Difference {
    for file in &mut swept.files {
        file.stamp = file.stamp.map(|stamp| environment.stamp_with_settings(&file.path, stamp));
    }
    if !swept.scope.is_everything() {
        compare_part(index, swept)
    } else if is_unchanged(index, &swept.files) {
        Difference::default()
    } else {
        compare_all(index, swept.files)
    }
}

/// Looks each path up, and goes through the whole index only if a folder may be involved.
fn compare_part(index: &Index, swept: Swept) -> Difference {
    let seen: FxHashSet<FileKey> = swept.files.iter().map(|file| file.key).collect();
    let mut gone = Vec::new();
    let mut may_have_folders = swept.has_folders;
    for path in swept.scope.paths() {
        let key = FileKey::of(path);
        if seen.contains(&key) {
            continue;
        }
        if index.file(key).is_some() {
            gone.push(key);
        } else {
            may_have_folders = true;
        }
    }
    if may_have_folders {
        for file in index.files() {
            if swept.scope.covers(file.path()) && !seen.contains(&file.key()) {
                gone.push(file.key());
            }
        }
    }
    let mut to_read = swept.files;
    to_read.retain(|file| !is_current(index, file));
    Difference { to_read, gone }
}

fn is_current(index: &Index, found: &FoundFile) -> bool {
    let Some((_, stamp, content)) = index.stamp(found.key) else { return false };
    let Some(indexed) = index.file(found.key) else { return false };
    found.stamp == Some(stamp) && content == indexed.content()
}

fn compare_all(index: &Index, mut files: Vec<FoundFile>) -> Difference {
    #[derive(Default)]
    struct Known {
        /// What the facts were made from.
        content: Option<Content>,
        /// Only if it was taken of that content.
        stamp: Option<Stamp>,
    }

    let mut unseen: FxHashMap<FileKey, Known> = FxHashMap::default();
    unseen.reserve(index.file_count());
    for file in index.files() {
        unseen.insert(file.key(), Known { content: Some(file.content()), stamp: None });
    }
    for (key, stamp, content) in index.stamps() {
        let known = unseen.entry(key).or_default();
        known.stamp = (known.content == Some(content)).then_some(stamp);
    }
    files.retain(|file| {
        let known_stamp = unseen.remove(&file.key).and_then(|known| known.stamp);
        known_stamp.is_none() || known_stamp != file.stamp
    });
    Difference { to_read: files, gone: unseen.into_keys().collect() }
}

/// Whether the index has exactly `files`, each with its stamp.
fn is_unchanged(index: &Index, files: &[FoundFile]) -> bool {
    if files.len() != index.file_count() {
        return false;
    }
    let mut found_stamps = SetDigest::default();
    for file in files {
        let Some(stamp) = file.stamp else { return false };
        found_stamps.add(file.key, stamp.0);
    }
    let mut stored_stamps = SetDigest::default();
    let mut stamped_contents = SetDigest::default();
    for (key, stamp, content) in index.stamps() {
        stored_stamps.add(key, stamp.0);
        stamped_contents.add(key, content.0);
    }
    if found_stamps != stored_stamps {
        return false;
    }
    let mut indexed_contents = SetDigest::default();
    for file in index.files() {
        indexed_contents.add(file.key(), file.content().0);
    }
    indexed_contents == stamped_contents
}

/// A sum of digests, which compares two sets without building either.
#[derive(Default, PartialEq)]
struct SetDigest(u64);

impl SetDigest {
    fn add(&mut self, key: FileKey, value: u64) {
        self.0 = self.0.wrapping_add(mix(key.0, value));
    }
}
