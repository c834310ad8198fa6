//! Reads a description or the text of a block tag. As javadoc does, it takes the inline tags out first, so that the
//! readers of HTML and Markdown see a placeholder for each.

use std::ops::Range;

use super::comment::first_word;
use super::content::{Builder, Content, Element, PLACEHOLDER};
use super::{html, markdown, snippet};

/// Inline tags that nest more deeply are shown as they are written.
const MAX_DEPTH: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Reader {
    is_markdown: bool,
    depth: u32,
}

impl Reader {
    pub(super) fn new(is_markdown: bool) -> Self {
        Self { is_markdown, depth: 0 }
    }

    pub(super) fn read(self, text: &str) -> Vec<Content> {
        if self.depth > MAX_DEPTH {
            return vec![Content::text(text)];
        }
        let text = text.trim_end().replace(PLACEHOLDER, "");
        let code = if self.is_markdown { markdown::code_ranges(&text) } else { Vec::new() };
        let inside = Self { depth: self.depth + 1, ..self };
        let mut tags = Vec::new();
        let mut without_tags = String::new();
        let mut copied = 0;
        for range in ranges(&text, &code) {
            without_tags.push_str(&text[copied..range.start]);
            without_tags.push_str(&format!("{PLACEHOLDER}{}{PLACEHOLDER}", tags.len()));
            tags.push(inside.tag(&text[range.start + "{@".len()..range.end - "}".len()]));
            copied = range.end;
        }
        without_tags.push_str(&text[copied..]);

        let mut builder = Builder::new(tags);
        if self.is_markdown {
            markdown::read(&without_tags, &mut builder);
        } else {
            html::read(without_tags.trim_start(), &mut builder);
        }
        builder.finish()
    }

    /// `tag` is without its braces and its `@`.
    fn tag(self, tag: &str) -> Vec<Content> {
        let (name, rest) = tag.split_at(tag.find(char::is_whitespace).unwrap_or(tag.len()));
        // A line break after the name stays, so that the first line of code keeps its indentation.
        let verbatim = rest.strip_prefix(' ').unwrap_or(rest);
        let text = verbatim.trim();
        match name {
            "code" | "systemProperty" => vec![Content::code(verbatim)],
            "literal" => vec![Content::text(verbatim)],
            "link" => vec![Content::Element(Element::Code, self.link(text))],
            "linkplain" => self.link(text),
            "snippet" => vec![snippet::read(verbatim)],
            "return" => vec![Content::Element(Element::Return, self.read(text))],
            "inheritDoc" => vec![Content::InheritDoc { supertype: text.into() }],
            "index" => {
                let (term, _description) = first_word_or_phrase(text);
                vec![Content::text(term)]
            }
            "value" => {
                let (format, reference) =
                    if text.starts_with(['%', '"']) { first_word_or_phrase(text) } else { ("", text) };
                vec![Content::Value { format: format.into(), reference: reference.trim().into() }]
            }
            // `{@summary}`, and the tags of other doclets.
            _ => self.read(text),
        }
    }

    /// The label of a reference, or if it has none the reference.
    pub(super) fn link(self, text: &str) -> Vec<Content> {
        let (word, _) = first_word(text);
        let end = if word.contains('(') { text.find(')').map_or(text.len(), |at| at + 1) } else { word.len() };
        match text[end..].trim() {
            "" => vec![Content::Text(shown_reference(text))],
            label => self.read(label),
        }
    }
}

/// `java.base/java.util.List#size()` is shown as `List.size()`. A package is known by its lower case.
pub(super) fn shown_reference(reference: &str) -> String {
    let (path, member) = reference.split_once('#').unwrap_or((reference, ""));
    let path = path.trim_end_matches('/');
    let path = path.rsplit('/').next().unwrap_or(path);
    let mut names: Vec<_> = path.split('.').collect();
    if !path.contains('(')
        && let Some(class) = names.iter().position(|name| name.starts_with(char::is_uppercase))
    {
        names.drain(..class);
    }
    let separator = if path.is_empty() || member.is_empty() || member.starts_with('#') { "" } else { "." };
    format!("{}{separator}{member}", names.join("."))
}

/// The first word or what is in quotes at the start, and the rest.
fn first_word_or_phrase(text: &str) -> (&str, &str) {
    text.strip_prefix('"').and_then(|rest| rest.split_once('"')).unwrap_or_else(|| first_word(text))
}

/// The outermost inline tags that do not start in `code`, in order. One that is never closed is text.
pub(super) fn ranges(text: &str, code: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    let mut open_braces = Vec::new();
    for (at, byte) in text.bytes().enumerate() {
        if byte == b'{' {
            open_braces.push(at);
        } else if byte == b'}'
            && let Some(start) = open_braces.pop()
            && text[start..].starts_with("{@")
            && !covers(code, start)
        {
            found.truncate(found.partition_point(|earlier| earlier.start < start));
            found.push(start..at + 1);
        }
    }
    found
}

/// `ranges` ascend.
pub(super) fn covers(ranges: &[Range<usize>], at: usize) -> bool {
    let first_not_before = ranges.partition_point(|range| range.end <= at);
    ranges.get(first_not_before).is_some_and(|range| range.contains(&at))
}
