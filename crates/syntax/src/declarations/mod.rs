//! A tree's declarations as an [`Outline`], with the modifiers and members that the language implies.

mod implicit;
mod locals;
mod lombok;
mod written_types;

pub(crate) use locals::LocalClasses;
pub use locals::{ANONYMOUS, locals};
pub use lombok::{
    DerivedName, ExtensionClass, Lombok, MemberString, StringTarget, lombok_copied_annotations, lombok_extensions,
    lombok_strings,
};
use thermos_index::{Name, Outline, OutlineBuilder, Symbol, SymbolId, SymbolKind};

use crate::ast::{self, List, View};
use crate::{DirectiveKind, Flags, Import, ImportKind, Kind, Node, Signature, Span, Tree};

/// The name of the class that a compact source file declares (JLS 8.1.8), and of an anonymous one.
pub const UNNAMED: &str = "";

/// Everything that the file declares outside method bodies and initializers.
pub fn outline(tree: &Tree) -> Outline {
    outline_with(tree, &Lombok::default())
}

/// As [`outline`], for a file that has a `lombok.config` above it.
pub fn outline_with(tree: &Tree, lombok: &Lombok) -> Outline {
    outline_file(tree, lombok).builder.finish()
}

fn outline_file<'c>(tree: &Tree, lombok: &'c Lombok) -> Outliner<'c> {
    let unit = tree.unit();
    let package = unit.package().map(|package| package.names().dotted());
    let mut outliner = Outliner::new(tree, package.as_deref().unwrap_or_default(), lombok);
    for import in unit.imports() {
        Import::append(&mut outliner.builder, import.kind(), &import.names().dotted());
    }
    let mut compact_class = None;
    if unit.declarations().any(|node| matches!(node.kind(), Kind::Method | Kind::Variables)) {
        Import::append(&mut outliner.builder, ImportKind::Module, "java.base");
        compact_class = Some(outliner.unnamed_class(unit.node().span()));
    }
    for node in unit.declarations() {
        match (node.view(), compact_class) {
            (View::Module(module), _) => outliner.module(module),
            // With a package, a stray member is a mistake in an ordinary file, whose classes stay visible.
            (View::Class(class), _) if compact_class.is_none() || package.is_some() => outliner.class(class, None),
            (_, Some(owner)) => outliner.member(node, owner),
            (_, None) => {}
        }
    }
    outliner
}

/// The outline of a local class, or of the [`Kind::Body`] of an anonymous one. The class is its first symbol.
pub fn local_outline(node: Node, package: &str) -> Outline {
    outline_local_class(node, package, &Lombok::default()).builder.finish()
}

fn outline_local_class<'c>(node: Node, package: &str, lombok: &'c Lombok) -> Outliner<'c> {
    let mut outliner = Outliner::new(node.tree(), package, lombok);
    match node.view() {
        View::Body(body) => {
            let owner = outliner.unnamed_class(node.span());
            outliner.members(body.members(), owner);
        }
        View::Class(class) => outliner.class(class, None),
        _ => {}
    }
    outliner
}

/// Those of a file's outline, or else of the outline of the local class that starts at `local_class`.
pub fn derived_names(tree: &Tree, lombok: &Lombok, local_class: Option<u32>) -> Vec<DerivedName> {
    let Some(start) = local_class else { return outline_file(tree, lombok).derived };
    let is_class = |node: &Node| node.span().start == start && matches!(node.kind(), Kind::Class(_) | Kind::Body);
    match tree.path_to(start).find(is_class) {
        Some(class) => outline_local_class(class, "", &Lombok::default()).derived,
        None => Vec::new(),
    }
}

/// Whether `written` is Lombok's `val`, which like `var` leaves a variable's type to inference.
pub fn is_lombok_val(written: Node) -> bool {
    let name = written.simple_name().name();
    (name == const { Name::fixed("val") } || name == const { Name::fixed("var") })
        && lombok::Imports::of(written.tree()).is_lombok(written)
}

