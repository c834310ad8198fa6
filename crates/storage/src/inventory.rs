//! Finds what this program has written below the cache's root, and checks it.

use std::fs::{self, File};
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
        files
            .map(|entry| (entry.metadata().map_or(0, |metadata| metadata.len()), entry))
            .map(|(n, e)| (e.into_path(), n))
    }
}

impl Cache {
    /// The folders that this program owns, most recently used first. A folder is its own only if it has both a name
    /// that it gives and its marker file; links are not followed.
    pub fn holdings(&self) -> Vec<Holding> {
        let projects = owned(self.root(), true);
        let mut holdings: Vec<_> = projects.chain(owned(&self.root().join(SHARED_FOLDER), false)).collect();
        holdings.sort_by_key(|holding| holding.unused_for);
        holdings
    }

    /// The bytes that all owned folders hold. A file with several names counts once.
    pub fn size(&self) -> u64 {
        let mut seen = std::collections::HashSet::new();
        let files = self.holdings().into_iter().flat_map(|holding| holding.files());
        files
            .filter(|(path, _)| disk::identity(path).is_none_or(|identity| seen.insert(identity)))
            .map(|(_, bytes)| bytes)
            .sum()
    }

    /// Checks every archive, entry and JSON file against its checksums, and changes nothing. Returns each file
    /// that it checked with the result.
    pub fn verify(&self) -> Vec<(PathBuf, Result<(), LoadError>)> {
        let holdings = self.holdings();
        let entries = holdings.iter().flat_map(|holding| walkdir::WalkDir::new(&holding.path).sort_by_file_name());
        let checked = entries.flatten().filter_map(|entry| Some((verify_file(entry.path())?, entry.into_path())));
        checked.filter(|(result, _)| *result != Err(LoadError::Missing)).map(|(result, path)| (path, result)).collect()
    }
}

fn owned(parent: &Path, is_project: bool) -> impl Iterator<Item = Holding> + use<> {
    fs::read_dir(parent).into_iter().flatten().flatten().filter_map(move |entry| {
        let name = entry.file_name();
        if !(entry.file_type().ok()?.is_dir() && (cache::is_digest(&name) || name == cache::COMMON_FOLDER)) {
            return None;
        }
        let path = entry.path();
        let unused_for = cache::age(&path.join(OWNER_FILE))?;
        let (subject, version) = Owner::of(&path).map(|owner| (owner.subject, owner.version)).unwrap_or_default();
        Some(Holding { path, is_project, subject, version, unused_for })
    })
}

/// `None` for files that carry no checksum of their own.
fn verify_file(path: &Path) -> Option<Result<(), LoadError>> {
    let is_keyed = || {
        let mut magic = [0; 8];
        let read = disk::open(path, u64::MAX).is_ok_and(|(mut file, _)| file.read_exact(&mut magic).is_ok());
        read && magic == *entry::MAGIC
    };
    match path.extension()?.to_str()? {
        "json" => Some(json::verify_file(path)),
        "bin" if is_keyed() => Some(entry::read_value(path).map(drop)),
        "bin" | "idx" => Some(Archive::verify_file(path)),
        _ => None,
    }
}

/// Whether `path` is the temporary file of a writer that died. A live one locks its file before it writes to it.
pub(crate) fn is_abandoned(path: &Path) -> bool {
    let is_temporary = path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(disk::TEMP_PREFIX));
    let unlocked = |(file, metadata): (File, fs::Metadata)| {
        let begun = metadata.len() > 0 || cache::age(path).is_some_and(|age| age > Duration::from_secs(60));
        begun && file.try_lock().is_ok()
    };
    is_temporary && disk::open(path, u64::MAX).is_ok_and(unlocked)
}
