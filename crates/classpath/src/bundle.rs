//! One library's outlines as one archive, in the tables that the index uses for source files.

use std::io;
use std::sync::mpsc::{SyncSender, sync_channel};

use thermos_index::{Content, Facts, FactsBuilder, FileFacts, Segment};
use thermos_storage::{Archive, ArchiveWriter, Cache, Format, LoadError, Section, Tables};

use crate::classfile::ClassFile;
use crate::container::{Container, Entry, MAX_ENTRY_BYTES, invalid};

const IDENTITY: Section<u8> = Section::new(100, "identity");
const UNREADABLE: Section<u32> = Section::new(101, "unreadable");
/// The most that the classes of one library may unpack to.
const MAX_TOTAL_BYTES: usize = 2_000 << 20;

/// Its schema follows that of the tables that it shares, and its version is that of the analysis code.
pub(crate) fn format(cache: &Cache) -> Format {
    Format { kind: "classpath", schema: 100 * Facts::FORMAT.schema + 1, version: cache.version() }
}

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

    /// One thread reads and unpacks while this one makes outlines.
    pub(crate) fn build(container: Container, identity: &[u8; 32], format: Format) -> io::Result<Archive> {
        let (mut builder, mut unreadable, (sender, batches)) = (FactsBuilder::default(), 0, sync_channel(4));
        std::thread::scope(|scope| {
            let reader = scope.spawn(|| read_families(container, sender));
            for family in batches.into_iter().flatten() {
                let mut files: Vec<_> = family.iter().filter_map(|(_, bytes)| ClassFile::parse(bytes)).collect();
                unreadable += (family.len() - files.len()) as u32;
                // A class under the wrong path, such as below `BOOT-INF/classes`, is not on the class path.
                files.retain(|file| family.iter().any(|(entry, _)| entry.class == file.name));
                for (source, outline) in crate::outline::outlines(&files) {
                    builder.add(
                        &format!("{}{source}", family[0].0.prefix),
                        Content(0),
                        &FileFacts { outline, ..FileFacts::default() },
                    );
                }
            }
            reader.join().unwrap_or_else(|_| Err(invalid("the zip reader failed on it")))
        })?;
        let mut writer = ArchiveWriter::new(format);
        let added = writer.add(&IDENTITY, identity.to_vec()).and_then(|()| writer.add(&UNREADABLE, vec![unreadable]));
        added.and_then(|()| builder.write(&mut writer)).and_then(|()| writer.finish()).map_err(io::Error::other)
    }
}

/// A top-level class and those nested in it. What cannot be unpacked has no bytes.
type Family = Vec<(Entry, Vec<u8>)>;

fn read_families(mut container: Container, sender: SyncSender<Vec<Family>>) -> io::Result<()> {
    let (entries, mut batch, mut total, mut sent) = (std::mem::take(&mut container.classes), Vec::new(), 0, 0);
    for entries in entries.chunk_by(|a, b| a.family() == b.family()) {
        let mut family = Vec::new();
        for entry in entries {
            let content = container.read(entry);
            total += content.as_ref().map_or_else(
                |error| if error.kind() == io::ErrorKind::FileTooLarge { MAX_ENTRY_BYTES as usize } else { 0 },
                Vec::len,
            );
            family.push((entry.clone(), content.unwrap_or_default()));
            if total > MAX_TOTAL_BYTES {
                return Err(invalid("it unpacks to more than 2 GB"));
            }
        }
        batch.push(family);
        if total - sent > 1 << 20 {
            (_, sent) = (sender.send(std::mem::take(&mut batch)), total);
        }
    }
    sender.send(batch).map_err(io::Error::other)
}
