//! Keeps an error inside its own statement or member, when a file that has one is parsed for the second time.
//!
//! Everything is first read as Java reads it. Only what fails is read again, as if the file ended where the layout
//! says that the next statement starts. So valid code is parsed alike in both passes, however it is laid out.

use super::layout::Layout;
use super::{Parser, braces};
use crate::lexer::token::{Token, TokenKind};

/// How often recovery may go over each token on average, which keeps errors inside errors from taking exponential time.
const VISITS_PER_TOKEN: usize = 16;
const SPARE_VISITS: usize = 100_000;

pub(super) struct Recovery<'a> {
    layout: Layout<'a>,
    are_braces_balanced: bool,
    /// How many more tokens may be searched or read again.
    visits_left: usize,
}

impl<'a> Recovery<'a> {
    pub(super) fn new(text: &str, tokens: &'a [Token]) -> Self {
        Self {
            layout: Layout::new(text, tokens),
            are_braces_balanced: braces::balance(tokens) == 0,
            visits_left: VISITS_PER_TOKEN * tokens.len() + SPARE_VISITS,
        }
    }
}

/// What it takes to undo a rule.
struct Checkpoint {
    at: usize,
    nodes: usize,
    children: usize,
    stack: usize,
    errors: usize,
    quiet_until: usize,
}

/// What a search for the end of a broken rule came to, and at which token.
enum Search {
    Found(usize),
    GaveUp(usize),
}

