//! The workspace at one moment, with unsaved buffers in place of their files.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;
use thermos_classpath::Library;
use thermos_index::{File, FileKey, Index, Outline};
use thermos_project::{Jdk, Project};
use thermos_resolve::{Arena, Origin, Resolver, Source};

use crate::binder::{Binder, Sources};
use crate::cancel::Cancel;
use crate::checkout::Checkout;
use crate::document::{Buffers, Document, Text};
use crate::environment::ModuleId;
use crate::error::{Error, Result};
use crate::live_index::LiveIndex;
use crate::other_files::{OtherDocument, OtherFiles, Search};
use crate::pools::Priority;
use crate::recent::RecentTexts;
use crate::view::{Generation, Underlay, View};
use crate::world::{Viewpoint, VisibleClasses};

/// How often work on a snapshot is begun again while files keep changing under it.
pub(crate) const MAX_ATTEMPTS: usize = 20;

/// Takes snapshots, and checks afterwards that they were sound.
pub(crate) struct Snapshots {
    pub(crate) checkout: Arc<Checkout>,
    pub(crate) live: Arc<LiveIndex>,
    pub(crate) recent: Arc<RecentTexts>,
    pub(crate) binder: Binder,
}

impl Snapshots {
    pub(crate) fn take(&self, buffers: &Buffers, cancel: &Cancel) -> Snapshot<'_> {
        let (view, other_files) = self.live.view(&self.checkout, buffers);
        Snapshot {
            checkout: &self.checkout,
            recent: &self.recent,
            binder: &self.binder,
            view,
            other_files,
            buffers: buffers.clone(),
            cancel: cancel.clone(),
            outdated: Mutex::default(),
        }
    }

    /// Whether all that `snapshot` read was intact and current. If not, the next refresh repairs it.
    pub(crate) fn confirm(&self, snapshot: &Snapshot) -> bool {
        self.live.confirm(&snapshot.view, snapshot.take_outdated())
    }

    /// Asks `question` of one snapshot after another, until one is confirmed.
    pub(crate) fn query<T>(
        &self,
        buffers: &Buffers,
        cancel: &Cancel,
        question: impl Fn(&Snapshot) -> Result<T>,
    ) -> Result<T> {
        for attempt in 1..=MAX_ATTEMPTS {
            cancel.check()?;
            let snapshot = self.take(buffers, cancel);
            // Damaged tables can break any assumption, so a panic counts only if the snapshot was sound.
            let answer = catch_unwind(AssertUnwindSafe(|| question(&snapshot)));
            if self.confirm(&snapshot) {
                return answer.unwrap_or_else(|panic| resume_unwind(panic));
            }
            tracing::debug!("answer {attempt} rests on something damaged or outdated, and is thrown away");
        }
        Err(Error::Unsettled)
    }
}

pub struct Snapshot<'w> {
    checkout: &'w Checkout,
    recent: &'w RecentTexts,
    binder: &'w Binder,
    view: Arc<View>,
    other_files: OtherFiles,
    buffers: Buffers,
    cancel: Cancel,
    /// The files that were not what the index says when they were read.
    outdated: Mutex<Vec<String>>,
}

