//! Parses changed files into one segment of facts, and notes which declarations differ from before.

use std::panic::{AssertUnwindSafe, catch_unwind};

use thermos_index::{Change, Content, Facts, FactsBuilder, FileFacts, FileKey, Index};
use thermos_syntax::Lombok;

use crate::document::Text;

#[derive(Default)]
pub(crate) struct Batch {
    builder: FactsBuilder,
    changes: Vec<Change>,
}

pub(crate) struct FinishedBatch {
    /// `None` if no file was added.
    pub(crate) facts: Option<Facts>,
    /// What makes other files' bindings stale.
    pub(crate) changes: Vec<Change>,
}

impl Batch {
    /// Adds a file whose content differs from what `index` has.
    pub(crate) fn add(&mut self, index: &Index, path: &str, content: Content, text: &Text, lombok: &Lombok) {
        let parsed = catch_unwind(AssertUnwindSafe(|| thermos_syntax::facts(text.tree(), lombok)));
        let facts = parsed.unwrap_or_else(|_| {
            tracing::warn!("{path} is left out: the parser failed on it. Please report this");
            FileFacts::default()
        });
        if index.has_bindings() {
            let key = FileKey::of(path);
            let old = index.file(key);
            if old.is_none_or(|old| old.interface_digest() != facts.outline.interface_digest()) {
                tracing::debug!("the declarations of {path} have changed; bindings that depend on them are dropped");
                let old_outline = old.map(|old| old.outline()).unwrap_or_default();
                self.changes.extend(thermos_resolve::changes(key, &old_outline, &facts.outline));
            }
        }
        self.builder.add(path, content, &facts);
    }

    pub(crate) fn finish(self) -> FinishedBatch {
        let facts = if self.builder.is_empty() { None } else { Some(self.builder.finish()) };
        FinishedBatch { facts, changes: self.changes }
    }
}
