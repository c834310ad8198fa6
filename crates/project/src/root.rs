//! Where a workspace begins.

use std::path::{Path, PathBuf};

const BUILD_FILES: &[&str] = &[
    "thermos.toml",
    "pom.xml",
    "settings.gradle",
    "settings.gradle.kts",
    "build.gradle",
    "build.gradle.kts",
    "MODULE.bazel",
    "WORKSPACE",
    "WORKSPACE.bazel",
];

/// The outermost build root at or above `folder` within its repository; else the repository. Outside a repository
/// the search stops below the home folder.
pub fn find_root(folder: &Path) -> Option<PathBuf> {
    let is_repository = |folder: &&Path| [".git", ".hg", ".jj"].iter().any(|name| folder.join(name).exists());
    let repository = folder.ancestors().find(is_repository);
    let home = std::env::home_dir();
    let mut root = repository;
    for ancestor in folder.ancestors() {
        let is_too_high = match repository {
            Some(repository) => !ancestor.starts_with(repository),
            None => Some(ancestor) == home.as_deref(),
        };
        if is_too_high {
            break;
        }
        if BUILD_FILES.iter().any(|name| ancestor.join(name).is_file()) {
            root = Some(ancestor);
        }
    }
    root.map(Path::to_owned)
}
