//! The references to code in a documentation comment: `{@link}`, `@see`, `@throws`, `@param` and Markdown's `[...]`.

use thermos_index::Name;

use crate::lexer::word_end;
use crate::{Comment, CommentKind, Span};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Word {
    pub name: Name,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reference {
    /// `@param name`
    Parameter(Word),
    /// `@param <T>`
    TypeParameter(Word),
    /// `a.B#member(Type, int[])`; each part is optional. A parameter is a dotted name and its dimensions.
    Link { path: Vec<Word>, member: Option<Word>, parameters: Option<Vec<(Vec<Word>, u32)>> },
    /// A dotted name between the angle brackets of a link.
    TypeArgument(Vec<Word>),
}

impl Reference {
    pub(crate) fn words(&self) -> impl Iterator<Item = &Word> {
        let (path, last, parameters) = match self {
            Self::Parameter(word) | Self::TypeParameter(word) => (&[][..], Some(word), None),
            Self::TypeArgument(path) => (&path[..], None, None),
            Self::Link { path, member, parameters } => (&path[..], member.as_ref(), parameters.as_ref()),
        };
        path.iter().chain(last).chain(parameters.into_iter().flatten().flat_map(|(path, _)| path))
    }
}

pub fn references(text: &str, comment: Comment) -> Vec<Reference> {
    let text = text.get(..comment.span.end as usize).unwrap_or_default();
    let is_markdown = comment.kind == CommentKind::Markdown;
    let margin = if is_markdown { b'/' } else { b'*' };
    let mut cursor = Cursor { text, at: comment.span.start as usize, margin, type_arguments: Vec::new() };
    // Only in Markdown does a bracket start a reference.
    let bracket = if is_markdown { b'[' } else { b'@' };
    let mut found = Vec::new();
    while let Some(len) = memchr::memchr2(b'@', bracket, cursor.rest()) {
        cursor.at += len + 1;
        cursor.type_arguments.clear();
        let is_tag = text.as_bytes()[cursor.at - 1] == b'@';
        let reference = if is_tag { cursor.tag() } else { cursor.markdown_link() };
        if let Some(reference) = reference {
            found.push(reference);
            found.extend(cursor.type_arguments.drain(..).map(Reference::TypeArgument));
        }
    }
    found
}

/// Whether only a comment's opening or its margin is on the last line of `before`.
fn ends_in_margin(before: &[u8]) -> bool {
    let len = before.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t' | b'*' | b'/')).count();
    let (rest, margin) = before.split_at(before.len() - len);
    matches!(rest.last(), None | Some(b'\n' | b'\r')) || margin.windows(3).any(|opening| opening == b"/**")
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
    /// What each line of the comment may start with.
    margin: u8,
    /// Those of the link that is being read.
    type_arguments: Vec<Vec<Word>>,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected.as_bytes());
        if found {
            self.at += expected.len();
        }
        found
    }

    fn skip_space(&mut self) {
        let mut line_start = false;
        while let Some(&byte) = self.rest().first() {
            line_start |= matches!(byte, b'\n' | b'\r');
            if !(byte.is_ascii_whitespace() || (line_start && byte == self.margin)) {
                return;
            }
            self.at += 1;
        }
    }

    fn word(&mut self) -> Option<Word> {
        let start = self.at;
        let end = word_end(self.text, start);
        let text = self.text.get(start..end).filter(|text| text.starts_with(|c: char| !c.is_ascii_digit()))?;
        self.at = end;
        Some(Word { name: Name::of(text), span: Span { start: start as u32, end: end as u32 } })
    }

    /// Just past an `@`.
    fn tag(&mut self) -> Option<Reference> {
        let start = self.at;
        let before = &self.text.as_bytes()[..start - 1];
        let is_inline = before.ends_with(b"{");
        self.at = word_end(self.text, start);
        match (is_inline, &self.text[start..self.at]) {
            (true, "link" | "linkplain") => self.link(),
            (true, "value") => {
                self.skip_format();
                self.link()
            }
            (true, "code" | "literal" | "snippet") => {
                self.skip_to_closing_brace();
                None
            }
            (false, "see" | "throws" | "exception") if ends_in_margin(before) => self.link(),
            (false, "param") if ends_in_margin(before) => {
                self.skip_space();
                if self.eat("<") {
                    self.word().map(Reference::TypeParameter)
                } else {
                    self.word().map(Reference::Parameter)
                }
            }
            _ => None,
        }
    }

    /// What may stand before the reference of `{@value}`: `%04x`, or a string.
    fn skip_format(&mut self) {
        self.skip_space();
        if self.eat("\"") {
            self.at += self.rest().iter().take_while(|byte| !matches!(byte, b'"' | b'}')).count();
            self.eat("\"");
        } else if self.eat("%") {
            self.at += self.rest().iter().take_while(|byte| !byte.is_ascii_whitespace() && **byte != b'}').count();
        }
    }

    fn skip_to_closing_brace(&mut self) {
        let mut open = 1;
        for byte in self.rest() {
            match byte {
                b'{' => open += 1,
                b'}' if open == 1 => return,
                b'}' => open -= 1,
                _ => {}
            }
            self.at += 1;
        }
    }

    /// Just past a `[`. In `[label][reference]` and `[label](url)` the first part is only text.
    fn markdown_link(&mut self) -> Option<Reference> {
        let before = self.text[..self.at - 1].chars().next_back();
        let line = self.text[..self.at].rsplit(['\n', '\r']).next().unwrap_or_default();
        let is_code = line.matches('`').count() % 2 == 1 || before.is_some_and(|c| c.is_alphanumeric() || c == '\\');
        let link = self.link()?;
        if is_code || !self.eat("]") {
            return None;
        }
        let is_label = matches!(self.rest().first(), Some(b'[' | b'(' | b':'));
        if is_label { None } else { Some(link) }
    }

    fn link(&mut self) -> Option<Reference> {
        self.skip_space();
        let mut path = self.path();
        // A module's name.
        if self.eat("/") {
            path = self.path();
        }
        if !path.is_empty() {
            self.read_type_arguments();
        }
        let mut member = if self.eat("#") { self.word() } else { None };
        // A method may be named without its `#`.
        if member.is_none() && path.len() == 1 && self.rest().starts_with(b"(") {
            member = path.pop();
        }
        if member.is_none() && path.is_empty() {
            return None;
        }
        let parameters = if member.is_some() && self.eat("(") { Some(self.parameters()) } else { None };
        Some(Reference::Link { path, member, parameters })
    }

    fn path(&mut self) -> Vec<Word> {
        let mut path = Vec::from_iter(self.word());
        while !path.is_empty() && !self.rest().starts_with(b"..") && self.eat(".") {
            path.extend(self.word());
        }
        path
    }

    fn read_type_arguments(&mut self) {
        if !self.eat("<") {
            return;
        }
        let mut open = 1;
        while open > 0 {
            let path = self.path();
            if !path.is_empty() {
                self.type_arguments.push(path);
                continue;
            }
            match self.rest().first() {
                Some(b'<') => open += 1,
                Some(b'>') => open -= 1,
                Some(b'?' | b',' | b'[' | b']' | b'*' | b'/' | b' ' | b'\t' | b'\r' | b'\n') => {}
                _ => return,
            }
            self.at += 1;
        }
    }

    fn parameters(&mut self) -> Vec<(Vec<Word>, u32)> {
        let mut parameters = Vec::new();
        loop {
            self.skip_space();
            let path = self.path();
            self.read_type_arguments();
            let dimensions = self.rest_of_parameter();
            if !path.is_empty() {
                parameters.push((path, dimensions));
            }
            if !self.eat(",") {
                self.eat(")");
                return parameters;
            }
        }
    }

    /// Passes over brackets and the parameter's name, and returns the number of dimensions.
    fn rest_of_parameter(&mut self) -> u32 {
        let mut dimensions = 0;
        loop {
            match self.rest() {
                [] | [b',' | b')' | b'}' | b'@', ..] => return dimensions,
                [b'[', ..] | [b'.', b'.', b'.', ..] => dimensions += 1,
                _ => {}
            }
            self.at += 1;
        }
    }
}
