//! The index of the files on disk, with unsaved buffers laid over a copy of it.

use std::sync::Arc;

use parking_lot::Mutex;
use thermos_index::{Content, FileKey, Index};

use crate::batch::{Batch, FinishedBatch};
use crate::checkout::Checkout;
use crate::document::{Buffers, Text};
use crate::environment::Environment;

/// Differs after each change to a workspace's index or environment.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Generation(u64);

impl Generation {
    pub(crate) fn advance(&mut self) {
        self.0 += 1;
    }
}

/// What buffers are laid over.
pub(crate) struct Underlay {
    pub(crate) generation: Generation,
    pub(crate) index: Index,
    pub(crate) environment: Arc<Environment>,
}

#[derive(PartialEq)]
struct UnsavedFile {
    key: FileKey,
    content: Content,
}

/// A buffer whose text is not what the index has.
struct EditedBuffer<'a> {
    path: String,
    content: Content,
    text: &'a Text,
}

/// What snapshots with the same files and buffers share.
pub(crate) struct View {
    generation: Generation,
    /// In the order of their paths.
    unsaved: Vec<UnsavedFile>,
    pub(crate) index: Index,
    /// `index`, with the bindings that have been resolved on demand since.
    pub(crate) bound: Mutex<Index>,
    pub(crate) environment: Arc<Environment>,
}

impl View {
    /// Lays `buffers` over `underlay`. What is still true of `previous` is kept.
    pub(crate) fn new(
        checkout: &Checkout,
        underlay: Underlay,
        buffers: &Buffers,
        previous: Option<Arc<Self>>,
    ) -> Arc<Self> {
        let edited = edited_buffers(checkout, &underlay, buffers);
        let Underlay { generation, mut index, environment } = underlay;
        let unsaved: Vec<_> = edited
            .iter()
            .map(|buffer| UnsavedFile { key: FileKey::of(&buffer.path), content: buffer.content })
            .collect();
        if let Some(previous) = &previous
            && previous.generation == generation
            && previous.unsaved == unsaved
        {
            return previous.clone();
        }
        let mut batch = Batch::default();
        for buffer in &edited {
            batch.add(&index, &buffer.path, buffer.content, buffer.text, environment.lombok_of(&buffer.path));
        }
        if let FinishedBatch { facts: Some(facts), changes } = batch.finish() {
            index.add_facts(facts);
            index.invalidate(&changes);
            tracing::debug!("with {} unsaved files, {} are without bindings", unsaved.len(), index.unbound_count());
        }
        if let Some(previous) = previous
            && !unsaved.is_empty()
            && Arc::ptr_eq(&previous.environment, &environment)
        {
            let bound = previous.bound_index();
            if !bound.is_damaged() {
                index.adopt_bindings(&bound);
            }
        }
        Arc::new(Self { generation, unsaved, bound: Mutex::new(index.clone()), index, environment })
    }

    /// A copy of the index with the bindings that have been resolved so far.
    pub(crate) fn bound_index(&self) -> Index {
        self.bound.lock().clone()
    }

    pub(crate) fn has_unsaved_files(&self) -> bool {
        !self.unsaved.is_empty()
    }

    pub(crate) fn is_unsaved(&self, key: FileKey) -> bool {
        self.unsaved.iter().any(|file| file.key == key)
    }
}

/// In the order of their paths.
fn edited_buffers<'a>(checkout: &Checkout, underlay: &Underlay, buffers: &'a Buffers) -> Vec<EditedBuffer<'a>> {
    let mut edited = Vec::new();
    for (path, text) in buffers.iter() {
        let Some(path) = checkout.source_path(path) else { continue };
        let content = underlay.environment.content(&path, text);
        if underlay.index.file(FileKey::of(&path)).is_none_or(|file| file.content() != content) {
            edited.push(EditedBuffer { path, content, text });
        }
    }
    edited.sort_by(|a, b| a.path.cmp(&b.path));
    edited
}
