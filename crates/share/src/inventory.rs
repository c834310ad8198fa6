//! An index as objects and a list of them, on its way out and on its way in.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use flate2::Compression;
use serde::{Deserialize, Serialize};
use thermos_index::Contents;
use thermos_storage::{Archive, Format, decode_json, encode_json};
use thermos_workspace::{ANALYSIS_VERSION, Workspace};

use crate::{Error, Result, Transfer, parallel};

pub(crate) const FORMAT: Format = Format { kind: "inventory", schema: 1, version: ANALYSIS_VERSION };
pub(crate) const MAX_BYTES: u64 = 64 << 20;
/// The largest segments have about 10 MB, and a JDK's bundle has less.
const MAX_OBJECT_BYTES: u64 = 256 << 20;

/// The list of the objects that make up an index.
#[derive(Serialize, Deserialize)]
struct Inventory {
    platform: String,
    contents: Contents,
    /// By their names in the contents.
    segments: BTreeMap<String, Object>,
    /// By the digest of their library, in hex.
    bundles: BTreeMap<String, Object>,
}

/// One compressed archive.
#[derive(Serialize, Deserialize)]
pub(crate) struct Object {
    /// Of the compressed bytes, in hex.
    sha256: String,
    pub(crate) bytes: u64,
    unpacked_bytes: u64,
}

impl Object {
    /// Its place in a pack or on a remote.
    pub(crate) fn key(&self) -> String {
        format!("cas/{}", self.sha256)
    }

    /// The archive as an object, and that object's bytes.
    fn pack(archive: &Archive) -> Result<(Self, Vec<u8>)> {
        let packed =
            gzip(archive.bytes()).map_err(|error| Error::new(format!("cannot compress the index: {error}")))?;
        if archive.verify_checksums().is_err() || archive.damage().is_some() {
            return Err(Error::new("the cache changed while it was read; try again".into()));
        }
        let object =
            Self { sha256: sha256(&packed), bytes: packed.len() as u64, unpacked_bytes: archive.bytes().len() as u64 };
        Ok((object, packed))
    }

    fn unpack(&self, packed: &[u8]) -> Result<Vec<u8>> {
        let damaged = |reason: &str| Error::new(format!("object {} is damaged: {reason}", self.sha256));
        if sha256(packed) != self.sha256 {
            return Err(damaged("its digest is wrong"));
        }
        let mut bytes = Vec::new();
        let read = flate2::read::GzDecoder::new(packed).take(self.unpacked_bytes + 1).read_to_end(&mut bytes);
        let is_whole = read.is_ok_and(|count| count as u64 == self.unpacked_bytes);
        if !is_whole {
            return Err(damaged("it does not unpack to its size"));
        }
        Ok(bytes)
    }
}

fn gzip(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Compression::new(3));
    encoder.write_all(bytes)?;
    encoder.finish()
}

/// All that an archive's layout depends on.
pub(crate) fn platform() -> String {
    format!("{}-bit {}-endian", usize::BITS, if cfg!(target_endian = "big") { "big" } else { "little" })
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    hex::encode(ring::digest::digest(&ring::digest::SHA256, bytes))
}

/// Completes the index, and hands each of its objects to `put`, which returns whether it had to store it. Returns
/// the inventory, to be stored last.
pub(crate) fn send(
    workspace: &Workspace,
    with_bundles: bool,
    put: impl Fn(&Object, &[u8]) -> Result<bool> + Sync,
) -> Result<(Vec<u8>, Transfer)> {
    let (index, bundles) = workspace.portable(with_bundles)?;
    let traffic = Traffic::default();
    let send_one = |(name, archive): &(String, Archive)| {
        let (object, packed) = Object::pack(archive)?;
        if put(&object, &packed)? {
            traffic.add(&object);
        }
        Ok((name.clone(), object))
    };
    let (contents, segments) = index.contents();
    let bundles: Vec<_> = bundles.into_iter().map(|(library, bundle)| (hex::encode(library), bundle)).collect();
    let segments = parallel::try_map(&segments, send_one)?.into_iter().collect();
    let bundles = parallel::try_map(&bundles, send_one)?.into_iter().collect();
    let inventory = Inventory { platform: platform(), contents, segments, bundles };
    Ok((encode_json(&FORMAT, &inventory), traffic.summary(&inventory)))
}

