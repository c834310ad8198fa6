//! Blanks what is not code in Kotlin, Groovy, Scala and JSP, and keeps every offset. A comment becomes spaces. A string
//! and a page's markup become [`STRING`], but for the expressions in them.

use thermos_workspace::Language;

use super::text::{first_dotted, first_word, is_word_char};

pub(super) const STRING: u8 = b'"';
/// Interpolations that nest more deeply are taken for plain text.
const MAX_DEPTH: usize = 32;

pub(super) fn mask(text: &str, language: Language) -> String {
    let mut masker = Masker { text, language, masked: String::with_capacity(text.len()) };
    if language == Language::Jsp {
        masker.page();
    } else {
        masker.code(None, 0);
    }
    masker.masked
}

struct Masker<'t> {
    text: &'t str,
    language: Language,
    masked: String,
}

impl<'t> Masker<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.masked.len()..]
    }

    fn keep(&mut self, length: usize) {
        self.masked.push_str(&self.rest()[..length]);
    }

    /// Covers `length` bytes, or up to the end of the character that they end in. Line ends stay.
    fn cover(&mut self, length: usize, filler: u8) {
        let rest = self.rest();
        for byte in rest[..rest.ceil_char_boundary(length)].bytes() {
            self.masked.push(if matches!(byte, b'\n' | b'\r') { byte } else { filler }.into());
        }
    }

    /// The length up to and with `end`, or of all the rest.
    fn length_through(&self, end: &str) -> usize {
        self.rest().find(end).map_or(self.rest().len(), |at| at + end.len())
    }

    fn page(&mut self) {
        while !self.rest().is_empty() {
            let rest = self.rest();
            if rest.starts_with("<%--") {
                self.cover(self.length_through("--%>"), b' ');
            } else if rest.starts_with("<%") && !rest.starts_with("<%@") {
                self.cover(2, STRING);
                self.code(Some("%>"), 0);
            } else if rest.starts_with("${") || rest.starts_with("#{") {
                self.cover(2, STRING);
                self.code(Some("}"), 0);
            } else if ["<jsp:scriptlet>", "<jsp:expression>", "<jsp:declaration>"].iter().any(|it| rest.starts_with(it))
            {
                self.cover(self.length_through(">"), STRING);
                self.code(Some("</jsp:"), 0);
            } else {
                self.cover(1, STRING);
            }
        }
    }

    /// Stops before `end`.
    fn code(&mut self, end: Option<&str>, depth: usize) {
        let mut open_braces = 0_usize;
        while let Some(next) = self.rest().chars().next() {
            let rest = self.rest();
            if end.is_some_and(|end| rest.starts_with(end) && (end != "}" || open_braces == 0)) {
                return;
            }
            match next {
                '/' if rest.starts_with("//") => {
                    let line = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
                    let scriptlet_end = line.find("%>").filter(|_| self.language == Language::Jsp);
                    self.cover(scriptlet_end.unwrap_or(line.len()), b' ');
                }
                '/' if rest.starts_with("/*") => self.block_comment(),
                // In Scala a lone one starts a symbol or a quotation.
                '\'' if self.language == Language::Scala && !is_character_literal(rest) => self.keep(1),
                '"' | '\'' => self.string(depth),
                '`' => self.quoted_name(),
                '{' => {
                    open_braces += 1;
                    self.keep(1);
                }
                '}' => {
                    open_braces = open_braces.saturating_sub(1);
                    self.keep(1);
                }
                _ => self.keep(first_word(rest).len().max(next.len_utf8())),
            }
        }
    }

    fn block_comment(&mut self) {
        let nests = matches!(self.language, Language::Kotlin | Language::Scala);
        let mut open = 1;
        self.cover(2, b' ');
        while open > 0 && !self.rest().is_empty() {
            if self.rest().starts_with("*/") {
                open -= 1;
                self.cover(2, b' ');
            } else if nests && self.rest().starts_with("/*") {
                open += 1;
                self.cover(2, b' ');
            } else {
                self.cover(1, b' ');
            }
        }
    }

    /// One word in backticks is a name. Several are the title of a test.
    fn quoted_name(&mut self) {
        let inside = &self.rest()[1..];
        let name = &inside[..inside.find(['`', '\n']).unwrap_or(inside.len())];
        self.cover(1, b' ');
        if name == first_word(name) {
            self.keep(name.len());
        } else {
            self.cover(name.len(), b'_');
        }
        self.cover(1, b' ');
    }

    fn string(&mut self, depth: usize) {
        let rest = self.rest();
        let is_triple = rest.starts_with("\"\"\"") || rest.starts_with("'''");
        let quote = &rest[..if is_triple { 3 } else { 1 }];
        let has_escapes = !is_triple || matches!(self.language, Language::Groovy | Language::Jsp);
        let interpolates = match self.language {
            Language::Kotlin | Language::Groovy => quote.starts_with('"'),
            Language::Scala => self.masked.ends_with(is_word_char),
            Language::Jsp | Language::Resource => false,
        };
        self.cover(quote.len(), STRING);
        loop {
            let rest = self.rest();
            // Of four quotes, the last three close the string.
            let is_closed = rest.starts_with(quote) && !(is_triple && rest[1..].starts_with(quote));
            if rest.is_empty() || (!is_triple && rest.starts_with(['\n', '\r'])) {
                return;
            } else if is_closed {
                return self.cover(quote.len(), STRING);
            } else if has_escapes && rest.starts_with('\\') {
                self.cover(2, STRING);
            } else if interpolates && depth < MAX_DEPTH && rest.starts_with("${") {
                self.cover(2, STRING);
                self.code(Some("}"), depth + 1);
            } else if interpolates && rest.starts_with('$') {
                self.cover(1, STRING);
                self.short_interpolation();
            } else {
                self.cover(1, STRING);
            }
        }
    }

    /// `$lamp`, and in Groovy `$lamp.colour`.
    fn short_interpolation(&mut self) {
        let rest = self.rest();
        let name = if self.language == Language::Groovy { first_dotted(rest) } else { first_word(rest) };
        self.keep(name.len());
    }
}

fn is_character_literal(text: &str) -> bool {
    text.starts_with("'\\") || text.chars().nth(2) == Some('\'')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_code_is_left() {
        let cases = [
            (Language::Kotlin, r#"a /* b /* c */ d */ "e \" ${f("g")} $h.i" j // k"#, "a f h j"),
            (Language::Kotlin, r#"'"' a """b \"""" `c's d` `e` "é\é" f"#, "a _____ e f"),
            (Language::Groovy, r#"/* /* */ a 'b ${c}' "$d.e" '''f'g''' h"#, "a d e h"),
            (Language::Scala, r#"'a "$b" s"$c" 'd' e"#, "a s c e"),
            (Language::Jsp, r#"a's <%-- b --%> <% c("d") // e %> f ${g['h']} <%@ i %>"#, "c g"),
            (Language::Kotlin, "\"a\nb \"${c `", "b c"),
        ];
        for (language, text, expected) in cases {
            let masked = mask(text, language);
            let words: Vec<_> = masked.split(|c| !is_word_char(c)).filter(|word| !word.is_empty()).collect();
            assert_eq!(words.join(" "), expected, "{text}");
            assert_eq!(masked.len(), text.len());
        }
    }
}
