//! The progress bar, on standard error if that is a terminal.

use std::io::IsTerminal;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use parking_lot::Mutex;
use thermos_workspace::{Phase, Progress};

static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub(crate) fn bar() -> Arc<dyn Fn(Progress) + Send + Sync> {
    if std::io::stderr().is_terminal() { Arc::new(show) } else { Arc::new(|_| {}) }
}

/// Takes the bar off the screen while `print` runs.
pub(crate) fn pause(print: impl FnOnce()) {
    match &*BAR.lock() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

fn show(Progress { phase, done, total }: Progress) {
    let mut bar = BAR.lock();
    if done == total {
        if let Some(finished) = bar.take() {
            finished.finish_and_clear();
        }
        return;
    }
    bar.get_or_insert_with(|| new_bar(phase, total)).set_position(done as u64);
}

fn new_bar(phase: Phase, total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:>9} [{bar:40}] {pos}/{len} files").expect("the template is valid");
    let label = if phase == Phase::Parsing { "Parsing" } else { "Resolving" };
    ProgressBar::new(total as u64).with_style(style.progress_chars("=> ")).with_message(label)
}
