//! Resolves files that have no bindings, on all cores, and adds the results to the index.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use thermos_index::{Bindings, BindingsBuilder, File, FileBindings, Index};
use thermos_resolve::{Arena, Resolver, Source};

use crate::pools::{self, Priority};
use crate::world::{Viewpoint, Visible};
use crate::{Error, Meter, Phase, Result, Snapshot};

/// One segment's worth. Larger ones share more of their work; smaller ones lose less to a kill.
const MAX_BATCH_FILES: usize = 1_000;
const MIN_BATCH_FILES: usize = 16;
/// A resolver that has grown past this is replaced.
const MAX_ARENA_BYTES: usize = 48 << 20;

impl Snapshot<'_> {
    /// The index with bindings for at least the files that `wanted` returns. That is not called if all have them.
    pub fn bind<'s>(&'s self, wanted: impl FnOnce() -> Vec<File<'s>>) -> Result<Index> {
        self.bind_with(Priority::Request, wanted, |_| Ok(()))
    }

    /// `on_batch` is told, of each segment, whether the workspace's own index took it.
    pub(crate) fn bind_with<'s>(
        &'s self,
        priority: Priority,
        wanted: impl FnOnce() -> Vec<File<'s>>,
        mut on_batch: impl FnMut(bool) -> Result<()>,
    ) -> Result<Index> {
        let (view, digest) = (self.view(), self.view().environment.digest());
        view.bound.lock().set_environment(digest);
        let index = view.bound.lock().clone();
        if index.unbound_count() == 0 {
            return Ok(index);
        }
        let missing = index.without_bindings(wanted()).into_iter();
        let mut missing: Vec<_> = missing.map(|file| (Viewpoint::of(&view.environment, file), file)).collect();
        missing.sort_unstable_by_key(|(viewpoint, file)| (*viewpoint, file.path()));
        missing.dedup_by_key(|(_, file)| file.key());
        let meter = Meter::start(&self.shared.options, Phase::Resolving, missing.len());
        let size = missing.len().div_ceil(4 * rayon::current_num_threads()).clamp(MIN_BATCH_FILES, MAX_BATCH_FILES);
        // Unsaved text gets segments of its own, which never reach the disk.
        let is_unsaved = |(_, file): &(Viewpoint, File)| view.unsaved.iter().any(|(key, _)| *key == file.key());
        let (unsaved, saved): (Vec<_>, Vec<_>) = missing.into_iter().partition(is_unsaved);
        let resolve = |batch: &&[(Viewpoint, File)]| {
            let bindings = self.bind_batch(batch, &meter)?;
            if view.index.is_damaged() || view.environment.is_damaged() {
                return Err(Error::Unsettled);
            }
            Ok(if view.unsaved.is_empty() { self.shared.store.spill(bindings) } else { bindings })
        };
        let batches: Vec<_> = saved.chunks(size).chain(unsaved.chunks(size)).collect();
        pools::stream(priority, &batches, resolve, |bindings| {
            view.bound.lock().add_bindings(bindings?);
            let donor = view.bound.lock().clone();
            let taken = self.shared.offer(&donor, &view.environment);
            if priority == Priority::Request {
                self.shared.poke();
            }
            on_batch(taken)
        })?;
        Ok(view.bound.lock().clone())
    }

    fn bind_batch(&self, mut files: &[(Viewpoint, File)], meter: &Meter) -> Result<Bindings> {
        let _span = tracing::debug_span!("resolve", files = files.len()).entered();
        let mut builder = BindingsBuilder::default();
        while let Some(&(viewpoint, _)) = files.first() {
            let (world, arena) = (Visible::new(self.index(), &self.view().environment, viewpoint), Arena::default());
            let (resolver, mut is_sound) = (Resolver::new(&arena, &world), true);
            while let Some((&(_, file), rest)) = files.split_first().filter(|((next, _), _)| *next == viewpoint)
                && is_sound
                && arena.size() < MAX_ARENA_BYTES
            {
                let document = self.document(file)?;
                let source = || Source {
                    origin: document.origin,
                    tree: document.text.tree(),
                    outline: Arc::new(file.outline()),
                };
                let bindings = catch_unwind(AssertUnwindSafe(|| resolver.bind(&source()))).unwrap_or_else(|_| {
                    is_sound = false;
                    if !self.index().is_damaged() {
                        tracing::warn!(
                            "the references in {} are left out: the resolver failed on it. Please report this",
                            file.path()
                        );
                    }
                    FileBindings::default()
                });
                builder.add(file.key(), file.content(), &bindings);
                self.shared.resolved.fetch_add(1, Ordering::Relaxed);
                meter.tick();
                files = rest;
            }
        }
        Ok(builder.finish())
    }
}
