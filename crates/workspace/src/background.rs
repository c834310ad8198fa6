//! The work that no request waits for: resolving everything, compacting, committing and pruning.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use thermos_index::Base;
use thermos_storage::Durability;

use crate::pools::Priority;
use crate::watcher::Watcher;
use crate::{Buffers, Error, Result, Shared, Workspace};

/// Changes come in bursts, and the first request of a session should have the machine to itself.
const SETTLE: Duration = Duration::from_millis(150);
/// What a kill can lose of a long resolution.
const COMMIT_INTERVAL: Duration = Duration::from_secs(1);
const TIDY_INTERVAL: Duration = Duration::from_secs(3600);
const TIDY_MARKER: &str = "pruned";

impl Workspace {
    /// Starts a thread that keeps the stored index complete and current until [`Workspace::close`].
    pub fn serve(&self) {
        self.0.state.lock().watcher = Watcher::for_server(&self.0);
        let [workspace, seeker] = [self.clone(), self.clone()];
        if self.0.options.on_cold.is_some() {
            _ = std::thread::Builder::new().name("pull".into()).spawn(move || seeker.seek_index());
        }
        let started = std::thread::Builder::new().name("background".into()).spawn(move || workspace.0.serve());
        started.err().into_iter().for_each(|error| tracing::warn!("cannot index in the background: {error}"));
    }

    /// Stops the background thread at its next file, and commits what there is.
    pub fn close(&self) {
        self.0.closed.cancel();
        self.0.commit();
        self.0.record("lsp");
        self.0.poke();
    }

    /// Tells the background thread to look for changes that no watch reports.
    pub fn poke(&self) {
        self.0.poke();
    }
}

impl Shared {
    /// Wakes the background thread, unless a wake is pending already.
    pub(crate) fn poke(&self) {
        _ = self.wake.0.try_send(());
    }

    fn serve(&self) {
        // With an index and no watch, the first request would wait for this sweep and then make its own.
        let is_watching = self.state.lock().watcher.is_usable();
        if is_watching || !self.store.has_moved(&Base::default()) {
            _ = catch_unwind(AssertUnwindSafe(|| drop(self.current())));
            self.commit();
        }
        std::thread::sleep(SETTLE);
        while self.closed.check().is_ok() {
            _ = self.wake.1.try_recv();
            _ = catch_unwind(AssertUnwindSafe(|| {
                self.guard_environment();
                _ = self.complete(Priority::Background);
                self.guard_environment();
                let environment = self.state.lock().environment.clone();
                (self.options.on_idle)(environment.map_or(0, |environment| environment.project().missing.len()));
                self.record("lsp");
                self.tidy();
            }));
            _ = self.wake.1.recv();
            std::thread::sleep(SETTLE);
        }
        self.state.lock().watcher = Watcher::default();
    }

    fn guard_environment(&self) {
        let environment =
            Some(self.state.lock()).filter(|it| it.watcher.is_usable()).and_then(|it| it.environment.clone());
        environment.iter().for_each(|environment| environment.guard());
    }

    /// Resolves every file and commits. On request, damage that no question has met yet is repaired too.
    pub(crate) fn complete(&self, priority: Priority) -> Result<()> {
        let (cancel, verify) = (&self.closed, priority == Priority::Request);
        for _ in 0..crate::MAX_ATTEMPTS {
            self.pick_up();
            let snapshot = self.snapshot(&Buffers::default(), cancel);
            let view = snapshot.view();
            if verify {
                view.index.verify();
            }
            if !self.confirm(&snapshot) {
                continue;
            }
            if view.index.unbound_count() > 100 {
                self.commit();
            }
            let mut last_commit = Instant::now();
            let on_batch = |taken: bool| {
                if last_commit.elapsed() > COMMIT_INTERVAL {
                    self.commit();
                    last_commit = Instant::now();
                }
                if taken { Ok(()) } else { Err(Error::Unsettled) }
            };
            let bound = snapshot.bind_with(priority, || view.index.files().collect(), on_batch);
            if verify {
                view.environment.libraries.iter().for_each(thermos_classpath::Library::verify);
            }
            if self.confirm(&snapshot) && bound.is_ok() {
                self.compact();
                self.commit();
                // Another process may have committed less than this one had.
                let index = self.state.lock().index.clone();
                if index.unbound_count() == 0 && !index.is_damaged() {
                    return Ok(());
                }
            }
            cancel.check()?;
        }
        self.commit();
        Err(Error::Unsettled)
    }

    /// Prunes the cache to its budget: after a run that added much, and otherwise once in a while.
    pub(crate) fn tidy(&self) {
        let (cache, folder) = (&self.options.cache, self.store.folder());
        let age = std::fs::metadata(folder.path().join(TIDY_MARKER)).and_then(|it| it.modified()).ok();
        let has_grown = age.is_none_or(|at| at < self.started) && self.work().parsed + self.work().resolved > 0;
        if has_grown || age.and_then(|at| at.elapsed().ok()).is_none_or(|age| age > TIDY_INTERVAL) {
            let _span = tracing::debug_span!("prune").entered();
            cache.plan_pruning(self.options.budget).iter().for_each(|removal| _ = removal.apply());
            _ = folder.write(TIDY_MARKER, b"", Durability::Buffered);
        }
    }
}
