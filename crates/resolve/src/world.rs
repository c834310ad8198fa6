//! What the resolver is given: a file, and a way to the classes that it can see.

use std::sync::Arc;

use thermos_index::{FileKey, Name, Outline};
use thermos_syntax::Tree;

/// The classes that the code of one module can see.
pub trait World {
    /// The outline that declares the top-level class `name` in `package`.
    fn class(&self, package: Name, name: Name) -> Option<(Origin, Arc<Outline>)>;

    /// The outline that declares the module `name`.
    fn module(&self, name: Name) -> Option<(Origin, Arc<Outline>)>;
}

/// Where an outline came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A source file of the workspace.
    File(FileKey),
    /// A class file.
    Library(LibraryId),
    /// The file being resolved, when the index does not hold it. Its symbols have the keys of a library's.
    Loose,
}

/// A library's position among those of the workspace.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct LibraryId(pub u32);

/// A file to resolve.
#[derive(Clone)]
pub struct Source<'t> {
    pub origin: Origin,
    pub tree: &'t Tree,
    /// The outline of `tree`.
    pub outline: Arc<Outline>,
}
