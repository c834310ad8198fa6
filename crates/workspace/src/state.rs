//! The index of the files on disk: refreshing it, and agreeing with other processes on what is committed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::SystemTime;

use parking_lot::MutexGuard;
use thermos_index::{Base, Compaction, FileKey, Index};

use crate::Shared;
use crate::environment::Environment;
use crate::snapshot::{Snapshot, View};
use crate::sweep::{self, Found, Subtrees, Swept};
use crate::watcher::Watcher;

/// Bounds the retries against damage that keeps coming back, and against other writers that keep winning.
const MAX_ROUNDS: usize = 16;

#[derive(Default)]
pub(crate) struct State {
    /// Never holds unsaved text.
    pub(crate) index: Index,
    pub(crate) environment: Option<Arc<Environment>>,
    /// Counts the changes to the two above.
    pub(crate) generation: u64,
    /// The last snapshot's view, for the next one with the same buffers.
    pub(crate) view: Option<Arc<View>>,
    pub(crate) watcher: Watcher,
    /// The number of the last refresh that ran to its end.
    refreshed: usize,
    /// What must be looked at again, whatever the watch says.
    pub(crate) suspect: Subtrees,
    linked: Vec<String>,
    dangling: Vec<String>,
    /// Whether the cache has been searched for another checkout's index.
    has_sought: bool,
}

impl Shared {
    /// The state, true of the disk as it is at this call or later. Requests that queue up behind one refresh share
    /// the next.
    pub(crate) fn current(&self) -> (MutexGuard<'_, State>, Arc<Environment>) {
        let begun = self.refreshes.load(Ordering::SeqCst);
        let mut state = self.state.lock();
        let shared = state.environment.clone().filter(|_| state.refreshed > begun && state.suspect.0.is_empty());
        let environment = shared.unwrap_or_else(|| self.refresh(&mut state));
        (state, environment)
    }

    fn refresh(&self, state: &mut State) -> Arc<Environment> {
        let number = self.refreshes.fetch_add(1, Ordering::SeqCst) + 1;
        // If this is cut short by a panic, the next refresh starts over.
        let mut scope = std::mem::replace(&mut state.suspect, Subtrees::everything());
        scope.0.extend(state.watcher.changes(self).0.into_iter().chain(state.linked.iter().cloned()));
        scope.0.extend(state.dangling.iter().filter(|link| self.root.join(link).exists()).cloned());
        if state.environment.as_ref().is_none_or(|environment| environment.has_changed()) {
            self.reload(state, state.environment.as_ref().map(|environment| environment.build_files.clone()));
            scope = Subtrees::everything();
        }
        if scope.0.is_empty() {
            state.suspect = scope;
        } else {
            // While this process is committing, a new manifest is its own.
            match self.base.try_lock().filter(|base| self.store.has_moved(base)) {
                Some(mut base) => self.catch_up(state, &mut base),
                None => self.look_at(state, scope),
            }
        }
        state.refreshed = number;
        self.environment(state)
    }

    pub(crate) fn environment(&self, state: &mut State) -> Arc<Environment> {
        state.environment.get_or_insert_with(|| Environment::new(self, None)).clone()
    }

    fn reload(&self, state: &mut State, build_files: Option<Vec<String>>) {
        (state.environment, state.generation) = (Some(Environment::new(self, build_files)), state.generation + 1);
        self.poke();
    }

    fn look_at(&self, state: &mut State, mut scope: Subtrees) {
        state.suspect = Subtrees::everything();
        let mut changed = false;
        for round in 0..MAX_ROUNDS {
            let environment = &*self.environment(state);
            let mut swept = self
                .known_files(&state.index, &scope)
                .unwrap_or_else(|| sweep::sweep(self, environment, scope, &state.watcher));
            let unseen = environment.build_files.iter().filter(|file| !swept.scope.covers(file)).cloned();
            let mut build_files: Vec<_> = unseen.chain(std::mem::take(&mut swept.build_files)).collect();
            build_files.sort();
            // The build decides what is swept, and the sweep which build files there are.
            if build_files != environment.build_files && round < MAX_ROUNDS / 2 {
                self.reload(state, Some(build_files));
                scope = Subtrees::everything();
                continue;
            }
            environment.warn();
            if swept.scope.is_everything() {
                state.linked = std::mem::take(&mut swept.linked);
                state.dangling = std::mem::take(&mut swept.dangling);
            }
            scope = Subtrees::default();
            // Once: what is left of a damaged index must not be replaced by the same damaged bytes.
            if state.index.file_count() == 0
                && !swept.files.is_empty()
                && !std::mem::replace(&mut state.has_sought, true)
                && swept.scope.is_everything()
                && let Some(closest) = self.closest(environment, &swept.files)
            {
                state.index = self.store.share(&closest);
            }
            // On a copy: an update that read damaged tables may have kept bindings that it should have dropped.
            let mut updated = state.index.clone();
            changed |= self.with_libraries_warming(&mut updated, environment, swept);
            if state.index.is_damaged() {
                self.store.drop_damaged(&mut state.index);
                (changed, scope) = (true, Subtrees::everything());
            } else {
                updated.settle();
                state.index = updated;
            }
            if scope.0.is_empty() {
                break;
            }
        }
        state.suspect = scope;
        if changed {
            state.generation += 1;
            self.poke();
        }
    }

