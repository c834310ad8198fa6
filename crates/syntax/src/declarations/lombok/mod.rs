//! The members that Lombok generates, as implicit symbols. An accessor is declared at its field's name, and
//! anything else at its class's.

mod accessors;
mod annotations;
mod builders;
mod config;
mod constructors;
mod properties;

pub(crate) use annotations::Imports;
pub use config::Lombok;
use properties::Property;
use thermos_index::{Name, SymbolKind};

use super::{Outliner, Owner};
use crate::ast::{self, List};
use crate::{Flags, Primitive, Signature, TypeRef};

/// Each annotation with the class of its logger. That of `@CustomLog` is in `lombok.config`.
const LOGGERS: [(&str, &str); 9] = [
    ("Slf4j", "org.slf4j.Logger"),
    ("XSlf4j", "org.slf4j.ext.XLogger"),
    ("Log", "java.util.logging.Logger"),
    ("Log4j", "org.apache.log4j.Logger"),
    ("Log4j2", "org.apache.logging.log4j.Logger"),
    ("CommonsLog", "org.apache.commons.logging.Log"),
    ("JBossLog", "org.jboss.logging.Logger"),
    ("Flogger", "com.google.common.flogger.FluentLogger"),
    ("CustomLog", ""),
];

impl Outliner<'_> {
    /// Whether `@UtilityClass` makes all members static.
    pub(super) fn is_utility(&self, owner: Owner) -> bool {
        owner.class.is_some_and(|class| self.imports.has(class.modifiers(), "UtilityClass"))
    }

    pub(super) fn lombok_members(&mut self, owner: Owner, class: ast::Class, parent: Option<Owner>) {
        if let Some(outer) = parent.and_then(|parent| parent.class) {
            self.complete_written_builder(owner, class, outer);
        }
        if !self.uses_lombok(class) {
            return;
        }
        let fields = self.fields_of(class);
        for field in &fields {
            self.accessors(owner, class, field);
        }
        self.constructors(owner, class, &fields);
        self.object_methods(owner, class);
        self.loggers(owner, class);
        self.builders(owner, class);
        self.field_name_constants(owner, class, &fields);
    }

    fn uses_lombok(&self, class: ast::Class) -> bool {
        let is_annotated = |modifiers: ast::Modifiers| {
            modifiers.annotations().any(|annotation| self.imports.is_lombok(annotation.ty()))
        };
        is_annotated(class.modifiers())
            || class.fields().any(|fields| is_annotated(fields.modifiers()))
            || class.methods().any(|method| is_annotated(method.modifiers()))
    }

    fn object_methods(&mut self, owner: Owner, class: ast::Class) {
        let object = self.class_type("java.lang.Object", Vec::new());
        let string = self.class_type("java.lang.String", Vec::new());
        let boolean = TypeRef::Primitive(Primitive::Boolean);
        let methods = [
            ("ToString", "toString", vec![], string),
            ("EqualsAndHashCode", "equals", vec![object.clone()], boolean.clone()),
            ("EqualsAndHashCode", "canEqual", vec![object], boolean),
            ("EqualsAndHashCode", "hashCode", vec![], TypeRef::Primitive(Primitive::Int)),
        ];
        for (annotation, name, parameters, result) in methods {
            let is_asked_for =
                [annotation, "Data", "Value"].iter().any(|annotation| self.imports.has(class.modifiers(), annotation));
            if is_asked_for && !has_method(class, name, parameters.len()) {
                self.imply_method(owner, Flags::PUBLIC, name, class.name(), parameters, result);
            }
        }
    }

    fn loggers(&mut self, owner: Owner, class: ast::Class) {
        for (annotation, mut logger) in LOGGERS {
            if !self.imports.has(class.modifiers(), annotation) {
                continue;
            }
            if annotation == "CustomLog" {
                logger = self.lombok.custom_log_type.as_deref().unwrap_or_default();
            }
            let name = self.lombok.log_field.as_deref().unwrap_or("log");
            let signature = Signature::of_field(self.class_type(logger, Vec::new()));
            let flags = Flags::PRIVATE | Flags::STATIC | Flags::FINAL;
            self.imply(SymbolKind::Field, owner, flags, name, class.name(), &signature);
        }
    }

    fn field_name_constants(&mut self, owner: Owner, class: ast::Class, fields: &[Property]) {
        let Some(annotation) = self.imports.find(class.modifiers(), "FieldNameConstants") else { return };
        let name = annotation.text("innerTypeName").unwrap_or("Fields".into());
        let is_enum = annotation.flag("asEnum") == Some(true);
        let kind = if is_enum { SymbolKind::Enum } else { SymbolKind::Class };
        let flags = Flags::PUBLIC | Flags::STATIC | Flags::FINAL;
        let symbol = self.imply(kind, owner, flags, &name, class.name(), &Signature::default());
        let inner = Owner { symbol, kind, class: None };
        let ty = self.class_type(if is_enum { &name } else { "java.lang.String" }, Vec::new());
        let signature = Signature::of_field(ty);
        for field in fields.iter().filter(|field| !field.flags.intersects(Flags::STATIC | Flags::TRANSIENT)) {
            self.imply(SymbolKind::Field, inner, flags | Flags::ACCESSOR, &field.name.text(), field.name, &signature);
        }
    }

    /// The class with its own type parameters as arguments.
    fn this_type(&mut self, class: ast::Class) -> TypeRef {
        let arguments = self.type_variables(class.type_parameters());
        TypeRef::named(&mut self.builder, None, &class.name().text(), arguments)
    }

    fn type_variables<'t>(&mut self, parameters: List<'t, ast::TypeParameter<'t>>) -> Vec<TypeRef> {
        parameters.map(|parameter| self.ty(parameter.name())).collect()
    }

    /// A top-level class by its qualified name; with no package, a name in scope.
    fn class_type(&mut self, name: &str, arguments: Vec<TypeRef>) -> TypeRef {
        match name.rsplit_once('.') {
            Some((package, name)) => TypeRef::named(&mut self.builder, Some(package), name, arguments),
            None => TypeRef::named(&mut self.builder, None, name, arguments),
        }
    }
}

/// Lombok generates no method that is already there, going by its name in any case and its number of parameters.
fn has_method(class: ast::Class, name: &str, parameters: usize) -> bool {
    class.methods().any(|method| {
        method.name().text().eq_ignore_ascii_case(name)
            && method.parameters().len() == parameters
            && !method.modifiers().has_annotation(const { Name::fixed("Tolerate") })
    })
}
