//! Text to tokens (JLS 3). It never fails: what it cannot read becomes an error and is passed over.

pub(crate) mod escapes;
pub(crate) mod token;

use memchr::{memchr, memchr2, memchr3, memmem};
use thermos_index::Name;
use token::{Token, TokenKind};

use crate::{Comment, CommentKind, Literal, SkippedName, Span, SyntaxError, is_identifier};

#[derive(Default)]
pub(crate) struct Lexed {
    /// Ends with [`TokenKind::End`].
    pub(crate) tokens: Vec<Token>,
    pub(crate) comments: Vec<Comment>,
    pub(crate) errors: Vec<SyntaxError>,
    /// The names in what was passed over.
    pub(crate) skipped_names: Vec<SkippedName>,
}

/// A comment or a text block that is left open runs into the next one, and hides the code between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    AsJava,
    /// Gives up one that seems to hold the start of the next. That misreads some valid code.
    Wary,
}

pub(crate) fn lex(source: &str, reading: Reading) -> Lexed {
    let plain = Lexer::run(source, reading);
    // Nearly all Unicode escapes are inside literals and comments, and change no token. One anywhere else shows as an
    // error in this first run.
    if plain.errors.is_empty() && !escapes::can_delimit(source) {
        return plain;
    }
    let Some(translated) = escapes::Translated::of(source) else { return plain };
    let mut lexed = Lexer::run(&translated.text, reading);
    let original = |span: Span| Span { start: translated.original(span.start), end: translated.original(span.end) };
    for token in &mut lexed.tokens {
        token.start = translated.original(token.start);
        token.end = translated.original(token.end);
    }
    for comment in &mut lexed.comments {
        comment.span = original(comment.span);
    }
    for error in &mut lexed.errors {
        error.span = original(error.span);
    }
    for skipped in &mut lexed.skipped_names {
        skipped.span = original(skipped.span);
    }
    lexed
}

static ASCII_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || matches!(byte as u8, b'_' | b'$');
        byte += 1;
    }
    table
};

/// `Character.isJavaIdentifierPart`, less the ignorable controls.
pub(crate) fn is_word_char(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || matches!(c, '$' | '\u{a2}'..='\u{a5}' | '\u{20a0}'..='\u{20cf}')
}

/// Where the run of identifier characters from `at` ends.
#[inline]
pub(crate) fn word_end(text: &str, mut at: usize) -> usize {
    let bytes = text.as_bytes();
    loop {
        while bytes.get(at).is_some_and(|byte| ASCII_WORD[usize::from(*byte)]) {
            at += 1;
        }
        if bytes.get(at).is_none_or(u8::is_ascii) {
            return at;
        }
        match text.get(at..).and_then(|rest| rest.chars().next()) {
            Some(c) if is_word_char(c) => at += c.len_utf8(),
            _ => return at,
        }
    }
}

struct Lexer<'a> {
    text: &'a str,
    bytes: &'a [u8],
    out: Lexed,
    reading: Reading,
    /// Known once an unclosed comment has been searched to the end, so that the search is not repeated.
    no_comment_end: bool,
}

impl<'a> Lexer<'a> {
    fn run(text: &'a str, reading: Reading) -> Lexed {
        let out = Lexed { tokens: Vec::with_capacity(text.len() / 8), ..Lexed::default() };
        let mut lexer = Self { text, bytes: text.as_bytes(), out, reading, no_comment_end: false };
        let mut at = if text.starts_with('\u{feff}') { 3 } else { 0 };
        // A script's first line (JEP 330).
        if text[at..].starts_with("#!") {
            at = lexer.line_end(at);
        }
        loop {
            at = lexer.skip_space(at);
            if at >= text.len() {
                lexer.push(TokenKind::End, text.len(), text.len(), Name(0));
                return lexer.out;
            }
            at = lexer.token(at);
        }
    }

    #[inline]
    fn skip_space(&self, mut at: usize) -> usize {
        while let Some(b' ' | b'\n' | b'\t' | b'\r' | b'\x0c') = self.bytes.get(at) {
            at += 1;
            // Indentation, up to eight spaces at a time.
            if let Some(chunk) = self.bytes[at..].first_chunk() {
                let zero_where_space = u64::from_le_bytes(*chunk) ^ u64::from_le_bytes([b' '; 8]);
                at += zero_where_space.trailing_zeros() as usize / 8;
            }
        }
        at
    }

