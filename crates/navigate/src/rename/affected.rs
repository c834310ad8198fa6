//! The files that a rename reads, and its replacements in them.

use rustc_hash::FxHashSet;
use thermos_index::File;
use thermos_resolve::{Occurrence, Origin, Override};
use thermos_syntax::{Node, Span, ast};
use thermos_workspace::{Document, map_in_parallel};

use super::Attempt;
use super::family::Family;
use crate::Navigator;

/// A file before the rename.
pub(super) struct Affected {
    pub(super) document: Document,
    pub(super) analysis: Analysis,
    /// In order.
    pub(super) replacements: Vec<Replacement>,
}

/// What a rename keeps of a file's semantic model.
pub(super) struct Analysis {
    pub(super) occurrences: Vec<Occurrence>,
    /// For each of those, as [`thermos_resolve::NameUse::conflicts`] counts them.
    pub(super) conflicts: Vec<usize>,
    pub(super) overrides: Vec<Override>,
}

pub(super) struct Replacement {
    pub(super) span: Span,
    pub(super) text: String,
}

impl Affected {
    pub(super) fn is_edited(&self) -> bool {
        !self.replacements.is_empty()
    }

    pub(super) fn find_replacements(&mut self, family: &Family) {
        let tree = self.document.text.tree();
        let new_name = |occurrence: &Occurrence| family.new_name(occurrence, &self.document);
        for same_place in self.analysis.occurrences.chunk_by(|a, b| a.span == b.span) {
            let span = same_place[0].span;
            let Some(new) = same_place.iter().find_map(new_name) else { continue };
            // The members that keep their name keep their static import.
            if same_place.iter().any(|occurrence| new_name(occurrence).is_none())
                && let Some(import) = tree.path_to(span.start).find_map(ast::Import::cast)
            {
                self.replacements.push(copy_of_import(import.node(), span, new));
            } else {
                self.replacements.push(Replacement { span, text: new.to_owned() });
            }
        }
    }

    pub(super) fn new_text(&self) -> String {
        let old = self.document.text.as_str();
        let mut new = String::new();
        let mut copied = 0;
        for replacement in &self.replacements {
            new.push_str(&old[copied..replacement.span.start as usize]);
            new.push_str(&replacement.text);
            copied = replacement.span.end as usize;
        }
        new + &old[copied..]
    }

    /// Where an offset of the old text is in the new.
    pub(super) fn new_offset(&self, old: u32) -> u32 {
        let mut new = old;
        for replacement in self.replacements.iter().take_while(|it| it.span.end <= old) {
            new += replacement.text.len() as u32;
            new -= replacement.span.end - replacement.span.start;
        }
        new
    }
}

/// Adds a line after `import` that repeats it with `new` in place of `name`.
fn copy_of_import(import: Node, name: Span, new: &str) -> Replacement {
    let text = import.tree().text();
    let Span { start, end } = import.span();
    let before_name = Span { start, end: name.start }.of(text);
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    Replacement { span: Span { start: end, end }, text: format!("{newline}{before_name}{new};") }
}

impl<'s> Navigator<'s> {
    pub(super) fn affected(&self, document: Document) -> Affected {
        Affected { analysis: self.analyze(&document), document, replacements: Vec::new() }
    }

    pub(super) fn analyze(&self, document: &Document) -> Analysis {
        self.with_model(document, |model| Analysis {
            occurrences: model.occurrences(),
            conflicts: model.names().map(|name| name.conflicts()).collect(),
            overrides: model.overrides(),
        })
    }

    /// Reads and resolves those of `wanted` that are not among `files` yet.
    pub(super) fn add_files(&self, mut wanted: Vec<File<'s>>, files: &mut Vec<Affected>) -> Attempt<()> {
        let mut known: FxHashSet<_> = files.iter().map(|file| file.document.origin).collect();
        wanted.retain(|file| known.insert(Origin::File(file.key())));
        wanted.sort_by_key(|file| file.path());
        files.extend(map_in_parallel(&wanted, |file| Ok(self.affected(self.snapshot.document(*file)?)))?);
        Ok(())
    }

    /// The path in the workspace, and the line.
    pub(super) fn describe_place(&self, document: &Document, offset: u32) -> String {
        let path = document.path.strip_prefix(self.snapshot.root()).unwrap_or(&document.path);
        format!("{}:{}", path.display(), self.lines(document).position(offset).line + 1)
    }
}
