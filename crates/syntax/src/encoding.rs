//! A file's bytes to its text, however it was saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
}
