//! Finds JARs that are named by a folder or a pattern, and the sources beside them.

use std::path::{Path, PathBuf};

use crate::LibraryPath;
use crate::inputs::Disk;

/// How many levels of a folder of JARs are searched.
const FOLDER_DEPTH: usize = 8;
/// The same for a pattern with `**`.
const PATTERN_DEPTH: usize = 16;

/// The JARs of classes in `folder` and below.
pub(crate) fn in_folder(disk: &Disk, folder: &Path) -> Vec<PathBuf> {
    below(disk, folder, FOLDER_DEPTH)
}

/// The JARs that a pattern matches, or the one JAR or class folder that a plain path names.
pub(crate) fn matching(disk: &Disk, path: &Path) -> Vec<PathBuf> {
    let has_wildcard =
        |path: &Path| path.strip_prefix(&disk.root).unwrap_or(path).to_string_lossy().contains(['*', '?']);
    let base = path.ancestors().find(|ancestor| !has_wildcard(ancestor)).unwrap_or(path);
    if base == path {
        return if disk.is_file_or_folder(path) { vec![path.to_owned()] } else { Vec::new() };
    }
    let pattern = path.strip_prefix(base).unwrap_or(path).to_string_lossy().replace('\\', "/");
    let Ok(glob) = globset::GlobBuilder::new(&pattern).literal_separator(true).build() else { return Vec::new() };
    let matcher = glob.compile_matcher();
    let depth = if pattern.contains("**") { PATTERN_DEPTH } else { pattern.split('/').count() };
    let mut jars = below(disk, base, depth);
    jars.retain(|jar| jar.strip_prefix(base).is_ok_and(|relative| matcher.is_match(relative)));
    jars
}

fn below(disk: &Disk, folder: &Path, depth: usize) -> Vec<PathBuf> {
    let mut jars = Vec::new();
    if depth == 0 {
        return jars;
    }
    for entry in disk.list(folder) {
        let name = entry.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if name.ends_with("-sources.jar") || name.ends_with("-javadoc.jar") {
            continue;
        }
        if name.ends_with(".jar") && entry.is_file() {
            jars.push(entry);
        } else if entry.is_dir() && !entry.is_symlink() {
            jars.extend(below(disk, &entry, depth - 1));
        }
    }
    jars
}

/// `a-sources.jar` beside `a.jar` has its sources.
pub(crate) fn with_sources(disk: &Disk, classes: PathBuf) -> LibraryPath {
    let stem = classes.file_stem().unwrap_or_default().to_string_lossy();
    let sources = classes.with_file_name(format!("{stem}-sources.jar"));
    LibraryPath { sources: disk.is_file(&sources).then_some(sources), classes }
}
