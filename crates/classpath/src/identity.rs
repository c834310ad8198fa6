//! Tells libraries apart: by a stamp, which is cheap, and by the digest of the content, which names the bundle.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::SystemTime;

// Several times faster than the `sha2` crate on processors without SHA instructions.
use ring::digest::{Context, SHA256};
use serde::{Deserialize, Serialize};
use thermos_index::{Name, mix};
use thermos_storage::Stamp;
use xxhash_rust::xxh3::xxh3_128;

use crate::LibraryKind;
use crate::container::{Container, class_files};

const BLOCK_BYTES: usize = 256 << 10;

/// What is known of a library without opening it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Identity {
    /// Of a JAR's bytes. A JDK's image is large and on the path of every first start, so there it is of the XXH3-128
    /// of each block; and for a folder, of its files' stamps.
    pub(crate) sha256: [u8; 32],
    /// The sorted terms of its packages.
    packages: Vec<u32>,
}

impl Identity {
    pub(crate) fn read(kind: LibraryKind, path: &Path, stamp: Option<Stamp>) -> io::Result<Self> {
        let _span = tracing::debug_span!("hash a library", path = %path.display()).entered();
        let packages = package_terms(&Container::open(kind, path)?);
        let mut hasher = Context::new(&SHA256);
        match kind {
            LibraryKind::Jar => read_blocks(path, |block| hasher.update(block))?,
            LibraryKind::Image => read_blocks(path, |block| hasher.update(&xxh3_128(block).to_le_bytes()))?,
            LibraryKind::Folder => match stamp {
                Some(stamp) => hasher.update(&stamp.0.to_le_bytes()),
                // It is too fresh to have a stamp, so it must match no stored bundle.
                None => hasher.update(format!("{:?}", SystemTime::now()).as_bytes()),
            },
        }
        let sha256 = hasher.finish().as_ref().try_into().map_err(io::Error::other)?;
        Ok(Self { sha256, packages })
    }

    #[inline]
    pub(crate) fn may_have(&self, package: Name) -> bool {
        self.packages.binary_search(&package.term().0).is_ok()
    }
}

fn package_terms(container: &Container) -> Vec<u32> {
    let mut folders: Vec<_> = container.classes.iter().map(|entry| entry.package()).collect();
    folders.dedup();
    let mut terms: Vec<_> = folders.iter().map(|folder| Name::of(&folder.replace('/', ".")).term().0).collect();
    terms.sort_unstable();
    terms.dedup();
    terms
}

fn read_blocks(path: &Path, mut consume: impl FnMut(&[u8])) -> io::Result<()> {
    let file = File::open(path)?;
    let mut block = Vec::with_capacity(BLOCK_BYTES);
    while (&file).take(BLOCK_BYTES as u64).read_to_end(&mut block)? > 0 {
        consume(&block);
        block.clear();
    }
    Ok(())
}

/// A folder's stamp covers the path and the stamp of each class file. `None` if any of them has no stamp.
pub(crate) fn stamp(kind: LibraryKind, path: &Path) -> Option<Stamp> {
    if kind != LibraryKind::Folder {
        return Stamp::at(path);
    }
    let now = SystemTime::now();
    let mut digest = 1;
    for file in class_files(path) {
        let name = Name::of(&file.path().to_string_lossy());
        let stamp = Stamp::of(&file.metadata().ok()?, now)?;
        digest = mix(digest, mix(name.0, stamp.0));
    }
    Some(Stamp(digest))
}
