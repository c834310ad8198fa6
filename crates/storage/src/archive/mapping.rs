//! The bytes under an archive: a read-only mapping of a file, or a buffer.

use std::fs::Metadata;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use memmap2::Mmap;
use rkyv::util::AlignedVec;

use super::guard::Guard;
use crate::{LoadError, disk};

pub(super) enum Bytes {
    Owned(AlignedVec),
    Mapped(Mapping),
}

pub(super) struct Mapping {
    // Declared first, so that the range is unregistered before it is unmapped.
    guard: Guard,
    map: Mmap,
    pub(super) path: PathBuf,
    opened: Metadata,
}

impl Bytes {
    pub(super) fn map(path: &Path, limit: u64) -> Result<Self, LoadError> {
        let (file, opened) = disk::open(path, limit)?;
        // SAFETY: archives are written once under a fresh name, made read-only and renamed into place, so no
        // cooperating process changes a mapped one. Against others, `changed` lets callers discard what they read,
        // and the guard turns a read past a truncated end into zeros.
        let map = unsafe { Mmap::map(&file) }?;
        Ok(match Guard::new(&map) {
            Some(guard) => Self::Mapped(Mapping { guard, map, path: path.to_owned(), opened }),
            None => Self::copy_of(&disk::read(path, limit)?),
        })
    }

    pub(super) fn copy_of(bytes: &[u8]) -> Self {
        let mut owned = AlignedVec::with_capacity(bytes.len());
        owned.extend_from_slice(bytes);
        Self::Owned(owned)
    }
}

impl Mapping {
    /// Whether someone wrote to the mapped file. One that was deleted or replaced leaves the mapping as it was.
    pub(super) fn changed(&self) -> bool {
        let rewritten = |now: Metadata| {
            same_file(&now, &self.opened)
                && (now.len() != self.opened.len() || now.modified().ok() != self.opened.modified().ok())
        };
        self.guard.tripped() || std::fs::metadata(&self.path).is_ok_and(rewritten)
    }
}

#[cfg(unix)]
fn same_file(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    a.dev() == b.dev() && a.ino() == b.ino()
}

#[cfg(not(unix))]
fn same_file(a: &Metadata, b: &Metadata) -> bool {
    a.created().ok() == b.created().ok()
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Owned(bytes) => bytes,
            Self::Mapped(mapping) => &mapping.map,
        }
    }
}
