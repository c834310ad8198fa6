//! Views of a file's header, its classes and their members (JLS 7 to 9).

use thermos_index::{Name, SymbolKind};

use super::{List, Wrap};
use crate::{Flags, ImportKind, Kind, Node, Span};

view! {
    /// A whole file.
    Unit: Kind::Unit,
    /// The package, the imports, a module, classes, and in a compact source file members.
    declarations: rest(0) Node,
}

impl<'t> Unit<'t> {
    pub fn package(self) -> Option<Package<'t>> {
        self.declarations().find_map(Package::cast)
    }

    pub fn imports(self) -> impl DoubleEndedIterator<Item = Import<'t>> + Clone {
        self.declarations().filter_map(Import::cast)
    }
}

view! {
    Package: Kind::Package,
    modifiers: required(0) Modifiers,
    names: rest(1) Node,
}

view! {
    Import: Kind::Import(_),
    /// The identifiers, without a last `*`.
    names: rest(0) Node,
}

impl Import<'_> {
    pub fn kind(self) -> ImportKind {
        match self.0.kind() {
            Kind::Import(kind) => kind,
            _ => ImportKind::Single,
        }
    }
}

view! {
    /// The name of a module or a package in a module's declaration.
    DottedName: Kind::List,
    names: rest(0) Node,
}

impl<'t> List<'t, Node<'t>> {
    /// The texts of the nodes, joined by dots.
    pub fn dotted(self) -> String {
        self.map(Node::text).collect::<Vec<_>>().join(".")
    }

    /// From the start of the first node to the end of the last.
    pub fn span(mut self) -> Option<Span> {
        let first = self.next()?;
        let last = self.next_back().unwrap_or(first);
        Some(Span { start: first.span().start, end: last.span().end })
    }
}

view! {
    Module: Kind::Module,
    modifiers: required(0) Modifiers,
    name: required(1) DottedName,
    directives: rest(2) Directive,
}

view! {
    Directive: Kind::Directive(_),
    /// The module of `requires`, or the package of `exports` and `opens`.
    subject: required(0) DottedName,
    /// The modules after `to`.
    recipients: rest(1) DottedName,
    /// For `uses` and `provides`: the service, then its providers.
    types: rest(0) Node,
}

impl Directive<'_> {
    pub fn kind(self) -> crate::DirectiveKind {
        match self.0.kind() {
            Kind::Directive(kind) => kind,
            _ => crate::DirectiveKind::Opens,
        }
    }
}

view! {
    /// A class, an interface, an enum, a record or an annotation.
    Class: Kind::Class(_),
    modifiers: required(0) Modifiers,
    name: required(1) Node,
    type_parameters: list(2) TypeParameter,
    components: list(3) Parameter,
    extends: list(4) Node,
    implements: list(5) Node,
    permits: list(6) Node,
    body: optional(7) Body,
    members: list(7) Node,
}

impl<'t> Class<'t> {
    pub fn kind(self) -> SymbolKind {
        match self.0.kind() {
            Kind::Class(kind) => kind,
            _ => SymbolKind::Class,
        }
    }

    /// The methods and the constructors.
    pub fn methods(self) -> impl Iterator<Item = Method<'t>> {
        self.members().filter_map(Method::cast)
    }

    pub fn fields(self) -> impl Iterator<Item = Variables<'t>> {
        self.members().filter_map(Variables::cast)
    }

    /// A record's compact constructor, or one whose parameters repeat its components. Valid code has at most one.
    pub fn canonical_constructors(self) -> impl Iterator<Item = Method<'t>> {
        let spelling = |parameter: Parameter| {
            let ty = parameter.ty().map(Node::simple_name);
            (parameter.name().name(), ty.map(Node::name), ty.map(Node::kind))
        };
        self.methods().filter(move |method| {
            method.is_constructor()
                && (method.is_compact() || method.parameters().map(spelling).eq(self.components().map(spelling)))
        })
    }
}

view! {
    /// The braces of a class, named or anonymous.
    Body: Kind::Body,
    members: rest(0) Node,
}

