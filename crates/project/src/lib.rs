//! A workspace's modules, source roots and class paths, read from its files without running any of them.

mod inputs;
mod jdk;
mod model;
mod root;
mod settings;

use std::path::{Path, PathBuf};

use inputs::{Disk, Inputs, Look};
pub use jdk::Jdk;
pub use model::{LibraryPath, Module, Problem, Project, Severity};
pub use root::find_root;
use settings::Settings;
use thermos_storage::{Descriptor, KeyedCache, Producer};

const SCHEMA: u32 = 1;
/// The files that the last model was read from. Their state now is the key of the model.
const LOOKS: Producer = Producer::new("project-inputs", SCHEMA);
const MODEL: Producer = Producer::new("project-model", SCHEMA);
const LAST_GOOD: Producer = Producer::new("project-last-good", SCHEMA);

/// A project, and the state of the files that it was read from.
pub struct Loaded {
    pub project: Project,
    inputs: Inputs,
}

impl Loaded {
    /// The project at `root`: out of `cache` if none of its inputs has changed, which costs a `stat` of each.
    pub fn load(root: &Path, cache: &KeyedCache) -> Self {
        let _span = tracing::debug_span!("load the project").entered();
        let settings = environment();
        if let Some(inputs) = cache.get::<Vec<(PathBuf, Look)>>(LOOKS, &(), &settings).map(Inputs::observe)
            && let Some(project) =
                inputs.descriptor().and_then(|files| cache.get(MODEL, &(), &files.and(settings.clone())))
        {
            return Self { project, inputs };
        }
        let disk = Disk::new(root);
        let (mut project, inputs) = (read(&disk), disk.into_inputs());
        if !project.problems.iter().any(|problem| problem.severity >= Severity::BrokenBuild) {
            cache.put(LAST_GOOD, &(), &settings, &project);
            if let Some(files) = inputs.descriptor() {
                cache.put(MODEL, &(), &files.and(settings.clone()), &project);
                cache.put(LOOKS, &(), &settings, &inputs.looks());
            }
        } else if let Some(good) = cache.get(LAST_GOOD, &(), &settings) {
            project.problems.retain(|problem| problem.severity >= Severity::BrokenBuild);
            let broken_builds = project.problems.iter_mut().filter(|problem| problem.severity == Severity::BrokenBuild);
            broken_builds.for_each(|problem| problem.message += ". The last good model stays in use");
            project = Project { problems: project.problems, ..good };
        }
        Self { project, inputs }
    }

    /// Whether loading again could give another project.
    pub fn has_changed(&self) -> bool {
        self.inputs.have_changed()
    }
}

/// The environment variables that a model depends on.
fn environment() -> Descriptor {
    let value = |name| std::env::var(name).unwrap_or_default();
    ["HOME", "USERPROFILE"].into_iter().fold(Descriptor::default(), |all, name| all.setting(name, value(name)))
}

fn read(disk: &Disk) -> Project {
    let mut project = Project { origin: "package declarations".into(), ..Project::default() };
    match Settings::read(disk) {
        Ok(settings) => {
            project = settings.modules(disk).unwrap_or(project);
            settings.apply(&mut project, disk);
        }
        Err(message) => project.report(Severity::BrokenSettings, message),
    }
    project
}
