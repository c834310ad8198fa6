//! The members that Lombok generates, as implicit symbols. An accessor is declared at its field's name, and
//! anything else at its class's.

mod accessors;
mod annotations;
mod builder_members;
mod builders;
mod config;
mod constants;
mod constructors;
mod derived;
mod extensions;
mod non_null;
mod properties;
mod singulars;
mod strings;

pub(crate) use annotations::Imports;
pub use annotations::lombok_copied_annotations;
pub use config::Lombok;
pub use derived::DerivedName;
pub use extensions::{ExtensionClass, lombok_extensions};
use properties::Property;
pub use strings::{MemberString, StringTarget, lombok_strings};
use thermos_index::{Name, Symbol, SymbolId, SymbolKind};

use super::{Outliner, Owner};
use crate::ast::{self, List};
use crate::{Flags, Kind, Primitive, Signature, TypeRef};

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

/// Each annotation with the class of its lock.
const LOCKS: [(&str, &str); 4] = [
    ("Synchronized", "java.lang.Object"),
    ("Locked", "java.util.concurrent.locks.Lock"),
    ("Locked.Read", "java.util.concurrent.locks.ReadWriteLock"),
    ("Locked.Write", "java.util.concurrent.locks.ReadWriteLock"),
];

impl Outliner<'_> {
    /// The modifiers that Lombok adds to a class.
    pub(super) fn lombok_class_flags(&self, class: ast::Class) -> Flags {
        let has = |name| self.imports.has(class.modifiers(), name);
        let is_final = has("UtilityClass") || (has("Value") && !has("NonFinal"));
        let mut flags = if is_final { Flags::FINAL } else { Flags::empty() };
        for member in class.members().filter(|member| matches!(member.kind(), Kind::Variables | Kind::Method)) {
            flags |= member.modifiers().map(|modifiers| self.delegate_flag(modifiers)).unwrap_or_default();
        }
        flags
    }

    /// With `types`, Lombok takes the methods from other classes than the member's own. That is not followed.
    pub(super) fn delegate_flag(&self, member: ast::Modifiers) -> Flags {
        match self.imports.find(member, "Delegate") {
            Some(annotation) if annotation.values("types").is_empty() => Flags::DELEGATE,
            _ => Flags::empty(),
        }
    }

    /// Whether `@UtilityClass` makes all members static.
    pub(super) fn is_utility(&self, owner: Owner) -> bool {
        owner.class.is_some_and(|class| self.imports.has(class.modifiers(), "UtilityClass"))
    }

    pub(super) fn lombok_members(&mut self, owner: Owner, class: ast::Class, parent: Option<Owner>) {
        if let Some(outer) = parent.and_then(|parent| parent.class) {
            self.complete_written_builder(owner, class, outer);
            self.complete_written_constants(owner, class, outer);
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
        self.locks(owner, class);
        self.builders(owner, class);
        self.field_name_constants(owner, class);
    }

    fn uses_lombok(&self, class: ast::Class) -> bool {
        let is_annotated = |modifiers: ast::Modifiers| {
            modifiers.annotations().any(|annotation| self.imports.is_lombok(annotation.ty()))
        };
        is_annotated(class.modifiers())
            || class.components().any(|component| is_annotated(component.modifiers()))
            || class.fields().any(|fields| is_annotated(fields.modifiers()))
            || class.methods().any(|method| is_annotated(method.modifiers()))
    }

    fn object_methods(&mut self, owner: Owner, class: ast::Class) {
        let asks_for = |name| [name, "Data", "Value"].iter().any(|name| self.imports.has(class.modifiers(), name));
        let adds_to_string = asks_for("ToString") && !has_method(class, "toString", 0);
        // Either both are generated, or neither.
        let adds_equality =
            asks_for("EqualsAndHashCode") && !has_method(class, "equals", 1) && !has_method(class, "hashCode", 0);
        let name = class.name();
        if adds_to_string {
            let string = self.class_type("java.lang.String", Vec::new());
            self.imply_method(owner, Flags::PUBLIC, "toString", name, Vec::new(), string);
        }
        if !adds_equality {
            return;
        }
        let object = self.class_type("java.lang.Object", Vec::new());
        let boolean = TypeRef::Primitive(Primitive::Boolean);
        self.imply_method(owner, Flags::PUBLIC, "equals", name, vec![object.clone()], boolean.clone());
        let is_final = (class.modifiers().flags() | self.lombok_class_flags(class)).contains(Flags::FINAL);
        if (!is_final || has_superclass(class)) && !has_method(class, "canEqual", 1) {
            self.imply_method(owner, Flags::PROTECTED, "canEqual", name, vec![object], boolean);
        }
        self.imply_method(owner, Flags::PUBLIC, "hashCode", name, Vec::new(), TypeRef::Primitive(Primitive::Int));
    }

    fn loggers(&mut self, owner: Owner, class: ast::Class) {
        for (annotation_name, mut logger) in LOGGERS {
            let Some(annotation) = self.imports.find(class.modifiers(), annotation_name) else { continue };
            let Some(access) = annotation.access_or("access", Flags::PRIVATE) else { continue };
            if annotation_name == "CustomLog" {
                logger = self.lombok.custom_log_type.as_deref().unwrap_or_default();
            }
            let mut flags = access | Flags::FINAL;
            flags.set(Flags::STATIC, !self.lombok.has_instance_log);
            self.add_field_unless_present(
                owner,
                class,
                flags,
                self.lombok.log_field.as_deref().unwrap_or("log"),
                logger,
            );
        }
    }

    /// A method that names no field to lock on gets one.
    fn locks(&mut self, owner: Owner, class: ast::Class) {
        for method in class.methods() {
            for (annotation, lock) in LOCKS {
                if self.imports.find(method.modifiers(), annotation).is_some_and(|it| it.name("value").is_none()) {
                    let flags = Flags::PRIVATE | Flags::FINAL | (method.modifiers().flags() & Flags::STATIC);
                    let name = if flags.contains(Flags::STATIC) { "$LOCK" } else { "$lock" };
                    self.add_field_unless_present(owner, class, flags, name, lock);
                }
            }
        }
    }

    fn add_field_unless_present(&mut self, owner: Owner, class: ast::Class, flags: Flags, name: &str, ty: &str) {
        if self.fields_called(owner, name).is_empty() {
            let signature = Signature::of_field(self.class_type(ty, Vec::new()));
            self.imply(SymbolKind::Field, owner, flags, name, class.name(), &signature);
        }
    }

    /// Those that `owner` has so far, written or generated.
    fn fields_called(&self, owner: Owner, name: &str) -> Vec<SymbolId> {
        self.members_called(owner, name).filter(|(_, it)| it.kind.is_field()).map(|(id, _)| id).collect()
    }

    /// Those that `owner` has so far, written or generated, less those with `@Tolerate`.
    fn methods_called(&self, owner: Owner, name: &str) -> Vec<SymbolId> {
        let written = owner.class.into_iter().flat_map(|class| untolerated_methods(class, |other| other == name));
        let mut methods = self.written_symbols(written.map(ast::Method::name));
        let generated = self.members_called(owner, name).filter(|(_, it)| it.implicit && it.kind == SymbolKind::Method);
        methods.extend(generated.map(|(id, _)| id));
        methods
    }

    fn members_called(&self, owner: Owner, name: &str) -> impl Iterator<Item = (SymbolId, &Symbol)> + use<'_> {
        let outline = self.builder.outline();
        let parent = owner.symbol;
        let name = Name::of(name);
        let later = outline.iter().rev().take_while(move |(id, _)| *id > parent);
        later.filter(move |(_, symbol)| symbol.parent == Some(parent) && outline.name(symbol.name) == name)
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

/// The methods with a wanted name that can keep Lombok from generating one.
fn untolerated_methods<'t>(
    class: ast::Class<'t>,
    is_wanted: impl Fn(&str) -> bool,
) -> impl Iterator<Item = ast::Method<'t>> {
    class.methods().filter(move |method| is_wanted(&method.name().text()) && !is_tolerated(*method))
}

fn is_tolerated(method: ast::Method) -> bool {
    method.modifiers().has_annotation(const { Name::fixed("Tolerate") })
}

/// Whether it can be called with that many arguments.
fn accepts(method: ast::Method, arguments: usize) -> bool {
    let parameters = method.parameters().len();
    parameters == arguments || (method.parameters().any(ast::Parameter::is_varargs) && arguments + 1 >= parameters)
}

fn has_method(class: ast::Class, name: &str, arguments: usize) -> bool {
    untolerated_methods(class, |other| other == name).any(|method| accepts(method, arguments))
}

fn member_class<'t>(class: ast::Class<'t>, name: &str) -> Option<ast::Class<'t>> {
    class.members().filter_map(ast::Class::cast).find(|member| member.name().text() == name)
}

fn has_superclass(class: ast::Class) -> bool {
    class.extends().any(|superclass| superclass.simple_name().text() != "Object")
}

/// `? extends bound`
fn wildcard(bound: TypeRef) -> TypeRef {
    TypeRef::Wildcard { is_super: false, bound: Box::new(bound) }
}
