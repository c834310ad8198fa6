//! The one checksum that every stored file uses.

use crate::LoadError;

pub(crate) fn of(bytes: &[u8]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(bytes)
}

pub(crate) fn verify(bytes: &[u8], expected: u64, what: &str) -> Result<(), LoadError> {
    if cfg!(feature = "unchecked") || of(bytes) == expected { Ok(()) } else { Err(LoadError::Checksum(what.into())) }
}
