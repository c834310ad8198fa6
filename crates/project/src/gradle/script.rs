//! A Groovy or Kotlin build script as a flat list of statements, each with the blocks that it is in. Nothing runs.

use super::token::{Lexeme, Token, first_word};

const MAX_NESTING: usize = 100;

#[derive(Debug, Clone)]
pub(super) struct Statement {
    /// The heads of the enclosing blocks, outermost first.
    pub(super) within: Vec<Vec<Token>>,
    /// Never empty.
    pub(super) tokens: Vec<Token>,
    pub(super) line: usize,
}

impl Statement {
    pub(super) fn is_within(&self, block: &str) -> bool {
        self.within.iter().any(|head| first_word(head) == block)
    }

    /// Every name on the way to this statement's first value: `sourceSets`, `main`, `java`, `srcDirs`.
    pub(super) fn property_path(&self) -> Vec<&str> {
        let sets_sources =
            |token: &Token| token.word().is_some_and(|word| word.contains("srcDir") || word.contains("SrcDir"));
        let last_name = self.tokens.iter().rposition(sets_sources).unwrap_or(0);
        let tokens = self.within.iter().flatten().chain(&self.tokens[..=last_name]);
        tokens.filter_map(Token::word_or_text).flat_map(|name| name.split('.')).collect()
    }
}

/// Where a script stops making sense, and why.
pub(super) struct SyntaxError {
    pub(super) line: usize,
    pub(super) reason: &'static str,
}

pub(super) fn parse(text: &str) -> Result<Vec<Statement>, SyntaxError> {
    let mut parser = Parser { line: 1, ..Parser::default() };
    let mut rest = text;
    while let Some(Lexeme { token, len }) = Lexeme::first(rest) {
        if rest.starts_with("<<<<<<< ") {
            return Err(parser.error("there is a merge conflict here"));
        }
        if let Some(token) = token {
            parser.take(token)?;
        }
        parser.line += rest[..len].matches('\n').count();
        rest = &rest[len..];
    }
    if !parser.blocks.is_empty() {
        return Err(parser.error("a `{` is not closed"));
    }
    parser.end_statement();
    Ok(parser.statements)
}

#[derive(Default)]
struct Parser {
    statements: Vec<Statement>,
    blocks: Vec<OpenBlock>,
    /// Those of the statement that is being read.
    tokens: Vec<Token>,
    /// How many `(` and `[` are open in the innermost block.
    open_brackets: usize,
    line: usize,
}

struct OpenBlock {
    head: Vec<Token>,
    open_brackets_outside: usize,
}

impl Parser {
    fn take(&mut self, token: Token) -> Result<(), SyntaxError> {
        match token {
            Token::Mark('\n') if self.statement_goes_on() => {}
            Token::Mark('\n' | ';') => self.end_statement(),
            Token::Mark('{') => {
                if self.blocks.len() > MAX_NESTING {
                    return Err(self.error("blocks nest too deeply here"));
                }
                let block = OpenBlock { head: self.tokens.clone(), open_brackets_outside: self.open_brackets };
                self.end_statement();
                self.blocks.push(block);
                self.open_brackets = 0;
            }
            Token::Mark('}') => {
                self.end_statement();
                let block = self.blocks.pop().ok_or(self.error("this `}` closes nothing"))?;
                self.open_brackets = block.open_brackets_outside;
            }
            _ => {
                self.open_brackets = self.open_brackets.saturating_add_signed(token.nesting());
                self.tokens.push(token);
            }
        }
        Ok(())
    }

    fn statement_goes_on(&self) -> bool {
        self.open_brackets > 0 || matches!(self.tokens.last(), Some(Token::Mark(',' | '=' | '+')))
    }

    fn end_statement(&mut self) {
        if !self.tokens.is_empty() {
            self.statements.push(Statement {
                within: self.blocks.iter().map(|block| block.head.clone()).collect(),
                tokens: std::mem::take(&mut self.tokens),
                line: self.line,
            });
        }
    }

    fn error(&self, reason: &'static str) -> SyntaxError {
        SyntaxError { line: self.line, reason }
    }
}
