//! The bytes of one entry: a fixed head, the canonical JSON that its key is the digest of, then the value.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use crate::archive::little_endian;
use crate::{LoadError, checksum, disk};

pub(crate) const MAGIC: &[u8; 8] = b"THRMKEY1";
// The fields of the head that follow the magic. The checksum covers all that comes after it.
const CHECKSUM: Range<usize> = 8..16;
const IDENTITY_LEN: Range<usize> = 16..20;
const VALUE_LEN: Range<usize> = 20..24;
const HEAD_LEN: usize = 24;
/// The most that an entry may hold, and that decoding it may allocate.
pub(super) const MAX_BYTES: usize = 256 << 20;

pub(super) fn key(identity: &str) -> String {
    hex::encode(Sha256::digest(identity))
}

pub(super) fn encode_value(value: &impl Serialize) -> Option<Vec<u8>> {
    bincode::serde::encode_to_vec(value, bincode::config::standard()).ok()
}

pub(super) fn decode_value<V: DeserializeOwned>(bytes: &[u8]) -> Result<V, LoadError> {
    match bincode::serde::decode_from_slice(bytes, bincode::config::standard().with_limit::<MAX_BYTES>()) {
        Ok((value, used)) if used == bytes.len() => Ok(value),
        _ => Err(LoadError::Malformed("the value".into())),
    }
}

pub(super) fn encode(identity: &str, value: &[u8]) -> Vec<u8> {
    let mut file = Vec::with_capacity(HEAD_LEN + identity.len() + value.len());
    file.extend_from_slice(MAGIC);
    file.resize(CHECKSUM.end, 0);
    file.extend_from_slice(&(identity.len() as u32).to_le_bytes());
    file.extend_from_slice(&(value.len() as u32).to_le_bytes());
    file.extend_from_slice(identity.as_bytes());
    file.extend_from_slice(value);
    let checksum = checksum::of(&file[CHECKSUM.end..]);
    file[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
    file
}

/// The encoded value of the entry at `path`, checked against its checksum and its name.
pub(crate) fn read_value(path: &Path) -> Result<Vec<u8>, LoadError> {
    let mut file = disk::read(path, MAX_BYTES as u64)?;
    let head = Head::read(&file, file.len() as u64)?;
    checksum::verify(&file[CHECKSUM.end..], head.checksum, "the entry")?;
    let value_start = HEAD_LEN + head.identity_len;
    checked_identity(path, &file[HEAD_LEN..value_start])?;
    file.drain(..value_start);
    Ok(file)
}

/// The canonical JSON of the entry at `path`, without reading its value.
pub(super) fn read_identity(path: &Path) -> Result<String, LoadError> {
    let (mut file, metadata) = disk::open(path, MAX_BYTES as u64)?;
    let mut head = Vec::new();
    file.by_ref().take(HEAD_LEN as u64).read_to_end(&mut head)?;
    let head = Head::read(&head, metadata.len())?;
    let mut identity = vec![0; head.identity_len];
    file.read_exact(&mut identity)?;
    checked_identity(path, &identity).map(str::to_owned)
}

struct Head {
    checksum: u64,
    identity_len: usize,
}

impl Head {
    /// Reads it from the first `bytes` of a file of `size` bytes, and checks that size.
    fn read(bytes: &[u8], size: u64) -> Result<Self, LoadError> {
        let head = bytes.get(..HEAD_LEN).ok_or(LoadError::Truncated { size, expected: HEAD_LEN as u64 })?;
        if !head.starts_with(MAGIC) {
            return Err(LoadError::Magic);
        }
        let identity_len = little_endian(&head[IDENTITY_LEN]);
        let value_len = little_endian(&head[VALUE_LEN]);
        LoadError::check_size(size, HEAD_LEN as u64 + identity_len + value_len)?;
        Ok(Self { checksum: little_endian(&head[CHECKSUM]), identity_len: identity_len as usize })
    }
}

/// The identity as text, if the file is named after it.
fn checked_identity<'a>(path: &Path, bytes: &'a [u8]) -> Result<&'a str, LoadError> {
    match std::str::from_utf8(bytes) {
        Ok(identity) if path.file_stem().is_some_and(|stem| *stem == *key(identity)) => Ok(identity),
        _ => Err(LoadError::Misplaced),
    }
}
