//! Rename. The edit is made on copies and resolved again; it is handed out only if every name still means the same.
//!
//! | Step | Modules |
//! |---|---|
//! | A `draft` collects what changes its name, and which files change their package | `family`, `lombok`, `twins`, `moves` |
//! | It gets the edits that follow | `affected`, `elements`, `relocation`, `imports`, `resources` |
//! | It is checked, and repaired where a qualifier can | `destinations`, `uncertain`, `verify`, `differences`, `repairs` |
//! | It becomes a [`Plan`] | `plan` |

mod affected;
mod clashes;
mod destinations;
mod differences;
mod draft;
mod elements;
mod family;
mod imports;
mod lombok;
mod moves;
mod plan;
mod records;
mod relocation;
mod repairs;
mod resources;
mod twins;
mod uncertain;
mod verify;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use affected::Affected;
use draft::Draft;
pub use plan::{FileChange, Plan, Refused};
use thermos_index::SymbolKind;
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
        if let Some(package) = &selection.package {
            let last = package.name.rsplit('.').next().unwrap_or_default();
            return outcome(self.files_of_own_package(&package.name).map(|_| (range, last.to_owned())));
        }
        outcome(self.renamed(selection).map(|renamed| (range, renamed.name)))
    }

    /// As [`Navigator::plan_rename`], for what moves one file at most. It leaves files in other languages alone, and
    /// refuses if there is a possible place in Java.
    pub fn rename(&self, selection: &Selection, new: &str) -> Result<std::result::Result<Rename, Refusal>> {
        outcome(self.rename_in_java(selection, new))
    }

    /// Renames what is selected. A qualified name moves a class. A package takes its subpackages along, and a simple
    /// name replaces its last identifier.
    pub fn plan_rename(&self, selection: &Selection, new: &str) -> Result<std::result::Result<Plan, Refused>> {
        self.plan(self.draft_rename(selection, new))
    }

    /// What has to change if each file or folder moves from its first path to its second.
    pub fn plan_moves(&self, moves: &[(PathBuf, PathBuf)]) -> Result<std::result::Result<Plan, Refused>> {
        self.plan(self.draft_moves(moves))
    }

    fn rename_in_java(&self, selection: &Selection, new: &str) -> Attempt<Rename> {
        check_name(&self.renamed(selection)?.target, new)?;
        let plan = self.plan_rename(selection, new)?.or_else(|refused| refuse(refused.reason))?;
        if let Some(Refusal(reason)) = plan.refusal_for_possible_use() {
            return refuse(reason);
        }
        let mut rename = Rename::default();
        for file in plan.files.into_iter().filter(|file| plan::is_java(&file.path)) {
            if let Some(new_path) = file.new_path {
                if rename.moved.is_some() {
                    return refuse("The class is declared once for each of several releases.".into());
                }
                rename.moved = Some((file.path.clone(), new_path));
            }
            rename.edits.push((file.path, file.edits));
        }
        Ok(rename)
    }

    fn draft_rename(&self, selection: &Selection, new: &str) -> Attempt<Draft> {
        if let Some(package) = &selection.package {
            return self.draft_package_rename(&package.name, new);
        }
        let declared = self.at_declaration(selection)?;
        let renamed = self.renamed(declared.as_ref().unwrap_or(selection))?;
        let mut draft = Draft::default();
        match (new.rsplit_once('.'), renamed.target.declaration()) {
            (Some((package, name)), Some(class)) if class.declared().kind.is_type() => {
                self.add_rename(&renamed, name, &mut draft)?;
                self.add_class_move(class, package, &mut draft)?;
            }
            _ => self.add_rename(&renamed, new, &mut draft)?,
        }
        Ok(draft)
    }

    /// For what was selected by its name, the place where that is declared.
    fn at_declaration(&self, selection: &Selection) -> Attempt<Option<Selection>> {
        let (None, Some(declaration)) = (&selection.document, selection.declarations().next()) else { return Ok(None) };
        let name = declaration.name();
        let Some(file) = self.snapshot.file_of(declaration.origin) else {
            return refuse(format!("`{name}` is declared in a library."));
        };
        let document = self.snapshot.document(file)?;
        if declaration.declared().implicit {
            // What is written there is what it is generated from.
            let subjects = selection.subjects.clone();
            return Ok(Some(Selection { document: Some(document), subjects, ..Selection::default() }));
        }
        Ok(Some(self.at_offset(document, declaration.declared().offset)))
    }

    fn add_rename(&self, renamed: &Renamed, new: &str, draft: &mut Draft) -> Attempt<()> {
        check_name(&renamed.target, new)?;
        if renamed.name == new {
            return Ok(());
        }
        let (family, mut files) = self.family(renamed, new)?;
        for file in &mut files {
            file.find_replacements(&family);
            elements::spell_out_value(file, &family);
            file.follow_class(&family);
        }
        draft.add(family, files);
        if let Target::Local { offset, .. } = renamed.target {
            draft.possible_local_uses = self.possible_local_uses(renamed.document, offset);
        }
        Ok(())
    }

    fn plan(&self, draft: Attempt<Draft>) -> Result<std::result::Result<Plan, Refused>> {
        let relocated = draft.and_then(|mut draft| self.relocate(&mut draft).map(|()| draft));
        let mut draft = match outcome(relocated)? {
            Ok(draft) => draft,
            Err(Refusal(reason)) => return Ok(Err(Refused { reason, unverified: None })),
        };
        self.edit_resources(&mut draft)?;
        let verdict = outcome(self.check(&mut draft))?;
        let plan = self.finish(draft)?;
        Ok(match verdict {
            Ok(()) => Ok(plan),
            Err(Refusal(reason)) => Err(Refused { reason, unverified: Some(Box::new(plan)) }),
        })
    }

    fn check(&self, draft: &mut Draft) -> Attempt<()> {
        self.check_destinations(draft)?;
        self.check_unseen_supertypes(draft)?;
        self.check_containers(draft)?;
        self.verify(draft)
    }

    fn renamed<'d>(&self, selection: &'d Selection) -> Attempt<Renamed<'d>> {
        let (Some(document), [subject, others @ ..]) = (&selection.document, &selection.subjects[..]) else {
            return refuse("There is no name to rename here.".into());
        };
        let occurrence = &subject.occurrence;
        let name = match document.text.tree().path_to(occurrence.span.start).last() {
            _ if occurrence.span.start == occurrence.span.end => {
                occurrence.target.declaration().map_or("", Declaration::name).to_owned()
            }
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
            Some(it) if is_main_of_compact_file(it) => refuse("A compact source file must have a `main`.".into()),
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
}

/// JLS 8.1.8.
fn is_main_of_compact_file(member: &Declaration) -> bool {
    member.name() == "main"
        && member.declared().kind == SymbolKind::Method
        && member.owner().is_some_and(|class| class.is_top_level() && class.declared().implicit)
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
