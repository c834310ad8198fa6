//! Which classes a file sees, and which of two with the same name.

use std::cmp::Reverse;
use std::sync::Arc;

use thermos_index::{File, Index, Name, Outline, SymbolKind};
use thermos_resolve::{LibraryId, Origin, World};

use crate::environment::Environment;

/// Files with the same viewpoint see the same classes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Viewpoint<'a> {
    module: Option<usize>,
    /// The source root that the file's package implies.
    root: &'a str,
}

impl<'a> Viewpoint<'a> {
    pub(crate) fn of(environment: &Environment, file: File<'a>) -> Self {
        Self { module: environment.module_of(file.path()), root: source_root(file) }
    }
}

/// The file's folder less its package's folders; all of it where the two disagree.
pub fn source_root(file: File<'_>) -> &str {
    let folder = file.path().rsplit_once('/').map_or("", |(folder, _)| folder);
    let step = |folder: &'_ str, name: &str| -> Option<usize> {
        let rest = folder.strip_suffix(name)?;
        if rest.is_empty() { Some(0) } else { rest.strip_suffix('/').map(str::len) }
    };
    let names = file.scope().rsplit('.').filter(|name| !name.is_empty());
    { names }.try_fold(folder, |rest, name| Some(&rest[..step(rest, name)?])).unwrap_or(folder)
}

pub(crate) struct Visible<'a> {
    index: &'a Index,
    environment: &'a Environment,
    viewpoint: Viewpoint<'a>,
    class_path: Vec<usize>,
}

impl<'a> Visible<'a> {
    pub(crate) fn new(index: &'a Index, environment: &'a Environment, viewpoint: Viewpoint<'a>) -> Self {
        Self { index, environment, viewpoint, class_path: environment.class_path(viewpoint.module) }
    }

    /// Sources shadow libraries.
    fn find(&self, package: Name, name: Name, is_module: bool) -> Option<(Origin, Arc<Outline>)> {
        let term = Outline::top_level_term(package, name);
        let declared = |file: File| {
            let outline = file.outline();
            let is_it = |it: &thermos_index::Symbol| {
                it.parent.is_none() && outline.name(it.name) == name && (it.kind == SymbolKind::Module) == is_module
            };
            (outline.name(Outline::SCOPE) == package && outline.symbols().iter().any(is_it)).then(|| Arc::new(outline))
        };
        let mut sources: Vec<_> =
            self.index.declaring(term).filter_map(|file| Some((self.precedence(file)?, file))).collect();
        if sources.len() > 1 {
            sources.sort_by_cached_key(|(precedence, file)| (*precedence, self.distance(*file), file.path()));
        }
        let in_library = |at: &usize| {
            let mut files = self.environment.libraries[*at].facts_for(package)?.declaring(term);
            Some((Origin::Library(LibraryId(*at as u32)), files.find_map(declared)?))
        };
        let in_sources = sources.into_iter().find_map(|(_, file)| Some((Origin::File(file.key()), declared(file)?)));
        in_sources.or_else(|| self.class_path.iter().find_map(in_library))
    }

    /// Where the file's module comes on this one's class path; `None` if it is not on it.
    fn precedence(&self, file: File) -> Option<usize> {
        let Some(own) = self.viewpoint.module else { return Some(0) };
        let (module, dependencies) =
            (self.environment.module_of(file.path())?, &self.environment.project().modules[own].dependencies);
        std::iter::once(&own).chain(dependencies).position(|each| *each == module)
    }

    /// With nothing else to go by, the own source root wins, then the one that shares most of its path.
    fn distance(&self, file: File) -> (bool, Reverse<usize>) {
        let root = source_root(file);
        let shared = root.split('/').zip(self.viewpoint.root.split('/')).take_while(|(a, b)| a == b).count();
        (root != self.viewpoint.root, Reverse(shared))
    }
}

impl World for Visible<'_> {
    fn class(&self, package: Name, name: Name) -> Option<(Origin, Arc<Outline>)> {
        self.find(package, name, false)
    }

    fn module(&self, name: Name) -> Option<(Origin, Arc<Outline>)> {
        self.find(Name::of(""), name, true)
    }
}
