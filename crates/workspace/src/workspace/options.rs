//! What a program says about a workspace when it opens it.

use std::path::PathBuf;
use std::sync::Arc;

use thermos_storage::{Budget, Cache};

use super::Workspace;
use crate::progress::Progress;
use crate::watcher::WatchPolicy;

#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    pub cache: Cache,
    pub budget: Budget,
    /// Overrides the JDK in `thermos.toml`.
    pub jdk: Option<PathBuf>,
    /// Whether to use a JDK at all.
    pub finds_jdk: bool,
    /// Only the files directly in the root belong to the workspace.
    pub is_shallow: bool,
    /// Whether a server may rely on the system to report changes. If not, each request sweeps.
    pub may_watch: bool,
    /// Whether it does so even on a file system that other machines can write to.
    pub always_watches: bool,
    pub on_progress: Arc<dyn Fn(Progress) + Send + Sync>,
    /// Called when a server's background work is done, with the number of missing dependencies.
    pub on_idle: Arc<dyn Fn(usize) + Send + Sync>,
    /// May [`Workspace::adopt`] an index when the cache has none. A server calls it on a thread of its own.
    pub on_cold: Option<fn(&Workspace)>,
}

impl Options {
    pub fn new(cache: Cache) -> Self {
        Self {
            cache,
            budget: Budget::default(),
            jdk: None,
            finds_jdk: true,
            is_shallow: false,
            may_watch: true,
            always_watches: false,
            on_progress: Arc::new(|_| {}),
            on_idle: Arc::new(|_| {}),
            on_cold: None,
        }
    }

    pub(super) fn watch_policy(&self) -> WatchPolicy {
        if !self.may_watch {
            WatchPolicy::Never
        } else if self.always_watches {
            WatchPolicy::Always
        } else {
            WatchPolicy::OnLocalFileSystems
        }
    }
}
