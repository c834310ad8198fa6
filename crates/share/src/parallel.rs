//! Runs transfers side by side, on threads of their own, so that no request waits for the network.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Result;

pub(crate) const CONNECTIONS: usize = 8;

/// The results of `work` on `items`, in order. No more are begun after a failure, so a dead remote is waited for once.
pub(crate) fn try_map<T: Sync, R: Send + Sync>(items: &[T], work: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
    let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
    let first_error = OnceLock::new();
    let next = AtomicUsize::new(0);
    let worker = || {
        while first_error.get().is_none() {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(at) else { break };
            match work(item) {
                Ok(result) => _ = results[at].set(result),
                Err(error) => _ = first_error.set(error),
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..items.len().min(CONNECTIONS) {
            scope.spawn(worker);
        }
    });
    match first_error.into_inner() {
        Some(error) => Err(error),
        None => Ok(results.into_iter().filter_map(OnceLock::into_inner).collect()),
    }
}
