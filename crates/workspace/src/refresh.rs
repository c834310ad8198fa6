//! Makes a [`State`] true of the disk. It takes no lock: the caller holds the state.

use std::sync::Arc;
use std::time::SystemTime;

use thermos_index::{FileKey, Index, Store};

use crate::checkout::Checkout;
use crate::environment::{Environment, EnvironmentLoader};
use crate::neighbours;
use crate::state::State;
use crate::subtrees::Subtrees;
use crate::sweep::{self, FoundFile, Swept};
use crate::update::Updater;
use crate::wakeup::Wakeup;

/// Bounds the sweeps of one refresh, against damage that keeps coming back.
const MAX_ROUNDS: usize = 16;
/// In how many of those the build may be loaded again.
const MAX_RELOADS: usize = MAX_ROUNDS / 2;

pub(crate) struct Refresher {
    pub(crate) checkout: Arc<Checkout>,
    pub(crate) store: Store,
    pub(crate) environments: Arc<EnvironmentLoader>,
    pub(crate) updater: Updater,
    pub(crate) wakeup: Wakeup,
}

impl Refresher {
    /// The state's environment, which is loaded if it has none.
    pub(crate) fn environment(&self, state: &mut State) -> Arc<Environment> {
        state.environment.get_or_insert_with(|| self.environments.load_with_last_build_files()).clone()
    }

    /// Brings the environment up to date, and returns what must be swept to do the same for the index.
    pub(crate) fn begin(&self, state: &mut State) -> Subtrees {
        let scope = state.changes.take_scope(&self.checkout.root);
        let environment = match &state.environment {
            None => self.environments.load_with_last_build_files(),
            Some(old) if old.has_changed() => {
                tracing::debug!("a build file, a setting or a library has changed, so the project is loaded again");
                self.environments.load(old.build_files.clone())
            }
            Some(_) => return scope,
        };
        self.replace_environment(state, environment);
        Subtrees::everything()
    }

    fn replace_environment(&self, state: &mut State, environment: Arc<Environment>) {
        state.environment = Some(environment);
        state.generation.advance();
        self.wakeup.send();
    }

    /// Makes the index true of the files in `scope`, and of all files if the build or damage calls for that.
    pub(crate) fn sweep_and_update(&self, state: &mut State, mut scope: Subtrees) {
        state.changes.suspect = Subtrees::everything();
        let mut has_changed = false;
        for round in 0..MAX_ROUNDS {
            let environment = self.environment(state);
            let mut swept = match self.stamp_known_files(&state.index, &scope) {
                Some(swept) => swept,
                None => {
                    let mut swept = sweep::subtrees(&self.checkout, &environment, scope, &state.changes.watcher);
                    state.other_files.update(&swept.scope, std::mem::take(&mut swept.other_files));
                    swept
                }
            };
            // The build decides what is swept, and the sweep which build files there are.
            let build_files = all_build_files(&environment, &mut swept);
            if build_files != environment.build_files && round < MAX_RELOADS {
                tracing::debug!("the set of build files has changed, so the project is loaded again");
                self.replace_environment(state, self.environments.load(build_files));
                scope = Subtrees::everything();
                continue;
            }
            environment.warn_once();
            if swept.scope.is_everything() {
                state.changes.links = std::mem::take(&mut swept.links);
            }
            self.start_from_neighbour_if_empty(state, &environment, &swept);
            // On a copy: an update that read damaged tables may have kept bindings that it should have dropped.
            let mut updated = state.index.clone();
            has_changed |= self.update_while_loading_jdk(&mut updated, &environment, swept);
            if state.index.is_damaged() {
                tracing::debug!("the update met damaged segments; they are discarded and their files indexed again");
                self.store.drop_damaged(&mut state.index);
                has_changed = true;
                scope = Subtrees::everything();
                continue;
            }
            updated.settle();
            state.index = updated;
            scope = Subtrees::default();
            break;
        }
        state.changes.suspect = scope;
        if has_changed {
            state.generation.advance();
            self.wakeup.send();
        }
    }

    /// A save needs no walk: if `scope` is only files that the index has, their metadata is enough.
    fn stamp_known_files(&self, index: &Index, scope: &Subtrees) -> Option<Swept> {
        let now = SystemTime::now();
        let mut files = Vec::new();
        for path in scope.paths() {
            let is_known = index.file(FileKey::of(path)).is_some();
            if !is_known {
                return None;
            }
            let metadata = std::fs::symlink_metadata(self.checkout.root.join(path)).ok()?;
            if !metadata.is_file() {
                return None;
            }
            files.push(FoundFile::new(path.clone(), &metadata, now));
        }
        Some(Swept { files, scope: scope.clone(), ..Swept::default() })
    }

    /// Only once: what is left of a damaged index must not be replaced by the same damaged bytes.
    fn start_from_neighbour_if_empty(&self, state: &mut State, environment: &Environment, swept: &Swept) {
        if state.has_tried_neighbours || state.index.file_count() > 0 || swept.files.is_empty() {
            return;
        }
        state.has_tried_neighbours = true;
        if swept.scope.is_everything()
            && let Some(closest) = neighbours::closest(&self.checkout, &self.store, environment, &swept.files)
        {
            tracing::debug!("starting from another checkout's index of {} files", closest.file_count());
            state.index = self.store.share(&closest);
        }
    }

    /// A cold start will need the JDK next, and hashing it takes a core for as long as parsing takes.
    fn update_while_loading_jdk(&self, index: &mut Index, environment: &Environment, swept: Swept) -> bool {
        let is_cold = index.file_count() == 0 && !swept.files.is_empty();
        std::thread::scope(|threads| {
            if is_cold && let Some(jdk) = environment.first_jdk_library() {
                threads.spawn(|| jdk.facts());
            }
            self.updater.update(index, environment, swept)
        })
    }

    /// Makes an index that is not the state's true of the files.
    pub(crate) fn update_foreign(&self, foreign: &mut Index, environment: &Environment) {
        self.updater.update(foreign, environment, sweep::everything(&self.checkout, environment));
    }

    /// Starts from `theirs`, and carries over the state's bindings that are still true.
    pub(crate) fn switch_to(&self, state: &mut State, theirs: Index) {
        let ours = std::mem::replace(&mut state.index, theirs);
        state.generation.advance();
        self.sweep_and_update(state, Subtrees::everything());
        if ours.has_bindings() && !ours.is_damaged() {
            let digest = self.environment(state).digest();
            state.index.set_environment(digest);
            state.index.adopt_bindings(&ours);
        }
    }
}

/// Those that the sweep found, and the known ones where it did not look; sorted.
fn all_build_files(environment: &Environment, swept: &mut Swept) -> Vec<String> {
    let mut build_files = std::mem::take(&mut swept.build_files);
    for known in &environment.build_files {
        if !swept.scope.covers(known) {
            build_files.push(known.clone());
        }
    }
    build_files.sort();
    build_files
}
