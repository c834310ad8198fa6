//! The lines that an editor can fold away.

use std::cmp::Reverse;

use thermos_syntax::{Columns, Comment, CommentKind, Kind, Lines, Span, Tree};
use thermos_workspace::Text;

use crate::Range;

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

struct Foldable {
    span: Span,
    kind: FoldKind,
    ends_in_brace: bool,
}

enum RegionMarker {
    Start,
    End,
}

/// In order, at most one for each first line.
pub fn folds(text: &Text) -> Vec<Fold> {
    let mut foldables = code(text.tree());
    foldables.extend(imports(text.tree()));
    foldables.extend(comments(text.tree()));
    foldables.retain(|foldable| foldable.span.of(text.as_str()).contains(['\n', '\r']));
    foldables.sort_by_key(|foldable| (foldable.span.start, Reverse(foldable.span.end)));

    let mut lines = Lines::new(text.as_str(), Columns::Utf8);
    let mut folds = Vec::new();
    for foldable in foldables {
        let range = Range::of(&mut lines, foldable.span);
        let last_line = range.end.line - u32::from(foldable.ends_in_brace);
        if last_line > range.start.line {
            folds.push(Fold { first_line: range.start.line, last_line, kind: foldable.kind });
        }
    }
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}

fn code(tree: &Tree) -> Vec<Foldable> {
    let mut foldables = Vec::new();
    for node in tree.nodes() {
        let ends_in_brace = match node.kind() {
            Kind::Body | Kind::Block | Kind::ArrayInitializer | Kind::Switch { .. } | Kind::Module => true,
            Kind::Case { arrow: false } | Kind::Literal(_) => false,
            _ => continue,
        };
        foldables.push(Foldable { span: node.span(), kind: FoldKind::Code, ends_in_brace });
    }
    foldables
}

/// `None` with fewer than two imports.
fn imports(tree: &Tree) -> Option<Foldable> {
    let mut imports = tree.unit().imports();
    let start = imports.next()?.node().span().start;
    let end = imports.next_back()?.node().span().end;
    Some(Foldable { span: Span { start, end }, kind: FoldKind::Imports, ends_in_brace: false })
}

/// Comments, runs of line comments, and regions.
fn comments(tree: &Tree) -> Vec<Foldable> {
    let mut foldables = Vec::new();
    let mut open_regions = Vec::new();
    for run in tree.comments().chunk_by(|first, second| are_one_run(first, second, tree.text())) {
        let span = Span { start: run[0].span.start, end: run[run.len() - 1].span.end };
        match region_marker(span.of(tree.text())) {
            Some(RegionMarker::Start) => open_regions.push(span.start),
            Some(RegionMarker::End) => {
                if let Some(start) = open_regions.pop() {
                    let span = Span { start, end: span.end };
                    foldables.push(Foldable { span, kind: FoldKind::Region, ends_in_brace: false });
                }
            }
            None => foldables.push(Foldable { span, kind: FoldKind::Comment, ends_in_brace: false }),
        }
    }
    foldables
}

/// Whether both are ordinary line comments, with no code and no blank line between them.
fn are_one_run(first: &Comment, second: &Comment, text: &str) -> bool {
    let is_ordinary = |it: &Comment| it.kind == CommentKind::Line && region_marker(it.span.of(text)).is_none();
    let gap = Span { start: first.span.end, end: second.span.start }.of(text);
    is_ordinary(first) && is_ordinary(second) && gap.trim().is_empty() && gap.matches('\n').count() <= 1
}

fn region_marker(comment: &str) -> Option<RegionMarker> {
    match comment.trim_start_matches(['/', ' ', '#']).split_whitespace().next()? {
        "region" => Some(RegionMarker::Start),
        "endregion" => Some(RegionMarker::End),
        _ => None,
    }
}
