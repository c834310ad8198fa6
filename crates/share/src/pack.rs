//! An index in one file: a zip of the inventory and the objects. Its entries are only ever looked up by name.

use std::fmt::Display;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use thermos_workspace::Workspace;
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::{Error, Result, Transfer, inventory};

const INVENTORY: &str = "inventory.json";

/// Completes the workspace's index and writes it to `path`, which is replaced whole or not at all.
pub fn export(workspace: &Workspace, path: &Path, with_bundles: bool) -> Result<Transfer> {
    let failed = |error: &dyn Display| Error::new(format!("cannot write {}: {error}", path.display()));
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(failed(&"it is not a regular file"));
    }
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let file = builder.prefix(".thermos-pack-").tempfile_in(path.parent().unwrap_or(Path::new(".")));
    let zip = Mutex::new(ZipWriter::new(file.map_err(|error| failed(&error.kind()))?));
    let add = |name: &str, bytes: &[u8]| {
        let mut zip = zip.lock().unwrap_or_else(PoisonError::into_inner);
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(name, options).map_err(|error| failed(&error))?;
        zip.write_all(bytes).map_err(|error| failed(&ZipError::from(error)))
    };
    let (inventory, transfer) = inventory::send(workspace, with_bundles, |object, bytes| {
        add(&object.key(), bytes)?;
        Ok(true)
    })?;
    add(INVENTORY, &inventory)?;
    let file = zip.into_inner().unwrap_or_else(PoisonError::into_inner).finish().map_err(|error| failed(&error))?;
    file.persist(path).map_err(|error| failed(&error.error))?;
    Ok(transfer)
}

/// Makes the index in the pack at `path` the workspace's own, and brings it in line with the files.
pub fn import(workspace: &Workspace, path: &Path) -> Result<Transfer> {
    read_pack(workspace, path).map_err(|error| Error::new(format!("cannot import {}: {error}", path.display())))
}

fn read_pack(workspace: &Workspace, path: &Path) -> Result<Transfer> {
    let zip = Mutex::new(open(path)?);
    let read = |name: &str, limit: u64| {
        let mut zip = zip.lock().unwrap_or_else(PoisonError::into_inner);
        read_entry(&mut zip, name, limit)
    };
    let inventory = read(INVENTORY, inventory::MAX_BYTES)?;
    inventory::receive(workspace, &inventory, |object| read(&object.key(), object.bytes))
}

fn open(path: &Path) -> Result<ZipArchive<File>> {
    let metadata = path.metadata().map_err(|error| Error::new(error.to_string()))?;
    if !metadata.is_file() {
        return Err(Error::new("it is not a regular file".into()));
    }
    let file = File::open(path).map_err(|error| Error::new(error.to_string()))?;
    ZipArchive::new(file).map_err(|_| Error::new("it is not a pack, or it is cut short".into()))
}

/// At most `limit` bytes and one.
fn read_entry(zip: &mut ZipArchive<File>, name: &str, limit: u64) -> Result<Vec<u8>> {
    let entry = zip.by_name(name).map_err(|_| Error::new(format!("it has no readable {name}")))?;
    let mut bytes = Vec::new();
    entry.take(limit + 1).read_to_end(&mut bytes).map_err(|error| Error::new(format!("{name} is damaged: {error}")))?;
    Ok(bytes)
}
