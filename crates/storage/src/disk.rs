//! Every write to the cache goes through here: atomic, private to the user, and able to fail on cue in tests.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::LoadError;

pub(crate) const TEMP_PREFIX: &str = ".thermos-tmp-";

/// How much a write must survive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Durability {
    /// A power cut: the file and its folder are flushed.
    Synced,
    /// The death of the process. After a power cut the checksum decides.
    Buffered,
}

/// Opens a regular file of at most `limit` bytes. Anything else, such as a pipe, could block a reader.
pub(crate) fn open(path: &Path, limit: u64) -> Result<(File, Metadata), LoadError> {
    if !fs::metadata(path)?.is_file() {
        return Err(LoadError::NotAFile);
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    let size = metadata.len();
    if size > limit {
        return Err(LoadError::TooLarge { size, limit });
    }
    Ok((file, metadata))
}

pub(crate) fn read(path: &Path, limit: u64) -> Result<Vec<u8>, LoadError> {
    let (file, metadata) = open(path, limit)?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    file.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Replaces `path` with a read-only file that holds `bytes`. A reader sees the old file or the new one, whole.
pub(crate) fn write(path: &Path, bytes: &[u8], durability: Durability) -> io::Result<()> {
    let folder = path.parent().ok_or(io::ErrorKind::InvalidInput)?;
    fault::point()?;
    let mut temp = tempfile::Builder::new().prefix(TEMP_PREFIX).tempfile_in(folder)?;
    // The lock tells a cleaner that this file's writer is alive. Not every file system has locks.
    _ = temp.as_file().try_lock();
    fault::point()?;
    temp.write_all(bytes)?;
    // Windows cannot rename over a read-only file.
    #[cfg(unix)]
    temp.as_file().set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o400))?;
    if durability == Durability::Synced {
        fault::point()?;
        temp.as_file().sync_all()?;
    }
    if path.is_dir() {
        discard(path);
    }
    fault::point()?;
    temp.persist(path)?;
    if cfg!(unix) && durability == Durability::Synced {
        fault::point()?;
        File::open(folder)?.sync_all()?;
    }
    Ok(())
}

/// Creates a folder and its parents, for this user alone.
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    fault::point()?;
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// What the hard links of one file have in common.
#[derive(PartialEq, Eq, Hash)]
#[cfg_attr(not(unix), allow(dead_code, reason = "only Unix tells it"))]
pub(crate) struct FileId {
    device: u64,
    inode: u64,
}

#[cfg(unix)]
pub(crate) fn file_id(path: &Path) -> Option<FileId> {
    use std::os::unix::fs::MetadataExt;
    let metadata = fs::metadata(path).ok()?;
    Some(FileId { device: metadata.dev(), inode: metadata.ino() })
}

#[cfg(not(unix))]
pub(crate) fn file_id(_: &Path) -> Option<FileId> {
    None
}

/// The number of the user. Windows gives each user their own temporary folder anyway.
pub(crate) fn user() -> u32 {
    #[cfg(unix)]
    // SAFETY: the call has no arguments and cannot fail.
    return unsafe { libc::geteuid() };
    #[cfg(not(unix))]
    0
}

/// Whether `path` is a folder, not a link, that only this user can enter.
pub(crate) fn is_private(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|metadata| {
        #[cfg(unix)]
        let is_ours = {
            use std::os::unix::fs::MetadataExt;
            metadata.uid() == user() && metadata.mode() & 0o077 == 0
        };
        #[cfg(not(unix))]
        let is_ours = true;
        metadata.is_dir() && is_ours
    })
}

/// Deletes a file or a folder, without following links. Returns false if it could not; a folder that another
/// process is filling again is no failure.
pub(crate) fn discard(path: &Path) -> bool {
    match remove(path) {
        Ok(()) => true,
        Err(error) => matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::DirectoryNotEmpty),
    }
}

fn remove(path: &Path) -> io::Result<()> {
    fault::point()?;
    if fs::symlink_metadata(path)?.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}

/// Locks the file at `path` until the result is dropped or the process dies. A holder that is stopped rather than
/// dead is waited for only as long as `timeout`.
pub(crate) fn lock(path: &Path, timeout: Duration) -> io::Result<File> {
    if fs::symlink_metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        discard(path);
    }
    fault::point()?;
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.create(true).truncate(false).write(true).open(path)?;
    let start = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(fs::TryLockError::Error(error)) => return Err(error),
            Err(_) if start.elapsed() < timeout => std::thread::sleep(Duration::from_millis(2)),
            Err(_) => return Err(io::Error::new(io::ErrorKind::TimedOut, "another process is holding the lock")),
        }
    }
}

#[cfg(not(test))]
mod fault {
    pub(super) fn point() -> std::io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
pub(crate) mod fault {
    use std::cell::Cell;
    use std::io;

    thread_local!(static CALLS_LEFT: Cell<Option<usize>> = const { Cell::new(None) });

    /// Runs `work` with its I/O call number `n` failing. Also returns whether it got that far.
    pub(crate) fn failing<T>(n: usize, work: impl FnOnce() -> T) -> (T, bool) {
        CALLS_LEFT.set(Some(n));
        let result = work();
        let has_failed = CALLS_LEFT.take().is_none();
        (result, has_failed)
    }

    pub(super) fn point() -> io::Result<()> {
        let left = CALLS_LEFT.get();
        CALLS_LEFT.set(left.and_then(|left| left.checked_sub(1)));
        if left == Some(0) { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }
}
