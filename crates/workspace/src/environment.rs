//! Everything that names depend on beside the source files: the modules, their libraries and the JDK.

use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use thermos_classpath::Library;
use thermos_index::{Content, Name, mix};
use thermos_project::{Jdk, Loaded, Project, Severity};
use thermos_storage::Stamp;
use thermos_syntax::Lombok;

use crate::watcher::Tripwire;
use crate::{Shared, Text};

pub(crate) struct Environment {
    pub(crate) build_files: Vec<String>,
    loaded: Loaded,
    /// The default for the root, then the settings of each folder that has some, outermost first.
    lombok: Vec<(String, Lombok)>,
    pub(crate) jdk: Option<Jdk>,
    pub(crate) jdk_problem: Option<String>,
    /// The project's libraries in their order, then the JDK's.
    pub(crate) libraries: Vec<Library>,
    /// The module of each source root.
    roots: FxHashMap<String, usize>,
    digest: OnceLock<u64>,
    has_warned: AtomicBool,
    /// Until it trips, nothing that this was made from has changed.
    tripwire: Mutex<Option<Tripwire>>,
}

impl Environment {
    /// Without `build_files`, those of the last run are assumed.
    pub(crate) fn new(shared: &Shared, build_files: Option<Vec<String>>) -> Arc<Self> {
        let build_files = build_files.unwrap_or_else(|| Loaded::last_build_files(&shared.queries));
        let loaded = Loaded::load(&shared.context(&build_files), &shared.queries);
        let project = &loaded.project;
        let (jdk, jdk_problem) = match shared.options.finds_jdk {
            true => Jdk::find(shared.options.jdk.as_deref().or(project.jdk.as_deref())),
            false => (None, None),
        };
        let paths = project.libraries.iter().chain(jdk.iter().flat_map(|jdk| &jdk.libraries));
        let libraries =
            paths.map(|it| Library::new(shared.shelf.clone(), it.classes.clone(), it.sources.clone())).collect();
        let modules = project.modules.iter().enumerate().rev();
        let roots = modules.flat_map(|(at, module)| module.roots.iter().map(move |root| (root.clone(), at))).collect();
        let lombok = project.lombok.iter().map(|(folder, text)| (folder.clone(), Lombok::parse(text)));
        let lombok = [(String::new(), Lombok::default())].into_iter().chain(lombok).collect();
        Arc::new(Self {
            build_files,
            lombok,
            loaded,
            jdk,
            jdk_problem,
            libraries,
            roots,
            digest: OnceLock::new(),
            has_warned: AtomicBool::new(false),
            tripwire: Mutex::default(),
        })
    }

    /// Says, once, what is wrong.
    pub(crate) fn warn(&self) {
        if self.has_warned.swap(true, Ordering::Relaxed) {
            return;
        }
        let Project { problems, missing, .. } = self.project();
        let problems =
            problems.iter().filter(|problem| problem.severity > Severity::Note).map(|problem| &problem.message);
        problems.chain(&self.jdk_problem).for_each(|message| tracing::warn!("{message}"));
        if let Some(first) = missing.first() {
            let count = match missing.len() {
                1 => format!("{first} is"),
                count => format!("{count} dependencies, such as {first}, are"),
            };
            tracing::warn!(
                topic = "missing",
                "{count} not on this machine. Run `thermos sync` to download what is missing"
            );
        }
    }

    pub(crate) fn project(&self) -> &Project {
        &self.loaded.project
    }

    /// Whether loading again could give another environment.
    pub(crate) fn has_changed(&self) -> bool {
        !self.is_guarded() && self.differs_from_disk()
    }

