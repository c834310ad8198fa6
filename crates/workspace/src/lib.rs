//! Keeps the index true of the files, and hands out snapshots to answer from.
//!
//! Every question goes through [`Workspace::query`]: it brings the index up to date, runs the question on a
//! snapshot, and runs it again if anything that was read turns out to have been damaged or to have changed.

mod adoption;
mod background;
mod binder;
mod document;
mod environment;
mod pools;
mod recent;
mod snapshot;
mod state;
mod sweep;
mod update;
mod version;
mod watcher;
mod world;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::SystemTime;

pub use document::{Buffers, Document, Text, package_root};
use parking_lot::Mutex;
pub use pools::map_in_parallel;
pub use snapshot::Snapshot;
use state::State;
use thermos_classpath::Shelf;
use thermos_index::{Base, Store};
pub use thermos_project::{Jdk, Problem, Project, Severity, find_root};
use thermos_storage::{Budget, Cache, KeyedCache, Run};
pub use version::{ANALYSIS_VERSION, cache_at};
pub use world::source_root;

/// How often a question is asked again while files keep changing under it.
const MAX_ATTEMPTS: usize = 20;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("the request was cancelled")]
    Cancelled,
    #[error("the files keep changing; try again")]
    Unsettled,
    /// Says what happened, to which file.
    #[error("{0}")]
    Input(String),
}

pub type Result<T> = std::result::Result<T, Error>;

/// Stops a question between two files. Clones share the flag.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Phase {
    Parsing,
    Resolving,
}

/// How far a phase has come. It ends with `done` equal to `total`.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub phase: Phase,
    pub done: usize,
    pub total: usize,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    pub cache: Cache,
    pub budget: Budget,
    /// Overrides the JDK in `thermos.toml`.
    pub jdk: Option<PathBuf>,
    /// Whether to use a JDK at all.
    pub finds_jdk: bool,
    /// Only the files directly in the root belong to the workspace.
    pub is_shallow: bool,
    /// Whether a server may rely on the system to report changes. If not, each request sweeps.
    pub may_watch: bool,
    /// Whether it does so even on a file system that other machines can write to.
    pub always_watches: bool,
    pub on_progress: Arc<dyn Fn(Progress) + Send + Sync>,
    /// Called when a server's background work is done, with the number of missing dependencies.
    pub on_idle: Arc<dyn Fn(usize) + Send + Sync>,
    /// May [`Workspace::adopt`] an index when the cache has none. A server calls it on a thread of its own.
    pub on_cold: Option<fn(&Workspace)>,
}

impl Options {
    pub fn new(cache: Cache) -> Self {
        Self {
            cache,
            budget: Budget::default(),
            jdk: None,
            finds_jdk: true,
            is_shallow: false,
            may_watch: true,
            always_watches: false,
            on_progress: Arc::new(|_| {}),
            on_idle: Arc::new(|_| {}),
            on_cold: None,
        }
    }
}

/// What this process has done in a workspace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    pub files: usize,
    pub parsed: usize,
    pub resolved: usize,
    /// Of the files parsed, how many have syntax errors.
    pub with_syntax_errors: usize,
}

/// A folder of Java sources. Clones are the same workspace.
#[derive(Clone)]
pub struct Workspace(Arc<Shared>);

struct Shared {
    root: PathBuf,
    options: Options,
    store: Store,
    shelf: Arc<Shelf>,
    queries: KeyedCache,
    /// Held for the length of a commit. Taken before `state`; whoever holds `state` may only try it.
    base: Mutex<Base>,
    state: Mutex<State>,
    /// How many refreshes have begun.
    refreshes: AtomicUsize,
    recent: recent::Recent,
    /// Wakes the background thread, if there is one.
    wake: (crossbeam_channel::Sender<()>, crossbeam_channel::Receiver<()>),
    closed: Cancel,
    started: SystemTime,
    parsed: AtomicUsize,
    resolved: AtomicUsize,
    with_syntax_errors: AtomicUsize,
    /// The bytes sent to a remote cache, and those received.
    traffic: Mutex<(u64, u64)>,
}

impl Workspace {
    /// Reads nothing yet.
    pub fn open(root: &Path, mut options: Options) -> Result<Self> {
        options.cache = version::enforce(options.cache);
        let unusable = |reason: String| Error::Input(format!("cannot use {} as a workspace: {reason}", root.display()));
        let root = dunce::canonicalize(root).map_err(|error| unusable(error.to_string()))?;
        if !root.is_dir() {
            return Err(unusable("it is not a folder".into()));
        }
        let folder = options.cache.project(&if options.is_shallow { root.join(".") } else { root.clone() });
        Ok(Self(Arc::new(Shared {
            store: Store::new(folder.clone()),
            shelf: Arc::new(Shelf::new(folder.clone())),
            queries: KeyedCache::new(folder, "queries", 8 << 20),
            root,
            options,
            base: Mutex::default(),
            state: Mutex::default(),
            refreshes: AtomicUsize::new(0),
            recent: recent::Recent::default(),
            wake: crossbeam_channel::bounded(1),
            closed: Cancel::default(),
            started: SystemTime::now(),
            parsed: AtomicUsize::new(0),
            resolved: AtomicUsize::new(0),
            with_syntax_errors: AtomicUsize::new(0),
            traffic: Mutex::default(),
        })))
    }

