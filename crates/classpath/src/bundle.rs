//! One library's outlines as one archive, in the tables that the index uses for source files.

use std::io;
use std::sync::mpsc::{SyncSender, sync_channel};

use thermos_index::{Content, Facts, FactsBuilder, FileFacts, Segment};
use thermos_storage::{Archive, ArchiveWriter, Cache, Format, LoadError, SaveError, Section, Tables};

use crate::classfile::ClassFile;
use crate::container::{Container, Entry, MAX_ENTRY_BYTES, invalid};

const IDENTITY: Section<u8> = Section::new(100, "identity");
const UNREADABLE: Section<u32> = Section::new(101, "unreadable");
/// The most that the classes of one library may unpack to.
const MAX_TOTAL_BYTES: usize = 2_000 << 20;
/// The reading thread hands over about this much at a time.
const BATCH_BYTES: usize = 1 << 20;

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
        let mut builder = FactsBuilder::default();
        let mut unreadable = 0;
        let (sender, batches) = sync_channel(4);
        std::thread::scope(|scope| {
            let reader = scope.spawn(|| read_nests(container, sender));
            for batch in batches {
                for nest in batch {
                    unreadable += add_nest(&mut builder, &nest);
                }
            }
            reader.join().unwrap_or_else(|_| Err(invalid("the zip reader failed on it")))
        })?;
        write(builder, unreadable, identity, format).map_err(io::Error::other)
    }
}

fn write(facts: FactsBuilder, unreadable: u32, identity: &[u8; 32], format: Format) -> Result<Archive, SaveError> {
    let mut writer = ArchiveWriter::new(format);
    writer.add(&IDENTITY, identity.to_vec())?;
    writer.add(&UNREADABLE, vec![unreadable])?;
    facts.write(&mut writer)?;
    writer.finish()
}

/// A top-level class and those nested in it.
type Nest = Vec<UnpackedClass>;

struct UnpackedClass {
    entry: Entry,
    /// Empty if it cannot be unpacked.
    bytes: Vec<u8>,
}

/// Returns how many of its class files could not be read.
fn add_nest(builder: &mut FactsBuilder, nest: &[UnpackedClass]) -> u32 {
    let mut files: Vec<_> = nest.iter().filter_map(|class| ClassFile::parse(&class.bytes)).collect();
    let unreadable = nest.len() - files.len();
    // A class under the wrong path, such as below `BOOT-INF/classes`, is not on the class path.
    files.retain(|file| nest.iter().any(|class| class.entry.class == file.name));
    for (source, outline) in crate::outline::outlines(&files) {
        let path = format!("{}{source}", nest[0].entry.prefix);
        builder.add(&path, Content(0), &FileFacts { outline, ..FileFacts::default() });
    }
    unreadable as u32
}

fn read_nests(mut container: Container, sender: SyncSender<Vec<Nest>>) -> io::Result<()> {
    let all_entries = std::mem::take(&mut container.classes);
    let mut batch = Vec::new();
    let mut total_bytes = 0;
    let mut sent_bytes = 0;
    for entries in all_entries.chunk_by(|a, b| a.nest_key() == b.nest_key()) {
        let mut nest = Vec::new();
        for entry in entries {
            let content = container.read(entry);
            total_bytes += match &content {
                Ok(bytes) => bytes.len(),
                // That much was unpacked before it was given up.
                Err(error) if error.kind() == io::ErrorKind::FileTooLarge => MAX_ENTRY_BYTES as usize,
                Err(_) => 0,
            };
            if total_bytes > MAX_TOTAL_BYTES {
                return Err(invalid("it unpacks to more than 2 GB"));
            }
            nest.push(UnpackedClass { entry: entry.clone(), bytes: content.unwrap_or_default() });
        }
        batch.push(nest);
        if total_bytes - sent_bytes > BATCH_BYTES {
            sender.send(std::mem::take(&mut batch)).map_err(io::Error::other)?;
            sent_bytes = total_bytes;
        }
    }
    sender.send(batch).map_err(io::Error::other)
}
