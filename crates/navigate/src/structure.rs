//! What the tree alone tells of a file: its errors, and the ranges to select.

use thermos_syntax::{Columns, Lines, Position, Span};
use thermos_workspace::Text;

use crate::Range;

/// An editor walks outwards one step at a time, and its JSON reader limits nesting.
const MAX_SELECTIONS: usize = 50;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: Range,
    pub message: &'static str,
}

pub fn syntax_errors(text: &Text, columns: Columns) -> Vec<SyntaxError> {
    let mut lines = Lines::new(text.as_str(), columns);
    text.tree()
        .errors()
        .iter()
        .map(|error| SyntaxError { range: Range::of(&mut lines, error.span), message: error.message })
        .collect()
}

/// The ranges around a position, innermost first, each inside the next.
pub fn selections(text: &Text, columns: Columns, position: Position) -> Vec<Range> {
    let mut lines = Lines::new(text.as_str(), columns);
    let offset = lines.offset(position).unwrap_or(text.as_str().len() as u32);
    let mut comments = text.tree().comments().iter().map(|comment| comment.span);
    let comment = comments.find(|span| (span.start..span.end).contains(&offset));
    let mut spans: Vec<Span> = Vec::new();
    for span in text.tree().path_to(offset).map(|node| node.span()).chain(comment) {
        if spans.last().is_none_or(|outer| *outer != span && outer.start <= span.start && span.end <= outer.end) {
            spans.push(span);
        }
    }
    spans.into_iter().rev().take(MAX_SELECTIONS).map(|span| Range::of(&mut lines, span)).collect()
}
