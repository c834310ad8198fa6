//! One library's outlines as one archive, in the tables that the index uses for source files.

use std::io;

use thermos_index::{Content, Facts, FactsBuilder, FileFacts, Segment, VERSION};
use thermos_storage::{Archive, ArchiveWriter, Format, LoadError, Section, Tables};

use crate::classfile::ClassFile;
use crate::container::{Container, invalid};

/// Its schema follows that of the tables that it shares.
pub(crate) const FORMAT: Format =
    Format { kind: "classpath", schema: 100 * Facts::FORMAT.schema + 1, version: VERSION };
const IDENTITY: Section<u8> = Section::new(100, "identity");
const UNREADABLE: Section<u32> = Section::new(101, "unreadable");
/// The most that the classes of one library may unpack to.
const MAX_TOTAL_BYTES: usize = 2_000 << 20;

pub(crate) struct Bundle {
    pub(crate) facts: Facts,
    /// How many class files could not be read.
    pub(crate) unreadable: u32,
}

impl Bundle {
    pub(crate) fn view(tables: &mut Tables, identity: &[u8; 32]) -> Result<Self, LoadError> {
        if tables.get(&IDENTITY)?.try_rows()? != identity {
            return Err(LoadError::Misplaced);
        }
        let unreadable = tables.get(&UNREADABLE)?.try_rows()?.first().map_or(0, |count| count.to_native());
        Ok(Self { facts: Facts::view(tables)?, unreadable })
    }

    pub(crate) fn build(mut container: Container, identity: &[u8; 32]) -> io::Result<Archive> {
        let (mut builder, mut unreadable, mut total) = (FactsBuilder::default(), 0, 0);
        for family in std::mem::take(&mut container.classes).chunk_by(|a, b| a.family() == b.family()) {
            let mut contents = Vec::new();
            for entry in family {
                // What cannot be unpacked is charged the most that it could have cost.
                let content = container.read(entry).inspect_err(|_| total += 1 << 20).unwrap_or_default();
                total += content.len();
                contents.push(content);
                if total > MAX_TOTAL_BYTES {
                    return Err(invalid("it unpacks to more than 2 GB"));
                }
            }
            let mut files: Vec<_> = contents.iter().filter_map(|bytes| ClassFile::parse(bytes)).collect();
            unreadable += (family.len() - files.len()) as u32;
            // A class under the wrong path, such as below `BOOT-INF/classes`, is not on the class path.
            files.retain(|file| family.iter().any(|entry| entry.class == file.name));
            for (source, outline) in crate::outline::outlines(&files) {
                builder.add(
                    &format!("{}{source}", family[0].prefix),
                    Content(0),
                    &FileFacts { outline, ..FileFacts::default() },
                );
            }
        }
        let mut writer = ArchiveWriter::new(FORMAT);
        let added = writer.add(&IDENTITY, identity.to_vec()).and_then(|()| writer.add(&UNREADABLE, vec![unreadable]));
        added.and_then(|()| builder.write(&mut writer)).and_then(|()| writer.finish()).map_err(io::Error::other)
    }
}
