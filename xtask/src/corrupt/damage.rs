//! The ways to damage one file. They know the byte layouts in `docs/storage.md`, but no file by name.

use std::fs;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;
use xxhash_rust::xxh3::xxh3_64;

const PAGE_BYTES: usize = 4096;

const ARCHIVE_MAGIC: &[u8] = b"THERMOS\0";
// Offsets in an archive's header.
const SECTION_COUNT: usize = 64;
const SECTION_TABLE_CHECKSUM: usize = 80;
const HEADER_CHECKSUM: usize = 88;
const SECTION_TABLE: usize = 96;

const ENTRY_BYTES: usize = 64;
// Offsets in an entry of the section table.
const ENTRY_START: usize = 40;
const ENTRY_LENGTH: usize = 48;
const ENTRY_CHECKSUM: usize = 56;
/// A section ends in its root, which says where the rows are, and how many.
const ROOT_BYTES: usize = 8;

const KEYED_MAGIC: &[u8] = b"THRMKEY1";
// Offsets in a file of the keyed cache.
const KEYED_CHECKSUM: usize = 8;
const IDENTITY_LENGTH: usize = 16;
const IDENTITY: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(super) enum Damage {
    Truncated,
    BitFlipped,
    /// Many flipped bits among the rows of one table, which only its checksum can tell
    Speckled,
    PageZeroed,
    Appended,
    Swapped,
    Stale,
    Missing,
    FolderInItsPlace,
    Magic,
    Endianness,
    PointerWidth,
    Schema,
    Kind,
    Version,
    MalformedPayload,
}

use Damage::*;

impl Damage {
    /// Returns false, and does nothing, if this damage does not apply to the file. `other` is another file of the
    /// cache, and `older` an earlier version of this one.
    pub(super) fn apply(self, file: &Path, other: &Path, older: Option<&Path>, random: &mut Rng) -> Result<bool> {
        let Ok(original) = fs::read(file) else { return Ok(false) };
        let Ok(other_bytes) = fs::read(other) else { return Ok(false) };
        let mut bytes = original.clone();
        let offset = random.usize(..bytes.len().max(1));
        let is_archive = bytes.starts_with(ARCHIVE_MAGIC);
        match self {
            Missing => return Ok(fs::remove_file(file).is_ok()),
            FolderInItsPlace => {
                return Ok(fs::remove_file(file).is_ok() && fs::create_dir_all(file.join("inside")).is_ok());
            }
            Truncated => bytes.truncate(offset),
            BitFlipped => {
                if let Some(byte) = bytes.get_mut(offset) {
                    *byte ^= 1 << random.u8(..8);
                }
            }
            PageZeroed => {
                if let Some(page) = bytes.chunks_mut(PAGE_BYTES).nth(offset / PAGE_BYTES) {
                    page.fill(0);
                }
            }
            Appended => bytes.extend((0..random.usize(1..5000)).map(|_| random.u8(..))),
            Swapped => {
                overwrite(other, &original)?;
                bytes = other_bytes;
            }
            Stale => {
                if let Some(older) = older {
                    bytes = fs::read(older)?;
                }
            }
            MalformedPayload => malform(&mut bytes, random),
            // The rest are for archives only.
            _ if !is_archive => {}
            Speckled => speckle(&mut bytes, random),
            Magic => change_header(&mut bytes, 0),
            Endianness => change_header(&mut bytes, 8),
            PointerWidth => change_header(&mut bytes, 9),
            Schema => change_header(&mut bytes, 12),
            Kind => change_header(&mut bytes, 16),
            Version => change_header(&mut bytes, 32),
        }
        Ok(bytes != original && overwrite(file, &bytes).is_ok())
    }
}

/// In place, so that a running server's mapping sees it.
fn overwrite(file: &Path, bytes: &[u8]) -> std::io::Result<()> {
    #[cfg(unix)]
    fs::set_permissions(file, std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
    let mut file = fs::File::options().write(true).open(file)?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)
}

struct Section {
    /// Where its entry in the header is.
    entry: usize,
    /// Its root follows these.
    rows: Range<usize>,
}

impl Section {
    fn any(archive: &[u8], random: &mut Rng) -> Self {
        let entry = SECTION_TABLE + ENTRY_BYTES * random.usize(..read_u32(archive, SECTION_COUNT));
        let start = read_u32(archive, entry + ENTRY_START);
        let len = read_u32(archive, entry + ENTRY_LENGTH);
        Self { entry, rows: start..start + len - ROOT_BYTES }
    }
}

fn read_u32(bytes: &[u8], offset: usize) -> usize {
    u32::from_le_bytes(std::array::from_fn(|i| bytes[offset + i])) as usize
}

fn speckle(archive: &mut [u8], random: &mut Rng) {
    for offset in Section::any(archive, random).rows {
        if random.u8(..16) == 0 {
            archive[offset] ^= 1;
        }
    }
}

/// Flips a bit of the field at `offset`, and makes the header's checksum right.
fn change_header(archive: &mut [u8], offset: usize) {
    archive[offset] ^= 1;
    seal(archive, 0..HEADER_CHECKSUM, HEADER_CHECKSUM);
}

/// Makes the content nonsense, and every checksum right.
fn malform(bytes: &mut Vec<u8>, random: &mut Rng) {
    if bytes.starts_with(ARCHIVE_MAGIC) {
        let Section { entry, rows } = Section::any(bytes, random);
        let section_end = rows.end + ROOT_BYTES;
        let table_end = SECTION_TABLE + ENTRY_BYTES * read_u32(bytes, SECTION_COUNT);
        bytes[rows.end..section_end].fill(0x7f);
        seal(bytes, rows.start..section_end, entry + ENTRY_CHECKSUM);
        seal(bytes, SECTION_TABLE..table_end, SECTION_TABLE_CHECKSUM);
        seal(bytes, 0..HEADER_CHECKSUM, HEADER_CHECKSUM);
    } else if bytes.starts_with(KEYED_MAGIC) {
        let value_start = IDENTITY + read_u32(bytes, IDENTITY_LENGTH);
        let end = bytes.len();
        bytes[value_start..].fill(0xff);
        seal(bytes, IDENTITY_LENGTH..end, KEYED_CHECKSUM);
    } else if let Ok(json) = serde_json::from_slice::<serde_json::Value>(bytes) {
        // A format's names are `'static`.
        let text = |key: &str| &*json[key].as_str().unwrap_or_default().to_owned().leak();
        let format = thermos_storage::Format {
            kind: text("kind"),
            schema: json["schema"].as_u64().unwrap_or(0) as u32,
            version: text("version"),
        };
        *bytes = thermos_storage::encode_json(&format, &["nonsense"]);
    }
}

/// Writes the checksum of the `covered` bytes at `offset`.
fn seal(bytes: &mut [u8], covered: Range<usize>, offset: usize) {
    let sum = xxh3_64(&bytes[covered]);
    bytes[offset..offset + 8].copy_from_slice(&sum.to_le_bytes());
}
