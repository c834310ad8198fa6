//! Brings the index in line with what a sweep found: parses what changed, and drops the bindings that could tell.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use thermos_index::{Change, Content, Facts, FactsBuilder, FileFacts, FileKey, Index, Outline, Stamps, mix};
use thermos_storage::Stamp;
use thermos_syntax::Lombok;

use crate::environment::Environment;
use crate::recent::Recent;
use crate::sweep::{Found, Swept};
use crate::{Meter, Phase, Shared, Text};

/// A segment is ended at about this much source, which bounds the memory of a cold start.
const MAX_BATCH_BYTES: u64 = 32 << 20;
const MIN_BATCH_BYTES: u64 = 1 << 20;

/// Collects the facts of changed files, and what the change means for others.
#[derive(Default)]
pub(crate) struct Batch {
    builder: FactsBuilder,
    changes: Vec<Change>,
}

impl Batch {
    /// Adds a file whose content differs from what `index` has.
    pub(crate) fn add(&mut self, index: &Index, path: &str, content: Content, text: &Text, lombok: &Lombok) {
        let facts =
            catch_unwind(AssertUnwindSafe(|| thermos_syntax::facts(text.tree(), lombok))).unwrap_or_else(|_| {
                tracing::warn!("{path} is left out: the parser failed on it. Please report this");
                FileFacts::default()
            });
        let (key, new) = (FileKey::of(path), &facts.outline);
        let old = index.file(key).filter(|_| index.has_bindings());
        if index.has_bindings() && old.is_none_or(|old| old.interface_digest() != new.interface_digest()) {
            self.changes.extend(thermos_resolve::changes(key, &old.map(|old| old.outline()).unwrap_or_default(), new));
        }
        self.builder.add(path, content, &facts);
    }

    pub(crate) fn finish(self) -> (Option<Facts>, Vec<Change>) {
        ((!self.builder.is_empty()).then(|| self.builder.finish()), self.changes)
    }
}

#[derive(Default)]
struct Outcome {
    facts: Option<Facts>,
    changes: Vec<Change>,
    stamps: Vec<(FileKey, Stamp, Content)>,
    /// Files that were written too lately for a stamp to mean anything.
    unstamped: Vec<FileKey>,
    unreadable: Vec<FileKey>,
}

impl Shared {
    /// Returns whether the index changed.
    pub(crate) fn update(&self, index: &mut Index, environment: &Environment, swept: Swept) -> bool {
        let _span = tracing::debug_span!("update").entered();
        let (mut suspects, mut gone) = compare(index, environment, swept);
        if suspects.is_empty() && gone.is_empty() {
            return false;
        }
        suspects.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        let meter = Meter::start(&self.options, Phase::Parsing, suspects.len());
        let examine = |batch: &[Found]| self.examine(index, environment, batch, &meter);
        let outcomes: Vec<_> = batches(&suspects).into_par_iter().with_max_len(1).map(examine).collect();
        let (mut changes, mut stamps) = (Vec::new(), Vec::new());
        // A file that cannot be read is a suspect in every sweep, and changes nothing.
        let mut has_changed = !gone.is_empty();
        for outcome in outcomes {
            has_changed |= outcome.facts.is_some()
                || !outcome.stamps.is_empty()
                || !outcome.unstamped.is_empty()
                || outcome.unreadable.iter().any(|key| index.file(*key).is_some());
            outcome.facts.into_iter().for_each(|facts| index.add_facts(facts));
            outcome.unstamped.into_iter().for_each(|key| index.remove_stamp(key));
            changes.extend(outcome.changes);
            stamps.extend(outcome.stamps);
            gone.extend(outcome.unreadable);
        }
        for key in gone {
            if let Some(file) = index.file(key).filter(|_| index.has_bindings()) {
                changes.extend(thermos_resolve::changes(key, &file.outline(), &Outline::default()));
            }
            index.remove(key);
        }
        index.invalidate(&changes);
        if !stamps.is_empty() {
            index.add_stamps(self.store.spill(Stamps::new(stamps)));
        }
        has_changed
    }