    /// Reads what starts at `at`, and returns where it ends.
    #[inline]
    fn token(&mut self, at: usize) -> usize {
        let rest = &self.bytes[at..];
        match rest {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$', ..] => self.word(at),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number(at),
            [b'/', b'/', ..] => {
                let kind = if rest.starts_with(b"///") { CommentKind::Markdown } else { CommentKind::Line };
                self.comment(kind, at, self.line_end(at))
            }
            [b'/', b'*', ..] => self.block_comment(at),
            [b'"', b'"', b'"', ..] => self.text_block(at),
            [b'"', ..] => self.quoted(at, Literal::String),
            [b'\'', ..] => self.quoted(at, Literal::Char),
            [b'<', b'<', b'<', ..] | [b'=', b'=', b'=', ..] | [b'|', b'|', b'|', ..] | [b'>', b'>', b'>', b'>', ..]
                if self.is_merge_marker(at) =>
            {
                self.merge_marker(at)
            }
            _ => match token::punctuation(rest) {
                Some((kind, len)) => self.push(kind, at, at + len, Name(0)),
                None => self.other(at),
            },
        }
    }

    #[inline]
    fn push(&mut self, kind: TokenKind, start: usize, end: usize, name: Name) -> usize {
        self.out.tokens.push(Token { kind, start: start as u32, end: end as u32, name });
        end
    }

    #[cold]
    fn error(&mut self, start: usize, end: usize, message: &'static str) -> usize {
        SyntaxError::record(&mut self.out.errors, Span { start: start as u32, end: end as u32 }, message);
        end
    }

    #[inline]
    fn word(&mut self, at: usize) -> usize {
        let end = word_end(self.text, at);
        match token::keyword(&self.bytes[at..end]) {
            Some(kind) => self.push(kind, at, end, Name(0)),
            None => self.push(TokenKind::Ident, at, end, Name::of(&self.text[at..end])),
        }
    }

    fn other(&mut self, at: usize) -> usize {
        match self.text[at..].chars().next().unwrap_or_default() {
            c if is_word_char(c) => self.word(at),
            // Ctrl-Z ends the input (JLS 3.5).
            '\x1a' if self.text[at + 1..].trim_ascii().is_empty() => self.text.len(),
            c => self.error(at, at + c.len_utf8(), "this character cannot appear in Java code"),
        }
    }

    fn number(&mut self, start: usize) -> usize {
        let hex = matches!(self.bytes[start..], [b'0', b'x' | b'X', ..]);
        let exponent = if hex { b'p' } else { b'e' };
        let mut at = start;
        let mut floating = false;
        while let Some(&byte) = self.bytes.get(at) {
            let after_exponent = || self.bytes[at - 1].to_ascii_lowercase() == exponent;
            match byte {
                b'.' if !floating => floating = true,
                b'+' | b'-' if after_exponent() => {}
                _ if ASCII_WORD[usize::from(byte)] => floating |= byte.to_ascii_lowercase() == exponent,
                _ => break,
            }
            at += 1;
        }
        let kind = match self.bytes[at - 1].to_ascii_lowercase() {
            b'l' => Literal::Long,
            b'f' if floating || !hex => Literal::Float,
            b'd' if !hex => Literal::Double,
            _ if floating => Literal::Double,
            _ => Literal::Int,
        };
        self.push(TokenKind::Literal(kind), start, at, Name(0))
    }

    fn line_end(&self, at: usize) -> usize {
        memchr2(b'\n', b'\r', &self.bytes[at..]).map_or(self.bytes.len(), |len| at + len)
    }

    fn comment(&mut self, kind: CommentKind, start: usize, end: usize) -> usize {
        let span = Span { start: start as u32, end: end as u32 };
        let is_next_line =
            |gap: &str| gap.trim_ascii().is_empty() && gap.replace("\r\n", "\n").matches(['\n', '\r']).count() == 1;
        match self.out.comments.last_mut() {
            // Adjacent `///` lines are one comment (JEP 467).
            Some(last)
                if kind == CommentKind::Markdown
                    && last.kind == kind
                    && is_next_line(&self.text[last.span.end as usize..start]) =>
            {
                last.span.end = span.end;
            }
            _ => self.out.comments.push(Comment { kind, span }),
        }
        end
    }

    fn block_comment(&mut self, start: usize) -> usize {
        const NOT_CLOSED: &str = "this comment is not closed";
        let mut at = (start + 3).min(self.bytes.len());
        while !self.no_comment_end
            && let Some(len) = memchr(b'/', &self.bytes[at..])
        {
            at += len + 1;
            if self.bytes[at - 2] == b'*' {
                let is_doc = self.bytes[start + 2] == b'*' && at > start + 4;
                return self.comment(if is_doc { CommentKind::Javadoc } else { CommentKind::Block }, start, at);
            }
            if self.reading == Reading::Wary && self.opens_comment(at - 1) {
                return self.give_up_line(start, NOT_CLOSED);
            }
        }
        self.no_comment_end = true;
        // It is probably being typed: give up only its line, so that the rest of the file still navigates.
        self.give_up_line(start, NOT_CLOSED)
    }

