//! Types, annotations and patterns.

use super::{Mark, Parser};
use crate::lexer::token::TokenKind;
use crate::{Kind, NodeId};

impl Parser<'_> {
    pub(super) fn ty(&mut self) {
        let mark = self.mark();
        self.element_type();
        self.array_suffix(mark);
    }

    /// A type without its brackets.
    pub(super) fn element_type(&mut self) {
        let mark = self.mark();
        self.annotated(mark, |parser| match parser.peek() {
            TokenKind::Primitive(primitive) => parser.leaf(Kind::Primitive(primitive)),
            TokenKind::Void => parser.leaf(Kind::Void),
            TokenKind::Ident => parser.leaf(Kind::Name),
            _ => parser.missing_node("expected a type"),
        });
        self.type_rest(mark);
    }

    /// The type arguments and further names of the type that was pushed last.
    pub(super) fn type_rest(&mut self, mark: Mark) {
        loop {
            if self.peek() == TokenKind::Lt {
                self.type_argument_items();
                self.finish(mark, Kind::Generic);
            }
            if self.peek() != TokenKind::Dot || !matches!(self.ahead(1), TokenKind::Ident | TokenKind::At) {
                return;
            }
            self.bump();
            let annotations = self.detached_annotations();
            self.name();
            self.finish(mark, Kind::Select);
            self.attach(mark, annotations);
        }
    }

    pub(super) fn array_suffix(&mut self, mark: Mark) {
        let end = self.scan_dimensions(self.at);
        while self.at < end && self.peek() != TokenKind::End {
            let annotations = self.detached_annotations();
            self.bump();
            self.expect(TokenKind::RBracket);
            self.finish(mark, Kind::Array);
            self.attach(mark, annotations);
        }
    }

    /// Counts the brackets after a declared name.
    pub(super) fn trailing_dimensions(&mut self) -> u32 {
        let end = self.scan_dimensions(self.at);
        let mut count = 0;
        while self.at < end {
            count += u32::from(self.peek() == TokenKind::RBracket);
            self.has_dropped_names |= self.peek() == TokenKind::At;
            self.bump();
        }
        count.min(255)
    }

    fn annotated(&mut self, mark: Mark, rule: impl FnOnce(&mut Self)) {
        let annotations = self.detached_annotations();
        rule(self);
        self.attach(mark, annotations);
    }

    /// Parses annotations that come before the type that they belong to.
    #[inline]
    pub(super) fn detached_annotations(&mut self) -> Vec<NodeId> {
        let before = self.stack.len();
        while self.peek() == TokenKind::At {
            self.annotation();
        }
        if self.stack.len() == before { Vec::new() } else { self.stack.split_off(before) }
    }

    /// Puts `annotations` on the type that was pushed last.
    #[inline]
    pub(super) fn attach(&mut self, mark: Mark, annotations: Vec<NodeId>) {
        if !annotations.is_empty() {
            self.stack.extend(annotations);
            self.finish(mark, Kind::Annotated);
        }
    }

    /// The `<...>` before a method's name, if there is one.
    pub(super) fn type_arguments(&mut self) {
        self.optional(self.peek() == TokenKind::Lt, |parser| {
            let mark = parser.mark();
            parser.type_argument_items();
            parser.finish(mark, Kind::List);
        });
    }

    fn type_argument_items(&mut self) {
        self.bump();
        if !self.eat(TokenKind::Gt) {
            self.separated(TokenKind::Comma, |parser| parser.nested(Self::type_argument));
            self.expect(TokenKind::Gt);
        }
    }

    fn type_argument(&mut self) {
        if self.peek_past_annotations() != TokenKind::Question {
            return self.ty();
        }
        self.annotated(self.mark(), |parser| {
            let mark = parser.mark();
            parser.bump();
            let is_super = parser.peek() == TokenKind::Super;
            let bounded = parser.eat(TokenKind::Extends) || parser.eat(TokenKind::Super);
            parser.optional(bounded, Self::ty);
            parser.finish(mark, Kind::Wildcard { is_super });
        });
    }

    pub(super) fn type_parameters(&mut self) {
        let mark = self.mark();
        if !self.eat(TokenKind::Lt) {
            return self.empty();
        }
        self.separated(TokenKind::Comma, |parser| {
            let mark = parser.mark();
            parser.modifiers();
            parser.name();
            if parser.eat(TokenKind::Extends) {
                parser.separated(TokenKind::And, Self::ty);
            }
            parser.finish(mark, Kind::TypeParameter);
        });
        self.expect(TokenKind::Gt);
        self.finish(mark, Kind::List);
    }

    /// One type, or several between `separator`s as a node of `kind`.
    pub(super) fn compound_type(&mut self, separator: TokenKind, kind: Kind) {
        let mark = self.mark();
        self.separated(separator, Self::ty);
        if self.stack.len() > mark.stack_len + 1 {
            self.finish(mark, kind);
        }
    }

    pub(super) fn annotation(&mut self) {
        let mark = self.mark();
        self.bump();
        let name = self.mark();
        self.name();
        while self.peek() == TokenKind::Dot && self.ahead(1) == TokenKind::Ident {
            self.bump();
            self.name();
            self.finish(name, Kind::Select);
        }
        if self.peek() == TokenKind::LParen {
            self.parenthesized(Self::element_value_pair);
        }
        self.finish(mark, Kind::Annotation);
    }

    /// `name = value`, or a value alone.
    fn element_value_pair(&mut self) {
        if self.peek() != TokenKind::Ident || self.ahead(1) != TokenKind::Eq {
            return self.initializer();
        }
        let mark = self.mark();
        self.name();
        self.bump();
        self.initializer();
        self.finish(mark, Kind::Element);
    }

    pub(super) fn pattern(&mut self) {
        let mark = self.mark();
        self.modifiers();
        // `_` alone matches anything.
        let unnamed = self.peek() == TokenKind::Ident && matches!(self.ahead(1), TokenKind::Comma | TokenKind::RParen);
        self.optional(!unnamed, Self::ty);
        if self.peek() == TokenKind::LParen {
            // A record pattern has no modifiers.
            self.has_dropped_names |= self.stack.remove(mark.stack_len) != NodeId::EMPTY;
            self.parenthesized(|parser| parser.nested(Self::pattern));
            self.finish(mark, Kind::RecordPattern);
        } else {
            self.name();
            self.finish(mark, Kind::Parameter { varargs: false });
        }
    }
}
