//! Documentation comments, in HTML or Markdown, as paragraphs, lists and code.

use super::comment::{BlockTag, Comment, INHERIT, first_word};
use super::writer::Writer;

/// The block tags that are shown, and the title that they get.
const SECTIONS: [(&[&str], &str); 9] = [
    (&["deprecated"], "Deprecated"),
    (&["param"], "Parameters"),
    (&["return"], "Returns"),
    (&["throws", "exception"], "Throws"),
    (&["apiNote"], "API note"),
    (&["implSpec"], "Implementation requirements"),
    (&["implNote"], "Implementation note"),
    (&["since"], "Since"),
    (&["see"], "See also"),
];

/// Writes the first of `comments`, with what it inherits from the rest.
pub(super) fn render(comments: &[Comment], writer: &mut Writer) {
    description(comments, writer);
    for (names, title) in SECTIONS {
        let belongs = |tag: &BlockTag| names.contains(&tag.name.as_str()) && tag.text.trim() != INHERIT;
        let Some(comment) = comments.iter().find(|comment| comment.tags.iter().any(belongs)) else { continue };
        writer.paragraph();
        writer.mark("**", true);
        writer.text(&format!("{title}:"));
        writer.mark("**", false);
        for tag in &comment.tags {
            if belongs(tag) {
                block_tag(tag, comment.is_markdown, writer);
            }
        }
    }
}

fn block_tag(tag: &BlockTag, is_markdown: bool, writer: &mut Writer) {
    let mut text = tag.text.trim();
    match tag.name.as_str() {
        "param" | "throws" | "exception" => {
            let (name, rest) = first_word(text);
            writer.bullet();
            writer.code(name);
            text = rest;
        }
        "see" if !text.starts_with(['<', '"']) => {
            writer.bullet();
            link(text, writer);
            text = "";
        }
        "see" => writer.bullet(),
        _ => {}
    }
    writer.space();
    body(text, is_markdown, writer);
}

fn description(comments: &[Comment], writer: &mut Writer) {
    let Some((own, inherited)) = comments.split_first() else { return };
    let text = if own.description.trim().is_empty() { INHERIT } else { &own.description };
    match text.split_once(INHERIT) {
        Some((before, after)) => {
            body(before, own.is_markdown, writer);
            description(inherited, writer);
            body(after, own.is_markdown, writer);
        }
        None => body(text, own.is_markdown, writer),
    }
}

fn body(mut text: &str, is_markdown: bool, writer: &mut Writer) {
    while let Some(at) = text.find(['{', '<', '&', '`', '\n', '[']) {
        writer.text(&text[..at]);
        text = &text[at..];
        // Each of these writes what starts `text` and returns the rest, or writes nothing.
        let rest = match text.as_bytes()[0] {
            b'{' => inline_tag(text, writer),
            b'<' => html(text, writer),
            b'&' => character_reference(text, writer),
            b'\n' if is_markdown => markdown_line_break(text, writer),
            _ if is_markdown => markdown_code_or_link(text, writer),
            _ => None,
        };
        if let Some(rest) = rest {
            text = rest;
        } else {
            writer.text(&text[..1]);
            text = &text[1..];
        }
    }
    writer.text(text);
}

fn character_reference<'t>(text: &'t str, writer: &mut Writer) -> Option<&'t str> {
    let (c, rest) = entity(text)?;
    writer.text(c.encode_utf8(&mut [0; 4]));
    Some(rest)
}

/// A line break matters before a list item or a blank line.
fn markdown_line_break<'t>(text: &'t str, writer: &mut Writer) -> Option<&'t str> {
    let line = text.strip_prefix('\n')?.trim_start_matches(' ');
    if let Some(item) = line.strip_prefix("- ").or(line.strip_prefix("* ")) {
        writer.bullet();
        Some(item)
    } else if line.starts_with('\n') {
        writer.paragraph();
        Some(line)
    } else {
        None
    }
}

fn markdown_code_or_link<'t>(text: &'t str, writer: &mut Writer) -> Option<&'t str> {
    if let Some(fenced) = text.strip_prefix("```") {
        let (_language, block) = fenced.split_once('\n')?;
        let (code, rest) = block.split_once("```")?;
        writer.code_block(code);
        return Some(rest);
    }
    if let Some(quoted) = text.strip_prefix('`') {
        let (code, rest) = quoted.split_once('`')?;
        writer.code(code);
        return Some(rest);
    }
    let (label, rest) = text.strip_prefix('[')?.split_once(']')?;
    for (open, close) in [('(', ')'), ('[', ']')] {
        if let Some(target) = rest.strip_prefix(open)
            && let Some((_, rest)) = target.split_once(close)
        {
            writer.text(label);
            return Some(rest);
        }
    }
    // With no target, the label is a reference to a declaration.
    writer.code(label);
    Some(rest)
}

