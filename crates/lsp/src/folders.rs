//! The workspaces that the server has open, and which of them a document belongs to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossbeam_channel::Sender;
use thermos_workspace::{Options, Workspace, find_root};

use crate::{Event, uri};

/// Past this many, a file outside every folder is looked at from the workspace that was used last.
const MAX_WORKSPACES: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FolderId(usize);

/// Which files belong to a folder. What sees more sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    Recursive,
    /// Only those directly in it.
    Shallow,
}

struct Folder {
    workspace: Workspace,
    depth: Depth,
}

/// Where a document belongs.
pub(crate) struct Found {
    pub(crate) workspace: Option<Workspace>,
    /// As the workspace spells it. A document that is no file has its URI for a path.
    pub(crate) path: PathBuf,
}

pub(crate) struct Folders {
    pub(crate) options: Options,
    events: Sender<Event>,
    open: Vec<Folder>,
    next_id: usize,
    last_used: Option<Workspace>,
}

impl Folders {
    pub(crate) fn new(options: Options, events: Sender<Event>) -> Self {
        Self { options, events, open: Vec::new(), next_id: 0, last_used: None }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Workspace> {
        self.open.iter().map(|folder| &folder.workspace)
    }

    /// Opens the folder and starts to index it, unless it is open already.
    pub(crate) fn add(&mut self, root: &Path, depth: Depth) -> Option<Workspace> {
        let workspace = match Workspace::open(root, self.options_for_next(depth)) {
            Ok(workspace) => workspace,
            Err(error) => {
                tracing::warn!("{error}");
                return None;
            }
        };
        for known in &self.open {
            if known.workspace.root() == workspace.root() && known.depth <= depth {
                return Some(known.workspace.clone());
            }
        }
        tracing::debug!(root = %workspace.root().display(), "open a folder");
        workspace.serve();
        self.open.push(Folder { workspace: workspace.clone(), depth });
        Some(workspace)
    }

    fn options_for_next(&mut self, depth: Depth) -> Options {
        let folder = FolderId(self.next_id);
        self.next_id += 1;
        let mut options = self.options.clone();
        options.is_shallow = depth == Depth::Shallow;
        let events = self.events.clone();
        options.on_progress = Arc::new(move |progress| _ = events.send(Event::Progress(folder, progress)));
        let events = self.events.clone();
        options.on_idle =
            Arc::new(move |missing_dependencies| _ = events.send(Event::Idle { folder, missing_dependencies }));
        options
    }

    pub(crate) fn remove(&mut self, root: &Path) {
        let has_root = |workspace: &Workspace| workspace.locate(root) == workspace.root();
        for folder in self.open.extract_if(.., |folder| has_root(&folder.workspace)) {
            folder.workspace.close();
        }
        self.last_used.take_if(|workspace| has_root(workspace));
    }

    pub(crate) fn find(&mut self, document: &str) -> Found {
        let fallback = self.last_used.clone().or_else(|| self.all().next().cloned());
        let Some(path) = uri::to_path(document) else {
            return Found { workspace: fallback, path: document.into() };
        };
        if fallback.as_ref().is_some_and(|workspace| workspace.is_library_file(&path)) {
            return Found::within(fallback, path);
        }
        let found = match self.find_open(&path) {
            Some(found) => found,
            None => Found::within(self.open_for(&path).or(fallback), path),
        };
        self.last_used.clone_from(&found.workspace);
        found
    }

    fn find_open(&self, file: &Path) -> Option<Found> {
        let mut holders = Vec::new();
        for folder in &self.open {
            let path = folder.workspace.locate(file);
            if folder.holds(&path) {
                holders.push((folder, path));
            }
        }
        // Of nested folders, the outer one sees more.
        let (folder, path) =
            holders.into_iter().min_by_key(|(folder, _)| (folder.depth, folder.workspace.root().as_os_str().len()))?;
        Some(Found { workspace: Some(folder.workspace.clone()), path })
    }

    /// Opens a workspace for a file that is in none: its build root or repository; else the folder of its
    /// outermost package; else its own folder, without subfolders.
    fn open_for(&mut self, file: &Path) -> Option<Workspace> {
        let folder = file.parent()?;
        let is_source = file.extension().is_some_and(|extension| extension == "java");
        if !is_source || !folder.is_dir() || self.open.len() >= MAX_WORKSPACES {
            return None;
        }
        match find_root(folder).or_else(|| thermos_workspace::package_root(file)) {
            Some(root) => self.add(&root, Depth::Recursive),
            None => self.add(folder, Depth::Shallow),
        }
    }
}

impl Folder {
    fn holds(&self, path: &Path) -> bool {
        match self.depth {
            Depth::Recursive => path.starts_with(self.workspace.root()),
            Depth::Shallow => path.parent() == Some(self.workspace.root()),
        }
    }
}

impl Found {
    fn within(workspace: Option<Workspace>, file: PathBuf) -> Self {
        let path = match &workspace {
            Some(workspace) => workspace.locate(&file),
            None => file,
        };
        Self { workspace, path }
    }
}
