//! Which builds a workspace has, given the build files that are in it.

use std::path::{Path, PathBuf};

use crate::inputs::Disk;
use crate::{Project, gradle, maven};

const POM: &str = "pom.xml";
const GRADLE_SETTINGS: [&str; 2] = ["settings.gradle", "settings.gradle.kts"];
const GRADLE_SCRIPTS: [&str; 2] = ["build.gradle", "build.gradle.kts"];
pub(crate) const LOMBOK_CONFIG: &str = "lombok.config";

/// Whether [`crate::Loaded::load`] should be told of files with this name.
pub fn is_build_file(name: &str) -> bool {
    name == POM || name == LOMBOK_CONFIG || GRADLE_SETTINGS.contains(&name) || GRADLE_SCRIPTS.contains(&name)
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Tool {
    Maven,
    Gradle,
}

pub(crate) struct Build {
    pub(crate) tool: Tool,
    pub(crate) root: PathBuf,
    /// Below the root: for Maven the POMs, for Gradle the folders with a script.
    pub(crate) members: Vec<PathBuf>,
}

/// In the order in which the files of one folder count. Maven's comes first: it says more without being run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum FileKind {
    Pom,
    GradleSettings,
    GradleScript,
}

impl FileKind {
    fn of(file: &Path) -> Option<Self> {
        match file.file_name()?.to_str()? {
            POM => Some(Self::Pom),
            name if GRADLE_SETTINGS.contains(&name) => Some(Self::GradleSettings),
            name if GRADLE_SCRIPTS.contains(&name) => Some(Self::GradleScript),
            _ => None,
        }
    }
}

/// Groups the workspace's build `files` into builds, outermost first.
pub(crate) fn find(disk: &Disk, files: &[String]) -> Vec<Build> {
    let mut paths: Vec<_> =
        files.iter().filter(|file| !is_among_sources(file)).map(|file| disk.root.join(file)).collect();
    for name in [POM].iter().chain(&GRADLE_SETTINGS).chain(&GRADLE_SCRIPTS) {
        let path = disk.root.join(name);
        if disk.is_file(&path) {
            paths.push(path);
        }
    }
    paths.sort_by_cached_key(|path| (path.components().count(), FileKind::of(path), path.clone()));
    paths.dedup();

    let mut builds: Vec<Build> = Vec::new();
    for path in &paths {
        let Some(kind) = FileKind::of(path) else { continue };
        let folder = path.parent().unwrap_or(path);
        let tool = if kind == FileKind::Pom { Tool::Maven } else { Tool::Gradle };
        let stands_alone = kind == FileKind::GradleSettings || folder.ends_with("buildSrc");
        match builds.iter_mut().rfind(|build| folder.starts_with(&build.root)) {
            Some(outer) if outer.root == folder || outer.tool != tool => {}
            Some(outer) if !stands_alone => {
                let member = if tool == Tool::Maven { path } else { folder };
                outer.members.push(member.into());
            }
            _ => builds.push(Build { tool, root: folder.into(), members: Vec::new() }),
        }
    }
    builds
}

/// A build file there is test data or a template.
fn is_among_sources(file: &str) -> bool {
    let file = format!("/{file}");
    ["/src/main/", "/src/test/", "/src/it/"].iter().any(|folder| file.contains(folder))
}

/// Reads all `builds` into one project.
pub(crate) fn read(disk: &Disk, builds: &[Build], java_version: &str) -> Project {
    let mut project = Project::default();
    for build in builds {
        match build.tool {
            Tool::Maven => maven::read(disk, &build.root, &build.members, java_version, &mut project),
            Tool::Gradle => gradle::read(disk, &build.root, &build.members, java_version, &mut project),
        }
    }
    let uses = |tool| builds.iter().any(|build| build.tool == tool);
    let origin = match (uses(Tool::Maven), uses(Tool::Gradle)) {
        (true, true) => "Maven and Gradle",
        (true, false) => "Maven",
        (false, true) => "Gradle",
        (false, false) => "package declarations",
    };
    project.origin = origin.into();
    project
}
