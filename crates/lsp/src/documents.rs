//! The documents that the client has open.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;
use thermos_navigate::{Columns, Position};
use thermos_syntax::Lines;
use thermos_workspace::{Buffers, Text};

use crate::uri::Spellings;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Change {
    pub(crate) text_document: Versioned,
    #[serde(default)]
    content_changes: Vec<Replacement>,
}

#[derive(Deserialize)]
pub(crate) struct Versioned {
    pub(crate) uri: String,
    version: Option<i64>,
    /// Present when the document is opened.
    text: Option<String>,
}

#[derive(Deserialize)]
struct Replacement {
    range: Option<lsp_types::Range>,
    text: String,
}

/// A clone is a cheap copy.
#[derive(Clone, Default)]
pub(crate) struct Documents {
    pub(crate) buffers: Buffers,
    pub(crate) spellings: Spellings,
    pub(crate) versions: Arc<HashMap<PathBuf, i64>>,
}

impl Documents {
    /// Opens or edits the document at `path`, and returns its text. Edits to one that is not open are dropped.
    pub(crate) fn change(&mut self, path: PathBuf, change: Change, columns: Columns) -> Option<Arc<Text>> {
        let Versioned { uri, version, text } = change.text_document;
        let mut text = text.or_else(|| self.buffers.get(&path).map(|text| text.as_str().to_owned()));
        for replacement in change.content_changes {
            match (replacement.range, &mut text) {
                (None, _) => text = Some(replacement.text),
                (Some(range), Some(text)) => {
                    let offset = |at| {
                        Lines::new(text, columns).offset(position(at)).map_or(text.len(), |offset| offset as usize)
                    };
                    let (start, end) = (offset(range.start), offset(range.end));
                    text.replace_range(start.min(end)..start.max(end), &replacement.text);
                }
                (Some(_), None) => {}
            }
        }
        let text = Arc::new(Text::new(text?));
        Arc::make_mut(&mut self.versions).extend(version.map(|version| (path.clone(), version)));
        self.spellings.learn(path.clone(), uri);
        self.buffers.set(path, text.clone());
        Some(text)
    }

    pub(crate) fn close(&mut self, path: &std::path::Path) {
        self.buffers.remove(path);
        self.spellings.forget(path);
        Arc::make_mut(&mut self.versions).remove(path);
    }
}

pub(crate) fn position(at: lsp_types::Position) -> Position {
    Position { line: at.line, column: at.character }
}
