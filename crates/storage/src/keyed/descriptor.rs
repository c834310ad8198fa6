//! What a cached value depends on.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

/// Everything that a value depends on. Each part is a set, so the order of building does not matter.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Descriptor {
    dependencies: BTreeSet<(String, String)>,
    files: BTreeSet<(String, String)>,
    producers: BTreeSet<(String, u32)>,
    settings: BTreeSet<(String, String)>,
}

impl Descriptor {
    /// Adds a file, with whatever identifies its state: a content digest, a stamp, or that it is absent.
    pub fn file(mut self, path: impl Into<String>, state: impl ToString) -> Self {
        self.files.insert((path.into(), state.to_string()));
        self
    }

    /// Adds a dependency, such as a library, with its version or digest.
    pub fn dependency(mut self, name: impl Into<String>, version: impl ToString) -> Self {
        self.dependencies.insert((name.into(), version.to_string()));
        self
    }

    /// Adds another producer whose output went into the value.
    pub fn producer(mut self, id: impl Into<String>, schema: u32) -> Self {
        self.producers.insert((id.into(), schema));
        self
    }

    /// Adds a setting.
    pub fn setting(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.settings.insert((name.into(), value.to_string()));
        self
    }

    /// Adds everything in `other`.
    pub fn and(mut self, other: Self) -> Self {
        self.dependencies.extend(other.dependencies);
        self.files.extend(other.files);
        self.producers.extend(other.producers);
        self.settings.extend(other.settings);
        self
    }
}
