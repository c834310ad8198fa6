//! The semantic model: all that a walk found in a file or in a part of it, for features to ask about.

mod access;
mod ancestry;
mod calls;
mod expressions;
mod inheritance;
mod names;
mod problems;
mod record;
mod scopes;
mod subjects;

pub use access::Inaccessible;
pub use ancestry::Ancestor;
pub use calls::{Call, TypeArgument};
pub use expressions::Type;
pub use inheritance::Holder;
pub use names::{NameUse, Occurrence, Override, Target};
pub use problems::{Problem, ProblemKind};
use record::Record;
pub use scopes::Visible;
pub(crate) use subjects::subject_of;
pub use subjects::{Receiver, Subject};
use thermos_syntax::{Span, Tree};

use crate::lookup::Lookup;
use crate::types::Types;
use crate::walk;
use crate::world::Source;

/// It borrows the resolver that made it (`'r`), that resolver's arena (`'a`) and the tree (`'t`).
pub struct Model<'r, 'a, 't> {
    lookup: Lookup<'r, 'a>,
    types: Types<'r, 'a>,
    tree: &'t Tree,
    record: Record<'a>,
}

impl<'r, 'a, 't> Model<'r, 'a, 't> {
    pub(crate) fn new(lookup: Lookup<'r, 'a>, source: &Source<'t>, region: Span) -> Self {
        let mut record = Record::default();
        walk::file(lookup, source, region, &mut record);
        record.bindings.sort_by_key(|binding| binding.span);
        Self { lookup, types: lookup.types(), tree: source.tree, record }
    }

    pub fn tree(&self) -> &'t Tree {
        self.tree
    }
}
