//! Looks around a word in text that is not parsed.

use std::ops::Range;

/// `$` is none: it joins the parts of a binary name, and starts an interpolation.
pub(super) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn first_word(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(is_word_char).len()]
}

pub(super) fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_word_char).len()..]
}

/// The words and dots that `text` starts with.
pub(super) fn first_dotted(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(|c| is_word_char(c) || c == '.').len()]
}

pub(super) fn last_dotted(text: &str) -> &str {
    &text[text.trim_end_matches(|c| is_word_char(c) || c == '.').len()..]
}

/// The last `limit` bytes, which bounds the cost of looking back from each of many places.
pub(super) fn tail(text: &str, limit: usize) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(limit))..]
}

/// One place of a word.
#[derive(Clone, Copy)]
pub(super) struct Spot<'t> {
    pub(super) before: &'t str,
    pub(super) word: &'t str,
    pub(super) after: &'t str,
}

impl<'t> Spot<'t> {
    const MAX_LINE: usize = 400;

    pub(super) fn range(self) -> Range<usize> {
        self.before.len()..self.before.len() + self.word.len()
    }

    pub(super) fn line_before(self) -> &'t str {
        tail(self.before, Self::MAX_LINE).rsplit(['\n', '\r']).next().unwrap_or_default()
    }

    pub(super) fn line_after(self) -> &'t str {
        let near = &self.after[..self.after.floor_char_boundary(Self::MAX_LINE)];
        near.split(['\n', '\r']).next().unwrap_or_default()
    }
}

/// The places where `word` is not part of a longer one.
pub(super) fn spots<'t>(text: &'t str, word: &str) -> impl Iterator<Item = Spot<'t>> {
    let all = memchr::memmem::find_iter(text.as_bytes(), word).map(move |start| {
        let end = start + word.len();
        Spot { before: &text[..start], word: &text[start..end], after: &text[end..] }
    });
    all.filter(|spot| !spot.before.ends_with(is_word_char) && !spot.after.starts_with(is_word_char))
}

pub(super) fn has_word(text: &str, word: &str) -> bool {
    spots(text, word).next().is_some()
}
