//! What the tree alone tells of a file.

use thermos_syntax::{Columns, Lines};
use thermos_workspace::Text;

use crate::Range;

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
