//! The way in: a file to its bindings, or to its semantic model.

use thermos_index::{FileBindings, Name};
use thermos_syntax::{Span, Tree};

use crate::arena::Arena;
use crate::classes::Classes;
use crate::declaration::Declaration;
use crate::lookup::{Lookup, MethodTables};
use crate::model::{self, Model, Subject};
use crate::walk::WHOLE_FILE;
use crate::world::{Source, World};

/// Resolves files of one module, on one thread. What it learns of other classes serves the next file too.
pub struct Resolver<'a> {
    classes: Classes<'a>,
    methods: MethodTables<'a>,
}

impl<'a> Resolver<'a> {
    pub fn new(arena: &'a Arena, world: &'a dyn World) -> Self {
        Self { classes: Classes::new(arena, world), methods: MethodTables::default() }
    }

    /// What the index keeps of a file.
    pub fn bind(&self, source: &Source) -> FileBindings {
        crate::bindings::of_file(self.lookup(), source)
    }

    /// What the index keeps of a file on which [`Self::bind`] has just panicked. The resolver must not be used again.
    pub fn bindings_after_failure(&self, tree: &Tree) -> FileBindings {
        crate::bindings::after_failure(self.lookup(), tree)
    }

    /// The model of a whole file.
    pub fn model<'t>(&self, source: &Source<'t>) -> Model<'_, 'a, 't> {
        self.model_of(source, WHOLE_FILE)
    }

    /// The model of the imports and members that meet `region`, themselves or with their documentation.
    pub fn model_of<'t>(&self, source: &Source<'t>, region: Span) -> Model<'_, 'a, 't> {
        Model::new(self.lookup(), source, region)
    }

    /// As [`Model::subjects_at`], for a symbol of a file's outline.
    pub fn subject_of(&self, declaration: &Declaration) -> Option<Subject> {
        model::subject_of(self.lookup(), declaration)
    }

    /// Whether `package` has a top-level class called `name`.
    pub fn has_class(&self, package: Name, name: Name) -> bool {
        self.classes.top_level_class(package, name).is_some()
    }

    fn lookup(&self) -> Lookup<'_, 'a> {
        Lookup::new(&self.classes, &self.methods)
    }
}
