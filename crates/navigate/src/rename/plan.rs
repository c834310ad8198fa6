//! What a rename or a move comes to: the files' edits and new paths, and what it could not settle.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use thermos_resolve::Origin;
use thermos_workspace::{Error, Result, Text};

use super::affected::Replacement;
use super::resources::OtherFile;
use super::{Draft, Edit, Refusal};
use crate::{Navigator, Possible, Range};

pub struct Plan {
    /// In the order of their paths.
    pub files: Vec<FileChange>,
    /// The places that may need an edit too, and have none.
    pub possible: Vec<Possible>,
    /// What else the user should know.
    pub warnings: Vec<String>,
    root: PathBuf,
}

/// A file moves after its edits.
pub struct FileChange {
    pub path: Arc<Path>,
    pub new_path: Option<PathBuf>,
    /// In order. No two of them touch.
    pub edits: Vec<Edit>,
    /// `None` if the file only moves, and was not read.
    source: Option<Source>,
}

/// What the edits were made for.
struct Source {
    text: Arc<Text>,
    encoding: Option<String>,
    replacements: Vec<Replacement>,
}

/// Why there is no plan.
pub struct Refused {
    /// A sentence.
    pub reason: String,
    /// The edit that was found to be unsafe, if it got that far.
    pub unverified: Option<Box<Plan>>,
}

impl Plan {
    /// Why the plan is not to be carried out where nobody can be asked, if a possible place is in Java.
    pub fn refusal_for_possible_use(&self) -> Option<Refusal> {
        let mut in_java = self.possible.iter().filter(|it| is_java(&it.location.path));
        let first = in_java.next()?;
        let others = match in_java.count() {
            0 => String::new(),
            count => format!(" So may {count} more."),
        };
        Some(Refusal(format!("The name at {} may be a use of it: {}.{others}", self.place_of(first), first.reason)))
    }

    /// The path in the workspace, and the line.
    pub fn place_of(&self, possible: &Possible) -> String {
        let path = &possible.location.path;
        format!(
            "{}:{}",
            path.strip_prefix(&self.root).unwrap_or(path).display(),
            possible.location.range.start.line + 1
        )
    }
}

impl FileChange {
    /// Applies the edits to the file's bytes, in its own encoding. Fails unless those are what the edits were made for.
    pub fn apply(&self, bytes: &[u8]) -> Result<Vec<u8>> {
        let Some(source) = &self.source else { return Ok(bytes.to_vec()) };
        let path = self.path.display();
        let encoding = source.encoding.as_deref();
        if thermos_syntax::decode(bytes.to_vec(), encoding).text != source.text.as_str() {
            return Err(Error::Input(format!("{path} has changed since it was read; try again")));
        }
        let replacements: Vec<_> = source.replacements.iter().map(|it| (it.span, it.text.as_str())).collect();
        thermos_syntax::rewrite(bytes, encoding, &replacements)
            .ok_or_else(|| Error::Input(format!("the new text of {path} cannot be written in that file's encoding")))
    }
}

impl Navigator<'_> {
    pub(super) fn finish(&self, mut draft: Draft) -> Result<Plan> {
        let possible = self.possible_places_of(&draft)?;
        let mut files = Vec::new();
        for file in std::mem::take(&mut draft.files).into_iter().filter(|file| file.is_changed()) {
            let encoding = self.encoding_of(file.document.origin);
            let source = Source { text: file.document.text, encoding, replacements: joined(file.replacements) };
            files.push(self.file_change(file.document.path, file.new_path, source));
        }
        for (path, OtherFile { text, replacements, new_path, .. }) in draft.other_files {
            let source = text.map(|text| Source { text, encoding: None, replacements: joined(replacements) });
            files.push(match source {
                Some(source) => self.file_change(path.into(), new_path, source),
                None => FileChange { path: path.into(), new_path, edits: Vec::new(), source: None },
            });
        }
        files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(Plan { files, possible, warnings: draft.warnings, root: self.snapshot.root().to_owned() })
    }

    fn file_change(&self, path: Arc<Path>, new_path: Option<PathBuf>, source: Source) -> FileChange {
        let mut lines = thermos_syntax::Lines::new(source.text.as_str(), self.columns);
        let mut edits = Vec::new();
        for replacement in &source.replacements {
            edits.push(Edit { range: Range::of(&mut lines, replacement.span), text: replacement.text.clone() });
        }
        FileChange { path, new_path, edits, source: Some(source) }
    }

    fn encoding_of(&self, origin: Origin) -> Option<String> {
        let project = self.snapshot.project();
        match self.snapshot.file_of(origin).and_then(|file| self.snapshot.module_of(file)) {
            Some(module) => project.modules[module].encoding.clone(),
            None => project.encoding.clone(),
        }
    }
}

/// Joins those that touch: editors differ in the order that they give to edits at one place.
fn joined(replacements: Vec<Replacement>) -> Vec<Replacement> {
    let mut joined: Vec<Replacement> = Vec::new();
    for next in replacements {
        match joined.last_mut() {
            Some(last) if last.span.end == next.span.start => {
                last.span.end = next.span.end;
                last.text += &next.text;
            }
            _ => joined.push(next),
        }
    }
    joined
}

pub(super) fn is_java(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "java")
}