impl Parser<'_> {
    /// Runs `item` as [`Parser::repeat`] does. If it fails, neither it nor what it leaves over reaches the next item.
    #[cold]
    pub(super) fn recovering_item(&mut self, more: &dyn Fn(&Self) -> bool, item: &dyn Fn(&mut Self)) {
        let has_failed_before = std::mem::take(&mut self.has_failed);
        let step = |parser: &mut Self| parser.item_or_skip(item);
        if let Some(end) = self.attempt(&step, Self::find_next_item) {
            self.before(end, |parser| {
                while parser.peek() != TokenKind::End && more(parser) {
                    step(parser);
                }
            });
        }
        // The error is dealt with, and is no reason to doubt the layout of what is around it.
        self.has_failed = has_failed_before;
    }

    /// Runs the rule for the parentheses before a statement's body. If it fails, it leaves the body alone.
    #[inline]
    pub(super) fn header(&mut self, rule: impl Fn(&mut Self)) {
        if self.recovery.is_none() {
            return rule(self);
        }
        if let Some(body) = self.attempt(&rule, Self::find_body) {
            self.at = body;
        }
    }

    /// Runs the rule for the labels of a case. If it fails, it leaves the statements below them alone.
    #[inline]
    pub(super) fn labels(&mut self, rule: impl Fn(&mut Self)) {
        if self.recovery.is_none() {
            return rule(self);
        }
        self.attempt(&rule, Self::find_statement_after_labels);
    }

    /// Whether the next token is surely inside the block that opens at `brace`, even if it cannot start a statement.
    pub(super) fn is_indented_under(&self, brace: usize) -> bool {
        self.recovery.as_ref().is_some_and(|Recovery { layout, are_braces_balanced, .. }| {
            *are_braces_balanced && layout.indentation(self.at) > layout.header_indentation(brace)
        })
    }

    /// Runs `rule`. If that fails and `find_end` tells where it should end, returns this place, and sees to it that
    /// the rule has read no further. `find_end` is given the rule's first token.
    fn attempt(&mut self, rule: &dyn Fn(&mut Self), find_end: fn(&Self, &Layout, usize) -> Search) -> Option<usize> {
        let start = self.checkpoint();
        let has_failed_before = std::mem::take(&mut self.has_failed);
        rule(self);
        let has_failed = self.has_failed;
        self.has_failed |= has_failed_before;

        let recovery = self.recovery.as_ref().filter(|recovery| has_failed && recovery.visits_left > 0)?;
        let search = find_end(self, &recovery.layout, start.at);
        let (Search::Found(reached) | Search::GaveUp(reached)) = search;
        let recovery = self.recovery.as_mut()?;
        recovery.visits_left = recovery.visits_left.saturating_sub(reached.max(self.at) - start.at);

        let Search::Found(end) = search else { return None };
        if self.at > end {
            self.go_back(start);
            self.before(end, rule);
        }
        Some(end)
    }

    /// Runs `rule` as if the file ended before the token `end`.
    fn before(&mut self, end: usize, rule: impl FnOnce(&mut Self)) {
        let visible = self.visible;
        self.visible = &visible[..end];
        rule(self);
        self.visible = visible;
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            at: self.at,
            nodes: self.nodes.len(),
            children: self.children.len(),
            stack: self.stack.len(),
            errors: self.errors.len(),
            quiet_until: self.quiet_until,
        }
    }

    fn go_back(&mut self, to: Checkpoint) {
        self.at = to.at;
        self.nodes.truncate(to.nodes);
        self.children.truncate(to.children);
        self.stack.truncate(to.stack);
        self.errors.truncate(to.errors);
        self.quiet_until = to.quiet_until;
    }

    /// The first line that can start an item and is not indented as part of the broken one, or declares a variable.
    fn find_next_item(&self, layout: &Layout, start: usize) -> Search {
        let indentation = layout.statement_indentation(start);
        let may_declare_within = matches!(self.kind_at(start), TokenKind::For | TokenKind::Try);
        let first = self.declaration_after_annotations(start).unwrap_or(start);
        let mut at = first;
        loop {
            match self.kind_at(at) {
                TokenKind::End | TokenKind::RBrace => return Search::GaveUp(at),
                TokenKind::Semi if at + 1 >= self.at => return Search::GaveUp(at),
                _ if at > first && self.can_start_item(layout, at) => {
                    let is_outside = layout.indentation(at) <= indentation;
                    if is_outside || (!may_declare_within && self.starts_variable(layout, at)) {
                        return Search::Found(at);
                    }
                }
                _ => {}
            }
            at = self.scan_token_or_braces(at);
        }
    }

    /// Where the layout shows a statement's body to start, after a header that is not closed.
    fn find_body(&self, layout: &Layout, start: usize) -> Search {
        let indentation = layout.indentation(start - 1);
        // Further lines of the header are indented more than a body without braces.
        let mut leftmost_line: Option<usize> = None;
        let mut at = start;
        while !matches!(self.kind_at(at), TokenKind::End | TokenKind::RBrace) {
            let next = self.scan_token_or_braces(at);
            if self.kind_at(at) == TokenKind::LBrace && self.can_follow_body(layout, next) {
                return Search::Found(at);
            }
            if self.can_start_item(layout, at) || self.kind_at(at) == TokenKind::Else {
                if layout.indentation(at) <= indentation {
                    break;
                }
                if self.is_statement_keyword(at) {
                    return Search::Found(at);
                }
                if leftmost_line.is_none_or(|line| layout.indentation(at) < layout.indentation(line)) {
                    leftmost_line = Some(at);
                }
            }
            at = next;
        }
        match leftmost_line {
            Some(line) if self.kind_at(at - 1) == TokenKind::Semi => Search::Found(line),
            _ => Search::GaveUp(at),
        }
    }

    /// The first line that the labels have run into without a comma before it, or else the last.
    fn find_statement_after_labels(&self, layout: &Layout, start: usize) -> Search {
        let is_statement = |at: &usize| self.can_start_item(layout, *at) && self.kind_at(at - 1) != TokenKind::Comma;
        let last_line = || (start + 1..self.at).rfind(|at| self.can_start_item(layout, *at));
        (start + 1..self.at).find(is_statement).or_else(last_line).map_or(Search::GaveUp(self.at), Search::Found)
    }

    fn can_follow_body(&self, layout: &Layout, at: usize) -> bool {
        use TokenKind::*;
        matches!(self.kind_at(at), Else | Catch | Finally | RBrace | End) || self.can_start_item(layout, at)
    }

    /// Whether this token is the first of its line, and can be the first of a statement, a case or a declaration.
    fn can_start_item(&self, layout: &Layout, at: usize) -> bool {
        use TokenKind::*;
        let kind = self.kind_at(at);
        let starts_expression = matches!(kind, Ident | LParen | Step | New | This | Super | Switch);
        let starts_member = matches!(kind, Primitive(_) | Void | Modifier(_) | At | Lt | Class | Enum | Interface);
        let starts_other = matches!(kind, Case | Default | Import | Package) || self.is_statement_keyword(at);
        (starts_expression || starts_member || starts_other) && layout.starts_line(at)
    }

    /// Whether this token starts a statement, and nothing else.
    fn is_statement_keyword(&self, at: usize) -> bool {
        use TokenKind::*;
        matches!(self.kind_at(at), Assert | Break | Continue | Do | For | If | Return | Throw | Try | While)
    }

    /// Whether a type, a name and `=` start at `at`, all on one line. No expression goes on like that.
    fn starts_variable(&self, layout: &Layout, at: usize) -> bool {
        let Some(name) = self.scan_type(self.scan_modifiers(at)) else { return false };
        (self.kind_at(name), self.kind_at(name + 1)) == (TokenKind::Ident, TokenKind::Eq)
            && !(at + 1..=name).any(|token| layout.starts_line(token))
    }
}
