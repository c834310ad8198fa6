//! What all segments have in common: one row a file, with the file's key and the content that the row is true of.

use thermos_storage::{Archive, ArchiveWriter, Format, LoadError, SaveError, Section, Table, Tables};

use crate::bloom::BloomFilter;
use crate::layer::Layer;
use crate::{Content, FileKey};

const KEYS: Section<u64> = Section::new(1, "files.keys");
const CONTENTS: Section<u64> = Section::new(2, "files.contents");
const BY_KEY: Section<u32> = Section::new(3, "files.by_key");

/// A file's position in one segment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Row(pub(crate) u32);

impl Row {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One of the three kinds of segment.
pub trait Segment: Sized + Send + Sync {
    const FORMAT: Format;

    /// Picks the segment's tables out of an archive.
    fn view(tables: &mut Tables) -> Result<Self, LoadError>;

    #[doc(hidden)]
    fn rows(&self) -> &Rows;

    /// One segment with the live rows of all `layers`.
    #[doc(hidden)]
    fn merge(layers: &[Layer<Self>]) -> Self;

    fn archive(&self) -> &Archive {
        &self.rows().archive
    }
}

/// Lays out a new segment in memory.
///
/// # Panics
/// If a table passes 2 GiB. Callers end a segment at a few megabytes.
pub(crate) fn build<S: Segment>(write: impl FnOnce(&mut ArchiveWriter) -> Result<(), SaveError>) -> S {
    let mut writer = ArchiveWriter::new(S::FORMAT);
    write(&mut writer).expect("a table fits a section");
    let archive = writer.finish().expect("a segment fits an archive");
    archive.view(S::view).expect("a fresh segment has its own tables")
}

/// The columns that every segment has.
pub struct Rows {
    archive: Archive,
    keys: Table<u64>,
    contents: Table<u64>,
    /// The rows, sorted by their keys.
    by_key: Table<u32>,
    key_filter: BloomFilter,
}

impl Rows {
    pub(crate) fn view(tables: &mut Tables) -> Result<Self, LoadError> {
        let rows = Self {
            archive: tables.archive().clone(),
            keys: tables.get(&KEYS)?,
            contents: tables.get(&CONTENTS)?,
            by_key: tables.get(&BY_KEY)?,
            key_filter: BloomFilter::default(),
        };
        rows.keys.try_rows()?;
        rows.check_column(&rows.contents)?;
        rows.check_column(&rows.by_key)?;
        if rows.by_key.rows().iter().any(|row| *row >= rows.len()) {
            return Err(LoadError::Malformed("the order of files".into()));
        }
        Ok(rows)
    }

    /// Checks now that `column` has one value a row, so that it can be indexed by row.
    pub(crate) fn check_column<T: thermos_storage::Record>(&self, column: &Table<T>) -> Result<(), LoadError> {
        if column.try_rows()?.len() != self.len() as usize {
            return Err(LoadError::Malformed("a column of the file table".into()));
        }
        Ok(())
    }

    pub(crate) fn len(&self) -> u32 {
        self.keys.rows().len() as u32
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Row> + use<> {
        (0..self.len()).map(Row)
    }

    #[inline]
    pub(crate) fn contains(&self, row: Row) -> bool {
        row.0 < self.len()
    }

    #[inline]
    pub(crate) fn key(&self, row: Row) -> FileKey {
        FileKey(self.keys.rows()[row.index()].to_native())
    }

    #[inline]
    pub(crate) fn content(&self, row: Row) -> Content {
        Content(self.contents.rows()[row.index()].to_native())
    }

    #[inline]
    pub(crate) fn find(&self, key: FileKey) -> Option<Row> {
        let all_keys = || self.keys.rows().iter().map(|key| key.to_native());
        if !self.key_filter.may_contain(key.0, all_keys) {
            return None;
        }
        let keys = self.keys.rows();
        let by_key = self.by_key.rows();
        let at = by_key.binary_search_by_key(&key.0, |row| keys[row.to_native() as usize].to_native()).ok()?;
        Some(Row(by_key[at].to_native()))
    }
}

#[derive(Default)]
pub(crate) struct RowsBuilder {
    keys: Vec<u64>,
    contents: Vec<u64>,
}

impl RowsBuilder {
    pub(crate) fn push(&mut self, key: FileKey, content: Content) -> Row {
        self.keys.push(key.0);
        self.contents.push(content.0);
        Row(self.keys.len() as u32 - 1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub(crate) fn write(self, writer: &mut ArchiveWriter) -> Result<(), SaveError> {
        let mut by_key: Vec<u32> = (0..self.keys.len() as u32).collect();
        by_key.sort_unstable_by_key(|row| self.keys[*row as usize]);
        writer.add(&KEYS, self.keys)?;
        writer.add(&CONTENTS, self.contents)?;
        writer.add(&BY_KEY, by_key)
    }
}
