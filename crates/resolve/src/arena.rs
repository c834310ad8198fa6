//! The memory that classes, types and scopes live in, so that they can refer to each other freely.

use std::sync::Arc;

use bumpalo::Bump;
use smallvec::SmallVec;
use thermos_index::Outline;

/// What an outline is taken to weigh.
const OUTLINE_BYTES: usize = 4096;

/// The memory of a [`crate::Resolver`].
#[derive(Default)]
pub struct Arena {
    pub(crate) bump: Bump,
    /// Apart from the rest, since they must be dropped.
    outlines: typed_arena::Arena<Arc<Outline>>,
}

impl Arena {
    /// Roughly how many bytes are held. Nothing is freed until the arena is dropped.
    pub fn size(&self) -> usize {
        self.bump.allocated_bytes() + self.outlines.len() * OUTLINE_BYTES
    }

    #[inline]
    pub(crate) fn alloc<T>(&self, value: T) -> &T {
        self.bump.alloc(value)
    }

    #[inline]
    pub(crate) fn alloc_all<T>(&self, values: impl IntoIterator<Item = T>) -> &[T] {
        // Collected first: producing a value may allocate too.
        let values: SmallVec<[T; 8]> = values.into_iter().collect();
        if values.is_empty() { &[] } else { self.bump.alloc_slice_fill_iter(values) }
    }

    pub(crate) fn keep(&self, outline: Arc<Outline>) -> &Arc<Outline> {
        self.outlines.alloc(outline)
    }
}
