//! `@Getter`, `@Setter` and `@With`, and the annotations that imply them.

use super::{Outliner, Owner, Property, has_method};
use crate::{Flags, Primitive, TypeRef, ast};

struct Accessor {
    access: Flags,
    name: String,
    parameters: Vec<TypeRef>,
    result: TypeRef,
}

impl Outliner<'_> {
    pub(super) fn accessors(&mut self, owner: Owner, class: ast::Class, field: &Property) {
        for Accessor { access, name, parameters, result } in self.planned_accessors(class, field) {
            if !has_method(class, &name, parameters.len()) {
                let flags = access | (field.flags & Flags::STATIC) | Flags::ACCESSOR;
                self.imply_method(owner, flags, &name, field.name, parameters, result);
            }
        }
    }

    fn planned_accessors(&mut self, class: ast::Class, field: &Property) -> Vec<Accessor> {
        let Some(stem) = field.stem() else { return Vec::new() };
        let this = self.this_type(class);
        let is_fluent = field.accessors.is_fluent;
        let takes_is = field.ty == TypeRef::Primitive(Primitive::Boolean) && !self.lombok.no_is_prefix;
        // `isOpen` gives `isOpen()` and `setOpen()`.
        let noun = match stem.strip_prefix("is") {
            Some(rest) if takes_is && rest.starts_with(|c: char| !c.is_lowercase()) => rest,
            _ => &stem,
        };
        let name_with = |prefix: &str| if is_fluent { stem.clone() } else { self.prefixed(prefix, noun) };

        let mut planned = Vec::new();
        if let Some(access) = self.accessor_access(class, field, "Getter", &["Data", "Value"]) {
            let name = name_with(if takes_is { "is" } else { "get" });
            planned.push(Accessor { access, name, parameters: Vec::new(), result: field.ty.clone() });
        }
        if let Some(access) = self.accessor_access(class, field, "Setter", &["Data"])
            && !field.flags.contains(Flags::FINAL)
        {
            let chains = field.accessors.chains.unwrap_or(is_fluent) && !field.flags.contains(Flags::STATIC);
            let result = if chains { this.clone() } else { TypeRef::Void };
            planned.push(Accessor { access, name: name_with("set"), parameters: vec![field.ty.clone()], result });
        }
        if let Some(access) = self.accessor_access(class, field, "With", &[])
            && field.is_assignable()
        {
            let name = self.prefixed("with", noun);
            planned.push(Accessor { access, name, parameters: vec![field.ty.clone()], result: this });
        }
        planned
    }

    /// The access of the method that the annotation `name` generates for `field`; `None` if there is no such method.
    fn accessor_access(&self, class: ast::Class, field: &Property, name: &str, implied_by: &[&str]) -> Option<Flags> {
        if let Some(annotation) = self.imports.find(field.modifiers, name) {
            return annotation.access("value");
        }
        if field.flags.contains(Flags::STATIC) {
            return None;
        }
        if let Some(annotation) = self.imports.find(class.modifiers(), name) {
            return annotation.access("value");
        }
        let is_implied = implied_by.iter().any(|name| self.imports.has(class.modifiers(), name));
        is_implied.then_some(Flags::PUBLIC)
    }

    /// `get` and `name` give `getName`.
    pub(super) fn prefixed(&self, prefix: &str, noun: &str) -> String {
        if prefix.is_empty() { noun.into() } else { prefix.to_owned() + &self.capitalized(noun) }
    }

    pub(super) fn capitalized(&self, noun: &str) -> String {
        let mut chars = noun.chars();
        let Some(first) = chars.next() else { return String::new() };
        if self.lombok.bean_capitals && chars.as_str().starts_with(char::is_uppercase) {
            return noun.into();
        }
        first.to_uppercase().chain(chars).collect()
    }
}
