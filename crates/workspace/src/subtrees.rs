//! A part of the workspace, such as the part that a sweep must look at.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Bound;

/// Relative paths, each standing for itself and everything below it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Subtrees(BTreeSet<String>);

impl Subtrees {
    pub(crate) fn everything() -> Self {
        Self([String::new()].into())
    }

    pub(crate) fn is_everything(&self) -> bool {
        self.contains("")
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &String> {
        self.0.iter()
    }

    /// Whether `path` itself is listed.
    pub(crate) fn contains(&self, path: &str) -> bool {
        self.0.contains(path)
    }

    /// Whether `path` or a folder above it is listed.
    pub(crate) fn covers(&self, path: &str) -> bool {
        self.is_everything()
            || self.contains(path)
            || path.match_indices('/').any(|(slash, _)| self.contains(&path[..slash]))
    }

    /// Whether a path strictly below `folder` is listed.
    pub(crate) fn has_path_below(&self, folder: &str) -> bool {
        self.below(folder).next().is_some()
    }

    pub(crate) fn insert(&mut self, path: String) {
        self.0.insert(path);
    }

    pub(crate) fn add_all(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&String) -> bool) {
        self.0.retain(keep);
    }

    /// Removes `folder` and the paths below it.
    pub(crate) fn remove_subtree(&mut self, folder: &str) {
        let below: Vec<String> = self.below(folder).cloned().collect();
        for path in &below {
            self.0.remove(path);
        }
        self.0.remove(folder);
    }

    fn below(&self, folder: &str) -> impl Iterator<Item = &String> {
        let prefix = if folder.is_empty() { String::new() } else { format!("{folder}/") };
        self.0
            .range::<str, _>((Bound::Excluded(&*prefix), Bound::Unbounded))
            .take_while(move |path| path.starts_with(&prefix))
    }
}

impl FromIterator<String> for Subtrees {
    fn from_iter<I: IntoIterator<Item = String>>(paths: I) -> Self {
        Self(paths.into_iter().collect())
    }
}

/// Short enough for a line of the log.
impl fmt::Display for Subtrees {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.first() {
            None => write!(formatter, "nothing"),
            Some(_) if self.is_everything() => write!(formatter, "everything"),
            Some(only) if self.len() == 1 => write!(formatter, "{only}"),
            Some(first) => write!(formatter, "{first} and {} more", self.len() - 1),
        }
    }
}
