//! The workspaces that the server has open, and which of them a document belongs to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossbeam_channel::Sender;
use thermos_workspace::{Options, Workspace, find_root};

use crate::{Event, uri};

/// Past this many, a file outside every folder is looked at from the workspace that was used last.
const MAX_WORKSPACES: usize = 32;

pub(crate) struct Folders {
    pub(crate) options: Options,
    events: Sender<Event>,
    /// Each with whether it has only the files directly in its root.
    open: Vec<(Workspace, bool)>,
    /// Numbers the workspaces.
    opened: usize,
    last_used: Option<Workspace>,
}

impl Folders {
    pub(crate) fn new(options: Options, events: Sender<Event>) -> Self {
        Self { options, events, open: Vec::new(), opened: 0, last_used: None }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Workspace> {
        self.open.iter().map(|(workspace, _)| workspace)
    }

    /// Opens the folder and starts to index it, unless it is part of an open one.
    pub(crate) fn add(&mut self, root: &Path, is_shallow: bool) -> Option<Workspace> {
        let (mut options, events, number) = (self.options.clone(), self.events.clone(), self.opened);
        self.opened += 1;
        options.is_shallow = is_shallow;
        options.on_progress = Arc::new(move |progress| _ = events.send(Event::Progress(number, progress)));
        let events = self.events.clone();
        options.on_idle = Arc::new(move |missing| _ = events.send(Event::Idle(number, missing)));
        let workspace = Workspace::open(root, options).map_err(|error| tracing::warn!("{error}")).ok()?;
        if let Some((known, _)) =
            self.open.iter().find(|(known, shallow)| known.root() == workspace.root() && *shallow <= is_shallow)
        {
            return Some(known.clone());
        }
        workspace.serve();
        self.open.push((workspace.clone(), is_shallow));
        Some(workspace)
    }

    pub(crate) fn remove(&mut self, root: &Path) {
        let is_it = |workspace: &Workspace| workspace.locate(root) == workspace.root();
        self.open.extract_if(.., |(workspace, _)| is_it(workspace)).for_each(|(workspace, _)| workspace.close());
        self.last_used.take_if(|workspace| is_it(workspace));
    }

    /// The workspace of a document, and its path there. A document that is no file has its URI for a path.
    pub(crate) fn find(&mut self, document: &str) -> (Option<Workspace>, PathBuf) {
        let fallback = self.last_used.clone().or_else(|| self.all().next().cloned());
        let Some(path) = uri::to_path(document) else { return (fallback, document.into()) };
        if let Some(fallback) = fallback.clone().filter(|workspace| workspace.is_library_file(&path)) {
            return (Some(fallback.clone()), fallback.locate(&path));
        }
        let holders = self.open.iter().map(|(workspace, is_shallow)| (workspace, *is_shallow, workspace.locate(&path)));
        let holders =
            holders.filter(
                |(it, is_shallow, path)| {
                    if *is_shallow { path.parent() == Some(it.root()) } else { path.starts_with(it.root()) }
                },
            );
        // Of nested folders, the outer one sees more.
        let holder = holders.min_by_key(|(workspace, is_shallow, _)| (*is_shallow, workspace.root().as_os_str().len()));
        let (workspace, path) = match holder {
            Some((workspace, _, path)) => (Some(workspace.clone()), path),
            None => {
                let workspace = self.adopt(&path).or(fallback);
                (workspace.clone(), workspace.map_or(path.clone(), |workspace| workspace.locate(&path)))
            }
        };
        self.last_used.clone_from(&workspace);
        (workspace, path)
    }

    /// Opens a workspace for a file that is in none: its build root or repository; else the folder of its
    /// outermost package; else its own folder, without subfolders.
    fn adopt(&mut self, file: &Path) -> Option<Workspace> {
        let is_source = file.extension().is_some_and(|extension| extension == "java");
        let folder = file.parent().filter(|folder| is_source && folder.is_dir() && self.open.len() < MAX_WORKSPACES)?;
        let root = find_root(folder).or_else(|| thermos_workspace::package_root(file));
        self.add(root.as_deref().unwrap_or(folder), root.is_none())
    }
}
