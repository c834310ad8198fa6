//! The kinds of token.

use thermos_index::Name;

use crate::{Flags, Literal, Primitive};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub(crate) kind: T,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// An identifier's name.
    pub(crate) name: Name,
}

/// `>` always stands alone, since it may close type arguments; the parser joins adjacent ones.
#[rustfmt::skip]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum T {
    Ident, Literal(Literal), Primitive(Primitive), Modifier(Modifier),
    Assert, Break, Case, Catch, Class, Continue, Default, Do, Else, Enum, Extends, Finally, For, If, Implements,
    Import, Instanceof, Interface, New, Package, Return, Super, Switch, This, Throw, Throws, Try, Void, While,
    /// `const` and `goto`.
    Reserved,
    LParen, RParen, LBrace, RBrace, LBracket, RBracket, Semi, Comma, Dot, Ellipsis, At, ColonColon, Colon, Question,
    Arrow, Eq, CompoundEq, Lt, Gt, LtEq, Equality, Shl, Bang, Tilde, AndAnd, OrOr, Step, Plus, Minus, Star,
    /// `/` and `%`.
    Divide,
    And, Or, Caret, End,
}

#[rustfmt::skip]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Modifier {
    Public, Protected, Private, Static, Final, Abstract, Native, Synchronized, Transient, Volatile, Strictfp,
}

impl Modifier {
    pub(crate) fn flag(self) -> Flags {
        match self {
            Self::Public => Flags::PUBLIC,
            Self::Protected => Flags::PROTECTED,
            Self::Private => Flags::PRIVATE,
            Self::Static => Flags::STATIC,
            Self::Final => Flags::FINAL,
            Self::Abstract => Flags::ABSTRACT,
            Self::Native => Flags::NATIVE,
            Self::Synchronized => Flags::SYNCHRONIZED,
            Self::Transient => Flags::TRANSIENT,
            Self::Volatile => Flags::VOLATILE,
            Self::Strictfp => Flags::STRICTFP,
        }
    }
}

/// JLS 3.9. Contextual keywords are identifiers to the lexer.
#[inline]
pub(crate) fn keyword(word: &[u8]) -> Option<T> {
    Some(match word {
        b"abstract" => T::Modifier(Modifier::Abstract),
        b"assert" => T::Assert,
        b"boolean" => T::Primitive(Primitive::Boolean),
        b"break" => T::Break,
        b"byte" => T::Primitive(Primitive::Byte),
        b"case" => T::Case,
        b"catch" => T::Catch,
        b"char" => T::Primitive(Primitive::Char),
        b"class" => T::Class,
        b"const" | b"goto" => T::Reserved,
        b"continue" => T::Continue,
        b"default" => T::Default,
        b"do" => T::Do,
        b"double" => T::Primitive(Primitive::Double),
        b"else" => T::Else,
        b"enum" => T::Enum,
        b"extends" => T::Extends,
        b"false" => T::Literal(Literal::False),
        b"final" => T::Modifier(Modifier::Final),
        b"finally" => T::Finally,
        b"float" => T::Primitive(Primitive::Float),
        b"for" => T::For,
        b"if" => T::If,
        b"implements" => T::Implements,
        b"import" => T::Import,
        b"instanceof" => T::Instanceof,
        b"int" => T::Primitive(Primitive::Int),
        b"interface" => T::Interface,
        b"long" => T::Primitive(Primitive::Long),
        b"native" => T::Modifier(Modifier::Native),
        b"new" => T::New,
        b"null" => T::Literal(Literal::Null),
        b"package" => T::Package,
        b"private" => T::Modifier(Modifier::Private),
        b"protected" => T::Modifier(Modifier::Protected),
        b"public" => T::Modifier(Modifier::Public),
        b"return" => T::Return,
        b"short" => T::Primitive(Primitive::Short),
        b"static" => T::Modifier(Modifier::Static),
        b"strictfp" => T::Modifier(Modifier::Strictfp),
        b"super" => T::Super,
        b"switch" => T::Switch,
        b"synchronized" => T::Modifier(Modifier::Synchronized),
        b"this" => T::This,
        b"throw" => T::Throw,
        b"throws" => T::Throws,
        b"transient" => T::Modifier(Modifier::Transient),
        b"true" => T::Literal(Literal::True),
        b"try" => T::Try,
        b"void" => T::Void,
        b"volatile" => T::Modifier(Modifier::Volatile),
        b"while" => T::While,
        _ => return None,
    })
}

/// The operator or separator at the front of `rest`, and its length.
#[inline]
pub(super) fn punctuation(rest: &[u8]) -> Option<(T, usize)> {
    Some(match rest {
        [b'(', ..] => (T::LParen, 1),
        [b')', ..] => (T::RParen, 1),
        [b';', ..] => (T::Semi, 1),
        [b',', ..] => (T::Comma, 1),
        [b'{', ..] => (T::LBrace, 1),
        [b'}', ..] => (T::RBrace, 1),
        [b'[', ..] => (T::LBracket, 1),
        [b']', ..] => (T::RBracket, 1),
        [b'@', ..] => (T::At, 1),
        [b'?', ..] => (T::Question, 1),
        [b'~', ..] => (T::Tilde, 1),
        [b'>', ..] => (T::Gt, 1),
        [b'.', b'.', b'.', ..] => (T::Ellipsis, 3),
        [b'.', ..] => (T::Dot, 1),
        [b':', b':', ..] => (T::ColonColon, 2),
        [b':', ..] => (T::Colon, 1),
        [b'=' | b'!', b'=', ..] => (T::Equality, 2),
        [b'=', ..] => (T::Eq, 1),
        [b'!', ..] => (T::Bang, 1),
        [b'<', b'<', b'=', ..] => (T::CompoundEq, 3),
        [b'<', b'<', ..] => (T::Shl, 2),
        [b'<', b'=', ..] => (T::LtEq, 2),
        [b'<', ..] => (T::Lt, 1),
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^', b'=', ..] => (T::CompoundEq, 2),
        [b'+', b'+', ..] | [b'-', b'-', ..] => (T::Step, 2),
        [b'-', b'>', ..] => (T::Arrow, 2),
        [b'&', b'&', ..] => (T::AndAnd, 2),
        [b'|', b'|', ..] => (T::OrOr, 2),
        [b'+', ..] => (T::Plus, 1),
        [b'-', ..] => (T::Minus, 1),
        [b'*', ..] => (T::Star, 1),
        [b'/' | b'%', ..] => (T::Divide, 1),
        [b'&', ..] => (T::And, 1),
        [b'|', ..] => (T::Or, 1),
        [b'^', ..] => (T::Caret, 1),
        _ => return None,
    })
}
