//! An immutable file of checksummed rkyv tables, read in place.

mod guard;
mod header;
mod mapping;
mod section;
#[cfg(test)]
mod tests;
mod writer;

use std::marker::PhantomData;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub use header::Format;
pub(crate) use header::little_endian;
use header::{Entry, Header};
use mapping::Bytes;
use rkyv::vec::ArchivedVec;
pub use section::{Record, Section};
pub use writer::{ArchiveWriter, SaveOptions};

use crate::{LoadError, checksum, disk};

/// What a load does with a file that it cannot use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum OnCorruption {
    /// Return the reason.
    #[default]
    Error,
    /// Log the reason and report a miss.
    Ignore,
    /// Log the reason, delete the file and report a miss.
    Delete,
}

/// How to load an archive.
#[derive(Debug, Clone, Copy, Default)]
pub struct LoadOptions {
    /// A larger file is refused before it is mapped.
    pub max_bytes: Option<u64>,
    /// What to do with a file that cannot be used.
    pub on_corruption: OnCorruption,
}

/// An archive whose header has passed the gate. Clones share the bytes.
#[derive(Clone)]
pub struct Archive {
    inner: Arc<Inner>,
}

struct Inner {
    bytes: Bytes,
    header: Header,
    damage: OnceLock<LoadError>,
}

impl Archive {
    /// Maps the file at `path` and checks its header. Sections are checked when they are first read.
    pub fn open(path: &Path, format: &Format) -> Result<Self, LoadError> {
        Self::new(Bytes::map(path, u64::MAX)?, Some(format))
    }

    /// Copies an archive out of `bytes` and checks its header.
    pub fn from_bytes(bytes: &[u8], format: &Format) -> Result<Self, LoadError> {
        Self::new(Bytes::copy_of(bytes), Some(format))
    }

    /// Opens the file at `path` and hands it to `view`, which picks its tables. The load succeeds or fails as a
    /// whole. `Ok(None)` is a miss: no file, or one that `options` says to pass over.
    pub fn load<V>(
        path: &Path,
        format: &Format,
        options: LoadOptions,
        view: impl FnOnce(&mut Tables) -> Result<V, LoadError>,
    ) -> Result<Option<V>, LoadError> {
        let bytes = Bytes::map(path, options.max_bytes.unwrap_or(u64::MAX));
        match bytes.and_then(|bytes| Self::new(bytes, Some(format))?.view(view)) {
            Ok(view) => Ok(Some(view)),
            Err(LoadError::Missing) => Ok(None),
            Err(reason) if options.on_corruption == OnCorruption::Error => Err(reason),
            Err(reason) => {
                tracing::info!("rebuilding {}: {reason}", path.display());
                if options.on_corruption == OnCorruption::Delete {
                    disk::discard(path);
                }
                Ok(None)
            }
        }
    }

    /// Checks the header and every checksum of the archive at `path`, whatever its kind and version.
    pub fn verify_file(path: &Path) -> Result<(), LoadError> {
        Self::new(Bytes::map(path, u64::MAX)?, None)?.verify_checksums()
    }

    fn new(bytes: Bytes, format: Option<&Format>) -> Result<Self, LoadError> {
        let header = header::read(&bytes, format)?;
        Ok(Self { inner: Arc::new(Inner { bytes, header, damage: OnceLock::new() }) })
    }

    /// Lets `view` pick the tables that it knows. Any other section is skipped with a warning.
    pub fn view<V>(&self, view: impl FnOnce(&mut Tables) -> Result<V, LoadError>) -> Result<V, LoadError> {
        let mut tables = Tables { archive: self.clone(), taken: Vec::new() };
        let view = view(&mut tables)?;
        for entry in self.inner.header.entries.iter().filter(|entry| !tables.taken.contains(&entry.id)) {
            let file = self.path().unwrap_or(Path::new("an archive")).display();
            tracing::warn!("skipping unknown section {} ({:?}) of {file}", entry.id, entry.name);
        }
        Ok(view)
    }

    /// The whole file.
    pub fn bytes(&self) -> &[u8] {
        &self.inner.bytes
    }

    /// Identifies the content: it covers the header and every section's checksum.
    pub fn digest(&self) -> u64 {
        self.inner.header.digest
    }

