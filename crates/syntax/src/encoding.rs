//! A file's bytes to its text, however it was saved, and an edit of that text back to bytes.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Span;

pub struct Decoded {
    /// Without a byte-order mark, as an editor shows it.
    pub text: String,
    /// The bytes were not UTF-8, and nothing said what they were.
    pub is_guess: bool,
}

/// Whether `label` names an encoding that [`decode`] knows.
pub fn is_encoding(label: &str) -> bool {
    lookup(label).is_some()
}

/// A byte-order mark decides; then the NULs of UTF-16 or UTF-32; then the `declared` encoding; then UTF-8.
pub fn decode(bytes: Vec<u8>, declared: Option<&str>) -> Decoded {
    let certain = |text| Decoded { text, is_guess: false };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let (units, _) = bytes.as_chunks();
        let chars = units.iter().map(|bytes| char::from_u32(unit(*bytes)).unwrap_or(char::REPLACEMENT_CHARACTER));
        certain(chars.skip_while(|c| *c == '\u{feff}').collect())
    };
    let encoding = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => return utf32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => return utf32(u32::from_be_bytes),
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(&bytes)
            .map(|(encoding, _)| encoding)
            .or(declared.and_then(lookup).filter(|encoding| *encoding != UTF_8)),
    };
    match encoding {
        Some(encoding) => certain(decode_as(encoding, &bytes)),
        None => String::from_utf8(bytes).map_or_else(|error| not_utf8(error.as_bytes()), certain),
    }
}

/// A file that is mostly UTF-8 stays that, with its stray bytes replaced. Any other is taken for Windows-1252.
fn not_utf8(bytes: &[u8]) -> Decoded {
    let is_mostly_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let text =
        if is_mostly_utf8 { String::from_utf8_lossy(bytes).into_owned() } else { decode_as(WINDOWS_1252, bytes) };
    Decoded { text, is_guess: true }
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> String {
    let (text, ..) = encoding.decode(bytes);
    text.into_owned()
}

/// The bytes of a file in whose text, as [`decode`] gives it, each span is replaced. The spans are in order. All
/// other bytes stay as they are; `None` if they cannot, or if the file's encoding lacks a new character.
pub fn rewrite(bytes: &[u8], declared: Option<&str>, replacements: &[(Span, &str)]) -> Option<Vec<u8>> {
    let text = decode(bytes.to_vec(), declared).text;
    let mut new_text = text.clone();
    for (span, new) in replacements.iter().rev() {
        new_text.replace_range(span.start as usize..span.end as usize, new);
    }
    let mut forms = Vec::from_iter(declared.and_then(lookup).map(Form::Bytes));
    forms.push(Form::Bytes(UTF_8));
    forms.extend([Form::Utf16(u16::to_le_bytes), Form::Utf16(u16::to_be_bytes)]);
    forms.extend([Form::Utf32(u32::to_le_bytes), Form::Utf32(u32::to_be_bytes)]);
    forms.push(Form::Bytes(WINDOWS_1252));
    // The form that the file was saved in is the one that gives its bytes back.
    for form in forms {
        for mark in ["", "\u{feff}"] {
            if form.encode(&format!("{mark}{text}")).is_some_and(|encoded| encoded == bytes) {
                return form.encode(&format!("{mark}{new_text}"));
            }
        }
    }
    let body = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    if String::from_utf8_lossy(body) != text {
        return None;
    }
    let mut new_bytes = bytes.to_vec();
    let place = |offset| bytes.len() - body.len() + offset_among_stray_bytes(body, offset);
    for (span, new) in replacements.iter().rev() {
        new_bytes.splice(place(span.start)..place(span.end), new.bytes());
    }
    Some(new_bytes)
}

/// A way to save text. `encoding_rs` writes neither UTF-16 nor UTF-32.
#[derive(Clone, Copy)]
enum Form {
    Bytes(&'static Encoding),
    Utf16(fn(u16) -> [u8; 2]),
    Utf32(fn(u32) -> [u8; 4]),
}

impl Form {
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Bytes(encoding) => {
                let (bytes, _, lacks_a_character) = encoding.encode(text);
                (!lacks_a_character).then(|| bytes.into_owned())
            }
            Self::Utf16(unit) => Some(text.encode_utf16().flat_map(unit).collect()),
            Self::Utf32(unit) => Some(text.chars().map(u32::from).flat_map(unit).collect()),
        }
    }
}

