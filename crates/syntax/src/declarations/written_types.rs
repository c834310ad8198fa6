//! Type nodes to [`TypeRef`]s.

use thermos_index::NameId;

use super::Outliner;
use crate::signature::MAX_TYPE_DEPTH;
use crate::{Kind, Node, TypeRef};

impl Outliner<'_> {
    pub(super) fn ty(&mut self, node: Node) -> TypeRef {
        self.type_within(node, MAX_TYPE_DEPTH)
    }

    pub(super) fn types(&mut self, list: Node) -> Vec<TypeRef> {
        list.rest(0).map(|ty| self.ty(ty)).collect()
    }

    pub(super) fn type_parameters(&mut self, list: Node) -> Vec<(NameId, Vec<TypeRef>)> {
        let parameter =
            |node: Node| (self.builder.name(&node.child(1).text()), node.rest(2).map(|ty| self.ty(ty)).collect());
        list.rest(0).map(parameter).collect()
    }

    /// Leaves out a receiver parameter.
    pub(super) fn parameter_types(&mut self, list: Node) -> Vec<TypeRef> {
        list.rest(0).filter(|node| node.child(2).is_present()).map(|node| self.parameter_type(node)).collect()
    }

    pub(super) fn parameter_type(&mut self, node: Node) -> TypeRef {
        self.ty(node.child(1)).array(node.dimensions() + u32::from(node.kind() == Kind::Parameter { varargs: true }))
    }

    fn type_within(&mut self, node: Node, depth: u32) -> TypeRef {
        let Some(depth) = depth.checked_sub(1) else { return TypeRef::Missing };
        let mut inner = || self.type_within(node.child(0), depth);
        match node.kind() {
            Kind::Void => TypeRef::Void,
            Kind::Primitive(primitive) => TypeRef::Primitive(primitive),
            Kind::Array => inner().array(1),
            Kind::Wildcard { is_super } => TypeRef::Wildcard { is_super, bound: Box::new(inner()) },
            Kind::Annotated => inner(),
            Kind::Name => TypeRef::named(&mut self.builder, None, &node.text(), Vec::new()),
            Kind::Select | Kind::Generic => {
                let TypeRef::Named { package, mut parts } = inner() else { return TypeRef::Missing };
                match parts.last_mut() {
                    Some((_, arguments)) if node.kind() == Kind::Generic => {
                        *arguments = node.rest(1).map(|argument| self.type_within(argument, depth)).collect();
                    }
                    _ => parts.push((self.builder.name(&node.child(1).text()), Vec::new())),
                }
                TypeRef::Named { package, parts }
            }
            _ => TypeRef::Missing,
        }
    }
}
