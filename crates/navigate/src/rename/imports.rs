//! Edits the top of a file as a person would: an import has a line of its own, in alphabetical order.

use std::collections::BTreeSet;

use thermos_syntax::{ImportKind, Span, Tree, ast};

use super::affected::{Replacement, newline};

pub(super) struct Imports<'t> {
    tree: &'t Tree,
    added: BTreeSet<String>,
    /// In order.
    removed: Vec<ast::Import<'t>>,
}

impl<'t> Imports<'t> {
    pub(super) fn new(tree: &'t Tree) -> Self {
        Self { tree, added: BTreeSet::new(), removed: Vec::new() }
    }

    pub(super) fn add(&mut self, canonical_name: String) {
        self.added.insert(canonical_name);
    }

    pub(super) fn remove(&mut self, import: ast::Import<'t>) {
        self.removed.push(import);
    }

    pub(super) fn has_single(&self, name: &str) -> bool {
        let mut singles = self.tree.unit().imports().filter(|import| import.kind() == ImportKind::Single);
        singles.any(|import| import.names().next_back().is_some_and(|last| last.text() == name))
    }

    /// Changes, adds or removes the package declaration.
    pub(super) fn declare_package(&self, package: &str) -> Option<Replacement> {
        let text = self.tree.text();
        let Some(declaration) = self.tree.unit().package() else {
            let newline = newline(text);
            return Some(Replacement::insertion(self.start_of_code(), format!("package {package};{newline}{newline}")));
        };
        if package.is_empty() {
            return Some(removal_with_blank_lines(text, declaration.node().span()));
        }
        Some(Replacement { span: declaration.names().span()?, text: package.to_owned() })
    }

    pub(super) fn replacements(&self) -> Vec<Replacement> {
        let text = self.tree.text();
        let kept: Vec<_> = self.tree.unit().imports().filter(|import| !self.removed.contains(import)).collect();
        let mut replacements = self.insertions(&kept);
        for import in &self.removed {
            let ends_imports = kept.is_empty() && self.added.is_empty() && self.removed.last() == Some(import);
            let remove = if ends_imports { removal_with_blank_lines } else { removal };
            replacements.push(remove(text, import.node().span()));
        }
        replacements
    }

    fn insertions(&self, kept: &[ast::Import]) -> Vec<Replacement> {
        let text = self.tree.text();
        let newline = newline(text);
        let is_of_classes = |import: &&ast::Import| matches!(import.kind(), ImportKind::Single | ImportKind::OnDemand);
        let mut insertions = Vec::new();
        for name in &self.added {
            let line = format!("import {name};");
            let before = |offset| Replacement::insertion(offset, format!("{line}{newline}"));
            let after = |offset| Replacement::insertion(offset, format!("{newline}{line}"));
            let earlier = kept.iter().filter(is_of_classes).rfind(|import| import.names().dotted() < *name);
            insertions.push(match (earlier, kept.iter().find(is_of_classes), self.removed.first(), kept.last()) {
                (Some(earlier), ..) => after(end_of_line(text, earlier.node().span().end)),
                (_, Some(later), ..) => before(later.node().span().start),
                (.., Some(removed), _) => before(removal(text, removed.node().span()).span.start),
                (.., Some(last)) => after(end_of_line(text, last.node().span().end)),
                _ => before(self.start_of_classes()),
            });
        }
        if kept.is_empty() && self.removed.is_empty() && !self.added.is_empty() {
            insertions.push(Replacement::insertion(self.start_of_classes(), newline.to_owned()));
        }
        insertions
    }

    /// After the comments at the top, but before a class's documentation.
    fn start_of_code(&self) -> u32 {
        let first = self.tree.unit().declarations().next();
        first.map_or(0, |first| self.with_documentation(first.span().start))
    }

    /// For a file without imports.
    fn start_of_classes(&self) -> u32 {
        let first = self.tree.unit().declarations().find(|it| ast::Package::cast(*it).is_none());
        first.map_or(self.tree.text().len() as u32, |first| self.with_documentation(first.span().start))
    }

    fn with_documentation(&self, start: u32) -> u32 {
        self.tree.documentation(start).map_or(start, |comment| comment.span.start)
    }
}

/// Past a `//` comment that follows `offset` on its line.
fn end_of_line(text: &str, offset: u32) -> u32 {
    let rest = text[offset as usize..].split(['\r', '\n']).next().unwrap_or_default();
    if rest.trim_start().starts_with("//") { offset + rest.len() as u32 } else { offset }
}

/// Removes `span`, and its line if nothing else is on that.
pub(super) fn removal(text: &str, span: Span) -> Replacement {
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    let after = text[span.end as usize..].trim_start_matches([' ', '\t']);
    let span = match after.strip_prefix(newline(text)) {
        Some(rest) if before.is_empty() || before.ends_with(['\n', '\r']) => {
            Span { start: before.len() as u32, end: (text.len() - rest.len()) as u32 }
        }
        _ => span,
    };
    Replacement { span, text: String::new() }
}

fn removal_with_blank_lines(text: &str, span: Span) -> Replacement {
    let mut replacement = removal(text, span);
    let rest = text[replacement.span.end as usize..].trim_start_matches(['\r', '\n']);
    replacement.span.end = (text.len() - rest.len()) as u32;
    replacement
}
