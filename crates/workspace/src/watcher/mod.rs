//! Learns of changes from the system, so that a request need not sweep. A sweep adds each folder to the watch just
//! before it lists that folder, so nothing can happen unseen between the two.

#[cfg(target_os = "linux")]
mod inotify;
// Also built for its tests on Linux, where `notify` has a back end with the same order of events.
#[cfg(any(test, not(target_os = "linux")))]
mod marker;
#[cfg(target_os = "linux")]
mod tripwire;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[cfg(target_os = "linux")]
use inotify::Events;
#[cfg(not(target_os = "linux"))]
use marker::Events;
use parking_lot::Mutex;
use thermos_storage::Folder;
#[cfg(target_os = "linux")]
pub(crate) use tripwire::Tripwire;

use crate::checkout::IGNORE_FILE;
use crate::other_files::Language;
use crate::subtrees::Subtrees;
use crate::wakeup::Wakeup;

/// Windows reports each watched tree through a queue of its own, so a marker would prove nothing there.
const IS_ORDERED: bool = cfg!(any(target_os = "linux", target_os = "macos"));
/// Past this many changed paths a sweep is cheaper.
const MAX_PATHS: usize = 5_000;
/// How often a server starts a new watch after losing one.
const MAX_STARTS: u8 = 5;

/// When a server relies on the system to report changes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum WatchPolicy {
    Never,
    /// Not where other machines can write.
    OnLocalFileSystems,
    Always,
}

/// What is needed to start a watch.
pub(crate) struct WatchTarget {
    pub(crate) root: PathBuf,
    /// Where marker files go.
    pub(crate) cache_folder: Folder,
    /// Is sent at each event.
    pub(crate) wakeup: Wakeup,
}

/// A server's watch, across the times that it is lost. The default one never watches.
#[derive(Default)]
pub(crate) struct Watcher {
    target: Option<WatchTarget>,
    current: Option<Watch>,
    starts_left: u8,
}

impl Watcher {
    /// One that starts with the next sweep of everything, if this system's events can be relied on.
    pub(crate) fn new(target: WatchTarget, policy: WatchPolicy) -> Self {
        if !IS_ORDERED || policy == WatchPolicy::Never {
            tracing::debug!("watching is turned off or not supported here, so each request checks all files");
            return Self::default();
        }
        if policy == WatchPolicy::OnLocalFileSystems && is_shared_with_other_machines(&target.root) {
            let root = target.root.display();
            tracing::info!("other machines can change {root} unseen, so each request checks all files");
            return Self::default();
        }
        Self { target: Some(target), current: None, starts_left: MAX_STARTS }
    }

    pub(crate) fn is_usable(&self) -> bool {
        self.current.is_some() || self.starts_left > 0
    }

    /// What must be swept to take in every change up to this moment.
    pub(crate) fn take_changes(&mut self) -> Subtrees {
        if self.current.as_ref().is_some_and(Watch::is_incomplete) {
            *self = Self::default();
        }
        if let Some(watch) = &mut self.current {
            if let Some(changes) = watch.take_changes() {
                return changes;
            }
            tracing::debug!("the watch is lost; {} more may be started", self.starts_left);
            self.current = None;
        }
        self.start_if_allowed();
        Subtrees::everything()
    }

    fn start_if_allowed(&mut self) {
        let Some(target) = &self.target else { return };
        if self.starts_left == 0 {
            return;
        }
        match Watch::start(target) {
            Ok(watch) => {
                tracing::debug!("watching {}", target.root.display());
                self.current = Some(watch);
                self.starts_left -= 1;
            }
            Err(reason) => {
                warn_of_no_watch(&reason);
                self.starts_left = 0;
            }
        }
    }

    /// To be called before `folder` is listed.
    pub(crate) fn add(&self, folder: &str, path: &Path) {
        let Some(watch) = &self.current else { return };
        if watch.is_incomplete() {
            return;
        }
        match watch.events.add(folder, path) {
            Ok(()) => watch.folders.lock().insert(folder.into()),
            // What cannot be listed holds nothing to miss, and its parent tells when that changes.
            Err(_) if std::fs::read_dir(path).is_err() => {}
            Err(reason) => {
                watch.is_incomplete.store(true, Ordering::Relaxed);
                warn_of_no_watch(&reason);
            }
        }
    }
}

fn warn_of_no_watch(reason: &str) {
    tracing::warn!(topic = "watch", "cannot watch the workspace ({reason}); each request checks all files instead");
}

