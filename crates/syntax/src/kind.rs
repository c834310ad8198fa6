//! The kinds of node. The parts of each are in [`crate::ast`].

use thermos_index::SymbolKind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A part that may be left out, and is. It has no position.
    Empty,
    /// A name, a type or an expression that the text lacks. Its span is empty, just after the token before it.
    Missing,
    /// What was passed over for nesting too deeply.
    Error,
    /// Any number of nodes; the parent says what they are.
    List,
    /// An identifier.
    Name,

    Unit,
    Package,
    Import(ImportKind),
    Module,
    Directive(DirectiveKind),
    Class(SymbolKind),
    Body,
    Modifiers,
    Annotation,
    Element,
    Method,
    Variables,
    Declarator,
    Parameter {
        varargs: bool,
    },
    EnumConstant,
    Initializer,
    TypeParameter,

    Primitive(Primitive),
    Void,
    Generic,
    Array,
    Wildcard {
        is_super: bool,
    },
    Annotated,
    Union,
    Intersection,

    Block,
    If,
    While,
    Do,
    For,
    ForEach,
    Switch {
        is_expression: bool,
    },
    Case {
        arrow: bool,
    },
    /// The label `default`.
    Default,
    Return,
    Yield,
    Throw,
    Break,
    Continue,
    Labeled,
    Try,
    Catch,
    Synchronized,
    Assert,

    Literal(Literal),
    This,
    Super,
    Select,
    Call,
    ConstructorCall,
    New,
    NewArray,
    ArrayInitializer,
    Index,
    Unary(UnaryOperator),
    Binary(BinaryOperator),
    Assign {
        compound: bool,
    },
    Conditional,
    InstanceOf,
    Cast,
    Lambda,
    MethodReference,
    /// The `new` of `Type::new`.
    NewKeyword,
    ClassLiteral,
    Parenthesized,
    RecordPattern,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ImportKind {
    Single,
    OnDemand,
    Static,
    StaticOnDemand,
    Module,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DirectiveKind {
    Requires {
        transitive: bool,
    },
    Exports,
    Opens,
    /// `uses` or `provides`.
    Service,
}

/// The numeric ones are in order of promotion.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

impl Primitive {
    pub const ALL: [Self; 8] =
        [Self::Boolean, Self::Byte, Self::Short, Self::Char, Self::Int, Self::Long, Self::Float, Self::Double];

    pub fn keyword(self) -> &'static str {
        ["boolean", "byte", "short", "char", "int", "long", "float", "double"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Literal {
    Int,
    Long,
    Float,
    Double,
    Char,
    String,
    True,
    False,
    Null,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOperator {
    Not,
    Minus,
    /// `+` and `~`.
    Promote,
    /// `++` and `--`, before or after.
    Step,
}

/// Operators by precedence, loosest first. Those of one level are typed alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum BinaryOperator {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Relational,
    Shift,
    Additive,
    Multiplicative,
}
