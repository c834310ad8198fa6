//! Unicode escapes (JLS 3.3), which may stand for any character anywhere and so are translated before lexing.

use std::ops::Range;

const HIGH_SURROGATES: Range<u16> = 0xD800..0xDC00;
const LOW_SURROGATES: Range<u16> = 0xDC00..0xE000;

/// Text with its escapes translated, and the way back to the original offsets.
pub(crate) struct Translated {
    pub(crate) text: String,
    escape_ends: Vec<EscapeEnd>,
}

/// The offset just after one escape, in both texts.
struct EscapeEnd {
    translated: u32,
    original: u32,
}

impl Translated {
    /// `None` if there is nothing to translate.
    pub(crate) fn of(source: &str) -> Option<Self> {
        let mut text = String::new();
        let mut escape_ends = Vec::new();
        let mut copied = 0;
        for at in memchr::memchr_iter(b'\\', source.as_bytes()) {
            // The second half of a surrogate pair went with the first.
            if at < copied {
                continue;
            }
            let Some((unit, mut end)) = code_unit(source, at) else { continue };
            // After an odd number of backslashes, this one is itself escaped.
            if source[copied..at].bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 1 {
                continue;
            }
            let mut units = [unit, 0];
            if HIGH_SURROGATES.contains(&unit)
                && let Some((low, after)) = code_unit(source, end)
                && LOW_SURROGATES.contains(&low)
            {
                units[1] = low;
                end = after;
            }
            text.push_str(&source[copied..at]);
            text.push(char::decode_utf16(units).next()?.unwrap_or(char::REPLACEMENT_CHARACTER));
            escape_ends.push(EscapeEnd { translated: text.len() as u32, original: end as u32 });
            copied = end;
        }
        if escape_ends.is_empty() {
            return None;
        }
        text.push_str(&source[copied..]);
        Some(Self { text, escape_ends })
    }

    pub(super) fn original(&self, offset: u32) -> u32 {
        let passed = self.escape_ends.partition_point(|end| end.translated <= offset);
        self.escape_ends[..passed].last().map_or(offset, |end| end.original + (offset - end.translated))
    }
}

/// Whether an escape may stand for something that ends a literal or a comment: a line break, a quote, `*`, `/` or `\`.
pub(super) fn can_delimit(source: &str) -> bool {
    let delimits = |at: usize| {
        let digits = source.as_bytes().get(at + 3..at + 5).unwrap_or_default();
        matches!(
            digits,
            [b'0', b'a' | b'A' | b'd' | b'D'] | [b'2', b'2' | b'7' | b'a' | b'A' | b'f' | b'F'] | [b'5', b'c' | b'C']
        )
    };
    memchr::memmem::find_iter(source.as_bytes(), b"u00").any(delimits)
}

/// The value of the escape at `at`, and where it ends.
pub(crate) fn code_unit(source: &str, at: usize) -> Option<(u16, usize)> {
    let digits = source.get(at..)?.strip_prefix("\\u")?.trim_start_matches('u');
    let hex = digits.get(..4).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    Some((u16::from_str_radix(hex, 16).ok()?, source.len() - digits.len() + 4))
}
