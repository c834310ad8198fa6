//! Blocks and statements (JLS 14).

use thermos_index::Name;

use super::Parser;
use crate::Kind;
use crate::lexer::token::{Modifier, TokenKind};

impl Parser<'_> {
    pub(super) fn block(&mut self) {
        let mark = self.mark();
        let no_lambda = std::mem::take(&mut self.no_lambda);
        let brace = self.at;
        if self.expect(TokenKind::LBrace) {
            self.repeat(|parser| !parser.at_end_of_block(brace), Self::statement);
            self.expect(TokenKind::RBrace);
        }
        self.no_lambda = no_lambda;
        self.finish(mark, Kind::Block);
    }

    /// Whether the block that opens at `brace` ends here, with its `}` or without.
    #[inline]
    fn at_end_of_block(&self, brace: usize) -> bool {
        self.peek() == TokenKind::RBrace || (self.at_member_only() && !self.is_indented_under(brace))
    }

    /// The statement of an `if`, an `else` or a loop.
    fn substatement(&mut self) {
        let start = self.at;
        self.statement();
        if matches!(self.last_kind(), Kind::Variables | Kind::Class(_)) {
            self.report(start, "a declaration is not allowed here");
        }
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
        let parts: fn(&mut Self) -> Kind = match self.peek() {
            TokenKind::Semi => |_| Kind::Block,
            TokenKind::If => Self::if_ladder,
            TokenKind::While => |parser| parser.condition_and_statement(Kind::While),
            TokenKind::Do => Self::do_loop,
            TokenKind::For => Self::for_loop,
            TokenKind::Try => Self::try_statement,
            TokenKind::Switch => |parser| parser.switch(Kind::Switch { is_expression: false }),
            TokenKind::Modifier(Modifier::Synchronized) => |parser| parser.condition_and_statement(Kind::Synchronized),
            TokenKind::Return => Self::return_statement,
            TokenKind::Throw => |parser| parser.with_value(Kind::Throw),
            TokenKind::Break => |parser| parser.jump(Kind::Break),
            TokenKind::Continue => |parser| parser.jump(Kind::Continue),
            TokenKind::Assert => Self::assert_statement,
            TokenKind::Ident if self.at_yield() => |parser| parser.with_value(Kind::Yield),
            _ => return self.statement_without_keyword(),
        };
        self.bump();
        Some(parts(self))
    }

    fn statement_without_keyword(&mut self) -> Option<Kind> {
        let mark = self.mark();
        if self.peek() == TokenKind::LBrace {
            self.block();
        } else if (self.peek(), self.ahead(1)) == (TokenKind::Ident, TokenKind::Colon) {
            self.name();
            self.bump();
            self.statement();
            return Some(Kind::Labeled);
        } else if self.is_class(self.scan_modifiers(self.at)) {
            self.modifiers();
            self.class(mark);
        } else {
            self.variables_or_expression();
            self.expect(TokenKind::Semi);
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

    fn return_statement(&mut self) -> Kind {
        self.optional(self.peek() != TokenKind::Semi, Self::expression);
        self.expect(TokenKind::Semi);
        Kind::Return
    }

    /// What follows `throw` or `yield`.
    fn with_value(&mut self, kind: Kind) -> Kind {
        self.expression();
        self.expect(TokenKind::Semi);
        kind
    }

    /// What follows `break` or `continue`.
    fn jump(&mut self, kind: Kind) -> Kind {
        self.optional(self.peek() == TokenKind::Ident, Self::name);
        self.expect(TokenKind::Semi);
        kind
    }

    fn assert_statement(&mut self) -> Kind {
        self.expression();
        let has_message = self.eat(TokenKind::Colon);
        self.optional(has_message, Self::expression);
        self.expect(TokenKind::Semi);
        Kind::Assert
    }

    /// Before Java 14 `yield` could name a method or a variable, so a call stays a call outside any switch.
    fn at_yield(&self) -> bool {
        self.is_word(self.at, Name::fixed("yield"))
            && match self.ahead(1) {
                TokenKind::Eq
                | TokenKind::CompoundEq
                | TokenKind::Dot
                | TokenKind::LBracket
                | TokenKind::Colon
                | TokenKind::Semi => false,
                TokenKind::Step => self.ahead(2) != TokenKind::Semi,
                TokenKind::LParen => {
                    self.switch_depth > 0 && (self.ahead(2), self.ahead(3)) != (TokenKind::RParen, TokenKind::Semi)
                }
                _ => true,
            }
    }

    fn condition(&mut self) {
        self.expect(TokenKind::LParen);
        self.expression();
        self.expect(TokenKind::RParen);
    }

    fn condition_and_statement(&mut self, kind: Kind) -> Kind {
        self.header(Self::condition);
        self.substatement();
        kind
    }

    fn if_ladder(&mut self) -> Kind {
        loop {
            self.condition_and_statement(Kind::If);
            if !self.eat(TokenKind::Else) {
                return Kind::If;
            }
            if !self.eat(TokenKind::If) {
                self.substatement();
                return Kind::If;
            }
        }
    }

    fn do_loop(&mut self) -> Kind {
        self.substatement();
        if self.eat(TokenKind::While) {
            self.condition();
        } else {
            self.missing_node("expected `while`");
        }
        self.expect(TokenKind::Semi);
        Kind::Do
    }

    fn for_loop(&mut self) -> Kind {
        let first_part = self.stack.len();
        self.header(Self::for_header);
        let is_enhanced = matches!(self.nodes[self.stack[first_part].index()].kind, Kind::Parameter { .. });
        self.substatement();
        if is_enhanced { Kind::ForEach } else { Kind::For }
    }

    fn for_header(&mut self) {
        self.expect(TokenKind::LParen);
        let name = self.scan_type(self.scan_modifiers(self.at)).filter(|name| self.kind_at(*name) == TokenKind::Ident);
        let is_enhanced = name.is_some_and(|name| self.kind_at(self.scan_dimensions(name + 1)) == TokenKind::Colon);
        if is_enhanced {
            self.parameter();
            self.expect(TokenKind::Colon);
            self.expression();
        } else {
            self.optional(self.peek() != TokenKind::Semi, |parser| {
                parser.list(TokenKind::Comma, Self::variables_or_expression)
            });
            self.expect(TokenKind::Semi);
            self.optional(self.peek() != TokenKind::Semi, Self::expression);
            self.expect(TokenKind::Semi);
            self.optional(self.peek() != TokenKind::RParen, |parser| parser.list(TokenKind::Comma, Self::expression));
        }
        self.expect(TokenKind::RParen);
    }

    fn try_statement(&mut self) -> Kind {
        self.optional(self.peek() == TokenKind::LParen, |parser| parser.header(Self::resources));
        self.block();
        while self.peek() == TokenKind::Catch {
            let mark = self.mark();
            self.bump();
            self.header(|parser| {
                parser.expect(TokenKind::LParen);
                parser.parameter();
                parser.expect(TokenKind::RParen);
            });
            self.block();
            self.finish(mark, Kind::Catch);
        }
        if self.eat(TokenKind::Finally) {
            self.block();
        }
        Kind::Try
    }

    fn resources(&mut self) {
        let mark = self.mark();
        self.bump();
        self.separated(TokenKind::Semi, |parser| {
            parser.optional(parser.peek() != TokenKind::RParen, Self::variables_or_expression)
        });
        self.expect(TokenKind::RParen);
        self.finish(mark, Kind::List);
    }

    /// What follows the keyword `switch`.
    pub(super) fn switch(&mut self, kind: Kind) -> Kind {
        let is_expression = kind == Kind::Switch { is_expression: true };
        let no_lambda = std::mem::take(&mut self.no_lambda);
        self.header(Self::condition);
        self.switch_depth += u32::from(is_expression);
        let brace = self.at;
        if self.expect(TokenKind::LBrace) {
            self.repeat(|parser| !parser.at_end_of_block(brace), |parser| parser.case(brace));
            self.expect(TokenKind::RBrace);
        }
        self.switch_depth -= u32::from(is_expression);
        self.no_lambda = no_lambda;
        kind
    }

    /// A case of the switch whose body opens at `brace`. Statements that lack a label make one too.
    fn case(&mut self, brace: usize) {
        let mark = self.mark();
        let at_label = |parser: &Self| matches!(parser.peek(), TokenKind::Case | TokenKind::Default);
        let mut arrow = false;
        if at_label(self) {
            self.labels(Self::case_labels);
            arrow = self.kind_at(self.at - 1) == TokenKind::Arrow;
        } else {
            self.report(self.at, "expected `case` or `default`");
            self.finish(mark, Kind::List);
            self.empty();
        }
        if !arrow {
            self.repeat(|parser| !at_label(parser) && !parser.at_end_of_block(brace), Self::statement);
        } else if matches!(self.peek(), TokenKind::LBrace | TokenKind::Throw) {
            self.statement();
        } else {
            self.expression();
            self.expect(TokenKind::Semi);
        }
        self.finish(mark, Kind::Case { arrow });
    }

    /// The labels and the guard, from `case` or `default` to `:` or `->`.
    fn case_labels(&mut self) {
        self.eat(TokenKind::Case);
        self.no_lambda = true;
        self.list(TokenKind::Comma, |parser| match parser.peek() {
            TokenKind::Default => parser.leaf(Kind::Default),
            _ if parser.at_pattern() => parser.pattern(),
            _ => parser.expression(),
        });
        let guarded = self.eat_word(Name::fixed("when"));
        self.optional(guarded, Self::expression);
        self.no_lambda = false;
        if !self.eat(TokenKind::Arrow) {
            self.expect(TokenKind::Colon);
        }
    }
}
