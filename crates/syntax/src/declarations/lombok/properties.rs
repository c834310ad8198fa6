//! The variables that Lombok generates members for.

use super::Outliner;
use super::config::Accessors;
use crate::ast::{self, List, Modifiers};
use crate::{Flags, Node, TypeRef};

/// A field, a record component or a parameter.
pub(super) struct Property<'t> {
    pub(super) modifiers: Modifiers<'t>,
    pub(super) name: Node<'t>,
    pub(super) ty: TypeRef,
    /// With those that Lombok adds.
    pub(super) flags: Flags,
    pub(super) is_initialized: bool,
    pub(super) accessors: Accessors,
}

impl Property<'_> {
    /// The name less its prefix; `None` if it has none of those that are required.
    pub(super) fn stem(&self) -> Option<String> {
        let name = self.name.text();
        if self.accessors.prefixes.is_empty() {
            return Some(name.into());
        }
        self.accessors.prefixes.iter().find_map(|prefix| without_prefix(&name, prefix))
    }

    /// Whether a constructor can give it a value.
    pub(super) fn is_assignable(&self) -> bool {
        let is_fixed = self.flags.contains(Flags::FINAL) && self.is_initialized;
        !is_fixed && !self.flags.contains(Flags::STATIC)
    }
}

/// `mName` less `m` is `name`; `mode` does not have that prefix.
fn without_prefix(name: &str, prefix: &str) -> Option<String> {
    let rest = name.strip_prefix(prefix)?;
    let mut chars = rest.chars();
    let first = chars.next()?;
    if prefix.is_empty() {
        return Some(rest.into());
    }
    if prefix.ends_with(char::is_alphabetic) && first.is_lowercase() {
        return None;
    }
    Some(first.to_lowercase().chain(chars).collect())
}

impl Outliner<'_> {
    /// The components and the fields of `class`.
    pub(super) fn fields_of<'t>(&mut self, class: ast::Class<'t>) -> Vec<Property<'t>> {
        let class_accessors = self.accessors_within(class.modifiers(), &self.lombok.accessors);
        let defaults = self.imports.find(class.modifiers(), "FieldDefaults");
        let makes_final = self.imports.has(class.modifiers(), "Value")
            || defaults.is_some_and(|defaults| defaults.flag("makeFinal") == Some(true));
        let mut properties = self.parameters_of(class.components());
        for fields in class.fields() {
            let modifiers = fields.modifiers();
            let mut flags = modifiers.flags();
            if makes_final && !flags.contains(Flags::STATIC) && !self.imports.has(modifiers, "NonFinal") {
                flags |= Flags::FINAL;
            }
            for declarator in fields.declarators() {
                let name = declarator.name();
                if !name.is_present() || name.text().starts_with('$') {
                    continue;
                }
                // `@Builder.Default` moves the initializer into the builder.
                let is_initialized =
                    declarator.initializer().is_some_and(Node::is_present) && !self.imports.has(modifiers, "Default");
                let ty = self.ty(fields.ty()).array(declarator.dimensions());
                let accessors = self.accessors_within(modifiers, &class_accessors);
                properties.push(Property { modifiers, name, ty, flags, is_initialized, accessors });
            }
        }
        properties
    }

    pub(super) fn parameters_of<'t>(&mut self, parameters: List<'t, ast::Parameter<'t>>) -> Vec<Property<'t>> {
        let property = |parameter: ast::Parameter<'t>| Property {
            modifiers: parameter.modifiers(),
            name: parameter.name(),
            ty: self.parameter_type(parameter),
            flags: Flags::FINAL,
            is_initialized: false,
            accessors: Accessors::default(),
        };
        parameters.map(property).collect()
    }

    /// `outer`, with what an `@Accessors` among `modifiers` says.
    fn accessors_within(&self, modifiers: Modifiers, outer: &Accessors) -> Accessors {
        match self.imports.find(modifiers, "Accessors") {
            Some(annotation) => annotation.accessors(outer),
            None => outer.clone(),
        }
    }
}
