//! A store for derived data that is fast to open and cannot be broken: whatever fails to load is a miss.
//!
//! - An [`Archive`] is an immutable file of checksummed [rkyv] tables, mapped and read in place.
//! - A [`Ledger`] commits a set of archives atomically among many processes.
//! - A [`KeyedCache`] holds small values under the digest of everything that they depend on.
//! - A [`Cache`] owns the [`Folder`]s that these live in, and keeps them within a [`Budget`].
//!
//! It knows nothing of Java. `examples/word_index.rs` is a whole tool built on it.
//!
//! ```
//! use thermos_storage::{Archive, ArchiveWriter, Cache, Format, Section};
//!
//! const FORMAT: Format = Format { kind: "primes", schema: 1, version: "1.0.0" };
//! const PRIMES: Section<u32> = Section::new(1, "primes");
//!
//! # let dir = tempfile::tempdir()?;
//! # let (root, workspace) = (dir.path().join("cache"), dir.path());
//! let folder = Cache::new(root, "1.0.0").project(workspace);
//! let mut writer = ArchiveWriter::new(FORMAT);
//! writer.add(&PRIMES, vec![2, 3, 5, 7])?;
//! folder.save("primes.idx", writer.finish()?, &FORMAT);
//!
//! let archive = Archive::open(&folder.path().join("primes.idx"), &FORMAT)?;
//! let primes = archive.view(|tables| tables.get(&PRIMES))?;
//! assert_eq!(primes.try_rows()?[3], 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! On Unix the first mapping installs a SIGBUS handler, so that a file truncated under its mapping is reported as
//! damage instead of killing the process. Other faults go to the handler that was there before.

mod archive;
mod cache;
mod checksum;
mod disk;
mod error;
mod history;
mod inventory;
mod json;
mod keyed;
mod ledger;
mod metadata;
mod prune;
mod stamp;

pub use archive::{
    Archive, ArchiveWriter, Format, LoadOptions, OnCorruption, Record, SaveOptions, Section, Table, Tables,
};
pub use cache::{Cache, Discarded, Folder};
pub use disk::Durability;
pub use error::{LoadError, SaveError};
pub use history::Run;
pub use inventory::Holding;
pub use json::{decode_json, encode_json};
pub use keyed::{Counts, Descriptor, KeyedCache, Producer};
pub use ledger::{Commit, Ledger, Revision};
pub use metadata::Metadata;
pub use prune::{Budget, Removal};
pub use stamp::Stamp;
