//! A server's thread for the work that no request waits for: resolving everything, compacting, committing and pruning.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use crate::counters::Counters;
use crate::history::History;
use crate::indexer::Indexer;
use crate::live_index::LiveIndex;
use crate::pools::Priority;
use crate::pruning::Pruner;
use crate::wakeup::Wakeup;
use crate::watcher::Watcher;

/// The name of a server's run in the history.
pub(crate) const SERVER_COMMAND: &str = "lsp";
/// Changes come in bursts, and the first request of a session should have the machine to itself.
const PAUSE_BEFORE_WORK: Duration = Duration::from_millis(150);

pub(crate) struct Background {
    pub(crate) live: Arc<LiveIndex>,
    pub(crate) indexer: Arc<Indexer>,
    pub(crate) counters: Arc<Counters>,
    pub(crate) history: Arc<History>,
    pub(crate) pruner: Arc<Pruner>,
    pub(crate) wakeup: Wakeup,
    /// Is given the number of missing dependencies.
    pub(crate) on_idle: Arc<dyn Fn(usize) + Send + Sync>,
}

impl Background {
    /// The thread ends when the workspace is closed.
    pub(crate) fn start(self) {
        let started = std::thread::Builder::new().name("background".into()).spawn(move || self.run());
        if let Err(error) = started {
            tracing::warn!("cannot index in the background: {error}");
        }
    }

    fn run(&self) {
        // With an index and no watch, the first request would wait for this sweep and then make its own.
        if self.live.is_watched() || !self.live.is_stored() {
            _ = catch_unwind(AssertUnwindSafe(|| self.live.refresh()));
            self.live.commit();
        }
        std::thread::sleep(PAUSE_BEFORE_WORK);
        while self.indexer.closed.check().is_ok() {
            self.wakeup.clear();
            _ = catch_unwind(AssertUnwindSafe(|| self.work_until_idle()));
            self.wakeup.wait();
            std::thread::sleep(PAUSE_BEFORE_WORK);
        }
        self.live.set_watcher(Watcher::default());
    }

    fn work_until_idle(&self) {
        self.watch_environment();
        if let Err(error) = self.indexer.complete(Priority::Background) {
            tracing::debug!("the background has left the index incomplete: {error}");
        }
        // Completing the index may have loaded another.
        self.watch_environment();
        let missing = self.live.environment().map_or(0, |environment| environment.project().missing.len());
        (self.on_idle)(missing);
        let work = self.counters.work(self.live.file_count());
        self.history.record(SERVER_COMMAND, work);
        self.pruner.prune_if_due(work);
    }

    fn watch_environment(&self) {
        if self.live.is_watched()
            && let Some(environment) = self.live.environment()
        {
            environment.watch_inputs();
        }
    }
}
