//! Events through `notify`, as on macOS. They arrive late, so before each answer a marker file is created in the
//! cache, which the same watcher sees: once its event is here, so is that of every write that finished earlier.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use thermos_storage::Folder;

use super::ChangedPaths;

const MARKER_TIMEOUT: Duration = Duration::from_secs(2);

static NEXT_MARKER: AtomicU64 = AtomicU64::new(0);

pub(super) struct Events {
    _watcher: RecommendedWatcher,
    root: PathBuf,
    markers: PathBuf,
    seen_markers: Receiver<PathBuf>,
}

impl Events {
    pub(super) fn start(root: &Path, cache: &Folder, changed: Arc<ChangedPaths>) -> Result<Self, String> {
        let markers = cache.create("watch").and_then(dunce::canonicalize).map_err(|error| error.to_string())?;
        let (seen, seen_markers) = crossbeam_channel::unbounded();
        let listener = Listener {
            root: root.into(),
            cache: markers.ancestors().nth(2).unwrap_or(&markers).into(),
            markers: markers.clone(),
            seen,
            changed,
        };
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let describe = |error: notify::Error| error.to_string();
        let mut watcher = RecommendedWatcher::new(move |event| listener.on_event(event), config).map_err(describe)?;
        watcher.watch(&markers, RecursiveMode::NonRecursive).map_err(describe)?;
        watcher.watch(root, RecursiveMode::Recursive).map_err(describe)?;
        Ok(Self { _watcher: watcher, root: root.into(), markers, seen_markers })
    }

    /// The whole tree is watched already, but not what a link leads to.
    pub(super) fn add(&self, _: &str, path: &Path) -> Result<(), String> {
        if path.is_symlink() && path != self.root {
            return Err(format!("{} is a link to a folder outside it", path.display()));
        }
        Ok(())
    }

    /// Waits until every event up to this moment has been noted. `None` if that cannot be done.
    pub(super) fn catch_up(&self) -> Option<()> {
        let name = format!("{}-{}", std::process::id(), NEXT_MARKER.fetch_add(1, Ordering::Relaxed));
        let marker = self.markers.join(name);
        std::fs::File::create(&marker).ok()?;
        let arrived =
            std::iter::from_fn(|| self.seen_markers.recv_timeout(MARKER_TIMEOUT).ok()).any(|seen| seen == marker);
        _ = std::fs::remove_file(&marker);
        if arrived { Some(()) } else { None }
    }
}

struct Listener {
    root: PathBuf,
    /// If it is inside the workspace, the background would wake itself with each record that it writes.
    cache: PathBuf,
    markers: PathBuf,
    seen: Sender<PathBuf>,
    changed: Arc<ChangedPaths>,
}

impl Listener {
    fn on_event(&self, event: notify::Result<Event>) {
        match event {
            Ok(event) if !event.need_rescan() => {
                for path in event.paths {
                    self.on_path(path);
                }
            }
            _ => {
                self.changed.note("");
                // The marker's event may have been lost too. A sweep is due anyway, so any marker counts as seen.
                let waiting = std::fs::read_dir(&self.markers).into_iter().flatten().flatten();
                for marker in waiting {
                    _ = self.seen.send(marker.path());
                }
            }
        }
    }

    fn on_path(&self, path: PathBuf) {
        if path.starts_with(&self.markers) {
            let is_ours = |name: &str| name.split('-').next().is_some_and(|pid| pid == std::process::id().to_string());
            if path.file_name().and_then(|name| name.to_str()).is_some_and(is_ours) {
                _ = self.seen.send(path);
            }
        } else if let Some(relative) = path.strip_prefix(&self.root).ok().and_then(Path::to_str)
            && (!path.starts_with(&self.cache) || self.root.starts_with(&self.cache))
        {
            self.changed.note(relative);
        }
    }
}
