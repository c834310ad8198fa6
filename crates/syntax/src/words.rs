//! Words and tokens in plain text, for those who have no tree.

use crate::Span;
use crate::lexer::{self, Reading, escapes, token};

/// The identifier or keyword that starts at `offset`.
pub fn word_at(text: &str, offset: u32) -> Span {
    let mut end = lexer::word_end(text, offset as usize);
    while let Some((unit, after)) = escapes::code_unit(text, end)
        && char::from_u32(unit.into()).is_none_or(lexer::is_word_char)
    {
        end = lexer::word_end(text, after);
    }
    Span { start: offset, end: end as u32 }
}

/// Where each token is. A `>` is always one of its own.
pub fn token_spans(text: &str) -> Vec<Span> {
    let mut tokens = lexer::lex(text, Reading::AsJava).tokens;
    // The last stands for the end of the text.
    tokens.pop();
    tokens.iter().map(|token| Span { start: token.start, end: token.end }).collect()
}

/// Whether `text` can be declared as a name (JLS 3.8).
pub fn is_identifier(text: &str) -> bool {
    let starts_well =
        text.starts_with(|c| unicode_ident::is_xid_start(c) || !unicode_ident::is_xid_continue(c) || c == '_');
    starts_well && text != "_" && text.chars().all(lexer::is_word_char) && token::keyword(text.as_bytes()).is_none()
}
