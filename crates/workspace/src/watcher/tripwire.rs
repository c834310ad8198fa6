//! Tells with one system call that none of many scattered paths has changed. A project has a thousand POMs, JARs and
//! absent files that would else each need a `stat` at every request.

use std::ffi::OsStr;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use rustix::io::Errno;

use super::inotify::{WANTED_EVENTS, for_each_queued, is_on_shared_file_system};

/// As many as the kernel follows.
const MAX_LINKS: u32 = 40;

pub(crate) struct Tripwire {
    descriptor: OwnedFd,
    /// The names that matter in each watched folder; `None` if all do.
    names: FxHashMap<i32, Option<FxHashSet<Box<OsStr>>>>,
    is_tripped: bool,
}

impl Tripwire {
    /// Watches each path, with a folder's entries if its flag is set. `None` if any of them cannot be watched.
    pub(crate) fn set(paths: impl IntoIterator<Item = (PathBuf, bool)>) -> Option<Self> {
        let descriptor = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok()?;
        let mut wire = Self { descriptor, names: FxHashMap::default(), is_tripped: false };
        let mut covered = FxHashSet::default();
        for (path, with_entries) in paths {
            if !path.is_absolute() {
                return None;
            }
            wire.cover(&path, &mut covered, MAX_LINKS)?;
            if with_entries {
                wire.watch(&path, WANTED_EVENTS, None)?;
            }
        }
        Some(wire)
    }

    /// Whether any of the paths may have changed since they were set.
    pub(crate) fn is_tripped(&mut self) -> bool {
        let is_read = for_each_queued(&self.descriptor, |event| {
            self.is_tripped |= match (self.names.get(&event.wd()), event.file_name()) {
                (Some(Some(names)), Some(name)) => names.contains(OsStr::from_bytes(name.to_bytes())),
                // An overflow, an unmount, or a change to a watched folder itself.
                _ => true,
            };
        });
        self.is_tripped |= is_read.is_none();
        self.is_tripped
    }

    /// Watches every step by which the kernel finds `path`, or fails to: each is a name in a folder.
    fn cover(&mut self, path: &Path, covered: &mut FxHashSet<PathBuf>, links_left: u32) -> Option<()> {
        let Some(folder) = path.parent() else { return Some(()) };
        let is_new = covered.insert(path.into());
        if !is_new {
            return Some(());
        }
        self.cover(folder, covered, links_left)?;
        // Writes to the neighbours of a folder, as in `/tmp` or a home folder, would only fill the queue.
        let writes = WatchFlags::MODIFY | WatchFlags::CLOSE_WRITE;
        let wanted = if path.is_dir() { WANTED_EVENTS - writes } else { WANTED_EVENTS };
        self.watch(folder, wanted, Some(path.components().next_back()?.as_os_str()))?;
        if let Ok(target) = path.read_link() {
            self.cover(&folder.join(target), covered, links_left.checked_sub(1)?)?;
        }
        Some(())
    }

    /// Watches one `name` in `folder`, or without one all of its entries.
    fn watch(&mut self, folder: &Path, wanted: WatchFlags, name: Option<&OsStr>) -> Option<()> {
        let number = match inotify::add_watch(&self.descriptor, folder, wanted | WatchFlags::MASK_ADD) {
            Ok(number) if self.names.contains_key(&number) || !is_on_shared_file_system(folder) => number,
            // The folder above tells when this one comes.
            Err(Errno::NOENT | Errno::NOTDIR) => return Some(()),
            _ => return None,
        };
        let names = self.names.entry(number).or_insert_with(|| Some(FxHashSet::default()));
        if let Some(names) = names
            && let Some(name) = name
        {
            names.insert(name.into());
        } else {
            *names = None;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn whatever_changes_a_path_trips_it_and_its_neighbours_do_not() {
        type Change = fn(&Path) -> std::io::Result<()>;
        let changes: [(Change, bool); 9] = [
            (|home| fs::write(home.join("real/a/x.jar"), "new"), true),
            (|home| fs::remove_file(home.join("real/a/x.jar")), true),
            (|home| fs::rename(home.join("real"), home.join("moved")), true),
            (|home| fs::remove_file(home.join("in/link")), true),
            (|home| fs::create_dir(home.join("absent")), true),
            (|home| fs::write(home.join("listed/new"), ""), true),
            (|home| fs::write(home.join("present/new"), ""), false),
            (|home| fs::write(home.join("real/a/y.jar"), ""), false),
            (|home| fs::read(home.join("real/a/x.jar")).map(drop), false),
        ];
        for (number, (change, trips)) in changes.into_iter().enumerate() {
            let folder = tempfile::tempdir().unwrap();
            let home = folder.path();
            for name in ["real/a", "in", "listed", "present"] {
                fs::create_dir_all(home.join(name)).unwrap();
            }
            fs::write(home.join("real/a/x.jar"), "").unwrap();
            symlink("../real", home.join("in/link")).unwrap();
            let paths = [("in/link/a/x.jar", true), ("absent/deep/z.pom", true), ("listed", true), ("present", false)];
            let mut wire = Tripwire::set(paths.map(|(path, with_entries)| (home.join(path), with_entries))).unwrap();
            assert!(!wire.is_tripped());
            change(home).unwrap();
            assert_eq!([wire.is_tripped(), wire.is_tripped()], [trips; 2], "change {number}");
        }
    }
}
