//! A workspace's modules, source roots and class paths, read from its files. Only [`sync`] runs a build tool.

mod builds;
mod gradle;
mod inputs;
mod jars;
mod jdk;
mod lombok;
mod machine;
mod maven;
mod model;
mod root;
mod settings;
mod sync;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use builds::is_build_file;
use inputs::{Aspect, Disk, Inputs};
pub use jdk::Jdk;
pub use model::{LibraryPath, Module, Problem, Project, Severity};
pub use root::find_root;
use settings::Settings;
pub use sync::{SYNC_FILE, SyncError, sync};
use thermos_storage::{Descriptor, Folder, KeyedCache, Producer};

const SCHEMA: u32 = 2;
/// The files that the last model was read from. Their state now is the key of the model.
const LOOKS: Producer = Producer::new("project-inputs", SCHEMA);
const MODEL: Producer = Producer::new("project-model", SCHEMA);
const LAST_GOOD: Producer = Producer::new("project-last-good", SCHEMA);
const BUILD_FILES: Producer = Producer::new("project-build-files", SCHEMA);
/// Activates Maven's profiles if there is no JDK to ask.
const DEFAULT_JAVA_VERSION: &str = "21";
const VARIABLES: [&str; 4] = ["HOME", "USERPROFILE", "GRADLE_USER_HOME", "MAVEN_OPTS"];

/// What a project is read from.
#[derive(Clone, Copy)]
pub struct Context<'c> {
    pub root: &'c Path,
    /// The workspace's files whose name [`is_build_file`], relative and sorted.
    pub build_files: &'c [String],
    /// The JDK that the user has chosen, if any.
    pub java_home: Option<&'c Path>,
    /// The workspace's part of the cache.
    pub folder: &'c Folder,
}

impl Context<'_> {
    fn jdk(&self) -> Option<Jdk> {
        let (jdk, _warning) = Jdk::find(self.java_home);
        jdk
    }
}

/// A project, and the state of the files that it was read from.
pub struct Loaded {
    pub project: Project,
    inputs: Inputs,
}

impl Loaded {
    /// The build files of the last load: a guess to start from, until a sweep has seen the workspace.
    pub fn last_build_files(cache: &KeyedCache) -> Vec<String> {
        cache.get(BUILD_FILES, &(), &Descriptor::default()).unwrap_or_default()
    }

    /// Comes out of `cache` if none of its inputs has changed, which costs a `stat` of each.
    pub fn load(context: &Context, cache: &KeyedCache) -> Self {
        let _span = tracing::debug_span!("load the project").entered();
        if Self::last_build_files(cache) != context.build_files {
            cache.put(BUILD_FILES, &(), &Descriptor::default(), &context.build_files);
        }
        let mut variables = Descriptor::default();
        for name in VARIABLES {
            variables = variables.setting(name, std::env::var(name).unwrap_or_default());
        }
        let jdk_home = context.jdk().map(|jdk| jdk.home).unwrap_or_default();
        let settings =
            variables.clone().setting("jdk", jdk_home.display()).setting("build files", context.build_files.join("\n"));
        if let Some(loaded) = Self::cached(cache, &variables, &settings) {
            return loaded;
        }

        let disk = Disk::new(context.root);
        let mut project = read(&disk, context);
        let inputs = disk.into_inputs();
        let is_broken = project.problems.iter().any(Problem::is_fatal);
        if !is_broken {
            cache.put(LAST_GOOD, &(), &variables, &project);
            if let Some(files) = inputs.descriptor() {
                cache.put(MODEL, &(), &files.and(settings), &project);
                cache.put(LOOKS, &(), &variables, &inputs.looks());
            }
        } else if let Some(last_good) = cache.get(LAST_GOOD, &(), &variables) {
            project = stand_in(last_good, project.problems);
        }
        Self { project, inputs }
    }

    fn cached(cache: &KeyedCache, variables: &Descriptor, settings: &Descriptor) -> Option<Self> {
        let inputs = Inputs::observe(cache.get(LOOKS, &(), variables)?);
        let project = cache.get(MODEL, &(), &inputs.descriptor()?.and(settings.clone()))?;
        Some(Self { project, inputs })
    }

    /// Whether loading again could give another project.
    pub fn has_changed(&self) -> bool {
        self.inputs.have_changed()
    }

    /// What [`Self::has_changed`] looks at, each with whether its content counts or only its presence.
    pub fn paths(&self) -> impl Iterator<Item = (PathBuf, bool)> {
        self.inputs.looks().into_iter().map(|look| (look.path.clone(), look.aspect == Aspect::Content))
    }
}

/// The last good model, with the `problems` that keep the present one from being used.
fn stand_in(last_good: Project, mut problems: Vec<Problem>) -> Project {
    problems.retain(Problem::is_fatal);
    for problem in &mut problems {
        if problem.severity == Severity::BrokenBuild && !last_good.modules.is_empty() {
            problem.message += ". The last good model stays in use";
        }
    }
    Project { problems, ..last_good }
}

/// The modules come from `thermos.toml`, or else from the last sync, or else from the build files.
fn read(disk: &Disk, context: &Context) -> Project {
    let _span = tracing::debug_span!("read the build").entered();
    let settings = Settings::read(disk);
    let listed = settings.as_ref().ok().and_then(|settings| settings.modules(disk));
    let mut project = listed.unwrap_or_else(|| {
        let mut native = read_builds(disk, context);
        sync::stored(disk, context.folder, &mut native).unwrap_or(native)
    });
    match settings {
        Ok(settings) => settings.apply(&mut project, disk),
        Err(message) => project.report(Severity::BrokenSettings, message),
    }
    project.lombok = lombok::read(disk, context.build_files);
    project.missing.sort();
    project.missing.dedup();
    let mut encodings = project.modules.iter().filter_map(|module| module.encoding.as_ref());
    if let Some(unknown) = encodings.find(|encoding| !thermos_syntax::is_encoding(encoding)) {
        let message = format!("the build's encoding `{unknown}` is not supported; UTF-8 is assumed");
        project.report(Severity::Warning, message);
    }
    project
}

/// The model that the Maven and Gradle builds give without being run.
fn read_builds(disk: &Disk, context: &Context) -> Project {
    let builds = builds::find(disk, context.build_files);
    let jdk = if builds.is_empty() { None } else { context.jdk() };
    let java_version = jdk.and_then(|jdk| jdk.version()).unwrap_or(DEFAULT_JAVA_VERSION.into());
    disk.start_digest();
    builds::read(disk, &builds, &java_version)
}
