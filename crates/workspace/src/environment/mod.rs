//! Everything that names depend on beside the source files: the modules, their libraries and the JDK.

mod guard;
mod loader;

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use guard::Guard;
pub(crate) use loader::{EnvironmentLoader, JdkOptions};
use rustc_hash::FxHashMap;
use thermos_classpath::Library;
use thermos_index::{Content, Name, mix};
use thermos_project::{Jdk, Loaded, Module, Project, Severity};
use thermos_resolve::LibraryId;
use thermos_storage::Stamp;
use thermos_syntax::Lombok;

use crate::document::Text;

/// A position in [`Project::modules`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ModuleId(usize);

impl ModuleId {
    pub(crate) fn position(self) -> usize {
        self.0
    }
}

pub(crate) struct ChosenJdk {
    pub(crate) jdk: Option<Jdk>,
    /// Why there is none, or why another was passed over.
    pub(crate) problem: Option<String>,
}

/// The settings that a `lombok.config` gives to its folder.
struct LombokFolder {
    folder: String,
    settings: Lombok,
}

impl LombokFolder {
    fn contains(&self, path: &str) -> bool {
        self.folder.is_empty() || path.strip_prefix(&self.folder).is_some_and(|rest| rest.starts_with('/'))
    }
}

pub(crate) struct Environment {
    pub(crate) build_files: Vec<String>,
    loaded: Loaded,
    /// Outermost first.
    lombok_folders: Vec<LombokFolder>,
    default_lombok: Lombok,
    pub(crate) chosen_jdk: ChosenJdk,
    /// The project's libraries in their order, then the JDK's.
    pub(crate) libraries: Vec<Library>,
    module_by_source_root: FxHashMap<String, ModuleId>,
    digest: OnceLock<u64>,
    has_warned: AtomicBool,
    guard: Guard,
}

impl Environment {
    fn new(build_files: Vec<String>, loaded: Loaded, chosen_jdk: ChosenJdk, libraries: Vec<Library>) -> Self {
        let mut module_by_source_root = FxHashMap::default();
        for (position, module) in loaded.project.modules.iter().enumerate() {
            for root in &module.roots {
                // A root that two modules claim belongs to the first.
                module_by_source_root.entry(root.clone()).or_insert(ModuleId(position));
            }
        }
        let mut lombok_folders = Vec::new();
        for (folder, config) in &loaded.project.lombok {
            lombok_folders.push(LombokFolder { folder: folder.clone(), settings: Lombok::parse(config) });
        }
        Self {
            build_files,
            loaded,
            lombok_folders,
            default_lombok: Lombok::default(),
            chosen_jdk,
            libraries,
            module_by_source_root,
            digest: OnceLock::new(),
            has_warned: AtomicBool::new(false),
            guard: Guard::default(),
        }
    }

    /// Says what is wrong with the build or the JDK.
    pub(crate) fn warn_once(&self) {
        if self.has_warned.swap(true, Ordering::Relaxed) {
            return;
        }
        let Project { problems, missing, .. } = self.project();
        for problem in problems {
            if problem.severity > Severity::Note {
                tracing::warn!("{}", problem.message);
            }
        }
        if let Some(message) = &self.chosen_jdk.problem {
            tracing::warn!("{message}");
        }
        if let Some(first) = missing.first() {
            let subject = match missing.len() {
                1 => format!("{first} is"),
                count => format!("{count} dependencies, such as {first}, are"),
            };
            tracing::warn!(
                topic = "missing",
                "{subject} not on this machine. Run `thermos sync` to download what is missing"
            );
        }
    }

    pub(crate) fn project(&self) -> &Project {
        &self.loaded.project
    }

    /// Whether loading again could give another environment.
    pub(crate) fn has_changed(&self) -> bool {
        !self.guard.holds() && self.differs_from_disk()
    }

    /// Makes [`Self::has_changed`] cheap, where the system allows. It takes a few times as long as that would.
    pub(crate) fn watch_inputs(&self) {
        let paths = || {
            let of_libraries = self.libraries.iter().flat_map(Library::paths).map(|path| (path, true));
            self.loaded.paths().chain(of_libraries)
        };
        self.guard.renew(paths, || self.differs_from_disk());
    }

    fn differs_from_disk(&self) -> bool {
        self.loaded.has_changed() || self.libraries.iter().any(Library::has_changed)
    }

