//! Starts from an index that another checkout or another machine made, and parses only what differs from it.

use rustc_hash::FxHashMap;
use thermos_index::{Content, FileKey, Index, Store};
use thermos_storage::{Archive, Budget};

use crate::environment::Environment;
use crate::pools::Priority;
use crate::sweep::{self, Found};
use crate::{Result, Shared, Text, Workspace};

/// How many files are read for one estimate.
const SAMPLES: usize = 64;
const MAX_CANDIDATES: usize = 32;

/// Bundles, each with the digest of its library.
type Bundles = Vec<([u8; 32], Archive)>;

impl Workspace {
    pub fn store(&self) -> &Store {
        &self.0.store
    }

    pub fn budget(&self) -> Budget {
        self.0.options.budget
    }

    /// The complete index, and if wanted the bundles of the JARs and the JDK.
    pub fn portable(&self, with_bundles: bool) -> Result<(Index, Bundles)> {
        self.0.complete(Priority::Request)?;
        let mut state = self.0.state.lock();
        let (index, environment) = (state.index.clone(), self.0.environment(&mut state));
        drop(state);
        let libraries = environment.libraries.iter().filter(|_| with_bundles);
        let mut bundles: Bundles = libraries.filter_map(thermos_classpath::Library::shared_bundle).collect();
        bundles.sort_by_key(|(library, _)| *library);
        bundles.dedup_by_key(|(library, _)| *library);
        Ok((index, bundles))
    }

    /// Makes `foreign` true of the files, and commits it in place of the present index, whose bindings are kept.
    pub fn adopt(&self, mut foreign: Index) {
        let shared = &self.0;
        // In a server, the files are read before any request is made to wait.
        let running = Some(shared.state.lock()).filter(|it| it.generation > 0).and_then(|it| it.environment.clone());
        if let Some(environment) = running {
            shared.update(&mut foreign, &environment, sweep::all(shared, &environment));
        }
        let (mut base, mut state) = (shared.base.lock(), shared.state.lock());
        if state.generation == 0 {
            (state.index, *base) = shared.store.load(&Index::default());
        }
        shared.switch_to(&mut state, foreign);
        let environment = shared.environment(&mut state);
        if !state.index.is_for(environment.digest()) {
            tracing::info!("that index was made with another JDK or other JARs, so its references are resolved again");
        }
        drop((state, base));
        shared.commit();
        self.poke();
    }

    /// Adds to what this run reports as sent to a remote cache and received from it.
    pub fn count_traffic(&self, sent: usize, received: usize) {
        let mut traffic = self.0.traffic.lock();
        *traffic = (traffic.0 + sent as u64, traffic.1 + received as u64);
    }

    /// Calls [`crate::Options::on_cold`] if the cache has nothing that would spare most of the work.
    pub(crate) fn seek_index(&self) {
        let shared = &self.0;
        let Some(on_cold) = shared.options.on_cold.as_ref().filter(|_| !shared.options.is_shallow) else { return };
        let mut known = shared.store.peek();
        if known.file_count() == 0 {
            let environment = Environment::new(shared, None);
            let files = sweep::all(shared, &environment).files;
            if files.is_empty() {
                return;
            }
            known = shared.closest(&environment, &files).unwrap_or_default();
        }
        if !is_mostly_resolved(&known) {
            on_cold(self);
        }
    }
}

impl Shared {
    /// The index in the cache that has the most of `files` as they are, if any has a third of them.
    pub(crate) fn closest(&self, environment: &Environment, files: &[Found]) -> Option<Index> {
        let _span = tracing::debug_span!("look for another checkout").entered();
        let mut contents = FxHashMap::<FileKey, Option<Content>>::default();
        let mut matches = |index: &Index, among: &[&Found]| {
            let mut has = |found: &Found| {
                let text = || Text::read(&self.root.join(&found.path), environment.encoding_of(&found.path)).ok();
                let read = || text().map(|text| environment.content(&found.path, &text));
                content_in(index, found).is_some_and(|it| Some(it) == *contents.entry(found.key).or_insert_with(read))
            };
            among.iter().filter(|found| has(found)).count()
        };
        let (some, mut best) = (sample(files.iter()), None::<Index>);
        for candidate in self.store.neighbours().take(MAX_CANDIDATES) {
            if matches(&candidate, &some) * 3 < some.len().max(1) {
                continue;
            }
            // Two close candidates differ in few files, so the sample is drawn from those.
            let is_better = best.as_ref().is_none_or(|best| {
                let disputed = sample(files.iter().filter(|it| content_in(best, it) != content_in(&candidate, it)));
                (is_mostly_resolved(&candidate), matches(&candidate, &disputed))
                    > (is_mostly_resolved(best), matches(best, &disputed))
            });
            best = if is_better { Some(candidate) } else { best };
        }
        best
    }
}

fn is_mostly_resolved(index: &Index) -> bool {
    index.unbound_count() * 2 < index.file_count()
}

fn content_in(index: &Index, found: &Found) -> Option<Content> {
    index.file(found.key).map(|file| file.content())
}

/// Keys are digests, so the lowest are a fair sample, and the same in every run.
fn sample<'a>(files: impl Iterator<Item = &'a Found>) -> Vec<&'a Found> {
    let mut files: Vec<_> = files.collect();
    if files.len() > SAMPLES {
        files.select_nth_unstable_by_key(SAMPLES, |found| found.key);
        files.truncate(SAMPLES);
    }
    files
}
