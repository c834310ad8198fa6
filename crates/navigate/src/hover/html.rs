//! Reads the HTML of a comment. What is no known tag stays text, as in `List<String>`.

use pulldown_cmark::{Event, Parser};

use super::content::{Builder, Cell, Content, Element, Gap};

const MAX_TAG_LEN: usize = 1_000;
/// That of `&CounterClockwiseContourIntegral;`.
const MAX_ENTITY_LEN: usize = 33;
const MAX_CELL_SPAN: usize = 32;

pub(super) fn read(mut text: &str, builder: &mut Builder) {
    while let Some(at) = text.find(['<', '&']) {
        builder.text(&text[..at]);
        text = &text[at..];
        // Each of these adds what starts `text` and returns the rest, or adds nothing.
        let rest = if text.starts_with('<') { tag(text, builder) } else { character_reference(text, builder) };
        if let Some(rest) = rest {
            text = rest;
        } else {
            builder.text(&text[..1]);
            text = &text[1..];
        }
    }
    builder.text(text);
}

/// CommonMark has the character references of HTML, so its parser serves as their table.
fn character_reference<'t>(text: &'t str, builder: &mut Builder) -> Option<&'t str> {
    let len = text.bytes().skip(1).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'#').count() + 2;
    let reference = text.get(..len).filter(|it| it.ends_with(';') && len <= MAX_ENTITY_LEN)?;
    for event in Parser::new(reference) {
        if let Event::Text(decoded) = event {
            builder.push(Content::text(&decoded));
        }
    }
    Some(&text[len..])
}

fn tag<'t>(text: &'t str, builder: &mut Builder) -> Option<&'t str> {
    if let Some(comment) = text.strip_prefix("<!--") {
        return Some(comment.split_once("-->").map_or("", |(_, rest)| rest));
    }
    let (is_end, inner) = match text.strip_prefix("</") {
        Some(inner) => (true, inner),
        None => (false, &text[1..]),
    };
    let name_len = inner.find(|c: char| c.is_whitespace() || matches!(c, '/' | '>' | '<'))?;
    let name = inner[..name_len].to_ascii_lowercase();
    let (attributes, rest) = split_outside_quotes(&inner[name_len..], b'>')?;
    if attributes.starts_with('<') {
        return None;
    }
    let is_empty = attributes.ends_with('/');
    let attributes = Attributes::read(attributes);
    match (&*name, element(&name, &attributes)) {
        (_, Some(element)) if is_end => builder.close(&element),
        // An anchor often has no end tag.
        ("a", Some(_)) if attributes.get("href").is_none() => {}
        ("a", Some(link)) => builder.open(link),
        (_, Some(_)) if is_empty => {}
        (_, Some(element)) => builder.open(element),
        (
            "p" | "hr" | "div" | "caption" | "center" | "section" | "details" | "summary" | "figure" | "figcaption",
            _,
        ) => builder.push(Content::Gap(Gap::Paragraph)),
        ("br" | "dd", _) => builder.push(Content::Gap(Gap::Line)),
        ("img", _) => builder.text(attributes.get("alt").unwrap_or_default()),
        ("q", _) => builder.text("\""),
        ("thead" | "tbody" | "tfoot" | "col" | "colgroup", _) => {}
        ("span" | "u" | "small" | "big" | "font" | "abbr" | "acronym" | "ins" | "mark" | "wbr" | "nobr", _) => {}
        _ => return None,
    }
    Some(rest)
}

fn element(name: &str, attributes: &Attributes) -> Option<Element> {
    let number = |name| attributes.get(name).and_then(|value| value.parse::<u16>().ok()).unwrap_or(1);
    let span = |name| usize::from(number(name)).clamp(1, MAX_CELL_SPAN);
    Some(match name {
        "b" | "strong" => Element::Bold,
        "i" | "em" | "cite" | "var" | "dfn" => Element::Italic,
        "code" | "tt" | "kbd" | "samp" => Element::Code,
        "sup" => Element::Superscript,
        "sub" => Element::Subscript,
        "a" => Element::Link(attributes.get("href").unwrap_or_default().replace("&amp;", "&")),
        "pre" => Element::Preformatted,
        "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => Element::Heading,
        "blockquote" => Element::Quote,
        "ul" | "dl" => Element::List { first_number: None },
        "ol" => Element::List { first_number: Some(number("start").into()) },
        "li" | "dt" => Element::Item,
        "table" => Element::Table,
        "tr" => Element::Row,
        "td" | "th" => Element::Cell(Cell { is_header: name == "th", columns: span("colspan"), rows: span("rowspan") }),
        _ => return None,
    })
}

/// Splits a tag at the `end` of its attributes, which is an ASCII character.
pub(super) fn split_outside_quotes(text: &str, end: u8) -> Option<(&str, &str)> {
    let mut quote = None;
    for (at, byte) in text.bytes().enumerate().take(MAX_TAG_LEN) {
        match quote {
            Some(open) if open == byte => quote = None,
            None if byte == end => return Some((&text[..at], &text[at + 1..])),
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            _ => {}
        }
    }
    None
}

/// Names, each with its value, which may be empty. Snippets write theirs as HTML does.
pub(super) struct Attributes<'t>(pub(super) Vec<(&'t str, &'t str)>);

impl<'t> Attributes<'t> {
    pub(super) fn read(text: &'t str) -> Self {
        let mut attributes = Vec::new();
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let (name, after) = rest.split_at(rest.find(|c: char| c.is_whitespace() || c == '=').unwrap_or(rest.len()));
            let (value, after) = match after.trim_start().strip_prefix('=') {
                Some(value) => split_value(value.trim_start()),
                None => ("", after),
            };
            attributes.push((name, value));
            rest = after.trim_start();
        }
        Self(attributes)
    }

    pub(super) fn get(&self, wanted: &str) -> Option<&'t str> {
        self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, value)| *value)
    }
}

/// The value that starts `text`, and the rest.
fn split_value(text: &str) -> (&str, &str) {
    for quote in ['"', '\''] {
        if let Some(quoted) = text.strip_prefix(quote) {
            return quoted.split_once(quote).unwrap_or((quoted, ""));
        }
    }
    super::comment::first_word(text)
}
