//! The fields and methods of a builder.

use thermos_index::SymbolKind;

use super::builders::{BUILDER_VARIABLE, BUILT_VARIABLE, Plan, variable};
use super::singulars::singular_of;
use super::{Outliner, Owner, Property, wildcard};
use crate::{Flags, Primitive, Signature, TypeRef, ast};

const GUAVA: &str = "com.google.common.collect";

/// What a builder's methods return.
struct BuilderTypes {
    this: TypeRef,
    built: TypeRef,
}

struct Setter {
    name: String,
    parameters: Vec<TypeRef>,
    /// Whether its name follows from the property's.
    is_derived: bool,
}

/// The type of a `@Singular` property.
struct Collection {
    name: String,
    /// One type for a list or a set, two for a map, three for a table.
    elements: Vec<TypeRef>,
}

impl Collection {
    fn is_guava(&self) -> bool {
        self.name.starts_with("Immutable")
    }

    /// What the method that adds many elements takes.
    fn source(&self) -> &'static str {
        match self.elements.len() {
            3 => "com.google.common.collect.Table",
            2 => "java.util.Map",
            _ if self.is_guava() => "java.lang.Iterable",
            _ => "java.util.Collection",
        }
    }

    /// The class whose builder holds the elements, where that is one of Guava's.
    fn guava_class(&self) -> String {
        match &*self.name {
            "Iterable" | "Collection" | "ImmutableCollection" => "ImmutableList".into(),
            name if self.is_guava() => name.into(),
            name => format!("Immutable{}", name.replace("Navigable", "Sorted")),
        }
    }
}

