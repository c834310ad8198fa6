//! Where one project's libraries keep what is derived from them.

use thermos_storage::{Counts, Folder, KeyedCache};

/// The project's folder and the keyed caches that all its [`crate::Library`] values share.
pub struct LibraryCache {
    pub(crate) project: Folder,
    /// Each library's identity by its stamp, for all projects.
    pub(crate) identities: KeyedCache,
    /// The outlines of the library sources that have been opened.
    pub(crate) outlines: KeyedCache,
}

impl LibraryCache {
    pub fn new(project: Folder) -> Self {
        let identities = KeyedCache::new(project.cache().shared(), "queries", 4 << 20);
        let outlines = KeyedCache::new(project.clone(), "ast", 16 << 20);
        Self { project, identities, outlines }
    }

    pub fn counts(&self) -> Counts {
        [self.identities.counts(), self.outlines.counts()].into_iter().sum()
    }
}
