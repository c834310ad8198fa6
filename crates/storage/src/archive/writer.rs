//! Lays sections out behind a header.

use rkyv::rancor::Error;
use rkyv::util::AlignedVec;

use super::header::{self, ALIGN, Entry, Format};
use super::mapping::Bytes;
use super::{Archive, Record, Section};
use crate::{SaveError, checksum};

/// rkyv's relative pointers are 32 bits wide.
const MAX_SECTION_BYTES: usize = i32::MAX as usize - 1024;

/// Limits for stores where a dropped record is only a miss. The default drops nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct SaveOptions {
    /// Rows are dropped from the end of a section until the whole archive fits in this many bytes.
    pub max_total_bytes: Option<u64>,
    /// Rows past this many in one section are dropped.
    pub max_records_per_section: Option<usize>,
    /// A row that serializes to more than this is dropped.
    pub max_record_bytes: Option<usize>,
}

/// Builds an [`Archive`] in memory.
pub struct ArchiveWriter {
    format: Format,
    options: SaveOptions,
    sections: Vec<SerializedSection>,
    dropped: usize,
}

struct SerializedSection {
    /// Its offset is not known yet.
    entry: Entry,
    name: &'static str,
    bytes: AlignedVec,
}

impl ArchiveWriter {
    /// Starts an archive that keeps every row.
    pub fn new(format: Format) -> Self {
        Self::with_options(format, SaveOptions::default())
    }

    /// Starts an archive that drops rows to stay within `options`.
    pub fn with_options(format: Format, options: SaveOptions) -> Self {
        Self { format, options, sections: Vec::new(), dropped: 0 }
    }

    /// Adds a section with its rows.
    pub fn add<T: Record>(&mut self, section: &Section<T>, mut rows: Vec<T>) -> Result<(), SaveError> {
        if self.sections.iter().any(|added| added.entry.id == section.id) {
            return Err(SaveError::DuplicateSection(section.id));
        }
        let offered = rows.len();
        if let Some(limit) = self.options.max_record_bytes {
            rows.retain(|row| rkyv::to_bytes::<Error>(row).is_ok_and(|bytes| bytes.len() <= limit));
        }
        rows.truncate(self.options.max_records_per_section.unwrap_or(usize::MAX));
        let bytes = self.serialize_what_fits(section.name, &mut rows)?;
        self.dropped += offered - rows.len();
        let entry = Entry {
            id: section.id,
            type_digest: section.type_digest(),
            name: section.name.into(),
            offset: 0,
            len: bytes.len(),
            checksum: checksum::of(&bytes),
        };
        self.sections.push(SerializedSection { entry, name: section.name, bytes });
        Ok(())
    }

    /// How many rows the [`SaveOptions`] have dropped so far.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// The finished archive, in memory.
    pub fn finish(self) -> Result<Archive, SaveError> {
        let mut file = AlignedVec::<ALIGN>::with_capacity(self.size_with(None));
        file.resize(header::len(self.sections.len()), 0);
        let mut entries = Vec::new();
        for SerializedSection { entry, name, bytes } in self.sections {
            entries.push((Entry { offset: file.len(), ..entry }, name));
            file.extend_from_slice(&bytes);
            file.resize(file.len().next_multiple_of(ALIGN), 0);
        }
        header::write(&mut file, &self.format, &entries)?;
        Archive::new(Bytes::Owned(file), Some(&self.format))
            .map_err(|reason| SaveError::Serialize { section: "header", reason: reason.to_string() })
    }

    fn serialize_what_fits<T: Record>(&self, name: &'static str, rows: &mut Vec<T>) -> Result<AlignedVec, SaveError> {
        if rows.len().saturating_mul(size_of::<T::Archived>()) > MAX_SECTION_BYTES {
            return Err(SaveError::SectionTooLarge(name));
        }
        let limit = self.options.max_total_bytes.unwrap_or(u64::MAX);
        loop {
            let bytes = rkyv::to_bytes::<Error>(&*rows)
                .map_err(|error| SaveError::Serialize { section: name, reason: error.to_string() })?;
            let size = self.size_with(Some(bytes.len())) as u64;
            if size <= limit {
                return Ok(bytes);
            }
            if rows.is_empty() {
                return Err(SaveError::TooLarge { size, limit });
            }
            // Drop about as many rows of the average size as make up the excess, but at most half at a time.
            let excess = ((size - limit) as usize).saturating_mul(rows.len()).div_ceil(bytes.len());
            rows.truncate(rows.len() - excess.clamp(1, rows.len().div_ceil(2)));
        }
    }

    /// The size of the archive, with another section of this length if there is one.
    fn size_with(&self, another: Option<usize>) -> usize {
        let lens = || self.sections.iter().map(|section| section.entry.len).chain(another);
        header::len(lens().count()) + lens().map(|len| len.next_multiple_of(ALIGN)).sum::<usize>()
    }
}
