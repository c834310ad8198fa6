//! The terms on which an argument is checked: as a trial of one overload, or for good.

use std::rc::Rc;

use thermos_syntax::Node;

use super::{Argument, Function, Instance, Invocation};
use crate::classes::{Class, Member};
use crate::infer::Boxing;
use crate::types::Ty;

/// What is left to do once an expression's overloads are settled.
#[derive(Default)]
pub(crate) struct Deferred<'a, 't> {
    /// Lambdas and method references, and any argument whose target turned out to be `void`.
    pub(crate) pending: Vec<Pending<'a, 't>>,
    /// Anonymous classes, with the types that are being inferred for them.
    pub(crate) anonymous: Vec<(Rc<Invocation<'a, 't>>, Ty<'a>)>,
    pub(crate) functions: Vec<Implementation<'a, 't>>,
    /// `None` unless the recorder keeps types.
    pub(crate) inferred: Option<Vec<Inferred<'a, 't>>>,
}

pub(crate) struct Pending<'a, 't> {
    pub(crate) argument: Argument<'a, 't>,
    pub(crate) target: Ty<'a>,
}

/// A lambda or a method reference, and what it implements.
pub(crate) struct Implementation<'a, 't> {
    pub(crate) node: Node<'t>,
    pub(crate) interface: &'a Class<'a>,
    pub(crate) method: &'a Member<'a>,
}

/// An expression whose type is known once the inference variables have their values.
pub(crate) struct Inferred<'a, 't> {
    pub(crate) node: Node<'t>,
    pub(crate) ty: Ty<'a>,
    /// For a call.
    pub(crate) instance: Option<Instance<'a>>,
}

impl Deferred<'_, '_> {
    pub(crate) fn new(keeps_types: bool) -> Self {
        Self { inferred: keeps_types.then(Vec::new), ..Self::default() }
    }
}

pub(crate) struct Context<'d, 'a, 't> {
    pub(super) boxing: Boxing,
    /// Set once an argument has needed an unchecked conversion.
    pub(super) is_unchecked: bool,
    /// The argument is one of a call that is itself an argument, so its overload has been chosen.
    pub(super) is_settled: bool,
    /// `None` in a trial.
    pub(super) deferred: Option<&'d mut Deferred<'a, 't>>,
}

impl<'d, 'a, 't> Context<'d, 'a, 't> {
    pub(super) fn trial(boxing: Boxing) -> Self {
        Self { boxing, is_unchecked: false, is_settled: false, deferred: None }
    }

    pub(crate) fn for_good(deferred: &'d mut Deferred<'a, 't>) -> Self {
        Self { boxing: Boxing::Allowed, is_unchecked: false, is_settled: false, deferred: Some(deferred) }
    }

    pub(super) fn is_trial(&self) -> bool {
        self.deferred.is_none()
    }

    /// For the parts of an argument, which may box whatever the phase.
    pub(super) fn inner(&mut self) -> Context<'_, 'a, 't> {
        Context {
            boxing: Boxing::Allowed,
            is_unchecked: false,
            is_settled: self.is_settled,
            deferred: self.deferred.as_deref_mut(),
        }
    }

    pub(super) fn defer(&mut self, argument: &Argument<'a, 't>, target: Ty<'a>) {
        if let Some(deferred) = &mut self.deferred {
            deferred.pending.push(Pending { argument: argument.clone(), target });
        }
    }

    pub(crate) fn note_function(&mut self, node: Node<'t>, function: &Function<'a>) {
        if let Some(deferred) = &mut self.deferred {
            deferred.functions.push(Implementation {
                node,
                interface: function.interface.class,
                method: function.method,
            });
        }
        self.note_type(node, function.ty, None);
    }

    pub(super) fn note_type(&mut self, node: Node<'t>, ty: Ty<'a>, instance: Option<Instance<'a>>) {
        if let Some(Deferred { inferred: Some(inferred), .. }) = &mut self.deferred {
            inferred.push(Inferred { node, ty, instance });
        }
    }

    /// Whether all `arguments` pass. Only a trial stops at a failure: otherwise each lambda must still be walked.
    pub(super) fn all(
        &mut self,
        arguments: &[Argument<'a, 't>],
        mut test: impl FnMut(&Argument<'a, 't>, &mut Self) -> bool,
    ) -> bool {
        let mut holds = true;
        for argument in arguments {
            holds &= test(argument, self);
            if !holds && self.is_trial() {
                break;
            }
        }
        holds
    }
}
