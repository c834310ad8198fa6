//! Rename. The edit is made on copies and resolved again; it is handed out only if every name still means the same.

mod affected;
mod clashes;
mod family;
mod lombok;
mod missed_uses;
mod records;
mod verify;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use affected::Affected;
use thermos_index::{Name, Outline, SymbolKind};
use thermos_resolve::{Declaration, LocalKind, Target};
use thermos_syntax::Kind;
use thermos_workspace::{Document, Error, Result};

use crate::{Navigator, Range, Selection};

/// JLS 3.8.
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

/// What a selection would rename.
struct Renamed<'d> {
    document: &'d Document,
    target: Target,
    name: String,
}

impl Navigator<'_> {
    /// The range and the text of the name that would be renamed.
    pub fn prepare_rename(&self, selection: &Selection) -> Result<std::result::Result<(Range, String), Refusal>> {
        let range = self.range_of(selection).unwrap_or_default();
        outcome(self.renamed(selection).map(|renamed| (range, renamed.name)))
    }

    pub fn rename(&self, selection: &Selection, new: &str) -> Result<std::result::Result<Rename, Refusal>> {
        outcome(self.try_rename(selection, new))
    }

    fn try_rename(&self, selection: &Selection, new: &str) -> Attempt<Rename> {
        let renamed = self.renamed(selection)?;
        check_name(&renamed.target, new)?;
        if renamed.name == new {
            return Ok(Rename::default());
        }
        let (family, mut files) = self.family(&renamed, new)?;
        for file in &mut files {
            file.find_replacements(&family);
        }
        let moved = self.moved_file(&renamed.target, new, &files)?;
        self.verify(&family, &mut files)?;

        files.retain(Affected::is_edited);
        files.sort_by(|a, b| a.document.path.cmp(&b.document.path));
        let edits = files.iter().map(|file| (file.document.path.clone(), self.edits(file))).collect();
        Ok(Rename { edits, moved })
    }

    fn edits(&self, file: &Affected) -> Vec<Edit> {
        let mut lines = self.lines(&file.document);
        let mut edits = Vec::new();
        for replacement in &file.replacements {
            edits.push(Edit { range: Range::of(&mut lines, replacement.span), text: replacement.text.clone() });
        }
        edits
    }

    fn renamed<'d>(&self, selection: &'d Selection) -> Attempt<Renamed<'d>> {
        let (Some(document), [subject, others @ ..]) = (&selection.document, &selection.subjects[..]) else {
            return refuse("There is no name to rename here.".into());
        };
        let occurrence = &subject.occurrence;
        let name = match document.text.tree().path_to(occurrence.span.start).last() {
            // A node's text has its Unicode escapes translated.
            Some(node) if node.kind() == Kind::Name => node.text().into_owned(),
            _ => occurrence.span.of(document.text.as_str()).to_owned(),
        };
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
            Some(it) if it.declared().implicit && !self.can_rename_generated(it, selection)? => {
                refuse(format!("`{name}` is generated; rename what it is generated from."))
            }
            Some(it) if self.snapshot.file_of(it.origin).is_none() => {
                refuse(format!("`{name}` is declared in a library."))
            }
            _ if self.snapshot.file_of(document.origin).is_none() => {
                refuse("This file is not part of the workspace.".into())
            }
            _ => Ok(Renamed { document, target, name }),
        }
    }

    /// The record component that a parameter of a canonical constructor repeats.
    fn component_behind(&self, document: &Document, parameter: u32) -> Option<Target> {
        let component = records::component_repeated_by(document.text.tree(), parameter)?;
        let subject = self.at_offset(document.clone(), component).subjects.pop()?;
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
