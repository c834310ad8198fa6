//! The bytes at the front of an archive: the gate, then the table of sections. `docs/storage.md` has the layout.

use std::ops::Range;

use crate::{LoadError, SaveError, checksum};

const MAGIC: &[u8; 8] = b"THERMOS\0";
const ENDIANNESS: u8 = if cfg!(target_endian = "little") { 1 } else { 2 };
const POINTER_WIDTH: u8 = usize::BITS as u8;
const FIXED_LEN: usize = 96;
const ENTRY_LEN: usize = 64;
pub(super) const ALIGN: usize = 16;

/// Where the fields of the fixed part are.
mod field {
    use super::Range;

    pub(super) const MAGIC: Range<usize> = 0..8;
    pub(super) const ENDIANNESS: usize = 8;
    pub(super) const POINTER_WIDTH: usize = 9;
    pub(super) const SCHEMA: Range<usize> = 12..16;
    pub(super) const KIND: Range<usize> = 16..32;
    pub(super) const VERSION: Range<usize> = 32..64;
    pub(super) const SECTION_COUNT: Range<usize> = 64..68;
    pub(super) const FILE_SIZE: Range<usize> = 72..80;
    pub(super) const TABLE_CHECKSUM: Range<usize> = 80..88;
    pub(super) const DIGEST: Range<usize> = 88..96;
}

/// Where the fields are in a row of the section table.
mod column {
    use super::Range;

    pub(super) const ID: Range<usize> = 0..4;
    pub(super) const TYPE_DIGEST: Range<usize> = 8..16;
    pub(super) const NAME: Range<usize> = 16..40;
    pub(super) const OFFSET: Range<usize> = 40..48;
    pub(super) const LEN: Range<usize> = 48..56;
    pub(super) const CHECKSUM: Range<usize> = 56..64;
}

/// What a file must be to be reused. Any difference makes it a miss: there are no migrations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    /// What the file holds; at most 16 bytes.
    pub kind: &'static str,
    /// Bumped whenever the layout or the meaning of this kind changes.
    pub schema: u32,
    /// The version of the program that writes it; at most 32 bytes.
    pub version: &'static str,
}

impl Format {
    pub(crate) fn admits(&self, kind: String, schema: u32, version: String) -> Result<(), LoadError> {
        if kind != self.kind {
            Err(LoadError::Kind { found: kind, expected: self.kind })
        } else if schema != self.schema {
            Err(LoadError::Schema { found: schema, expected: self.schema })
        } else if version != self.version {
            Err(LoadError::Version { found: version, expected: self.version })
        } else {
            Ok(())
        }
    }
}

/// One row of the section table.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) id: u32,
    pub(super) type_digest: u64,
    pub(super) name: String,
    pub(super) offset: usize,
    pub(super) len: usize,
    pub(super) checksum: u64,
}

pub(super) struct Header {
    pub(super) entries: Vec<Entry>,
    /// Covers every section's checksum, and so identifies the whole archive.
    pub(super) digest: u64,
}

pub(super) fn len(sections: usize) -> usize {
    FIXED_LEN + sections * ENTRY_LEN
}

