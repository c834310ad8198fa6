//! The ways to damage one file. They know the byte layouts in `docs/storage.md`, but no file by name.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;
use xxhash_rust::xxh3::xxh3_64;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Damage {
    Truncated,
    BitFlipped,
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

pub(super) const ALL: [Damage; 15] = [
    Truncated,
    BitFlipped,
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
];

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

/// Makes the content nonsense, and every checksum right.
fn malform(bytes: &mut Vec<u8>, random: &mut Rng) {
    let number = |bytes: &[u8], at: usize| u32::from_le_bytes(std::array::from_fn(|i| bytes[at + i])) as usize;
    if bytes.starts_with(b"THERMOS\0") {
        let sections = number(bytes, 64);
        let entry = 96 + 64 * random.usize(..sections);
        let (start, len) = (number(bytes, entry + 40), number(bytes, entry + 48));
        // The root of a section is its last eight bytes: where the rows are, and how many.
        bytes[start + len - 8..start + len].fill(0x7f);
        seal(bytes, start..start + len, entry + 56);
        seal(bytes, 96..96 + 64 * sections, 80);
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

fn seal(bytes: &mut [u8], covered: std::ops::Range<usize>, at: usize) {
    let sum = xxh3_64(&bytes[covered]);
    bytes[at..at + 8].copy_from_slice(&sum.to_le_bytes());
}
