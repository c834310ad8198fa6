//! The tier in front of the disk: encoded values within a byte budget, least recently used out first.

use std::sync::Arc;

use lru::LruCache;

pub(super) struct Memory {
    entries: LruCache<String, Arc<[u8]>>,
    bytes: usize,
    budget: usize,
}

impl Memory {
    pub(super) fn new(budget: usize) -> Self {
        Self { entries: LruCache::unbounded(), bytes: 0, budget }
    }

    pub(super) fn get(&mut self, name: &str) -> Option<Arc<[u8]>> {
        self.entries.get(name).cloned()
    }

    pub(super) fn put(&mut self, name: &str, value: Arc<[u8]>) {
        if let Some(old) = self.entries.pop(name) {
            self.bytes -= name.len() + old.len();
        }
        if name.len() + value.len() > self.budget {
            return;
        }
        self.bytes += name.len() + value.len();
        self.entries.put(name.to_owned(), value);
        while self.bytes > self.budget
            && let Some((name, value)) = self.entries.pop_lru()
        {
            self.bytes -= name.len() + value.len();
        }
    }
}
