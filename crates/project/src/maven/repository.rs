//! The artifacts that are already on this machine: in Maven's local repository, or in Gradle's cache.

use std::path::PathBuf;

use super::dependency::Coordinates;
use super::version;
use crate::LibraryPath;
use crate::inputs::Disk;

pub(crate) struct Repository<'d> {
    pub(crate) disk: &'d Disk,
    pub(crate) maven: PathBuf,
    /// Searched first, for a Gradle build.
    pub(crate) gradle: Option<PathBuf>,
}

/// The folder that holds the versions of one artifact.
enum ArtifactFolder {
    Maven(PathBuf),
    Gradle(PathBuf),
}

impl Repository<'_> {
    pub(crate) fn pom(&self, coordinates: &Coordinates) -> Option<PathBuf> {
        self.file(coordinates, ".pom")
    }

    pub(crate) fn jar(&self, coordinates: &Coordinates, classifier: &str) -> Option<LibraryPath> {
        let ending = if classifier.is_empty() { ".jar".into() } else { format!("-{classifier}.jar") };
        let sources_ending = if classifier == "tests" { "-test-sources.jar" } else { "-sources.jar" };
        Some(LibraryPath { classes: self.file(coordinates, &ending)?, sources: self.file(coordinates, sources_ending) })
    }

    /// The highest version here that is within `range` and has a POM.
    pub(crate) fn highest(&self, coordinates: &Coordinates, range: &str) -> Option<String> {
        let mut versions = Vec::new();
        for ArtifactFolder::Maven(folder) | ArtifactFolder::Gradle(folder) in self.folders(coordinates) {
            for entry in self.disk.list(&folder) {
                let Some(version) = entry.file_name().and_then(|name| name.to_str()) else { continue };
                if version::is_within(version, range) && self.pom(&coordinates.with_version(version)).is_some() {
                    versions.push(version.to_owned());
                }
            }
        }
        versions.into_iter().max_by(|a, b| version::compare(a, b))
    }

    fn file(&self, coordinates: &Coordinates, ending: &str) -> Option<PathBuf> {
        let Coordinates { artifact, version, .. } = coordinates;
        let name = format!("{artifact}-{version}{ending}");
        self.folders(coordinates).into_iter().find_map(|folder| {
            let parents = match folder {
                ArtifactFolder::Maven(folder) => vec![folder.join(version)],
                // Gradle keeps each file in a folder named after its checksum.
                ArtifactFolder::Gradle(folder) => self.disk.list(&folder.join(version)),
            };
            parents.iter().map(|parent| parent.join(&name)).find(|file| self.disk.is_file(file))
        })
    }

    fn folders(&self, coordinates: &Coordinates) -> Vec<ArtifactFolder> {
        let Coordinates { group, artifact, version } = coordinates;
        let could_leave_repository = |part: &&String| part.contains(['/', '\\']) || part.starts_with('.');
        if [group, artifact, version].iter().any(could_leave_repository) {
            return Vec::new();
        }
        let mut folders = Vec::new();
        if let Some(cache) = &self.gradle {
            folders.push(ArtifactFolder::Gradle(cache.join(group).join(artifact)));
        }
        folders.push(ArtifactFolder::Maven(self.maven.join(group.replace('.', "/")).join(artifact)));
        folders
    }
}
