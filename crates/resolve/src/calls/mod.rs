//! Arguments against parameters: overload resolution (JLS 15.12) and the constraints of inference (18.2, 18.5).
//! Nothing here walks the tree or records a binding, so any of it can be tried and undone.

mod constraints;
mod functions;
mod overloads;

use std::rc::Rc;

pub(crate) use constraints::{Check, Session};
pub(crate) use functions::Function;
use thermos_syntax::Node;

use crate::lookup::{Found, Scope};
use crate::types::Ty;

/// An expression, typed as far as it can be without knowing its target.
#[derive(Clone)]
pub(crate) enum Arg<'a, 't> {
    Typed(Ty<'a>),
    /// A call whose result mentions its own type parameters, or a diamond.
    Call(Rc<Invocation<'a, 't>>),
    /// The branches of a conditional or a switch.
    Choice(Rc<[Arg<'a, 't>]>),
    Lambda(Rc<Lambda<'a, 't>>),
    Reference(Rc<MethodReference<'a, 't>>),
}

pub(crate) type Args<'a, 't> = smallvec::SmallVec<[Arg<'a, 't>; 4]>;

/// What a call supplies, whichever overload it turns out to mean.
#[derive(Clone, Default)]
pub(crate) struct Supplied<'a, 't> {
    pub(crate) arguments: Args<'a, 't>,
    pub(crate) type_arguments: &'a [Ty<'a>],
    /// The class's own type parameters are inferred too.
    pub(crate) is_diamond: bool,
}

/// An overload that has been chosen.
#[derive(Clone, Copy)]
pub(crate) struct Chosen<'a> {
    pub(crate) found: Found<'a>,
    /// The last arguments fill a variable-arity parameter.
    pub(crate) spreads: bool,
    /// An argument needed an unchecked conversion, which erases the result.
    pub(crate) is_unchecked: bool,
    /// Errors or missing types left more than one overload possible, or none.
    pub(crate) is_guess: bool,
}

pub(crate) struct Invocation<'a, 't> {
    /// `None` for a diamond on a class that declares no constructor.
    pub(crate) chosen: Option<Chosen<'a>>,
    pub(crate) site: Ty<'a>,
    pub(crate) supplied: Supplied<'a, 't>,
    /// The `new` of an anonymous class, whose body waits for the inferred type.
    pub(crate) anonymous: Option<(Node<'t>, &'a Scope<'a>)>,
}

pub(crate) struct Lambda<'a, 't> {
    pub(crate) node: Node<'t>,
    pub(crate) scope: &'a Scope<'a>,
    pub(crate) fits_void: bool,
    pub(crate) fits_value: bool,
    /// If the parameters' types are written or known, the body has been walked: those types, and what it returns.
    pub(crate) explicit: Option<(&'a [Ty<'a>], Vec<Arg<'a, 't>>)>,
}

pub(crate) struct MethodReference<'a, 't> {
    /// The method's name, or `new`.
    pub(crate) name: Node<'t>,
    pub(crate) qualifier: Ty<'a>,
    /// The qualifier names a type rather than a value.
    pub(crate) is_type: bool,
    pub(crate) type_arguments: &'a [Ty<'a>],
    pub(crate) candidates: Vec<Found<'a>>,
}

impl Lambda<'_, '_> {
    fn arity(&self) -> usize {
        self.node.child(0).rest(0).len()
    }
}

impl MethodReference<'_, '_> {
    pub(crate) fn is_constructor(&self) -> bool {
        self.name.kind() == thermos_syntax::Kind::NewKeyword
    }
}
