//! What a workspace knows of the files on disk.

use std::sync::Arc;

use thermos_index::Index;

use crate::changes::ChangeDetector;
use crate::environment::Environment;
use crate::other_files::OtherFiles;
use crate::view::{Generation, View};

#[derive(Default)]
pub(crate) struct State {
    /// Never holds unsaved text.
    pub(crate) index: Index,
    /// `None` before the first refresh, and while a damaged library is being repaired.
    pub(crate) environment: Option<Arc<Environment>>,
    /// Counts the changes to the two above.
    pub(crate) generation: Generation,
    /// The last snapshot's view, for the next one with the same buffers.
    pub(crate) last_view: Option<Arc<View>>,
    pub(crate) other_files: OtherFiles,
    pub(crate) changes: ChangeDetector,
    /// The number of the last refresh that ran to its end.
    pub(crate) last_refresh: usize,
    /// Whether the cache has been searched for another checkout's index.
    pub(crate) has_tried_neighbours: bool,
}

impl State {
    /// Whether the files have been looked at yet.
    pub(crate) fn has_started(&self) -> bool {
        self.generation != Generation::default()
    }

    pub(crate) fn has_environment(&self, environment: &Arc<Environment>) -> bool {
        self.environment.as_ref().is_some_and(|current| Arc::ptr_eq(current, environment))
    }
}
