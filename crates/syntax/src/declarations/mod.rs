//! A tree's declarations as an [`Outline`], with the modifiers and members that the language implies.

mod implicit;
mod lombok;
mod written_types;

pub use implicit::is_canonical_constructor;
pub use lombok::Lombok;
use thermos_index::{Name, Outline, OutlineBuilder, Symbol, SymbolId, SymbolKind};

use crate::{DirectiveKind, Flags, Import, ImportKind, Kind, Node, Signature, Span, Tree, TypeRef};

/// The name of the class that a compact source file declares (JLS 8.1.8), and of an anonymous one.
pub const UNNAMED: &str = "";

/// Everything that the file declares outside method bodies and initializers.
pub fn outline(tree: &Tree) -> Outline {
    outline_with(tree, &Lombok::default())
}

/// As [`outline`], for a file that has a `lombok.config` above it.
pub fn outline_with(tree: &Tree, lombok: &Lombok) -> Outline {
    let root = tree.root();
    let package = root.rest(0).find(|node| node.kind() == Kind::Package);
    let mut outliner = Outliner::new(tree, &package.map(|node| node.dotted(1)).unwrap_or_default(), lombok);
    let is_compact = root.rest(0).any(|node| matches!(node.kind(), Kind::Method | Kind::Variables));
    for node in root.rest(0) {
        if let Kind::Import(kind) = node.kind() {
            Import::append(&mut outliner.builder, kind, &node.dotted(0));
        }
    }
    let file_class = is_compact.then(|| {
        Import::append(&mut outliner.builder, ImportKind::Module, "java.base");
        outliner.unnamed_class(root.span())
    });
    for node in root.rest(0) {
        match node.kind() {
            Kind::Module => outliner.module(node),
            // With a package, a stray member is a mistake in an ordinary file, whose classes stay visible.
            Kind::Class(_) if file_class.is_none() || package.is_some() => outliner.class(node, None),
            _ => file_class.into_iter().for_each(|owner| outliner.member(node, owner)),
        }
    }
    outliner.builder.finish()
}

/// The outline of a local class, or of the [`Kind::Body`] of an anonymous one. The class is its first symbol.
pub fn local_outline(node: Node, package: &str) -> Outline {
    let lombok = Lombok::default();
    let mut outliner = Outliner::new(node.tree(), package, &lombok);
    if node.kind() == Kind::Body {
        let owner = outliner.unnamed_class(node.span());
        node.rest(0).for_each(|member| outliner.member(member, owner));
    } else {
        outliner.class(node, None);
    }
    outliner.builder.finish()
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
}

/// The class whose members are being added.
#[derive(Clone, Copy)]
struct Owner<'t> {
    symbol: SymbolId,
    kind: SymbolKind,
    /// Its declaration, unless it is unnamed.
    node: Option<Node<'t>>,
}

impl Owner<'_> {
    fn is_interface(self) -> bool {
        self.kind.is_interface()
    }
}

impl<'c> Outliner<'c> {
    fn new(tree: &Tree, package: &str, lombok: &'c Lombok) -> Self {
        Self { builder: OutlineBuilder::new(package), lombok, imports: lombok::Imports::of(tree) }
    }

    /// Adds a written declaration whose name is `name`.
    fn declare(&mut self, kind: SymbolKind, flags: Flags, name: Node, span: Span, parent: Option<Owner>) -> SymbolId {
        let flags = if kind != SymbolKind::Constructor && parent.is_some_and(|it| self.is_utility(it)) {
            flags | Flags::STATIC
        } else {
            flags
        };
        let offset = if name.is_present() { name.span().start } else { span.start };
        let (name, parent) = (self.builder.name(&name.text()), parent.map(|owner| owner.symbol));
        self.builder.push(Symbol {
            name,
            kind,
            implicit: false,
            flags: flags.bits(),
            parent,
            offset,
            span: span.start..span.end,
        })
    }

    fn unnamed_class<'t>(&mut self, span: Span) -> Owner<'t> {
        let (name, kind, span) = (self.builder.name(UNNAMED), SymbolKind::Class, span.start..span.end);
        let symbol = Symbol { name, kind, implicit: true, flags: 0, parent: None, offset: span.start, span };
        Owner { symbol: self.builder.push(symbol), kind, node: None }
    }

    fn module(&mut self, node: Node) {
        let (name, span) = (self.builder.name(&node.child(1).dotted(0)), node.span().start..node.span().end);
        let (kind, offset) = (SymbolKind::Module, node.child(1).span().start);
        self.builder.push(Symbol { name, kind, implicit: false, flags: 0, parent: None, offset, span });
        for directive in node.rest(2) {
            let kind = match directive.kind() {
                Kind::Directive(DirectiveKind::Exports) if directive.rest(0).len() == 1 => ImportKind::OnDemand,
                Kind::Directive(DirectiveKind::Requires { transitive: true }) => ImportKind::Module,
                _ => continue,
            };
            Import::append(&mut self.builder, kind, &directive.child(0).dotted(0));
        }
    }