    /// The file that is mapped, if any.
    pub fn path(&self) -> Option<&Path> {
        match &self.inner.bytes {
            Bytes::Mapped(mapping) => Some(&mapping.path),
            Bytes::Owned(_) => None,
        }
    }

    /// Checks every section's checksum now.
    pub fn verify_checksums(&self) -> Result<(), LoadError> {
        for entry in &self.inner.header.entries {
            self.checked(entry)?;
        }
        Ok(())
    }

    /// What has been found wrong since the archive was opened; costs one `stat`. If there is anything, discard
    /// whatever was computed from the archive.
    pub fn damage(&self) -> Option<&LoadError> {
        if matches!(&self.inner.bytes, Bytes::Mapped(mapping) if mapping.changed()) {
            self.report(LoadError::ChangedWhileMapped);
        }
        self.inner.damage.get()
    }

    /// Records damage that only the reader can see, such as an offset out of bounds.
    #[cold]
    pub fn report(&self, reason: LoadError) -> &LoadError {
        self.inner.damage.get_or_init(|| reason)
    }

    fn checked(&self, entry: &Entry) -> Result<&[u8], LoadError> {
        let bytes = &self.bytes()[entry.offset..][..entry.len];
        match checksum::verify(bytes, entry.checksum, &format!("section {}", entry.name)) {
            Ok(()) => Ok(bytes),
            Err(reason) => Err(self.report(reason).clone()),
        }
    }
}

/// The sections of an archive, as a view picks them.
pub struct Tables {
    archive: Archive,
    taken: Vec<u32>,
}

impl Tables {
    /// The archive that is being viewed.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// The table that `section` describes. Its bytes are not touched yet.
    pub fn get<T: Record>(&mut self, section: &Section<T>) -> Result<Table<T>, LoadError> {
        let entries = &self.archive.inner.header.entries;
        let at = entries.iter().position(|entry| entry.id == section.id);
        let at = at.ok_or(LoadError::MissingSection(section.name))?;
        if entries[at].name != section.name || entries[at].type_digest != section.type_digest() {
            return Err(LoadError::SectionMismatch { id: section.id, name: section.name });
        }
        self.taken.push(section.id);
        Ok(Table { archive: self.archive.clone(), entry: at, rows: OnceLock::new(), marker: PhantomData })
    }
}

/// The rows of one section. They are checksummed and validated once, before their first use.
pub struct Table<T> {
    archive: Archive,
    entry: usize,
    rows: OnceLock<Result<ValidRows, LoadError>>,
    marker: PhantomData<fn() -> T>,
}

/// Where a table's rows are, once they have been checked.
#[derive(Clone, Copy)]
struct ValidRows {
    /// Of the first row, in the file.
    offset: usize,
    count: usize,
}

impl<T: Record> Table<T> {
    /// The rows, or what is wrong with them.
    #[inline]
    pub fn try_rows(&self) -> Result<&[T::Archived], LoadError> {
        let ValidRows { offset, count } = self.rows.get_or_init(|| self.validate()).clone()?;
        // SAFETY: `validate` found `count` valid, aligned rows at `offset`. `self.archive` keeps those bytes alive
        // and in place, and they do not change (see `Bytes::map`).
        Ok(unsafe { std::slice::from_raw_parts(self.archive.bytes().as_ptr().add(offset).cast(), count) })
    }

    /// The rows; none if they are damaged, which [`Archive::damage`] then reports.
    #[inline]
    pub fn rows(&self) -> &[T::Archived] {
        self.try_rows().unwrap_or_default()
    }

    #[cold]
    fn validate(&self) -> Result<ValidRows, LoadError> {
        let entry = &self.archive.inner.header.entries[self.entry];
        let bytes = self.archive.checked(entry)?;
        match rkyv::access::<ArchivedVec<T::Archived>, rkyv::rancor::Failure>(bytes).map(|rows| rows.as_slice()) {
            Ok([]) => Ok(ValidRows { offset: 0, count: 0 }),
            Ok(rows) => {
                let offset = rows.as_ptr() as usize - self.archive.bytes().as_ptr() as usize;
                Ok(ValidRows { offset, count: rows.len() })
            }
            Err(_) => Err(self.archive.report(LoadError::Malformed(format!("section {}", entry.name))).clone()),
        }
    }
}
