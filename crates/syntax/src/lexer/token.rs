//! The kinds of token.

use thermos_index::Name;

use crate::{Flags, Literal, Primitive};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// An identifier's name.
    pub(crate) name: Name,
}

/// `>` always stands alone, since it may close type arguments; the parser joins adjacent ones.
#[rustfmt::skip]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TokenKind {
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
pub(crate) fn keyword(word: &[u8]) -> Option<TokenKind> {
    Some(match word {
        b"abstract" => TokenKind::Modifier(Modifier::Abstract),
        b"assert" => TokenKind::Assert,
        b"boolean" => TokenKind::Primitive(Primitive::Boolean),
        b"break" => TokenKind::Break,
        b"byte" => TokenKind::Primitive(Primitive::Byte),
        b"case" => TokenKind::Case,
        b"catch" => TokenKind::Catch,
        b"char" => TokenKind::Primitive(Primitive::Char),
        b"class" => TokenKind::Class,
        b"const" | b"goto" => TokenKind::Reserved,
        b"continue" => TokenKind::Continue,
        b"default" => TokenKind::Default,
        b"do" => TokenKind::Do,
        b"double" => TokenKind::Primitive(Primitive::Double),
        b"else" => TokenKind::Else,
        b"enum" => TokenKind::Enum,
        b"extends" => TokenKind::Extends,
        b"false" => TokenKind::Literal(Literal::False),
        b"final" => TokenKind::Modifier(Modifier::Final),
        b"finally" => TokenKind::Finally,
        b"float" => TokenKind::Primitive(Primitive::Float),
        b"for" => TokenKind::For,
        b"if" => TokenKind::If,
        b"implements" => TokenKind::Implements,
        b"import" => TokenKind::Import,
        b"instanceof" => TokenKind::Instanceof,
        b"int" => TokenKind::Primitive(Primitive::Int),
        b"interface" => TokenKind::Interface,
        b"long" => TokenKind::Primitive(Primitive::Long),
        b"native" => TokenKind::Modifier(Modifier::Native),
        b"new" => TokenKind::New,
        b"null" => TokenKind::Literal(Literal::Null),
        b"package" => TokenKind::Package,
        b"private" => TokenKind::Modifier(Modifier::Private),
        b"protected" => TokenKind::Modifier(Modifier::Protected),
        b"public" => TokenKind::Modifier(Modifier::Public),
        b"return" => TokenKind::Return,
        b"short" => TokenKind::Primitive(Primitive::Short),
        b"static" => TokenKind::Modifier(Modifier::Static),
        b"strictfp" => TokenKind::Modifier(Modifier::Strictfp),
        b"super" => TokenKind::Super,
        b"switch" => TokenKind::Switch,
        b"synchronized" => TokenKind::Modifier(Modifier::Synchronized),
        b"this" => TokenKind::This,
        b"throw" => TokenKind::Throw,
        b"throws" => TokenKind::Throws,
        b"transient" => TokenKind::Modifier(Modifier::Transient),
        b"true" => TokenKind::Literal(Literal::True),
        b"try" => TokenKind::Try,
        b"void" => TokenKind::Void,
        b"volatile" => TokenKind::Modifier(Modifier::Volatile),
        b"while" => TokenKind::While,
        _ => return None,
    })
}

/// The operator or separator at the front of `rest`, and its length.
#[inline]
pub(super) fn punctuation(rest: &[u8]) -> Option<(TokenKind, usize)> {
    Some(match rest {
        [b'(', ..] => (TokenKind::LParen, 1),
        [b')', ..] => (TokenKind::RParen, 1),
        [b';', ..] => (TokenKind::Semi, 1),
        [b',', ..] => (TokenKind::Comma, 1),
        [b'{', ..] => (TokenKind::LBrace, 1),
        [b'}', ..] => (TokenKind::RBrace, 1),
        [b'[', ..] => (TokenKind::LBracket, 1),
        [b']', ..] => (TokenKind::RBracket, 1),
        [b'@', ..] => (TokenKind::At, 1),
        [b'?', ..] => (TokenKind::Question, 1),
        [b'~', ..] => (TokenKind::Tilde, 1),
        [b'>', ..] => (TokenKind::Gt, 1),
        [b'.', b'.', b'.', ..] => (TokenKind::Ellipsis, 3),
        [b'.', ..] => (TokenKind::Dot, 1),
        [b':', b':', ..] => (TokenKind::ColonColon, 2),
        [b':', ..] => (TokenKind::Colon, 1),
        [b'=' | b'!', b'=', ..] => (TokenKind::Equality, 2),
        [b'=', ..] => (TokenKind::Eq, 1),
        [b'!', ..] => (TokenKind::Bang, 1),
        [b'<', b'<', b'=', ..] => (TokenKind::CompoundEq, 3),
        [b'<', b'<', ..] => (TokenKind::Shl, 2),
        [b'<', b'=', ..] => (TokenKind::LtEq, 2),
        [b'<', ..] => (TokenKind::Lt, 1),
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^', b'=', ..] => (TokenKind::CompoundEq, 2),
        [b'+', b'+', ..] | [b'-', b'-', ..] => (TokenKind::Step, 2),
        [b'-', b'>', ..] => (TokenKind::Arrow, 2),
        [b'&', b'&', ..] => (TokenKind::AndAnd, 2),
        [b'|', b'|', ..] => (TokenKind::OrOr, 2),
        [b'+', ..] => (TokenKind::Plus, 1),
        [b'-', ..] => (TokenKind::Minus, 1),
        [b'*', ..] => (TokenKind::Star, 1),
        [b'/' | b'%', ..] => (TokenKind::Divide, 1),
        [b'&', ..] => (TokenKind::And, 1),
        [b'|', ..] => (TokenKind::Or, 1),
        [b'^', ..] => (TokenKind::Caret, 1),
        _ => return None,
    })
}
