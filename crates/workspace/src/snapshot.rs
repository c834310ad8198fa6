//! The workspace at one moment, with unsaved buffers in place of their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use thermos_classpath::Library;
use thermos_index::{Content, File, FileKey, Index, Outline};
use thermos_project::{Jdk, Project};
use thermos_resolve::{Arena, Origin, Resolver, Source};

use crate::environment::Environment;
use crate::update::Batch;
use crate::world::{Viewpoint, Visible};
use crate::{Buffers, Cancel, Document, Error, Result, Shared, Text};

/// What snapshots with the same files and buffers share.
pub(crate) struct View {
    generation: u64,
    /// The buffers that differ from their files.
    pub(crate) unsaved: Vec<(FileKey, Content)>,
    pub(crate) index: Index,
    /// `index`, with the bindings that have been resolved on demand since.
    pub(crate) bound: Mutex<Index>,
    pub(crate) environment: Arc<Environment>,
}

impl View {
    pub(crate) fn is_damaged(&self) -> bool {
        let bound = self.bound.lock().clone();
        bound.is_damaged()
    }
}

pub struct Snapshot<'w> {
    pub(crate) shared: &'w Shared,
    view: Arc<View>,
    buffers: Buffers,
    pub(crate) cancel: Cancel,
    /// The files that were not what the index says when they were read.
    outdated: Mutex<Vec<String>>,
}

impl Shared {
    pub(crate) fn snapshot(&self, buffers: &Buffers, cancel: &Cancel) -> Snapshot<'_> {
        let view = self.despite_damage(|| {
            let (state, environment) = self.current();
            let (index, generation, previous) = (state.index.clone(), state.generation, state.view.clone());
            drop(state);
            self.overlay(View::new(generation, Vec::new(), index, environment), buffers, previous)
        });
        if buffers.iter().next().is_some() {
            self.state.lock().view = Some(view.clone());
        }
        Snapshot { shared: self, view, buffers: buffers.clone(), cancel: cancel.clone(), outdated: Mutex::default() }
    }

    /// `disk` with `buffers` over it. What is still true of `previous` is kept.
    fn overlay(&self, disk: View, buffers: &Buffers, previous: Option<Arc<View>>) -> Arc<View> {
        let View { generation, mut index, environment, .. } = disk;
        let differing = buffers.iter().filter_map(|(path, text)| {
            let path = self.source_path(path)?;
            let content = environment.content(&path, text);
            index.file(FileKey::of(&path)).is_none_or(|file| file.content() != content).then_some((path, content, text))
        });
        let mut differing: Vec<_> = differing.collect();
        differing.sort_by(|a, b| a.0.cmp(&b.0));
        let unsaved: Vec<_> = differing.iter().map(|(path, content, _)| (FileKey::of(path), *content)).collect();
        if let Some(previous) = previous.as_ref().filter(|it| it.generation == generation && it.unsaved == unsaved) {
            return previous.clone();
        }
        let mut batch = Batch::default();
        differing
            .iter()
            .for_each(|(path, content, text)| batch.add(&index, path, *content, text, environment.lombok_of(path)));
        if let (Some(facts), changes) = batch.finish() {
            index.add_facts(facts);
            index.invalidate(&changes);
        }
        if let Some(previous) = previous.filter(|it| !unsaved.is_empty() && Arc::ptr_eq(&it.environment, &environment))
        {
            let bound = previous.bound.lock().clone();
            if !bound.is_damaged() {
                index.adopt_bindings(&bound);
            }
        }
        Arc::new(View::new(generation, unsaved, index, environment))
    }

    /// With the system's separator throughout, so that one file has one spelling.
    pub(crate) fn absolute(&self, relative: &str) -> PathBuf {
        if cfg!(windows) { self.root.join(relative.replace('/', "\\")) } else { self.root.join(relative) }
    }

    /// The relative path of a source file of the workspace.
    pub(crate) fn source_path(&self, path: &Path) -> Option<String> {
        let relative = path.strip_prefix(&self.root).ok()?.to_str()?;
        (relative.ends_with(".java") && !self.options.cache.owns(path))
            .then(|| if cfg!(windows) { relative.replace('\\', "/") } else { relative.into() })
    }
}

impl View {
    fn new(generation: u64, unsaved: Vec<(FileKey, Content)>, index: Index, environment: Arc<Environment>) -> Self {
        Self { generation, unsaved, bound: Mutex::new(index.clone()), index, environment }
    }
}

impl Snapshot<'_> {
    pub fn root(&self) -> &Path {
        &self.shared.root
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
        (self.view.environment.jdk.as_ref(), self.view.environment.jdk_problem.as_deref())
    }

    /// In the numbering of [`Origin::Library`].
    pub fn libraries(&self) -> &[Library] {
        &self.view.environment.libraries
    }

    /// The position in [`Project::modules`] of the module that has `file`.
    pub fn module_of(&self, file: File) -> Option<usize> {
        self.view.environment.module_of(file.path())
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
        let relative = self.shared.source_path(path);
        if let Some(file) = relative.and_then(|relative| self.index().file(FileKey::of(&relative))) {
            let document = self.document(file)?;
            if self.buffers.get(path).is_none() {
                self.shared.recent.keep(file.content(), &document.text);
            }
            return Ok(document);
        }
        let text = self.buffers.get(path).cloned().map_or_else(|| Text::read(path, None).map(Arc::new), Ok);
        Ok(Document { path: path.into(), origin: Origin::Loose, text: text.map_err(Error::Input)? })
    }

    /// The text that the index's facts of `file` are true of.
    pub fn document(&self, file: File) -> Result<Document> {
        self.check()?;
        let (relative, path) = (file.path(), self.shared.absolute(file.path()));
        let from_disk = || {
            let text = Text::read(&path, self.view.environment.encoding_of(relative)).ok();
            let text = text.filter(|text| self.view.environment.content(relative, text) == file.content())?;
            Some(self.shared.recent.get(file.content()).unwrap_or_else(|| Arc::new(text)))
        };
        let Some(text) = self.buffers.get(&path).cloned().or_else(from_disk) else {
            self.outdated.lock().push(relative.into());
            return Err(Error::Unsettled);
        };
        Ok(Document { path: path.into(), origin: Origin::File(file.key()), text })
    }

    /// The stored outline, if the index has the file.
    pub fn outline(&self, document: &Document) -> Outline {
        self.file_of(document.origin).map_or_else(|| thermos_syntax::outline(document.text.tree()), File::outline)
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
        let (world, arena) = (Visible::new(self.index(), environment, viewpoint), Arena::default());
        work(&Resolver::new(&arena, &world))
    }

    /// The outline that `file` would have with another text.
    pub fn outline_for(&self, file: File, text: &Text) -> Outline {
        thermos_syntax::outline_with(text.tree(), self.view.environment.lombok_of(file.path()))
    }

    /// Runs `question` as if the files had the texts in `buffers`, which replace this snapshot's own.
    pub fn suppose<T>(&self, buffers: &Buffers, question: impl FnOnce(&Snapshot) -> T) -> T {
        let now = View::new(0, Vec::new(), self.index().clone(), self.view.environment.clone());
        let view = self.shared.overlay(now, buffers, None);
        let other = Snapshot {
            view,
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

    pub(crate) fn view(&self) -> &View {
        &self.view
    }

    pub(crate) fn take_outdated(&self) -> Vec<String> {
        std::mem::take(&mut self.outdated.lock())
    }
}