    pub(crate) fn is_damaged(&self) -> bool {
        let mut is_damaged = false;
        // Every library is asked, because a damaged one deletes its bundle then.
        for library in &self.libraries {
            is_damaged |= library.is_damaged();
        }
        is_damaged
    }

    fn module(&self, id: ModuleId) -> &Module {
        &self.project().modules[id.position()]
    }

    /// The module whose source root has the file or folder at `path`.
    pub(crate) fn module_of(&self, path: &str) -> Option<ModuleId> {
        if self.module_by_source_root.is_empty() {
            return None;
        }
        let folders = path.rmatch_indices('/').map(|(slash, _)| &path[..slash]);
        let mut innermost_first = std::iter::once(path).chain(folders).chain([""]);
        innermost_first.find_map(|folder| self.module_by_source_root.get(folder)).copied()
    }

    /// The modules whose sources `module` sees, in the order of its class path.
    pub(crate) fn visible_modules(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        let dependencies = self.module(module).dependencies.iter().map(|position| ModuleId(*position));
        std::iter::once(module).chain(dependencies)
    }

    pub(crate) fn encoding_of(&self, path: &str) -> Option<&str> {
        match self.module_of(path) {
            Some(module) => self.module(module).encoding.as_deref(),
            None => self.project().encoding.as_deref(),
        }
    }

    pub(crate) fn lombok_of(&self, path: &str) -> &Lombok {
        match self.lombok_folders.iter().rfind(|folder| folder.contains(path)) {
            Some(innermost) => &innermost.settings,
            None => &self.default_lombok,
        }
    }

    /// Identifies all that the facts of the file at `path` depend on.
    pub(crate) fn content(&self, path: &str, text: &Text) -> Content {
        Content::of(text.as_str(), self.lombok_of(path).digest())
    }

    /// A file's stamp with the settings under which it is read: under others, the same bytes have other facts.
    pub(crate) fn stamp_with_settings(&self, path: &str, stamp: Stamp) -> Stamp {
        let encoding = self.encoding_of(path).map_or(0, |encoding| Name::of(encoding).0);
        let settings = encoding ^ self.lombok_of(path).digest();
        if settings == 0 { stamp } else { Stamp(mix(stamp.0, settings)) }
    }

    pub(crate) fn library(&self, id: LibraryId) -> &Library {
        &self.libraries[id.0 as usize]
    }

    pub(crate) fn first_jdk_library(&self) -> Option<&Library> {
        self.libraries.get(self.project().libraries.len())
    }

    /// The libraries that a module sees, the JDK first. With no module, all of them.
    pub(crate) fn class_path(&self, module: Option<ModuleId>) -> Vec<LibraryId> {
        let id_at = |position: usize| LibraryId(position as u32);
        let jdk_start = self.project().libraries.len();
        let mut class_path: Vec<LibraryId> = (jdk_start..self.libraries.len()).map(id_at).collect();
        match module {
            Some(module) => class_path.extend(self.module(module).libraries.iter().copied().map(id_at)),
            None => class_path.extend((0..jdk_start).map(id_at)),
        }
        class_path
    }

    /// Identifies all this by content, whatever the checkout. Libraries that no project has seen are hashed now.
    pub(crate) fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| {
            self.hash_libraries();
            let mut hasher = rustc_hash::FxHasher::default();
            for module in &self.project().modules {
                module.roots.hash(&mut hasher);
                module.dependencies.hash(&mut hasher);
                module.libraries.hash(&mut hasher);
            }
            let mut digest = hasher.finish();
            for library in &self.libraries {
                let of_library = library.digest().map_or(0, |sha256| Name::of(&format!("{sha256:?}")).0);
                digest = mix(digest, of_library);
            }
            digest
        })
    }

    /// Has each library compute its digest, which it keeps. On threads of its own: a pool's thread that waited here
    /// could be handed a task that waits for the same library.
    fn hash_libraries(&self) {
        let next = AtomicUsize::new(0);
        let hash_the_rest = || {
            while let Some(library) = self.libraries.get(next.fetch_add(1, Ordering::Relaxed)) {
                _ = library.digest();
            }
        };
        let threads = rayon::current_num_threads().min(self.libraries.len() / 2);
        std::thread::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(hash_the_rest);
            }
            hash_the_rest();
        });
    }
}
