//! The index that all threads of a process share: who refreshes it, how damage is taken out of it, and how processes
//! agree on what is committed.
//!
//! The workspace's two locks are here, and no guard leaves this module. `base` is taken before `state`; whoever holds
//! `state` may only try `base`. No task in a pool may take either, because their holders wait for the pools.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::{Mutex, MutexGuard};
use thermos_index::{Base, Compaction, FileKey, Index, Store};

use crate::checkout::Checkout;
use crate::document::Buffers;
use crate::environment::Environment;
use crate::other_files::OtherFiles;
use crate::refresh::Refresher;
use crate::state::State;
use crate::subtrees::Subtrees;
use crate::view::{Underlay, View};
use crate::watcher::Watcher;

/// Bounds the retries against damage that keeps coming back, and against other writers that keep winning.
const MAX_RETRIES: usize = 16;
const MAX_COMPACTIONS: usize = 256;

pub(crate) struct LiveIndex {
    store: Store,
    refresher: Refresher,
    /// The commit that the state descends from. Held for the length of a commit.
    base: Mutex<Base>,
    state: Mutex<State>,
    refreshes_begun: AtomicUsize,
}

impl LiveIndex {
    pub(crate) fn new(store: Store, refresher: Refresher) -> Self {
        Self { store, refresher, base: Mutex::default(), state: Mutex::default(), refreshes_begun: AtomicUsize::new(0) }
    }

    /// A copy of the index as of the last refresh.
    pub(crate) fn index(&self) -> Index {
        self.state.lock().index.clone()
    }

    pub(crate) fn file_count(&self) -> usize {
        self.state.lock().index.file_count()
    }

    /// The index and the environment of one moment, as of the last refresh.
    pub(crate) fn index_and_environment(&self) -> (Index, Arc<Environment>) {
        let mut state = self.state.lock();
        (state.index.clone(), self.refresher.environment(&mut state))
    }

    /// As of the last refresh.
    pub(crate) fn environment(&self) -> Option<Arc<Environment>> {
        self.state.lock().environment.clone()
    }

    /// The same, but `None` rather than wait for a refresh.
    pub(crate) fn try_environment(&self) -> Option<Arc<Environment>> {
        self.state.try_lock()?.environment.clone()
    }

    /// Spares the first refresh the loading of another.
    pub(crate) fn set_environment_if_absent(&self, environment: Arc<Environment>) {
        self.state.lock().environment.get_or_insert(environment);
    }

    pub(crate) fn set_watcher(&self, watcher: Watcher) {
        self.state.lock().changes.watcher = watcher;
    }

    pub(crate) fn is_watched(&self) -> bool {
        self.state.lock().changes.watcher.is_usable()
    }

    /// Takes in every change up to this moment.
    pub(crate) fn refresh(&self) -> Arc<Environment> {
        let mut state = self.lock_refreshed();
        self.refresher.environment(&mut state)
    }

