//! Expressions (JLS 15).

use super::{Mark, Parser};
use crate::lexer::token::T;
use crate::{BinaryOperator, Kind, UnaryOperator};

enum Operator {
    Binary(BinaryOperator),
    Assign { compound: bool },
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        self.nested(|parser| {
            let mark = parser.mark();
            parser.binary(None);
            if parser.eat(T::Question) {
                let no_lambda = std::mem::take(&mut parser.no_lambda);
                parser.expression();
                parser.no_lambda = no_lambda;
                parser.expect(T::Colon);
                parser.expression();
                parser.finish(mark, Kind::Conditional);
            } else if let Some((Operator::Assign { compound }, len)) = parser.operator() {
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
            T::Eq => return Some((Operator::Assign { compound: false }, 1)),
            T::CompoundEq => return Some((Operator::Assign { compound: true }, 1)),
            T::Gt => return Some(self.greater_than()),
            T::OrOr => BinaryOperator::Or,
            T::AndAnd => BinaryOperator::And,
            T::Or => BinaryOperator::BitOr,
            T::Caret => BinaryOperator::BitXor,
            T::And => BinaryOperator::BitAnd,
            T::Equality => BinaryOperator::Equality,
            T::Lt | T::LtEq | T::Instanceof => BinaryOperator::Relational,
            T::Shl => BinaryOperator::Shift,
            T::Plus | T::Minus => BinaryOperator::Additive,
            T::Star | T::Divide => BinaryOperator::Multiplicative,
            _ => return None,
        };
        Some((Operator::Binary(binary), 1))
    }

    fn greater_than(&self) -> (Operator, usize) {
        let joined = |by: usize, kind| {
            self.ahead(by) == kind && self.token(self.at + by - 1).end == self.token(self.at + by).start
        };
        let count = 1 + (1..3).take_while(|by| joined(*by, T::Gt)).count();
        match (count, joined(count, T::Eq)) {
            (1, equals) => (Operator::Binary(BinaryOperator::Relational), 1 + usize::from(equals)),
            (_, true) => (Operator::Assign { compound: true }, count + 1),
            (_, false) => (Operator::Binary(BinaryOperator::Shift), count),
        }
    }

    /// Operators that bind more tightly than `above`.
    fn binary(&mut self, above: Option<BinaryOperator>) {
        let mark = self.mark();
        self.unary();
        while let Some((Operator::Binary(level), _)) = self.operator()
            && Some(level) > above
        {
            if self.eat(T::Instanceof) {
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
                && self.peek() != T::Instanceof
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
            T::Bang => Kind::Unary(UnaryOperator::Not),
            T::Minus => Kind::Unary(UnaryOperator::Minus),
            T::Plus | T::Tilde => Kind::Unary(UnaryOperator::Promote),
            T::Step => Kind::Unary(UnaryOperator::Step),
            T::Ident if self.ahead(1) == T::Arrow && !self.no_lambda => return self.lambda(),
            T::LParen if !self.no_lambda && self.at_lambda_parameters() => return self.lambda(),
            T::LParen if self.at_cast() => Kind::Cast,
            _ => {
                self.primary();
                return self.postfix(mark);
            }
        };
        self.bump();
        if kind == Kind::Cast {
            self.compound_type(T::And, Kind::Intersection);
            self.expect(T::RParen);
        }
        self.nested(Self::unary);
        self.finish(mark, kind);
    }

    fn lambda(&mut self) {
        let mark = self.mark();
        let parameter = |parser: &mut Self| {
            if parser.peek() != T::Ident || !matches!(parser.ahead(1), T::Comma | T::RParen | T::Arrow) {
                return parser.parameter();
            }
            let mark = parser.mark();
            parser.empty();
            parser.empty();
            parser.name();
            parser.finish(mark, Kind::Parameter { varargs: false });
        };
        if self.peek() == T::Ident {
            parameter(self)
        } else {
            self.parenthesized(parameter)
        }
        self.finish(mark, Kind::List);
        self.expect(T::Arrow);
        if self.peek() == T::LBrace {
            self.block()
        } else {
            self.expression()
        }
        self.finish(mark, Kind::Lambda);
    }

    fn primary(&mut self) {
        let mark = self.mark();
        match self.peek() {
            T::Literal(literal) => self.leaf(Kind::Literal(literal)),
            T::Ident | T::This | T::Super if self.ahead(1) == T::LParen => {
                self.empty();
                self.call(mark);
            }
            T::Lt if self.scan_type_rest(self.at).is_some() => {
                self.empty();
                self.call(mark);
            }
            T::Ident => self.leaf(Kind::Name),
            T::This => self.leaf(Kind::This),
            T::Super => self.leaf(Kind::Super),
            T::Primitive(_) | T::Void | T::At => self.ty(),
            T::New => {
                self.empty();
                self.creation(mark);
            }
            T::LParen => {
                let no_lambda = std::mem::take(&mut self.no_lambda);
                self.bump();
                self.expression();
                self.expect(T::RParen);
                self.no_lambda = no_lambda;
                self.finish(mark, Kind::Parenthesized);
            }
            T::Switch => {
                self.bump();
                let kind = self.switch(true);
                self.finish(mark, kind);
            }
            _ => self.missing_node("expected an expression"),
        }
    }

    fn postfix(&mut self, mark: Mark) {
        loop {
            match self.peek() {
                T::Dot => self.selection(mark),
                T::LBracket | T::At if self.scan_dimensions(self.at) > self.at => self.array_suffix(mark),
                T::LBracket => {
                    self.bump();
                    self.expression();
                    self.expect(T::RBracket);
                    self.finish(mark, Kind::Index);
                }
                T::Step => {
                    self.bump();
                    self.finish(mark, Kind::Unary(UnaryOperator::Step));
                }
                T::ColonColon => {
                    self.bump();
                    self.type_arguments();
                    if self.peek() == T::New {
                        self.leaf(Kind::NewKeyword)
                    } else {
                        self.name()
                    }
                    self.finish(mark, Kind::MethodReference);
                }
                T::Lt if self.scan_type_rest(self.at).is_some_and(|after| self.kind_at(after) == T::ColonColon) => {
                    self.type_rest(mark);
                }
                _ => return,
            }
        }
    }

    fn selection(&mut self, mark: Mark) {
        self.bump();
        let kind = match (self.peek(), self.ahead(1)) {
            (T::Lt, _) | (T::Ident | T::Super, T::LParen) => return self.call(mark),
            (T::New, _) => return self.creation(mark),
            (T::This, _) => Kind::This,
            (T::Super, _) => Kind::Super,
            (T::Class, _) => Kind::ClassLiteral,
            _ => Kind::Select,
        };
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
        match self.peek() {
            T::This => self.leaf(Kind::This),
            T::Super => self.leaf(Kind::Super),
            _ => self.name(),
        }
        let kind =
            if matches!(self.last_kind(), Kind::This | Kind::Super) { Kind::ConstructorCall } else { Kind::Call };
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
        if self.kind_at(self.scan_annotations(self.at)) != T::LBracket {
            self.arguments();
            self.optional(self.peek() == T::LBrace, |parser| parser.body(false));
            return self.finish(mark, Kind::New);
        }
        let mut lengths = Vec::new();
        while self.kind_at(self.scan_annotations(self.at)) == T::LBracket {
            let annotations = self.detached_annotations();
            self.bump();
            if self.peek() != T::RBracket {
                self.expression();
                lengths.extend(self.stack.pop());
            }
            self.expect(T::RBracket);
            self.finish(ty, Kind::Array);
            self.attach(ty, annotations);
        }
        self.stack.drain(mark.height..ty.height);
        let list = Mark { height: self.stack.len(), ..ty };
        self.stack.extend(lengths);
        self.finish(list, Kind::List);
        self.optional(self.peek() == T::LBrace, Self::initializer);
        self.finish(mark, Kind::NewArray);
    }
}
