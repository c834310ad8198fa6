//! Events on Linux. The kernel queues one before the call that caused it returns, so whoever has emptied the queue has
//! seen every finished write. `notify` hides that queue behind a thread, which costs each request a marker file.

use std::io::{PipeReader, PipeWriter};
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};
use rustix::io::Errno;
use thermos_storage::Folder;

use super::ChangedPaths;

const NO_WATCH: i32 = -1;
/// `CLOSE_WRITE` is all that tells of a write through a mapping.
pub(super) const WANTED_EVENTS: WatchFlags = WatchFlags::CREATE
    .union(WatchFlags::DELETE)
    .union(WatchFlags::DELETE_SELF)
    .union(WatchFlags::MODIFY)
    .union(WatchFlags::CLOSE_WRITE)
    .union(WatchFlags::ATTRIB)
    .union(WatchFlags::MOVE)
    .union(WatchFlags::MOVE_SELF)
    .union(WatchFlags::ONLYDIR);

/// Whether `root` is on a file system that changes without this kernel's knowledge.
pub(super) fn is_on_shared_file_system(root: &Path) -> bool {
    // From `linux/magic.h`: NFS, SMB in three versions, 9P (Windows' drives in WSL), FUSE, Ceph, and AFS twice.
    const SHARED: [u32; 9] =
        [0x6969, 0x517B, 0xFF53_4D42, 0xFE53_4D42, 0x0102_1997, 0x6573_5546, 0x00C3_6400, 0x5346_414F, 0x6B41_4653];
    rustix::fs::statfs(root).is_ok_and(|file_system| SHARED.contains(&(file_system.f_type as u32)))
}

pub(super) struct Events {
    queue: Arc<Queue>,
    /// The number of the root's watch when it was last listed.
    root: AtomicI32,
    /// Dropping it ends the listener.
    _alive: PipeWriter,
}

struct Queue {
    descriptor: OwnedFd,
    root: PathBuf,
    changed: Arc<ChangedPaths>,
    /// The paths of each watched folder; a mount can give one several. Held from reading an event to noting it.
    folders: Mutex<FxHashMap<i32, Vec<String>>>,
}

impl Events {
    pub(super) fn start(root: &Path, _: &Folder, changed: Arc<ChangedPaths>) -> Result<Self, String> {
        let descriptor = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).map_err(explain)?;
        let queue = Arc::new(Queue { descriptor, root: root.into(), changed, folders: Mutex::default() });
        let (owner, alive) = std::io::pipe().map_err(|error| error.to_string())?;
        let listener = queue.clone();
        let thread = std::thread::Builder::new().name("watch".into());
        thread.spawn(move || listener.listen(&owner)).map_err(|error| error.to_string())?;
        Ok(Self { queue, root: AtomicI32::new(NO_WATCH), _alive: alive })
    }

    /// Events from before a folder has its path are dropped, which is sound since it is listed after this.
    pub(super) fn add(&self, folder: &str, path: &Path) -> Result<(), String> {
        let number = inotify::add_watch(&self.queue.descriptor, path, WANTED_EVENTS).map_err(explain)?;
        if folder.is_empty() {
            self.root.store(number, Ordering::Relaxed);
        }
        let mut folders = self.queue.folders.lock();
        let paths = folders.entry(number).or_default();
        paths.retain(|known| known != folder && self.queue.root.join(known).is_dir());
        paths.push(folder.into());
        Ok(())
    }

    /// Notes every event up to this moment. `None` if that cannot be done.
    pub(super) fn catch_up(&self) -> Option<()> {
        // No event tells that a folder above the root has moved. Watching a folder again gives its old number.
        let root = inotify::add_watch(&self.queue.descriptor, &self.queue.root, WANTED_EVENTS).unwrap_or(NO_WATCH);
        if root != self.root.load(Ordering::Relaxed) {
            // Without a wake: while the root is gone, the background would wake itself.
            self.queue.changed.paths.lock().insert(String::new());
        }
        self.queue.drain()
    }
}

impl Queue {
    /// Keeps the kernel's queue from overflowing between requests, and has the background take up each change.
    fn listen(&self, owner: &PipeReader) {
        loop {
            let mut waiting = [PollFd::new(owner, PollFlags::IN), PollFd::new(&self.descriptor, PollFlags::IN)];
            let has_failed = poll(&mut waiting, None).is_err_and(|error| error != Errno::INTR);
            let [owner_poll, _] = &waiting;
            let is_owner_gone = !owner_poll.revents().is_empty();
            if has_failed || is_owner_gone || self.drain().is_none() {
                return;
            }
        }
    }

    fn drain(&self) -> Option<()> {
        let mut folders = self.folders.lock();
        for_each_queued(&self.descriptor, |event| {
            if event.events().contains(ReadFlags::QUEUE_OVERFLOW) {
                tracing::debug!("the kernel has dropped events, so everything is swept");
                self.changed.note("");
            }
            for folder in folders.get(&event.wd()).into_iter().flatten() {
                match event.file_name().map(|name| name.to_str()) {
                    None => self.changed.note(folder),
                    Some(Ok(name)) if folder.is_empty() => self.changed.note(name),
                    Some(Ok(name)) => self.changed.note(&format!("{folder}/{name}")),
                    // A sweep skips it too.
                    Some(Err(_)) => {}
                }
            }
            if event.events().contains(ReadFlags::IGNORED) {
                folders.remove(&event.wd());
            }
        })
    }
}

/// Takes at least the events that are queued now. It does not wait for an empty queue, which a busy writer could
/// put off for ever.
pub(super) fn for_each_queued(descriptor: &OwnedFd, mut take: impl FnMut(&inotify::Event)) -> Option<()> {
    const MIN_EVENT_BYTES: u64 = 16;
    let mut most_left = rustix::io::ioctl_fionread(descriptor).ok()? / MIN_EVENT_BYTES;
    let mut buffer = [MaybeUninit::uninit(); 8 << 10];
    let mut reader = inotify::Reader::new(descriptor, &mut buffer);
    while most_left > 0 || !reader.is_buffer_empty() {
        match reader.next() {
            Ok(event) => take(&event),
            Err(Errno::INTR) => continue,
            Err(Errno::AGAIN) => break,
            Err(_) => return None,
        }
        most_left = most_left.saturating_sub(1);
    }
    Some(())
}

fn explain(error: Errno) -> String {
    match error {
        Errno::NOSPC => "the system's limit fs.inotify.max_user_watches is reached".into(),
        Errno::MFILE => "the system's limit fs.inotify.max_user_instances is reached".into(),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_writer_that_keeps_up_with_the_reader_does_not_hold_it() {
        let folder = tempfile::tempdir().unwrap();
        let descriptor = inotify::init(CreateFlags::NONBLOCK).unwrap();
        inotify::add_watch(&descriptor, folder.path(), WatchFlags::CREATE).unwrap();
        let mut written = 0;
        let mut write = || {
            written += 1;
            assert!(written < 100, "it never ends");
            std::fs::write(folder.path().join(written.to_string()), "").unwrap();
        };
        write();
        assert_eq!(for_each_queued(&descriptor, |_| write()), Some(()));
        assert!(written > 1);
    }
}