impl Outliner<'_> {
    pub(super) fn builder_members<'t>(&mut self, builder: Owner<'t>, plan: &Plan<'t>) {
        let BuilderTypes { this, built } = self.builder_types(builder, plan);
        // What is generated from a field stands for that field; what is generated from a parameter does not.
        let (properties, accessor_flag) = match plan.target {
            Some(target) if !target.is_compact() => (self.parameters_of(target.parameters()), Flags::empty()),
            _ => (self.fields_of(plan.class), Flags::ACCESSOR),
        };
        let access = if plan.access() == Flags::PROTECTED { Flags::PUBLIC } else { plan.access() };
        let prefix = plan.annotation.text("setterPrefix").unwrap_or_default();
        for property in properties.iter().filter(|property| property.is_assignable()) {
            let stem = property.stem().unwrap_or_else(|| property.name.text().into());
            self.builder_setters(builder, property, &prefix, &stem, access | accessor_flag, &this);
            for (name, ty) in self.builder_fields(property, &stem) {
                let mut symbols = self.fields_called(builder, &name);
                if symbols.is_empty() {
                    let signature = Signature::of_field(ty);
                    let flags = Flags::PRIVATE | accessor_flag;
                    symbols.push(self.imply(SymbolKind::Field, builder, flags, &name, property.name, &signature));
                }
                self.derive(property.name, &name, symbols);
            }
        }

        let build = plan.annotation.text("buildMethodName").unwrap_or("build".into());
        let string = self.class_type("java.lang.String", Vec::new());
        let mut methods = vec![(build.as_str(), access, built), ("toString", Flags::PUBLIC, string)];
        if plan.is_super {
            methods.push(("self", Flags::PROTECTED, this));
        }
        for (name, flags, result) in methods {
            if self.methods_called(builder, name).is_empty() {
                self.imply_method(builder, flags, name, plan.class.name(), Vec::new(), result);
            }
        }
    }

    fn builder_types<'t>(&mut self, builder: Owner<'t>, plan: &Plan<'t>) -> BuilderTypes {
        if plan.is_super {
            // A builder that is written has names of its own for its last two type parameters.
            let written = builder.class.into_iter().flat_map(ast::Class::type_parameters);
            let mut from_last = written.rev().map(|parameter| parameter.name().text());
            let this = self.builder.name(&from_last.next().unwrap_or(BUILDER_VARIABLE.into()));
            let built = self.builder.name(&from_last.next().unwrap_or(BUILT_VARIABLE.into()));
            return BuilderTypes { this: variable(this), built: variable(built) };
        }
        let arguments = self.type_variables(builder.class.map_or(plan.type_parameters(), ast::Class::type_parameters));
        let this = self.class_type(&plan.name, arguments);
        let built = match plan.target.and_then(ast::Method::result) {
            Some(result) => self.ty(result),
            None => self.this_type(plan.class),
        };
        BuilderTypes { this, built }
    }

    /// Any method of the same name takes a setter's place, whatever its parameters.
    fn builder_setters(
        &mut self,
        builder: Owner,
        property: &Property,
        prefix: &str,
        stem: &str,
        flags: Flags,
        this: &TypeRef,
    ) {
        // All are looked for before any is added: the singular may be spelled like the plural.
        let setters = self.planned_setters(property, prefix, stem);
        let existing: Vec<_> = setters.iter().map(|setter| self.methods_called(builder, &setter.name)).collect();
        for (Setter { name, parameters, is_derived }, mut symbols) in setters.into_iter().zip(existing) {
            if symbols.is_empty() {
                symbols.push(self.imply_method(builder, flags, &name, property.name, parameters, this.clone()));
            }
            if is_derived {
                self.derive(property.name, &name, symbols);
            }
        }
    }

    /// A `@Singular` collection is filled one element at a time, or from another, and can be cleared.
    fn planned_setters(&mut self, property: &Property, prefix: &str, stem: &str) -> Vec<Setter> {
        let name = self.prefixed(prefix, stem);
        let Some(collection) = self.singular_collection(property) else {
            return vec![Setter { name, parameters: vec![property.ty.clone()], is_derived: true }];
        };
        let source = self.class_type(collection.source(), collection.elements.iter().cloned().map(wildcard).collect());
        let given = self.imports.find(property.modifiers, "Singular").and_then(|singular| singular.name("value"));
        let is_derived = given.is_none();
        let mut setters = Vec::new();
        if let Some(one) = given.or_else(|| singular_of(stem)) {
            setters.push(Setter { name: self.prefixed(prefix, &one), parameters: collection.elements, is_derived });
        }
        setters.push(Setter { name, parameters: vec![source], is_derived: true });
        setters.push(Setter { name: self.prefixed("clear", stem), parameters: Vec::new(), is_derived: true });
        setters
    }

    /// The names and types of the fields in which a builder keeps `property`.
    fn builder_fields(&mut self, property: &Property, stem: &str) -> Vec<(String, TypeRef)> {
        let Some(collection) = self.singular_collection(property) else {
            if !self.imports.has(property.modifiers, "Builder.Default") {
                return vec![(stem.into(), property.ty.clone())];
            }
            let is_set = TypeRef::Primitive(Primitive::Boolean);
            return vec![(format!("{stem}$value"), property.ty.clone()), (format!("{stem}$set"), is_set)];
        };
        if collection.is_guava() || self.lombok.uses_guava {
            let class = self.builder.name(&collection.guava_class());
            let parts = vec![(class, Vec::new()), (self.builder.name("Builder"), collection.elements)];
            return vec![(stem.into(), TypeRef::Named { package: Some(self.builder.name(GUAVA)), parts })];
        }
        let suffixes: &[&str] = if collection.elements.len() == 2 { &["$key", "$value"] } else { &[""] };
        let mut fields = Vec::new();
        for (suffix, element) in suffixes.iter().zip(collection.elements) {
            fields.push((format!("{stem}{suffix}"), self.class_type("java.util.ArrayList", vec![element])));
        }
        fields
    }

    fn singular_collection(&mut self, property: &Property) -> Option<Collection> {
        self.imports.find(property.modifiers, "Singular")?;
        let TypeRef::Named { parts, .. } = &property.ty else { return None };
        let (name, arguments) = parts.last()?;
        let name = self.builder.outline().text(*name).to_owned();
        let count = match &*name {
            "ImmutableTable" => 3,
            name if name.ends_with("Map") => 2,
            _ => 1,
        };
        let mut elements = Vec::new();
        for position in 0..count {
            elements.push(match arguments.get(position) {
                Some(TypeRef::Wildcard { is_super: false, bound }) if **bound != TypeRef::Missing => (**bound).clone(),
                Some(TypeRef::Wildcard { .. }) | None => self.class_type("java.lang.Object", Vec::new()),
                Some(argument) => argument.clone(),
            });
        }
        Some(Collection { name, elements })
    }
}
