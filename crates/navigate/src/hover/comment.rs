//! Splits a documentation comment into its main description and its block tags.

use super::inline_tags::{self, covers};
use super::markdown;

#[derive(Default)]
pub(super) struct Comment {
    pub(super) is_markdown: bool,
    pub(super) description: String,
    pub(super) tags: Vec<BlockTag>,
}

pub(super) struct BlockTag {
    /// Without the `@`.
    pub(super) name: String,
    pub(super) text: String,
}

impl Comment {
    /// `written` is the whole comment, with its delimiters.
    pub(super) fn new(written: &str) -> Self {
        let is_markdown = written.starts_with("///");
        let written = written.replace("\r\n", "\n").replace('\r', "\n");
        let text = if is_markdown { without_slashes(&written) } else { without_asterisks(&written) };
        let code = if is_markdown { markdown::code_ranges(&text) } else { Vec::new() };
        let inline_tags = inline_tags::ranges(&text, &code);

        let mut comment = Self { is_markdown, ..Self::default() };
        let mut line_end = 0;
        for line in text.split_inclusive('\n') {
            line_end += line.len();
            let trimmed = line.trim_start();
            let start = line_end - trimmed.len();
            if covers(&code, start) || covers(&inline_tags, start) {
                comment.last_part().push_str(line);
            } else if comment.starts_tag(trimmed) {
                let (name, text) = first_word(&trimmed[1..]);
                let name = if name == "exception" { "throws" } else { name };
                comment.tags.push(BlockTag { name: name.into(), text: unescape(text) });
            } else {
                comment.last_part().push_str(&unescape(line));
            }
        }
        comment
    }

    pub(super) fn tags<'c>(&'c self, name: &'c str) -> impl Iterator<Item = &'c str> {
        self.tags.iter().filter(move |tag| tag.name == name).map(|tag| tag.text.trim())
    }

    /// The `@param` or `@throws` tags, each as what it names and what it says of that.
    pub(super) fn named_tags<'c>(&'c self, name: &'c str) -> impl Iterator<Item = (&'c str, &'c str)> {
        self.tags(name).map(first_word).map(|(subject, text)| (subject, text.trim_start()))
    }

    /// The comment that a record's comment gives one of its components.
    pub(super) fn of_component(&self, name: &str) -> Self {
        let tag = self.named_tags("param").find(|(parameter, _)| *parameter == name);
        let description = tag.map(|(_, text)| text.to_owned()).unwrap_or_default();
        Self { is_markdown: self.is_markdown, description, tags: Vec::new() }
    }

    fn last_part(&mut self) -> &mut String {
        match self.tags.last_mut() {
            Some(tag) => &mut tag.text,
            None => &mut self.description,
        }
    }

    fn starts_tag(&mut self, line: &str) -> bool {
        let Some(name) = line.strip_prefix('@') else { return false };
        if name.starts_with(char::is_uppercase) {
            // javadoc rejects an annotation in `<pre>` as an unknown tag. Its author meant it as code.
            let before = self.last_part();
            return before.rfind("<pre") <= before.rfind("</pre");
        }
        name.starts_with(char::is_alphabetic)
    }
}

fn without_asterisks(written: &str) -> String {
    let inner = written.strip_prefix("/**").unwrap_or(written);
    let inner = inner.strip_suffix("*/").unwrap_or(inner).trim_end_matches('*');
    let mut text = String::new();
    for line in inner.split_inclusive('\n') {
        match line.trim_start().strip_prefix('*') {
            Some(rest) => text.push_str(rest.trim_start_matches('*')),
            None => text.push_str(line),
        }
    }
    text
}

fn without_slashes(written: &str) -> String {
    let lines: Vec<_> = written.lines().map(|line| line.trim_start().strip_prefix("///").unwrap_or(line)).collect();
    unindented(&lines)
}

/// The lines as one text, less the indentation that they all have.
pub(super) fn unindented(lines: &[&str]) -> String {
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = lines.iter().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<_> = lines.iter().map(|line| line.get(margin..).unwrap_or_default()).collect();
    lines.join("\n")
}

/// Undoes `@@` and `@*` at the start of a line, and `*@/`.
fn unescape(line: &str) -> String {
    let line = line.replace("*@/", "*/");
    let trimmed = line.trim_start();
    if trimmed.starts_with("@@") || trimmed.starts_with("@*") { line.replacen('@', "", 1) } else { line }
}

/// The first word, and the rest.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}
