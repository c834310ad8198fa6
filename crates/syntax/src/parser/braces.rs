//! Supplies the braces that a file lacks, where its indentation says that they belong.
//!
//! Counting tells how many are missing, and no more than that are supplied: balanced braces are believed, however
//! they are laid out.

use thermos_index::Name;

use super::layout::Layout;
use crate::lexer::token::{Token, TokenKind};
use crate::{Span, SyntaxError};

/// Each costs a search, and a file that lacks more is not being typed.
const MAX_SUPPLIED: usize = 100;
/// Each costs a pass over the file.
const MAX_FALSE_SIGNS: usize = 16;

/// How many more `{` than `}` there are.
pub(super) fn balance(tokens: &[Token]) -> isize {
    let mut balance = 0;
    for token in tokens {
        match token.kind {
            TokenKind::LBrace => balance += 1,
            TokenKind::RBrace => balance -= 1,
            _ => {}
        }
    }
    balance
}

/// `tokens` with the missing braces, which have no width and touch the token before them. Each adds an error.
pub(super) fn supply_missing(text: &str, tokens: &[Token], errors: &mut Vec<SyntaxError>) -> Vec<Token> {
    let balance = balance(tokens);
    if balance == 0 {
        return tokens.to_vec();
    }
    let mut insertions = best_insertions(tokens, &Layout::new(text, tokens), balance);
    insertions.sort_by_key(|insertion| insertion.before);

    let mut supplied = Vec::with_capacity(tokens.len() + insertions.len());
    let mut copied = 0;
    for Insertion { brace, before, blamed } in insertions {
        supplied.extend_from_slice(&tokens[copied..before]);
        let offset = tokens[before - 1].end;
        supplied.push(Token { kind: brace, start: offset, end: offset, name: Name(0) });
        copied = before;

        let message = if brace == TokenKind::RBrace { "expected `}`" } else { "this `}` closes nothing" };
        SyntaxError::record(errors, Span { start: tokens[blamed].start, end: tokens[blamed].end }, message);
    }
    supplied.extend_from_slice(&tokens[copied..]);
    supplied
}

/// A brace that is merely badly indented looks like a sign of a missing one. So the first sign is passed over, then
/// the first two, and so on, and the reading that leaves the fewest lines out of place wins.
fn best_insertions(tokens: &[Token], layout: &Layout, balance: isize) -> Vec<Insertion> {
    let mut best = Vec::new();
    let mut fewest_out_of_place = usize::MAX;
    for signs_to_ignore in 0..=MAX_FALSE_SIGNS {
        let mut matcher = Matcher {
            tokens,
            layout,
            missing: if balance > 0 { TokenKind::RBrace } else { TokenKind::LBrace },
            wanted: balance.unsigned_abs().min(MAX_SUPPLIED),
            signs_to_ignore,
            blocks: Vec::new(),
            lines: Vec::new(),
            insertions: Vec::new(),
            out_of_place: 0,
        };
        matcher.run();
        let is_last = matcher.insertions.is_empty() || matcher.out_of_place == 0;
        if matcher.out_of_place < fewest_out_of_place {
            fewest_out_of_place = matcher.out_of_place;
            best = matcher.insertions;
        }
        if is_last {
            break;
        }
    }
    best
}

/// A brace to supply. The places are indexes of tokens.
struct Insertion {
    brace: TokenKind,
    before: usize,
    /// Where the error is shown.
    blamed: usize,
}

/// One pass that pairs a file's braces.
struct Matcher<'a> {
    tokens: &'a [Token],
    layout: &'a Layout<'a>,
    /// Which of the two braces the file has too few of, and by how many.
    missing: TokenKind,
    wanted: usize,
    signs_to_ignore: usize,
    /// Those that are open, outermost first.
    blocks: Vec<Block>,
    /// The first token of each line so far that is directly inside one of `blocks`, or that ends a block there.
    lines: Vec<usize>,
    insertions: Vec<Insertion>,
    /// How many lines are not indented under their block, or start with a `}` that does not line up with it.
    out_of_place: usize,
}

#[derive(Clone, Copy)]
struct Block {
    opener: usize,
    /// Of its header.
    indentation: u32,
    /// Where its own start in [`Matcher::lines`].
    first_line: usize,
}

