//! Looks in the cache for another checkout's index to start from, so that only what differs from it is parsed.

use rustc_hash::FxHashMap;
use thermos_index::{Content, FileKey, Index, Store};

use crate::checkout::Checkout;
use crate::document::Text;
use crate::environment::{Environment, EnvironmentLoader};
use crate::sweep::{self, FoundFile};

/// How many files are read for one estimate.
const SAMPLES: usize = 64;
const MAX_CANDIDATES: usize = 32;

/// Whether there are files to index, and the cache has nothing that would spare most of the work.
pub(crate) fn is_cache_cold(checkout: &Checkout, store: &Store, environments: &EnvironmentLoader) -> bool {
    let own = store.peek();
    if own.file_count() > 0 {
        return !is_mostly_resolved(&own);
    }
    let environment = environments.load_with_last_build_files();
    let files = sweep::everything(checkout, &environment).files;
    if files.is_empty() {
        return false;
    }
    closest(checkout, store, &environment, &files).is_none_or(|neighbour| !is_mostly_resolved(&neighbour))
}

/// The index in the cache that has the most of `files` as they are, if any has a third of them.
pub(crate) fn closest(
    checkout: &Checkout,
    store: &Store,
    environment: &Environment,
    files: &[FoundFile],
) -> Option<Index> {
    let _span = tracing::debug_span!("look for another checkout").entered();
    let mut disk = DiskContents { checkout, environment, known: FxHashMap::default() };
    let sampled = sample(files.iter());
    let mut best: Option<Index> = None;
    for candidate in store.neighbours().take(MAX_CANDIDATES) {
        let matching = disk.count_matching(&candidate, &sampled);
        tracing::debug!("another checkout's index has {matching} of {} sampled files as they are", sampled.len());
        if matching * 3 < sampled.len().max(1) {
            continue;
        }
        if best.as_ref().is_none_or(|best| disk.prefers(&candidate, best, files)) {
            best = Some(candidate);
        }
    }
    best
}

/// How good a start an index is. The order of the fields is that of their weight.
#[derive(PartialEq, PartialOrd)]
struct Merit {
    is_mostly_resolved: bool,
    matching_files: usize,
}

/// The contents of this checkout's files, each read at most once.
struct DiskContents<'a> {
    checkout: &'a Checkout,
    environment: &'a Environment,
    /// `None` for a file that cannot be read.
    known: FxHashMap<FileKey, Option<Content>>,
}

impl DiskContents<'_> {
    fn content_of(&mut self, file: &FoundFile) -> Option<Content> {
        *self.known.entry(file.key).or_insert_with(|| {
            let path = self.checkout.root.join(&file.path);
            let text = Text::read(&path, self.environment.encoding_of(&file.path)).ok()?;
            Some(self.environment.content(&file.path, &text))
        })
    }

    /// How many of `files` the index has as they are on disk.
    fn count_matching(&mut self, index: &Index, files: &[&FoundFile]) -> usize {
        let mut count = 0;
        for file in files {
            let indexed = content_in(index, file);
            if indexed.is_some() && indexed == self.content_of(file) {
                count += 1;
            }
        }
        count
    }

    fn prefers(&mut self, candidate: &Index, best: &Index, files: &[FoundFile]) -> bool {
        // Two close candidates differ in few files, so the sample is drawn from those.
        let disputed = sample(files.iter().filter(|file| content_in(best, file) != content_in(candidate, file)));
        self.merit(candidate, &disputed) > self.merit(best, &disputed)
    }

    fn merit(&mut self, index: &Index, files: &[&FoundFile]) -> Merit {
        Merit { is_mostly_resolved: is_mostly_resolved(index), matching_files: self.count_matching(index, files) }
    }
}

fn is_mostly_resolved(index: &Index) -> bool {
    index.unbound_count() * 2 < index.file_count()
}

fn content_in(index: &Index, file: &FoundFile) -> Option<Content> {
    index.file(file.key).map(|indexed| indexed.content())
}

/// Keys are digests, so the lowest are a fair sample, and the same in every run.
fn sample<'a>(files: impl Iterator<Item = &'a FoundFile>) -> Vec<&'a FoundFile> {
    let mut files: Vec<_> = files.collect();
    if files.len() > SAMPLES {
        files.select_nth_unstable_by_key(SAMPLES, |file| file.key);
        files.truncate(SAMPLES);
    }
    files
}
