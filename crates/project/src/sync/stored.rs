//! The result of the last sync. Only running the build tool makes it again, so it outlasts every upgrade.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use thermos_storage::{Folder, Format};
use xxhash_rust::xxh3::xxh3_64;

use crate::inputs::Disk;
use crate::{Project, Severity};

/// The file in a workspace's part of the cache that holds the last sync.
pub const SYNC_FILE: &str = "sync.json";
/// Never changes: the version is that of the first release. A field that is added to [`Synced`] or to [`Project`]
/// needs `#[serde(default)]`.
const FORMAT: Format = Format { kind: "sync", schema: 1, version: "0.1.0" };

#[derive(Serialize, Deserialize)]
struct Synced {
    #[serde(flatten)]
    build: BuildState,
    project: Project,
}

/// The build files that a sync is true of: those in the workspace that the reader of builds has opened.
#[derive(Serialize, Deserialize)]
pub(super) struct BuildState {
    /// The digest of them all.
    build_files: String,
    /// The version whose reader that was. The first release records neither it nor `files`.
    #[serde(default)]
    reader: Option<String>,
    /// The digest of each.
    #[serde(default)]
    files: BTreeMap<PathBuf, String>,
}

impl BuildState {
    /// As `disk` has just read it.
    pub(super) fn of(disk: &Disk, folder: &Folder) -> Self {
        let files = disk.digests().into_iter().map(|(path, digest)| (path, hex(digest)));
        // JSON has no form for other paths. Such a file counts as one that the sync has not seen.
        let files = files.filter(|(path, _)| path.to_str().is_some()).collect();
        Self { build_files: disk.digest(), reader: Some(folder.cache().version().into()), files }
    }

    fn still_holds(&self, now: &Self, disk: &Disk, sync_file: &Path) -> bool {
        if self.build_files == now.build_files {
            return true;
        }
        if self.reader.is_none() || self.reader == now.reader {
            return false;
        }
        // Another version's reader may open other files of the same build.
        for (path, digest) in &self.files {
            if disk.bytes(path).is_none_or(|bytes| hex(xxh3_64(&bytes)) != *digest) {
                return false;
            }
        }
        let Ok(synced_at) = fs::metadata(sync_file).and_then(|metadata| metadata.modified()) else { return false };
        let mut unseen = now.files.keys().filter(|path| !self.files.contains_key(*path));
        unseen.all(|path| last_change(path).is_some_and(|changed_at| changed_at < synced_at))
    }
}

fn hex(digest: u64) -> String {
    format!("{digest:016x}")
}

/// A file that is moved into place keeps its modification time, but not its change time.
#[cfg(unix)]
fn last_change(path: &Path) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;
    let metadata = fs::metadata(path).ok()?;
    let seconds = metadata.ctime().try_into().ok()?;
    let nanoseconds = metadata.ctime_nsec().try_into().ok()?;
    SystemTime::UNIX_EPOCH.checked_add(std::time::Duration::new(seconds, nanoseconds))
}

#[cfg(not(unix))]
fn last_change(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).ok()?.modified().ok()
}

pub(super) fn store(folder: &Folder, build: BuildState, project: Project) -> io::Result<()> {
    folder.write_json(SYNC_FILE, &FORMAT, &Synced { build, project })
}

/// What the last sync stored, if the build files that `disk` has read are still the same and its JARs still there.
pub(crate) fn stored(disk: &Disk, folder: &Folder, native: &mut Project) -> Option<Project> {
    let now = BuildState::of(disk, folder);
    let file = folder.path().join(SYNC_FILE);
    let synced: Synced = thermos_storage::decode_json(&FORMAT, &disk.bytes(&file)?).ok()?;
    let mut libraries = synced.project.libraries.iter().map(|library| &library.classes);
    if synced.build.still_holds(&now, disk, &file) && libraries.all(|path| disk.is_file_or_folder(path)) {
        return Some(synced.project);
    }
    let message = "the build has changed since `thermos sync`; run it again for exact class paths";
    native.report(Severity::Note, message.into());
    None
}
