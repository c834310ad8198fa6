//! The bytes at the front of an archive: the gate, then the table of sections. `docs/storage.md` has the layout.

use crate::{LoadError, SaveError, checksum};

const MAGIC: &[u8; 8] = b"THERMOS\0";
const ENDIANNESS: u8 = if cfg!(target_endian = "little") { 1 } else { 2 };
const POINTER_WIDTH: u8 = usize::BITS as u8;
const GATE_LEN: usize = 64;
const FIXED_LEN: usize = 96;
const ENTRY_LEN: usize = 64;
pub(super) const ALIGN: usize = 16;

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
    file[..8].copy_from_slice(MAGIC);
    file[8..10].copy_from_slice(&[ENDIANNESS, POINTER_WIDTH]);
    file[12..16].copy_from_slice(&format.schema.to_le_bytes());
    put_text(&mut file[16..32], format.kind)?;
    put_text(&mut file[32..GATE_LEN], format.version)?;
    file[64..68].copy_from_slice(&(entries.len() as u32).to_le_bytes());
    file[72..80].copy_from_slice(&size.to_le_bytes());
    for ((entry, name), row) in entries.iter().zip(file[FIXED_LEN..].chunks_exact_mut(ENTRY_LEN)) {
        row[..4].copy_from_slice(&entry.id.to_le_bytes());
        row[8..16].copy_from_slice(&entry.type_digest.to_le_bytes());
        put_text(&mut row[16..40], name)?;
        row[40..48].copy_from_slice(&(entry.offset as u64).to_le_bytes());
        row[48..56].copy_from_slice(&(entry.len as u64).to_le_bytes());
        row[56..].copy_from_slice(&entry.checksum.to_le_bytes());
    }
    let table = checksum::of(&file[FIXED_LEN..len(entries.len())]);
    file[80..88].copy_from_slice(&table.to_le_bytes());
    let digest = checksum::of(&file[..88]);
    file[88..FIXED_LEN].copy_from_slice(&digest.to_le_bytes());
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
    let digest = u64_at(file, 88);
    checksum::verify(&file[..88], digest, "the header")?;
    if file[8] != ENDIANNESS {
        return Err(LoadError::Endianness);
    }
    if file[9] != POINTER_WIDTH {
        return Err(LoadError::PointerWidth { found: file[9] });
    }
    if let Some(format) = format {
        format.admits(text(&file[16..32]), u32_at(file, 12), text(&file[32..GATE_LEN]))?;
    }
    match u64_at(file, 72) {
        expected if size < expected => return Err(LoadError::Truncated { size, expected }),
        expected if size > expected => return Err(LoadError::TrailingBytes { size, expected }),
        _ => {}
    }
    let malformed = || LoadError::Malformed("the section table".into());
    let table_len = (u32_at(file, 64) as usize).checked_mul(ENTRY_LEN).ok_or_else(malformed)?;
    let table = file[FIXED_LEN..].get(..table_len).ok_or_else(malformed)?;
    checksum::verify(table, u64_at(file, 80), "the section table")?;
    let mut entries: Vec<Entry> = Vec::new();
    for row in table.chunks_exact(ENTRY_LEN) {
        let (offset, len) = (u64_at(row, 40), u64_at(row, 48));
        if offset.checked_add(len).is_none_or(|end| end > size) || offset % ALIGN as u64 != 0 {
            return Err(malformed());
        }
        entries.push(Entry {
            id: u32_at(row, 0),
            type_digest: u64_at(row, 8),
            name: text(&row[16..40]),
            offset: offset as usize,
            len: len as usize,
            checksum: u64_at(row, 56),
        });
    }
    entries.sort_by_key(|entry| entry.id);
    if entries.windows(2).any(|pair| pair[0].id == pair[1].id) {
        return Err(malformed());
    }
    Ok(Header { entries, digest })
}

fn put_text(field: &mut [u8], label: &'static str) -> Result<(), SaveError> {
    field.get_mut(..label.len()).ok_or(SaveError::LabelTooLong(label))?.copy_from_slice(label.as_bytes());
    Ok(())
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field).trim_end_matches('\0').to_owned()
}

fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|i| bytes[at + i]))
}

fn u64_at(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|i| bytes[at + i]))
}
