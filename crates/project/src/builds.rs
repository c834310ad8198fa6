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

/// Where a folder has both, Maven is read: its files say more without being run.
pub(crate) fn find(disk: &Disk, files: &[String]) -> Vec<Build> {
    // Build files among sources are test data or templates.
    let is_among_sources = |file: &str| {
        ["src/main/", "src/test/", "src/it/"].iter().any(|it| file.starts_with(it) || file.contains(&format!("/{it}")))
    };
    let mut paths: Vec<_> =
        files.iter().filter(|file| !is_among_sources(file)).map(|file| disk.root.join(file)).collect();
    paths.extend(
        [POM]
            .iter()
            .chain(&GRADLE_SETTINGS)
            .chain(&GRADLE_SCRIPTS)
            .map(|name| disk.root.join(name))
            .filter(|it| disk.is_file(it)),
    );
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    paths.sort_by_cached_key(|path| {
        (path.components().count(), name(path) != POM, !name(path).starts_with("settings"), path.clone())
    });
    paths.dedup();
    let mut builds: Vec<Build> = Vec::new();
    for path in paths.iter().filter(|path| name(path) != LOMBOK_CONFIG) {
        let (folder, tool) =
            (path.parent().unwrap_or(path), if name(path) == POM { Tool::Maven } else { Tool::Gradle });
        let stands_alone = name(path).starts_with("settings") || folder.ends_with("buildSrc");
        match builds.iter_mut().rfind(|build| folder.starts_with(&build.root)) {
            Some(outer) if outer.root == folder || outer.tool != tool => {}
            Some(outer) if !stands_alone => {
                outer.members.push(if tool == Tool::Maven { path.clone() } else { folder.into() })
            }
            _ => builds.push(Build { tool, root: folder.into(), members: Vec::new() }),
        }
    }
    builds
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
