//! A building block of segments: a list of byte strings, stored end to end.

use thermos_storage::{Archive, ArchiveWriter, LoadError, SaveError, Section, Table, Tables};

/// Where a [`Strings`] is stored.
pub(crate) struct StringSections {
    pub(crate) ends: Section<u32>,
    pub(crate) bytes: Section<u8>,
}

/// Declares a [`StringSections`], which takes the section ids `$id` and `$id + 1`.
macro_rules! string_sections {
    ($id:literal, $name:literal) => {
        $crate::strings::StringSections {
            ends: Section::new($id, concat!($name, ".ends")),
            bytes: Section::new($id + 1, $name),
        }
    };
}
pub(crate) use string_sections;

pub(crate) struct Strings {
    archive: Archive,
    /// Where each string ends in `bytes`, which is where the next starts.
    ends: Table<u32>,
    bytes: Table<u8>,
}

impl Strings {
    pub(crate) fn view(tables: &mut Tables, sections: &StringSections) -> Result<Self, LoadError> {
        let ends = tables.get(&sections.ends)?;
        let bytes = tables.get(&sections.bytes)?;
        Ok(Self { archive: tables.archive().clone(), ends, bytes })
    }

    #[inline]
    pub(crate) fn get(&self, at: u32) -> &[u8] {
        self.or_damaged(self.try_get(at as usize))
    }

    #[inline]
    fn try_get(&self, at: usize) -> Option<&[u8]> {
        let ends = self.ends.rows();
        let end = ends.get(at)?.to_native();
        let start = if at == 0 { 0 } else { ends[at - 1].to_native() };
        self.bytes.rows().get(start as usize..end as usize)
    }

    #[inline]
    pub(crate) fn text(&self, at: u32) -> &str {
        self.or_damaged(std::str::from_utf8(self.get(at)).ok())
    }

    /// `value`, or if that could not be read, a default after [`Self::report_damage`].
    #[inline]
    pub(crate) fn or_damaged<T: Default>(&self, value: Option<T>) -> T {
        value.unwrap_or_else(|| {
            self.report_damage();
            T::default()
        })
    }

    /// Marks the whole archive as damaged, so that whatever is computed from it is thrown away.
    #[cold]
    pub(crate) fn report_damage(&self) {
        self.archive.report(LoadError::Malformed("an offset or a value in a table".into()));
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
        writer.add(&sections.ends, self.ends)?;
        writer.add(&sections.bytes, self.bytes)
    }
}
