//! The crate's public face. It builds the parts, gives each what it needs, and passes calls on to them.

mod options;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub use options::Options;
use thermos_classpath::Library;
use thermos_index::{Index, Store};
use thermos_project::Severity;
use thermos_storage::{Archive, Budget};

use crate::background::{Background, SERVER_COMMAND};
use crate::binder::Binder;
use crate::cancel::Cancel;
use crate::checkout::Checkout;
use crate::counters::{Counters, Work};
use crate::document::{Buffers, Text};
use crate::environment::{EnvironmentLoader, JdkOptions};
use crate::error::{Error, Result};
use crate::history::History;
use crate::indexer::Indexer;
use crate::live_index::LiveIndex;
use crate::neighbours;
use crate::pools::Priority;
use crate::pruning::Pruner;
use crate::recent::RecentTexts;
use crate::refresh::Refresher;
use crate::snapshot::{Snapshot, Snapshots};
use crate::update::Updater;
use crate::version;
use crate::wakeup::Wakeup;
use crate::watcher::{WatchTarget, Watcher};

/// Bundles, each with the digest of its library.
type Bundles = Vec<([u8; 32], Archive)>;

/// A folder of Java sources. Clones are the same workspace.
#[derive(Clone)]
pub struct Workspace {
    parts: Arc<Parts>,
}

/// Private to this module: no part can reach another through it.
struct Parts {
    options: Options,
    checkout: Arc<Checkout>,
    store: Store,
    environments: Arc<EnvironmentLoader>,
    live: Arc<LiveIndex>,
    snapshots: Arc<Snapshots>,
    indexer: Arc<Indexer>,
    counters: Arc<Counters>,
    history: Arc<History>,
    pruner: Arc<Pruner>,
    wakeup: Wakeup,
}

impl Parts {
    fn new(root: PathBuf, options: Options) -> Self {
        let started = SystemTime::now();
        let cache = &options.cache;
        let checkout = Arc::new(Checkout { root, is_shallow: options.is_shallow, cache: cache.clone() });
        let folder = checkout.cache_folder();
        let store = Store::new(folder.clone());
        let counters = Arc::new(Counters::default());
        let recent = Arc::new(RecentTexts::default());
        let wakeup = Wakeup::new();
        let jdk = JdkOptions { home: options.jdk.clone(), is_wanted: options.finds_jdk };
        let environments = Arc::new(EnvironmentLoader::new(checkout.root.clone(), folder.clone(), jdk));
        let updater = Updater {
            checkout: checkout.clone(),
            store: store.clone(),
            recent: recent.clone(),
            counters: counters.clone(),
            on_progress: options.on_progress.clone(),
        };
        let refresher = Refresher {
            checkout: checkout.clone(),
            store: store.clone(),
            environments: environments.clone(),
            updater,
            wakeup: wakeup.clone(),
        };
        let live = Arc::new(LiveIndex::new(store.clone(), refresher));
        let binder = Binder {
            live: live.clone(),
            store: store.clone(),
            counters: counters.clone(),
            on_progress: options.on_progress.clone(),
            wakeup: wakeup.clone(),
        };
        let snapshots = Arc::new(Snapshots { checkout: checkout.clone(), live: live.clone(), recent, binder });
        let indexer = Arc::new(Indexer { live: live.clone(), snapshots: snapshots.clone(), closed: Cancel::default() });
        let history = Arc::new(History::new(cache.clone(), folder.clone(), environments.clone(), started));
        let pruner = Arc::new(Pruner { cache: cache.clone(), budget: options.budget, folder, started });
        Self { options, checkout, store, environments, live, snapshots, indexer, counters, history, pruner, wakeup }
    }

    fn watcher(&self) -> Watcher {
        let target = WatchTarget {
            root: self.checkout.root.clone(),
            cache_folder: self.store.folder().clone(),
            wakeup: self.wakeup.clone(),
        };
        Watcher::new(target, self.options.watch_policy())
    }

    fn background(&self) -> Background {
        Background {
            live: self.live.clone(),
            indexer: self.indexer.clone(),
            counters: self.counters.clone(),
            history: self.history.clone(),
            pruner: self.pruner.clone(),
            wakeup: self.wakeup.clone(),
            on_idle: self.options.on_idle.clone(),
        }
    }
}

impl Workspace {
    /// Reads nothing yet.
    pub fn open(root: &Path, mut options: Options) -> Result<Self> {
        options.cache = version::enforce(options.cache);
        let root = Checkout::canonical_root(root)?;
        Ok(Self { parts: Arc::new(Parts::new(root, options)) })
    }

    /// The canonical path.
    pub fn root(&self) -> &Path {
        &self.parts.checkout.root
    }

    /// The one spelling of an absolute `path` that the workspace uses: with links resolved, unless that would lead
    /// out of the workspace. The file need not exist.
    pub fn locate(&self, path: &Path) -> PathBuf {
        self.parts.checkout.locate(path)
    }

