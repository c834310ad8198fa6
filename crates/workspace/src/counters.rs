//! Counts the files that this process has parsed and resolved.

use std::sync::atomic::{AtomicUsize, Ordering};

/// What this process has done in a workspace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    pub files: usize,
    pub parsed: usize,
    pub resolved: usize,
    /// Of the files parsed, how many have syntax errors.
    pub with_syntax_errors: usize,
}

#[derive(Default)]
pub(crate) struct Counters {
    parsed: AtomicUsize,
    resolved: AtomicUsize,
    with_syntax_errors: AtomicUsize,
}

impl Counters {
    pub(crate) fn count_parsed(&self) {
        self.parsed.fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn count_resolved(&self) {
        self.resolved.fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn count_with_syntax_errors(&self) {
        self.with_syntax_errors.fetch_add(1, Ordering::Relaxed);
    }

    /// The counts so far, in a workspace of so many `files`.
    pub(crate) fn work(&self, files: usize) -> Work {
        Work {
            files,
            parsed: self.parsed.load(Ordering::Relaxed),
            resolved: self.resolved.load(Ordering::Relaxed),
            with_syntax_errors: self.with_syntax_errors.load(Ordering::Relaxed),
        }
    }
}
