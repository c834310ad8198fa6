//! The few files that were last parsed for a question or a save. One request can need a file three times: for its
//! facts, for the name at the cursor, and for its bindings.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;
use thermos_index::Content;

use crate::document::Text;

/// Of text. Its trees take about three times as much.
const MAX_BYTES: usize = 1 << 20;

struct Entry {
    content: Content,
    text: Arc<Text>,
}

#[derive(Default)]
pub(crate) struct RecentTexts {
    /// Oldest first.
    entries: Mutex<VecDeque<Entry>>,
}

impl RecentTexts {
    pub(crate) const MAX_FILES: usize = 8;

    pub(crate) fn get(&self, content: Content) -> Option<Arc<Text>> {
        self.entries.lock().iter().find(|entry| entry.content == content).map(|entry| entry.text.clone())
    }

    pub(crate) fn keep(&self, content: Content, text: &Arc<Text>) {
        let mut entries = self.entries.lock();
        entries.retain(|entry| entry.content != content);
        entries.push_back(Entry { content, text: text.clone() });
        while entries.len() > Self::MAX_FILES || total_bytes(&entries) > MAX_BYTES {
            entries.pop_front();
        }
    }
}

fn total_bytes(entries: &VecDeque<Entry>) -> usize {
    entries.iter().map(|entry| entry.text.as_str().len()).sum()
}
