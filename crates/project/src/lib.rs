//! A workspace's modules, source roots and class paths, read from its files. Only [`sync`] runs a build tool.

mod builds;
mod gradle;
mod inputs;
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
use inputs::{Disk, Inputs, Look};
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
        let variables = VARIABLES
            .iter()
            .fold(Descriptor::default(), |all, name| all.setting(*name, std::env::var(name).unwrap_or_default()));
        let jdk = Jdk::find(context.java_home).0.map(|jdk| jdk.home).unwrap_or_default();
        let settings =
            variables.clone().setting("jdk", jdk.display()).setting("build files", context.build_files.join("\n"));
        if let Some(inputs) = cache.get::<Vec<(PathBuf, Look)>>(LOOKS, &(), &variables).map(Inputs::observe)
            && let Some(project) =
                inputs.descriptor().and_then(|files| cache.get(MODEL, &(), &files.and(settings.clone())))
        {
            return Self { project, inputs };
        }
        let disk = Disk::new(context.root);
        let (mut project, inputs) = (read(&disk, context), disk.into_inputs());
        if !project.problems.iter().any(|problem| problem.severity >= Severity::BrokenBuild) {
            cache.put(LAST_GOOD, &(), &variables, &project);
            if let Some(files) = inputs.descriptor() {
                cache.put(MODEL, &(), &files.and(settings), &project);
                cache.put(LOOKS, &(), &variables, &inputs.looks());
            }
        } else if let Some(good) = cache.get::<Project>(LAST_GOOD, &(), &variables) {
            project.problems.retain(|problem| problem.severity >= Severity::BrokenBuild);
            let broken_builds = project
                .problems
                .iter_mut()
                .filter(|it| it.severity == Severity::BrokenBuild && !good.modules.is_empty());
            broken_builds.for_each(|problem| problem.message += ". The last good model stays in use");
            project = Project { problems: project.problems, ..good };
        }
        Self { project, inputs }
    }

    /// Whether loading again could give another project.
    pub fn has_changed(&self) -> bool {
        self.inputs.have_changed()
    }

    /// What [`Self::has_changed`] looks at, each with whether its content counts or only its presence.
    pub fn paths(&self) -> impl Iterator<Item = (PathBuf, bool)> {
        self.inputs.looks().into_iter().map(|(path, look)| (path.clone(), *look == Look::Content))
    }
}

fn read(disk: &Disk, context: &Context) -> Project {
    let _span = tracing::debug_span!("read the build").entered();
    let settings = Settings::read(disk);
    let mut project = settings.as_ref().ok().and_then(|settings| settings.modules(disk)).unwrap_or_else(|| {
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
    let unknown =
        project.modules.iter().filter_map(|module| module.encoding.clone()).find(|it| !thermos_syntax::is_encoding(it));
    unknown.into_iter().for_each(|it| {
        project.report(Severity::Warning, format!("the build's encoding `{it}` is not supported; UTF-8 is assumed"))
    });
    project
}

/// The model that the Maven and Gradle builds give without being run.
fn read_builds(disk: &Disk, context: &Context) -> Project {
    let builds = builds::find(disk, context.build_files);
    let jdk = if builds.is_empty() { None } else { Jdk::find(context.java_home).0 };
    let java_version = jdk.and_then(|jdk| jdk.version()).unwrap_or(DEFAULT_JAVA_VERSION.into());
    disk.start_digest();
    builds::read(disk, &builds, &java_version)
}
