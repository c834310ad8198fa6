//! XML as a plain tree of elements, read as leniently as Maven reads it.

use std::path::Path;

use crate::inputs::{Disk, clean};

const MAX_DEPTH: usize = 100;
const MAX_DECLARATION_BYTES: usize = 200;
const XML_ENTITIES: [&str; 5] = ["amp", "lt", "gt", "quot", "apos"];

#[derive(Debug, Clone, Default)]
pub(crate) struct Element {
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) children: Vec<Element>,
}

impl Element {
    /// The root of the file. The error has the place and the cause.
    pub(crate) fn read(disk: &Disk, path: &Path) -> Result<Self, String> {
        let bytes = disk.bytes(path).ok_or_else(|| format!("{} cannot be read", disk.show(path)))?;
        let encoding = declared_encoding(&bytes);
        let text = without_html_entities(&clean(thermos_syntax::decode(bytes, encoding.as_deref()).text));
        if let Some(line) = text.lines().position(|line| line.starts_with("<<<<<<< ")) {
            return Err(format!("{}:{}: there is a merge conflict here", disk.show(path), line + 1));
        }
        let trimmed = text.trim_start();
        let skipped_lines = text[..text.len() - trimmed.len()].matches('\n').count();
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let document = roxmltree::Document::parse_with_options(trimmed, options).map_err(|error| {
            let message = error.to_string();
            match message.split_once(" at ") {
                Some((cause, _)) => {
                    format!("{}:{}: {cause}", disk.show(path), error.pos().row as usize + skipped_lines)
                }
                None => format!("{}:{}: {message}", disk.show(path), text.lines().count().max(1)),
            }
        })?;
        Ok(Self::of(document.root_element(), MAX_DEPTH))
    }

    fn of(node: roxmltree::Node, levels_left: usize) -> Self {
        let mut text = String::new();
        let mut children = Vec::new();
        for child in node.children() {
            if child.is_text() {
                text += child.text().unwrap_or_default();
            } else if child.is_element() && levels_left > 0 {
                children.push(Self::of(child, levels_left - 1));
            }
        }
        Self { name: node.tag_name().name().into(), text: text.trim().into(), children }
    }

    /// The element at a path such as `build/plugins`.
    pub(crate) fn at(&self, path: &str) -> Option<&Self> {
        path.split('/').try_fold(self, |element, name| element.children.iter().find(|child| child.name == name))
    }

    /// The text at `path`, unless it is empty.
    pub(crate) fn value(&self, path: &str) -> Option<&str> {
        self.at(path).map(|element| &*element.text).filter(|text| !text.is_empty())
    }

    /// The children of the element at `path`.
    pub(crate) fn list(&self, path: &str) -> &[Self] {
        self.at(path).map_or(&[], |element| &element.children)
    }
}

/// What `<?xml encoding="…"?>` says, unless that is Unicode: a file that an editor has saved as UTF-8 may still say
/// UTF-16.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_DECLARATION_BYTES)]);
    let (declaration, _) = start.split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?;
    if label.to_uppercase().starts_with("UTF") { None } else { Some(label.to_owned()) }
}

/// Maven accepts `&oslash;` and the like. They occur in people's names, which nothing here needs.
fn without_html_entities(text: &str) -> String {
    let is_html = |name: &str| {
        name.chars().all(|c| c.is_ascii_alphanumeric())
            && !XML_ENTITIES.contains(&name)
            && !text.contains(&format!("<!ENTITY {name} "))
    };
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(';') {
            Some((name, rest)) if is_html(name) => plain.extend(["?", rest]),
            _ => plain.extend(["&", part]),
        }
    }
    plain
}
