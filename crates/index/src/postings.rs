//! A building block of segments: an inverted index, which is a sorted map from keys to posting lists.

use std::ops::Range;

use thermos_storage::{ArchiveWriter, LoadError, Record, SaveError, Section, Table, Tables};

use crate::segment::Row;
use crate::strings::{StringSections, Strings, StringsBuilder};
use crate::{Term, varint};

/// Where a [`Postings`] is stored.
pub(crate) struct PostingSections<K> {
    pub(crate) keys: Section<K>,
    pub(crate) lists: StringSections,
}

/// Declares a [`PostingSections`], which takes the section ids from `$id` to `$id + 2`.
macro_rules! posting_sections {
    ($id:literal, $name:literal) => {
        $crate::postings::PostingSections {
            keys: Section::new($id + 2, concat!($name, ".keys")),
            lists: $crate::strings::string_sections!($id, $name),
        }
    };
}
pub(crate) use posting_sections;

/// Sorted keys, each with a delta-coded list.
pub(crate) struct Postings<K> {
    keys: Table<K>,
    pub(crate) lists: Strings,
}

impl<K: Record<Archived: Copy + Into<K>> + Ord + Copy + Into<u64>> Postings<K> {
    pub(crate) fn view(tables: &mut Tables, sections: &PostingSections<K>) -> Result<Self, LoadError> {
        let keys = tables.get(&sections.keys)?;
        let lists = Strings::view(tables, &sections.lists)?;
        Ok(Self { keys, lists })
    }

    /// The encoded list of `key`; empty if it has none.
    pub(crate) fn get(&self, key: K) -> &[u8] {
        let keys = self.keys.rows();
        let range = Self::search_range(keys, key);
        let candidates = keys.get(range.clone()).unwrap_or_default();
        match candidates.binary_search_by_key(&key, |each| (*each).into()) {
            Ok(at) => self.lists.get((range.start + at) as u32),
            Err(_) => &[],
        }
    }

    /// One step of interpolation search, which saves cache misses. Keys are digests and so evenly spread: one lies
    /// within a few square roots of where its value says. A bound that turns out wrong is given up.
    fn search_range(keys: &[K::Archived], key: K) -> Range<usize> {
        let key_at = |at: usize| -> K { keys[at].into() };
        let value: u64 = key.into();
        let key_bits = 8 * size_of::<K>();
        let guess = ((u128::from(value) * keys.len() as u128) >> key_bits) as usize;
        let margin = keys.len().isqrt() + 1;

        let mut start = guess.saturating_sub(margin);
        if start >= keys.len() || key_at(start) > key {
            start = 0;
        }
        let mut end = guess + margin;
        if end >= keys.len() || key_at(end) <= key {
            end = keys.len();
        }
        start..end
    }

    /// Each key with its encoded list.
    pub(crate) fn all(&self) -> impl Iterator<Item = (K, &[u8])> {
        (0..).zip(self.keys.rows()).map(|(at, key)| ((*key).into(), self.lists.get(at)))
    }
}

/// The map that a [`TermsBuilder`] wrote.
impl Postings<u32> {
    /// The numbers under `term`, in ascending order.
    pub(crate) fn numbers(&self, term: Term) -> impl Iterator<Item = u32> {
        self.decode(self.get(term.0))
    }

    /// [`Self::numbers`], where those are rows.
    pub(crate) fn rows(&self, term: Term) -> impl Iterator<Item = Row> {
        self.numbers(term).map(Row)
    }

    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = Term> {
        self.keys.rows().iter().map(|key| Term(key.to_native()))
    }

    /// Each term with each of its numbers.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Term, u32)> {
        self.all().flat_map(|(key, list)| self.decode(list).map(move |number| (Term(key), number)))
    }

    fn decode(&self, mut list: &[u8]) -> impl Iterator<Item = u32> {
        let mut number = 0u32;
        std::iter::from_fn(move || {
            if list.is_empty() {
                return None;
            }
            let delta = self.lists.or_damaged(varint::take_u32(&mut list));
            number = number.wrapping_add(delta);
            Some(number)
        })
    }
}

/// Builds a map from terms to sets of numbers.
#[derive(Default)]
pub(crate) struct TermsBuilder {
    postings: Vec<Posting>,
}

/// A term and a number in one integer, which sorts faster than a pair.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Posting(u64);

impl Posting {
    #[inline]
    fn new(term: Term, number: u32) -> Self {
        Self(u64::from(term.0) << 32 | u64::from(number))
    }

    fn term(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn number(self) -> u32 {
        self.0 as u32
    }
}

impl TermsBuilder {
    #[inline]
    pub(crate) fn push(&mut self, term: Term, number: u32) {
        self.postings.push(Posting::new(term, number));
    }

    #[inline]
    pub(crate) fn push_row(&mut self, term: Term, row: Row) {
        self.push(term, row.0);
    }

    pub(crate) fn write(
        mut self,
        writer: &mut ArchiveWriter,
        sections: &PostingSections<u32>,
    ) -> Result<(), SaveError> {
        self.postings.sort_unstable_by_key(|posting| posting.0);
        self.postings.dedup();
        let mut keys = Vec::new();
        let mut lists = StringsBuilder::default();
        for group in self.postings.chunk_by(|a, b| a.term() == b.term()) {
            keys.push(group[0].term());
            let mut previous = 0;
            for posting in group {
                varint::put(&mut lists.bytes, (posting.number() - previous).into());
                previous = posting.number();
            }
            lists.end();
        }
        writer.add(&sections.keys, keys)?;
        lists.write(writer, &sections.lists)
    }
}
