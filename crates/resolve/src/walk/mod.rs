//! Walks a file's tree once, keeping the scope and typing expressions, and notes what each name binds to.

mod calls;
mod completion;
mod declarations;
mod documentation;
mod expressions;
mod flow;
mod functions;
mod header;
mod names;
mod patterns;
mod statements;

use thermos_index::{Name, Role};
use thermos_syntax::{Kind, Node, Span, Tree};

use crate::analysis::LocalKind;
use crate::calls::Arg;
use crate::lookup::{Entry, Local, Scope};
use crate::model::{Class, Member, Unit};
use crate::types::{Ty, Var};
use crate::{Resolver, Source};

/// What a name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Bound<'a> {
    Class(&'a Class<'a>),
    Member(&'a Member<'a>),
    Local(&'a Local<'a>),
    TypeVariable(&'a Var<'a>),
    /// A module, by the unit that declares it.
    Module(&'a Unit<'a>),
    Unresolved(Name),
}

#[derive(Clone, Copy)]
pub(crate) struct Binding<'a> {
    pub(crate) span: Span,
    pub(crate) bound: Bound<'a>,
    /// `None` where the name is declared.
    pub(crate) role: Option<Role>,
    pub(crate) is_guess: bool,
    /// The compiler would reject it for meaning two things. Only [`Focus::Checked`] finds that out.
    pub(crate) is_ambiguous: bool,
    /// The type of a field or a call here, if it is known when the name is bound.
    pub(crate) ty: Option<Ty<'a>>,
}

/// `lower` overrides `upper`; in the class `through`, if it does so only as an inherited member.
pub(crate) struct Edge<'a> {
    pub(crate) upper: &'a Member<'a>,
    pub(crate) lower: &'a Member<'a>,
    pub(crate) through: Option<&'a Class<'a>>,
}

#[derive(Default)]
pub(crate) struct Walked<'a> {
    pub(crate) bindings: Vec<Binding<'a>>,
    pub(crate) edges: Vec<Edge<'a>>,
    /// Each class that the file declares, with the offset that stands for it.
    pub(crate) classes: Vec<(&'a Class<'a>, u32)>,
}

/// Which declarations are walked.
#[derive(Clone, Copy)]
pub(crate) enum Focus {
    All,
    /// All, with a check of each name for ambiguity.
    Checked,
    Imports,
    /// Those that touch this offset.
    At(u32),
}

/// Where the values of `return` or `yield` go.
enum Sink<'a, 't> {
    Typed(Ty<'a>),
    Collected(Vec<Arg<'a, 't>>),
}

struct Walker<'r, 'a, 't> {
    resolver: &'r Resolver<'a>,
    tree: &'t Tree,
    focus: Focus,
    out: Walked<'a>,
    returns: Sink<'a, 't>,
    yields: Sink<'a, 't>,
    labels: Vec<&'a Local<'a>>,
    /// How deep the recursion is, to know when to look at the stack.
    depth: u32,
    /// How many of the lambdas around this place are being walked before their call has its target.
    early_lambdas: u32,
}

impl<'a> Resolver<'a> {
    pub(crate) fn walk(&self, source: &Source, focus: Focus) -> Walked<'a> {
        self.inference.clear();
        let (returns, yields) = (Sink::Typed(Ty::UNKNOWN), Sink::Typed(Ty::UNKNOWN));
        let out = Walked::default();
        let mut walker = Walker {
            resolver: self,
            tree: source.tree,
            focus,
            out,
            returns,
            yields,
            labels: Vec::new(),
            depth: 0,
            early_lambdas: 0,
        };
        thermos_syntax::with_stack(|| walker.file(self.unit(source.origin, source.outline.clone())));
        walker.out
    }
}

impl<'a, 't> Walker<'_, 'a, 't> {
    #[inline]
    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = if self.depth.is_multiple_of(8) { thermos_syntax::with_stack(|| step(self)) } else { step(self) };
        self.depth -= 1;
        result
    }

    #[inline]
    fn bind(&mut self, name: Node, bound: Bound<'a>, role: Role) {
        self.note(name.span(), bound, Some(role));
    }

    fn declare(&mut self, name: Node, bound: Bound<'a>) {
        self.note(name.span(), bound, None);
    }

    #[inline]
    fn note(&mut self, span: Span, bound: Bound<'a>, role: Option<Role>) {
        if span.start < span.end {
            self.out.bindings.push(Binding { span, bound, role, is_guess: false, is_ambiguous: false, ty: None });
        }
    }

    /// The binding of `name`, if it was the last to be noted.
    fn just_bound(&mut self, name: Node) -> Option<&mut Binding<'a>> {
        self.out.bindings.last_mut().filter(|binding| binding.span == name.span())
    }

    /// Marks `name`, which has just been bound, if it `is_ambiguous`.
    #[inline]
    fn check_ambiguity(&mut self, name: Node, is_ambiguous: impl FnOnce(&Resolver<'a>) -> bool) {
        if matches!(self.focus, Focus::Checked) && is_ambiguous(self.resolver) {
            self.just_bound(name).into_iter().for_each(|binding| binding.is_ambiguous = true);
        }
    }

    fn unresolved(&mut self, name: Node) {
        self.bind(name, Bound::Unresolved(name.name()), Role::Unresolved);
    }

    fn new_local(&mut self, name: Node, kind: LocalKind, ty: Ty<'a>) -> &'a Local<'a> {
        let local = self.resolver.alloc(Local::new(name, kind, ty));
        self.declare(name, Bound::Local(local));
        local
    }

    #[inline]
    fn with_locals(&self, scope: &'a Scope<'a>, locals: &[&'a Local<'a>]) -> &'a Scope<'a> {
        locals.iter().fold(scope, |scope, local| {
            local.outer.set(local.outer.get().or(Some(scope)));
            self.resolver.extend(scope, Entry::Local(local.name, local))
        })
    }

    /// Whether a declaration, with its documentation, is to be walked.
    fn is_in_focus(&self, node: Node) -> bool {
        match self.focus {
            Focus::All | Focus::Checked => true,
            Focus::Imports => matches!(node.kind(), Kind::Import(_)),
            Focus::At(focus) => {
                let documented =
                    || self.tree.documentation(node.span().start).is_some_and(|comment| comment.span.touches(focus));
                node.span().touches(focus) || (focus < node.span().start && documented())
            }
        }
    }
}