    /// Whether a `/*` is at `at`, and first on its line.
    fn opens_comment(&self, at: usize) -> bool {
        self.text[at..].starts_with("/*") && self.text[..at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
    }

    /// Reports the rest of a line and passes over it. Any word in it may be code.
    #[cold]
    fn give_up_line(&mut self, start: usize, message: &'static str) -> usize {
        let end = self.line_end(start);
        let mut at = start;
        while at < end {
            let word = &self.text[at..word_end(self.text, at)];
            if is_identifier(word) {
                let span = Span { start: at as u32, end: (at + word.len()) as u32 };
                self.out.skipped_names.push(SkippedName { name: Name::of(word), span, is_in_conflict: false });
            }
            at = self.text.ceil_char_boundary(at + word.len() + 1);
        }
        self.error(start, end, message)
    }

    fn quoted(&mut self, start: usize, kind: Literal) -> usize {
        let quote = self.bytes[start];
        let mut at = start + 1;
        while let Some(len) = self.bytes.get(at..).and_then(|rest| memchr3(quote, b'\\', b'\n', rest)) {
            match self.bytes[at + len..] {
                _ if self.bytes[at..at + len].contains(&b'\r') => break,
                [b'\n', ..] | [b'\\', b'\n' | b'\r', ..] => break,
                [b'\\', ..] => at += len + 2,
                _ => return self.push(TokenKind::Literal(kind), start, at + len + 1, Name(0)),
            }
        }
        self.unclosed(start, kind)
    }

    fn text_block(&mut self, start: usize) -> usize {
        let mut at = start + 3;
        while let Some(len) = self.bytes.get(at..).and_then(|rest| memchr2(b'"', b'\\', rest)) {
            at += len;
            match self.bytes[at..] {
                [b'"', b'"', b'"', ..] if self.reading == Reading::Wary && self.opens_text_block(at) => break,
                [b'"', b'"', b'"', ..] => {
                    return self.push(TokenKind::Literal(Literal::String), start, at + 3, Name(0));
                }
                [b'\\', ..] => at += 2,
                _ => at += 1,
            }
        }
        self.unclosed(start, Literal::String)
    }

    /// Whether the `"""` at `at` can open a text block, while the next one can only close one (JLS 3.10.6).
    fn opens_text_block(&self, at: usize) -> bool {
        let ends_line =
            |quotes: usize| self.text[quotes + 3..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r']);
        ends_line(at) && memmem::find(&self.bytes[at + 3..], b"\"\"\"").is_some_and(|next| !ends_line(at + 3 + next))
    }

    fn unclosed(&mut self, start: usize, kind: Literal) -> usize {
        let end = self.give_up_line(start, "this literal is not closed");
        self.push(TokenKind::Literal(kind), start, end, Name(0))
    }

    fn is_merge_marker(&self, at: usize) -> bool {
        let (before, rest) = self.bytes.split_at(at);
        let starts_line = matches!(before.last(), None | Some(b'\n' | b'\r'));
        let has_seven_alike = rest.get(..7).is_some_and(|run| run.iter().all(|byte| *byte == rest[0]));
        starts_line && has_seven_alike && rest.get(7).is_none_or(u8::is_ascii_whitespace)
    }

    /// Keeps the first side of a conflict, which with the rest of the file is usually valid code.
    fn merge_marker(&mut self, at: usize) -> usize {
        let end = self.error(at, self.line_end(at), "this is a merge conflict marker");
        let starts_other_side = matches!(self.bytes[at], b'=' | b'|');
        if starts_other_side {
            for distance in memmem::find_iter(&self.bytes[end..], b">>>>>>>") {
                if self.is_merge_marker(end + distance) {
                    self.skip_other_sides(end, end + distance);
                    return self.line_end(end + distance);
                }
            }
        }
        end
    }

    /// Keeps the names in the sides of a conflict that are not parsed.
    fn skip_other_sides(&mut self, start: usize, end: usize) {
        let sides = Lexer::run(&self.text[start..end], self.reading);
        let identifiers = sides.tokens.iter().filter(|token| token.kind == TokenKind::Ident);
        let in_code = identifiers.map(|token| (token.name, Span { start: token.start, end: token.end }));
        let in_unclosed_text = sides.skipped_names.iter().map(|skipped| (skipped.name, skipped.span));
        for (name, within) in in_code.chain(in_unclosed_text) {
            let span = Span { start: start as u32 + within.start, end: start as u32 + within.end };
            self.out.skipped_names.push(SkippedName { name, span, is_in_conflict: true });
        }
    }
}
