//! The few files that were last parsed for a question or a save. One request can need a file three times: for its
//! facts, for the name at the cursor, and for its bindings.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;
use thermos_index::Content;

use crate::Text;

/// Of text. Its trees take about three times as much.
const MAX_BYTES: usize = 1 << 20;

/// Oldest first.
#[derive(Default)]
pub(crate) struct Recent(Mutex<VecDeque<(Content, Arc<Text>)>>);

impl Recent {
    pub(crate) const MAX_FILES: usize = 8;

    pub(crate) fn get(&self, content: Content) -> Option<Arc<Text>> {
        self.0.lock().iter().find(|(known, _)| *known == content).map(|(_, text)| text.clone())
    }

    pub(crate) fn keep(&self, content: Content, text: &Arc<Text>) {
        let mut texts = self.0.lock();
        texts.retain(|(known, _)| *known != content);
        texts.push_back((content, text.clone()));
        while texts.len() > Self::MAX_FILES || texts.iter().map(|(_, it)| it.as_str().len()).sum::<usize>() > MAX_BYTES
        {
            texts.pop_front();
        }
    }
}
