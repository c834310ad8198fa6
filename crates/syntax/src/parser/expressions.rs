//! Expressions (JLS 15).

use super::{Mark, Parser};
use crate::lexer::token::TokenKind;
use crate::{BinaryOperator, Kind, NodeId, UnaryOperator};

enum Operator {
    Binary(BinaryOperator),
    Assign { compound: bool },
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        self.nested(|parser| {
            let mark = parser.mark();
            parser.binary(None);
            if parser.eat(TokenKind::Question) {
                let no_lambda = std::mem::take(&mut parser.no_lambda);
                parser.expression();
                parser.no_lambda = no_lambda;
                parser.expect(TokenKind::Colon);
                parser.expression();
                parser.finish(mark, Kind::Conditional);
            } else if let Some((Operator::Assign { compound }, len)) = parser.operator() {
                if !matches!(parser.last_kind(), Kind::Name | Kind::Select | Kind::Index | Kind::Parenthesized) {
                    parser.report(parser.at, "only a variable can be assigned to");
                }
                parser.at += len;
                parser.expression();
                parser.finish(mark, Kind::Assign { compound });
            }
        });
    }

    /// The operator that starts here, and how many tokens it has.
    #[inline]
    fn operator(&self) -> Option<(Operator, usize)> {
        let binary = match self.peek() {
            TokenKind::Eq => return Some((Operator::Assign { compound: false }, 1)),
            TokenKind::CompoundEq => return Some((Operator::Assign { compound: true }, 1)),
            TokenKind::Gt => return Some(self.greater_than()),
            TokenKind::OrOr => BinaryOperator::Or,
            TokenKind::AndAnd => BinaryOperator::And,
            TokenKind::Or => BinaryOperator::BitOr,
            TokenKind::Caret => BinaryOperator::BitXor,
            TokenKind::And => BinaryOperator::BitAnd,
            TokenKind::Equality => BinaryOperator::Equality,
            TokenKind::Lt | TokenKind::LtEq | TokenKind::Instanceof => BinaryOperator::Relational,
            TokenKind::Shl => BinaryOperator::Shift,
            TokenKind::Plus | TokenKind::Minus => BinaryOperator::Additive,
            TokenKind::Star | TokenKind::Divide => BinaryOperator::Multiplicative,
            _ => return None,
        };
        Some((Operator::Binary(binary), 1))
    }

    /// Each `>` is a token of its own, as it may close type arguments. Those that touch make one operator.
    fn greater_than(&self) -> (Operator, usize) {
        let joined = |by: usize, kind| {
            self.ahead(by) == kind && self.token(self.at + by - 1).end == self.token(self.at + by).start
        };
        let mut count = 1;
        while count < 3 && joined(count, TokenKind::Gt) {
            count += 1;
        }
        match (count, joined(count, TokenKind::Eq)) {
            (1, false) => (Operator::Binary(BinaryOperator::Relational), 1),
            (1, true) => (Operator::Binary(BinaryOperator::Relational), 2),
            (_, false) => (Operator::Binary(BinaryOperator::Shift), count),
            (_, true) => (Operator::Assign { compound: true }, count + 1),
        }
    }

    /// Operators that bind more tightly than `above`.
    fn binary(&mut self, above: Option<BinaryOperator>) {
        let mark = self.mark();
        self.unary();
        while let Some((Operator::Binary(level), _)) = self.operator()
            && Some(level) > above
        {
            if self.eat(TokenKind::Instanceof) {
                if self.at_pattern() {
                    self.pattern()
                } else {
                    self.ty()
                }
                self.finish(mark, Kind::InstanceOf);
                continue;
            }
            while let Some((Operator::Binary(next), len)) = self.operator()
                && next == level
                && self.peek() != TokenKind::Instanceof
            {
                self.at += len;
                self.binary(Some(level));
            }
            self.finish(mark, Kind::Binary(level));
        }
    }

    fn unary(&mut self) {
        let mark = self.mark();
        let kind = match self.peek() {
            TokenKind::Bang => Kind::Unary(UnaryOperator::Not),
            TokenKind::Minus => Kind::Unary(UnaryOperator::Minus),
            TokenKind::Plus | TokenKind::Tilde => Kind::Unary(UnaryOperator::Promote),
            TokenKind::Step => Kind::Unary(UnaryOperator::Step),
            TokenKind::Ident if self.ahead(1) == TokenKind::Arrow && !self.no_lambda => return self.lambda(),
            TokenKind::LParen if !self.no_lambda && self.at_lambda_parameters() => return self.lambda(),
            TokenKind::LParen if self.at_cast() => Kind::Cast,
            _ => {
                self.primary();
                return self.postfix(mark);
            }
        };
        self.bump();
        if kind == Kind::Cast {
            self.compound_type(TokenKind::And, Kind::Intersection);
            self.expect(TokenKind::RParen);
        }
        self.nested(Self::unary);
        self.finish(mark, kind);
    }

    fn lambda(&mut self) {
        let mark = self.mark();
        if self.peek() == TokenKind::Ident {
            self.lambda_parameter()
        } else {
            self.parenthesized(Self::lambda_parameter)
        }
        self.finish(mark, Kind::List);
        self.expect(TokenKind::Arrow);
        if self.peek() == TokenKind::LBrace {
            self.block()
        } else {
            self.expression()
        }
        self.finish(mark, Kind::Lambda);
    }

    fn lambda_parameter(&mut self) {
        let is_name_alone = self.peek() == TokenKind::Ident
            && matches!(self.ahead(1), TokenKind::Comma | TokenKind::RParen | TokenKind::Arrow);
        if !is_name_alone {
            return self.parameter();
        }
        let mark = self.mark();
        // No modifiers, and no type.
        self.empty();
        self.empty();
        self.name();
        self.finish(mark, Kind::Parameter { varargs: false });
    }

    fn primary(&mut self) {
        let mark = self.mark();
        match self.peek() {
            TokenKind::Literal(literal) => self.leaf(Kind::Literal(literal)),
            TokenKind::Ident | TokenKind::This | TokenKind::Super if self.ahead(1) == TokenKind::LParen => {
                self.empty();
                self.call(mark);
            }
            TokenKind::Lt if self.scan_type_rest(self.at).is_some() => {
                self.empty();
                self.call(mark);
            }
            TokenKind::Ident => self.leaf(Kind::Name),
            TokenKind::This => self.leaf(Kind::This),
            TokenKind::Super => self.leaf(Kind::Super),
            TokenKind::Primitive(_) | TokenKind::Void | TokenKind::At => self.ty(),
            TokenKind::New => {
                self.empty();
                self.creation(mark);
            }
            TokenKind::LParen => {
                let no_lambda = std::mem::take(&mut self.no_lambda);
                self.bump();
                self.expression();
                self.expect(TokenKind::RParen);
                self.no_lambda = no_lambda;
                self.finish(mark, Kind::Parenthesized);
            }
            TokenKind::Switch => {
                self.bump();
                let kind = self.switch(Kind::Switch { is_expression: true });
                self.finish(mark, kind);
            }
            _ => self.missing_node("expected an expression"),
        }
    }

    fn postfix(&mut self, mark: Mark) {
        loop {
            match self.peek() {
                TokenKind::Dot => self.selection(mark),
                TokenKind::LBracket | TokenKind::At if self.scan_dimensions(self.at) > self.at => {
                    self.array_suffix(mark)
                }
                TokenKind::LBracket => {
                    self.bump();
                    self.expression();
                    self.expect(TokenKind::RBracket);
                    self.finish(mark, Kind::Index);
                }
                TokenKind::Step => {
                    self.bump();
                    self.finish(mark, Kind::Unary(UnaryOperator::Step));
                }
                TokenKind::ColonColon => {
                    self.bump();
                    self.type_arguments();
                    if self.peek() == TokenKind::New {
                        self.leaf(Kind::NewKeyword)
                    } else {
                        self.name()
                    }
                    self.finish(mark, Kind::MethodReference);
                }
                TokenKind::Lt if self.at_type_before_method_reference() => self.type_rest(mark),
                _ => return,
            }
        }
    }

    fn selection(&mut self, mark: Mark) {
        self.bump();
        let kind = match (self.peek(), self.ahead(1)) {
            (TokenKind::Lt, _) | (TokenKind::Ident | TokenKind::Super, TokenKind::LParen) => return self.call(mark),
            (TokenKind::New, _) => return self.creation(mark),
            (TokenKind::This, _) => Kind::This,
            (TokenKind::Super, _) => Kind::Super,
            (TokenKind::Class, _) => Kind::ClassLiteral,
            _ => Kind::Select,
        };
        if matches!(kind, Kind::This | Kind::Super) && !matches!(self.last_kind(), Kind::Name | Kind::Select) {
            self.missing("expected a name");
        }
        if kind == Kind::Select {
            self.name()
        } else {
            self.bump()
        }
        self.finish(mark, kind);
    }

    /// A call whose receiver has been pushed.
    fn call(&mut self, mark: Mark) {
        self.type_arguments();
        let kind = match self.peek() {
            TokenKind::This => {
                self.leaf(Kind::This);
                Kind::ConstructorCall
            }
            TokenKind::Super => {
                self.leaf(Kind::Super);
                Kind::ConstructorCall
            }
            _ => {
                self.name();
                Kind::Call
            }
        };
        self.arguments();
        self.finish(mark, kind);
    }

    pub(super) fn arguments(&mut self) {
        let mark = self.mark();
        self.parenthesized(Self::expression);
        self.finish(mark, Kind::List);
    }

    /// A `new` whose outer instance has been pushed.
    fn creation(&mut self, mark: Mark) {
        self.bump();
        self.type_arguments();
        let ty = self.mark();
        self.element_type();
        if self.peek_past_annotations() == TokenKind::LBracket {
            return self.array_creation(mark, ty);
        }
        self.arguments();
        self.optional(self.peek() == TokenKind::LBrace, Self::anonymous_body);
        self.finish(mark, Kind::New);
    }

    /// What follows the element type, which starts at `ty` and has been pushed.
    fn array_creation(&mut self, mark: Mark, ty: Mark) {
        let mut lengths = Vec::new();
        while self.peek_past_annotations() == TokenKind::LBracket {
            let annotations = self.detached_annotations();
            self.bump();
            if self.peek() != TokenKind::RBracket {
                self.expression();
                lengths.extend(self.stack.pop());
            }
            self.expect(TokenKind::RBracket);
            self.finish(ty, Kind::Array);
            self.attach(ty, annotations);
        }
        // An array creation has no outer instance and no type arguments.
        self.has_dropped_names |= self.stack[mark.stack_len..ty.stack_len] != [NodeId::EMPTY; 2];
        self.stack.drain(mark.stack_len..ty.stack_len);
        let list = Mark { stack_len: self.stack.len(), ..ty };
        self.stack.extend(lengths);
        self.finish(list, Kind::List);
        self.optional(self.peek() == TokenKind::LBrace, Self::initializer);
        self.finish(mark, Kind::NewArray);
    }
}
