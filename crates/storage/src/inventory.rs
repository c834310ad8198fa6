//! Finds what this program has written below the cache's root, and checks it.

use std::collections::HashSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::cache::{self, OWNER_FILE, Owner, SHARED_FOLDER};
use crate::keyed::entry;
use crate::{Archive, Cache, LoadError, disk, json};

/// One owned folder: a project's, or one that projects share.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Holding {
    /// The folder.
    pub path: PathBuf,
    /// Whether it serves one workspace.
    pub is_project: bool,
    /// That workspace's path, or a description of the dependency. Empty if the record of it is damaged.
    pub subject: String,
    /// The version of the program that used it last.
    pub version: String,
    /// How long ago that was.
    pub unused_for: Duration,
}

impl Holding {
    /// Each file in the folder with its size.
    pub fn files(&self) -> impl Iterator<Item = (PathBuf, u64)> + use<> {
        let entries = walkdir::WalkDir::new(&self.path).into_iter().flatten();
        let files = entries.filter(|entry| !entry.file_type().is_dir());
        files.map(|entry| {
            let bytes = entry.metadata().map_or(0, |metadata| metadata.len());
            (entry.into_path(), bytes)
        })
    }
}

impl Cache {
    /// The folders that this program owns, most recently used first. A folder is its own only if it has both a name
    /// that it gives and its marker file; links are not followed.
    pub fn holdings(&self) -> Vec<Holding> {
        let mut holdings = holdings_in(self.root(), true);
        holdings.extend(holdings_in(&self.root().join(SHARED_FOLDER), false));
        holdings.sort_by_key(|holding| holding.unused_for);
        holdings
    }

    /// The bytes that all owned folders hold. A file with several names counts once.
    pub fn size(&self) -> u64 {
        let mut seen = HashSet::new();
        let mut total = 0;
        for holding in self.holdings() {
            for (path, bytes) in holding.files() {
                if disk::file_id(&path).is_none_or(|id| seen.insert(id)) {
                    total += bytes;
                }
            }
        }
        total
    }

    /// Checks every archive, entry and JSON file against its checksums, and changes nothing. Returns each file
    /// that it checked with the result.
    pub fn verify(&self) -> Vec<(PathBuf, Result<(), LoadError>)> {
        let mut results = Vec::new();
        for holding in self.holdings() {
            for entry in walkdir::WalkDir::new(&holding.path).sort_by_file_name().into_iter().flatten() {
                match verify_file(entry.path()) {
                    // Another process may delete a file at any moment.
                    None | Some(Err(LoadError::Missing)) => {}
                    Some(result) => results.push((entry.into_path(), result)),
                }
            }
        }
        results
    }
}

fn holdings_in(parent: &Path, is_project: bool) -> Vec<Holding> {
    let Ok(entries) = fs::read_dir(parent) else { return Vec::new() };
    let mut holdings = Vec::new();
    for entry in entries.flatten() {
        let name = entry.file_name();
        let has_our_name = cache::is_digest(&name) || name == cache::COMMON_FOLDER;
        if !has_our_name || !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            continue;
        }
        let path = entry.path();
        let Some(unused_for) = cache::age(&path.join(OWNER_FILE)) else { continue };
        let Owner { subject, version } = Owner::of(&path).unwrap_or_default();
        holdings.push(Holding { path, is_project, subject, version, unused_for });
    }
    holdings
}

fn is_keyed_entry(path: &Path) -> bool {
    let Ok((mut file, _)) = disk::open(path, u64::MAX) else { return false };
    let mut magic = [0; 8];
    file.read_exact(&mut magic).is_ok() && magic == *entry::MAGIC
}

/// `None` for files that carry no checksum of their own.
fn verify_file(path: &Path) -> Option<Result<(), LoadError>> {
    match path.extension()?.to_str()? {
        "json" => Some(json::verify_file(path)),
        "bin" if is_keyed_entry(path) => Some(entry::read_value(path).map(drop)),
        "bin" | "idx" => Some(Archive::verify_file(path)),
        _ => None,
    }
}

/// Whether `path` is the temporary file of a writer that died. A live one locks its file before it writes to it.
pub(crate) fn is_abandoned(path: &Path) -> bool {
    let is_temporary = path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(disk::TEMP_PREFIX));
    if !is_temporary {
        return false;
    }
    let Ok((file, metadata)) = disk::open(path, u64::MAX) else { return false };
    // A new, empty file may not have been locked yet.
    let was_locked = metadata.len() > 0 || cache::age(path).is_some_and(|age| age > Duration::from_secs(60));
    was_locked && file.try_lock().is_ok()
}
