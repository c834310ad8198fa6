//! Which classes a file sees, and which of two with the same name.

use std::cmp::Reverse;
use std::sync::Arc;

use thermos_index::{File, Index, Name, Outline, Symbol, SymbolKind, Term};
use thermos_resolve::{LibraryId, Origin, World};

use crate::environment::{Environment, ModuleId};

/// Files with the same viewpoint see the same classes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Viewpoint<'a> {
    module: Option<ModuleId>,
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
    let mut root = folder;
    for name in file.scope().rsplit('.').filter(|name| !name.is_empty()) {
        match without_last_folder(root, name) {
            Some(parent) => root = parent,
            None => return folder,
        }
    }
    root
}

/// The parent of `folder`, if `folder` is called `name`.
fn without_last_folder<'a>(folder: &'a str, name: &str) -> Option<&'a str> {
    let rest = folder.strip_suffix(name)?;
    if rest.is_empty() { Some(rest) } else { rest.strip_suffix('/') }
}

/// A class or a module declaration that is looked for.
struct TopLevel {
    package: Name,
    name: Name,
    is_module: bool,
}

impl TopLevel {
    /// The file's outline, if it has this declaration.
    fn outline_in(&self, file: File) -> Option<Arc<Outline>> {
        let outline = file.outline();
        let is_wanted = |symbol: &Symbol| {
            symbol.parent.is_none()
                && outline.name(symbol.name) == self.name
                && (symbol.kind == SymbolKind::Module) == self.is_module
        };
        let declares_it = outline.name(Outline::SCOPE) == self.package && outline.symbols().iter().any(is_wanted);
        declares_it.then(|| Arc::new(outline))
    }
}

/// Of two files that declare the same class, the lesser wins. The order of the fields is that of their weight.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank<'a> {
    class_path_position: usize,
    is_in_other_root: bool,
    /// How many folders its source root shares with the viewpoint's.
    shared_folders: Reverse<usize>,
    path: &'a str,
}

/// The sources and libraries as they look from one viewpoint.
pub(crate) struct VisibleClasses<'a> {
    index: &'a Index,
    environment: &'a Environment,
    viewpoint: Viewpoint<'a>,
    class_path: Vec<LibraryId>,
}

impl<'a> VisibleClasses<'a> {
    pub(crate) fn new(index: &'a Index, environment: &'a Environment, viewpoint: Viewpoint<'a>) -> Self {
        Self { index, environment, viewpoint, class_path: environment.class_path(viewpoint.module) }
    }

    /// Sources shadow libraries.
    fn find(&self, wanted: &TopLevel) -> Option<(Origin, Arc<Outline>)> {
        let term = Outline::top_level_term(wanted.package, wanted.name);
        self.find_in_sources(wanted, term).or_else(|| self.find_in_libraries(wanted, term))
    }

    fn find_in_sources(&self, wanted: &TopLevel, term: Term) -> Option<(Origin, Arc<Outline>)> {
        let mut candidates = Vec::new();
        for file in self.index.declaring(term) {
            if let Some(position) = self.class_path_position(file) {
                candidates.push((position, file));
            }
        }
        if candidates.len() > 1 {
            candidates.sort_by_cached_key(|(position, file)| self.rank(*position, *file));
        }
        for (_, file) in candidates {
            if let Some(outline) = wanted.outline_in(file) {
                return Some((Origin::File(file.key()), outline));
            }
        }
        None
    }

    fn find_in_libraries(&self, wanted: &TopLevel, term: Term) -> Option<(Origin, Arc<Outline>)> {
        for &library in &self.class_path {
            let Some(facts) = self.environment.library(library).facts_for(wanted.package) else { continue };
            if let Some(outline) = facts.declaring(term).find_map(|file| wanted.outline_in(file)) {
                return Some((Origin::Library(library), outline));
            }
        }
        None
    }

    /// Where the file's module comes on this one's class path; `None` if it is not on it.
    fn class_path_position(&self, file: File) -> Option<usize> {
        let Some(own) = self.viewpoint.module else { return Some(0) };
        let module = self.environment.module_of(file.path())?;
        self.environment.visible_modules(own).position(|visible| visible == module)
    }

    fn rank<'f>(&self, class_path_position: usize, file: File<'f>) -> Rank<'f> {
        let root = source_root(file);
        let shared_folders = root.split('/').zip(self.viewpoint.root.split('/')).take_while(|(a, b)| a == b).count();
        Rank {
            class_path_position,
            is_in_other_root: root != self.viewpoint.root,
            shared_folders: Reverse(shared_folders),
            path: file.path(),
        }
    }
}

impl World for VisibleClasses<'_> {
    fn class(&self, package: Name, name: Name) -> Option<(Origin, Arc<Outline>)> {
        self.find(&TopLevel { package, name, is_module: false })
    }

    fn module(&self, name: Name) -> Option<(Origin, Arc<Outline>)> {
        self.find(&TopLevel { package: Name::of(""), name, is_module: true })
    }
}
