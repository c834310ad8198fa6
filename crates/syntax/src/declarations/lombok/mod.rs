//! The members that Lombok generates, as implicit symbols. An accessor is declared at its field's name, and
//! anything else at its class's.

mod annotations;
mod builders;
mod config;

pub(crate) use annotations::Imports;
use config::Accessors;
pub use config::Lombok;
use thermos_index::SymbolKind;

use super::{Outliner, Owner};
use crate::{Flags, Kind, Node, Primitive, Signature, TypeRef};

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
const CONSTRUCTORS: [&str; 3] = ["NoArgsConstructor", "RequiredArgsConstructor", "AllArgsConstructor"];

/// A field, a record component or a parameter.
struct Property<'t> {
    /// Has the annotations.
    declaration: Node<'t>,
    name: Node<'t>,
    ty: TypeRef,
    flags: Flags,
    is_initialized: bool,
    accessors: Accessors,
}

impl Property<'_> {
    /// The name less its prefix; `None` if it has none of those that are required.
    fn stem(&self) -> Option<String> {
        let name = self.name.text();
        let stripped = self.accessors.prefixes.iter().find_map(|prefix| {
            let rest = name.strip_prefix(prefix).filter(|rest| !rest.is_empty())?;
            let is_word_end = !prefix.ends_with(char::is_alphabetic) || !rest.starts_with(char::is_lowercase);
            is_word_end
                .then(|| if prefix.is_empty() { rest.into() } else { with_first(rest, |c| c.to_lowercase().collect()) })
        });
        if self.accessors.prefixes.is_empty() { Some(name.into()) } else { stripped }
    }

    /// Whether a constructor can give it a value.
    fn is_assignable(&self) -> bool {
        !(self.flags.contains(Flags::STATIC) || (self.flags.contains(Flags::FINAL) && self.is_initialized))
    }
}

fn with_first(text: &str, map: impl Fn(char) -> String) -> String {
    text.chars().next().map_or(String::new(), |first| map(first) + &text[first.len_utf8()..])
}

