//! What the tree alone tells of a file: its errors, and the ranges to fold and to select.

use thermos_syntax::{Columns, CommentKind, Kind, Lines, Position, Span};
use thermos_workspace::Text;

use crate::Range;

/// An editor walks outwards one step at a time, and its JSON reader limits nesting.
const MAX_SELECTIONS: usize = 50;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: Range,
    pub message: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
    /// Between `// region` and `// endregion`.
    Region,
}

/// Whole lines, from zero. The first stays visible, and so does a closing brace.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fold {
    pub first_line: u32,
    pub last_line: u32,
    pub kind: FoldKind,
}

pub fn syntax_errors(text: &Text, columns: Columns) -> Vec<SyntaxError> {
    let mut lines = Lines::new(text.as_str(), columns);
    text.tree()
        .errors()
        .iter()
        .map(|error| SyntaxError { range: Range::of(&mut lines, error.span), message: error.message })
        .collect()
}

/// In order, at most one for each first line.
pub fn folds(text: &Text) -> Vec<Fold> {
    let (tree, source) = (text.tree(), text.as_str());
    let mut spans = Vec::new();
    for node in tree.nodes() {
        match node.kind() {
            Kind::Body | Kind::Block | Kind::ArrayInitializer | Kind::Switch { .. } | Kind::Module => {
                spans.push((node.span(), FoldKind::Code, true))
            }
            Kind::Case { arrow: false } | Kind::Literal(_) => spans.push((node.span(), FoldKind::Code, false)),
            _ => {}
        }
    }
    let mut imports = tree.root().rest(0).filter(|node| matches!(node.kind(), Kind::Import(_))).map(|node| node.span());
    spans.extend(
        imports
            .next()
            .zip(imports.next_back())
            .map(|(first, last)| ((first.start..last.end).into(), FoldKind::Imports, false)),
    );
    let marker = |span: Span| {
        span.of(source)
            .trim_start_matches(['/', ' ', '#'])
            .split_whitespace()
            .next()
            .filter(|it| matches!(*it, "region" | "endregion"))
    };
    let is_run = |a: &thermos_syntax::Comment, b: &thermos_syntax::Comment| {
        let gap = Span::from(a.span.end..b.span.start).of(source);
        [a, b].iter().all(|it| it.kind == CommentKind::Line && marker(it.span).is_none())
            && gap.trim().is_empty()
            && gap.matches('\n').count() <= 1
    };
    let mut regions = Vec::new();
    for run in tree.comments().chunk_by(is_run) {
        let span = Span::from(run[0].span.start..run[run.len() - 1].span.end);
        match marker(span) {
            Some("region") => regions.push(span.start),
            Some(_) => spans.extend(regions.pop().map(|start| ((start..span.end).into(), FoldKind::Region, false))),
            None => spans.push((span, FoldKind::Comment, false)),
        }
    }
    spans.retain(|(span, ..)| span.of(source).contains(['\n', '\r']));
    spans.sort_by_key(|(span, ..)| (span.start, std::cmp::Reverse(span.end)));
    let mut lines = Lines::new(source, Columns::Utf8);
    let fold = |(span, kind, keeps_last): (Span, FoldKind, bool)| {
        let Range { start, end } = Range::of(&mut lines, span);
        Fold { first_line: start.line, last_line: end.line - u32::from(keeps_last), kind }
    };
    let mut folds: Vec<_> = spans.into_iter().map(fold).filter(|fold| fold.last_line > fold.first_line).collect();
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}

/// The ranges around a position, innermost first, each inside the next.
pub fn selections(text: &Text, columns: Columns, position: Position) -> Vec<Range> {
    let mut lines = Lines::new(text.as_str(), columns);
    let offset = lines.offset(position).unwrap_or(text.as_str().len() as u32);
    let comment =
        text.tree().comments().iter().map(|comment| comment.span).find(|span| (span.start..span.end).contains(&offset));
    let mut spans: Vec<Span> = Vec::new();
    for span in text.tree().path_to(offset).map(|node| node.span()).chain(comment) {
        if spans.last().is_none_or(|outer| *outer != span && outer.start <= span.start && span.end <= outer.end) {
            spans.push(span);
        }
    }
    spans.into_iter().rev().take(MAX_SELECTIONS).map(|span| Range::of(&mut lines, span)).collect()
}
