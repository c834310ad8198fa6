//! Derived values, each stored under the digest of everything that it depends on.

mod descriptor;
pub(crate) mod entry;
mod memory;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

pub use descriptor::Descriptor;
use memory::Memory;
use parking_lot::Mutex;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Durability, Folder, Format, LoadError, cache, disk};

/// Something that computes values of one type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Producer {
    id: &'static str,
    schema: u32,
}

impl Producer {
    /// Bump `schema` whenever the type or the meaning of the values changes; that discards them and no others.
    ///
    /// # Panics
    /// Unless `id` is made of `[a-z0-9._-]` and does not start with a dot, so that it cannot leave its folder. In a
    /// constant that is a compile error.
    pub const fn new(id: &'static str, schema: u32) -> Self {
        let mut rest = id.as_bytes();
        assert!(!matches!(rest, [] | [b'.', ..]), "a producer's id must not be empty or start with a dot");
        while let [byte, tail @ ..] = rest {
            assert!(matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'.' | b'_' | b'-'), "a producer's id is [a-z0-9._-]");
            rest = tail;
        }
        Self { id, schema }
    }
}

/// What a [`KeyedCache`] has done.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    /// Values found in memory.
    pub memory_hits: u64,
    /// Values found on disk.
    pub disk_hits: u64,
    /// Values not found.
    pub misses: u64,
    /// Values written to disk.
    pub writes: u64,
}

impl std::iter::Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), |a, b| Self {
            memory_hits: a.memory_hits + b.memory_hits,
            disk_hits: a.disk_hits + b.disk_hits,
            misses: a.misses + b.misses,
            writes: a.writes + b.writes,
        })
    }
}

/// A thread-safe cache of bincode values, one file an entry. Values are written through, so what the memory tier
/// evicts is already on disk. It never fails: anything that goes wrong is a miss.
pub struct KeyedCache {
    folder: Folder,
    subfolder: &'static str,
    memory: Mutex<Memory>,
    counts: Mutex<Counts>,
}

impl KeyedCache {
    /// The cache in `subfolder` of `folder`, which keeps up to `memory_budget` bytes in memory.
    pub fn new(folder: Folder, subfolder: &'static str, memory_budget: usize) -> Self {
        Self { folder, subfolder, memory: Mutex::new(Memory::new(memory_budget)), counts: Mutex::default() }
    }

    /// The stored value for these inputs, or else what `compute` returns, which is then stored.
    pub fn fetch_or_compute<V: Serialize + DeserializeOwned, E>(
        &self,
        producer: Producer,
        params: &impl Serialize,
        descriptor: &Descriptor,
        compute: impl FnOnce() -> Result<V, E>,
    ) -> Result<V, E> {
        match self.get(producer, params, descriptor) {
            Some(value) => Ok(value),
            None => compute().inspect(|value| self.put(producer, params, descriptor, value)),
        }
    }

    /// The stored value for these inputs.
    pub fn get<V: DeserializeOwned>(
        &self,
        producer: Producer,
        params: &impl Serialize,
        descriptor: &Descriptor,
    ) -> Option<V> {
        let name = self.name(producer, &self.identity(producer, params, descriptor)?);
        let remembered = self.memory.lock().get(&name);
        if let Some(value) = remembered.and_then(|bytes| entry::decode_value(&bytes).ok()) {
            self.counts.lock().memory_hits += 1;
            return Some(value);
        }
        let path = self.folder.path().join(&name);
        match entry::read_value(&path).and_then(|bytes| Ok((entry::decode_value(&bytes)?, bytes))) {
            Ok((value, bytes)) => {
                mark_used(&path);
                self.memory.lock().put(&name, bytes.into());
                self.counts.lock().disk_hits += 1;
                Some(value)
            }
            Err(reason) => {
                if reason != LoadError::Missing {
                    self.folder.discard(&name, &reason);
                }
                self.counts.lock().misses += 1;
                None
            }
        }
    }

    /// Stores `value`, for a producer that learns what it depends on only by computing.
    pub fn put(&self, producer: Producer, params: &impl Serialize, descriptor: &Descriptor, value: &impl Serialize) {
        let Some(identity) = self.identity(producer, params, descriptor) else { return };
        let Some(value) = entry::encode_value(value) else { return };
        let name = self.name(producer, &identity);
        let file = entry::encode(&identity, &value);
        self.memory.lock().put(&name, Arc::from(value));
        if file.len() <= entry::MAX_BYTES {
            self.register(producer);
            if self.folder.write(&name, &file, Durability::Buffered).is_ok() {
                self.counts.lock().writes += 1;
            }
        }
    }

    /// The hits, misses and writes so far.
    pub fn counts(&self) -> Counts {
        *self.counts.lock()
    }

    /// What the entry in this file depends on, without reading its value.
    pub fn describe(file: &Path) -> Result<Descriptor, LoadError> {
        #[derive(Deserialize)]
        struct Identity {
            descriptor: Descriptor,
        }
        let identity = serde_json::from_str::<Identity>(&entry::read_identity(file)?);
        identity.map(|identity| identity.descriptor).map_err(|_| LoadError::Malformed("the descriptor".into()))
    }

    /// The canonical JSON of all inputs: no white space, and keys in order.
    fn identity(&self, producer: Producer, params: &impl Serialize, descriptor: &Descriptor) -> Option<String> {
        let mut identity: Value = json!({
            "descriptor": descriptor,
            "params": serde_json::to_value(params).ok()?,
            "producer": [producer.id, producer.schema, self.folder.cache().version()],
        });
        identity.sort_all_objects();
        Some(identity.to_string())
    }

    fn name(&self, producer: Producer, identity: &str) -> String {
        let key = entry::key(identity);
        format!("{}/{}/{}/{key}.bin", self.subfolder, producer.id, &key[..2])
    }

    /// Writes the producer's `index.json`. If that was for another version, no entry beside it can be hit again.
    fn register(&self, producer: Producer) {
        let folder = format!("{}/{}", self.subfolder, producer.id);
        let index = format!("{folder}/index.json");
        let format = Format { kind: "producer", schema: producer.schema, version: self.folder.cache().version() };
        match self.folder.read_json::<Value>(&index, &format) {
            Ok(_) => return,
            Err(reason) if reason.is_foreign() => self.folder.discard(&folder, &reason),
            Err(_) => {}
        }
        _ = self.folder.write_json(&index, &format, &json!({ "id": producer.id }));
    }
}

/// Keeps an entry that is in use from ageing out.
fn mark_used(path: &Path) {
    if cache::age(path).is_some_and(|age| age > Duration::from_secs(3600))
        && let Ok((file, _)) = disk::open(path, u64::MAX)
    {
        _ = file.set_modified(SystemTime::now());
    }
}
