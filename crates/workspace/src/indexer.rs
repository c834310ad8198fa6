//! Completes the stored index: resolves every file that has no bindings, compacts, and commits.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::cancel::Cancel;
use crate::document::Buffers;
use crate::error::{Error, Result};
use crate::live_index::LiveIndex;
use crate::pools::Priority;
use crate::snapshot::{MAX_ATTEMPTS, Snapshot, Snapshots};

/// What a kill can lose of a long resolution.
const COMMIT_INTERVAL: Duration = Duration::from_secs(1);
/// With more files than this to resolve, their facts are committed first.
const MANY_FILES: usize = 100;

pub(crate) struct Indexer {
    pub(crate) live: Arc<LiveIndex>,
    pub(crate) snapshots: Arc<Snapshots>,
    /// Set when the workspace is closed.
    pub(crate) closed: Cancel,
}

impl Indexer {
    /// On request, damage that no question has met yet is repaired too.
    pub(crate) fn complete(&self, priority: Priority) -> Result<()> {
        let verifies_checksums = priority == Priority::Request;
        for _ in 0..MAX_ATTEMPTS {
            self.live.load_others_commit();
            let snapshot = self.snapshots.take(&Buffers::default(), &self.closed);
            if verifies_checksums {
                snapshot.index().verify();
            }
            if !self.snapshots.confirm(&snapshot) {
                continue;
            }
            if snapshot.index().unbound_count() > MANY_FILES {
                self.live.commit();
            }
            let bound = self.bind_all(&snapshot, priority);
            if verifies_checksums {
                for library in snapshot.libraries() {
                    library.verify();
                }
            }
            if self.snapshots.confirm(&snapshot) && bound.is_ok() {
                self.live.compact();
                self.live.commit();
                // Another process may have committed less than this one had.
                let index = self.live.index();
                if index.unbound_count() == 0 && !index.is_damaged() {
                    return Ok(());
                }
            }
            self.closed.check()?;
            tracing::debug!("the index changed while it was being completed; starting again");
        }
        self.live.commit();
        Err(Error::Unsettled)
    }

    /// Stops once the live index has no use for the results.
    fn bind_all(&self, snapshot: &Snapshot, priority: Priority) -> Result<()> {
        let mut last_commit = Instant::now();
        let on_batch = |was_taken: bool| {
            if last_commit.elapsed() > COMMIT_INTERVAL {
                self.live.commit();
                last_commit = Instant::now();
            }
            if was_taken { Ok(()) } else { Err(Error::Unsettled) }
        };
        snapshot.bind_with(priority, || snapshot.index().files().collect(), on_batch)?;
        Ok(())
    }
}