    /// Whether `path` is a library's source or stub that was unpacked for an editor.
    pub fn is_library_file(&self, path: &Path) -> bool {
        self.parts.options.cache.owns(path)
    }

    /// Reads a file in its module's encoding, without looking at the index.
    pub fn read(&self, path: &Path) -> Result<Text> {
        let Parts { live, environments, checkout, .. } = &*self.parts;
        let environment = live.try_environment().unwrap_or_else(|| environments.load_with_last_build_files());
        let encoding = checkout.source_path(path).and_then(|relative| environment.encoding_of(&relative));
        Text::read(path, encoding).map_err(Error::Input)
    }

    /// Fails if `thermos.toml` has a mistake. A server goes on without it; a command should not.
    pub fn check_settings(&self) -> Result<()> {
        let environment = self.parts.environments.load_with_last_build_files();
        for problem in &environment.project().problems {
            if problem.severity == Severity::BrokenSettings {
                return Err(Error::Input(problem.message.clone()));
            }
        }
        self.parts.live.set_environment_if_absent(environment);
        Ok(())
    }

    /// Answers `question` from the files and `buffers` as they are now. It may be asked more than once.
    pub fn query<T>(&self, buffers: &Buffers, cancel: &Cancel, question: impl Fn(&Snapshot) -> Result<T>) -> Result<T> {
        self.parts.snapshots.query(buffers, cancel, question)
    }

    /// Checks every checksum, resolves every file, and returns when all of it is on disk.
    pub fn index(&self) -> Result<Work> {
        self.report_cold_cache();
        self.parts.indexer.complete(Priority::Request)?;
        Ok(self.work())
    }

    /// Calls [`Options::on_cold`] if the cache has nothing that would spare most of the work.
    fn report_cold_cache(&self) {
        let Parts { options, checkout, store, environments, .. } = &*self.parts;
        if let Some(on_cold) = options.on_cold
            && !checkout.is_shallow
            && neighbours::is_cache_cold(checkout, store, environments)
        {
            tracing::debug!("the cache has no index that would spare most of the work");
            on_cold(self);
        }
    }

    /// Runs the workspace's build tool to learn its exact class paths. If `is_loud`, its output goes to standard error.
    pub fn sync(&self, is_loud: bool) -> Result<()> {
        let environment = self.parts.live.refresh();
        let context = self.parts.environments.context(&environment.build_files);
        let synced = thermos_project::sync(&context, is_loud).map_err(|error| Error::Input(error.to_string()));
        self.parts.wakeup.send();
        synced
    }

    /// Commits what questions have added to the index. A cache that cannot be written costs a warning.
    pub fn save(&self) {
        self.parts.live.compact();
        self.parts.live.commit();
    }

    /// Records this run under the name `command`, and now and then prunes the cache.
    pub fn finish(&self, command: &str) {
        let work = self.work();
        self.parts.history.record(command, work);
        self.parts.pruner.prune_if_due(work);
    }

    pub fn work(&self) -> Work {
        self.parts.counters.work(self.parts.live.file_count())
    }

    /// Starts a thread that keeps the stored index complete and current until [`Workspace::close`].
    pub fn serve(&self) {
        self.parts.live.set_watcher(self.parts.watcher());
        if self.parts.options.on_cold.is_some() {
            let workspace = self.clone();
            _ = std::thread::Builder::new().name("pull".into()).spawn(move || workspace.report_cold_cache());
        }
        self.parts.background().start();
    }

    /// Stops the background thread at its next file, and commits what there is.
    pub fn close(&self) {
        self.parts.indexer.closed.cancel();
        self.parts.live.commit();
        self.parts.history.record(SERVER_COMMAND, self.work());
        self.parts.wakeup.send();
    }

    /// Tells the background thread to look for changes that no watch reports.
    pub fn poke(&self) {
        self.parts.wakeup.send();
    }

    pub fn store(&self) -> &Store {
        &self.parts.store
    }

    pub fn budget(&self) -> Budget {
        self.parts.options.budget
    }

    /// The complete index, and if wanted the bundles of the JARs and the JDK.
    pub fn portable(&self, with_bundles: bool) -> Result<(Index, Bundles)> {
        self.parts.indexer.complete(Priority::Request)?;
        let (index, environment) = self.parts.live.index_and_environment();
        let mut bundles = Bundles::new();
        if with_bundles {
            bundles.extend(environment.libraries.iter().filter_map(Library::shared_bundle));
            bundles.sort_by_key(|(digest, _)| *digest);
            bundles.dedup_by_key(|(digest, _)| *digest);
        }
        Ok((index, bundles))
    }

    /// Makes `foreign` true of the files, and commits it in place of the present index, whose bindings are kept.
    pub fn adopt(&self, foreign: Index) {
        self.parts.live.adopt(foreign);
        self.parts.live.commit();
        self.parts.wakeup.send();
    }

    /// Adds to what this run reports as sent to a remote cache and received from it.
    pub fn count_traffic(&self, sent: usize, received: usize) {
        self.parts.history.count_traffic(sent, received);
    }
}