view! {
    /// The keywords and annotations of a declaration. If it has none, this is an empty node.
    Modifiers: Kind::Modifiers,
    annotations: rest(0) Annotation,
}

impl Modifiers<'_> {
    pub fn flags(self) -> Flags {
        Flags::from_bits_retain(self.0.extra())
    }

    /// Whether an annotation has this simple name, whatever its package.
    pub fn has_annotation(self, name: Name) -> bool {
        self.annotations().any(|annotation| annotation.ty().simple_name().name() == name)
    }
}

view! {
    Annotation: Kind::Annotation,
    ty: required(0) Node,
    /// Each an [`Element`], or the one value that leaves out `value =`.
    arguments: rest(1) Node,
}

view! {
    /// `name = value` in an annotation.
    Element: Kind::Element,
    name: required(0) Node,
    value: required(1) Node,
}

view! {
    /// A method or a constructor.
    Method: Kind::Method,
    modifiers: required(0) Modifiers,
    type_parameters: list(1) TypeParameter,
    /// A constructor has none.
    result: optional(2) Node,
    name: required(3) Node,
    /// With a receiver parameter, if one is written.
    parameters: list(4) Parameter,
    throws: list(5) Node,
    /// The block, or the default value of an annotation's element.
    body: optional(6) Node,
}

impl Method<'_> {
    pub fn is_constructor(self) -> bool {
        self.result().is_none()
    }

    /// Whether it has no parentheses, as a record's compact constructor (JLS 8.10.4.2).
    pub fn is_compact(self) -> bool {
        self.0.optional_child(4).is_none()
    }

    /// How many pairs of brackets follow the parameters.
    pub fn dimensions(self) -> u32 {
        self.0.extra()
    }
}

view! {
    /// A declaration of fields or of local variables.
    Variables: Kind::Variables,
    modifiers: required(0) Modifiers,
    ty: required(1) Node,
    declarators: rest(2) Declarator,
}

view! {
    Declarator: Kind::Declarator,
    name: required(0) Node,
    initializer: optional(1) Node,
}

impl Declarator<'_> {
    /// How many pairs of brackets follow the name.
    pub fn dimensions(self) -> u32 {
        self.0.extra()
    }
}

view! {
    /// Also a record component, a type pattern, and the variable of a `catch` or an enhanced `for`.
    Parameter: Kind::Parameter { .. },
    modifiers: required(0) Modifiers,
    /// An implicit lambda's parameter and the pattern `_` have none.
    ty: optional(1) Node,
    /// An empty node for a receiver parameter (JLS 8.4).
    name: required(2) Node,
}

impl Parameter<'_> {
    pub fn is_varargs(self) -> bool {
        self.0.kind() == Kind::Parameter { varargs: true }
    }

    /// How many dimensions `...` and the brackets after the name add to the written type.
    pub fn dimensions(self) -> u32 {
        self.0.extra() + u32::from(self.is_varargs())
    }
}

view! {
    EnumConstant: Kind::EnumConstant,
    modifiers: required(0) Modifiers,
    name: required(1) Node,
    arguments: list(2) Node,
    body: optional(3) Body,
}

view! {
    /// A static or an instance initializer.
    Initializer: Kind::Initializer,
    modifiers: required(0) Modifiers,
    block: required(1) Node,
}

view! {
    TypeParameter: Kind::TypeParameter,
    modifiers: required(0) Modifiers,
    name: required(1) Node,
    bounds: rest(2) Node,
}

impl<'t> Node<'t> {
    /// The modifiers of any declaration; `None` for another kind of node.
    pub fn modifiers(self) -> Option<Modifiers<'t>> {
        let is_declaration = matches!(
            self.kind(),
            Kind::Package
                | Kind::Module
                | Kind::Class(_)
                | Kind::Method
                | Kind::Variables
                | Kind::Parameter { .. }
                | Kind::EnumConstant
                | Kind::Initializer
                | Kind::TypeParameter
        );
        is_declaration.then(|| Modifiers(self.child(0)))
    }
}
