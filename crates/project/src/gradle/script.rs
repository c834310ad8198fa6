//! A Groovy or Kotlin build script as a flat list of statements, each with the blocks that it is in. Nothing runs.

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    /// An identifier, a dotted name, or a number.
    Word(String),
    Text(String),
    Mark(char),
}

#[derive(Debug, Clone)]
pub(super) struct Statement {
    /// The heads of the enclosing blocks, outermost first.
    pub(super) within: Vec<Vec<Token>>,
    pub(super) tokens: Vec<Token>,
    pub(super) line: usize,
}

/// The first word of `tokens`, or nothing.
pub(super) fn head(tokens: &[Token]) -> &str {
    if let Some(Token::Word(word)) = tokens.first() { word } else { "" }
}

pub(super) fn texts(tokens: &[Token]) -> impl DoubleEndedIterator<Item = &str> {
    tokens.iter().filter_map(|token| if let Token::Text(text) = token { Some(&**text) } else { None })
}

/// The text given for a named argument, as in `name: 'x'` or `name = "x"`.
pub(super) fn named<'t>(tokens: &'t [Token], name: &str) -> Option<&'t Token> {
    tokens.windows(3).find(|it| head(it) == name && matches!(it[1], Token::Mark(':' | '='))).map(|it| &it[2])
}

impl Statement {
    pub(super) fn is_within(&self, block: &str) -> bool {
        self.within.iter().any(|tokens| head(tokens) == block)
    }

    /// Every name on the way to this statement's first value: `sourceSets`, `main`, `java`, `srcDirs`.
    pub(super) fn path(&self) -> Vec<&str> {
        let own = &self.tokens[..self
            .tokens
            .iter()
            .rposition(|it| matches!(it, Token::Word(word) if word.contains("srcDir") || word.contains("SrcDir")))
            .map_or(1, |at| at + 1)];
        let names = self
            .within
            .iter()
            .flatten()
            .chain(own)
            .filter_map(|it| if let Token::Word(name) | Token::Text(name) = it { Some(name) } else { None });
        names.flat_map(|name| name.split('.')).collect()
    }
}

/// An error gives the line at which the script stops making sense, and why.
pub(super) fn parse(text: &str) -> Result<Vec<Statement>, (usize, &'static str)> {
    let (mut statements, mut blocks) = (Vec::new(), Vec::<(Vec<Token>, usize)>::new());
    let (mut tokens, mut open, mut rest, mut line) = (Vec::new(), 0usize, text, 1);
    while let Some(c) = rest.chars().next() {
        let (token, len) = match c {
            _ if rest.starts_with("<<<<<<< ") => return Err((line, "there is a merge conflict here")),
            _ if rest.starts_with("//") || rest.starts_with("#!") => (None, rest.find('\n').unwrap_or(rest.len())),
            _ if rest.starts_with("/*") => (None, rest[2..].find("*/").map_or(2, |at| at + 4)),
            '"' | '\'' => quoted(rest),
            '`' => (None, 1),
            _ if is_word(c) => word(rest),
            _ if c.is_whitespace() && c != '\n' => (None, c.len_utf8()),
            _ => (Some(Token::Mark(c)), c.len_utf8()),
        };
        let goes_on = open > 0 || matches!(tokens.last(), Some(Token::Mark(',' | '=' | '+')));
        match token {
            Some(Token::Mark('\n')) if goes_on => {}
            Some(Token::Mark(end @ ('\n' | ';' | '{' | '}'))) => {
                let done = std::mem::take(&mut tokens);
                if !done.is_empty() {
                    statements.push(Statement {
                        within: blocks.iter().map(|(head, _)| head.clone()).collect(),
                        tokens: done.clone(),
                        line,
                    });
                }
                match end {
                    '{' if blocks.len() > 100 => return Err((line, "blocks nest too deeply here")),
                    '{' => blocks.push((done, std::mem::take(&mut open))),
                    '}' => open = blocks.pop().ok_or((line, "this `}` closes nothing"))?.1,
                    _ => {}
                }
            }
            Some(token) => {
                open = (open + usize::from(matches!(token, Token::Mark('(' | '['))))
                    .saturating_sub(matches!(token, Token::Mark(')' | ']')).into());
                tokens.push(token);
            }
            None => {}
        }
        line += rest[..len].matches('\n').count();
        rest = &rest[len..];
    }
    statements.extend((!tokens.is_empty()).then(|| Statement { within: Vec::new(), tokens, line }));
    if blocks.is_empty() { Ok(statements) } else { Err((line, "a `{` is not closed")) }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// A dotted name and its length. `a["b"]` is `a.b`.
fn word(rest: &str) -> (Option<Token>, usize) {
    let len = rest.find(|c| !is_word(c) && c != '.').unwrap_or(rest.len());
    if let Some(index) = rest[len..].strip_prefix('[').filter(|index| index.starts_with(['"', '\'']))
        && let (Some(Token::Text(key)), key_len) = quoted(index)
        && index[key_len..].starts_with(']')
    {
        return (Some(Token::Word(format!("{}.{key}", &rest[..len]))), len + key_len + 2);
    }
    (Some(Token::Word(rest[..len].into())), len)
}

/// A string and its length. Quotes inside `${...}` do not end it.
fn quoted(rest: &str) -> (Option<Token>, usize) {
    let quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| rest.starts_with(quote)).unwrap_or_default();
    let (mut chars, mut open) = (rest.char_indices().skip(quote.len()), 0);
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' if quote != "\"\"\"" => _ = chars.next(),
            '{' if quote.starts_with('"') && (open > 0 || rest[..at].ends_with('$')) => open += 1,
            '}' if open > 0 => open -= 1,
            '\n' if quote.len() == 1 && open == 0 => break,
            _ if open == 0 && rest[at..].starts_with(quote) => {
                return (Some(Token::Text(rest[quote.len()..at].into())), at + quote.len());
            }
            _ => {}
        }
    }
    // Perhaps part of a regular expression between slashes.
    (None, 1)
}
