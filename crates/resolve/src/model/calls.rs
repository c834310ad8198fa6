//! A call's overloads, and the type of the chosen one there.

use thermos_syntax::Node;
use thermos_syntax::ast::{List, View};

use super::{Model, Type};
use crate::calls::Fit;
use crate::declaration::Declaration;
use crate::types::Ty;

/// A method call, a `new`, a `this(...)` or `super(...)`, an enum constant or a method reference.
pub struct Call<'r, 'a, 't> {
    pub node: Node<'t>,
    /// Every overload that was tried.
    pub candidates: Vec<Declaration>,
    /// `None` if there was none to try.
    pub chosen: Option<Declaration>,
    pub fit: Fit,
    /// The chosen overload's, at this call.
    pub parameters: Vec<Type<'r, 'a>>,
    /// Those of the class, then those of the method; written or inferred.
    pub type_arguments: Vec<TypeArgument<'r, 'a>>,
}

pub struct TypeArgument<'r, 'a> {
    pub parameter: &'a str,
    pub value: Type<'r, 'a>,
}

impl<'r, 'a, 't> Model<'r, 'a, 't> {
    /// The innermost call around `offset`.
    pub fn call_at(&self, offset: u32) -> Option<Call<'r, 'a, 't>> {
        let node = self.tree.path_to(offset).filter(|node| self.record.calls.contains_key(&node.id())).last()?;
        let overloads = self.record.calls.get(&node.id())?;
        let mut call = Call {
            node,
            candidates: overloads.candidates.iter().map(|found| found.member.into()).collect(),
            chosen: overloads.chosen.map(|chosen| chosen.found.member.into()),
            fit: overloads.chosen.map_or(Fit::Unknown, |chosen| chosen.fit),
            parameters: Vec::new(),
            type_arguments: Vec::new(),
        };
        if let Some(instance) = self.record.instances.get(&node.id()) {
            call.parameters.extend(instance.parameters(self.types).map(|ty| self.wrap(ty)));
            for (variable, value) in
                instance.substitution.of_class.pairs().chain(instance.substitution.of_method.pairs())
            {
                call.type_arguments.push(TypeArgument { parameter: variable.text, value: self.wrap(value) });
            }
        }
        Some(call)
    }

    /// The type of the parameter that `argument` goes to.
    pub(super) fn parameter_for(&self, argument: Node<'t>) -> Option<Ty<'a>> {
        // The list of the arguments is a node between the two.
        let call = argument.parent()?.parent()?;
        let position = arguments_of(call)?.position(|other| other == argument)?;
        let chosen = self.record.calls.get(&call.id())?.chosen?;
        Some(self.record.instances.get(&call.id())?.parameter(self.types, position, chosen.is_variable_arity))
    }
}

pub(super) fn arguments_of<'t>(call: Node<'t>) -> Option<List<'t, Node<'t>>> {
    match call.view() {
        View::Call(call) => Some(call.arguments()),
        View::New(new) => Some(new.arguments()),
        View::ConstructorCall(call) => Some(call.arguments()),
        View::EnumConstant(constant) => Some(constant.arguments()),
        _ => None,
    }
}

/// The word that stands for what is called.
pub(super) fn name_of(call: Node) -> Node {
    match call.view() {
        View::Call(call) => call.name(),
        View::New(new) => new.ty().simple_name(),
        View::ConstructorCall(call) => call.keyword().node(),
        View::EnumConstant(constant) => constant.name(),
        View::MethodReference(reference) => reference.name(),
        _ => call,
    }
}
