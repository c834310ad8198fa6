//! The artifacts that are already on this machine: in Maven's local repository, or in Gradle's cache.

use std::path::PathBuf;

use super::version;
use crate::LibraryPath;
use crate::inputs::Disk;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Coordinates {
    pub(crate) group: String,
    pub(crate) artifact: String,
    pub(crate) version: String,
}

impl std::fmt::Display for Coordinates {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}{}{}", self.group, self.artifact, if self.version.is_empty() { "" } else { ":" }, self.version)
    }
}

pub(crate) struct Repository<'d> {
    pub(crate) disk: &'d Disk,
    pub(crate) maven: PathBuf,
    /// Searched first, for a Gradle build.
    pub(crate) gradle: Option<PathBuf>,
}

impl Repository<'_> {
    pub(crate) fn pom(&self, coordinates: &Coordinates) -> Option<PathBuf> {
        self.file(coordinates, ".pom")
    }

    pub(crate) fn jar(&self, coordinates: &Coordinates, classifier: &str) -> Option<LibraryPath> {
        let classes =
            self.file(coordinates, &format!("{}{classifier}.jar", if classifier.is_empty() { "" } else { "-" }))?;
        let sources = self.file(coordinates, if classifier == "tests" { "-test-sources.jar" } else { "-sources.jar" });
        Some(LibraryPath { classes, sources })
    }

    /// The highest version here that is within `range` and has a POM.
    pub(crate) fn highest(&self, coordinates: &Coordinates, range: &str) -> Option<String> {
        let folders = self.folders(coordinates).into_iter().flat_map(|(folder, _)| self.disk.list(&folder));
        let versions = folders.filter_map(|folder| Some(folder.file_name()?.to_str()?.to_owned()));
        let is_here =
            |version: &String| self.pom(&Coordinates { version: version.clone(), ..coordinates.clone() }).is_some();
        versions.filter(|it| version::is_within(it, range) && is_here(it)).max_by(|a, b| version::compare(a, b))
    }

    fn file(&self, coordinates: &Coordinates, ending: &str) -> Option<PathBuf> {
        let Coordinates { artifact, version, .. } = coordinates;
        let name = format!("{artifact}-{version}{ending}");
        self.folders(coordinates).into_iter().find_map(|(folder, is_gradle)| {
            // Gradle keeps each file in a folder named after its checksum.
            let homes = if is_gradle { self.disk.list(&folder.join(version)) } else { vec![folder.join(version)] };
            homes.iter().map(|home| home.join(&name)).find(|file| self.disk.is_file(file))
        })
    }

    /// The folders that hold an artifact's versions, and whether each is Gradle's.
    fn folders(&self, Coordinates { group, artifact, version }: &Coordinates) -> Vec<(PathBuf, bool)> {
        if [group, artifact, version].iter().any(|part| part.contains(['/', '\\']) || part.starts_with('.')) {
            return Vec::new();
        }
        let gradle = self.gradle.iter().map(|cache| (cache.join(group).join(artifact), true));
        gradle.chain([(self.maven.join(group.replace('.', "/")).join(artifact), false)]).collect()
    }
}
