//! Why a stored file could not be loaded or saved.

use std::io;

/// Why a file was not loaded. For derived data every reason means the same thing: rebuild it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum LoadError {
    #[error("the file is missing")]
    Missing,
    #[error("it is not a regular file")]
    NotAFile,
    #[error("it cannot be read: {0}")]
    Unreadable(String),
    #[error("it has {size} bytes, over the limit of {limit}")]
    TooLarge { size: u64, limit: u64 },
    #[error("it is cut short: {size} bytes of {expected}")]
    Truncated { size: u64, expected: u64 },
    #[error("it has {size} bytes where {expected} were written")]
    TrailingBytes { size: u64, expected: u64 },
    #[error("it does not start with the magic bytes")]
    Magic,
    #[error("it was written on a machine of the other byte order")]
    Endianness,
    #[error("it was written on a {found}-bit machine")]
    PointerWidth { found: u8 },
    #[error("it holds {found:?}, not {expected:?}")]
    Kind { found: String, expected: &'static str },
    #[error("it has schema version {found}, not {expected}")]
    Schema { found: u32, expected: u32 },
    #[error("it was written by version {found:?}, not {expected:?}")]
    Version { found: String, expected: &'static str },
    #[error("the checksum of {0} is wrong")]
    Checksum(String),
    #[error("section {0} is missing")]
    MissingSection(&'static str),
    #[error("section {id} is not the {name} table that this version expects")]
    SectionMismatch { id: u32, name: &'static str },
    #[error("{0} is malformed")]
    Malformed(String),
    #[error("it is intact, but not the file that belongs under this name")]
    Misplaced,
    #[error("it was changed while it was mapped")]
    ChangedWhileMapped,
}

impl LoadError {
    /// Fails unless a file has the size that its header gives.
    pub(crate) fn check_size(size: u64, expected: u64) -> Result<(), Self> {
        match size.cmp(&expected) {
            std::cmp::Ordering::Less => Err(Self::Truncated { size, expected }),
            std::cmp::Ordering::Greater => Err(Self::TrailingBytes { size, expected }),
            std::cmp::Ordering::Equal => Ok(()),
        }
    }

    /// Whether the file may be intact, but is for another version or platform.
    pub fn is_foreign(&self) -> bool {
        matches!(self, Self::Endianness | Self::PointerWidth { .. } | Self::Schema { .. } | Self::Version { .. })
    }
}

impl From<io::Error> for LoadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Self::Missing,
            _ => Self::Unreadable(error.to_string()),
        }
    }
}

/// Why an archive could not be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum SaveError {
    #[error("section id {0} was added twice")]
    DuplicateSection(u32),
    #[error("{0:?} is too long for its header field")]
    LabelTooLong(&'static str),
    #[error("section {0} is over 2 GiB: split it")]
    SectionTooLarge(&'static str),
    #[error("section {section} cannot be serialized: {reason}")]
    Serialize { section: &'static str, reason: String },
    #[error("the archive needs {size} bytes, over the limit of {limit}")]
    TooLarge { size: u64, limit: u64 },
}
