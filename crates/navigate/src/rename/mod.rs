//! Rename. The edit is made on copies and resolved again; it is handed out only if every name still means the same.

mod family;
mod verify;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use family::Family;
use thermos_index::{Name, Outline, SymbolKind};
use thermos_resolve::{Analysis, Declaration, LocalKind, Target};
use thermos_syntax::{Kind, Span};
use thermos_workspace::{Document, Error, Result};

use crate::{Navigator, Range, Selection};

const RESERVED_FOR_TYPES: [&str; 5] = ["var", "yield", "record", "sealed", "permits"];
/// JLS 8.10.1.
const RESERVED_FOR_COMPONENTS: [&str; 8] =
    ["clone", "finalize", "getClass", "hashCode", "notify", "notifyAll", "toString", "wait"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edit {
    pub range: Range,
    pub text: String,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rename {
    pub edits: Vec<(Arc<Path>, Vec<Edit>)>,
    /// The file that is named after the class, and its new path. It moves after the edits.
    pub moved: Option<(Arc<Path>, PathBuf)>,
}

/// Why there can be no such rename, as a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal(pub String);

enum Stop {
    Refused(String),
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Attempt<T> = std::result::Result<T, Stop>;

fn refuse<T>(reason: String) -> Attempt<T> {
    Err(Stop::Refused(reason))
}

fn outcome<T>(attempt: Attempt<T>) -> Result<std::result::Result<T, Refusal>> {
    match attempt {
        Ok(value) => Ok(Ok(value)),
        Err(Stop::Refused(reason)) => Ok(Err(Refusal(reason))),
        Err(Stop::Failed(error)) => Err(error),
    }
}

/// A file before the rename, and the replacements in it, in order.
struct Affected {
    document: Document,
    analysis: Analysis,
    replacements: Vec<(Span, String)>,
}

impl Navigator<'_> {
    /// The range and the text of the name that would be renamed.
    pub fn prepare_rename(&self, selection: &Selection) -> Result<std::result::Result<(Range, String), Refusal>> {
        outcome(self.renamed(selection).map(|(_, _, name)| (self.range_of(selection).unwrap_or_default(), name)))
    }

    pub fn rename(&self, selection: &Selection, new: &str) -> Result<std::result::Result<Rename, Refusal>> {
        outcome(self.try_rename(selection, new))
    }

    fn try_rename(&self, selection: &Selection, new: &str) -> Attempt<Rename> {
        let (document, target, old) = self.renamed(selection)?;
        check_name(&target, new)?;
        if old == new {
            return Ok(Rename::default());
        }
        let (family, mut files) = self.family(document, &target, &old, new)?;
        files.iter_mut().for_each(|file| file.replacements = replacements(file, &family));
        let moved = self.moved_file(&target, new, &files)?;
        self.verify(&family, &mut files)?;
        let edits = files.iter().filter(|file| !file.replacements.is_empty()).map(|file| {
            let mut lines = self.lines(&file.document);
            let edits = file
                .replacements
                .iter()
                .map(|(span, text)| Edit { range: Range::of(&mut lines, *span), text: text.clone() });
            (file.document.path.clone(), edits.collect())
        });
        let mut edits: Vec<(Arc<Path>, _)> = edits.collect();
        edits.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Rename { edits, moved })
    }

    /// What the selection would rename, and its name.
    fn renamed<'d>(&self, selection: &'d Selection) -> Attempt<(&'d Document, Target, String)> {
        let (Some(document), [subject, others @ ..]) = (&selection.document, &selection.subjects[..]) else {
            return refuse("There is no name to rename here.".into());
        };
        let occurrence = &subject.occurrence;
        let written =
            document.text.tree().path_to(occurrence.span.start).last().filter(|node| node.kind() == Kind::Name);
        let name = written.map_or(occurrence.span.of(document.text.as_str()).into(), |node| node.text().into_owned());
        let target = match (&occurrence.target, &occurrence.alias) {
            _ if !others.is_empty() => {
                return refuse(format!(
                    "This import stands for several members called `{name}`; rename one where it is used."
                ));
            }
            (Target::Unresolved, _) => return refuse(format!("`{name}` cannot be resolved.")),
            (_, Some(alias)) if alias.name() == name => Target::Symbol(alias.clone()),
            (Target::Local { offset, .. }, _) => {
                self.component_behind(document, *offset).unwrap_or(occurrence.target.clone())
            }
            (target, _) => target.clone(),
        };
        match target.declaration() {
            Some(it) if it.declared().kind == SymbolKind::Module => refuse("Modules cannot be renamed.".into()),
            Some(it) if it.name() != name => refuse(format!("`{name}` is a keyword; rename the class instead.")),
            Some(it) if it.declared().implicit => {
                refuse(format!("`{name}` is generated; rename what it is generated from."))
            }
            Some(it) if self.snapshot.file_of(it.origin).is_none() => {
                refuse(format!("`{name}` is declared in a library."))
            }
            _ if self.snapshot.file_of(document.origin).is_none() => {
                refuse("This file is not part of the workspace.".into())
            }
            _ => Ok((document, target, name)),
        }
    }

    /// The record component that a parameter of a canonical constructor repeats.
    fn component_behind(&self, document: &Document, parameter: u32) -> Option<Target> {
        let path: Vec<_> = document.text.tree().path_to(parameter).collect();
        let record = path.iter().rfind(|node| matches!(node.kind(), Kind::Class(_)))?;
        let component = record
            .child(3)
            .rest(0)
            .map(|it| it.child(2))
            .find(|name| Some(name.name()) == path.last().map(|it| it.name()))?;
        let repeats = family::canonical_parameters(*record, component.name()).contains(&parameter);
        let subject = repeats.then(|| self.at_offset(document.clone(), component.span().start).subjects.pop())??;
        Some(subject.occurrence.target)
    }

    fn moved_file(&self, target: &Target, new: &str, files: &[Affected]) -> Attempt<Option<(Arc<Path>, PathBuf)>> {
        let Some(class) = target.declaration().filter(|it| it.is_top_level()) else { return Ok(None) };
        let package = class.outline.name(Outline::SCOPE);
        if self.snapshot.resolve_from(class.origin, |resolver| resolver.has_class(package, Name::of(new))) {
            return refuse(format!("This package already has a class called `{new}`."));
        }
        let path = files.iter().find(|file| file.document.origin == class.origin).map(|file| &file.document.path);
        let Some(path) = path.filter(|path| path.file_stem().is_some_and(|stem| stem == class.name())) else {
            return Ok(None);
        };
        let moved = path.with_file_name(format!("{new}.java"));
        // Where case is ignored, `Foo` to `FOO` finds the file itself.
        if moved.exists() && !new.eq_ignore_ascii_case(class.name()) {
            return refuse(format!("{new}.java already exists."));
        }
        Ok(Some((path.clone(), moved)))
    }
}