    /// Makes [`Self::has_changed`] cheap, where the system allows. It takes a few times as long as that would.
    pub(crate) fn guard(&self) {
        if self.is_guarded() {
            return;
        }
        let libraries = self.libraries.iter().flat_map(Library::paths).map(|path| (path, true));
        // What changed before the wire was in place does not trip it.
        let wire = Tripwire::set(self.loaded.paths().chain(libraries)).filter(|_| !self.differs_from_disk());
        // Closing the old one takes milliseconds, for which no request should wait.
        let _old = std::mem::replace(&mut *self.tripwire.lock(), wire);
    }

    fn is_guarded(&self) -> bool {
        self.tripwire.lock().as_mut().is_some_and(|wire| !wire.is_tripped())
    }

    fn differs_from_disk(&self) -> bool {
        self.loaded.has_changed() || self.libraries.iter().any(Library::has_changed)
    }

    pub(crate) fn is_damaged(&self) -> bool {
        self.libraries.iter().filter(|library| library.is_damaged()).count() > 0
    }

    /// The module whose source root has the file or folder at `path`.
    pub(crate) fn module_of(&self, path: &str) -> Option<usize> {
        if self.roots.is_empty() {
            return None;
        }
        let folders = path.rmatch_indices('/').map(|(slash, _)| &path[..slash]);
        std::iter::once(path).chain(folders).chain([""]).find_map(|folder| self.roots.get(folder)).copied()
    }

    pub(crate) fn encoding_of(&self, path: &str) -> Option<&str> {
        let project = self.project();
        self.module_of(path).map_or(&project.encoding, |module| &project.modules[module].encoding).as_deref()
    }

    pub(crate) fn lombok_of(&self, path: &str) -> &Lombok {
        let holds =
            |folder: &str| folder.is_empty() || path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'));
        &self.lombok[self.lombok.iter().rposition(|(folder, _)| holds(folder)).unwrap_or(0)].1
    }

    /// Identifies all that the facts of the file at `path` depend on.
    pub(crate) fn content(&self, path: &str, text: &Text) -> Content {
        Content::of(text.as_str(), self.lombok_of(path).digest())
    }

    /// A file's stamp with the settings under which it is read: under others, the same bytes have other facts.
    pub(crate) fn stamp(&self, path: &str, stamp: Stamp) -> Stamp {
        match self.encoding_of(path).map_or(0, |encoding| Name::of(encoding).0) ^ self.lombok_of(path).digest() {
            0 => stamp,
            settings => Stamp(mix(stamp.0, settings)),
        }
    }

    /// The libraries that a module sees, the JDK first. With no module, all of them.
    pub(crate) fn class_path(&self, module: Option<usize>) -> Vec<usize> {
        let own = self.project().libraries.len();
        let listed =
            module.map_or_else(|| (0..own).collect(), |module| self.project().modules[module].libraries.clone());
        (own..self.libraries.len()).chain(listed).collect()
    }

    /// Identifies all this by content, whatever the checkout. Libraries that no project has seen are hashed now.
    pub(crate) fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| {
            self.for_each_library(|library| _ = library.digest());
            let of_library = |library: &Library| library.digest().map_or(0, |sha| Name::of(&format!("{sha:?}")).0);
            let libraries: Vec<u64> = self.libraries.iter().map(of_library).collect();
            let mut hasher = rustc_hash::FxHasher::default();
            for module in &self.project().modules {
                (&module.roots, &module.dependencies, &module.libraries).hash(&mut hasher);
            }
            libraries.into_iter().fold(hasher.finish(), mix)
        })
    }

    /// On threads of its own: a pool's thread that waited here could be handed a task that waits for the same library.
    pub(crate) fn for_each_library(&self, work: impl Fn(&Library) + Sync) {
        let next = AtomicUsize::new(0);
        let run = || {
            while let Some(library) = self.libraries.get(next.fetch_add(1, Ordering::Relaxed)) {
                work(library);
            }
        };
        std::thread::scope(|scope| {
            (1..rayon::current_num_threads().min(self.libraries.len() / 2)).for_each(|_| _ = scope.spawn(run));
            run();
        });
    }
}
