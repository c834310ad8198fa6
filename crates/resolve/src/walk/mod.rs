//! Walks a file's tree once, keeping the scope and typing expressions, and tells a recorder what it finds.

mod annotations;
mod calls;
mod conditionals;
mod creations;
mod declarations;
mod documentation;
mod expressions;
mod extensions;
mod flow;
mod functions;
mod generated;
mod half_typed;
mod header;
mod implicit;
mod names;
mod patterns;
mod poly;
mod statements;
mod written_types;

use thermos_index::{Role, Usage};
use thermos_syntax::{Node, Span, Tree, with_stack};

use self::conditionals::Operand;
use crate::calls::Calls;
use crate::classes::{Classes, Entry, Local, LocalKind, Scope, Unit};
use crate::infer::Inference;
use crate::lookup::Lookup;
use crate::recorder::{Binding, Recorder, Referent, Sought};
use crate::types::{Ty, Types};
use crate::world::Source;

/// The region that leaves nothing out.
pub(crate) const WHOLE_FILE: Span = Span { start: 0, end: u32::MAX };

/// Walks the imports and members of a file that meet `region`, themselves or with their documentation.
pub(crate) fn file<'a, 't>(
    lookup: Lookup<'_, 'a>,
    source: &Source<'t>,
    region: Span,
    recorder: &mut impl Recorder<'a, 't>,
) {
    let infer = Inference::new(lookup.types());
    let mut walker = Walker {
        classes: lookup.classes,
        types: lookup.types(),
        lookup,
        infer: &infer,
        calls: Calls::new(lookup, &infer),
        recorder,
        tree: source.tree,
        unit: lookup.classes.unit(source.origin, source.outline.clone()),
        region,
        returns: Sink::Typed(Ty::UNKNOWN),
        yields: Sink::Typed(Ty::UNKNOWN),
        labels: Vec::new(),
        extensions: Vec::new(),
        constant_names: Vec::new(),
        depth: 0,
        early_lambdas: 0,
    };
    with_stack(|| walker.compilation_unit());
}

/// Where the values of `return` or `yield` go.
enum Sink<'a, 't> {
    Typed(Ty<'a>),
    /// Their target is not known yet.
    Collected(Vec<Operand<'a, 't>>),
}

impl<'a, 't> Sink<'a, 't> {
    fn into_values(self) -> Vec<Operand<'a, 't>> {
        match self {
            Self::Collected(values) => values,
            Self::Typed(_) => Vec::new(),
        }
    }
}

struct Walker<'r, 'a, 't, R> {
    classes: &'r Classes<'a>,
    types: Types<'r, 'a>,
    lookup: Lookup<'r, 'a>,
    infer: &'r Inference<'r, 'a>,
    calls: Calls<'r, 'a>,
    recorder: &'r mut R,

    tree: &'t Tree,
    unit: &'a Unit<'a>,
    region: Span,

    returns: Sink<'a, 't>,
    yields: Sink<'a, 't>,
    labels: Vec<&'a Local<'a>>,
    /// Those of the classes around this place.
    extensions: Vec<extensions::Extension<'a>>,
    /// Where each name of a constant variable in this member ends.
    constant_names: Vec<u32>,
    /// How deep the recursion is, to know when to look at the stack.
    depth: u32,
    /// How many of the lambdas around this place are being walked before their call has its target.
    early_lambdas: u32,
}

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// Runs one step of the recursion over the tree.
    #[inline]
    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = if self.depth.is_multiple_of(8) { with_stack(|| step(self)) } else { step(self) };
        self.depth -= 1;
        result
    }

    /// Reports a name, unless it is missing from the text.
    #[inline]
    fn report(&mut self, binding: Binding<'a>) {
        if binding.span.start < binding.span.end {
            self.recorder.name(binding);
        }
    }

    #[inline]
    fn bind(&mut self, span: Span, referent: Referent<'a>, role: Role, sought: Sought<'a>) {
        self.report(Binding::new(span, referent, Some(role), sought));
    }

    #[inline]
    fn declare(&mut self, span: Span, referent: Referent<'a>) {
        self.report(Binding::new(span, referent, None, Sought::Nowhere));
    }

    fn unresolved(&mut self, name: Node, usage: Usage, sought: Sought<'a>) {
        self.bind(name.span(), Referent::Unresolved(name.name(), usage), Role::Unresolved, sought);
    }

    fn new_local(&mut self, name: Node, kind: LocalKind, ty: Ty<'a>) -> &'a Local<'a> {
        let local = self.classes.arena.alloc(Local::new(name, kind, ty));
        self.declare(name.span(), Referent::Local(local));
        local
    }

    #[inline]
    fn with_locals(&self, mut scope: &'a Scope<'a>, locals: &[&'a Local<'a>]) -> &'a Scope<'a> {
        for local in locals {
            if local.declared_in.get().is_none() {
                local.declared_in.set(Some(scope));
            }
            scope = self.classes.extend(scope, Entry::Local(local.name, local));
        }
        scope
    }

    fn is_in_region(&self, declaration: Node) -> bool {
        let span = declaration.span();
        if span.start <= self.region.end {
            return span.meets(self.region);
        }
        self.tree.documentation(span.start).is_some_and(|comment| comment.span.meets(self.region))
    }
}