/// Where an offset of the text is in `bytes`, whose stray bytes are replacement characters in the text.
fn offset_among_stray_bytes(bytes: &[u8], offset: u32) -> usize {
    let mut text_left = offset as usize;
    let mut passed = 0;
    for chunk in bytes.utf8_chunks() {
        if text_left <= chunk.valid().len() {
            break;
        }
        text_left = text_left.saturating_sub(chunk.valid().len() + char::REPLACEMENT_CHARACTER.len_utf8());
        passed += chunk.valid().len() + chunk.invalid().len();
    }
    passed + text_left
}

/// Java's names for encodings are mostly the web's, give or take punctuation.
fn lookup(label: &str) -> Option<&'static Encoding> {
    let label = label.trim().to_ascii_lowercase();
    let java = match &*label {
        "ms932" | "cp932" => "shift_jis".into(),
        "ms936" | "cp936" => "gbk".into(),
        "ms949" | "cp949" => "euc-kr".into(),
        "ms950" | "cp950" => "big5".into(),
        "macroman" => "macintosh".into(),
        "latin-1" => "latin1".into(),
        other => other.replace('_', "-"),
    };
    Encoding::for_label_no_replacement(label.as_bytes()).or(Encoding::for_label_no_replacement(java.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_of_saving_gives_the_same_text() {
        let text = "class Café {}";
        let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| {
            mark.encode_utf16().chain(text.encode_utf16()).flat_map(unit).collect()
        };
        let saved: [(Vec<u8>, _, _); 8] = [
            (format!("\u{feff}{text}").into(), Some("ISO-8859-1"), false),
            (utf16(u16::to_le_bytes, "\u{feff}"), None, false),
            (utf16(u16::to_be_bytes, "\u{feff}"), None, false),
            (utf16(u16::to_le_bytes, ""), None, false),
            (text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(), None, false),
            (b"class Caf\xe9 {}".into(), Some("ISO8859_1"), false),
            (b"class Caf\x8e {}".into(), Some("MacRoman"), false),
            (b"class Caf\xe9 {}".into(), None, true),
        ];
        for (bytes, declared, is_guess) in saved {
            let decoded = decode(bytes, declared);
            assert_eq!((&*decoded.text, decoded.is_guess), (text, is_guess), "{declared:?}");
        }
    }

    #[test]
    fn an_edit_keeps_the_way_of_saving() {
        let check = |old: &[u8], declared, new: &[u8]| {
            let start = decode(old.to_vec(), declared).text.find('x').unwrap() as u32;
            let rewritten = rewrite(old, declared, &[(Span { start, end: start + 1 }, "é")]);
            assert_eq!(rewritten.as_deref(), Some(new));
        };
        check(b"int x;\r\n", None, b"int \xc3\xa9;\r\n");
        check(b"int x;", Some("ISO-8859-1"), b"int \xe9;");
        check(b"\xef\xbb\xbfx;", Some("ISO-8859-1"), b"\xef\xbb\xbf\xc3\xa9;");
        check(b"\xff\xfex\0;\0", None, b"\xff\xfe\xe9\0;\0");
        check(b"\0\0\0x", None, b"\0\0\0\xe9");
        check(b"\xfc x", None, b"\xfc \xe9");
        check(b"\xc3\xbc \xfc x \xfc", None, b"\xc3\xbc \xfc \xc3\xa9 \xfc");
        assert_eq!(rewrite(b"x", Some("ISO-8859-1"), &[(Span { start: 0, end: 1 }, "λ")]), None);
    }
}
