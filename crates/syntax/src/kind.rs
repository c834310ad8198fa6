//! The kinds of node. Each comment lists the children in order; an absent one is [`Kind::Empty`].

use thermos_index::SymbolKind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Empty,
    /// What could not be parsed.
    Error,
    /// Any number of nodes; the parent says what they are.
    List,
    /// An identifier.
    Name,

    /// declarations...
    Unit,
    /// modifiers, names...
    Package,
    /// names...
    Import(ImportKind),
    /// modifiers, list of names, directives...
    Module,
    /// For `uses` and `provides`: types... Otherwise lists of names.
    Directive(Directive),
    /// modifiers, name, type parameters, record components, extends, implements, permits, body
    Class(SymbolKind),
    /// members...
    Body,
    /// annotations... See [`crate::Node::flags`].
    Modifiers,
    /// type, elements...
    Annotation,
    /// name, value
    Element,
    /// modifiers, type parameters, result type, name, parameters, throws, block or default value.
    /// A constructor has no result type, and a compact one no parameters.
    Method,
    /// modifiers, type, declarators...
    Variables,
    /// name, initializer. See [`crate::Node::dimensions`].
    Declarator,
    /// modifiers, type, name. Also a record component, a type pattern, and the variable of a `catch` or a loop.
    Parameter {
        varargs: bool,
    },
    /// modifiers, name, arguments, body
    EnumConstant,
    /// modifiers, block
    Initializer,
    /// modifiers, name, bounds...
    TypeParameter,

    Primitive(Primitive),
    Void,
    /// type, arguments... A diamond has none.
    Generic,
    /// element type
    Array,
    /// bound
    Wildcard {
        is_super: bool,
    },
    /// type, annotations...
    Annotated,
    /// types...
    Union,
    /// types...
    Intersection,

    /// statements... An expression stands for its own statement.
    Block,
    /// (condition, statement)..., and an `else` statement if the count is odd: a whole ladder.
    If,
    /// condition, statement
    While,
    /// statement, condition
    Do,
    /// list of initializers, condition, list of updates, statement
    For,
    /// parameter, expression, statement
    ForEach,
    /// selector, cases...
    Switch {
        is_expression: bool,
    },
    /// list of labels, guard, statements...
    Case {
        arrow: bool,
    },
    /// The label `default`.
    Default,
    /// value
    Return,
    /// value
    Yield,
    /// value
    Throw,
    /// label
    Break,
    /// label
    Continue,
    /// label, statement
    Labeled,
    /// list of resources, block, catches..., and a `finally` block if there is one
    Try,
    /// parameter, block
    Catch,
    /// lock, block
    Synchronized,
    /// condition, message
    Assert,

    Literal(Literal),
    /// qualifier
    This,
    /// qualifier
    Super,
    /// qualifier, name. In a type too.
    Select,
    /// receiver, type arguments, name, arguments
    Call,
    /// outer instance, type arguments, `this` or `super`, arguments
    ConstructorCall,
    /// outer instance, type arguments, type, arguments, body
    New,
    /// array type, list of lengths, initializer
    NewArray,
    /// values...
    ArrayInitializer,
    /// array, index
    Index,
    /// operand
    Unary(Unary),
    /// operands...: a whole run of operators of one precedence.
    Binary(Binary),
    /// variable, value
    Assign {
        compound: bool,
    },
    /// condition, value, value
    Conditional,
    /// value, type or pattern
    InstanceOf,
    /// type, value
    Cast,
    /// list of parameters, block or expression
    Lambda,
    /// qualifier, type arguments, name or [`Kind::NewKeyword`]
    MethodReference,
    NewKeyword,
    /// type
    ClassLiteral,
    /// expression
    Parenthesized,
    /// type, patterns...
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
pub enum Directive {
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
pub enum Unary {
    Not,
    Minus,
    /// `+` and `~`.
    Promote,
    /// `++` and `--`, before or after.
    Step,
}

/// Operators by precedence, loosest first. Those of one level are typed alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binary {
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