struct Outliner<'c> {
    builder: OutlineBuilder,
    lombok: &'c Lombok,
    imports: lombok::Imports,
    derived: Vec<DerivedName>,
}

/// The class whose members are being added.
#[derive(Clone, Copy)]
struct Owner<'t> {
    symbol: SymbolId,
    kind: SymbolKind,
    /// Its declaration, unless it is unnamed or generated.
    class: Option<ast::Class<'t>>,
}

impl Owner<'_> {
    fn is_interface(self) -> bool {
        self.kind.is_interface()
    }
}

impl<'c> Outliner<'c> {
    fn new(tree: &Tree, package: &str, lombok: &'c Lombok) -> Self {
        Self { builder: OutlineBuilder::new(package), lombok, imports: lombok::Imports::of(tree), derived: Vec::new() }
    }

    /// Adds a written declaration whose name is `name`.
    fn declare(
        &mut self,
        kind: SymbolKind,
        mut flags: Flags,
        name: Node,
        span: Span,
        parent: Option<Owner>,
    ) -> SymbolId {
        if kind != SymbolKind::Constructor && parent.is_some_and(|owner| self.is_utility(owner)) {
            flags |= Flags::STATIC;
        }
        let offset = if name.is_present() { name.span().start } else { span.start };
        let name = self.builder.name(&name.text());
        let parent = parent.map(|owner| owner.symbol);
        self.builder.push(Symbol {
            name,
            kind,
            implicit: false,
            flags: flags.bits(),
            parent,
            offset,
            span: span.into(),
        })
    }

    fn unnamed_class<'t>(&mut self, span: Span) -> Owner<'t> {
        let name = self.builder.name(UNNAMED);
        let kind = SymbolKind::Class;
        let symbol =
            Symbol { name, kind, implicit: true, flags: 0, parent: None, offset: span.start, span: span.into() };
        Owner { symbol: self.builder.push(symbol), kind, class: None }
    }

    fn module(&mut self, module: ast::Module) {
        let name = self.builder.name(&module.name().names().dotted());
        self.builder.push(Symbol {
            name,
            kind: SymbolKind::Module,
            implicit: false,
            flags: 0,
            parent: None,
            offset: module.name().node().span().start,
            span: module.node().span().into(),
        });
        for directive in module.directives() {
            let kind = match directive.kind() {
                DirectiveKind::Exports if directive.recipients().is_empty() => ImportKind::OnDemand,
                DirectiveKind::Requires { transitive: true } => ImportKind::Module,
                _ => continue,
            };
            Import::append(&mut self.builder, kind, &directive.subject().names().dotted());
        }
    }

    fn class(&mut self, class: ast::Class, parent: Option<Owner>) {
        let kind = class.kind();
        let mut flags = written_flags(class.modifiers()) | self.lombok_class_flags(class);
        flags |= match kind {
            SymbolKind::Interface | SymbolKind::Annotation => Flags::ABSTRACT | Flags::STATIC,
            SymbolKind::Enum => Flags::STATIC,
            SymbolKind::Record => Flags::FINAL | Flags::STATIC,
            _ => Flags::empty(),
        };
        if parent.is_some_and(Owner::is_interface) {
            flags |= Flags::PUBLIC | Flags::STATIC;
        }
        let symbol = self.declare(kind, flags, class.name(), class.node().span(), parent);
        let owner = Owner { symbol, kind, class: Some(class) };

        let mut signature = Signature::default();
        if owner.is_interface() {
            signature.others = self.types(class.extends());
        } else {
            signature.result = self.optional_type(class.extends().next());
            signature.others = self.types(class.implements());
        }
        signature.type_parameters = self.type_parameters(class.type_parameters());
        signature.append_to(&mut self.builder);

        self.record_components(owner, class);
        crate::with_stack(|| self.members(class.members(), owner));
        self.implicit_members(owner, class);
        let without_lombok = self.builder.outline().symbols().len();
        self.lombok_members(owner, class, parent);
        self.builder.mark_generated_after(without_lombok);
    }

