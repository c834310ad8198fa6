//! Classes and their members (JLS 8 and 9).

use thermos_index::{Name, SymbolKind};

use super::{Mark, Parser};
use crate::lexer::token::T;
use crate::{Flags, Kind};

impl Parser<'_> {
    pub(super) fn modifiers(&mut self) {
        let (mark, start, mut flags) = (self.mark(), self.at, Flags::empty());
        loop {
            let (flag, len) = match self.peek() {
                T::At if self.ahead(1) != T::Interface => {
                    self.annotation();
                    continue;
                }
                T::Modifier(modifier) => (modifier.flag(), 1),
                T::Default if !matches!(self.ahead(1), T::Colon | T::Arrow) => (Flags::DEFAULT, 1),
                T::Ident => match self.sealing_len(self.at) {
                    0 => break,
                    1 => (Flags::SEALED, 1),
                    len => (Flags::NON_SEALED, len),
                },
                _ => break,
            };
            flags |= flag;
            self.at += len;
        }
        self.optional(self.at > start, |parser| parser.finish_with(mark, Kind::Modifiers, flags.bits()));
    }

    /// A member of a class or of the file. Pushes nothing for `;` or for what cannot start one.
    pub(super) fn member(&mut self) {
        let mark = self.mark();
        if self.eat(T::Semi) {
            return;
        }
        self.modifiers();
        match self.peek() {
            _ if self.is_class(self.at) => self.class(mark),
            T::LBrace => {
                self.block();
                self.finish(mark, Kind::Initializer);
            }
            T::Ident | T::Primitive(_) | T::Void | T::Lt => self.method_or_field(mark),
            _ => {
                if self.last_kind() == Kind::Modifiers {
                    self.missing("expected a declaration");
                }
                self.stack.truncate(mark.height);
            }
        }
    }

    /// A class whose modifiers have been pushed.
    pub(super) fn class(&mut self, mark: Mark) {
        let kind = match self.peek() {
            T::Class => SymbolKind::Class,
            T::Interface => SymbolKind::Interface,
            T::Enum => SymbolKind::Enum,
            T::At => SymbolKind::Annotation,
            _ => SymbolKind::Record,
        };
        self.eat(T::At);
        self.bump();
        self.name();
        self.type_parameters();
        self.optional(kind == SymbolKind::Record, Self::parameters);
        self.clause(|parser| parser.eat(T::Extends));
        self.clause(|parser| parser.eat(T::Implements));
        self.clause(|parser| parser.eat_word(Name::fixed("permits")));
        if self.peek() != T::LBrace {
            self.missing("expected `{`");
            let ends_header =
                |at: &usize| matches!(self.kind_at(*at), T::LBrace | T::RBrace | T::Semi | T::Class | T::End);
            self.at = (self.at..).find(ends_header).filter(|at| self.kind_at(*at) == T::LBrace).unwrap_or(self.at);
        }
        self.optional(self.peek() == T::LBrace, |parser| parser.body(kind == SymbolKind::Enum));
        self.finish(mark, Kind::Class(kind));
    }

    fn clause(&mut self, keyword: impl Fn(&mut Self) -> bool) {
        if keyword(self) { self.list(T::Comma, Self::ty) } else { self.empty() }
    }

    pub(super) fn body(&mut self, is_enum: bool) {
        self.nested(|parser| {
            let (mark, no_lambda) = (parser.mark(), std::mem::take(&mut parser.no_lambda));
            parser.bump();
            if is_enum {
                parser.enum_constants();
            }
            loop {
                parser.repeat(|parser| parser.peek() != T::RBrace, Self::member);
                if !parser.is_surplus_brace() {
                    break;
                }
                parser.skip("this `}` closes nothing");
            }
            parser.expect(T::RBrace);
            parser.no_lambda = no_lambda;
            parser.finish(mark, Kind::Body);
        });
    }

    /// Whether this `}` would close a top-level class too early, leaving its last members outside.
    fn is_surplus_brace(&mut self) -> bool {
        if self.nesting > 1 || self.ahead(1) == T::End || self.is_class(self.scan_modifiers(self.at + 1)) {
            return false;
        }
        let balance = |kind| isize::from(kind == T::RBrace) - isize::from(kind == T::LBrace);
        let surplus =
            self.surplus_braces.get_or_insert_with(|| self.tokens.iter().map(|token| balance(token.kind)).sum());
        *surplus -= 1;
        *surplus >= 0
    }

    fn enum_constants(&mut self) {
        loop {
            let (mark, name) = (self.mark(), self.scan_annotations(self.at));
            if self.kind_at(name) != T::Ident {
                self.eat(T::Comma);
                return;
            }
            self.modifiers();
            self.name();
            self.optional(self.peek() == T::LParen, Self::arguments);
            self.optional(self.peek() == T::LBrace, |parser| parser.body(false));
            self.finish(mark, Kind::EnumConstant);
            if !self.eat(T::Comma) && !matches!(self.peek(), T::Semi | T::RBrace) {
                self.missing("expected `,` or `;`");
            }
        }
    }

    fn method_or_field(&mut self, mark: Mark) {
        self.type_parameters();
        let is_constructor = self.peek() == T::Ident && matches!(self.ahead(1), T::LParen | T::LBrace);
        self.optional(!is_constructor, Self::ty);
        if !is_constructor && self.ahead(1) != T::LParen {
            self.stack.remove(mark.height + 1);
            self.declarators();
            self.expect(T::Semi);
            return self.finish(mark, Kind::Variables);
        }
        self.name();
        self.optional(self.peek() == T::LParen, Self::parameters);
        let dimensions = self.trailing_dimensions();
        self.clause(|parser| parser.eat(T::Throws));
        if self.peek() == T::LBrace {
            self.block();
        } else {
            let has_default = self.eat(T::Default);
            self.optional(has_default, Self::initializer);
            self.expect(T::Semi);
        }
        self.finish_with(mark, Kind::Method, dimensions);
    }

    pub(super) fn declarators(&mut self) {
        self.separated(T::Comma, |parser| {
            let mark = parser.mark();
            parser.name();
            let (dimensions, initialized) = (parser.trailing_dimensions(), parser.eat(T::Eq));
            parser.optional(initialized, Self::initializer);
            parser.finish_with(mark, Kind::Declarator, dimensions);
        });
    }

    /// The value of a variable or of an annotation's element.
    pub(super) fn initializer(&mut self) {
        match self.peek() {
            T::At => self.nested(Self::annotation),
            T::LBrace => self.nested(|parser| {
                let mark = parser.mark();
                parser.bump();
                while !matches!(parser.peek(), T::RBrace | T::Comma) {
                    parser.initializer();
                    if !parser.eat(T::Comma) {
                        break;
                    }
                }
                parser.eat(T::Comma);
                parser.expect(T::RBrace);
                parser.finish(mark, Kind::ArrayInitializer);
            }),
            _ => self.expression(),
        }
    }

    fn parameters(&mut self) {
        let mark = self.mark();
        self.parenthesized(Self::parameter);
        self.finish(mark, Kind::List);
    }

    pub(super) fn parameter(&mut self) {
        let mark = self.mark();
        self.modifiers();
        let ty = self.mark();
        self.compound_type(T::Or, Kind::Union);
        let annotations = self.detached_annotations();
        self.attach(ty, annotations);
        let varargs = self.eat(T::Ellipsis);
        // The receiver (JLS 8.4) has no name.
        if (self.peek(), self.ahead(1), self.ahead(2)) == (T::Ident, T::Dot, T::This) {
            self.at += 2;
        }
        let is_receiver = self.eat(T::This);
        self.optional(!is_receiver, Self::name);
        let dimensions = self.trailing_dimensions();
        self.finish_with(mark, Kind::Parameter { varargs }, dimensions);
    }
}
