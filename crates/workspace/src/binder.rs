//! Resolves files that have no bindings, on all cores, and adds the results to the index.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use thermos_index::{Bindings, BindingsBuilder, File, Index, Store};
use thermos_resolve::{Arena, Resolver, Source};

use crate::counters::Counters;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::live_index::LiveIndex;
use crate::pools::{self, Priority};
use crate::progress::{Meter, Phase, ProgressListener};
use crate::view::View;
use crate::wakeup::Wakeup;
use crate::world::{Viewpoint, VisibleClasses};

/// One segment's worth. Larger ones share more of their work; smaller ones lose less to a kill.
const MAX_BATCH_FILES: usize = 1_000;
const MIN_BATCH_FILES: usize = 16;
/// A resolver that has grown past this is replaced.
const MAX_ARENA_BYTES: usize = 48 << 20;

/// Where the files to resolve come from.
pub(crate) struct Sources<'a> {
    pub(crate) view: &'a View,
    /// Gives the text that the view's facts of a file are true of.
    pub(crate) read: &'a (dyn Fn(File) -> Result<Document> + Sync),
}

#[derive(Clone, Copy)]
struct UnboundFile<'a> {
    viewpoint: Viewpoint<'a>,
    file: File<'a>,
}

pub(crate) struct Binder {
    pub(crate) live: Arc<LiveIndex>,
    pub(crate) store: Store,
    pub(crate) counters: Arc<Counters>,
    pub(crate) on_progress: ProgressListener,
    pub(crate) wakeup: Wakeup,
}

impl Binder {
    /// The view's index with bindings for at least the files that `wanted` returns. `on_batch` is told, of each
    /// segment, whether the workspace's own index took it.
    pub(crate) fn bind<'f>(
        &self,
        sources: &Sources,
        priority: Priority,
        wanted: impl FnOnce() -> Vec<File<'f>>,
        mut on_batch: impl FnMut(bool) -> Result<()>,
    ) -> Result<Index> {
        let view = sources.view;
        let digest = view.environment.digest();
        if tracing::enabled!(tracing::Level::DEBUG) && !view.bound_index().is_for(digest) {
            tracing::debug!("the modules, the libraries or the JDK have changed, so all bindings are dropped");
        }
        view.bound.lock().set_environment(digest);
        let index = view.bound_index();
        if index.unbound_count() == 0 {
            return Ok(index);
        }
        let mut missing = Vec::new();
        for file in index.without_bindings(wanted()) {
            missing.push(UnboundFile { viewpoint: Viewpoint::of(&view.environment, file), file });
        }
        missing.sort_unstable_by_key(|unbound| (unbound.viewpoint, unbound.file.path()));
        missing.dedup_by_key(|unbound| unbound.file.key());
        tracing::debug!("resolving {} files with priority {priority:?}", missing.len());
        let meter = Meter::start(&self.on_progress, Phase::Resolving, missing.len());
        let size = missing.len().div_ceil(4 * rayon::current_num_threads()).clamp(MIN_BATCH_FILES, MAX_BATCH_FILES);
        // Unsaved text gets segments of its own, which never reach the disk.
        let (unsaved, saved): (Vec<_>, Vec<_>) =
            missing.into_iter().partition(|unbound| view.is_unsaved(unbound.file.key()));
        let batches: Vec<_> = saved.chunks(size).chain(unsaved.chunks(size)).collect();

        // This runs in a pool, so it must not call the live index.
        let resolve = |batch: &&[UnboundFile]| {
            let bindings = bind_batch(sources, batch, &self.counters, &meter)?;
            if view.index.is_damaged() || view.environment.is_damaged() {
                return Err(Error::Unsettled);
            }
            Ok(if view.has_unsaved_files() { bindings } else { self.store.spill(bindings) })
        };
        pools::stream(priority, &batches, resolve, |bindings| {
            view.bound.lock().add_bindings(bindings?);
            let was_taken = self.live.offer_bindings(&view.bound_index(), &view.environment);
            if priority == Priority::Request {
                self.wakeup.send();
            }
            on_batch(was_taken)
        })?;
        Ok(view.bound_index())
    }
}

/// One resolver serves a run of files with the same viewpoint, until it has grown too large or has panicked.
fn bind_batch(sources: &Sources, mut files: &[UnboundFile], counters: &Counters, meter: &Meter) -> Result<Bindings> {
    let _span = tracing::debug_span!("resolve", files = files.len()).entered();
    let view = sources.view;
    let mut builder = BindingsBuilder::default();
    while let Some(&UnboundFile { viewpoint, .. }) = files.first() {
        let world = VisibleClasses::new(&view.index, &view.environment, viewpoint);
        let arena = Arena::default();
        let resolver = Resolver::new(&arena, &world);
        let mut is_sound = true;
        while let Some((next, rest)) = files.split_first()
            && next.viewpoint == viewpoint
            && is_sound
            && arena.size() < MAX_ARENA_BYTES
        {
            let file = next.file;
            let document = (sources.read)(file)?;
            let source =
                || Source { origin: document.origin, tree: document.text.tree(), outline: Arc::new(file.outline()) };
            let bindings = catch_unwind(AssertUnwindSafe(|| resolver.bind(&source()))).unwrap_or_else(|_| {
                is_sound = false;
                if !view.index.is_damaged() {
                    tracing::warn!(
                        "the resolver failed on {}, so its names count only as possible places. Please report this",
                        file.path()
                    );
                }
                resolver.bindings_after_failure(document.text.tree())
            });
            builder.add(file.key(), file.content(), &bindings);
            counters.count_resolved();
            meter.tick();
            files = rest;
        }
    }
    Ok(builder.finish())
}