    fn class(&mut self, node: Node, parent: Option<Owner>) {
        let Kind::Class(kind) = node.kind() else { return };
        let [modifiers, name, type_parameters, _, extends, implements, _, body] = node.parts();
        let mut flags = written_flags(modifiers);
        flags |= match kind {
            SymbolKind::Interface | SymbolKind::Annotation => Flags::ABSTRACT | Flags::STATIC,
            SymbolKind::Enum => Flags::STATIC,
            SymbolKind::Record => Flags::FINAL | Flags::STATIC,
            _ => Flags::empty(),
        };
        if parent.is_some_and(Owner::is_interface) {
            flags |= Flags::PUBLIC | Flags::STATIC;
        }
        let owner = Owner { symbol: self.declare(kind, flags, name, node.span(), parent), kind, node: Some(node) };
        let (result, others) = match owner.is_interface() {
            true => (TypeRef::Missing, self.types(extends)),
            false => (self.ty(extends.child(0)), self.types(implements)),
        };
        let type_parameters = self.type_parameters(type_parameters);
        Signature { type_parameters, result, others, ..Signature::default() }.append_to(&mut self.builder);
        self.record_components(owner, node);
        crate::with_stack(|| body.rest(0).for_each(|member| self.member(member, owner)));
        self.implicit_members(owner, node);
        self.lombok_members(owner, node, parent);
    }

    fn member(&mut self, node: Node, owner: Owner) {
        match node.kind() {
            Kind::Class(_) => self.class(node, Some(owner)),
            Kind::Method => self.method(node, owner),
            Kind::Variables => self.fields(node, owner),
            Kind::EnumConstant => {
                let flags = written_flags(node.child(0)) | Flags::PUBLIC | Flags::STATIC | Flags::FINAL;
                self.declare(SymbolKind::EnumConstant, flags, node.child(1), node.span(), Some(owner));
                let result = owner.node.map(|class| self.ty(class.child(1))).unwrap_or_default();
                Signature { result, ..Signature::default() }.append_to(&mut self.builder);
            }
            _ => {}
        }
    }

    fn method(&mut self, node: Node, owner: Owner) {
        let [modifiers, type_parameters, result, name, mut parameters, throws, _] = node.parts();
        let kind = if result.kind() != Kind::Empty { SymbolKind::Method } else { SymbolKind::Constructor };
        if !parameters.is_present()
            && let Some(record) = owner.node
        {
            parameters = record.child(3);
        }
        let mut flags = written_flags(modifiers) | varargs_flag(parameters);
        if owner.is_interface() && !flags.contains(Flags::PRIVATE) {
            flags |= Flags::PUBLIC;
            flags.set(Flags::ABSTRACT, !flags.intersects(Flags::STATIC | Flags::DEFAULT));
        }
        self.declare(kind, flags, name, node.span(), Some(owner));
        let signature = Signature {
            type_parameters: self.type_parameters(type_parameters),
            parameters: self.parameter_types(parameters),
            parameter_names: Vec::new(),
            result: self.ty(result).array(node.dimensions()),
            others: self.types(throws),
        };
        signature.append_to(&mut self.builder);
    }

    fn fields(&mut self, node: Node, owner: Owner) {
        let [modifiers, ty] = node.parts();
        let implied = if owner.is_interface() { Flags::PUBLIC | Flags::STATIC | Flags::FINAL } else { Flags::empty() };
        for declarator in node.rest(2).filter(|declarator| declarator.child(0).is_present()) {
            let mut flags = written_flags(modifiers) | implied;
            let can_be_constant = flags.contains(Flags::FINAL) && matches!(ty.kind(), Kind::Primitive(_));
            flags.set(Flags::CONSTANT, can_be_constant && declarator.child(1).is_constant(&mut |_| true));
            self.declare(SymbolKind::Field, flags, declarator.child(0), node.span(), Some(owner));
            let result = self.ty(ty).array(declarator.dimensions());
            Signature { result, ..Signature::default() }.append_to(&mut self.builder);
        }
    }
}

fn written_flags(modifiers: Node) -> Flags {
    let is_deprecated = modifiers.rest(0).any(|each| each.child(0).simple_name().name() == Name::fixed("Deprecated"));
    modifiers.flags() | if is_deprecated { Flags::DEPRECATED } else { Flags::empty() }
}

fn varargs_flag(parameters: Node) -> Flags {
    let is_varargs = parameters.rest(0).any(|each| each.kind() == Kind::Parameter { varargs: true });
    if is_varargs { Flags::VARARGS } else { Flags::empty() }
}
