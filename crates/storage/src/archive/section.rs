//! The compile-time description of a section: its id, its name and the type of its rows.

use std::marker::PhantomData;

use rkyv::api::high::{HighSerializer, HighValidator};
use rkyv::bytecheck::CheckBytes;
use rkyv::rancor::{Error, Failure};
use rkyv::ser::allocator::ArenaHandle;
use rkyv::util::AlignedVec;

/// A row of a section. Rows made of integers validate in no time; rows that hold strings or vectors are walked.
pub trait Record:
    rkyv::Archive<Archived: for<'a> CheckBytes<HighValidator<'a, Failure>> + Sync>
    + for<'a> rkyv::Serialize<HighSerializer<AlignedVec, ArenaHandle<'a>, Error>>
    + 'static
{
    /// The name of the type as stored. A section whose rows have another name or size is a mismatch.
    const TYPE: &'static str;
}

macro_rules! records {
    ($($ty:ty),*) => { $(impl Record for $ty { const TYPE: &'static str = stringify!($ty); })* };
}
records!(u8, u16, u32, u64, String);

/// A table of `T` in an archive. Declare each as a constant, and never reuse an id.
pub struct Section<T> {
    pub(super) id: u32,
    pub(super) name: &'static str,
    rows: PhantomData<fn() -> T>,
}

impl<T: Record> Section<T> {
    /// Describes a section. `name` has at most 24 bytes.
    pub const fn new(id: u32, name: &'static str) -> Self {
        Self { id, name, rows: PhantomData }
    }

    pub(super) fn type_digest(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64_with_seed(T::TYPE.as_bytes(), size_of::<T::Archived>() as u64)
    }
}
