//! Writes this run's entry in the cache's history of runs.

use std::sync::Arc;
use std::time::SystemTime;

use parking_lot::Mutex;
use thermos_storage::{Cache, Folder, Run};

use crate::counters::Work;
use crate::environment::EnvironmentLoader;

/// The bytes exchanged with a remote cache.
#[derive(Clone, Copy, Default)]
struct Traffic {
    sent: u64,
    received: u64,
}

pub(crate) struct History {
    cache: Cache,
    folder: Folder,
    /// Asked for the hits and misses of its caches.
    environments: Arc<EnvironmentLoader>,
    started: SystemTime,
    traffic: Mutex<Traffic>,
}

impl History {
    pub(crate) fn new(cache: Cache, folder: Folder, environments: Arc<EnvironmentLoader>, started: SystemTime) -> Self {
        Self { cache, folder, environments, started, traffic: Mutex::default() }
    }

    pub(crate) fn count_traffic(&self, sent: usize, received: usize) {
        let mut traffic = self.traffic.lock();
        traffic.sent += sent as u64;
        traffic.received += received as u64;
    }

    /// Records the run so far under the name `command`.
    pub(crate) fn record(&self, command: &str, work: Work) {
        let traffic = *self.traffic.lock();
        let run = Run {
            sent_bytes: traffic.sent,
            received_bytes: traffic.received,
            reused: work.files.saturating_sub(work.parsed) as u64,
            parsed: work.parsed as u64,
            keyed: self.environments.cache_counts(),
            discarded: self.cache.discarded(),
            ..Run::of_this_process(command, self.started)
        };
        self.folder.mark_used();
        _ = run.record(&self.folder);
    }
}
