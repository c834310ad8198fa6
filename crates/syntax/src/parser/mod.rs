//! Tokens to a tree, by recursive descent. It accepts a little more than Java does, and goes on after an error.
//!
//! Each rule pushes exactly one node on a stack; [`Parser::finish`] makes those above a mark the children of a new one.
//!
//! A file with an error is parsed twice. The second pass takes hints from the layout: [`braces`] supplies missing
//! braces, and [`recovery`] ends a broken statement before the next one.

mod braces;
mod declarations;
mod expressions;
mod layout;
mod lookahead;
mod recovery;
mod statements;
mod types;
mod unit;

use std::sync::{Arc, OnceLock};

use recovery::Recovery;
use thermos_index::Name;

use crate::lexer::token::{Token, TokenKind};
use crate::lexer::{Lexed, Reading};
use crate::tree::RawNode;
use crate::{Comment, Kind, NodeId, SkippedName, Span, SyntaxError, Tree, lexer, skipped};

/// How deeply statements, expressions, types and classes may nest. Operator chains and `else if` ladders are flat.
const MAX_NESTING: u32 = 3_000;
/// How tall the tree may grow, which bounds the length of a chain of calls.
const MAX_HEIGHT: u16 = 30_000;
const TOO_DEEP: &str = "this code nests more than 3,000 levels deep, or chains more than 30,000; it is skipped";

/// Parses a file of at most 4 GiB.
pub fn parse(text: impl Into<Arc<String>>) -> Tree {
    let text = text.into();
    let lexed = lexer::lex(&text, Reading::AsJava);
    let mut parser = Parser::new(&lexed.tokens, lexed.errors.clone(), None);
    parser.unit(text.len() as u32);
    if !parser.has_failed && lexed.errors.is_empty() {
        return parser.into_tree(text, lexed.comments, lexed.skipped_names);
    }
    drop(parser);

    let wary = lexer::lex(&text, Reading::Wary);
    if wary.tokens.len() == lexed.tokens.len() {
        return parse_with_recovery(text, lexed);
    }
    let tree = parse_with_recovery(text.clone(), lexed);
    let wary_tree = parse_with_recovery(text, wary);
    // Two lists of errors that are both full tell nothing.
    let is_better = wary_tree.errors.len() <= tree.errors.len().min(SyntaxError::MAX - 1);
    if is_better { wary_tree } else { tree }
}

#[cold]
fn parse_with_recovery(text: Arc<String>, mut lexed: Lexed) -> Tree {
    let tokens = braces::supply_missing(&text, &lexed.tokens, &mut lexed.errors);
    let mut parser = Parser::new(&tokens, lexed.errors, Some(Recovery::new(&text, &tokens)));
    parser.unit(text.len() as u32);
    parser.into_tree(text, lexed.comments, lexed.skipped_names)
}

struct Parser<'a> {
    /// Ends with [`TokenKind::End`].
    tokens: &'a [Token],
    /// The first of `tokens`: those that may be read now. After them the file seems to end.
    visible: &'a [Token],
    at: usize,
    nodes: Vec<RawNode>,
    children: Vec<NodeId>,
    stack: Vec<NodeId>,
    errors: Vec<SyntaxError>,
    /// Errors before this token follow from the last one, and are not reported.
    quiet_until: usize,
    nesting: u32,
    /// In a `case` label, `->` ends the label.
    no_lambda: bool,
    /// How many switch expressions enclose this point.
    switch_depth: u32,
    /// How many more `}` than `{` the rest of the file has, once that matters.
    surplus_braces: Option<isize>,
    /// Whether a name was left out of the tree without an error.
    has_dropped_names: bool,
    /// Whether there has been an error, reported or not, that recovery has not dealt with.
    has_failed: bool,
    /// `None` in the first pass.
    recovery: Option<Recovery<'a>>,
}

/// Where a node begins.
#[derive(Clone, Copy)]
struct Mark {
    /// How many nodes were on the stack.
    stack_len: usize,
    start: u32,
}

