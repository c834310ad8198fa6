//! Knows which parts of the workspace may have changed since the last refresh.

use std::path::Path;

use crate::subtrees::Subtrees;
use crate::sweep::UnwatchedLinks;
use crate::watcher::Watcher;

#[derive(Default)]
pub(crate) struct ChangeDetector {
    pub(crate) watcher: Watcher,
    /// What must be looked at again, whatever the watcher says.
    pub(crate) suspect: Subtrees,
    /// As the last sweep of everything found them.
    pub(crate) links: UnwatchedLinks,
}

impl ChangeDetector {
    /// What must be swept to take in every change up to this moment. Everything is suspect until the caller says
    /// otherwise, so that after a panic the next refresh starts over.
    pub(crate) fn take_scope(&mut self, root: &Path) -> Subtrees {
        let mut scope = std::mem::replace(&mut self.suspect, Subtrees::everything());
        scope.add_all(self.watcher.take_changes());
        self.links.add_to_scope(&mut scope, root);
        scope
    }
}
