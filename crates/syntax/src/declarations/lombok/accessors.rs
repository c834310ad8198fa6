//! `@Getter`, `@Setter`, `@With` and `@WithBy`, and the annotations that imply them.

use thermos_index::SymbolId;

use super::{Outliner, Owner, Property, accepts, untolerated_methods, wildcard};
use crate::{Flags, Primitive, TypeRef, ast};

struct Accessor {
    access: Flags,
    /// Its name, and then the others by which a written method takes its place.
    spellings: Vec<String>,
    parameters: Vec<TypeRef>,
    result: TypeRef,
}

impl Outliner<'_> {
    pub(super) fn accessors(&mut self, owner: Owner, class: ast::Class, field: &Property) {
        for Accessor { access, spellings, parameters, result } in self.planned_accessors(class, field) {
            let Some(name) = spellings.first() else { continue };
            let mut generated = Vec::new();
            if self.written_accessors(class, field, &spellings, parameters.len()).is_empty() {
                let mut flags = access | (field.flags & Flags::STATIC) | Flags::ACCESSOR;
                flags.set(Flags::FINAL, field.accessors.makes_final);
                generated.push(self.imply_method(owner, flags, name, field.name, parameters, result));
            }
            self.derive(field.name, name, generated);
        }
    }

    /// The methods that keep Lombok from generating an accessor. It ignores their case and their parameters' types.
    fn written_accessors(
        &mut self,
        class: ast::Class,
        field: &Property,
        spellings: &[String],
        arguments: usize,
    ) -> Vec<SymbolId> {
        let mut found = Vec::new();
        for spelling in spellings {
            let methods = untolerated_methods(class, |name| name.eq_ignore_ascii_case(spelling));
            let names = methods.filter(|method| accepts(*method, arguments)).map(ast::Method::name);
            let mut symbols = self.written_symbols(names);
            symbols.retain(|symbol| !found.contains(symbol));
            found.extend_from_slice(&symbols);
            self.derive(field.name, spelling, symbols);
        }
        found
    }

    fn planned_accessors(&mut self, class: ast::Class, field: &Property) -> Vec<Accessor> {
        let Some(stem) = field.stem() else { return Vec::new() };
        let this = self.this_type(class);
        let is_fluent = field.accessors.is_fluent;
        let takes_is = field.ty == TypeRef::Primitive(Primitive::Boolean) && !self.lombok.no_is_prefix;
        let nouns = if takes_is { vec![without_is(&stem), stem.as_str()] } else { vec![stem.as_str()] };
        let fluent_spellings = || vec![stem.clone(), decapitalized(nouns[0])];

        let mut planned = Vec::new();
        if let Some(access) = self.accessor_access(class, field, "Getter", &["Data", "Value"]) {
            let prefixes: &[&str] = if takes_is { &["is", "get"] } else { &["get"] };
            let spellings = if is_fluent { fluent_spellings() } else { self.spellings(prefixes, &nouns, "") };
            planned.push(Accessor { access, spellings, parameters: Vec::new(), result: field.ty.clone() });
        }
        if let Some(access) = self.accessor_access(class, field, "Setter", &["Data"])
            && !field.flags.contains(Flags::FINAL)
        {
            let chains = field.accessors.chains.unwrap_or(is_fluent) && !field.flags.contains(Flags::STATIC);
            let result = if chains { this.clone() } else { TypeRef::Void };
            let spellings = if is_fluent { fluent_spellings() } else { self.spellings(&["set"], &nouns, "") };
            planned.push(Accessor { access, spellings, parameters: vec![field.ty.clone()], result });
        }
        if !field.is_assignable() {
            return planned;
        }
        let with = self.accessor_access(class, field, "With", &[]);
        if let Some(access) = with.or(self.accessor_access(class, field, "Wither", &[])) {
            let spellings = self.spellings(&["with"], &nouns, "");
            planned.push(Accessor { access, spellings, parameters: vec![field.ty.clone()], result: this.clone() });
        }
        if let Some(access) = self.accessor_access(class, field, "WithBy", &[]) {
            let spellings = self.spellings(&["with"], &nouns, "By");
            planned.push(Accessor { access, spellings, parameters: vec![self.operator_on(&field.ty)], result: this });
        }
        planned
    }

    fn spellings(&self, prefixes: &[&str], nouns: &[&str], suffix: &str) -> Vec<String> {
        let mut spellings = Vec::new();
        for noun in nouns {
            for prefix in prefixes {
                spellings.push(self.prefixed(prefix, noun) + suffix);
            }
        }
        spellings
    }

    /// The function that `@WithBy` takes for a field of type `ty`.
    fn operator_on(&mut self, ty: &TypeRef) -> TypeRef {
        let (name, arguments) = match ty {
            TypeRef::Primitive(Primitive::Boolean) => {
                ("UnaryOperator", vec![self.class_type("java.lang.Boolean", Vec::new())])
            }
            TypeRef::Primitive(Primitive::Long) => ("LongUnaryOperator", Vec::new()),
            TypeRef::Primitive(Primitive::Float | Primitive::Double) => ("DoubleUnaryOperator", Vec::new()),
            TypeRef::Primitive(_) => ("IntUnaryOperator", Vec::new()),
            _ => {
                let argument = TypeRef::Wildcard { is_super: true, bound: Box::new(ty.clone()) };
                ("Function", vec![argument, wildcard(ty.clone())])
            }
        };
        self.class_type(&format!("java.util.function.{name}"), arguments)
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

/// `isOpen` gives `isOpen()` and `setOpen()`.
fn without_is(stem: &str) -> &str {
    stem.strip_prefix("is").filter(|rest| rest.starts_with(|c: char| !c.is_lowercase())).unwrap_or(stem)
}

fn decapitalized(noun: &str) -> String {
    let mut chars = noun.chars();
    chars.next().into_iter().flat_map(char::to_lowercase).chain(chars).collect()
}
