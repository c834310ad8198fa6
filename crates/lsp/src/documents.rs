//! The documents that the client has open.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use thermos_navigate::Columns;
use thermos_syntax::Lines;
use thermos_workspace::{Buffers, Text};

use crate::params::Change;
use crate::positions::position;
use crate::uri::Spellings;

/// A clone is a cheap copy.
#[derive(Clone, Default)]
pub(crate) struct Documents {
    pub(crate) buffers: Buffers,
    pub(crate) spellings: Spellings,
    versions: Arc<HashMap<PathBuf, i64>>,
}

impl Documents {
    /// Opens or edits the document at `path`. Edits to one that is not open are dropped.
    pub(crate) fn change(&mut self, path: PathBuf, change: Change, columns: Columns) {
        let document = change.text_document;
        let mut text = document.text.or_else(|| self.buffers.get(&path).map(|text| text.as_str().to_owned()));
        for replacement in change.content_changes {
            let Some(range) = replacement.range else {
                text = Some(replacement.text);
                continue;
            };
            if let Some(text) = &mut text {
                let start = offset(text, range.start, columns);
                let end = offset(text, range.end, columns);
                text.replace_range(start.min(end)..start.max(end), &replacement.text);
            }
        }
        let Some(text) = text else { return };
        if let Some(version) = document.version {
            Arc::make_mut(&mut self.versions).insert(path.clone(), version);
        }
        self.spellings.learn(path.clone(), document.uri);
        self.buffers.set(path, Arc::new(Text::new(text)));
    }

    pub(crate) fn close(&mut self, path: &Path) {
        self.buffers.remove(path);
        self.spellings.forget(path);
        Arc::make_mut(&mut self.versions).remove(path);
    }

    /// `None` unless the client gave one that fits the protocol's `integer`.
    pub(crate) fn version(&self, path: &Path) -> Option<i32> {
        i32::try_from(*self.versions.get(path)?).ok()
    }
}

/// A position after the last line is the end of the text.
fn offset(text: &str, at: lsp_types::Position, columns: Columns) -> usize {
    Lines::new(text, columns).offset(position(at)).map_or(text.len(), |offset| offset as usize)
}