    /// A cold start will need the JDK next, and hashing it takes a core for as long as parsing takes.
    fn with_libraries_warming(&self, index: &mut Index, environment: &Environment, swept: Swept) -> bool {
        let jdk = environment.libraries.get(environment.project().libraries.len());
        let jdk = jdk.filter(|_| index.file_count() == 0 && !swept.files.is_empty());
        std::thread::scope(|scope| {
            jdk.into_iter().for_each(|jdk| _ = scope.spawn(|| jdk.facts()));
            self.update(index, environment, swept)
        })
    }

    /// A save needs no walk: if `scope` is only files that the index has, their metadata is enough.
    fn known_files(&self, index: &Index, scope: &Subtrees) -> Option<Swept> {
        let now = SystemTime::now();
        let found = |path: &String| {
            index.file(FileKey::of(path))?;
            let metadata =
                std::fs::symlink_metadata(self.root.join(path)).ok().filter(|metadata| metadata.is_file())?;
            Some(Found::new(path.clone(), &metadata, now))
        };
        Some(Swept {
            files: scope.0.iter().map(found).collect::<Option<_>>()?,
            scope: scope.clone(),
            ..Swept::default()
        })
    }

    /// Starts from the committed index, and carries over what this process has that is still true.
    fn catch_up(&self, state: &mut State, base: &mut Base) {
        let (theirs, their_base) = self.store.load(&state.index);
        *base = their_base;
        self.switch_to(state, theirs);
    }

    pub(crate) fn switch_to(&self, state: &mut State, theirs: Index) {
        let ours = std::mem::replace(&mut state.index, theirs);
        state.generation += 1;
        self.look_at(state, Subtrees::everything());
        if ours.has_bindings() && !ours.is_damaged() {
            let digest = self.environment(state).digest();
            state.index.set_environment(digest);
            state.index.adopt_bindings(&ours);
        }
    }

    /// Takes up what another process has committed.
    pub(crate) fn pick_up(&self) {
        let Some(mut base) = self.base.try_lock().filter(|base| self.store.has_moved(base)) else { return };
        self.catch_up(&mut self.state.lock(), &mut base);
    }

    /// Whether all that `snapshot` read was intact and current. If not, the next refresh repairs it.
    pub(crate) fn confirm(&self, snapshot: &Snapshot) -> bool {
        let (outdated, view) = (snapshot.take_outdated(), snapshot.view());
        let (index_is_damaged, library_is_damaged) = (view.is_damaged(), view.environment.is_damaged());
        if outdated.is_empty() && !index_is_damaged && !library_is_damaged {
            return true;
        }
        let state = &mut *self.state.lock();
        state.view = None;
        outdated.iter().for_each(|path| state.index.remove_stamp(FileKey::of(path)));
        state.suspect.0.extend(outdated);
        if index_is_damaged {
            self.store.drop_damaged(&mut state.index);
            state.suspect = Subtrees::everything();
        }
        if library_is_damaged && state.environment.as_ref().is_some_and(|it| Arc::ptr_eq(it, &view.environment)) {
            state.environment = None;
        }
        false
    }

    /// Runs `work`, and again if it panicked on tables that were overwritten after they had been validated.
    pub(crate) fn despite_damage<T>(&self, work: impl Fn() -> T) -> T {
        for _ in 0..MAX_ROUNDS {
            if let Ok(result) = catch_unwind(AssertUnwindSafe(&work)) {
                return result;
            }
            let state = &mut *self.state.lock();
            // Either another thread has dropped the damage already, or this is a bug, which the last try shows.
            if !state.index.is_damaged() {
                break;
            }
            self.store.drop_damaged(&mut state.index);
            (state.view, state.suspect, state.generation) = (None, Subtrees::everything(), state.generation + 1);
        }
        work()
    }

    /// Adds the bindings that were resolved in `donor`, if they are true of the disk. Returns whether any were.
    pub(crate) fn offer(&self, donor: &Index, environment: &Arc<Environment>) -> bool {
        let state = &mut *self.state.lock();
        if !state.environment.as_ref().is_some_and(|current| Arc::ptr_eq(current, environment)) {
            return false;
        }
        state.index.set_environment(environment.digest());
        let taken = state.index.adopt_bindings(donor);
        state.generation += u64::from(taken);
        taken
    }

    pub(crate) fn commit(&self) {
        let mut base = self.base.lock();
        for _ in 0..MAX_ROUNDS {
            let state = self.state.lock();
            // Nothing has been looked at yet, or a library is being repaired.
            let Some(index) = (state.generation > 0 && state.environment.is_some()).then(|| state.index.clone()) else {
                return;
            };
            drop(state);
            if index.is_damaged() {
                return;
            }
            match self.store.commit(&index, &base) {
                Ok(Some(committed)) => return *base = committed,
                Ok(None) => self.catch_up(&mut self.state.lock(), &mut base),
                Err(_) => return,
            }
        }
    }

    /// Merges segments until none is due, without holding up requests.
    pub(crate) fn compact(&self) {
        for _ in 0..MAX_ROUNDS * 16 {
            let index = self.state.lock().index.clone();
            let Some(compaction) = Compaction::prepare(&index, &self.store) else { return };
            let state = &mut *self.state.lock();
            compaction.apply(&mut state.index);
            state.generation += 1;
        }
    }
}
