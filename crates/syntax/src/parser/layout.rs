//! Where tokens stand on their lines. To Java that means nothing, so only the recovery from an error asks.

use crate::lexer::token::{Token, TokenKind};
use crate::lines::indentation_of_last_line;

/// How far back the start of a statement's header is sought.
const MAX_HEADER_TOKENS: usize = 1_000;

/// Its methods take the indexes of tokens.
pub(super) struct Layout<'a> {
    tokens: &'a [Token],
    places: Vec<Place>,
}

#[derive(Clone, Copy)]
struct Place {
    /// Of the token's line.
    indentation: u32,
    is_first: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn new(text: &str, tokens: &'a [Token]) -> Self {
        let mut places = Vec::with_capacity(tokens.len());
        let mut indentation = 0;
        let mut previous_end = 0;
        for token in tokens {
            let gap = text.as_bytes().get(previous_end as usize..token.start as usize).unwrap_or_default();
            let is_first = memchr::memchr2(b'\n', b'\r', gap).is_some() || places.is_empty();
            if is_first {
                indentation = indentation_of_last_line(gap);
            }
            places.push(Place { indentation, is_first });
            previous_end = token.end;
        }
        Self { tokens, places }
    }

    pub(super) fn starts_line(&self, at: usize) -> bool {
        self.places[at].is_first
    }

    /// Of the line that the token is on.
    pub(super) fn indentation(&self, at: usize) -> u32 {
        self.places[at].indentation
    }

    /// How far the statement that starts with this token is indented. One that follows a label on its line, as in
    /// `case 1: f();`, counts from where it stands.
    pub(super) fn statement_indentation(&self, at: usize) -> u32 {
        if self.starts_line(at) || self.tokens[at - 1].kind != TokenKind::Colon {
            return self.indentation(at);
        }
        let first = (at.saturating_sub(MAX_HEADER_TOKENS)..at).rfind(|before| self.starts_line(*before)).unwrap_or(at);
        self.indentation(at) + (self.tokens[at].start - self.tokens[first].start)
    }

    /// How far the statement or declaration that a `{` belongs to is indented, also if its header has several lines.
    pub(super) fn header_indentation(&self, brace: usize) -> u32 {
        let mut indentation = self.indentation(brace);
        let mut parentheses = 0;
        for at in (0..brace).rev().take(MAX_HEADER_TOKENS) {
            match self.tokens[at].kind {
                TokenKind::RParen => parentheses += 1,
                TokenKind::LParen if parentheses > 0 => parentheses -= 1,
                TokenKind::Semi | TokenKind::LBrace | TokenKind::RBrace | TokenKind::Colon if parentheses == 0 => break,
                _ => {}
            }
            indentation = indentation.min(self.indentation(at));
        }
        indentation
    }
}