    /// The state, true of the disk as it is at this call or later. Requests that queue up behind one refresh share
    /// the next.
    fn lock_refreshed(&self) -> MutexGuard<'_, State> {
        let begun_before_call = self.refreshes_begun.load(Ordering::SeqCst);
        let mut state = self.state.lock();
        let is_fresh =
            state.last_refresh > begun_before_call && state.environment.is_some() && state.changes.suspect.is_empty();
        if !is_fresh {
            self.refresh_locked(&mut state);
        }
        state
    }

    fn refresh_locked(&self, state: &mut State) {
        let number = self.refreshes_begun.fetch_add(1, Ordering::SeqCst) + 1;
        let scope = self.refresher.begin(state);
        tracing::debug!("refresh {number} looks at {scope}");
        if scope.is_empty() {
            state.changes.suspect = scope;
        } else if let Some(mut base) = self.try_lock_outdated_base() {
            self.load_committed(state, &mut base);
        } else {
            self.refresher.sweep_and_update(state, scope);
        }
        state.last_refresh = number;
    }

    /// The base, if there is a later commit. While this process is committing, a new manifest is its own.
    fn try_lock_outdated_base(&self) -> Option<MutexGuard<'_, Base>> {
        self.base.try_lock().filter(|base| self.store.has_moved(base))
    }

    /// Starts from the committed index, and carries over what this process has that is still true.
    fn load_committed(&self, state: &mut State, base: &mut Base) {
        let (committed, committed_base) = self.store.load(&state.index);
        tracing::debug!("taking up the stored index of {} files, and checking all stamps", committed.file_count());
        *base = committed_base;
        self.refresher.switch_to(state, committed);
    }

    /// Takes up what another process has committed.
    pub(crate) fn load_others_commit(&self) {
        if let Some(mut base) = self.try_lock_outdated_base() {
            self.load_committed(&mut self.state.lock(), &mut base);
        }
    }

    pub(crate) fn is_stored(&self) -> bool {
        self.store.has_moved(&Base::default())
    }

    /// The files as they are now, with `buffers` over them.
    pub(crate) fn view(&self, checkout: &Checkout, buffers: &Buffers) -> (Arc<View>, OtherFiles) {
        let (view, other_files) = self.retry_after_damage(|| {
            let mut state = self.lock_refreshed();
            let environment = self.refresher.environment(&mut state);
            let underlay = Underlay { generation: state.generation, index: state.index.clone(), environment };
            let previous = state.last_view.clone();
            let other_files = state.other_files.clone();
            drop(state);
            (View::new(checkout, underlay, buffers, previous), other_files)
        });
        if !buffers.is_empty() {
            self.state.lock().last_view = Some(view.clone());
        }
        (view, other_files)
    }

    /// Runs `work`, and again if it panicked on tables that were overwritten after they had been validated.
    fn retry_after_damage<T>(&self, work: impl Fn() -> T) -> T {
        for _ in 0..MAX_RETRIES {
            if let Ok(result) = catch_unwind(AssertUnwindSafe(&work)) {
                return result;
            }
            let mut state = self.state.lock();
            // Either another thread has dropped the damage already, or this is a bug, which the last try shows.
            if !state.index.is_damaged() {
                break;
            }
            self.drop_damaged_segments(&mut state);
            state.last_view = None;
            state.generation.advance();
        }
        work()
    }

    fn drop_damaged_segments(&self, state: &mut State) {
        tracing::debug!("the index has damaged segments; they are discarded and their files indexed again");
        self.store.drop_damaged(&mut state.index);
        state.changes.suspect = Subtrees::everything();
    }

    /// Whether all that was read through `view` was intact, and no file `outdated`. If not, the next refresh
    /// repairs it.
    pub(crate) fn confirm(&self, view: &View, outdated: Vec<String>) -> bool {
        let index_is_damaged = view.bound_index().is_damaged();
        let library_is_damaged = view.environment.is_damaged();
        if outdated.is_empty() && !index_is_damaged && !library_is_damaged {
            return true;
        }
        let mut state = self.state.lock();
        state.last_view = None;
        for path in outdated {
            tracing::debug!("{path} is not what the index says, so it is read again");
            state.index.remove_stamp(FileKey::of(&path));
            state.changes.suspect.insert(path);
        }
        if index_is_damaged {
            self.drop_damaged_segments(&mut state);
        }
        if library_is_damaged && state.has_environment(&view.environment) {
            tracing::debug!("a library's bundle is damaged; it is discarded and the project loaded again");
            state.environment = None;
        }
        false
    }

    /// Adds the bindings that were resolved in `donor`, if they are true of the disk. Returns whether any were.
    pub(crate) fn offer_bindings(&self, donor: &Index, environment: &Arc<Environment>) -> bool {
        let mut state = self.state.lock();
        if !state.has_environment(environment) {
            return false;
        }
        state.index.set_environment(environment.digest());
        let were_taken = state.index.adopt_bindings(donor);
        if were_taken {
            state.generation.advance();
        }
        were_taken
    }

    /// Makes `foreign` true of the files, and puts it in place of the present index, whose bindings are kept.
    pub(crate) fn adopt(&self, mut foreign: Index) {
        // In a server, the files are read before any request is made to wait.
        if let Some(environment) = self.environment_if_started() {
            self.refresher.update_foreign(&mut foreign, &environment);
        }
        let mut base = self.base.lock();
        let mut state = self.state.lock();
        if !state.has_started() {
            (state.index, *base) = self.store.load(&Index::default());
        }
        self.refresher.switch_to(&mut state, foreign);
        let environment = self.refresher.environment(&mut state);
        if !state.index.is_for(environment.digest()) {
            tracing::info!("that index was made with another JDK or other JARs, so its references are resolved again");
        }
    }

    fn environment_if_started(&self) -> Option<Arc<Environment>> {
        let state = self.state.lock();
        if state.has_started() { state.environment.clone() } else { None }
    }

    pub(crate) fn commit(&self) {
        let mut base = self.base.lock();
        for _ in 0..MAX_RETRIES {
            let state = self.state.lock();
            // Nothing has been looked at yet, or a library is being repaired.
            if !state.has_started() || state.environment.is_none() {
                return;
            }
            let index = state.index.clone();
            drop(state);
            if index.is_damaged() {
                tracing::debug!("the index is damaged, so it is not stored");
                return;
            }
            match self.store.commit(&index, &base) {
                Ok(Some(committed)) => {
                    *base = committed;
                    return;
                }
                Ok(None) => {
                    tracing::debug!("another process has stored its index first");
                    self.load_committed(&mut self.state.lock(), &mut base);
                }
                Err(error) => {
                    tracing::debug!("the index cannot be stored: {error}");
                    return;
                }
            }
        }
    }

    /// Merges segments until none is due, without holding up requests.
    pub(crate) fn compact(&self) {
        for _ in 0..MAX_COMPACTIONS {
            let index = self.index();
            let Some(compaction) = Compaction::prepare(&index, &self.store) else { return };
            let mut state = self.state.lock();
            compaction.apply(&mut state.index);
            state.generation.advance();
        }
    }
}
