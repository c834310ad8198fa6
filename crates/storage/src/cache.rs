//! The cache's root, and the folders in it that this program owns.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use parking_lot::Mutex;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::disk::{self, Durability};
use crate::{Archive, Format, LoadError, json};

/// Marks a folder as ours to delete. Its modification time is the folder's last use.
pub(crate) const OWNER_FILE: &str = "thermos-owner.json";
pub(crate) const SHARED_FOLDER: &str = "deps";
pub(crate) const COMMON_FOLDER: &str = "thermos-shared";
const OWNER: Format = Format { kind: "owner", schema: 1, version: "any" };
/// The last use is recorded no more often than this.
const USE_RESOLUTION: Duration = Duration::from_secs(1);
/// No more discarded files than this are remembered.
const MAX_DISCARDED: usize = 32;
/// How often a write starts again because its folder has been removed.
const MAX_RETRIES: usize = 3;

/// The content of [`OWNER_FILE`].
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Owner {
    pub(crate) version: String,
    /// The workspace that the folder serves, or a description of the dependency.
    pub(crate) subject: String,
}

impl Owner {
    pub(crate) fn of(folder: &Path) -> Result<Self, LoadError> {
        json::read(&folder.join(OWNER_FILE), &OWNER)
    }
}

/// A cache that any number of processes share. Clones are the same cache. Nothing is created until it is written.
#[derive(Clone)]
pub struct Cache {
    shared: Arc<Shared>,
}

struct Shared {
    root: PathBuf,
    version: &'static str,
    lasting_files: &'static [&'static str],
    warned: AtomicBool,
    opened: Mutex<Vec<PathBuf>>,
    discarded: Mutex<Vec<Discarded>>,
}

/// A file that failed to load and was given up.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Discarded {
    /// The file, relative to the cache's root.
    pub file: String,
    /// Why it could not be used.
    pub reason: String,
}

impl Cache {
    /// The cache at `root`, as `version` of the program uses it.
    pub fn new(root: PathBuf, version: &'static str) -> Self {
        Self::with_lasting_files(root, version, &[])
    }

    /// The same, where the files with these names, directly in a folder, serve every version. Pruning leaves them
    /// when it takes what another version wrote, though not when a folder is too old or over the budget.
    pub fn with_lasting_files(root: PathBuf, version: &'static str, lasting_files: &'static [&'static str]) -> Self {
        let shared = Shared {
            root,
            version,
            lasting_files,
            warned: AtomicBool::new(false),
            opened: Mutex::default(),
            discarded: Mutex::default(),
        };
        Self { shared: Arc::new(shared) }
    }

    /// The folder that holds the cache. It may hold other people's files too.
    pub fn root(&self) -> &Path {
        &self.shared.root
    }

    /// The version of the program that uses the cache. It gates every keyed entry.
    pub fn version(&self) -> &'static str {
        self.shared.version
    }

    /// Whether `holding` is known to have been used last by another version.
    pub fn is_foreign(&self, holding: &crate::Holding) -> bool {
        !holding.version.is_empty() && holding.version != self.version()
    }

