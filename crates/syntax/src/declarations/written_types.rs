//! Type nodes to [`TypeRef`]s.

use thermos_index::NameId;

use super::Outliner;
use crate::ast::{self, List, View};
use crate::signature::MAX_TYPE_DEPTH;
use crate::{Node, TypeRef};

impl Outliner<'_> {
    pub(super) fn ty(&mut self, node: Node) -> TypeRef {
        self.type_within(node, MAX_TYPE_DEPTH)
    }

    pub(super) fn optional_type(&mut self, node: Option<Node>) -> TypeRef {
        node.map_or(TypeRef::Missing, |node| self.ty(node))
    }

    pub(super) fn types<'t>(&mut self, types: List<'t, Node<'t>>) -> Vec<TypeRef> {
        types.map(|ty| self.ty(ty)).collect()
    }

    /// Each name with its bounds.
    pub(super) fn type_parameters<'t>(
        &mut self,
        parameters: List<'t, ast::TypeParameter<'t>>,
    ) -> Vec<(NameId, Vec<TypeRef>)> {
        parameters
            .map(|parameter| (self.builder.name(&parameter.name().text()), self.types(parameter.bounds())))
            .collect()
    }

    /// Leaves out a receiver parameter.
    pub(super) fn parameter_types<'t>(&mut self, parameters: List<'t, ast::Parameter<'t>>) -> Vec<TypeRef> {
        let named = parameters.filter(|parameter| parameter.name().is_present());
        named.map(|parameter| self.parameter_type(parameter)).collect()
    }

    pub(super) fn parameter_type(&mut self, parameter: ast::Parameter) -> TypeRef {
        self.optional_type(parameter.ty()).array(parameter.dimensions())
    }

    fn type_within(&mut self, node: Node, depth: u32) -> TypeRef {
        let Some(depth) = depth.checked_sub(1) else { return TypeRef::Missing };
        match node.view() {
            View::Void => TypeRef::Void,
            View::Primitive(primitive) => TypeRef::Primitive(primitive),
            View::Array(array) => self.type_within(array.element(), depth).array(1),
            View::Wildcard(wildcard) => {
                let bound = wildcard.bound().map_or(TypeRef::Missing, |bound| self.type_within(bound, depth));
                TypeRef::Wildcard { is_super: wildcard.is_super(), bound: Box::new(bound) }
            }
            View::Annotated(annotated) => self.type_within(annotated.ty(), depth),
            View::Name => TypeRef::named(&mut self.builder, None, &node.text(), Vec::new()),
            View::Select(select) => {
                let TypeRef::Named { package, mut parts } = self.type_within(select.qualifier(), depth) else {
                    return TypeRef::Missing;
                };
                parts.push((self.builder.name(&select.name().text()), Vec::new()));
                TypeRef::Named { package, parts }
            }
            View::Generic(generic) => {
                let TypeRef::Named { package, mut parts } = self.type_within(generic.ty(), depth) else {
                    return TypeRef::Missing;
                };
                if let Some((_, arguments)) = parts.last_mut() {
                    *arguments = generic.arguments().map(|argument| self.type_within(argument, depth)).collect();
                }
                TypeRef::Named { package, parts }
            }
            _ => TypeRef::Missing,
        }
    }
}
