//! XML as a plain tree of elements, read as leniently as Maven reads it.

use std::path::Path;

use crate::inputs::{Disk, clean};

const MAX_DEPTH: usize = 100;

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
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).into_owned();
        let declared = head.split_once("?>").and_then(|(it, _)| it.split_once("encoding")?.1.split(['"', '\'']).nth(1));
        // A file that an editor has saved as UTF-8 may still say UTF-16.
        let declared = declared.filter(|label| !label.to_uppercase().starts_with("UTF"));
        let text = without_html_entities(&clean(thermos_syntax::decode(bytes, declared).text));
        if let Some(line) = text.lines().position(|line| line.starts_with("<<<<<<< ")) {
            return Err(format!("{}:{}: there is a merge conflict here", disk.show(path), line + 1));
        }
        let skipped = text[..text.len() - text.trim_start().len()].matches('\n').count();
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let document = roxmltree::Document::parse_with_options(text.trim_start(), options).map_err(|error| {
            let has_place = error.to_string().contains(" at ");
            let line = if has_place { error.pos().row as usize + skipped } else { text.lines().count().max(1) };
            format!("{}:{line}: {}", disk.show(path), error.to_string().split(" at ").next().unwrap_or_default())
        })?;
        Ok(Self::of(document.root_element(), MAX_DEPTH))
    }

    fn of(node: roxmltree::Node, depth: usize) -> Self {
        let text: String = node.children().filter(roxmltree::Node::is_text).filter_map(|child| child.text()).collect();
        let children =
            node.children().filter(|child| child.is_element() && depth > 0).map(|child| Self::of(child, depth - 1));
        Self { name: node.tag_name().name().into(), text: text.trim().into(), children: children.collect() }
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

/// Maven accepts `&oslash;` and the like. They occur in people's names, which nothing here needs.
fn without_html_entities(text: &str) -> String {
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let is_html = |name: &str| {
            name.chars().all(|c| c.is_ascii_alphanumeric()) && !["amp", "lt", "gt", "quot", "apos"].contains(&name)
        };
        match part.split_once(';').filter(|(name, _)| is_html(name) && !text.contains(&format!("<!ENTITY {name} "))) {
            Some((_, rest)) => plain.extend(["?", rest]),
            None => plain.extend(["&", part]),
        }
    }
    plain
}
