//! The ways to damage one file. They know the byte layouts in `docs/storage.md`, but no file by name.

use std::fs;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;
use xxhash_rust::xxh3::xxh3_64;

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
        let (Ok(original), Ok(others)) = (fs::read(file), fs::read(other)) else { return Ok(false) };
        let mut bytes = original.clone();
        let (at, is_archive) = (random.usize(..bytes.len().max(1)), bytes.starts_with(b"THERMOS\0"));
        match self {
            Missing => return Ok(fs::remove_file(file).is_ok()),
            FolderInItsPlace => {
                return Ok(fs::remove_file(file).is_ok() && fs::create_dir_all(file.join("inside")).is_ok());
            }
            Truncated => bytes.truncate(at),
            BitFlipped => bytes.get_mut(at).into_iter().for_each(|byte| *byte ^= 1 << random.u8(..8)),
            Speckled if is_archive => {
                let rows = Section::any(&bytes, random).rows;
                rows.filter(|_| random.u8(..16) == 0).for_each(|at| bytes[at] ^= 1);
            }
            Speckled => {}
            PageZeroed => bytes.chunks_mut(4096).nth(at / 4096).into_iter().for_each(|page| page.fill(0)),
            Appended => bytes.extend((0..random.usize(1..5000)).map(|_| random.u8(..))),
            Swapped => {
                overwrite(other, &original)?;
                bytes = others;
            }
            Stale => bytes = older.map_or(Ok(bytes), fs::read)?,
            MalformedPayload => malform(&mut bytes, random),
            _ if is_archive => {
                let field = [Magic, Endianness, PointerWidth, Schema, Kind, Version].iter().zip([0, 8, 9, 12, 16, 32]);
                field.filter(|(each, _)| **each == self).for_each(|(_, at)| bytes[at] ^= 1);
                seal(&mut bytes, 0..88, 88);
            }
            _ => {}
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
    /// Eight more bytes follow, its root: where the rows are, and how many.
    rows: Range<usize>,
}

impl Section {
    fn any(archive: &[u8], random: &mut Rng) -> Self {
        let entry = 96 + 64 * random.usize(..number(archive, 64));
        let (start, len) = (number(archive, entry + 40), number(archive, entry + 48));
        Self { entry, rows: start..start + len - 8 }
    }
}

fn number(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(std::array::from_fn(|i| bytes[at + i])) as usize
}

/// Makes the content nonsense, and every checksum right.
fn malform(bytes: &mut Vec<u8>, random: &mut Rng) {
    if bytes.starts_with(b"THERMOS\0") {
        let (Section { entry, rows }, entries) = (Section::any(bytes, random), 96..96 + 64 * number(bytes, 64));
        bytes[rows.end..rows.end + 8].fill(0x7f);
        seal(bytes, rows.start..rows.end + 8, entry + 56);
        seal(bytes, entries, 80);
        seal(bytes, 0..88, 88);
    } else if bytes.starts_with(b"THRMKEY1") {
        let (value, len) = (24 + number(bytes, 16), bytes.len());
        bytes[value..].fill(0xff);
        seal(bytes, 16..len, 8);
    } else if let Ok(json) = serde_json::from_slice::<serde_json::Value>(bytes) {
        let text = |key: &str| &*json[key].as_str().unwrap_or_default().to_owned().leak();
        let format = thermos_storage::Format {
            kind: text("kind"),
            schema: json["schema"].as_u64().unwrap_or(0) as u32,
            version: text("version"),
        };
        *bytes = thermos_storage::encode_json(&format, &["nonsense"]);
    }
}

fn seal(bytes: &mut [u8], covered: Range<usize>, at: usize) {
    let sum = xxh3_64(&bytes[covered]);
    bytes[at..at + 8].copy_from_slice(&sum.to_le_bytes());
}