/// Fills in the front of `file`, whose sections are already in place.
pub(super) fn write(file: &mut [u8], format: &Format, entries: &[(Entry, &'static str)]) -> Result<(), SaveError> {
    let size = file.len() as u64;
    file[field::MAGIC].copy_from_slice(MAGIC);
    file[field::ENDIANNESS] = ENDIANNESS;
    file[field::POINTER_WIDTH] = POINTER_WIDTH;
    file[field::SCHEMA].copy_from_slice(&format.schema.to_le_bytes());
    put_text(&mut file[field::KIND], format.kind)?;
    put_text(&mut file[field::VERSION], format.version)?;
    file[field::SECTION_COUNT].copy_from_slice(&(entries.len() as u32).to_le_bytes());
    file[field::FILE_SIZE].copy_from_slice(&size.to_le_bytes());
    for ((entry, name), row) in entries.iter().zip(file[FIXED_LEN..].chunks_exact_mut(ENTRY_LEN)) {
        row[column::ID].copy_from_slice(&entry.id.to_le_bytes());
        row[column::TYPE_DIGEST].copy_from_slice(&entry.type_digest.to_le_bytes());
        put_text(&mut row[column::NAME], name)?;
        row[column::OFFSET].copy_from_slice(&(entry.offset as u64).to_le_bytes());
        row[column::LEN].copy_from_slice(&(entry.len as u64).to_le_bytes());
        row[column::CHECKSUM].copy_from_slice(&entry.checksum.to_le_bytes());
    }
    let table = checksum::of(&file[FIXED_LEN..len(entries.len())]);
    file[field::TABLE_CHECKSUM].copy_from_slice(&table.to_le_bytes());
    let digest = checksum::of(&file[..field::DIGEST.start]);
    file[field::DIGEST].copy_from_slice(&digest.to_le_bytes());
    Ok(())
}

/// Reads and checks the header. With no `format`, any kind and version passes.
pub(super) fn read(file: &[u8], format: Option<&Format>) -> Result<Header, LoadError> {
    let size = file.len() as u64;
    if !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
        return Err(LoadError::Magic);
    }
    if file.len() < FIXED_LEN {
        return Err(LoadError::Truncated { size, expected: FIXED_LEN as u64 });
    }
    let digest = little_endian(&file[field::DIGEST]);
    checksum::verify(&file[..field::DIGEST.start], digest, "the header")?;
    if file[field::ENDIANNESS] != ENDIANNESS {
        return Err(LoadError::Endianness);
    }
    if file[field::POINTER_WIDTH] != POINTER_WIDTH {
        return Err(LoadError::PointerWidth { found: file[field::POINTER_WIDTH] });
    }
    if let Some(format) = format {
        let schema = little_endian(&file[field::SCHEMA]) as u32;
        format.admits(text(&file[field::KIND]), schema, text(&file[field::VERSION]))?;
    }
    LoadError::check_size(size, little_endian(&file[field::FILE_SIZE]))?;
    let malformed = || LoadError::Malformed("the section table".into());
    let section_count = little_endian(&file[field::SECTION_COUNT]) as usize;
    let table_len = section_count.checked_mul(ENTRY_LEN).ok_or_else(malformed)?;
    let table = file[FIXED_LEN..].get(..table_len).ok_or_else(malformed)?;
    checksum::verify(table, little_endian(&file[field::TABLE_CHECKSUM]), "the section table")?;
    let mut entries: Vec<Entry> = Vec::new();
    for row in table.chunks_exact(ENTRY_LEN) {
        let offset = little_endian(&row[column::OFFSET]);
        let len = little_endian(&row[column::LEN]);
        if offset.checked_add(len).is_none_or(|end| end > size) || !offset.is_multiple_of(ALIGN as u64) {
            return Err(malformed());
        }
        entries.push(Entry {
            id: little_endian(&row[column::ID]) as u32,
            type_digest: little_endian(&row[column::TYPE_DIGEST]),
            name: text(&row[column::NAME]),
            offset: offset as usize,
            len: len as usize,
            checksum: little_endian(&row[column::CHECKSUM]),
        });
    }
    entries.sort_by_key(|entry| entry.id);
    if entries.windows(2).any(|pair| pair[0].id == pair[1].id) {
        return Err(malformed());
    }
    Ok(Header { entries, digest })
}

fn put_text(field: &mut [u8], label: &'static str) -> Result<(), SaveError> {
    let used = field.get_mut(..label.len()).ok_or(SaveError::LabelTooLong(label))?;
    used.copy_from_slice(label.as_bytes());
    Ok(())
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field).trim_end_matches('\0').to_owned()
}

/// The number in a field of at most eight bytes.
#[inline]
pub(crate) fn little_endian(field: &[u8]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..field.len()].copy_from_slice(field);
    u64::from_le_bytes(bytes)
}