impl Matcher<'_> {
    fn run(&mut self) {
        let mut outer_closers = outer_closers(self.tokens);
        for (at, token) in self.tokens.iter().enumerate() {
            if token.kind == TokenKind::RBrace {
                self.close(at, outer_closers.pop().flatten());
            }
            if self.layout.starts_line(at) {
                self.lines.push(at);
                if self.blocks.last().is_some_and(|block| self.layout.indentation(at) <= block.indentation) {
                    self.out_of_place += 1;
                }
            }
            if token.kind == TokenKind::LBrace {
                let indentation = self.layout.header_indentation(at);
                self.blocks.push(Block { opener: at, indentation, first_line: self.lines.len() });
            }
        }
    }

    /// Finds what a `}` closes. `outer` is the next `}` one level further out.
    fn close(&mut self, closer: usize, outer: Option<usize>) {
        while self.lacks(TokenKind::RBrace)
            && self.closes_outer_block(closer, outer)
            && self.believes_sign()
            && let Some(unclosed) = self.blocks.pop()
        {
            let before = self.end_of(unclosed).unwrap_or(closer);
            self.insertions.push(Insertion { brace: TokenKind::RBrace, before, blamed: before - 1 });
        }
        let Some(&block) = self.blocks.last() else {
            self.out_of_place += 1;
            return;
        };
        if self.lacks(TokenKind::LBrace) && self.is_closed_later(block, closer, outer) && self.believes_sign() {
            let before = self.start_of_unopened(block, closer).unwrap_or(closer);
            self.insertions.push(Insertion { brace: TokenKind::LBrace, before, blamed: closer });
            self.lines.retain(|line| *line < before);
            return;
        }
        let indentation = self.layout.indentation(closer);
        let lines_up = indentation == block.indentation || indentation == self.layout.indentation(block.opener);
        if self.layout.starts_line(closer) && !lines_up {
            self.out_of_place += 1;
        }
        self.blocks.pop();
        self.lines.truncate(block.first_line);
    }

    fn lacks(&self, brace: TokenKind) -> bool {
        self.missing == brace && self.insertions.len() < self.wanted
    }

    /// Counts a sign of a missing brace.
    fn believes_sign(&mut self) -> bool {
        let is_believed = self.signs_to_ignore == 0;
        self.signs_to_ignore = self.signs_to_ignore.saturating_sub(1);
        is_believed
    }

    /// Whether a `}` stands too far left for the innermost block, and is nearer to one around it.
    fn closes_outer_block(&self, closer: usize, outer: Option<usize>) -> bool {
        let [further_out @ .., around, innermost] = &self.blocks[..] else { return false };
        let indentation = self.layout.indentation(closer);
        let to_innermost = innermost.indentation.saturating_sub(indentation);
        let to_around = indentation.saturating_sub(self.layout.indentation(around.opener));
        let lines_up = |at, block: &Block| self.layout.indentation(at) <= self.layout.indentation(block.opener);
        // If it is only badly indented, then the next one lines up with the same block.
        let is_confirmed = outer.is_none_or(|outer| {
            self.layout.indentation(outer) < indentation
                || further_out.last().is_some_and(|block| lines_up(outer, block))
        });
        self.layout.starts_line(closer) && to_around < to_innermost && is_confirmed
    }

    /// The first line that is not indented as part of a block.
    fn end_of(&self, block: Block) -> Option<usize> {
        // The labels of a switch may line up with its header.
        let may_be_switch = self.tokens[..block.opener].last().is_some_and(|last| last.kind == TokenKind::RParen);
        let is_outside = |line: &usize| match self.layout.indentation(*line) {
            indentation if indentation == block.indentation => !(may_be_switch && self.is_case_label(*line)),
            indentation => indentation < block.indentation,
        };
        self.lines[block.first_line..].iter().copied().find(is_outside)
    }

    /// Whether `outer` lines up with `block` better than `closer` does.
    fn is_closed_later(&self, block: Block, closer: usize, outer: Option<usize>) -> bool {
        let lines_up = |outer| self.layout.starts_line(outer) && self.layout.indentation(outer) >= block.indentation;
        if !outer.is_some_and(lines_up) {
            return false;
        }
        let lines = &self.lines[block.first_line..];
        if !self.layout.starts_line(closer) {
            return !lines.is_empty();
        }
        let indentation = self.layout.indentation(closer);
        indentation > block.indentation
            && (lines.is_empty() || lines.iter().any(|line| self.layout.indentation(*line) <= indentation))
    }

    /// The first line of the body that `closer` ends, inside `around`, if a header that lacks its `{` precedes one.
    fn start_of_unopened(&self, around: Block, closer: usize) -> Option<usize> {
        if !self.layout.starts_line(closer) {
            return None;
        }
        let lines = &self.lines[around.first_line..];
        let lines_up = |line: &usize| self.layout.indentation(*line) <= self.layout.indentation(closer);
        let header = lines
            .iter()
            .rposition(|line| lines_up(line) && !self.is_case_label(*line))
            .or_else(|| lines.iter().rposition(lines_up))?;
        // Further lines of the header are indented more than the body.
        lines[header + 1..].iter().copied().min_by_key(|line| self.layout.indentation(*line))
    }

    fn is_case_label(&self, at: usize) -> bool {
        match self.tokens[at].kind {
            TokenKind::Case => true,
            TokenKind::Default => matches!(self.tokens[at + 1].kind, TokenKind::Colon | TokenKind::Arrow),
            _ => false,
        }
    }
}

/// For each `}`, from the last to the first, the next one that is a level further out.
fn outer_closers(tokens: &[Token]) -> Vec<Option<usize>> {
    let mut outer = Vec::new();
    let mut unmatched = Vec::new();
    for (at, token) in tokens.iter().enumerate().rev() {
        if token.kind == TokenKind::RBrace {
            outer.push(unmatched.last().copied());
            unmatched.push(at);
        } else if token.kind == TokenKind::LBrace {
            unmatched.pop();
        }
    }
    outer
}
