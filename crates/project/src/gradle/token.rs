//! The tokens of a Groovy or Kotlin build script, and questions about a run of them.

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    /// An identifier, a dotted name, or a number.
    Word(String),
    /// A string as it is written, without its quotes.
    Text(String),
    /// Any other character, line breaks included.
    Mark(char),
}

impl Token {
    pub(super) fn word(&self) -> Option<&str> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    pub(super) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(super) fn word_or_text(&self) -> Option<&str> {
        self.word().or(self.text())
    }

    /// By how much it changes the number of open `(` and `[`.
    pub(super) fn nesting(&self) -> isize {
        match self {
            Self::Mark('(' | '[') => 1,
            Self::Mark(')' | ']') => -1,
            _ => 0,
        }
    }
}

/// The word that `tokens` start with; empty if they start otherwise.
pub(super) fn first_word(tokens: &[Token]) -> &str {
    tokens.first().and_then(Token::word).unwrap_or_default()
}

pub(super) fn words(tokens: &[Token]) -> impl Iterator<Item = &str> {
    tokens.iter().filter_map(Token::word)
}

pub(super) fn has_word(tokens: &[Token], wanted: &str) -> bool {
    words(tokens).any(|word| word == wanted)
}

pub(super) fn texts(tokens: &[Token]) -> impl Iterator<Item = &str> {
    tokens.iter().filter_map(Token::text)
}

/// The value in `name: 'x'` or `name = "x"`.
pub(super) fn named_argument<'t>(tokens: &'t [Token], name: &str) -> Option<&'t Token> {
    tokens.windows(3).find_map(|window| match window {
        [Token::Word(word), Token::Mark(':' | '='), value] if word == name => Some(value),
        _ => None,
    })
}

/// A piece of a script.
pub(super) struct Lexeme {
    /// `None` for spaces, comments and the like.
    pub(super) token: Option<Token>,
    /// In bytes.
    pub(super) len: usize,
}

impl Lexeme {
    /// The piece that `rest` starts with; `None` at the end of the script.
    pub(super) fn first(rest: &str) -> Option<Self> {
        let c = rest.chars().next()?;
        if rest.starts_with("//") || rest.starts_with("#!") {
            return Some(Self::skipped(rest.find('\n').unwrap_or(rest.len())));
        }
        if let Some(comment) = rest.strip_prefix("/*") {
            let closed_len = comment.find("*/").map_or(0, |end| end + "*/".len());
            return Some(Self::skipped("/*".len() + closed_len));
        }
        Some(match c {
            '"' | '\'' => Self::string(rest),
            '`' => Self::skipped(1),
            _ if is_word_character(c) => Self::word(rest),
            _ if c.is_whitespace() && c != '\n' => Self::skipped(c.len_utf8()),
            _ => Self { token: Some(Token::Mark(c)), len: c.len_utf8() },
        })
    }

    fn skipped(len: usize) -> Self {
        Self { token: None, len }
    }

    /// A dotted name. `a["b"]` is `a.b`.
    fn word(rest: &str) -> Self {
        let len = rest.find(|c| !is_word_character(c) && c != '.').unwrap_or(rest.len());
        let (name, after) = rest.split_at(len);
        if let Some(index) = after.strip_prefix('[')
            && index.starts_with(['"', '\''])
            && let Self { token: Some(Token::Text(key)), len: key_len } = Self::string(index)
            && index[key_len..].starts_with(']')
        {
            return Self { token: Some(Token::Word(format!("{name}.{key}"))), len: len + key_len + "[]".len() };
        }
        Self { token: Some(Token::Word(name.into())), len }
    }

    /// Quotes inside `${...}` do not end a string.
    fn string(rest: &str) -> Self {
        let quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| rest.starts_with(quote)).unwrap_or_default();
        let mut chars = rest.char_indices().skip(quote.len());
        let mut open_braces = 0;
        while let Some((offset, c)) = chars.next() {
            match c {
                '\\' if quote != "\"\"\"" => _ = chars.next(),
                '{' if quote.starts_with('"') && (open_braces > 0 || rest[..offset].ends_with('$')) => open_braces += 1,
                '}' if open_braces > 0 => open_braces -= 1,
                '\n' if quote.len() == 1 && open_braces == 0 => break,
                _ if open_braces == 0 && rest[offset..].starts_with(quote) => {
                    return Self {
                        token: Some(Token::Text(rest[quote.len()..offset].into())),
                        len: offset + quote.len(),
                    };
                }
                _ => {}
            }
        }
        // Perhaps part of a regular expression between slashes.
        Self::skipped(1)
    }
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
