//! The threads for long work. Sweeps and parsing have rayon's global pool to themselves, so that no request waits
//! behind another one's resolution. No task in any pool takes the workspace's locks.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Priority {
    Request,
    Background,
}

static REQUESTS: LazyLock<Option<ThreadPool>> = LazyLock::new(|| ThreadPoolBuilder::new().build().ok());
static BACKGROUND: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| ThreadPoolBuilder::new().start_handler(|_| yield_to_requests()).build().ok());

/// Maps `items` in order; on all cores if there are enough to repay that.
pub fn map_in_parallel<I: Sync, T: Send>(items: &[I], map: impl Fn(&I) -> Result<T> + Sync) -> Result<Vec<T>> {
    match (items.len() > 16).then(|| REQUESTS.as_ref()).flatten() {
        Some(pool) => pool.install(|| items.par_iter().map(&map).collect()),
        None => items.iter().map(map).collect(),
    }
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
    let (next, (sender, results)) = (AtomicUsize::new(0), crossbeam_channel::unbounded());
    pool.in_place_scope(|scope| {
        for sender in vec![sender; pool.current_num_threads()] {
            let (next, work) = (&next, &work);
            scope.spawn(move |_| {
                let mut mine = std::iter::from_fn(|| items.get(next.fetch_add(1, Ordering::Relaxed)));
                _ = mine.try_for_each(|item| sender.send(work(item)));
            });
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