    pub(crate) fn lasting_files(&self) -> &'static [&'static str] {
        self.shared.lasting_files
    }

    /// The folder of the workspace at this canonical path. Counts as a use.
    pub fn project(&self, workspace: &Path) -> Folder {
        let digest = Sha256::digest(workspace.as_os_str().as_encoded_bytes());
        self.folder(self.root().join(hex::encode(&digest[..16])), &workspace.to_string_lossy())
    }

    /// The folder, shared by all projects, of the dependency with this content digest. Counts as a use.
    pub fn dependency(&self, sha256: &[u8; 32], description: &str) -> Folder {
        self.folder(self.root().join(SHARED_FOLDER).join(hex::encode(sha256)), description)
    }

    /// The folder for what all projects share and no single dependency owns. Counts as a use.
    pub fn shared(&self) -> Folder {
        self.folder(self.root().join(SHARED_FOLDER).join(COMMON_FOLDER), "shared by all projects")
    }

    /// The folder of `holding`, to read from. Does not count as a use.
    pub fn inspect(&self, holding: &crate::Holding) -> Folder {
        let owner = Owner { version: holding.version.clone(), subject: holding.subject.clone() };
        Folder { cache: self.clone(), path: holding.path.clone(), owner }
    }

    /// Whether `path` is inside a folder that this program owns, in this cache or another.
    pub fn owns(&self, path: &Path) -> bool {
        path.ancestors().any(|folder| folder.file_name().is_some_and(is_digest) && folder.join(OWNER_FILE).is_file())
    }

    /// The files that this process has given up so far.
    pub fn discarded(&self) -> Vec<Discarded> {
        self.shared.discarded.lock().clone()
    }

    pub(crate) fn is_open(&self, folder: &Path) -> bool {
        self.shared.opened.lock().iter().any(|opened| opened == folder)
    }

    pub(crate) fn folder(&self, path: PathBuf, subject: &str) -> Folder {
        if !self.is_open(&path) {
            self.shared.opened.lock().push(path.clone());
        }
        let owner = Owner { version: self.version().into(), subject: subject.into() };
        let folder = Folder { cache: self.clone(), path, owner };
        folder.mark_used();
        folder
    }
}

/// A folder of the cache that this program owns. Names are relative to it, with `/` between their parts.
#[derive(Clone)]
pub struct Folder {
    cache: Cache,
    path: PathBuf,
    owner: Owner,
}

impl Folder {
    /// Where the folder is, or will be once something is written.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The cache that holds the folder.
    pub fn cache(&self) -> &Cache {
        &self.cache
    }

    /// A private folder among the system's temporary files, for files that another program must be able to open
    /// while this folder cannot be written.
    pub fn stand_in(&self) -> Option<Self> {
        let root = std::env::temp_dir().join(format!("thermos-{}", disk::user()));
        if disk::create_folder(&root).is_err() || !disk::is_private(&root) {
            return None;
        }
        let path = root.join(self.path.strip_prefix(self.cache.root()).ok()?);
        Some(Cache::new(root, self.cache.version()).folder(path, &self.owner.subject))
    }

    /// Records a use, so that pruning takes other folders first.
    pub fn mark_used(&self) {
        let file = self.path.join(OWNER_FILE);
        let recent = age(&file).is_some_and(|age| age < USE_RESOLUTION);
        let intact = || Owner::of(&self.path).is_ok_and(|owner| owner.version == self.owner.version);
        if self.path.is_dir() && !(recent && intact()) {
            _ = disk::write(&file, &json::encode_json(&OWNER, &self.owner), Durability::Buffered);
        }
    }

    /// Atomically replaces the file `name`. The first failure in a cache is logged as a warning, so a caller that
    /// can go on from memory may ignore the error.
    pub fn write(&self, name: &str, bytes: &[u8], durability: Durability) -> io::Result<PathBuf> {
        self.with_path(name, |path| disk::write(path, bytes, durability).map(|()| path.to_owned()))
    }

    /// Writes `archive` as `name` and returns it mapped from there, which frees its memory. If the cache cannot
    /// be written, returns it as it was.
    pub fn save(&self, name: &str, archive: Archive, format: &Format) -> Archive {
        if let Ok(path) = self.write(name, archive.bytes(), Durability::Synced)
            && let Ok(mapped) = Archive::open(&path, format)
            && mapped.digest() == archive.digest()
        {
            return mapped;
        }
        archive
    }

    /// Gives the immutable file `original` a second name here, sharing its bytes where the file system can.
    pub fn link(&self, name: &str, original: &Path) -> io::Result<PathBuf> {
        let path = self.with_path(name, |path| Ok(path.to_owned()))?;
        disk::discard(&path);
        match fs::hard_link(original, &path) {
            Ok(()) => Ok(path),
            Err(_) => self.write(name, &fs::read(original)?, Durability::Synced),
        }
    }

