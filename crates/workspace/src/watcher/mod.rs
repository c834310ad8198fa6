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

use crossbeam_channel::Sender;
#[cfg(target_os = "linux")]
use inotify::Events;
#[cfg(not(target_os = "linux"))]
use marker::Events;
use parking_lot::Mutex;
#[cfg(target_os = "linux")]
pub(crate) use tripwire::Tripwire;

use crate::Shared;
use crate::sweep::{IGNORE_FILE, Subtrees};

/// Windows reports each watched tree through a queue of its own, so a marker would prove nothing there.
const IS_ORDERED: bool = cfg!(any(target_os = "linux", target_os = "macos"));
/// Past this many changed paths a sweep is cheaper.
const MAX_PATHS: usize = 5_000;
/// How often a server starts a new watch after losing one.
const MAX_STARTS: u8 = 5;

/// A server's watch, across the times that it is lost.
#[derive(Default)]
pub(crate) struct Watcher {
    current: Option<Watch>,
    starts_left: u8,
}

impl Watcher {
    /// One that starts with the next sweep of everything, if this system's events can be relied on.
    pub(crate) fn for_server(shared: &Shared) -> Self {
        let is_wanted = IS_ORDERED && shared.options.may_watch;
        let is_blind = is_wanted && !shared.options.always_watches && is_shared_with_other_machines(&shared.root);
        if is_blind {
            let root = shared.root.display();
            tracing::info!("other machines can change {root} unseen, so each request checks all files");
        }
        Self { current: None, starts_left: if is_wanted && !is_blind { MAX_STARTS } else { 0 } }
    }

    pub(crate) fn is_usable(&self) -> bool {
        self.current.is_some() || self.starts_left > 0
    }

    /// What must be swept to take in every change up to this moment.
    pub(crate) fn changes(&mut self, shared: &Shared) -> Subtrees {
        if self.current.as_ref().is_some_and(|watch| watch.is_incomplete.load(Ordering::Relaxed)) {
            *self = Self::default();
        }
        self.current.as_mut().and_then(Watch::changes).unwrap_or_else(|| {
            self.current = None;
            if self.starts_left > 0 {
                self.current = Watch::start(shared).map_err(|reason| give_up(&reason)).ok();
                self.starts_left = if self.current.is_some() { self.starts_left - 1 } else { 0 };
            }
            Subtrees::everything()
        })
    }

    /// To be called before `folder` is listed.
    pub(crate) fn add(&self, folder: &str, path: &Path) {
        let Some(watch) = self.current.as_ref().filter(|it| !it.is_incomplete.load(Ordering::Relaxed)) else { return };
        match watch.events.add(folder, path) {
            Ok(()) => _ = watch.folders.lock().0.insert(folder.into()),
            // What cannot be listed holds nothing to miss, and its parent tells when that changes.
            Err(_) if std::fs::read_dir(path).is_err() => {}
            Err(reason) => {
                watch.is_incomplete.store(true, Ordering::Relaxed);
                give_up(&reason);
            }
        }
    }
}

fn give_up(reason: &str) {
    tracing::warn!(topic = "watch", "cannot watch the workspace ({reason}); each request checks all files instead");
}

fn is_shared_with_other_machines(_root: &Path) -> bool {
    #[cfg(target_os = "linux")]
    return inotify::is_blind_at(_root);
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
    changed: Arc<Changed>,
    /// Those that have been added, which tells that a vanished path was a folder.
    folders: Mutex<Subtrees>,
    is_incomplete: AtomicBool,
}

impl Watch {
    fn start(shared: &Shared) -> Result<Self, String> {
        let changed = Arc::new(Changed { paths: Mutex::default(), wake: shared.wake.0.clone() });
        Ok(Self {
            events: Events::start(&shared.root, shared.store.folder(), changed.clone())?,
            root: shared.root.clone(),
            changed,
            folders: Mutex::default(),
            is_incomplete: AtomicBool::new(false),
        })
    }

    /// `None` if the watch can no longer be relied on.
    fn changes(&mut self) -> Option<Subtrees> {
        self.events.catch_up()?;
        let (mut changed, folders) = (self.changed.take(), self.folders.get_mut());
        changed.0.retain(|path| {
            path.ends_with(".java")
                || path.rsplit('/').next().is_some_and(thermos_project::is_build_file)
                || folders.0.contains(path)
                || self.root.join(path).is_dir()
        });
        if !folders.0.contains("") {
            changed = Subtrees::everything();
        }
        // The sweep adds again those that are still there.
        for path in &changed.0 {
            let below: Vec<_> = folders.below(path).cloned().collect();
            below.iter().chain([path]).for_each(|folder| _ = folders.0.remove(folder));
        }
        Some(changed)
    }
}

/// The paths that events have named, relative to the root.
struct Changed {
    paths: Mutex<Subtrees>,
    wake: Sender<()>,
}

impl Changed {
    /// The empty path stands for everything.
    fn note(&self, path: &str) {
        let affected = match path.rsplit_once('/').unwrap_or(("", path)) {
            (folder, IGNORE_FILE) => folder,
            _ => path,
        };
        let mut paths = self.paths.lock();
        if paths.0.len() >= MAX_PATHS {
            *paths = Subtrees::everything();
        }
        paths.0.insert(affected.into());
        _ = self.wake.try_send(());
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
                let (root, cache) = (home.path().canonicalize().unwrap().join("w"), home.path().join("cache"));
                fs::create_dir_all(root.join("a")).unwrap();
                let changed = Arc::new(Changed { paths: Mutex::default(), wake: crossbeam_channel::bounded(1).0 });
                let folder = thermos_storage::Cache::new(cache, "1").project(&root);
                let events = <$events>::start(&root, &folder, changed.clone()).unwrap();
                ["", "a"].iter().for_each(|folder| events.add(folder, &root.join(folder)).unwrap());
                for number in 0..200 {
                    let (name, noted) = match number % 2 {
                        0 => (format!("a/{number}.java"), format!("a/{number}.java")),
                        _ => ("a/.gitignore".into(), "a".into()),
                    };
                    fs::write(root.join(name), "x").unwrap();
                    events.catch_up().unwrap();
                    assert!(changed.take().0.contains(&noted), "write {number}");
                }
            }
        };
    }

    #[cfg(target_os = "linux")]
    no_event_is_late!(inotify_is_never_late, inotify::Events);
    no_event_is_late!(a_marker_waits_for_earlier_events, marker::Events);
}
