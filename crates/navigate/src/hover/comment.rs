//! Splits a documentation comment into its main description and its block tags.

pub(super) const INHERIT: &str = "{@inheritDoc}";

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
    /// `text` is the whole comment, with its delimiters.
    pub(super) fn new(text: &str) -> Self {
        let mut comment = Self { is_markdown: text.starts_with("///"), description: String::new(), tags: Vec::new() };
        let inner = text.strip_prefix("/**").and_then(|rest| rest.strip_suffix("*/")).unwrap_or(text);
        let margin = if comment.is_markdown { '/' } else { '*' };
        // Inside an inline tag, an `@` at the start of a line starts no block tag.
        let mut open_braces = 0;
        for mut line in inner.trim_end_matches('*').replace("\r\n", "\n").split(['\n', '\r']) {
            if line.trim_start().starts_with(margin) {
                line = line.trim_start().trim_start_matches(margin);
            }
            if open_braces == 0
                && let Some(tag) = line.trim_start().strip_prefix('@')
            {
                let (name, text) = first_word(tag);
                comment.tags.push(BlockTag { name: name.into(), text: format!("{text}\n") });
            } else if let Some(tag) = comment.tags.last_mut() {
                tag.text.extend([line, "\n"]);
            } else {
                comment.description.extend([line, "\n"]);
            }
            if open_braces > 0 || line.contains("{@") {
                open_braces = (open_braces + line.matches('{').count()).saturating_sub(line.matches('}').count());
            }
        }
        comment
    }

    /// Whether it takes its description from the method that it overrides.
    pub(super) fn inherits(&self) -> bool {
        self.description.trim().is_empty() || self.description.contains(INHERIT)
    }
}

/// The first word, and the rest.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}
