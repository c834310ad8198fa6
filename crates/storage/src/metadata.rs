//! `metadata.bin`, and its copy for people, `metadata.json`: who wrote a project's folder, and for what.

use std::io;

use serde::{Deserialize, Serialize};

use crate::{Archive, ArchiveWriter, Durability, Folder, Format, LoadError, Record, Section};

const FILE: &str = "metadata.bin";
const JSON_FILE: &str = "metadata.json";
const RECORD: Section<Metadata> = Section::new(1, "metadata");

/// Describes a project's folder. No answer depends on it: each store gates itself.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, rkyv::Archive, rkyv::Serialize, rkyv::Deserialize)]
pub struct Metadata {
    /// The architecture and operating system.
    pub platform: String,
    /// Each store's kind and schema version.
    pub schemas: Vec<(String, u32)>,
    /// Identifies the project's content.
    pub fingerprint: String,
    /// The number of the last commit.
    pub revision: u64,
}

impl Record for Metadata {
    const TYPE: &'static str = "Metadata";
}

impl Metadata {
    /// Metadata for this platform.
    pub fn new(stores: &[Format], fingerprint: String, revision: u64) -> Self {
        let platform = format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS);
        let schemas = stores.iter().map(|store| (store.kind.to_owned(), store.schema)).collect();
        Self { platform, schemas, fingerprint, revision }
    }

    /// Writes both files, unless they already say this.
    pub fn save(&self, folder: &Folder) -> io::Result<()> {
        if Self::load(folder).as_ref() == Ok(self) && folder.read_json(JSON_FILE, &format(folder)).as_ref() == Ok(self)
        {
            return Ok(());
        }
        let mut writer = ArchiveWriter::new(format(folder));
        writer.add(&RECORD, vec![self.clone()]).map_err(io::Error::other)?;
        let archive = writer.finish().map_err(io::Error::other)?;
        folder.write(FILE, archive.bytes(), Durability::Buffered)?;
        folder.write_json(JSON_FILE, &format(folder), self)
    }

    /// Reads `metadata.bin`.
    pub fn load(folder: &Folder) -> Result<Self, LoadError> {
        let table = Archive::open(&folder.path().join(FILE), &format(folder))?.view(|tables| tables.get(&RECORD))?;
        let record = table.try_rows()?.first().map(rkyv::deserialize::<Self, rkyv::rancor::Error>);
        record.and_then(Result::ok).ok_or(LoadError::Malformed("the metadata".into()))
    }
}

fn format(folder: &Folder) -> Format {
    Format { kind: "metadata", schema: 1, version: folder.cache().version() }
}
