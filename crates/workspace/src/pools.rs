//! The threads for long work. Sweeps and parsing have rayon's global pool to themselves, so that no request waits
//! behind another one's resolution. No task in any pool takes the workspace's locks.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_channel::Sender;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Priority {
    Request,
    Background,
}

/// Up to so many items are mapped on the calling thread.
const MAX_SERIAL_ITEMS: usize = 16;

static REQUESTS: LazyLock<Option<ThreadPool>> = LazyLock::new(|| ThreadPoolBuilder::new().build().ok());
static BACKGROUND: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| ThreadPoolBuilder::new().start_handler(|_| yield_to_requests()).build().ok());

/// Maps `items` in order; on all cores if there are enough to repay that.
pub fn map_in_parallel<I: Sync, T: Send>(items: &[I], map: impl Fn(&I) -> Result<T> + Sync) -> Result<Vec<T>> {
    if items.len() > MAX_SERIAL_ITEMS
        && let Some(pool) = REQUESTS.as_ref()
    {
        return pool.install(|| items.par_iter().map(&map).collect());
    }
    items.iter().map(map).collect()
}

/// Works through `items` on all cores, and hands each result to `take` on the calling thread, until that fails.
pub(crate) fn stream<I: Sync, T: Send>(
    priority: Priority,
    items: &[I],
    work: impl Fn(&I) -> T + Sync,
    take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let pool = match priority {
        Priority::Background if !items.is_empty() => BACKGROUND.as_ref(),
        Priority::Request if items.len() > 1 => REQUESTS.as_ref(),
        _ => None,
    };
    let Some(pool) = pool else { return items.iter().map(work).try_for_each(take) };
    let next = AtomicUsize::new(0);
    let (sender, results) = crossbeam_channel::unbounded();
    let work_and_send = |sender: Sender<T>| {
        while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
            if sender.send(work(item)).is_err() {
                return;
            }
        }
    };
    pool.in_place_scope(|scope| {
        // The results end when the last of these senders is dropped.
        for sender in vec![sender; pool.current_num_threads()] {
            scope.spawn(move |_| work_and_send(sender));
        }
        results.into_iter().try_for_each(take)
    })
}

/// On Linux a priority belongs to the thread; elsewhere it would lower the whole process.
fn yield_to_requests() {
    #[cfg(target_os = "linux")]
    {
        _ = rustix::process::setpriority_process(Some(rustix::thread::gettid()), 19);
    }
}
