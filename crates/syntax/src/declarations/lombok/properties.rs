//! The variables that Lombok generates members for.

use thermos_index::SymbolKind;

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
        let class_accessors = self.accessors_of(class);
        let mut properties = self.parameters_of(class.components());
        for component in &mut properties {
            component.accessors = self.accessors_within(component.modifiers, &class_accessors);
        }
        for fields in class.fields() {
            let modifiers = fields.modifiers();
            let flags = modifiers.flags() | self.lombok_field_flags(class, modifiers);
            for declarator in fields.declarators() {
                let name = declarator.name();
                if !name.is_present() || name.text().starts_with('$') {
                    continue;
                }
                // `@Builder.Default` moves the initializer into the builder.
                let is_initialized = declarator.initializer().is_some_and(Node::is_present)
                    && !self.imports.has(modifiers, "Builder.Default");
                let ty = self.ty(fields.ty()).array(declarator.dimensions());
                let accessors = self.accessors_within(modifiers, &class_accessors);
                properties.push(Property { modifiers, name, ty, flags, is_initialized, accessors });
            }
        }
        properties
    }

    /// The modifiers that `@FieldDefaults`, `@Value` or the configuration add to a field of `class`.
    pub(in crate::declarations) fn lombok_field_flags(&self, class: ast::Class, field: Modifiers) -> Flags {
        if field.flags().contains(Flags::STATIC) || !matches!(class.kind(), SymbolKind::Class | SymbolKind::Enum) {
            return Flags::empty();
        }
        let defaults = self.imports.find(class.modifiers(), "FieldDefaults");
        let is_value = defaults.is_none() && self.imports.has(class.modifiers(), "Value");
        let makes_final =
            defaults.and_then(|it| it.flag("makeFinal")).unwrap_or(is_value || self.lombok.fields_are_final);
        let mut access = if is_value || self.lombok.fields_are_private { Flags::PRIVATE } else { Flags::empty() };
        if let Some(level) = defaults.and_then(|it| it.access_or("level", access)) {
            access = level;
        }

        let mut flags = Flags::empty();
        if makes_final && !self.imports.has(field, "NonFinal") {
            flags |= Flags::FINAL;
        }
        let has_access = field.flags().intersects(Flags::PUBLIC | Flags::PROTECTED | Flags::PRIVATE);
        if !has_access && !self.imports.has(field, "PackagePrivate") {
            flags |= access;
        }
        flags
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

    /// The configuration, with what the `@Accessors` on `class` and on the classes around it say.
    fn accessors_of(&self, class: ast::Class) -> Accessors {
        let mut accessors = self.lombok.accessors.clone();
        for around in class.node().tree().path_to(class.name().span().start).filter_map(ast::Class::cast) {
            accessors = self.accessors_within(around.modifiers(), &accessors);
        }
        accessors
    }

    /// `outer`, with what an `@Accessors` among `modifiers` says.
    fn accessors_within(&self, modifiers: Modifiers, outer: &Accessors) -> Accessors {
        match self.imports.find(modifiers, "Accessors") {
            Some(annotation) => annotation.accessors(outer),
            None => outer.clone(),
        }
    }
}
