//! Arguments against parameters: overload resolution (JLS 15.12) and the constraints of inference (18.2, 18.5).
//! Nothing here walks the tree or reports to a recorder, so any of it can be tried and undone.

mod constraints;
mod context;
mod functions;
mod instance;
mod overloads;
mod references;
mod specificity;

use std::rc::Rc;

pub(crate) use context::{Context, Deferred, Pending};
pub(crate) use functions::Function;
pub(crate) use instance::{Instance, OwnVariables};
use thermos_syntax::{Node, ast};

use crate::classes::{Member, Scope};
use crate::infer::Inference;
use crate::lookup::{Candidates, Found, Lookup};
use crate::types::{Ty, Types};

#[derive(Clone, Copy)]
pub(crate) struct Calls<'r, 'a> {
    infer: &'r Inference<'r, 'a>,
    lookup: Lookup<'r, 'a>,
    types: Types<'r, 'a>,
}

impl<'r, 'a> Calls<'r, 'a> {
    pub(crate) fn new(lookup: Lookup<'r, 'a>, infer: &'r Inference<'r, 'a>) -> Self {
        Self { infer, lookup, types: lookup.types() }
    }
}

/// An expression, typed as far as it can be without knowing its target (JLS 15.2).
#[derive(Clone)]
pub(crate) enum Argument<'a, 't> {
    /// A standalone expression.
    Typed(Ty<'a>),
    /// A call whose result mentions its own type parameters, or a diamond.
    Call(Rc<Invocation<'a, 't>>),
    Choice(Rc<Choice<'a, 't>>),
    Lambda(Rc<Lambda<'a, 't>>),
    Reference(Rc<MethodReference<'a, 't>>),
}

/// What a call supplies, whichever overload it turns out to mean.
#[derive(Clone, Default)]
pub(crate) struct Supplied<'a, 't> {
    pub(crate) arguments: smallvec::SmallVec<[Argument<'a, 't>; 4]>,
    pub(crate) type_arguments: &'a [Ty<'a>],
    /// The class's own type parameters are inferred too.
    pub(crate) is_diamond: bool,
}

/// Whether a call's arguments fit the overload that was chosen for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    Yes,
    /// They may; a type is missing.
    Unknown,
    /// They do, and another one just as well.
    Ambiguous,
    /// They fit no overload, and this one is the nearest.
    No,
}

/// An overload that has been chosen.
#[derive(Clone, Copy)]
pub(crate) struct Chosen<'a> {
    pub(crate) found: Found<'a>,
    /// The last arguments fill a variable-arity parameter.
    pub(crate) is_variable_arity: bool,
    /// An argument needed an unchecked conversion, which erases the result.
    pub(crate) is_unchecked: bool,
    pub(crate) fit: Fit,
    /// The other overloads that errors or missing types leave possible.
    pub(crate) alternatives: &'a [&'a Member<'a>],
}

impl<'a> Chosen<'a> {
    /// A method that is meant whatever the arguments are.
    pub(crate) fn plainly(found: Found<'a>) -> Self {
        Self { found, is_variable_arity: false, is_unchecked: false, fit: Fit::Yes, alternatives: &[] }
    }

    pub(crate) fn is_guess(&self) -> bool {
        !self.alternatives.is_empty()
    }
}

pub(crate) struct Invocation<'a, 't> {
    /// A call, a `new`, an enum constant or a method reference.
    pub(crate) node: Node<'t>,
    /// `None` for a constructor of a class that declares none.
    pub(crate) chosen: Option<Chosen<'a>>,
    pub(crate) site: Ty<'a>,
    pub(crate) supplied: Supplied<'a, 't>,
    /// For a diamond with a class body, which waits for the inferred type: the scope of that body.
    pub(crate) anonymous_scope: Option<&'a Scope<'a>>,
}

/// A conditional or a switch, whose target is that of each of its results.
pub(crate) struct Choice<'a, 't> {
    pub(crate) node: Node<'t>,
    pub(crate) results: Vec<Argument<'a, 't>>,
    /// The results that are constants of type `int`, which may take a narrower type from the others.
    pub(crate) int_constants: Vec<Node<'t>>,
}

pub(crate) struct Lambda<'a, 't> {
    pub(crate) syntax: ast::Lambda<'t>,
    pub(crate) scope: &'a Scope<'a>,
    /// JLS 15.27.2.
    pub(crate) is_void_compatible: bool,
    pub(crate) is_value_compatible: bool,
    /// If the parameters' types are written or known, the body has been walked.
    pub(crate) walked: Option<WalkedLambda<'a, 't>>,
}

pub(crate) struct WalkedLambda<'a, 't> {
    pub(crate) parameters: &'a [Ty<'a>],
    /// They still wait for their target.
    pub(crate) results: Vec<Argument<'a, 't>>,
}

pub(crate) struct MethodReference<'a, 't> {
    pub(crate) syntax: ast::MethodReference<'t>,
    pub(crate) qualifier: Ty<'a>,
    /// The qualifier names a type rather than a value.
    pub(crate) is_on_type: bool,
    pub(crate) type_arguments: &'a [Ty<'a>],
    pub(crate) candidates: Candidates<'a>,
}
