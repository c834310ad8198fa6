//! Reads the marks in a file's comments.

use thermos_syntax::{Span, Tree};

/// `// ^^^ question: wanted`.
pub(super) struct Mark<'t> {
    /// What the carets point at, in the nearest line above that is no mark.
    pub(super) span: Span,
    pub(super) question: &'t str,
    pub(super) wanted: &'t str,
}

pub(super) fn of(tree: &Tree) -> Vec<Mark<'_>> {
    let text = tree.text();
    assert!(text.is_ascii(), "a caret stands for one byte, so a snippet must be ASCII");
    let mut marks = Vec::new();
    let mut code = Span::default();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let comment = line.trim_start().strip_prefix("//").unwrap_or_default().trim();
        if comment.starts_with('^') {
            marks.push(parse(line, comment, code));
        } else {
            assert!(!line.contains("^^"), "a mark needs a line of its own that starts with `//`:\n{line}");
            code = line_around(text, start);
        }
        start += line.len() as u32;
    }
    marks
}

fn parse<'t>(line: &str, comment: &'t str, code: Span) -> Mark<'t> {
    let words = comment.trim_start_matches('^');
    let Some((question, wanted)) = words.split_once(": ") else {
        panic!("a mark reads `^^^ question: answer`:\n{line}");
    };
    let start = code.start + line.find('^').unwrap() as u32;
    let end = start + (comment.len() - words.len()) as u32;
    assert!(end <= code.end, "the carets go past the end of the line above:\n{line}");
    Mark { span: Span { start, end }, question: question.trim(), wanted }
}

/// Without its line break.
pub(super) fn line_around(text: &str, offset: u32) -> Span {
    let (before, after) = text.split_at(offset as usize);
    let start = before.rfind('\n').map_or(0, |at| at + 1);
    let end = before.len() + after.find('\n').unwrap_or(after.len());
    Span { start: start as u32, end: end as u32 }
}
