//! Binds each name in a Java file to its declaration, as the language specification and javac do.
//!
//! Nothing is attributed twice. An argument is first reduced to what does not depend on its target; overloads are
//! tried against that; only then are the bodies of implicit lambdas walked. Other classes come from a [`World`] as
//! outlines, and are completed on demand.

mod analysis;
mod calls;
mod changes;
mod declaration;
mod keys;
mod lookup;
mod model;
mod rivals;
mod types;
mod walk;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

pub use analysis::{Analysis, LocalKind, Occurrence, Override, Subject, Target};
pub use changes::changes;
pub use declaration::Declaration;
pub use keys::symbol_key;
use rustc_hash::FxHashMap;
use thermos_index::{FileKey, Name, Outline};
use thermos_syntax::Tree;

use crate::model::memo::{Memo, Recorder};
use crate::model::{Class, Member, Unit};
use crate::types::inference::Inference;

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

/// The memory of a [`Resolver`].
#[derive(Default)]
pub struct Arena {
    bump: bumpalo::Bump,
    outlines: typed_arena::Arena<Arc<Outline>>,
}

impl Arena {
    /// Roughly how many bytes are held. Nothing is freed until the arena is dropped.
    pub fn size(&self) -> usize {
        self.bump.allocated_bytes() + self.outlines.len() * 4096
    }
}

type Memos<'a, K, T> = RefCell<FxHashMap<K, &'a Memo<'a, T>>>;

/// Resolves files of one module, on one thread. What it learns of other classes serves the next file too.
pub struct Resolver<'a> {
    arena: &'a Arena,
    world: &'a dyn World,
    files: RefCell<FxHashMap<FileKey, &'a Unit<'a>>>,
    top_level: RefCell<FxHashMap<(Name, Name), Option<&'a Class<'a>>>>,
    /// By unit id and simple name.
    unit_types: Memos<'a, (u32, Name), Option<&'a Class<'a>>>,
    /// By class id and name.
    methods: Memos<'a, (u32, Name), &'a [&'a Member<'a>]>,
    next_id: Cell<u32>,
    recorder: Recorder,
    inference: Inference<'a>,
}

impl<'a> Resolver<'a> {
    pub fn new(arena: &'a Arena, world: &'a dyn World) -> Self {
        Self {
            arena,
            world,
            files: RefCell::default(),
            top_level: RefCell::default(),
            unit_types: RefCell::default(),
            methods: RefCell::default(),
            next_id: Cell::new(0),
            recorder: Recorder::default(),
            inference: Inference::default(),
        }
    }

    #[inline]
    fn alloc<T>(&self, value: T) -> &'a T {
        self.arena.bump.alloc(value)
    }

    #[inline]
    fn alloc_all<T>(&self, values: impl IntoIterator<Item = T>) -> &'a [T] {
        // Collected first: producing a value may allocate too.
        let values: smallvec::SmallVec<[T; 8]> = values.into_iter().collect();
        if values.is_empty() { &[] } else { self.arena.bump.alloc_slice_fill_iter(values) }
    }

    fn fresh_id(&self) -> u32 {
        self.next_id.replace(self.next_id.get() + 1)
    }
}
