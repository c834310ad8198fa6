//! Function types (JLS 9.9), and how a lambda meets one (15.27.3, 18.5.3).

use super::{Calls, Chosen, Lambda, OwnVariables, Supplied};
use crate::classes::Member;
use crate::lookup::Found;
use crate::types::{ClassTy, Ty, TypeList, TypeVar, Wildcard};

pub(crate) struct Function<'a> {
    /// The ground target type: the interface without wildcards, or an intersection that has it.
    pub(crate) ty: Ty<'a>,
    pub(crate) parameters: TypeList<'a>,
    pub(crate) result: Ty<'a>,
    /// The target as it was given.
    pub(super) interface: &'a ClassTy<'a>,
    pub(crate) method: &'a Member<'a>,
}

impl Function<'_> {
    /// Whether no inference variable is among them.
    pub(crate) fn has_known_parameters(&self) -> bool {
        !self.parameters.iter().any(|ty| ty.is_open())
    }
}

impl<'a> Lambda<'a, '_> {
    /// Whether it is potentially compatible (JLS 15.12.2.1).
    pub(crate) fn has_shape_of(&self, function: &Function<'a>) -> bool {
        let fits_result = if function.result == Ty::Void { self.is_void_compatible } else { self.is_value_compatible };
        fits_result && self.syntax.parameters().len() == function.parameters.len()
    }
}

impl<'a> Calls<'_, 'a> {
    pub(crate) fn function_type(self, target: Ty<'a>) -> Option<Function<'a>> {
        let interface = match target.shallow() {
            Ty::Class(interface) => interface,
            Ty::Intersection(components) => {
                let function = components.iter().find_map(|ty| self.function_type(*ty))?;
                return Some(Function { ty: target, ..function });
            }
            // javac lets a lambda stand for the lower bound of a capture.
            Ty::Var(variable) => return self.function_type(variable.lower_bound()?),
            _ => return None,
        };
        let method = self.lookup.functional_method(interface.class)?;
        Some(self.function_of(interface, method, |_| None))
    }

    /// `given` may choose what stands for the wildcard at a position among the interface's type arguments.
    fn function_of(
        self,
        interface: &'a ClassTy<'a>,
        method: &'a Member<'a>,
        given: impl Fn(usize) -> Option<Ty<'a>>,
    ) -> Function<'a> {
        let mut ty = Ty::Class(interface);
        if ty.has_wildcards() {
            let variables = self.types.classes.type_parameters(interface.class);
            let arguments = interface.arguments.iter().enumerate().map(|(position, argument)| match *argument {
                Ty::Wildcard(wildcard) => given(position).unwrap_or_else(|| self.ground(wildcard, variables[position])),
                other => other,
            });
            ty = self.types.class_type(interface.class, arguments);
        }
        let found = Found { member: method, site: ty };
        let instance = self.instance(found, &Supplied::default(), OwnVariables::Kept);
        let parameters = instance.parameters(self.types).collect();
        Function { ty, parameters, result: self.result(&instance, Chosen::plainly(found), false), interface, method }
    }

    /// What stands for a wildcard in the non-wildcard parameterization.
    fn ground(self, wildcard: &Wildcard<'a>, variable: &'a TypeVar<'a>) -> Ty<'a> {
        let declared = self.types.upper_bound(variable);
        if wildcard.is_super || wildcard.bound.is_open() {
            wildcard.bound
        } else if !declared.mentions_type_variables() {
            self.types.glb(&[wildcard.bound, declared])
        } else if wildcard.bound.is_object() {
            self.types.glb(&[self.types.erase(declared)])
        } else {
            wildcard.bound
        }
    }

    /// The function type of an explicitly typed lambda, if its `parameters` fit.
    pub(super) fn function_for_parameters(
        self,
        parameters: &[Ty<'a>],
        target: Ty<'a>,
        function: Function<'a>,
    ) -> Option<Function<'a>> {
        let infer = self.infer;
        let agrees = |function: &Function<'a>| {
            parameters.iter().zip(&function.parameters).all(|(written, wanted)| infer.is_same(*written, *wanted))
        };
        let Function { interface, method, .. } = function;
        if parameters.is_empty() || !Ty::Class(interface).has_wildcards() {
            return infer.keep_if(|| agrees(&function)).then_some(function);
        }
        let fresh: TypeList = interface.arguments.iter().map(|_| infer.fresh_variable()).collect();
        if !agrees(&self.function_of(interface, method, |position| Some(fresh[position]))) {
            return None;
        }
        let value_of = |position: usize| Some(fresh[position].shallow()).filter(|value| *value != fresh[position]);
        let ground = self.function_of(interface, method, value_of);
        let fits = matches!(target.shallow(), Ty::Intersection(_))
            || infer.keep_if(|| infer.is_subtype(ground.ty, Ty::Class(interface)));
        fits.then_some(ground)
    }
}
