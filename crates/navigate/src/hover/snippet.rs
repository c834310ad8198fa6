//! `{@snippet}`: code whose markup comments are taken out, and whose `@replace` tags are carried out.

use regex_lite::Regex;

use super::content::Content;
use super::html::{Attributes, split_outside_quotes};

const MARKUP_TAGS: [&str; 5] = ["@start", "@end", "@highlight", "@link", "@replace"];

/// These keep replacements of replacements from growing without bound.
const MAX_LINE_LEN: usize = 500;
const MAX_REGIONS: usize = 16;

/// What a markup tag does to one line, or to each line of a region.
struct Action<'t> {
    /// Empty for a region without a name.
    region: Option<&'t str>,
    replace: Option<(Regex, &'t str)>,
}

/// `text` has the attributes, and for an inline snippet a colon and the body.
pub(super) fn read(text: &str) -> Content {
    let Some((attributes, body)) = split_outside_quotes(text, b':') else {
        let attributes = Attributes::read(text);
        let file = attributes.get("class").or(attributes.get("file")).unwrap_or_default();
        let region = attributes.get("region").map(|region| format!(", region {region}")).unwrap_or_default();
        return Content::CodeBlock { language: "java".into(), code: format!("// See the snippet in {file}{region}") };
    };
    let language = Attributes::read(attributes).get("lang").unwrap_or("java").into();
    Content::CodeBlock { language, code: without_markup(body) }
}

fn without_markup(body: &str) -> String {
    let mut shown = String::new();
    let mut regions: Vec<Action> = Vec::new();
    // The markup of a comment that ends in a colon is for the next line.
    let mut held_over = "";
    for line in body.lines() {
        let (code, markup) = split_markup(line);
        let mut tags = markup_tags(std::mem::take(&mut held_over));
        match markup.strip_suffix(':') {
            Some(markup) => held_over = markup,
            None => tags.extend(markup_tags(markup)),
        }
        let mut for_this_line = Vec::new();
        let mut ended = Vec::new();
        for (name, attributes) in tags {
            let replace = if name == "@replace" { replacement(&attributes) } else { None };
            let action = Action { region: attributes.get("region"), replace };
            match action.region {
                region if name == "@end" => ended.push(region),
                Some(_) if regions.len() < MAX_REGIONS => regions.push(action),
                _ => for_this_line.push(action),
            }
        }
        if markup.is_empty() || !code.trim().is_empty() {
            shown.push_str(&replaced(code, regions.iter().chain(&for_this_line)));
            shown.push('\n');
        }
        for name in ended {
            if let Some(at) = regions.iter().rposition(|open| name.is_none() || open.region == name) {
                regions.remove(at);
            }
        }
    }
    shown
}

/// The code of a line, and what its markup comment holds, if it has one.
fn split_markup(line: &str) -> (&str, &str) {
    for (at, _) in line.match_indices("//") {
        let comment = line[at + "//".len()..].trim();
        if MARKUP_TAGS.iter().any(|tag| comment.starts_with(tag)) {
            return (line[..at].trim_end(), comment);
        }
    }
    (line, "")
}

fn markup_tags(markup: &str) -> Vec<(&str, Attributes<'_>)> {
    let mut tags: Vec<(&str, Attributes)> = Vec::new();
    for (name, value) in Attributes::read(markup).0 {
        if name.starts_with('@') {
            tags.push((name, Attributes(Vec::new())));
        } else if let Some((_, Attributes(attributes))) = tags.last_mut() {
            attributes.push((name, value));
        }
    }
    tags
}

/// `None` for a pattern that only Java's engine knows; the code then stays as it is written.
fn replacement<'t>(attributes: &Attributes<'t>) -> Option<(Regex, &'t str)> {
    let pattern = match attributes.get("substring") {
        Some(substring) => regex_lite::escape(substring),
        None => attributes.get("regex").unwrap_or(".+").into(),
    };
    Some((Regex::new(&pattern).ok()?, attributes.get("replacement")?))
}

fn replaced<'a>(code: &str, actions: impl Iterator<Item = &'a Action<'a>>) -> String {
    let mut code = code.to_owned();
    for action in actions {
        if let Some((pattern, replacement)) = &action.replace
            && code.len() + replacement.len() <= MAX_LINE_LEN
        {
            code = pattern.replace_all(&code, *replacement).into_owned();
        }
    }
    code
}