    /// Writes `content` as checksummed JSON.
    pub fn write_json(&self, name: &str, format: &Format, content: &impl Serialize) -> io::Result<()> {
        self.write(name, &json::encode_json(format, content), Durability::Buffered).map(drop)
    }

    /// Reads what [`Folder::write_json`] wrote.
    pub fn read_json<T: DeserializeOwned>(&self, name: &str, format: &Format) -> Result<T, LoadError> {
        json::read(&self.path.join(name), format)
    }

    /// Logs why `name` will be rebuilt, and deletes it.
    pub fn discard(&self, name: &str, reason: &LoadError) {
        self.note_discarded(name, reason);
        if is_inside(name) {
            disk::discard(&self.path.join(name));
        }
    }

    pub(crate) fn note_discarded(&self, name: &str, reason: &LoadError) {
        let path = self.path.join(name);
        let file = path.strip_prefix(self.cache.root()).unwrap_or(&path).to_string_lossy().into_owned();
        let entry = Discarded { file, reason: reason.to_string() };
        let mut discarded = self.cache.shared.discarded.lock();
        if discarded.last() != Some(&entry) {
            tracing::info!("rebuilding {}: {reason}", path.display());
            if discarded.len() < MAX_DISCARDED {
                discarded.push(entry);
            }
        }
    }

    /// Takes the writers' lock called `name`. It ends when the result is dropped or the process dies.
    pub fn lock(&self, name: &str) -> io::Result<fs::File> {
        self.with_path(name, |path| disk::lock(path, Duration::from_secs(10)))
    }

    /// Creates the subfolder `name`.
    pub fn create(&self, name: &str) -> io::Result<PathBuf> {
        self.with_path(&format!("{name}/_"), |_| Ok(self.path.join(name)))
    }

    /// Runs `work` on the path of `name`, once its folder exists. A cleaner may remove that folder at any moment.
    fn with_path<T>(&self, name: &str, work: impl Fn(&Path) -> io::Result<T>) -> io::Result<T> {
        if !is_inside(name) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, format!("{name:?} leads outside the cache")));
        }
        let path = self.path.join(name);
        let once = || self.prepare(&path).and_then(|()| work(&path));
        let mut result = once();
        for _ in 0..MAX_RETRIES {
            match &result {
                Err(error) if error.kind() == io::ErrorKind::NotFound => result = once(),
                _ => break,
            }
        }
        if let Err(error) = &result
            && !self.cache.shared.warned.swap(true, Ordering::Relaxed)
        {
            let root = self.cache.root().display();
            tracing::warn!("cannot write to the cache in {root}: {error}. Answers stay right, but starts are slow");
        }
        result
    }

    /// Creates the folders above `file`, and the owner's file.
    fn prepare(&self, file: &Path) -> io::Result<()> {
        let parent = file.parent().unwrap_or(&self.path);
        if !parent.is_dir() {
            // A file may be in the place of one of our folders.
            for folder in parent.ancestors().take_while(|folder| folder.starts_with(&self.path)) {
                if folder.is_file() {
                    disk::discard(folder);
                }
            }
            disk::create_folder(parent)?;
        }
        let owner = self.path.join(OWNER_FILE);
        if !owner.is_file() {
            disk::write(&owner, &json::encode_json(&OWNER, &self.owner), Durability::Buffered)?;
        }
        Ok(())
    }
}

pub(crate) fn is_digest(name: &std::ffi::OsStr) -> bool {
    matches!(name.len(), 32 | 64) && name.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit)
}

fn is_inside(name: &str) -> bool {
    !name.is_empty() && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

/// How long ago the file was written.
pub(crate) fn age(path: &Path) -> Option<Duration> {
    let modified = fs::symlink_metadata(path).ok()?.modified().ok()?;
    Some(SystemTime::now().duration_since(modified).unwrap_or_default())
}
