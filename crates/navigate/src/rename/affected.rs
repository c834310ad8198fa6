//! The files that a rename reads, and its replacements in them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use thermos_index::{File, SymbolKind};
use thermos_resolve::{Declaration, Inaccessible, Occurrence, Origin, Override};
use thermos_syntax::{Flags, Node, Span, ast};
use thermos_workspace::{Document, map_in_parallel};

use super::family::Family;
use super::{Attempt, elements};
use crate::Navigator;

/// A file before the rename.
pub(super) struct Affected {
    pub(super) document: Document,
    pub(super) analysis: Analysis,
    /// In order.
    pub(super) replacements: Vec<Replacement>,
    pub(super) new_path: Option<PathBuf>,
    pub(super) new_package: Option<String>,
}

/// What a rename keeps of a file's semantic model.
pub(super) struct Analysis {
    pub(super) occurrences: Vec<Occurrence>,
    /// For each of those, as [`thermos_resolve::NameUse::conflicts`] counts them.
    pub(super) conflicts: Vec<usize>,
    /// With the methods that a class inherits as one.
    pub(super) overrides: Vec<Override>,
    pub(super) inaccessible: Vec<Inaccessible>,
    pub(super) classes_lacking_a_supertype: Vec<Declaration>,
}

#[derive(Debug, Clone)]
pub(super) struct Replacement {
    pub(super) span: Span,
    pub(super) text: String,
}

impl Replacement {
    pub(super) fn insertion(offset: u32, text: String) -> Self {
        Self { span: Span { start: offset, end: offset }, text }
    }
}

impl Affected {
    pub(super) fn path_afterwards(&self) -> &Path {
        self.new_path.as_deref().unwrap_or(&self.document.path)
    }

    pub(super) fn is_changed(&self) -> bool {
        self.is_edited() || self.new_path.is_some()
    }

    pub(super) fn add_replacements(&mut self, more: impl IntoIterator<Item = Replacement>) {
        self.replacements.extend(more);
        put_in_order(&mut self.replacements);
    }

    /// A file that is named after a class takes its new name.
    pub(super) fn follow_class(&mut self, family: &Family) {
        let path = &self.document.path;
        for member in family.members.values() {
            let class = &member.declaration;
            let is_namesake = path.file_stem().is_some_and(|stem| stem == class.name());
            if class.origin == self.document.origin && class.is_top_level() && is_namesake {
                self.new_path = Some(path.with_file_name(format!("{}.java", member.new_name)));
            }
        }
    }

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
        with_replacements(self.document.text.as_str(), &self.replacements)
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

    /// Where an offset of the new text was in the old. One in a replacement's text was at its start.
    pub(super) fn old_offset(&self, new: u32) -> u32 {
        let mut old = new;
        for replacement in &self.replacements {
            if old < replacement.span.start + replacement.text.len() as u32 {
                return old.min(replacement.span.start);
            }
            old += replacement.span.end - replacement.span.start;
            old -= replacement.text.len() as u32;
        }
        old
    }
}

/// Insertions at one place keep their order. A repeat is dropped, and so is what lies in a removed part.
pub(super) fn put_in_order(replacements: &mut Vec<Replacement>) {
    replacements.sort_by_key(|replacement| replacement.span);
    replacements.dedup_by(|later, earlier| later.span.start < earlier.span.end);
}

pub(super) fn with_replacements(old: &str, replacements: &[Replacement]) -> String {
    let mut new = String::new();
    let mut copied = 0;
    for replacement in replacements {
        new.push_str(&old[copied..replacement.span.start as usize]);
        new.push_str(&replacement.text);
        copied = replacement.span.end as usize;
    }
    new + &old[copied..]
}

/// The line ending that a file uses.
pub(super) fn newline(text: &str) -> &'static str {
    match text.find('\r') {
        Some(at) if text[at..].starts_with("\r\n") => "\r\n",
        Some(_) if !text.contains('\n') => "\r",
        _ => "\n",
    }
}

/// Adds a line after `import` that repeats it with `new` in place of `name`.
fn copy_of_import(import: Node, name: Span, new: &str) -> Replacement {
    let text = import.tree().text();
    let Span { start, end } = import.span();
    let before_name = Span { start, end: name.start }.of(text);
    Replacement::insertion(end, format!("{}{before_name}{new};", newline(text)))
}

impl<'s> Navigator<'s> {
    pub(super) fn affected(&self, document: Document) -> Affected {
        Affected {
            analysis: self.analyze(&document),
            document,
            replacements: Vec::new(),
            new_path: None,
            new_package: None,
        }
    }

    pub(super) fn analyze(&self, document: &Document) -> Analysis {
        self.with_model(document, |model| Analysis {
            occurrences: model.occurrences(),
            conflicts: model.names().map(|name| name.conflicts()).collect(),
            overrides: [model.overrides(), model.inherited_together()].concat(),
            inaccessible: model.inaccessible(),
            classes_lacking_a_supertype: model.classes_lacking_a_supertype(),
        })
    }

    /// The files that a new name for `declaration` could change or break.
    pub(super) fn concerned_files(&self, declaration: &Declaration) -> Vec<File<'s>> {
        let mut files = self.possible_users(declaration);
        let is_inheritable =
            declaration.declared().kind == SymbolKind::Method && !declaration.flags().contains(Flags::PRIVATE);
        if let Some(owner) = declaration.owner().filter(|_| is_inheritable) {
            // A subtype can inherit it beside another method without spelling either.
            files.extend(self.possible_subtypes(&owner));
        }
        if let Some(annotation) = elements::annotation_of_value(declaration) {
            files.extend(self.possible_users(&annotation));
        }
        files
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
