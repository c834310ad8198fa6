//! Brings an index in line with what a sweep found: parses what changed, and drops the bindings that depend on it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rayon::prelude::*;
use thermos_index::{Change, Content, Facts, FileKey, Index, Outline, Stamps, Store};
use thermos_storage::Stamp;

use crate::batch::{Batch, FinishedBatch};
use crate::checkout::Checkout;
use crate::counters::Counters;
use crate::document::Text;
use crate::environment::Environment;
use crate::progress::{Meter, Phase, ProgressListener};
use crate::recent::RecentTexts;
use crate::stamps::{self, Difference};
use crate::sweep::{FoundFile, Swept};

/// A segment is ended at about this much source, which bounds the memory of a cold start.
const MAX_BATCH_BYTES: u64 = 32 << 20;
const MIN_BATCH_BYTES: u64 = 1 << 20;

/// What reading one batch of files gave.
#[derive(Default)]
struct Outcome {
    facts: Option<Facts>,
    changes: Vec<Change>,
    stamps: Vec<(FileKey, Stamp, Content)>,
    /// Files that were written too lately for a stamp to mean anything.
    unstamped: Vec<FileKey>,
    unreadable: Vec<FileKey>,
}

impl Outcome {
    /// A file that cannot be read comes up in every sweep, and changes the index only the first time.
    fn would_change(&self, index: &Index) -> bool {
        self.facts.is_some()
            || !self.stamps.is_empty()
            || !self.unstamped.is_empty()
            || self.unreadable.iter().any(|key| index.file(*key).is_some())
    }
}

pub(crate) struct Updater {
    pub(crate) checkout: Arc<Checkout>,
    pub(crate) store: Store,
    pub(crate) recent: Arc<RecentTexts>,
    pub(crate) counters: Arc<Counters>,
    pub(crate) on_progress: ProgressListener,
}

impl Updater {
    /// Returns whether the index changed.
    pub(crate) fn update(&self, index: &mut Index, environment: &Environment, swept: Swept) -> bool {
        let _span = tracing::debug_span!("update").entered();
        let Difference { mut to_read, mut gone } = stamps::compare(index, environment, swept);
        if to_read.is_empty() && gone.is_empty() {
            tracing::debug!("every stamp is as the index has it");
            return false;
        }
        tracing::debug!("{} files have a new stamp or none, and are read", to_read.len());
        to_read.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        let meter = Meter::start(&self.on_progress, Phase::Parsing, to_read.len());
        let read = |batch: &[FoundFile]| self.read_batch(index, environment, batch, &meter);
        let outcomes: Vec<Outcome> = split_into_batches(&to_read).into_par_iter().with_max_len(1).map(read).collect();

        let mut changes = Vec::new();
        let mut stamps = Vec::new();
        let mut has_changed = !gone.is_empty();
        for outcome in outcomes {
            has_changed |= outcome.would_change(index);
            if let Some(facts) = outcome.facts {
                index.add_facts(facts);
            }
            for key in outcome.unstamped {
                index.remove_stamp(key);
            }
            changes.extend(outcome.changes);
            stamps.extend(outcome.stamps);
            gone.extend(outcome.unreadable);
        }
        for key in gone {
            if let Some(file) = index.file(key)
                && index.has_bindings()
            {
                tracing::debug!("{} is gone; bindings that depend on it are dropped", file.path());
                changes.extend(thermos_resolve::changes(key, &file.outline(), &Outline::default()));
            }
            index.remove(key);
        }
        index.invalidate(&changes);
        if !stamps.is_empty() {
            index.add_stamps(self.store.spill(Stamps::new(stamps)));
        }
        tracing::debug!("{} of {} files are without bindings", index.unbound_count(), index.file_count());
        has_changed
    }

    fn read_batch(&self, index: &Index, environment: &Environment, files: &[FoundFile], meter: &Meter) -> Outcome {
        let _span = tracing::debug_span!("parse", files = files.len()).entered();
        let mut batch = Batch::default();
        let mut outcome = Outcome::default();
        for file in files {
            meter.tick();
            let Some(text) = self.read_or_warn(environment, &file.path) else {
                outcome.unreadable.push(file.key);
                continue;
            };
            let content = environment.content(&file.path, &text);
            if index.file(file.key).is_none_or(|known| known.content() != content) {
                batch.add(index, &file.path, content, &text, environment.lombok_of(&file.path));
                if files.len() <= RecentTexts::MAX_FILES {
                    self.recent.keep(content, &text);
                }
                self.counters.count_parsed();
                if has_syntax_errors(&text) {
                    self.counters.count_with_syntax_errors();
                }
            }
            match file.stamp {
                Some(stamp) => outcome.stamps.push((file.key, stamp, content)),
                None => outcome.unstamped.push(file.key),
            }
        }
        let FinishedBatch { facts, changes } = batch.finish();
        Outcome { facts: facts.map(|facts| self.store.spill(facts)), changes, ..outcome }
    }

    fn read_or_warn(&self, environment: &Environment, relative: &str) -> Option<Arc<Text>> {
        let path = self.checkout.root.join(relative);
        match Text::read(&path, environment.encoding_of(relative)) {
            Ok(text) => Some(Arc::new(text)),
            Err(message) => {
                if path.exists() {
                    tracing::warn!("{message}; it is skipped");
                }
                None
            }
        }
    }
}

/// A file that the parser fails on counts as having some.
fn has_syntax_errors(text: &Text) -> bool {
    catch_unwind(AssertUnwindSafe(|| !text.tree().errors().is_empty())).unwrap_or(true)
}

/// Runs of about equal size, the same number for each core.
fn split_into_batches(files: &[FoundFile]) -> Vec<&[FoundFile]> {
    let total_bytes: u64 = files.iter().map(|file| file.size).sum();
    let threads = rayon::current_num_threads() as u64;
    let count = total_bytes.div_ceil(MAX_BATCH_BYTES).max(1).next_multiple_of(threads);
    let bytes_per_batch = (total_bytes / count).max(MIN_BATCH_BYTES);
    let mut batches = Vec::new();
    let mut start = 0;
    let mut bytes = 0;
    for (position, file) in files.iter().enumerate() {
        bytes += file.size;
        if bytes > bytes_per_batch || position + 1 == files.len() {
            batches.push(&files[start..=position]);
            start = position + 1;
            bytes = 0;
        }
    }
    batches
}