    fn examine(&self, index: &Index, environment: &Environment, files: &[Found], meter: &Meter) -> Outcome {
        let _span = tracing::debug_span!("parse", files = files.len()).entered();
        let (mut batch, mut outcome) = (Batch::default(), Outcome::default());
        for found in files {
            meter.tick();
            let path = self.root.join(&found.path);
            let text = match Text::read(&path, environment.encoding_of(&found.path)) {
                Ok(text) => Arc::new(text),
                Err(message) => {
                    if path.exists() {
                        tracing::warn!("{message}; it is skipped");
                    }
                    outcome.unreadable.push(found.key);
                    continue;
                }
            };
            let content = environment.content(&found.path, &text);
            if index.file(found.key).is_none_or(|known| known.content() != content) {
                batch.add(index, &found.path, content, &text, environment.lombok_of(&found.path));
                if files.len() <= Recent::MAX_FILES {
                    self.recent.keep(content, &text);
                }
                self.parsed.fetch_add(1, Ordering::Relaxed);
                let has_errors = catch_unwind(AssertUnwindSafe(|| !text.tree().errors().is_empty())).unwrap_or(true);
                self.with_syntax_errors.fetch_add(has_errors.into(), Ordering::Relaxed);
            }
            match found.stamp {
                Some(stamp) => outcome.stamps.push((found.key, stamp, content)),
                None => outcome.unstamped.push(found.key),
            }
        }
        let (facts, changes) = batch.finish();
        Outcome { facts: facts.map(|facts| self.store.spill(facts)), changes, ..outcome }
    }
}

/// The files that must be read to know whether they changed, and those that no longer exist.
fn compare(index: &Index, environment: &Environment, swept: Swept) -> (Vec<Found>, Vec<FileKey>) {
    let Swept { scope, mut files, .. } = swept;
    files.iter_mut().for_each(|found| found.stamp = found.stamp.map(|stamp| environment.stamp(&found.path, stamp)));
    if !scope.is_everything() {
        let seen: FxHashSet<_> = files.iter().map(|found| found.key).collect();
        let (known, unknown): (Vec<_>, Vec<_>) =
            scope.0.iter().map(|path| FileKey::of(path)).partition(|key| index.file(*key).is_some());
        let may_have_folders = unknown.iter().any(|key| !seen.contains(key)) || swept.has_folders;
        let below = index
            .files()
            .take_while(|_| may_have_folders)
            .filter(|file| scope.covers(file.path()))
            .map(|file| file.key());
        let gone = below.chain(known).filter(|key| !seen.contains(key)).collect();
        let is_current = |found: &Found| {
            let stored = index.stamp(found.key).zip(index.file(found.key));
            stored.is_some_and(|((_, stamp, content), file)| found.stamp == Some(stamp) && content == file.content())
        };
        files.retain(|found| !is_current(found));
        return (files, gone);
    }
    if is_unchanged(index, &files) {
        return Default::default();
    }
    let mut known: FxHashMap<FileKey, (Option<Content>, Option<Stamp>)> = FxHashMap::default();
    known.reserve(index.file_count());
    known.extend(index.files().map(|file| (file.key(), (Some(file.content()), None))));
    for (key, stamp, content) in index.stamps() {
        let entry = known.entry(key).or_default();
        entry.1 = Some(stamp).filter(|_| entry.0 == Some(content));
    }
    files.retain(|found| known.remove(&found.key).is_none_or(|(_, stamp)| stamp.is_none() || stamp != found.stamp));
    (files, known.into_keys().collect())
}

/// Whether the index has exactly `files`, each with its stamp. Sums of digests compare sets without building one.
fn is_unchanged(index: &Index, files: &[Found]) -> bool {
    fn sum(pairs: impl Iterator<Item = (FileKey, u64)>) -> u64 {
        pairs.map(|(key, value)| mix(key.0, value)).fold(0, u64::wrapping_add)
    }
    files.len() == index.file_count()
        && files.iter().all(|found| found.stamp.is_some())
        && sum(files.iter().filter_map(|found| Some((found.key, found.stamp?.0))))
            == sum(index.stamps().map(|(key, stamp, _)| (key, stamp.0)))
        && sum(index.files().map(|file| (file.key(), file.content().0)))
            == sum(index.stamps().map(|(key, _, content)| (key, content.0)))
}

/// Runs of about equal size, the same number for each core.
fn batches(files: &[Found]) -> Vec<&[Found]> {
    let (total, threads) = (files.iter().map(|found| found.size).sum::<u64>(), rayon::current_num_threads() as u64);
    let count = total.div_ceil(MAX_BATCH_BYTES).max(1).next_multiple_of(threads);
    let (target, mut bytes, mut batches, mut start) = ((total / count).max(MIN_BATCH_BYTES), 0, Vec::new(), 0);
    for (at, found) in files.iter().enumerate() {
        bytes += found.size;
        if bytes > target || at + 1 == files.len() {
            batches.push(&files[start..=at]);
            (bytes, start) = (0, at + 1);
        }
    }
    batches
}