fn inline_tag<'t>(text: &'t str, writer: &mut Writer) -> Option<&'t str> {
    let (name, content, rest) = split_inline_tag(text)?;
    match name {
        "code" | "value" | "systemProperty" => writer.code(content),
        "link" | "linkplain" => link(content, writer),
        "snippet" => writer.code_block(content.split_once('\n').map_or(content, |(_, code)| code)),
        "return" => {
            writer.text("Returns ");
            thermos_syntax::with_stack(|| body(content, false, writer));
            writer.text(".");
        }
        _ => writer.text(content),
    }
    Some(rest)
}

/// The name and the content of the inline tag that starts `text`, and the rest.
fn split_inline_tag(text: &str) -> Option<(&str, &str, &str)> {
    let inner = text.strip_prefix("{@")?;
    let mut open = 1;
    let end = inner.find(|c| {
        open += i32::from(c == '{') - i32::from(c == '}');
        open == 0
    })?;
    let (name, content) = first_word(&inner[..end]);
    Some((name, content, &inner[end + 1..]))
}

/// A reference, or its label if it has one.
fn link(content: &str, writer: &mut Writer) {
    let content = content.trim();
    let (word, _) = first_word(content);
    let end = if word.contains('(') { content.find(')').map_or(content.len(), |at| at + 1) } else { word.len() };
    match content[end..].trim() {
        "" => writer.code(&content.trim_start_matches('#').replace('#', ".")),
        label => writer.code(&plain(label)),
    }
}

fn html<'t>(text: &'t str, writer: &mut Writer) -> Option<&'t str> {
    if let Some(comment) = text.strip_prefix("<!--") {
        return comment.split_once("-->").map(|(_, rest)| rest);
    }
    let (tag, rest) = text[1..].split_once('>')?;
    let opens = !tag.starts_with('/');
    let (name, _) = first_word(tag.trim_matches('/'));
    let name = name.to_ascii_lowercase();
    match &*name {
        "pre" | "code" | "tt" if opens => {
            let (code, rest) =
                rest.split_once(&format!("</{name}>")).or(rest.split_once(&format!("</{}>", name.to_uppercase())))?;
            if name == "pre" {
                writer.code_block(&plain(code))
            } else {
                writer.code(&plain(code))
            }
            return Some(rest);
        }
        "b" | "strong" => writer.mark("**", opens),
        "i" | "em" | "cite" | "var" => writer.mark("*", opens),
        "li" | "dt" | "tr" if opens => writer.bullet(),
        "td" | "th" | "dd" => writer.space(),
        "p" | "br" | "hr" | "ul" | "ol" | "dl" | "div" | "table" | "blockquote" | "h1" | "h2" | "h3" | "h4" | "h5"
        | "h6" => writer.paragraph(),
        "a" | "img" | "span" | "sup" | "sub" | "u" | "li" | "dt" | "tr" | "caption" | "thead" | "tbody" | "small"
        | "font" => {}
        // Not HTML, as in `List<String>`.
        _ => return None,
    }
    Some(rest)
}

/// Code with its inline tags and entities undone.
fn plain(mut text: &str) -> String {
    let mut out = String::new();
    while let Some(at) = text.find(['{', '&']) {
        out.push_str(&text[..at]);
        text = &text[at..];
        if let Some((_, content, rest)) = split_inline_tag(text) {
            out.push_str(content);
            text = rest;
        } else {
            let (c, rest) = entity(text).unwrap_or((char::from(text.as_bytes()[0]), &text[1..]));
            out.push(c);
            text = rest;
        }
    }
    out + text
}

fn entity(text: &str) -> Option<(char, &str)> {
    let end = text.bytes().take(10).position(|byte| byte == b';')?;
    let c = match text[..end].strip_prefix('&')? {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        "le" => '≤',
        "ge" => '≥',
        "mdash" => '—',
        "ndash" => '–',
        other => {
            let number = other.strip_prefix('#')?;
            let code_point = match number.strip_prefix(['x', 'X']) {
                Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
                None => number.parse(),
            };
            char::from_u32(code_point.ok()?)?
        }
    };
    Some((c, &text[end + 1..]))
}
