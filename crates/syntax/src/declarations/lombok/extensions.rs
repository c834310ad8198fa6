//! `@ExtensionMethod`, whose calls only the resolver can find.

use thermos_index::Name;

use super::annotations::Imports;
use crate::{Node, ast};

/// A class whose static methods can be called on their first argument.
#[derive(Clone, Copy)]
pub struct ExtensionClass<'t> {
    pub ty: Node<'t>,
    /// Its methods come before those of the receiver.
    pub suppresses_base_methods: bool,
}

pub fn lombok_extensions(class: ast::Class) -> Vec<ExtensionClass> {
    let modifiers = class.modifiers();
    if !modifiers.has_annotation(const { Name::fixed("ExtensionMethod") }) {
        return Vec::new();
    }
    let Some(annotation) = Imports::of(class.node().tree()).find(modifiers, "ExtensionMethod") else {
        return Vec::new();
    };
    let suppresses_base_methods = annotation.flag("suppressBaseMethods") != Some(false);
    let literals = annotation.values("value").into_iter().filter_map(ast::ClassLiteral::cast);
    literals.map(|literal| ExtensionClass { ty: literal.ty(), suppresses_base_methods }).collect()
}
