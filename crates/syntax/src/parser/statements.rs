//! Blocks and statements (JLS 14).

use thermos_index::Name;

use super::Parser;
use crate::Kind;
use crate::lexer::token::{Modifier, T};

impl Parser<'_> {
    pub(super) fn block(&mut self) {
        let (mark, no_lambda) = (self.mark(), std::mem::take(&mut self.no_lambda));
        if self.expect(T::LBrace) {
            self.repeat(|parser| parser.peek() != T::RBrace && !parser.at_member_only(), Self::statement);
            self.expect(T::RBrace);
        }
        self.no_lambda = no_lambda;
        self.finish(mark, Kind::Block);
    }

    fn statement(&mut self) {
        self.nested(|parser| {
            let mark = parser.mark();
            if let Some(kind) = parser.statement_parts() {
                parser.finish(mark, kind);
            }
        });
    }

    /// Pushes the statement's children and returns its kind, or pushes the whole of it.
    fn statement_parts(&mut self) -> Option<Kind> {
        let first = self.peek();
        let parts: fn(&mut Self) -> Kind = match first {
            T::Semi => |_| Kind::Block,
            T::If => Self::if_ladder,
            T::While => |parser| parser.conditional(Kind::While),
            T::Do => Self::do_loop,
            T::For => Self::for_loop,
            T::Try => Self::try_statement,
            T::Switch => |parser| parser.switch(false),
            T::Modifier(Modifier::Synchronized) => |parser| parser.conditional(Kind::Synchronized),
            T::Return => |parser| parser.ended(parser.peek() != T::Semi, Self::expression, Kind::Return),
            T::Throw => |parser| parser.ended(true, Self::expression, Kind::Throw),
            T::Break => |parser| parser.ended(parser.peek() == T::Ident, Self::name, Kind::Break),
            T::Continue => |parser| parser.ended(parser.peek() == T::Ident, Self::name, Kind::Continue),
            T::Assert => |parser| {
                parser.expression();
                let has_message = parser.eat(T::Colon);
                parser.ended(has_message, Self::expression, Kind::Assert)
            },
            T::Ident if self.at_yield() => |parser| parser.ended(true, Self::expression, Kind::Yield),
            _ => return self.statement_without_keyword(),
        };
        self.bump();
        Some(parts(self))
    }

    fn statement_without_keyword(&mut self) -> Option<Kind> {
        let mark = self.mark();
        if self.peek() == T::LBrace {
            self.block();
        } else if (self.peek(), self.ahead(1)) == (T::Ident, T::Colon) {
            self.name();
            self.bump();
            self.statement();
            return Some(Kind::Labeled);
        } else if self.is_class(self.scan_modifiers(self.at)) {
            self.modifiers();
            self.class(mark);
        } else {
            self.variables_or_expression();
            self.expect(T::Semi);
        }
        None
    }

    fn variables_or_expression(&mut self) {
        if !self.at_variable() {
            return self.expression();
        }
        let mark = self.mark();
        self.modifiers();
        self.ty();
        self.declarators();
        self.finish(mark, Kind::Variables);
    }

    fn ended(&mut self, present: bool, rule: fn(&mut Self), kind: Kind) -> Kind {
        self.optional(present, rule);
        self.expect(T::Semi);
        kind
    }

    /// Before Java 14 `yield` could name a method or a variable, so a call stays a call outside any switch.
    fn at_yield(&self) -> bool {
        self.is_word(self.at, Name::fixed("yield"))
            && match self.ahead(1) {
                T::Eq | T::CompoundEq | T::Dot | T::LBracket | T::Colon | T::Semi => false,
                T::Step => self.ahead(2) != T::Semi,
                T::LParen => self.switch_depth > 0 && (self.ahead(2), self.ahead(3)) != (T::RParen, T::Semi),
                _ => true,
            }
    }

    fn condition(&mut self) {
        self.expect(T::LParen);
        self.expression();
        self.expect(T::RParen);
    }

    fn conditional(&mut self, kind: Kind) -> Kind {
        self.condition();
        self.statement();
        kind
    }

    fn if_ladder(&mut self) -> Kind {
        loop {
            self.conditional(Kind::If);
            if !self.eat(T::Else) {
                return Kind::If;
            }
            if !self.eat(T::If) {
                self.statement();
                return Kind::If;
            }
        }
    }

    fn do_loop(&mut self) -> Kind {
        self.statement();
        if self.eat(T::While) {
            self.condition();
        } else {
            self.missing_node("expected `while`");
        }
        self.expect(T::Semi);
        Kind::Do
    }

    fn for_loop(&mut self) -> Kind {
        self.expect(T::LParen);
        let name = self.scan_type(self.scan_modifiers(self.at)).filter(|name| self.kind_at(*name) == T::Ident);
        let is_each = name.is_some_and(|name| self.kind_at(self.scan_dimensions(name + 1)) == T::Colon);
        if is_each {
            self.parameter();
            self.expect(T::Colon);
            self.expression();
        } else {
            self.optional(self.peek() != T::Semi, |parser| parser.list(T::Comma, Self::variables_or_expression));
            self.expect(T::Semi);
            self.ended(self.peek() != T::Semi, Self::expression, Kind::For);
            self.optional(self.peek() != T::RParen, |parser| parser.list(T::Comma, Self::expression));
        }
        self.expect(T::RParen);
        self.statement();
        if is_each { Kind::ForEach } else { Kind::For }
    }

    fn try_statement(&mut self) -> Kind {
        self.optional(self.peek() == T::LParen, |parser| {
            let mark = parser.mark();
            parser.bump();
            parser.separated(T::Semi, |parser| {
                parser.optional(parser.peek() != T::RParen, Self::variables_or_expression)
            });
            parser.expect(T::RParen);
            parser.finish(mark, Kind::List);
        });
        self.block();
        while self.peek() == T::Catch {
            let mark = self.mark();
            self.bump();
            self.expect(T::LParen);
            self.parameter();
            self.expect(T::RParen);
            self.block();
            self.finish(mark, Kind::Catch);
        }
        if self.eat(T::Finally) {
            self.block();
        }
        Kind::Try
    }

    /// What follows the keyword `switch`.
    pub(super) fn switch(&mut self, is_expression: bool) -> Kind {
        let no_lambda = std::mem::take(&mut self.no_lambda);
        self.condition();
        self.switch_depth += u32::from(is_expression);
        if self.expect(T::LBrace) {
            self.repeat(|parser| parser.peek() != T::RBrace && !parser.at_member_only(), Self::case);
            self.expect(T::RBrace);
        }
        self.switch_depth -= u32::from(is_expression);
        self.no_lambda = no_lambda;
        Kind::Switch { is_expression }
    }

    fn case(&mut self) {
        let mark = self.mark();
        if !self.eat(T::Case) && self.peek() != T::Default {
            return;
        }
        self.no_lambda = true;
        self.list(T::Comma, |parser| match parser.peek() {
            T::Default => parser.leaf(Kind::Default),
            _ if parser.at_pattern() => parser.pattern(),
            _ => parser.expression(),
        });
        let guarded = self.eat_word(Name::fixed("when"));
        self.optional(guarded, Self::expression);
        self.no_lambda = false;
        let arrow = self.eat(T::Arrow);
        if !arrow {
            self.expect(T::Colon);
            let more =
                |parser: &Self| !matches!(parser.peek(), T::Case | T::Default | T::RBrace) && !parser.at_member_only();
            self.repeat(more, Self::statement);
        } else if matches!(self.peek(), T::LBrace | T::Throw) {
            self.statement();
        } else {
            self.ended(true, Self::expression, Kind::Empty);
        }
        self.finish(mark, Kind::Case { arrow });
    }
}