fn is_shared_with_other_machines(_root: &Path) -> bool {
    #[cfg(target_os = "linux")]
    return inotify::is_on_shared_file_system(_root);
    #[cfg(not(target_os = "linux"))]
    false
}

/// Other systems have no way to set one.
#[cfg(not(target_os = "linux"))]
pub(crate) enum Tripwire {}

#[cfg(not(target_os = "linux"))]
impl Tripwire {
    pub(crate) fn set(_: impl IntoIterator<Item = (PathBuf, bool)>) -> Option<Self> {
        None
    }

    pub(crate) fn is_tripped(&mut self) -> bool {
        match *self {}
    }
}

struct Watch {
    events: Events,
    root: PathBuf,
    changed: Arc<ChangedPaths>,
    /// Those that have been added, which tells that a vanished path was a folder.
    folders: Mutex<Subtrees>,
    /// Set when a folder could not be added.
    is_incomplete: AtomicBool,
}

impl Watch {
    fn start(target: &WatchTarget) -> Result<Self, String> {
        let changed = Arc::new(ChangedPaths::new(target.wakeup.clone()));
        Ok(Self {
            events: Events::start(&target.root, &target.cache_folder, changed.clone())?,
            root: target.root.clone(),
            changed,
            folders: Mutex::default(),
            is_incomplete: AtomicBool::new(false),
        })
    }

    fn is_incomplete(&self) -> bool {
        self.is_incomplete.load(Ordering::Relaxed)
    }

    /// `None` if the watch can no longer be relied on.
    fn take_changes(&mut self) -> Option<Subtrees> {
        self.events.catch_up()?;
        let mut changed = self.changed.take();
        let folders = self.folders.get_mut();
        changed.retain(|path| {
            path.ends_with(".java")
                || path.rsplit('/').next().is_some_and(thermos_project::is_build_file)
                || Language::of_path(path).is_some()
                || folders.contains(path)
                || self.root.join(path).is_dir()
        });
        let is_root_watched = folders.contains("");
        if !is_root_watched {
            changed = Subtrees::everything();
        }
        // The sweep adds again those that are still there.
        for path in changed.paths() {
            folders.remove_subtree(path);
        }
        Some(changed)
    }
}

/// The paths that events have named, relative to the root.
struct ChangedPaths {
    paths: Mutex<Subtrees>,
    wakeup: Wakeup,
}

impl ChangedPaths {
    fn new(wakeup: Wakeup) -> Self {
        Self { paths: Mutex::default(), wakeup }
    }

    /// The empty path stands for everything.
    fn note(&self, path: &str) {
        let affected = match path.rsplit_once('/').unwrap_or(("", path)) {
            (folder, IGNORE_FILE) => folder,
            _ => path,
        };
        let mut paths = self.paths.lock();
        if paths.len() >= MAX_PATHS {
            *paths = Subtrees::everything();
        }
        paths.insert(affected.into());
        self.wakeup.send();
    }

    fn take(&self) -> Subtrees {
        std::mem::take(&mut self.paths.lock())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    use super::*;

    /// Both sources of events must have told of a write by the time that `catch_up` returns.
    macro_rules! no_event_is_late {
        ($name:ident, $events:ty) => {
            #[test]
            fn $name() {
                let home = tempfile::tempdir().unwrap();
                let root = home.path().canonicalize().unwrap().join("w");
                let cache = home.path().join("cache");
                fs::create_dir_all(root.join("a")).unwrap();
                let changed = Arc::new(ChangedPaths::new(Wakeup::new()));
                let folder = thermos_storage::Cache::new(cache, "1").project(&root);
                let events = <$events>::start(&root, &folder, changed.clone()).unwrap();
                for folder in ["", "a"] {
                    events.add(folder, &root.join(folder)).unwrap();
                }
                for number in 0..200 {
                    let (name, noted) = match number % 2 {
                        0 => (format!("a/{number}.java"), format!("a/{number}.java")),
                        _ => ("a/.gitignore".into(), "a".into()),
                    };
                    fs::write(root.join(name), "x").unwrap();
                    events.catch_up().unwrap();
                    assert!(changed.take().contains(&noted), "write {number}");
                }
            }
        };
    }

    #[cfg(target_os = "linux")]
    no_event_is_late!(inotify_is_never_late, inotify::Events);
    no_event_is_late!(a_marker_waits_for_earlier_events, marker::Events);
}
