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
    let (repository, home) = (folder.ancestors().find(is_repository), std::env::home_dir());
    let is_within = |each: &&Path| match repository {
        Some(repository) => each.starts_with(repository),
        None => Some(*each) != home.as_deref(),
    };
    let build_roots =
        folder.ancestors().take_while(is_within).filter(|it| BUILD_FILES.iter().any(|name| it.join(name).is_file()));
    build_roots.last().or(repository).map(Path::to_owned)
}
