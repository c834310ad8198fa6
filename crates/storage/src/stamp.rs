//! Tells from a file's metadata that it has not changed.

use std::fs::Metadata;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

/// The digest of a file's size, times and identity. On Unix that includes the change time, which no program can
/// set back.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stamp(pub u64);

impl Stamp {
    /// The stamp of a file that does not exist.
    pub const ABSENT: Self = Self(0);

    /// The stamp of a file that will be read after `now`. `None` if it was written so shortly before that another
    /// write could get the same times: then only its content can tell.
    pub fn of(metadata: &Metadata, now: SystemTime) -> Option<Self> {
        let (changed, fields) = fields(metadata);
        // Whole seconds betray a coarse file system; FAT counts in twos. Others follow the kernel's timer tick.
        let tick = if changed.subsec_nanos() == 0 { Duration::from_secs(2) } else { Duration::from_millis(20) };
        let is_settled = changed.abs_diff(now.duration_since(UNIX_EPOCH).unwrap_or_default()) > tick;
        is_settled.then(|| Self(crate::checksum::of(fields.map(u64::to_le_bytes).as_flattened())))
    }

    /// As [`Stamp::of`], for the file at `path` now.
    pub fn at(path: &Path) -> Option<Self> {
        let now = SystemTime::now();
        match std::fs::metadata(path) {
            Ok(metadata) => Self::of(&metadata, now),
            Err(_) => Some(Self::ABSENT),
        }
    }
}

/// When the file last changed, and what its stamp is made of.
#[cfg(unix)]
fn fields(metadata: &Metadata) -> (Duration, [u64; 4]) {
    use std::os::unix::fs::MetadataExt;
    let time = |seconds: i64, nanos: i64| Duration::new(seconds as u64, nanos as u32);
    let changed = time(metadata.ctime(), metadata.ctime_nsec());
    let modified = time(metadata.mtime(), metadata.mtime_nsec());
    (changed, [metadata.len(), metadata.ino(), changed.as_nanos() as u64, modified.as_nanos() as u64])
}

#[cfg(not(unix))]
fn fields(metadata: &Metadata) -> (Duration, [u64; 4]) {
    let time = |time: std::io::Result<SystemTime>| time.ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    let created = time(metadata.created()).unwrap_or_default();
    let modified = time(metadata.modified()).unwrap_or_default();
    (modified, [metadata.len(), 0, created.as_nanos() as u64, modified.as_nanos() as u64])
}