impl Snapshot<'_> {
    pub fn root(&self) -> &Path {
        &self.checkout.root
    }

    /// The facts of all files. For references, see [`Snapshot::bind`].
    pub fn index(&self) -> &Index {
        &self.view.index
    }

    pub fn project(&self) -> &Project {
        self.view.environment.project()
    }

    /// The JDK, and what is wrong with the choice of it.
    pub fn jdk(&self) -> (Option<&Jdk>, Option<&str>) {
        let chosen = &self.view.environment.chosen_jdk;
        (chosen.jdk.as_ref(), chosen.problem.as_deref())
    }

    /// In the numbering of [`Origin::Library`].
    pub fn libraries(&self) -> &[Library] {
        &self.view.environment.libraries
    }

    /// The position in [`Project::modules`] of the module that has `file`.
    pub fn module_of(&self, file: File) -> Option<usize> {
        self.view.environment.module_of(file.path()).map(ModuleId::position)
    }

    pub fn buffers(&self) -> &Buffers {
        &self.buffers
    }

    /// Fails if the question has been cancelled.
    pub fn check(&self) -> Result<()> {
        self.cancel.check()
    }

    /// The file at `path`, which is as [`crate::Workspace::locate`] gives it, in the workspace or not.
    pub fn open(&self, path: &Path) -> Result<Document> {
        let relative = self.checkout.source_path(path);
        if let Some(file) = relative.and_then(|relative| self.index().file(FileKey::of(&relative))) {
            let document = self.document(file)?;
            if self.buffers.get(path).is_none() {
                self.recent.keep(file.content(), &document.text);
            }
            return Ok(document);
        }
        let text = match self.buffers.get(path) {
            Some(buffer) => buffer.clone(),
            None => Arc::new(Text::read(path, None).map_err(Error::Input)?),
        };
        Ok(Document { path: path.into(), origin: Origin::Loose, text })
    }

    /// The text that the index's facts of `file` are true of.
    pub fn document(&self, file: File) -> Result<Document> {
        self.check()?;
        let path = self.checkout.absolute(file.path());
        let Some(text) = self.buffers.get(&path).cloned().or_else(|| self.read_if_unchanged(file, &path)) else {
            self.outdated.lock().push(file.path().into());
            return Err(Error::Unsettled);
        };
        Ok(Document { path: path.into(), origin: Origin::File(file.key()), text })
    }

    fn read_if_unchanged(&self, file: File, path: &Path) -> Option<Arc<Text>> {
        let environment = &self.view.environment;
        let text = Text::read(path, environment.encoding_of(file.path())).ok()?;
        if environment.content(file.path(), &text) != file.content() {
            return None;
        }
        // A recent copy is parsed already.
        Some(self.recent.get(file.content()).unwrap_or_else(|| Arc::new(text)))
    }

    /// Whether there is a file in any [`crate::Language`].
    pub fn has_other_files(&self) -> bool {
        !self.other_files.is_empty() || !self.other_files.unsaved(self.checkout, &self.buffers).is_empty()
    }

    /// Reads those of them that `search` wants, in the order of their paths. One that cannot be read costs a warning.
    pub fn search_other_files(&self, search: &Search) -> Result<Vec<OtherDocument>> {
        self.other_files.search(self.checkout, &self.buffers, &self.cancel, search)
    }

    /// The index with bindings for at least the files that `wanted` returns. That is not called if all have them.
    pub fn bind<'s>(&'s self, wanted: impl FnOnce() -> Vec<File<'s>>) -> Result<Index> {
        self.bind_with(Priority::Request, wanted, |_| Ok(()))
    }

    /// `on_batch` is told, of each segment, whether the workspace's own index took it.
    pub(crate) fn bind_with<'s>(
        &'s self,
        priority: Priority,
        wanted: impl FnOnce() -> Vec<File<'s>>,
        on_batch: impl FnMut(bool) -> Result<()>,
    ) -> Result<Index> {
        let sources = Sources { view: &self.view, read: &|file| self.document(file) };
        self.binder.bind(&sources, priority, wanted, on_batch)
    }

    /// The stored outline, if the index has the file.
    pub fn outline(&self, document: &Document) -> Outline {
        match self.file_of(document.origin) {
            Some(file) => file.outline(),
            None => thermos_syntax::outline(document.text.tree()),
        }
    }

    /// Runs `work` with a resolver that sees what `document` sees.
    pub fn resolve<T>(&self, document: &Document, work: impl for<'a> FnOnce(&Resolver<'a>, &Source) -> T) -> T {
        let source =
            Source { origin: document.origin, tree: document.text.tree(), outline: Arc::new(self.outline(document)) };
        self.resolve_from(document.origin, |resolver| work(resolver, &source))
    }

    /// Runs `work` with a resolver that sees what `origin` sees. A library sees everything.
    pub fn resolve_from<T>(&self, origin: Origin, work: impl for<'a> FnOnce(&Resolver<'a>) -> T) -> T {
        let environment = &self.view.environment;
        let viewpoint = self.file_of(origin).map(|file| Viewpoint::of(environment, file)).unwrap_or_default();
        let world = VisibleClasses::new(self.index(), environment, viewpoint);
        let arena = Arena::default();
        work(&Resolver::new(&arena, &world))
    }

    /// What the `lombok.config` files above `file` say.
    pub fn lombok_of(&self, file: File) -> &thermos_syntax::Lombok {
        self.view.environment.lombok_of(file.path())
    }

    /// The outline that `file` would have with another text.
    pub fn outline_for(&self, file: File, text: &Text) -> Outline {
        thermos_syntax::outline_with(text.tree(), self.view.environment.lombok_of(file.path()))
    }

    /// Runs `question` as if the files had the texts in `buffers`, which replace this snapshot's own.
    pub fn suppose<T>(&self, buffers: &Buffers, question: impl FnOnce(&Snapshot) -> T) -> T {
        let underlay = Underlay {
            generation: Generation::default(),
            index: self.index().clone(),
            environment: self.view.environment.clone(),
        };
        let view = View::new(self.checkout, underlay, buffers, None);
        let other = Snapshot {
            view,
            other_files: self.other_files.clone(),
            buffers: buffers.clone(),
            cancel: self.cancel.clone(),
            outdated: Mutex::default(),
            ..*self
        };
        let answer = question(&other);
        self.outdated.lock().extend(other.take_outdated());
        answer
    }

    pub fn file_of(&self, origin: Origin) -> Option<File<'_>> {
        if let Origin::File(key) = origin { self.index().file(key) } else { None }
    }

    fn take_outdated(&self) -> Vec<String> {
        std::mem::take(&mut self.outdated.lock())
    }
}
