//! The digests that name things. They are the same in every process and segment, so nothing needs a shared interner.

use xxhash_rust::{const_xxh3, xxh3};

/// An identifier or a dotted name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub u64);

impl Name {
    #[inline]
    pub fn of(text: &str) -> Self {
        Self(xxh3::xxh3_64(text.as_bytes()))
    }

    /// [`Name::of`], for constants.
    pub const fn fixed(text: &str) -> Self {
        Self(const_xxh3::xxh3_64(text.as_bytes()))
    }

    /// The short form that inverted tables use, where a collision only adds a candidate.
    pub fn term(self) -> Term {
        Term(self.0 as u32)
    }
}

/// A key of an inverted table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub u32);

/// A file, by its path relative to the workspace.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileKey(pub u64);

impl FileKey {
    pub fn of(path: &str) -> Self {
        Self(xxh3::xxh3_64(path.as_bytes()))
    }
}

/// A declaration, by what it is rather than where it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolKey(pub u64);

/// The digest of a file's text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Content(pub u64);

impl Content {
    /// `settings` is the digest of whatever else the file's facts depend on.
    pub fn of(text: &str, settings: u64) -> Self {
        Self(mix(xxh3::xxh3_64(text.as_bytes()), settings))
    }
}

/// The digest of two digests, in order.
#[inline]
pub fn mix(a: u64, b: u64) -> u64 {
    let both = u128::from(a) << 64 | u128::from(b);
    xxh3::xxh3_64(&both.to_le_bytes())
}
