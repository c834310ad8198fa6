//! Views of types as they are written (JLS 4). A simple name is a [`Kind::Name`], and a qualified one a
//! [`super::Select`].

use super::{Annotation, List, View, Wrap};
use crate::{Kind, Node};

view! {
    /// `ty<arguments>`
    Generic: Kind::Generic,
    ty: required(0) Node,
    /// A diamond has none.
    arguments: rest(1) Node,
}

view! {
    Array: Kind::Array,
    element: required(0) Node,
}

view! {
    Wildcard: Kind::Wildcard { .. },
    bound: optional(0) Node,
}

impl Wildcard<'_> {
    pub fn is_super(self) -> bool {
        self.0.kind() == Kind::Wildcard { is_super: true }
    }
}

view! {
    Annotated: Kind::Annotated,
    ty: required(0) Node,
    annotations: rest(1) Annotation,
}

view! {
    /// `A | B` in a `catch`.
    Union: Kind::Union,
    alternatives: rest(0) Node,
}

view! {
    /// `A & B` in a cast.
    Intersection: Kind::Intersection,
    components: rest(0) Node,
}

impl<'t> Node<'t> {
    /// The last identifier of a type or a field access: `Entry` in `Map.@A Entry<K, V>`.
    pub fn simple_name(mut self) -> Node<'t> {
        loop {
            self = match self.view() {
                View::Generic(generic) => generic.ty(),
                View::Annotated(annotated) => annotated.ty(),
                View::Select(select) => select.name(),
                _ => return self,
            };
        }
    }
}