/// Makes the index that `inventory` lists the workspace's own. `get` is asked for the objects that the cache lacks.
pub(crate) fn receive(
    workspace: &Workspace,
    inventory: &[u8],
    get: impl Fn(&Object) -> Result<Vec<u8>> + Sync,
) -> Result<Transfer> {
    let inventory: Inventory = decode_json(&FORMAT, inventory)?;
    inventory.check(workspace.budget().max_bytes)?;
    let traffic = Traffic::default();
    let fetch = |object: &Object| {
        let packed = get(object)?;
        traffic.add(object);
        object.unpack(&packed)
    };
    let fetch_segments = |names: &[String]| parallel::try_map(names, |name| fetch(inventory.segment(name)?));
    let index = workspace.store().receive(&inventory.contents, fetch_segments)?;

    let cache = workspace.store().folder().cache();
    let bundles: Vec<_> = inventory.bundles.iter().collect();
    parallel::try_map(&bundles, |(library, object)| {
        let mut digest = [0; 32];
        hex::decode_to_slice(library, &mut digest).map_err(|_| Error::new("the inventory has a bad digest".into()))?;
        thermos_classpath::receive_bundle(cache, &digest, || fetch(object))
    })?;
    workspace.adopt(index);
    Ok(traffic.summary(&inventory))
}

impl Inventory {
    fn segment(&self, name: &str) -> Result<&Object> {
        self.segments.get(name).ok_or_else(|| Error::new("the inventory lacks a segment".into()))
    }

    fn check(&self, max_bytes: u64) -> Result<()> {
        let objects = || self.segments.values().chain(self.bundles.values());
        let is_digest = |text: &str| text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        let problem = if self.platform != platform() {
            format!("the index is for a {:?} machine, and this one is {}", self.platform, platform())
        } else if !objects().all(|object| is_digest(&object.sha256)) {
            "the inventory has a bad digest".into()
        } else if objects().any(|object| object.bytes.max(object.unpacked_bytes) > MAX_OBJECT_BYTES) {
            "one of the index's objects is over the limit of 256 MiB".into()
        } else if objects().map(|object| object.unpacked_bytes).sum::<u64>() > max_bytes {
            "the index is larger than the cache may be; raise THERMOS_CACHE_MAX_SIZE".into()
        } else {
            return Ok(());
        };
        Err(Error::new(problem))
    }
}

/// Counts the objects that had to travel.
#[derive(Default)]
struct Traffic {
    objects: AtomicUsize,
    bytes: AtomicU64,
}

impl Traffic {
    fn add(&self, object: &Object) {
        self.objects.fetch_add(1, Relaxed);
        self.bytes.fetch_add(object.bytes, Relaxed);
    }

    fn summary(&self, inventory: &Inventory) -> Transfer {
        let objects = inventory.segments.len() + inventory.bundles.len();
        Transfer { objects, transferred: self.objects.load(Relaxed), bytes: self.bytes.load(Relaxed), commit: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn problem(platform: String, sha256: &str, unpacked_bytes: u64) -> Option<String> {
        let segments = [("a".into(), Object { sha256: sha256.into(), bytes: 1, unpacked_bytes })].into();
        let (contents, _) = thermos_index::Index::default().contents();
        let inventory = Inventory { platform, contents, segments, bundles: BTreeMap::new() };
        inventory.check(1000).err().map(|error| error.message)
    }

    #[test]
    fn an_inventory_is_refused_before_anything_is_fetched() {
        let digest = sha256(b"");
        assert_eq!(problem(platform(), &digest, 1000), None);
        assert!(problem("16-bit".into(), &digest, 1).unwrap().contains("for a \"16-bit\" machine"));
        assert!(problem(platform(), &format!("../{}", &digest[3..]), 1).unwrap().contains("bad digest"));
        assert!(problem(platform(), &digest, u64::MAX).unwrap().contains("256 MiB"));
        assert!(problem(platform(), &digest, 1001).unwrap().contains("THERMOS_CACHE_MAX_SIZE"));
    }

    #[test]
    fn an_object_unpacks_to_no_more_than_it_declares() {
        let packed = gzip(&[0; 100_000]).unwrap();
        let object = |unpacked_bytes| Object { sha256: sha256(&packed), bytes: packed.len() as u64, unpacked_bytes };
        assert_eq!(object(100_000).unpack(&packed).unwrap().len(), 100_000);
        assert!(object(10).unpack(&packed).unwrap_err().message.ends_with("does not unpack to its size"));
    }
}
