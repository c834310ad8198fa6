//! Classes and their members (JLS 8 and 9).

use thermos_index::{Name, SymbolKind};

use super::{Mark, Parser, braces};
use crate::lexer::token::TokenKind;
use crate::{Flags, Kind, NodeId};

impl Parser<'_> {
    pub(super) fn modifiers(&mut self) {
        let mark = self.mark();
        let start = self.at;
        let mut flags = Flags::empty();
        loop {
            let (flag, len) = match self.peek() {
                TokenKind::At if self.ahead(1) != TokenKind::Interface => {
                    self.annotation();
                    continue;
                }
                TokenKind::Modifier(modifier) => (modifier.flag(), 1),
                TokenKind::Default if !matches!(self.ahead(1), TokenKind::Colon | TokenKind::Arrow) => {
                    (Flags::DEFAULT, 1)
                }
                TokenKind::Ident => match self.sealing_len(self.at) {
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
        if self.eat(TokenKind::Semi) {
            return;
        }
        self.modifiers();
        match self.peek() {
            _ if self.is_class(self.at) => self.class(mark),
            TokenKind::LBrace => {
                self.block();
                self.finish(mark, Kind::Initializer);
            }
            TokenKind::Ident | TokenKind::Primitive(_) | TokenKind::Void | TokenKind::Lt => self.method_or_field(mark),
            _ => {
                if self.last_kind() == Kind::Modifiers {
                    self.missing("expected a declaration");
                }
                self.stack.truncate(mark.stack_len);
            }
        }
    }

    /// A class whose modifiers have been pushed.
    pub(super) fn class(&mut self, mark: Mark) {
        let kind = match self.peek() {
            TokenKind::Class => SymbolKind::Class,
            TokenKind::Interface => SymbolKind::Interface,
            TokenKind::Enum => SymbolKind::Enum,
            TokenKind::At => SymbolKind::Annotation,
            _ => SymbolKind::Record,
        };
        self.eat(TokenKind::At);
        self.bump();
        self.name();
        self.type_parameters();
        self.optional(kind == SymbolKind::Record, Self::parameters);
        self.clause(|parser| parser.eat(TokenKind::Extends));
        self.clause(|parser| parser.eat(TokenKind::Implements));
        self.clause(|parser| parser.eat_word(Name::fixed("permits")));
        if self.peek() != TokenKind::LBrace {
            self.missing("expected `{`");
            self.skip_to_class_body();
        }
        self.optional(self.peek() == TokenKind::LBrace, |parser| parser.body(kind));
        self.finish(mark, Kind::Class(kind));
    }

    /// Passes over the rest of a broken header, if a body follows it.
    #[cold]
    fn skip_to_class_body(&mut self) {
        for at in self.at..self.visible.len() {
            match self.kind_at(at) {
                TokenKind::LBrace => {
                    self.at = at;
                    return;
                }
                TokenKind::RBrace | TokenKind::Semi | TokenKind::Class => return,
                _ => {}
            }
        }
    }

    /// The types after `extends`, `implements`, `permits` or `throws`, if `keyword` finds its word.
    fn clause(&mut self, keyword: impl Fn(&mut Self) -> bool) {
        if keyword(self) { self.list(TokenKind::Comma, Self::ty) } else { self.empty() }
    }

    pub(super) fn anonymous_body(&mut self) {
        self.body(SymbolKind::Class);
    }

    fn body(&mut self, kind: SymbolKind) {
        self.nested(|parser| {
            let mark = parser.mark();
            let no_lambda = std::mem::take(&mut parser.no_lambda);
            parser.bump();
            if kind == SymbolKind::Enum {
                parser.enum_constants();
            }
            loop {
                parser.repeat(|parser| parser.peek() != TokenKind::RBrace, Self::member);
                if !parser.is_surplus_brace() {
                    break;
                }
                parser.skip("this `}` closes nothing");
            }
            parser.expect(TokenKind::RBrace);
            parser.no_lambda = no_lambda;
            parser.finish(mark, Kind::Body);
        });
    }

    /// Whether this `}` would close a top-level class too early, leaving its last members outside.
    fn is_surplus_brace(&mut self) -> bool {
        if self.nesting > 1 || self.ahead(1) == TokenKind::End || self.is_class(self.scan_modifiers(self.at + 1)) {
            return false;
        }
        let surplus = self.surplus_braces.get_or_insert_with(|| -braces::balance(self.tokens));
        *surplus -= 1;
        *surplus >= 0
    }

    fn enum_constants(&mut self) {
        loop {
            let mark = self.mark();
            if self.peek_past_annotations() != TokenKind::Ident {
                self.eat(TokenKind::Comma);
                return;
            }
            self.modifiers();
            self.name();
            self.optional(self.peek() == TokenKind::LParen, Self::arguments);
            self.optional(self.peek() == TokenKind::LBrace, Self::anonymous_body);
            self.finish(mark, Kind::EnumConstant);
            if !self.eat(TokenKind::Comma) && !matches!(self.peek(), TokenKind::Semi | TokenKind::RBrace) {
                self.missing("expected `,` or `;`");
            }
        }
    }

    fn method_or_field(&mut self, mark: Mark) {
        self.type_parameters();
        let is_constructor =
            self.peek() == TokenKind::Ident && matches!(self.ahead(1), TokenKind::LParen | TokenKind::LBrace);
        self.optional(!is_constructor, Self::ty);
        if !is_constructor && self.ahead(1) != TokenKind::LParen {
            // A field has no type parameters.
            self.has_dropped_names |= self.stack.remove(mark.stack_len + 1) != NodeId::EMPTY;
            self.declarators();
            self.expect(TokenKind::Semi);
            return self.finish(mark, Kind::Variables);
        }
        self.name();
        self.optional(self.peek() == TokenKind::LParen, Self::parameters);
        let dimensions = self.trailing_dimensions();
        self.clause(|parser| parser.eat(TokenKind::Throws));
        if self.peek() == TokenKind::LBrace {
            self.block();
        } else {
            let has_default = self.eat(TokenKind::Default);
            self.optional(has_default, Self::initializer);
            self.expect(TokenKind::Semi);
        }
        self.finish_with(mark, Kind::Method, dimensions);
    }

    pub(super) fn declarators(&mut self) {
        self.separated(TokenKind::Comma, |parser| {
            let mark = parser.mark();
            parser.name();
            let dimensions = parser.trailing_dimensions();
            let initialized = parser.eat(TokenKind::Eq);
            parser.optional(initialized, Self::initializer);
            parser.finish_with(mark, Kind::Declarator, dimensions);
        });
    }

    /// The value of a variable or of an annotation's element.
    pub(super) fn initializer(&mut self) {
        match self.peek() {
            TokenKind::At => self.nested(Self::annotation),
            TokenKind::LBrace => self.nested(Self::array_initializer),
            _ => self.expression(),
        }
    }

    fn array_initializer(&mut self) {
        let mark = self.mark();
        self.bump();
        while !matches!(self.peek(), TokenKind::RBrace | TokenKind::Comma) {
            self.initializer();
            if !self.eat(TokenKind::Comma) {
                break;
            }
        }
        self.eat(TokenKind::Comma);
        self.expect(TokenKind::RBrace);
        self.finish(mark, Kind::ArrayInitializer);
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
        self.compound_type(TokenKind::Or, Kind::Union);
        let annotations = self.detached_annotations();
        self.attach(ty, annotations);
        let varargs = self.eat(TokenKind::Ellipsis);
        // The receiver (JLS 8.4) has no name.
        if (self.peek(), self.ahead(1), self.ahead(2)) == (TokenKind::Ident, TokenKind::Dot, TokenKind::This) {
            self.at += 2;
            self.has_dropped_names = true;
        }
        let is_receiver = self.eat(TokenKind::This);
        self.optional(!is_receiver, Self::name);
        let dimensions = self.trailing_dimensions();
        self.finish_with(mark, Kind::Parameter { varargs }, dimensions);
    }
}
