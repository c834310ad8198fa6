//! Two building blocks of a segment: a list of byte strings, and a sorted map from keys to them.

use thermos_storage::{Archive, ArchiveWriter, LoadError, Record, SaveError, Section, Table, Tables};

use crate::{Term, varint};

/// Where a [`Strings`] is stored.
pub(crate) struct StringSections(pub(crate) Section<u32>, pub(crate) Section<u8>);

/// Byte strings, end to end.
pub(crate) struct Strings {
    archive: Archive,
    ends: Table<u32>,
    bytes: Table<u8>,
}

impl Strings {
    pub(crate) fn view(tables: &mut Tables, sections: &StringSections) -> Result<Self, LoadError> {
        Ok(Self { archive: tables.archive().clone(), ends: tables.get(&sections.0)?, bytes: tables.get(&sections.1)? })
    }

    #[inline]
    pub(crate) fn get(&self, at: u32) -> &[u8] {
        let ends = self.ends.rows();
        let end = |at: u32| ends.get(at as usize).map(|end| end.to_native() as usize);
        let range = at.checked_sub(1).map_or(Some(0), end).zip(end(at));
        self.or_damaged(range.and_then(|(start, end)| self.bytes.rows().get(start..end)))
    }

    #[inline]
    pub(crate) fn text(&self, at: u32) -> &str {
        self.or_damaged(std::str::from_utf8(self.get(at)).ok())
    }

    /// A stand-in for what could not be read. The archive is marked, so whatever comes of it is thrown away.
    #[inline]
    pub(crate) fn or_damaged<T: Default>(&self, value: Option<T>) -> T {
        value.unwrap_or_else(|| {
            self.archive.report(LoadError::Malformed("an offset or a value in a table".into()));
            T::default()
        })
    }
}

#[derive(Default)]
pub(crate) struct StringsBuilder {
    ends: Vec<u32>,
    pub(crate) bytes: Vec<u8>,
}

impl StringsBuilder {
    /// Ends the string that has been appended to `bytes`, and returns its position.
    pub(crate) fn end(&mut self) -> u32 {
        self.ends.push(self.bytes.len() as u32);
        self.ends.len() as u32 - 1
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) -> u32 {
        self.bytes.extend_from_slice(bytes);
        self.end()
    }

    pub(crate) fn write(self, writer: &mut ArchiveWriter, sections: &StringSections) -> Result<(), SaveError> {
        writer.add(&sections.0, self.ends)?;
        writer.add(&sections.1, self.bytes)
    }
}

/// Where a [`Postings`] is stored.
pub(crate) struct PostingSections<K>(pub(crate) Section<K>, pub(crate) StringSections);

/// Sorted keys, each with a delta-coded list.
pub(crate) struct Postings<K> {
    keys: Table<K>,
    pub(crate) lists: Strings,
}

impl<K: Record<Archived: Copy + Into<K>> + Ord + Copy + Into<u64>> Postings<K> {
    pub(crate) fn view(tables: &mut Tables, sections: &PostingSections<K>) -> Result<Self, LoadError> {
        Ok(Self { keys: tables.get(&sections.0)?, lists: Strings::view(tables, &sections.1)? })
    }

    pub(crate) fn get(&self, key: K) -> &[u8] {
        let keys = self.keys.rows();
        // Keys are digests, so one lies within a few square roots of where its value says. That saves cache misses.
        let guess = ((u128::from(Into::<u64>::into(key)) * keys.len() as u128) >> (8 * size_of::<K>())) as usize;
        let (reach, value) = (keys.len().isqrt() + 1, |at: usize| -> K { keys[at].into() });
        let low = Some(guess.saturating_sub(reach)).filter(|low| *low < keys.len() && value(*low) <= key).unwrap_or(0);
        let high = Some(guess + reach).filter(|high| *high < keys.len() && value(*high) > key).unwrap_or(keys.len());
        let found = keys.get(low..high).unwrap_or_default().binary_search_by_key(&key, |each| (*each).into());
        found.map_or(&[], |at| self.lists.get((low + at) as u32))
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = (K, &[u8])> {
        (0..).zip(self.keys.rows()).map(|(at, key)| ((*key).into(), self.lists.get(at)))
    }
}

impl Postings<u32> {
    /// The numbers under `term`, as [`TermsBuilder`] wrote them.
    pub(crate) fn numbers(&self, term: Term) -> impl Iterator<Item = u32> {
        self.decode(self.get(term.0))
    }

    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = Term> {
        self.keys.rows().iter().map(|key| Term(key.to_native()))
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Term, u32)> {
        self.all().flat_map(|(key, list)| self.decode(list).map(move |number| (Term(key), number)))
    }

    fn decode(&self, mut list: &[u8]) -> impl Iterator<Item = u32> {
        let mut number = 0u32;
        std::iter::from_fn(move || {
            list.first()?;
            number = number.wrapping_add(self.lists.or_damaged(varint::take_u32(&mut list)));
            Some(number)
        })
    }
}

/// Builds a map from terms to sets of numbers.
#[derive(Default)]
pub(crate) struct TermsBuilder(Vec<u64>);

impl TermsBuilder {
    #[inline]
    pub(crate) fn push(&mut self, term: Term, number: u32) {
        self.0.push(u64::from(term.0) << 32 | u64::from(number));
    }

    pub(crate) fn write(mut self, writer: &mut ArchiveWriter, at: &PostingSections<u32>) -> Result<(), SaveError> {
        self.0.sort_unstable();
        self.0.dedup();
        let (mut keys, mut lists) = (Vec::new(), StringsBuilder::default());
        for group in self.0.chunk_by(|a, b| a >> 32 == b >> 32) {
            keys.push((group[0] >> 32) as u32);
            let mut previous = group[0] >> 32 << 32;
            for &pair in group {
                varint::put(&mut lists.bytes, pair - previous);
                previous = pair;
            }
            lists.end();
        }
        writer.add(&at.0, keys)?;
        lists.write(writer, &at.1)
    }
}

/// Declares where a list of strings or a postings map is stored, from its first section id on.
macro_rules! sections {
    (strings $id:literal $name:literal) => {
        $crate::postings::StringSections(Section::new($id, concat!($name, ".ends")), Section::new($id + 1, $name))
    };
    (postings $id:literal $name:literal) => {
        $crate::postings::PostingSections(Section::new($id + 2, concat!($name, ".keys")), sections!(strings $id $name))
    };
}
pub(crate) use sections;
