//! Learns of changes from the system, so that a request need not sweep.
//!
//! Events arrive late. Before each answer a marker file is created in the cache, which the same watcher sees: once
//! its event is here, so is that of every write that finished earlier.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use parking_lot::Mutex;

use crate::Shared;
use crate::sweep::{IGNORE_FILE, Subtrees};

/// inotify watches single folders, so ignored ones cost nothing. FSEvents watches whole trees.
const PER_FOLDER: bool = cfg!(target_os = "linux");
/// Windows reports each watched tree through a queue of its own, so a marker would prove nothing there.
pub(crate) const IS_ORDERED: bool = cfg!(any(target_os = "linux", target_os = "macos"));
/// Past this many changed paths a sweep is cheaper.
const MAX_PATHS: usize = 5_000;
const PATIENCE: Duration = Duration::from_secs(2);

static NEXT_MARKER: AtomicU64 = AtomicU64::new(0);

pub(crate) struct Watch {
    watcher: RecommendedWatcher,
    root: PathBuf,
    markers: PathBuf,
    seen_markers: Receiver<PathBuf>,
    changed: Arc<Mutex<Subtrees>>,
    watched: Subtrees,
}

impl Watch {
    pub(crate) fn start(shared: &Shared) -> Option<Self> {
        let markers = dunce::canonicalize(shared.store.folder().create("watch").ok()?).ok()?;
        let (changed, (seen, seen_markers)) = (Arc::<Mutex<Subtrees>>::default(), crossbeam_channel::unbounded());
        let (root, wake) = (shared.root.clone(), shared.wake.0.clone());
        let listener = Listener { root: root.clone(), markers: markers.clone(), seen, changed: changed.clone(), wake };
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let mut watcher = RecommendedWatcher::new(move |event| listener.hear(event), config).map_err(give_up).ok()?;
        watcher.watch(&markers, RecursiveMode::NonRecursive).map_err(give_up).ok()?;
        if !PER_FOLDER {
            watcher.watch(&root, RecursiveMode::Recursive).map_err(give_up).ok()?;
        }
        Some(Self { watcher, root, markers, seen_markers, changed, watched: Subtrees::default() })
    }

    /// Watches `folders`, and returns those that were new. `None` if the watch can no longer be relied on.
    pub(crate) fn add(&mut self, folders: &[String]) -> Option<Subtrees> {
        let mut new = Subtrees::default();
        for folder in folders.iter().filter(|folder| self.watched.0.insert((*folder).clone())) {
            let path = if folder.is_empty() { self.root.clone() } else { self.root.join(folder) };
            if PER_FOLDER
                && let Err(error) = self.watcher.watch(&path, RecursiveMode::NonRecursive)
                && path.is_dir()
            {
                give_up(error);
                return None;
            }
            new.0.insert(folder.clone());
        }
        Some(new)
    }

    /// What has changed since the last call, up to this moment. `None` if the watch can no longer be relied on.
    pub(crate) fn changes(&mut self) -> Option<Subtrees> {
        let marker =
            self.markers.join(format!("{}-{}", std::process::id(), NEXT_MARKER.fetch_add(1, Ordering::Relaxed)));
        std::fs::File::create(&marker).ok()?;
        let arrived = std::iter::from_fn(|| self.seen_markers.recv_timeout(PATIENCE).ok()).any(|seen| seen == marker);
        _ = std::fs::remove_file(&marker);
        arrived.then_some(())?;
        let mut changed = std::mem::take(&mut *self.changed.lock());
        changed.0.retain(|path| {
            path.ends_with(".java")
                || path.rsplit('/').next().is_some_and(thermos_project::is_build_file)
                || self.watched.0.contains(path)
                || self.root.join(path).is_dir()
        });
        if !self.watched.0.contains("") {
            changed = Subtrees::everything();
        }
        // A folder under a changed path may be another folder now, which needs a watch of its own.
        for path in &changed.0 {
            let below: Vec<_> = self.watched.below(path).cloned().collect();
            below.iter().chain([path]).for_each(|folder| _ = self.watched.0.remove(folder));
        }
        Some(changed)
    }
}

fn give_up(error: notify::Error) {
    tracing::warn!(topic = "watch", "cannot watch the workspace ({error}); each request checks all files instead");
}

struct Listener {
    root: PathBuf,
    markers: PathBuf,
    seen: Sender<PathBuf>,
    changed: Arc<Mutex<Subtrees>>,
    wake: Sender<()>,
}

impl Listener {
    fn hear(&self, event: notify::Result<Event>) {
        match event {
            Ok(event) if !event.need_rescan() => event.paths.into_iter().for_each(|path| self.hear_of(path)),
            _ => {
                self.note("");
                // The marker's event may have been lost too. A sweep is due anyway, so any marker counts as seen.
                let waiting = std::fs::read_dir(&self.markers).into_iter().flatten().flatten();
                waiting.for_each(|marker| _ = self.seen.send(marker.path()));
            }
        }
    }

    fn hear_of(&self, path: PathBuf) {
        if path.starts_with(&self.markers) {
            let is_ours = |name: &str| name.split('-').next().is_some_and(|pid| pid == std::process::id().to_string());
            if path.file_name().and_then(|name| name.to_str()).is_some_and(is_ours) {
                _ = self.seen.send(path);
            }
            return;
        }
        let affected: Option<&Path> = if path.ends_with(IGNORE_FILE) { path.parent() } else { Some(&path) };
        affected
            .and_then(|path| path.strip_prefix(&self.root).ok()?.to_str())
            .into_iter()
            .for_each(|path| self.note(path));
    }

    fn note(&self, path: &str) {
        let mut changed = self.changed.lock();
        if changed.0.len() >= MAX_PATHS {
            *changed = Subtrees::everything();
        }
        changed.0.insert(path.into());
        _ = self.wake.try_send(());
    }
}
