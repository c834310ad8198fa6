//! Where the workspace is on disk, and how the paths of its files are spelled. A relative path is a string with `/`
//! between its names on every system, and the root is the empty one.

use std::path::{Path, PathBuf};

use thermos_storage::{Cache, Folder};

use crate::error::{Error, Result};

pub(crate) const IGNORE_FILE: &str = ".gitignore";

pub(crate) struct Checkout {
    /// Canonical.
    pub(crate) root: PathBuf,
    /// Only the files directly in the root belong to the workspace.
    pub(crate) is_shallow: bool,
    /// It may lie below the root, and its files are no sources then.
    pub(crate) cache: Cache,
}

impl Checkout {
    /// Fails unless `root` is a folder.
    pub(crate) fn canonical_root(root: &Path) -> Result<PathBuf> {
        let unusable = |reason: String| Error::Input(format!("cannot use {} as a workspace: {reason}", root.display()));
        let canonical = dunce::canonicalize(root).map_err(|error| unusable(error.to_string()))?;
        if !canonical.is_dir() {
            return Err(unusable("it is not a folder".into()));
        }
        Ok(canonical)
    }

    /// This checkout's part of the cache. A shallow workspace does not share it with a full one at the same root.
    pub(crate) fn cache_folder(&self) -> Folder {
        if self.is_shallow { self.cache.project(&self.root.join(".")) } else { self.cache.project(&self.root) }
    }

    /// The canonical path of the cache, if it is inside the workspace.
    pub(crate) fn cache_below_root(&self) -> Option<PathBuf> {
        dunce::canonicalize(self.cache.root()).ok().filter(|cache| cache.starts_with(&self.root))
    }

    /// With the system's separator throughout, so that one file has one spelling.
    pub(crate) fn absolute(&self, relative: &str) -> PathBuf {
        if cfg!(windows) { self.root.join(relative.replace('/', "\\")) } else { self.root.join(relative) }
    }

    /// The relative path of a source file of the workspace.
    pub(crate) fn source_path(&self, path: &Path) -> Option<String> {
        self.relative(path).filter(|relative| relative.ends_with(".java"))
    }

    /// The relative path of any file of the workspace.
    pub(crate) fn relative(&self, path: &Path) -> Option<String> {
        let relative = path.strip_prefix(&self.root).ok()?.to_str()?;
        if self.cache.owns(path) {
            return None;
        }
        Some(if cfg!(windows) { relative.replace('\\', "/") } else { relative.into() })
    }

    /// `path` with as many of its links resolved as keeps it in the workspace; with all of them if nothing does.
    pub(crate) fn locate(&self, path: &Path) -> PathBuf {
        let mut most_resolved = None;
        for ancestor in path.ancestors() {
            let Ok(rest) = path.strip_prefix(ancestor) else { continue };
            let Ok(canonical) = dunce::canonicalize(ancestor) else { continue };
            let spelling: PathBuf = canonical.components().chain(rest.components()).collect();
            if spelling.starts_with(&self.root) {
                return spelling;
            }
            most_resolved.get_or_insert(spelling);
        }
        most_resolved.unwrap_or_else(|| path.to_owned())
    }
}
