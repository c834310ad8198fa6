//! Tells the user how far parsing and resolving have come.

use std::sync::Arc;

use parking_lot::Mutex;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Phase {
    Parsing,
    Resolving,
}

/// How far a phase has come. It ends with `done` equal to `total`.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub phase: Phase,
    pub done: usize,
    pub total: usize,
}

pub(crate) type ProgressListener = Arc<dyn Fn(Progress) + Send + Sync>;

/// Reports a phase that takes long enough to be seen, and its end however it ends.
pub(crate) struct Meter<'a> {
    /// `None` if the phase is too short to report.
    listener: Option<&'a ProgressListener>,
    progress: Mutex<Progress>,
}

impl<'a> Meter<'a> {
    /// A phase is reported in about this many steps, and not at all if it has fewer files.
    const STEPS: usize = 100;

    pub(crate) fn start(listener: &'a ProgressListener, phase: Phase, total: usize) -> Self {
        let progress = Progress { phase, done: 0, total };
        let listener = (total >= Self::STEPS).then_some(listener);
        if let Some(listener) = listener {
            listener(progress);
        }
        Self { listener, progress: Mutex::new(progress) }
    }

    /// Counts one file as done.
    pub(crate) fn tick(&self) {
        let Some(listener) = self.listener else { return };
        let mut progress = self.progress.lock();
        progress.done += 1;
        if progress.done < progress.total && progress.done.is_multiple_of(progress.total / Self::STEPS) {
            listener(*progress);
        }
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        if let Some(listener) = self.listener {
            let progress = *self.progress.get_mut();
            listener(Progress { done: progress.total, ..progress });
        }
    }
}