impl Outliner<'_> {
    /// Whether `@UtilityClass` makes all members static.
    pub(super) fn is_utility(&self, owner: Owner) -> bool {
        owner.node.is_some_and(|class| self.imports.find(class, "UtilityClass").is_some())
    }

    pub(super) fn lombok_members(&mut self, owner: Owner, class: Node, parent: Option<Owner>) {
        parent
            .and_then(|parent| parent.node)
            .into_iter()
            .for_each(|outer| self.complete_written_builder(owner, class, outer));
        let declarations = std::iter::once(class)
            .chain(class.child(7).rest(0).filter(|it| matches!(it.kind(), Kind::Variables | Kind::Method)));
        if !declarations
            .flat_map(|it| it.child(0).rest(0))
            .any(|annotation| self.imports.is_lombok(annotation.child(0)))
        {
            return;
        }
        let fields = self.fields_of(class);
        fields.iter().for_each(|field| self.accessors(owner, class, field));
        self.constructors(owner, class, &fields);
        self.object_methods(owner, class);
        for (annotation, logger) in LOGGERS
            .into_iter()
            .filter(|(annotation, _)| self.imports.find(class, annotation).is_some())
            .collect::<Vec<_>>()
        {
            let logger = if annotation == "CustomLog" {
                self.lombok.custom_log_type.as_deref().unwrap_or_default()
            } else {
                logger
            };
            let (name, result) =
                (self.lombok.log_field.as_deref().unwrap_or("log"), self.library_type(logger, Vec::new()));
            let flags = Flags::PRIVATE | Flags::STATIC | Flags::FINAL;
            self.imply(
                SymbolKind::Field,
                owner,
                flags,
                name,
                class.child(1),
                &Signature { result, ..Signature::default() },
            );
        }
        self.builders(owner, class);
        self.field_names(owner, class, &fields);
    }

    fn fields_of<'t>(&mut self, class: Node<'t>) -> Vec<Property<'t>> {
        let inherit = |it: &Self, declaration, outer: &Accessors| {
            it.imports.find(declaration, "Accessors").map_or(outer.clone(), |found| found.accessors(outer))
        };
        let (of_class, is_value) =
            (inherit(self, class, &self.lombok.accessors), self.imports.find(class, "Value").is_some());
        let all_final =
            is_value || self.imports.find(class, "FieldDefaults").is_some_and(|it| it.flag("makeFinal") == Some(true));
        let mut fields = self.parameters_of(class.child(3));
        for declaration in class.child(7).rest(0).filter(|member| member.kind() == Kind::Variables) {
            for declarator in
                declaration.rest(2).filter(|it| !it.child(0).text().starts_with('$') && it.child(0).is_present())
            {
                let mut flags = declaration.child(0).flags();
                if all_final && !flags.contains(Flags::STATIC) && self.imports.find(declaration, "NonFinal").is_none() {
                    flags |= Flags::FINAL;
                }
                // `@Builder.Default` moves the initializer into the builder.
                let is_initialized =
                    declarator.child(1).is_present() && self.imports.find(declaration, "Default").is_none();
                let (ty, accessors) = (
                    self.ty(declaration.child(1)).array(declarator.dimensions()),
                    inherit(self, declaration, &of_class),
                );
                fields.push(Property { declaration, name: declarator.child(0), ty, flags, is_initialized, accessors });
            }
        }
        fields
    }

    fn parameters_of<'t>(&mut self, list: Node<'t>) -> Vec<Property<'t>> {
        let property = |it: Node<'t>| {
            let (ty, accessors) = (self.parameter_type(it), Accessors::default());
            Property { declaration: it, name: it.child(2), ty, flags: Flags::FINAL, is_initialized: false, accessors }
        };
        list.rest(0).map(property).collect()
    }

    fn accessors(&mut self, owner: Owner, class: Node, field: &Property) {
        let (Some(stem), is_static) = (field.stem(), field.flags & Flags::STATIC) else { return };
        let access = |it: &Self, name: &str, implied_by: &[&str]| {
            let of_class = || it.imports.find(class, name).filter(|_| is_static.is_empty());
            let implied = || {
                (is_static.is_empty() && implied_by.iter().any(|each| it.imports.find(class, each).is_some()))
                    .then_some(Flags::PUBLIC)
            };
            it.imports
                .find(field.declaration, name)
                .or_else(of_class)
                .map_or_else(implied, |annotation| annotation.access("value"))
        };
        let is_boolean = field.ty == TypeRef::Primitive(Primitive::Boolean) && !self.lombok.no_is_prefix;
        let noun = stem
            .strip_prefix("is")
            .filter(|rest| is_boolean && rest.starts_with(|c: char| !c.is_lowercase()))
            .unwrap_or(&stem);
        let named = |prefix: &str| {
            if field.accessors.is_fluent && prefix != "with" { stem.clone() } else { self.prefixed(prefix, noun) }
        };
        let [getter, setter, wither] = [if is_boolean { "is" } else { "get" }, "set", "with"].map(named);
        let chains = field.accessors.chains.unwrap_or(field.accessors.is_fluent) && is_static.is_empty();
        let (this, value) = (self.this_type(class), vec![field.ty.clone()]);
        let planned = [
            (access(self, "Getter", &["Data", "Value"]), getter, Vec::new(), field.ty.clone()),
            (
                access(self, "Setter", &["Data"]).filter(|_| !field.flags.contains(Flags::FINAL)),
                setter,
                value.clone(),
                if chains { this.clone() } else { TypeRef::Void },
            ),
            (access(self, "With", &[]).filter(|_| field.is_assignable()), wither, value, this),
        ];
        for (access, name, parameters, result) in planned {
            if let Some(access) = access.filter(|_| !has_method(class, &name, parameters.len())) {
                self.imply_method(owner, access | is_static | Flags::ACCESSOR, &name, field.name, parameters, result);
            }
        }
    }

    fn prefixed(&self, prefix: &str, noun: &str) -> String {
        let keeps_case =
            prefix.is_empty() || (self.lombok.bean_capitals && noun.chars().nth(1).is_some_and(char::is_uppercase));
        prefix.to_owned() + &if keeps_case { noun.into() } else { with_first(noun, |c| c.to_uppercase().collect()) }
    }

    fn constructors(&mut self, owner: Owner, class: Node, fields: &[Property]) {
        let find = |name| self.imports.find(class, name);
        let mut planned: Vec<_> = CONSTRUCTORS
            .iter()
            .filter_map(|name| find(name).map(|it| (*name, it.access("access"), it.text("staticName"))))
            .collect();
        let has_own =
            class.child(7).rest(0).any(|member| member.kind() == Kind::Method && !member.child(2).is_present());
        if planned.is_empty() && !has_own && owner.kind != SymbolKind::Record && find("SuperBuilder").is_none() {
            let implied = [
                ("Builder", CONSTRUCTORS[2], Flags::empty()),
                ("Value", CONSTRUCTORS[2], Flags::PUBLIC),
                ("Data", CONSTRUCTORS[1], Flags::PUBLIC),
            ];
            planned.extend(
                implied
                    .into_iter()
                    .find_map(|(by, name, access)| Some((name, Some(access), find(by)?.text("staticConstructor")))),
            );
        }
        for (kind, access, factory) in planned {
            let is_non_null = |field: &Property| {
                field.declaration.child(0).rest(0).any(|it| it.child(0).simple_name().text() == "NonNull")
            };
            let is_taken = |field: &&Property| match kind {
                "NoArgsConstructor" => false,
                "RequiredArgsConstructor" => {
                    !field.is_initialized && (field.flags.contains(Flags::FINAL) || is_non_null(field))
                }
                _ => true,
            };
            let parameters = fields
                .iter()
                .filter(|field| field.is_assignable())
                .filter(is_taken)
                .map(|field| field.ty.clone())
                .collect();
            let (Some(access), signature, name) =
                (access, Signature { parameters, ..Signature::default() }, class.child(1))
            else {
                continue;
            };
            let factory = factory.filter(|factory| !factory.is_empty());
            self.imply(
                SymbolKind::Constructor,
                owner,
                if factory.is_some() { Flags::PRIVATE } else { access },
                &name.text(),
                name,
                &signature,
            );
            if let Some(factory) = factory {
                let signature = Signature {
                    type_parameters: self.type_parameters(class.child(2)),
                    result: self.this_type(class),
                    ..signature
                };
                self.imply(SymbolKind::Method, owner, access | Flags::STATIC, &factory, name, &signature);
            }
        }
    }

    fn object_methods(&mut self, owner: Owner, class: Node) {
        let [object, string] = ["java.lang.Object", "java.lang.String"].map(|name| self.library_type(name, Vec::new()));
        let [boolean, int] = [Primitive::Boolean, Primitive::Int].map(TypeRef::Primitive);
        let methods = [
            ("ToString", "toString", vec![], string),
            ("EqualsAndHashCode", "equals", vec![object.clone()], boolean.clone()),
            ("EqualsAndHashCode", "canEqual", vec![object], boolean),
            ("EqualsAndHashCode", "hashCode", vec![], int),
        ];
        for (annotation, name, parameters, result) in methods {
            if [annotation, "Data", "Value"].iter().any(|it| self.imports.find(class, it).is_some())
                && !has_method(class, name, parameters.len())
            {
                self.imply_method(owner, Flags::PUBLIC, name, class.child(1), parameters, result);
            }
        }
    }

    /// `@FieldNameConstants`.
    fn field_names(&mut self, owner: Owner, class: Node, fields: &[Property]) {
        let Some(annotation) = self.imports.find(class, "FieldNameConstants") else { return };
        let (name, is_enum) =
            (annotation.text("innerTypeName").unwrap_or("Fields".into()), annotation.flag("asEnum") == Some(true));
        let (kind, flags) =
            (if is_enum { SymbolKind::Enum } else { SymbolKind::Class }, Flags::PUBLIC | Flags::STATIC | Flags::FINAL);
        let inner = Owner {
            symbol: self.imply(kind, owner, flags, &name, class.child(1), &Signature::default()),
            kind,
            node: None,
        };
        let result = self.library_type(if is_enum { &name } else { "java.lang.String" }, Vec::new());
        for field in fields.iter().filter(|field| !field.flags.intersects(Flags::STATIC | Flags::TRANSIENT)) {
            let signature = Signature { result: result.clone(), ..Signature::default() };
            self.imply(SymbolKind::Field, inner, flags | Flags::ACCESSOR, &field.name.text(), field.name, &signature);
        }
    }

    /// The class with its own type parameters as arguments.
    fn this_type(&mut self, class: Node) -> TypeRef {
        let arguments = self.variables(class.child(2));
        TypeRef::named(&mut self.builder, None, &class.child(1).text(), arguments)
    }

    fn variables(&mut self, type_parameters: Node) -> Vec<TypeRef> {
        type_parameters.rest(0).map(|parameter| self.ty(parameter.child(1))).collect()
    }

    /// A top-level class by its qualified name; with no package, a name in scope.
    fn library_type(&mut self, name: &str, arguments: Vec<TypeRef>) -> TypeRef {
        let (package, name) = name.rsplit_once('.').map_or((None, name), |(package, name)| (Some(package), name));
        TypeRef::named(&mut self.builder, package, name, arguments)
    }
}

/// Lombok generates no method that is already there, going by its name in any case and its number of parameters.
fn has_method(class: Node, name: &str, parameters: usize) -> bool {
    let is_tolerated = |method: Node| method.child(0).rest(0).any(|it| it.child(0).simple_name().text() == "Tolerate");
    let mut methods = class.child(7).rest(0).filter(|member| member.kind() == Kind::Method && !is_tolerated(*member));
    methods
        .any(|method| method.child(3).text().eq_ignore_ascii_case(name) && method.child(4).rest(0).len() == parameters)
}
