//! Documentation comments, in HTML or Markdown, as paragraphs, lists and code.

use super::writer::Writer;

const INHERIT: &str = "{@inheritDoc}";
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

pub(super) struct Comment {
    is_markdown: bool,
    description: String,
    /// Each block tag's name and text.
    tags: Vec<(String, String)>,
}

impl Comment {
    /// `text` is the whole comment, with its delimiters.
    pub(super) fn new(text: &str) -> Self {
        let mut comment = Self { is_markdown: text.starts_with("///"), description: String::new(), tags: Vec::new() };
        let inner = text.strip_prefix("/**").and_then(|rest| rest.strip_suffix("*/")).unwrap_or(text);
        let (margin, mut open_braces) = (if comment.is_markdown { '/' } else { '*' }, 0usize);
        for line in inner.trim_end_matches('*').replace("\r\n", "\n").split(['\n', '\r']) {
            let line =
                if line.trim_start().starts_with(margin) { line.trim_start().trim_start_matches(margin) } else { line };
            match (line.trim_start().strip_prefix('@').filter(|_| open_braces == 0), comment.tags.last_mut()) {
                (Some(tag), _) => {
                    let (name, text) = first_word(tag);
                    comment.tags.push((name.into(), format!("{text}\n")));
                }
                (None, Some((_, text))) => text.extend([line, "\n"]),
                (None, None) => comment.description.extend([line, "\n"]),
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

/// Writes the first of `comments`, with what it inherits from the rest.
pub(super) fn render(comments: &[Comment], writer: &mut Writer) {
    description(comments, writer);
    for (names, title) in SECTIONS {
        let is_told = |(name, text): &&(String, String)| names.contains(&&**name) && text.trim() != INHERIT;
        let Some(comment) = comments.iter().find(|comment| comment.tags.iter().any(|tag| is_told(&tag))) else {
            continue;
        };
        writer.paragraph();
        writer.mark("**", true);
        writer.text(&format!("{title}:"));
        writer.mark("**", false);
        for (name, text) in comment.tags.iter().filter(is_told) {
            let mut text = text.trim();
            match &**name {
                "param" | "throws" | "exception" => {
                    writer.bullet();
                    writer.code(first_word(text).0);
                    text = first_word(text).1;
                }
                "see" if !text.starts_with(['<', '"']) => {
                    writer.bullet();
                    link(std::mem::take(&mut text), writer);
                }
                "see" => writer.bullet(),
                _ => {}
            }
            writer.space();
            body(text, comment.is_markdown, writer);
        }
    }
}

fn description(comments: &[Comment], writer: &mut Writer) {
    let Some((own, inherited)) = comments.split_first() else { return };
    let text = if own.description.trim().is_empty() { INHERIT } else { &own.description };
    let (before, after) = text.split_once(INHERIT).map_or((text, None), |(before, after)| (before, Some(after)));
    body(before, own.is_markdown, writer);
    if let Some(after) = after {
        description(inherited, writer);
        body(after, own.is_markdown, writer);
    }
}

fn body(mut text: &str, is_markdown: bool, writer: &mut Writer) {
    while let Some(at) = text.find(['{', '<', '&', '`', '\n', '[']) {
        writer.text(&text[..at]);
        text = &text[at..];
        let special = match text.as_bytes()[0] {
            b'{' => inline_tag(text, writer),
            b'<' => html(text, writer),
            b'&' => entity(text).map(|(c, rest)| (writer.text(c.encode_utf8(&mut [0; 4])), rest).1),
            _ if is_markdown => markdown(text, writer),
            _ => None,
        };
        text = special.unwrap_or_else(|| (writer.text(&text[..1]), &text[1..]).1);
    }
    writer.text(text);
}

/// Each of these writes what starts `text` and returns the rest, or writes nothing.
fn markdown<'t>(text: &'t str, writer: &mut Writer) -> Option<&'t str> {
    if let Some(block) = text.strip_prefix("```") {
        let (code, rest) = block.split_once('\n')?.1.split_once("```")?;
        writer.code_block(code);
        return Some(rest);
    }
    let (first, rest) = text.split_at(1);
    if first == "\n" {
        let line = rest.trim_start_matches(' ');
        let item = line.strip_prefix("- ").or(line.strip_prefix("* ")).inspect(|_| writer.bullet());
        return item.or(line.starts_with('\n').then(|| (writer.paragraph(), line).1));
    }
    let (inner, rest) = rest.split_once(if first == "`" { '`' } else { ']' })?;
    let target =
        [('(', ')'), ('[', ']')].into_iter().find_map(|(open, close)| rest.strip_prefix(open)?.split_once(close));
    match target.filter(|_| first == "[") {
        Some((_, rest)) => Some((writer.text(inner), rest).1),
        None => Some((writer.code(inner), rest).1),
    }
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

fn split_inline_tag(text: &str) -> Option<(&str, &str, &str)> {
    let (inner, mut open) = (text.strip_prefix("{@")?, 1);
    let end = inner.find(|c| {
        open += i32::from(c == '{') - i32::from(c == '}');
        open == 0
    })?;
    let (name, content) = inner[..end].split_once(char::is_whitespace).unwrap_or((&inner[..end], ""));
    Some((name, content, &inner[end + 1..]))
}

/// A reference, or its label if it has one.
fn link(content: &str, writer: &mut Writer) {
    let content = content.trim();
    let end = if first_word(content).0.contains('(') {
        content.find(')').map_or(content.len(), |at| at + 1)
    } else {
        first_word(content).0.len()
    };
    match content[end..].trim() {
        "" => writer.code(&content.trim_start_matches('#').replace('#', ".")),
        label => writer.code(&plain(label)),
    }
}

fn html<'t>(text: &'t str, writer: &mut Writer) -> Option<&'t str> {
    if let Some(comment) = text.strip_prefix("<!--") {
        return Some(comment.split_once("-->")?.1);
    }
    let (tag, rest) = text[1..].split_once('>')?;
    let (opens, name) = (!tag.starts_with('/'), first_word(tag.trim_matches('/')).0.to_ascii_lowercase());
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
            (out, text) = (out + content, rest);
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
            char::from_u32(
                number
                    .strip_prefix(['x', 'X'])
                    .map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16))
                    .ok()?,
            )?
        }
    };
    Some((c, &text[end + 1..]))
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}
