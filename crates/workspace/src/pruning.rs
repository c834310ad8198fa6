//! Decides when the cache is pruned to its budget.

use std::time::{Duration, SystemTime};

use thermos_storage::{Budget, Cache, Durability, Folder};

use crate::counters::Work;

const INTERVAL: Duration = Duration::from_secs(3600);
/// An empty file whose modification time is that of the last pruning.
const MARKER: &str = "pruned";

pub(crate) struct Pruner {
    pub(crate) cache: Cache,
    pub(crate) budget: Budget,
    /// Holds the marker.
    pub(crate) folder: Folder,
    /// When this run began.
    pub(crate) started: SystemTime,
}

impl Pruner {
    /// Prunes once in a run that has added to the cache, and otherwise once in a while.
    pub(crate) fn prune_if_due(&self, work: Work) {
        if !self.is_due(work) {
            return;
        }
        let _span = tracing::debug_span!("prune").entered();
        for removal in &self.cache.plan_pruning(self.budget) {
            _ = removal.apply();
        }
        _ = self.folder.write(MARKER, b"", Durability::Buffered);
    }

    fn is_due(&self, work: Work) -> bool {
        let marker = std::fs::metadata(self.folder.path().join(MARKER));
        let Ok(last_pruned) = marker.and_then(|metadata| metadata.modified()) else { return true };
        let has_grown = last_pruned < self.started && work.parsed + work.resolved > 0;
        let is_recent = last_pruned.elapsed().is_ok_and(|age| age <= INTERVAL);
        has_grown || !is_recent
    }
}