    fn members<'t>(&mut self, members: List<'t, Node<'t>>, owner: Owner) {
        for member in members {
            self.member(member, owner);
        }
    }

    fn member(&mut self, node: Node, owner: Owner) {
        match node.view() {
            View::Class(class) => self.class(class, Some(owner)),
            View::Method(method) => self.method(method, owner),
            View::Variables(fields) => self.fields(fields, owner),
            View::EnumConstant(constant) => self.enum_constant(constant, owner),
            _ => {}
        }
    }

    fn enum_constant(&mut self, constant: ast::EnumConstant, owner: Owner) {
        let flags = written_flags(constant.modifiers()) | Flags::PUBLIC | Flags::STATIC | Flags::FINAL;
        self.declare(SymbolKind::EnumConstant, flags, constant.name(), constant.node().span(), Some(owner));
        let ty = self.optional_type(owner.class.map(ast::Class::name));
        Signature::of_field(ty).append_to(&mut self.builder);
    }

    fn method<'t>(&mut self, method: ast::Method<'t>, owner: Owner<'t>) {
        let kind = if method.is_constructor() { SymbolKind::Constructor } else { SymbolKind::Method };
        let parameters = match owner.class {
            Some(record) if method.is_compact() => record.components(),
            _ => method.parameters(),
        };
        let mut flags = written_flags(method.modifiers()) | varargs_flag(parameters.clone());
        flags |= self.delegate_flag(method.modifiers());
        if owner.is_interface() && !flags.contains(Flags::PRIVATE) {
            flags |= Flags::PUBLIC;
            flags.set(Flags::ABSTRACT, !flags.intersects(Flags::STATIC | Flags::DEFAULT));
        }
        self.declare(kind, flags, method.name(), method.node().span(), Some(owner));
        let signature = Signature {
            type_parameters: self.type_parameters(method.type_parameters()),
            parameters: self.parameter_types(parameters),
            parameter_names: Vec::new(),
            result: self.optional_type(method.result()).array(method.dimensions()),
            others: self.types(method.throws()),
        };
        signature.append_to(&mut self.builder);
    }

    fn fields(&mut self, fields: ast::Variables, owner: Owner) {
        let mut flags = written_flags(fields.modifiers()) | self.delegate_flag(fields.modifiers());
        if owner.is_interface() {
            flags |= Flags::PUBLIC | Flags::STATIC | Flags::FINAL;
        }
        if let Some(class) = owner.class {
            flags |= self.lombok_field_flags(class, fields.modifiers());
        }
        let can_be_constant = flags.contains(Flags::FINAL) && matches!(fields.ty().kind(), Kind::Primitive(_));
        for declarator in fields.declarators().filter(|declarator| declarator.name().is_present()) {
            let is_constant =
                can_be_constant && declarator.initializer().is_some_and(|value| value.is_constant(&mut |_| true));
            flags.set(Flags::CONSTANT, is_constant);
            self.declare(SymbolKind::Field, flags, declarator.name(), fields.node().span(), Some(owner));
            let ty = self.ty(fields.ty()).array(declarator.dimensions());
            Signature::of_field(ty).append_to(&mut self.builder);
        }
    }
}

fn written_flags(modifiers: ast::Modifiers) -> Flags {
    let mut flags = modifiers.flags();
    if modifiers.has_annotation(const { Name::fixed("Deprecated") }) {
        flags |= Flags::DEPRECATED;
    }
    flags
}

fn varargs_flag<'t>(mut parameters: List<'t, ast::Parameter<'t>>) -> Flags {
    if parameters.any(ast::Parameter::is_varargs) { Flags::VARARGS } else { Flags::empty() }
}
