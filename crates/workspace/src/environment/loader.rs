//! Makes an environment out of the build files, through the caches of projects and libraries.

use std::path::PathBuf;
use std::sync::Arc;

use thermos_classpath::{Library, LibraryCache};
use thermos_project::{Context, Jdk, Loaded, Project};
use thermos_storage::{Counts, Folder, KeyedCache};

use super::{ChosenJdk, Environment};

/// How much of the cache of queries is kept in memory.
const MAX_QUERY_CACHE_BYTES: usize = 8 << 20;

/// What the user has said about the JDK.
pub(crate) struct JdkOptions {
    /// Overrides the JDK in `thermos.toml`.
    pub(crate) home: Option<PathBuf>,
    /// Whether to use a JDK at all.
    pub(crate) is_wanted: bool,
}

pub(crate) struct EnvironmentLoader {
    root: PathBuf,
    folder: Folder,
    jdk: JdkOptions,
    bundles: Arc<LibraryCache>,
    queries: KeyedCache,
}

impl EnvironmentLoader {
    /// `folder` is the workspace's part of the cache.
    pub(crate) fn new(root: PathBuf, folder: Folder, jdk: JdkOptions) -> Self {
        let bundles = Arc::new(LibraryCache::new(folder.clone()));
        let queries = KeyedCache::new(folder.clone(), "queries", MAX_QUERY_CACHE_BYTES);
        Self { root, folder, jdk, bundles, queries }
    }

    /// For use before a sweep has told which build files there are.
    pub(crate) fn load_with_last_build_files(&self) -> Arc<Environment> {
        self.load(Loaded::last_build_files(&self.queries))
    }

    pub(crate) fn load(&self, build_files: Vec<String>) -> Arc<Environment> {
        let loaded = Loaded::load(&self.context(&build_files), &self.queries);
        let project = &loaded.project;
        tracing::debug!(
            "the project has {} build files, {} modules, {} libraries and {} missing dependencies",
            build_files.len(),
            project.modules.len(),
            project.libraries.len(),
            project.missing.len()
        );
        let chosen = self.choose_jdk(project);
        let of_jdk = chosen.jdk.iter().flat_map(|jdk| &jdk.libraries);
        let mut libraries = Vec::new();
        for paths in project.libraries.iter().chain(of_jdk) {
            libraries.push(Library::new(self.bundles.clone(), paths.classes.clone(), paths.sources.clone()));
        }
        Arc::new(Environment::new(build_files, loaded, chosen, libraries))
    }

    fn choose_jdk(&self, project: &Project) -> ChosenJdk {
        if !self.jdk.is_wanted {
            tracing::debug!("no JDK is wanted");
            return ChosenJdk { jdk: None, problem: None };
        }
        let (jdk, problem) = Jdk::find(self.jdk.home.as_deref().or(project.jdk.as_deref()));
        match &jdk {
            Some(jdk) => tracing::debug!("the JDK is {}, found through {}", jdk.home.display(), jdk.found_through),
            None => tracing::debug!("no JDK was found"),
        }
        ChosenJdk { jdk, problem }
    }

    pub(crate) fn context<'c>(&'c self, build_files: &'c [String]) -> Context<'c> {
        Context { root: &self.root, build_files, java_home: self.jdk.home.as_deref(), folder: &self.folder }
    }

    /// The hits and misses of both caches in this run.
    pub(crate) fn cache_counts(&self) -> Counts {
        [self.bundles.counts(), self.queries.counts()].into_iter().sum()
    }
}
