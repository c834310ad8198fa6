//! The ways to leave a statement half typed.

use thermos_syntax::ast::View;
use thermos_syntax::{Kind, Node, Span, Tree};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    /// The rest of the statement is deleted, on whatever lines.
    Rest,
    /// The rest of a header or of a case's labels is deleted, and the body stays.
    Header,
    /// The body's `{` is deleted as well, and its `}` stays.
    HeaderAndBrace,
}

impl Shape {
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Rest => "rest of statement",
            Self::Header => "rest of header",
            Self::HeaderAndBrace => "rest of header, and {",
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    pub(super) shape: Shape,
    /// Where the statement or the header starts.
    pub(super) start: u32,
    pub(super) deleted: Span,
}

impl Cut {
    /// What is deleted turns into spaces, its line breaks too, so that no offset changes.
    pub(super) fn apply(self, text: &str) -> String {
        let deleted = self.deleted.start as usize..self.deleted.end as usize;
        let mut text = text.to_owned();
        text.replace_range(deleted.clone(), &" ".repeat(deleted.len()));
        text
    }

    /// The line that is being typed, given the whole text.
    pub(super) fn line(self, text: &str) -> Span {
        let start = text[..self.deleted.start as usize].rfind('\n').map_or(0, |at| at + 1);
        let rest = &text[self.deleted.end as usize..];
        Span { start: start as u32, end: self.deleted.end + rest.find('\n').unwrap_or(rest.len()) as u32 }
    }
}

/// Every statement but blocks, at any depth.
pub(super) fn statements(tree: &Tree) -> Vec<Node<'_>> {
    let mut statements = Vec::new();
    for node in tree.nodes() {
        match node.view() {
            View::Block(block) => statements.extend(block.statements()),
            View::Case(case) => statements.extend(case.statements()),
            _ => statements.extend(bodies(node)),
        }
    }
    statements.retain(|statement| statement.kind() != Kind::Block);
    statements
}

/// The statements directly inside a compound one.
fn bodies(statement: Node) -> Vec<Node> {
    match statement.view() {
        View::If(ladder) => ladder.branches().map(|branch| branch.statement).chain(ladder.otherwise()).collect(),
        View::While(it) => vec![it.body()],
        View::Do(it) => vec![it.body()],
        View::For(it) => vec![it.body()],
        View::ForEach(it) => vec![it.body()],
        View::Labeled(it) => vec![it.statement()],
        View::Synchronized(it) => vec![it.block()],
        View::Try(it) => {
            let catches = it.catches().map(|catch| catch.block());
            [it.block()].into_iter().chain(catches).chain(it.finally()).collect()
        }
        _ => Vec::new(),
    }
}

/// All cuts of a statement. `tokens` are those of its file.
pub(super) fn cuts_of(statement: Node, tokens: &[Span]) -> Vec<Cut> {
    let mut cutter = Cutter { text: statement.tree().text(), tokens, cuts: Vec::new() };
    let first = cutter.token_from(statement.span().start);
    let end = cutter.token_after(statement);
    cutter.cut_after_each(first, end, Shape::Rest);

    let mut header = first;
    for body in bodies(statement) {
        cutter.cut_header(header, cutter.token_from(body.span().start));
        header = cutter.token_after(body);
    }
    if let View::Switch(switch) = statement.view() {
        // A `)` stands between the selector and the brace.
        cutter.cut_header(first, cutter.token_from(switch.selector().span().end) + 1);
        for case in switch.cases() {
            if let Some(body) = case.statements().next() {
                cutter.cut_header(cutter.token_from(case.node().span().start), cutter.token_from(body.span().start));
            }
        }
    }
    cutter.cuts
}

/// Its methods take and return the indexes of tokens.
struct Cutter<'a> {
    text: &'a str,
    tokens: &'a [Span],
    cuts: Vec<Cut>,
}

impl Cutter<'_> {
    fn token_from(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.start < offset)
    }

    /// The span of an expression or a declaration lacks the `;` that makes it a statement.
    fn token_after(&self, statement: Node) -> usize {
        let next = self.token_from(statement.span().end);
        next + usize::from(self.tokens.get(next).is_some_and(|token| token.of(self.text) == ";"))
    }

    fn cut_header(&mut self, first: usize, body: usize) {
        self.cut_after_each(first, body, Shape::Header);
        if self.tokens[body].of(self.text) == "{" {
            self.cut_after_each(first, body + 1, Shape::HeaderAndBrace);
        }
    }

    /// Cuts after each token but the last, and in each string before its closing quotes.
    fn cut_after_each(&mut self, first: usize, end: usize, shape: Shape) {
        let Some((last, others)) = self.tokens[first..end].split_last() else { return };
        let start = self.tokens[first].start;
        for token in others {
            let written = token.of(self.text);
            if written.starts_with('"') {
                let quotes = if written.starts_with("\"\"\"") { 3 } else { 1 };
                self.cuts.push(Cut { shape, start, deleted: Span { start: token.end - quotes, end: last.end } });
            }
            self.cuts.push(Cut { shape, start, deleted: Span { start: token.end, end: last.end } });
        }
    }
}