/// The root and its classes must stay whatever is below them, so chains of expressions and types are cut first.
#[inline]
fn is_too_tall(kind: Kind, height: u16) -> bool {
    if height <= MAX_HEIGHT {
        return false;
    }
    let is_chain = matches!(kind, Kind::Call | Kind::Select | Kind::Index | Kind::Array | Kind::Unary(_));
    is_chain || height > MAX_HEIGHT + 5 * MAX_NESTING as u16
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token], errors: Vec<SyntaxError>, recovery: Option<Recovery<'a>>) -> Self {
        let count = tokens.len();
        let mut nodes = Vec::with_capacity(count + 2);
        nodes.push(RawNode { kind: Kind::Empty, height: 0, extra: 0, span: Span::default(), data: 0 });
        Self {
            tokens,
            visible: &tokens[..count - 1],
            at: 0,
            nodes,
            children: Vec::with_capacity(count + count / 4),
            stack: Vec::with_capacity(64),
            errors,
            quiet_until: 0,
            nesting: 0,
            no_lambda: false,
            switch_depth: 0,
            surplus_braces: None,
            has_dropped_names: false,
            has_failed: false,
            recovery,
        }
    }

    /// `skipped_names` are those that the lexer passed over.
    fn into_tree(self, text: Arc<String>, comments: Vec<Comment>, skipped_names: Vec<SkippedName>) -> Tree {
        let Self { tokens, nodes, children, mut errors, has_dropped_names, .. } = self;
        errors.sort_by_key(|error| error.span);
        let mut tree = Tree { text, nodes, children, parents: OnceLock::new(), comments, errors, skipped_names };
        if has_dropped_names || !tree.errors.is_empty() {
            let passed_over = skipped::among(tokens, &tree);
            tree.skipped_names.extend(passed_over);
            tree.skipped_names.sort_by_key(|skipped| skipped.span);
        }
        tree
    }

    #[inline]
    fn token(&self, at: usize) -> &Token {
        self.tokens.get(at).unwrap_or(&self.tokens[self.tokens.len() - 1])
    }

    #[inline]
    fn kind_at(&self, at: usize) -> TokenKind {
        self.visible.get(at).map_or(TokenKind::End, |token| token.kind)
    }

    #[inline]
    fn peek(&self) -> TokenKind {
        self.kind_at(self.at)
    }

    #[inline]
    fn ahead(&self, by: usize) -> TokenKind {
        self.kind_at(self.at + by)
    }

    /// Whether the token at `at` is this contextual keyword.
    #[inline]
    fn is_word(&self, at: usize, word: Name) -> bool {
        self.visible.get(at).is_some_and(|token| token.name == word)
    }

    #[inline]
    fn bump(&mut self) {
        self.at = (self.at + 1).min(self.visible.len());
    }

    #[inline]
    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.bump();
        }
        found
    }

    fn eat_word(&mut self, word: Name) -> bool {
        self.is_word(self.at, word) && self.eat(TokenKind::Ident)
    }

    #[inline]
    fn expect(&mut self, kind: TokenKind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.missing(match kind {
                TokenKind::Semi => "expected `;`",
                TokenKind::LParen => "expected `(`",
                TokenKind::RParen => "expected `)`",
                TokenKind::LBrace => "expected `{`",
                TokenKind::RBrace => "expected `}`",
                TokenKind::RBracket => "expected `]`",
                TokenKind::Gt => "expected `>`",
                TokenKind::Colon => "expected `:`",
                TokenKind::Arrow => "expected `->`",
                _ => "something is missing here",
            });
        }
        found
    }

    /// Reports that something should have followed the last token.
    #[cold]
    fn missing(&mut self, message: &'static str) {
        self.report(self.at.saturating_sub(1), message);
    }

    /// Reports that a node should have followed the last token, and pushes one that stands for it.
    #[cold]
    fn missing_node(&mut self, message: &'static str) {
        self.missing(message);
        let offset = self.at.checked_sub(1).map_or(0, |previous| self.token(previous).end);
        self.push(RawNode { kind: Kind::Missing, height: 0, extra: 0, span: (offset..offset).into(), data: 0 });
    }

    #[cold]
    fn report(&mut self, token: usize, message: &'static str) {
        let Token { start, end, .. } = *self.token(token);
        if self.at >= self.quiet_until {
            SyntaxError::record(&mut self.errors, Span { start, end }, message);
        }
        self.quiet_until = self.at + 2;
        self.has_failed = true;
    }

    /// Reports the next token and passes over it.
    #[cold]
    fn skip(&mut self, message: &'static str) {
        self.report(self.at, message);
        self.bump();
    }

    #[inline]
    fn mark(&self) -> Mark {
        Mark { stack_len: self.stack.len(), start: self.token(self.at).start }
    }

    #[inline]
    fn finish(&mut self, mark: Mark, kind: Kind) {
        self.finish_with(mark, kind, 0);
    }

    fn finish_with(&mut self, mark: Mark, kind: Kind, extra: u32) {
        let ids = &self.stack[mark.stack_len..];
        let height = ids.iter().map(|id| self.nodes[id.index()].height + 1).max().unwrap_or(0);
        let span = Span { start: mark.start, end: self.token(self.at.saturating_sub(1)).end.max(mark.start) };
        let data = RawNode::children_at(self.children.len(), ids.len());
        let mut node = RawNode { kind, height, extra, span, data };
        if is_too_tall(kind, height) {
            SyntaxError::record(&mut self.errors, span, TOO_DEEP);
            node = RawNode { kind: Kind::Error, height: 0, data: 0, ..node };
        }
        self.children.extend_from_slice(ids);
        self.stack.truncate(mark.stack_len);
        self.push(node);
    }

    #[inline]
    fn push(&mut self, node: RawNode) {
        self.stack.push(NodeId(self.nodes.len() as u32));
        self.nodes.push(node);
    }

    #[inline]
    fn empty(&mut self) {
        self.stack.push(NodeId::EMPTY);
    }

    /// The next token as a node without children.
    #[inline]
    fn leaf(&mut self, kind: Kind) {
        let Token { start, end, name, .. } = *self.token(self.at);
        let data = if kind == Kind::Name { name.0 } else { 0 };
        self.push(RawNode { kind, height: 0, extra: 0, span: Span { start, end }, data });
        self.bump();
    }

    #[inline]
    fn name(&mut self) {
        if self.peek() == TokenKind::Ident {
            self.leaf(Kind::Name);
        } else {
            self.missing_node("expected a name");
        }
    }

    /// The kind of the node that was pushed last.
    fn last_kind(&self) -> Kind {
        self.stack.last().map_or(Kind::Empty, |id| self.nodes[id.index()].kind)
    }

    #[inline]
    fn optional(&mut self, present: bool, rule: impl FnOnce(&mut Self)) {
        if present { rule(self) } else { self.empty() }
    }

    /// One or more `item`s between `separator`s.
    #[inline]
    fn separated(&mut self, separator: TokenKind, item: impl Fn(&mut Self)) {
        item(self);
        while self.eat(separator) {
            item(self);
        }
    }

    fn list(&mut self, separator: TokenKind, item: impl Fn(&mut Self)) {
        let mark = self.mark();
        self.separated(separator, item);
        self.finish(mark, Kind::List);
    }

    /// `( item, ... )`, without making a node of it.
    #[inline]
    fn parenthesized(&mut self, item: impl Fn(&mut Self)) {
        let no_lambda = std::mem::take(&mut self.no_lambda);
        if self.expect(TokenKind::LParen) && !self.eat(TokenKind::RParen) {
            self.separated(TokenKind::Comma, item);
            self.expect(TokenKind::RParen);
        }
        self.no_lambda = no_lambda;
    }

    /// Runs `item` until `more` says no, passing over any token that it cannot use.
    #[inline]
    fn repeat(&mut self, more: impl Fn(&Self) -> bool, item: impl Fn(&mut Self)) {
        while self.peek() != TokenKind::End && more(self) {
            if self.recovery.is_none() {
                self.item_or_skip(&item);
            } else {
                self.recovering_item(&more, &item);
            }
        }
    }

    #[inline]
    fn item_or_skip(&mut self, item: impl Fn(&mut Self)) {
        let before = self.at;
        item(self);
        if self.at == before {
            self.skip("this does not belong here");
        }
    }

    /// Runs a rule that can lead back to itself.
    #[inline]
    fn nested(&mut self, rule: impl FnOnce(&mut Self)) {
        if self.nesting >= MAX_NESTING {
            return self.too_deep();
        }
        self.nesting += 1;
        if self.nesting % 8 == 1 {
            crate::with_stack(|| rule(self))
        } else {
            rule(self)
        }
        self.nesting -= 1;
    }

    /// Passes over everything up to the end of the statement or the bracket that encloses it.
    #[cold]
    fn too_deep(&mut self) {
        let mark = self.mark();
        let mut open = 0usize;
        self.quiet_until = 0;
        self.report(self.at, TOO_DEEP);
        loop {
            match self.peek() {
                TokenKind::End => break,
                TokenKind::RParen | TokenKind::RBrace | TokenKind::RBracket | TokenKind::Semi if open == 0 => break,
                TokenKind::LParen | TokenKind::LBrace | TokenKind::LBracket => open += 1,
                TokenKind::RParen | TokenKind::RBrace | TokenKind::RBracket => open -= 1,
                _ => {}
            }
            self.bump();
        }
        self.quiet_until = self.at + 2;
        self.finish(mark, Kind::Error);
    }
}
