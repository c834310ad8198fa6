//! Decides between readings of the tokens ahead, without building anything. Positions are token indexes.

use thermos_index::Name;

use super::Parser;
use crate::lexer::token::{Modifier, TokenKind};

const RECORD: Name = Name::fixed("record");
const SEALED: Name = Name::fixed("sealed");
const NON: Name = Name::fixed("non");
/// Keeps `a < b < c < ...` from being scanned to its end at each operator.
const MAX_TYPE_ARGUMENT_TOKENS: usize = 20_000;

impl Parser<'_> {
    /// Past the type that starts at `at`, if one does.
    pub(super) fn scan_type(&self, at: usize) -> Option<usize> {
        let at = self.scan_annotations(at);
        match self.kind_at(at) {
            TokenKind::Primitive(_) | TokenKind::Void => Some(self.scan_dimensions(at + 1)),
            TokenKind::Ident => self.scan_type_rest(at + 1),
            _ => None,
        }
    }

    /// Past the rest of a type whose last identifier so far is just before `at`.
    pub(super) fn scan_type_rest(&self, mut at: usize) -> Option<usize> {
        loop {
            if self.kind_at(at) == TokenKind::Lt {
                at = self.scan_type_arguments(at)?;
            }
            if self.kind_at(at) != TokenKind::Dot || self.kind_at(self.scan_annotations(at + 1)) != TokenKind::Ident {
                return Some(self.scan_dimensions(at));
            }
            at = self.scan_annotations(at + 1) + 1;
        }
    }

    fn scan_type_arguments(&self, start: usize) -> Option<usize> {
        let mut at = start;
        let mut open = 0;
        while at < start + MAX_TYPE_ARGUMENT_TOKENS {
            match self.kind_at(at) {
                TokenKind::Lt => open += 1,
                TokenKind::Gt if open == 1 => return Some(at + 1),
                TokenKind::Gt => open -= 1,
                TokenKind::At => at = self.scan_annotations(at).max(at + 1) - 1,
                TokenKind::Ident
                | TokenKind::Primitive(_)
                | TokenKind::Dot
                | TokenKind::Comma
                | TokenKind::Question
                | TokenKind::Extends
                | TokenKind::Super
                | TokenKind::And => {}
                TokenKind::LBracket if self.kind_at(at + 1) == TokenKind::RBracket => at += 1,
                _ => return None,
            }
            at += 1;
        }
        None
    }

    pub(super) fn scan_dimensions(&self, mut at: usize) -> usize {
        loop {
            let bracket = self.scan_annotations(at);
            if (self.kind_at(bracket), self.kind_at(bracket + 1)) != (TokenKind::LBracket, TokenKind::RBracket) {
                return at;
            }
            at = bracket + 2;
        }
    }

    #[inline]
    pub(super) fn scan_annotations(&self, mut at: usize) -> usize {
        while self.kind_at(at) == TokenKind::At && self.kind_at(at + 1) == TokenKind::Ident {
            at += 2;
            while self.kind_at(at) == TokenKind::Dot && self.kind_at(at + 1) == TokenKind::Ident {
                at += 2;
            }
            if self.kind_at(at) == TokenKind::LParen {
                at = self.scan_parentheses(at);
            }
        }
        at
    }

    #[inline]
    pub(super) fn peek_past_annotations(&self) -> TokenKind {
        self.kind_at(self.scan_annotations(self.at))
    }

    /// Past the `)` that closes the `(` at `at`. If there is none before a `;` or the end, up to that.
    fn scan_parentheses(&self, mut at: usize) -> usize {
        let mut open = 0;
        loop {
            match self.kind_at(at) {
                TokenKind::LParen => open += 1,
                TokenKind::RParen if open == 1 => return at + 1,
                TokenKind::RParen => open -= 1,
                TokenKind::Semi | TokenKind::End => return at,
                _ => {}
            }
            at += 1;
        }
    }

    /// Past the token at `at`; for a `{`, past the `}` that closes it.
    pub(super) fn scan_token_or_braces(&self, mut at: usize) -> usize {
        let mut open = 0;
        loop {
            match self.kind_at(at) {
                TokenKind::LBrace => open += 1,
                TokenKind::RBrace => open -= 1,
                TokenKind::End => return at,
                _ => {}
            }
            at += 1;
            if open <= 0 {
                return at;
            }
        }
    }

    /// The number of tokens in the `sealed` or `non-sealed` at `at`; zero if there is none.
    pub(super) fn sealing_len(&self, at: usize) -> usize {
        let len = if self.is_word(at, SEALED) {
            1
        } else if self.is_word(at, NON) && self.kind_at(at + 1) == TokenKind::Minus && self.is_word(at + 2, SEALED) {
            3
        } else {
            return 0;
        };
        // Anywhere but in a class's header, these words are names.
        match self.kind_at(at + len) {
            TokenKind::Class | TokenKind::Interface | TokenKind::Modifier(_) | TokenKind::At => len,
            _ => 0,
        }
    }

    pub(super) fn scan_modifiers(&self, mut at: usize) -> usize {
        loop {
            at = self.scan_annotations(at);
            match self.kind_at(at) {
                TokenKind::Modifier(_) => at += 1,
                TokenKind::Ident if self.sealing_len(at) > 0 => at += self.sealing_len(at),
                _ => return at,
            }
        }
    }

    /// Whether a class declaration, less its modifiers, starts at `at`.
    pub(super) fn is_class(&self, at: usize) -> bool {
        match self.kind_at(at) {
            TokenKind::Class | TokenKind::Interface | TokenKind::Enum => true,
            TokenKind::At => self.kind_at(at + 1) == TokenKind::Interface,
            _ => {
                self.is_word(at, RECORD)
                    && self.kind_at(at + 1) == TokenKind::Ident
                    && matches!(self.kind_at(at + 2), TokenKind::LParen | TokenKind::Lt)
            }
        }
    }

    /// Whether a variable's declaration starts here.
    pub(super) fn at_variable(&self) -> bool {
        matches!(self.peek(), TokenKind::At | TokenKind::Modifier(Modifier::Final))
            || self.scan_type(self.at).is_some_and(|after| self.kind_at(after) == TokenKind::Ident)
    }

    /// Past the annotations at `at`, if what follows them looks like a declaration.
    pub(super) fn declaration_after_annotations(&self, at: usize) -> Option<usize> {
        let after = self.scan_annotations(at);
        let is_declaration = matches!(self.kind_at(after), TokenKind::Modifier(_) | TokenKind::Lt)
            || self.is_class(after)
            || self.scan_type(after).is_some_and(|name| self.kind_at(name) == TokenKind::Ident);
        is_declaration.then_some(after)
    }

    /// Whether what starts here can only be a member of a class: a sign that a block was left open.
    pub(super) fn at_member_only(&self) -> bool {
        if !matches!(
            self.peek(),
            TokenKind::At | TokenKind::Modifier(_) | TokenKind::Void | TokenKind::Primitive(_) | TokenKind::Ident
        ) {
            return false;
        }
        let start = self.scan_modifiers(self.at);
        let for_members = |at| {
            use Modifier::*;
            matches!(self.kind_at(at), TokenKind::Modifier(Public | Protected | Private | Static | Native))
        };
        if (self.at..start).any(for_members) {
            return true;
        }
        !self.is_class(start) && self.scan_type(start).is_some_and(|name| self.is_method_declarator(name))
    }

    /// Whether a name and parameters start at `name`, and a body or `throws` follows them.
    fn is_method_declarator(&self, name: usize) -> bool {
        if self.kind_at(name) != TokenKind::Ident || self.kind_at(name + 1) != TokenKind::LParen {
            return false;
        }
        let mut close = name + 2;
        while !matches!(self.kind_at(close), TokenKind::RParen | TokenKind::Semi | TokenKind::LBrace | TokenKind::End) {
            close += 1;
        }
        matches!(self.kind_at(close + 1), TokenKind::LBrace | TokenKind::Throws)
    }

    /// At `(`: whether it opens a lambda's parameters.
    pub(super) fn at_lambda_parameters(&self) -> bool {
        match (self.ahead(1), self.ahead(2)) {
            (TokenKind::RParen, next) => next == TokenKind::Arrow,
            (TokenKind::Ident, TokenKind::Comma) | (TokenKind::Modifier(Modifier::Final), _) => true,
            (TokenKind::Ident, TokenKind::RParen) => self.ahead(3) == TokenKind::Arrow,
            _ => self.scan_type(self.scan_modifiers(self.at + 1)).is_some_and(|after| {
                matches!(self.kind_at(self.scan_annotations(after)), TokenKind::Ident | TokenKind::Ellipsis)
            }),
        }
    }

    /// At `(`: whether it opens a cast (JLS 15.16).
    pub(super) fn at_cast(&self) -> bool {
        let Some(mut close) = self.scan_type(self.at + 1) else { return false };
        while self.kind_at(close) == TokenKind::And {
            let Some(after_bound) = self.scan_type(close + 1) else { return false };
            close = after_bound;
        }
        if self.kind_at(close) != TokenKind::RParen {
            return false;
        }
        // `(a) - b` is a subtraction, so only a cast to a primitive type may be followed by a sign.
        matches!(self.kind_at(close - 1), TokenKind::Primitive(_))
            || matches!(
                self.kind_at(close + 1),
                TokenKind::Ident
                    | TokenKind::Literal(_)
                    | TokenKind::LParen
                    | TokenKind::This
                    | TokenKind::Super
                    | TokenKind::New
                    | TokenKind::Bang
                    | TokenKind::Tilde
                    | TokenKind::Switch
                    | TokenKind::Primitive(_)
                    | TokenKind::Void
            )
    }

    /// At `<`: whether it opens the type arguments of `List<T>::size`, and is no comparison.
    #[inline]
    pub(super) fn at_type_before_method_reference(&self) -> bool {
        self.scan_type_rest(self.at).is_some_and(|after| self.kind_at(after) == TokenKind::ColonColon)
    }

    /// Whether a pattern starts here, rather than a type or an expression.
    pub(super) fn at_pattern(&self) -> bool {
        self.peek() == TokenKind::Modifier(Modifier::Final)
            || self
                .scan_type(self.at)
                .is_some_and(|after| matches!(self.kind_at(after), TokenKind::Ident | TokenKind::LParen))
    }
}
