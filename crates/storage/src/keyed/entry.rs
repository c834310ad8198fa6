//! The bytes of one entry: a fixed head, the canonical JSON that its key is the digest of, then the value.

use std::io::Read;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use crate::{LoadError, checksum, disk};

pub(crate) const MAGIC: &[u8; 8] = b"THRMKEY1";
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
    let lens = [identity.len(), value.len()].map(|len| (len as u32).to_le_bytes());
    let mut file = [MAGIC, &[0; 8][..], &lens[0], &lens[1], identity.as_bytes(), value].concat();
    let sum = checksum::of(&file[16..]);
    file[8..16].copy_from_slice(&sum.to_le_bytes());
    file
}

/// The encoded value of the entry at `path`, checked against its checksum and its name.
pub(crate) fn read_value(path: &Path) -> Result<Vec<u8>, LoadError> {
    let mut file = disk::read(path, MAX_BYTES as u64)?;
    let (sum, identity_len) = head(&file, file.len() as u64)?;
    checksum::verify(&file[16..], sum, "the entry")?;
    identity(path, &file[HEAD_LEN..][..identity_len])?;
    file.drain(..HEAD_LEN + identity_len);
    Ok(file)
}

/// The canonical JSON of the entry at `path`, without reading its value.
pub(super) fn read_identity(path: &Path) -> Result<String, LoadError> {
    let (mut file, metadata) = disk::open(path, MAX_BYTES as u64)?;
    let mut bytes = Vec::new();
    file.by_ref().take(HEAD_LEN as u64).read_to_end(&mut bytes)?;
    bytes = vec![0; head(&bytes, metadata.len())?.1];
    file.read_exact(&mut bytes)?;
    identity(path, &bytes).map(str::to_owned)
}

fn head(bytes: &[u8], size: u64) -> Result<(u64, usize), LoadError> {
    let head = bytes.get(..HEAD_LEN).ok_or(LoadError::Truncated { size, expected: HEAD_LEN as u64 })?;
    let number = |field: &[u8]| field.iter().rev().fold(0, |number, byte| number << 8 | u64::from(*byte));
    let (identity_len, value_len) = (number(&head[16..20]), number(&head[20..]));
    match HEAD_LEN as u64 + identity_len + value_len {
        _ if !head.starts_with(MAGIC) => Err(LoadError::Magic),
        expected if size < expected => Err(LoadError::Truncated { size, expected }),
        expected if size > expected => Err(LoadError::TrailingBytes { size, expected }),
        _ => Ok((number(&head[8..16]), identity_len as usize)),
    }
}

fn identity<'a>(path: &Path, bytes: &'a [u8]) -> Result<&'a str, LoadError> {
    let named = |identity: &&str| path.file_stem().is_some_and(|stem| *stem == *key(identity));
    std::str::from_utf8(bytes).ok().filter(named).ok_or(LoadError::Misplaced)
}
