//! Named views of the tree's nodes: `call.receiver()`, `class.body()`. A view is a [`Node`] and costs no more.
//!
//! A part that Java lets one leave out is an `Option`. A part that Java requires is always there: where the text
//! lacks it, it is a [`Kind::Missing`] node at the place where it was expected. A list that is left out is empty.
//!
//! This module and the parser are the only code that knows the order of a node's children.

/// Declares a view of the nodes whose kind matches a pattern, and its parts, each with its place among the children:
///
/// - `required(n)`: that child;
/// - `optional(n)`: that child, unless it is left out;
/// - `list(n)`: the children of that child;
/// - `rest(n)`: the children from that one on.
macro_rules! view {
    (
        $(#[$doc:meta])* $name:ident: $kind:pat,
        $($(#[$part_doc:meta])* $part:ident: $shape:ident($at:literal) $ty:ident,)*
    ) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct $name<'t>(Node<'t>);

        impl<'t> $name<'t> {
            /// This view of `node`, if it is of the right kind.
            #[inline]
            #[allow(clippy::self_named_constructors, reason = "one of the views is of a cast")]
            pub fn cast(node: Node<'t>) -> Option<Self> {
                matches!(node.kind(), $kind).then_some(Self(node))
            }

            #[inline]
            pub fn node(self) -> Node<'t> {
                self.0
            }

            #[allow(dead_code, reason = "a dotted name has no kind of its own to be found by")]
            pub(super) const PARTS: &'static [super::Part] =
                &[$(super::Part { name: stringify!($part), at: $at, takes_rest: view!(@takes_rest $shape) },)*];

            $(view!(@part $(#[$part_doc])* $part $shape $at $ty);)*
        }

        impl<'t> Wrap<'t> for $name<'t> {
            #[inline]
            fn wrap(node: Node<'t>) -> Self {
                Self(node)
            }
        }
    };
    (@takes_rest rest) => {
        true
    };
    (@takes_rest $shape:ident) => {
        false
    };
    (@part $(#[$doc:meta])* $part:ident required $at:literal $ty:ident) => {
        $(#[$doc])*
        #[inline]
        pub fn $part(self) -> $ty<'t> {
            Wrap::wrap(self.0.child($at))
        }
    };
    (@part $(#[$doc:meta])* $part:ident optional $at:literal $ty:ident) => {
        $(#[$doc])*
        #[inline]
        pub fn $part(self) -> Option<$ty<'t>> {
            self.0.optional_child($at).map(Wrap::wrap)
        }
    };
    (@part $(#[$doc:meta])* $part:ident list $at:literal $ty:ident) => {
        $(#[$doc])*
        #[inline]
        pub fn $part(self) -> List<'t, $ty<'t>> {
            self.0.child($at).children_from(0)
        }
    };
    (@part $(#[$doc:meta])* $part:ident rest $at:literal $ty:ident) => {
        $(#[$doc])*
        #[inline]
        pub fn $part(self) -> List<'t, $ty<'t>> {
            self.0.children_from($at)
        }
    };
}

mod declarations;
mod expressions;
mod statements;
mod types;

pub use declarations::*;
pub use expressions::*;
pub use statements::*;
pub use types::*;

pub use crate::node::List;
use crate::node::Wrap;
use crate::{DirectiveKind, Kind, Node, Primitive};

/// A part as its view declares it.
pub(crate) struct Part {
    name: &'static str,
    at: usize,
    takes_rest: bool,
}

impl Node<'_> {
    /// The name of the part that the child at `at` is, or is one of.
    pub(crate) fn part_name(self, at: usize) -> Option<&'static str> {
        let is_last = at + 1 == self.child_count();
        let declared = self.declared_parts().iter().find(|part| part.at == at || (part.takes_rest && part.at < at));
        match self.kind() {
            Kind::Directive(DirectiveKind::Service) => Some("types"),
            Kind::If if at % 2 == 1 => Some("statement"),
            Kind::If if is_last => Some("otherwise"),
            Kind::If => Some("condition"),
            Kind::Try if self.child(at).kind() == Kind::Catch => Some("catches"),
            Kind::Try if declared.is_none() => Some("finally"),
            _ => declared.map(|part| part.name),
        }
    }
}

macro_rules! any_view {
    ($($name:ident: $kind:pat,)*) => {
        /// A node as the view that its kind has, to match on.
        #[derive(Debug, Clone, Copy)]
        pub enum View<'t> {
            $($name($name<'t>),)*
            /// An identifier.
            Name,
            Literal(crate::Literal),
            Primitive(Primitive),
            Void,
            /// A node that has no parts to name; its [`Kind`] says what it is.
            Other,
        }

        impl<'t> Node<'t> {
            fn declared_parts(self) -> &'static [Part] {
                match self.kind() {
                    $($kind => $name::PARTS,)*
                    _ => &[],
                }
            }

            #[inline(always)]
            pub fn view(self) -> View<'t> {
                match self.kind() {
                    $($kind => View::$name(Wrap::wrap(self)),)*
                    Kind::Name => View::Name,
                    Kind::Literal(literal) => View::Literal(literal),
                    Kind::Primitive(primitive) => View::Primitive(primitive),
                    Kind::Void => View::Void,
                    Kind::Empty | Kind::Missing | Kind::Error | Kind::List | Kind::Default | Kind::NewKeyword => {
                        View::Other
                    }
                }
            }
        }
    };
}

any_view! {
    Unit: Kind::Unit,
    Package: Kind::Package,
    Import: Kind::Import(_),
    Module: Kind::Module,
    Directive: Kind::Directive(_),
    Class: Kind::Class(_),
    Body: Kind::Body,
    Modifiers: Kind::Modifiers,
    Annotation: Kind::Annotation,
    Element: Kind::Element,
    Method: Kind::Method,
    Variables: Kind::Variables,
    Declarator: Kind::Declarator,
    Parameter: Kind::Parameter { .. },
    EnumConstant: Kind::EnumConstant,
    Initializer: Kind::Initializer,
    TypeParameter: Kind::TypeParameter,

    Generic: Kind::Generic,
    Array: Kind::Array,
    Wildcard: Kind::Wildcard { .. },
    Annotated: Kind::Annotated,
    Union: Kind::Union,
    Intersection: Kind::Intersection,

    Block: Kind::Block,
    If: Kind::If,
    While: Kind::While,
    Do: Kind::Do,
    For: Kind::For,
    ForEach: Kind::ForEach,
    Switch: Kind::Switch { .. },
    Case: Kind::Case { .. },
    Return: Kind::Return,
    Yield: Kind::Yield,
    Throw: Kind::Throw,
    Jump: Kind::Break | Kind::Continue,
    Labeled: Kind::Labeled,
    Try: Kind::Try,
    Catch: Kind::Catch,
    Synchronized: Kind::Synchronized,
    Assert: Kind::Assert,

    ThisOrSuper: Kind::This | Kind::Super,
    Select: Kind::Select,
    Call: Kind::Call,
    ConstructorCall: Kind::ConstructorCall,
    New: Kind::New,
    NewArray: Kind::NewArray,
    ArrayInitializer: Kind::ArrayInitializer,
    Index: Kind::Index,
    Unary: Kind::Unary(_),
    Binary: Kind::Binary(_),
    Assign: Kind::Assign { .. },
    Conditional: Kind::Conditional,
    InstanceOf: Kind::InstanceOf,
    Cast: Kind::Cast,
    Lambda: Kind::Lambda,
    MethodReference: Kind::MethodReference,
    ClassLiteral: Kind::ClassLiteral,
    Parenthesized: Kind::Parenthesized,
    RecordPattern: Kind::RecordPattern,
}