    /// The canonical path.
    pub fn root(&self) -> &Path {
        &self.0.root
    }

    /// Fails if `thermos.toml` has a mistake. A server goes on without it; a command should not.
    pub fn check_settings(&self) -> Result<()> {
        let environment = environment::Environment::new(&self.0, None);
        let broken = environment.project().problems.iter().find(|problem| problem.severity == Severity::BrokenSettings);
        broken.map_or(Ok(()), |problem| Err(Error::Input(problem.message.clone())))?;
        self.0.state.lock().environment.get_or_insert(environment);
        Ok(())
    }

    /// Answers `question` from the files and `buffers` as they are now. It may be asked more than once.
    pub fn query<T>(&self, buffers: &Buffers, cancel: &Cancel, question: impl Fn(&Snapshot) -> Result<T>) -> Result<T> {
        for _ in 0..MAX_ATTEMPTS {
            cancel.check()?;
            let snapshot = self.0.snapshot(buffers, cancel);
            // Damaged tables can break any assumption, so a panic counts only if the snapshot was sound.
            let answer = catch_unwind(AssertUnwindSafe(|| question(&snapshot)));
            if self.0.confirm(&snapshot) {
                return answer.unwrap_or_else(|panic| resume_unwind(panic));
            }
        }
        Err(Error::Unsettled)
    }

    /// Checks every checksum, resolves every file, and returns when all of it is on disk.
    pub fn index(&self) -> Result<Work> {
        self.seek_index();
        self.0.complete(pools::Priority::Request).map(|()| self.work())
    }

    /// Runs the workspace's build tool to learn its exact class paths. If `is_loud`, its output goes to standard error.
    pub fn sync(&self, is_loud: bool) -> Result<()> {
        let (_, environment) = self.0.current();
        let context = self.0.context(&environment.build_files);
        let synced = thermos_project::sync(&context, is_loud).map_err(|error| Error::Input(error.to_string()));
        self.poke();
        synced
    }

    /// Commits what questions have added to the index. A cache that cannot be written costs a warning.
    pub fn save(&self) {
        self.0.compact();
        self.0.commit();
    }

    /// Records this run under the name `command`, and now and then prunes the cache.
    pub fn finish(&self, command: &str) {
        self.0.record(command);
        self.0.tidy();
    }

    pub fn work(&self) -> Work {
        self.0.work()
    }
}

impl Shared {
    fn context<'c>(&'c self, build_files: &'c [String]) -> thermos_project::Context<'c> {
        thermos_project::Context {
            root: &self.root,
            build_files,
            java_home: self.options.jdk.as_deref(),
            folder: self.store.folder(),
        }
    }

    fn work(&self) -> Work {
        let [parsed, resolved, with_syntax_errors] =
            [&self.parsed, &self.resolved, &self.with_syntax_errors].map(|it| it.load(Ordering::Relaxed));
        Work { files: self.state.lock().index.file_count(), parsed, resolved, with_syntax_errors }
    }

    fn record(&self, command: &str) {
        let Work { files, parsed, .. } = self.work();
        let (sent_bytes, received_bytes) = *self.traffic.lock();
        let run = Run {
            sent_bytes,
            received_bytes,
            reused: files.saturating_sub(parsed) as u64,
            parsed: parsed as u64,
            keyed: [self.shelf.counts(), self.queries.counts()].into_iter().sum(),
            discarded: self.options.cache.discarded(),
            ..Run::of_this_process(command, self.started)
        };
        self.store.folder().mark_used();
        _ = run.record(self.store.folder());
    }
}

/// Reports a phase that takes long enough to be seen, and its end however it ends.
struct Meter<'a> {
    report: Option<&'a (dyn Fn(Progress) + Send + Sync)>,
    progress: Mutex<Progress>,
}

impl<'a> Meter<'a> {
    const MIN_FILES: usize = 100;

    fn start(options: &'a Options, phase: Phase, total: usize) -> Self {
        let report = (total >= Self::MIN_FILES).then_some(&*options.on_progress);
        let meter = Self { report, progress: Mutex::new(Progress { phase, done: 0, total }) };
        meter.report.iter().for_each(|report| report(*meter.progress.lock()));
        meter
    }

    fn tick(&self) {
        let Some(report) = self.report else { return };
        let mut progress = self.progress.lock();
        progress.done += 1;
        if progress.done < progress.total && progress.done.is_multiple_of(progress.total / Self::MIN_FILES) {
            report(*progress);
        }
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        let progress = self.progress.get_mut();
        self.report.iter().for_each(|report| report(Progress { done: progress.total, ..*progress }));
    }
}