fn check_name(target: &Target, new: &str) -> Attempt<()> {
    let is_type = matches!(target, Target::Local { kind: LocalKind::TypeParameter, .. })
        || target.declaration().is_some_and(|it| it.declared().kind.is_type());
    if !thermos_syntax::is_identifier(new) {
        refuse(format!("`{new}` is not a legal Java name."))
    } else if is_type && RESERVED_FOR_TYPES.contains(&new) {
        refuse(format!("`{new}` is not a legal name for a type."))
    } else if target.declaration().is_some_and(Declaration::is_component) && RESERVED_FOR_COMPONENTS.contains(&new) {
        refuse(format!("`{new}` is not a legal name for a record component."))
    } else if new == "yield" && target.declaration().is_some_and(|it| it.declared().kind == SymbolKind::Method) {
        refuse("A method called `yield` cannot be called without a qualifier.".into())
    } else {
        Ok(())
    }
}

fn replacements(file: &Affected, family: &Family) -> Vec<(Span, String)> {
    let (tree, mut replacements) = (file.document.text.tree(), Vec::new());
    for same_place in file.analysis.occurrences.chunk_by(|a, b| a.span == b.span) {
        let span = same_place[0].span;
        let Some(new) = same_place.iter().find_map(|it| family.new_name(it, &file.document)) else { continue };
        let import = tree.path_to(span.start).nth(1).filter(|node| matches!(node.kind(), Kind::Import(_)));
        match import.filter(|_| same_place.iter().any(|it| family.new_name(it, &file.document).is_none())) {
            // The members that keep their name keep their import.
            Some(import) => {
                let (before, end) =
                    (Span { start: import.span().start, end: span.start }.of(tree.text()), import.span().end);
                let newline = if tree.text().contains("\r\n") { "\r\n" } else { "\n" };
                replacements.push((Span { start: end, end }, format!("{newline}{before}{new};")));
            }
            None => replacements.push((span, new.to_owned())),
        }
    }
    replacements
}
