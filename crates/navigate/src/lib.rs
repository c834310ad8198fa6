//! The features, one module each. They take a snapshot and a place or a name, and give plain values.

mod calls;
mod candidates;
mod definition;
mod doctor;
mod hierarchy;
mod highlight;
mod hover;
mod item;
mod named;
mod outline;
mod references;
mod rename;
mod site;
mod structure;
mod symbols;
mod tokens;

use std::path::Path;
use std::sync::Arc;

pub use calls::Calls;
pub use doctor::Report;
pub use highlight::{Access, Highlight};
pub use hover::{Hover, Markup};
pub use item::Item;
pub use named::Named;
pub use outline::{Entry, outline};
pub use rename::{Edit, Refusal, Rename};
pub use structure::{Fold, FoldKind, SyntaxError, folds, selections, syntax_errors};
pub use thermos_index::SymbolKind;
use thermos_resolve::{Analysis, Declaration, Subject, Target};
pub use thermos_syntax::{Columns, Position};
use thermos_syntax::{Lines, Span};
use thermos_workspace::{Document, Result, Snapshot};
pub use tokens::{Token, TokenKind};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Range {
    fn of(lines: &mut Lines, span: Span) -> Self {
        Self { start: lines.position(span.start), end: lines.position(span.end) }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub path: Arc<Path>,
    pub range: Range,
    /// The line that it starts on, if the navigator was asked for lines.
    pub line: Option<Arc<str>>,
}

/// What a question is about. It has no subject if there is no name at the place, and several at a static import.
pub struct Selection {
    document: Option<Document>,
    subjects: Vec<Subject>,
}

/// Answers questions on one snapshot.
#[derive(Clone, Copy)]
pub struct Navigator<'s> {
    snapshot: &'s Snapshot<'s>,
    columns: Columns,
    with_lines: bool,
}

impl<'s> Navigator<'s> {
    pub fn new(snapshot: &'s Snapshot<'s>, columns: Columns) -> Self {
        Self { snapshot, columns, with_lines: false }
    }

    /// Makes each [`Location`] carry its line.
    pub fn with_lines(self) -> Self {
        Self { with_lines: true, ..self }
    }

    /// The name at a position. One past the end of its line or of the file is moved back there.
    pub fn at(&self, path: &Path, position: Position) -> Result<Selection> {
        let document = self.snapshot.open(path)?;
        let offset = self.lines(&document).offset(position).unwrap_or(document.text.as_str().len() as u32);
        Ok(self.at_offset(document, offset))
    }

    /// The range of the selected name.
    pub fn range_of(&self, selection: &Selection) -> Option<Range> {
        Some(Range::of(&mut self.lines(selection.document.as_ref()?), selection.subjects.first()?.occurrence.span))
    }

    fn at_offset(&self, document: Document, offset: u32) -> Selection {
        let subjects = self.snapshot.resolve(&document, |resolver, source| resolver.subjects_at(source, offset));
        Selection { document: Some(document), subjects }
    }

    fn analyze(&self, document: &Document) -> Analysis {
        self.snapshot.resolve(document, |resolver, source| resolver.analyze(source))
    }

    fn lines<'d>(&self, document: &'d Document) -> Lines<'d> {
        Lines::new(document.text.as_str(), self.columns)
    }

    /// Cheapest if `spans` ascend.
    fn locations(&self, document: &Document, spans: impl IntoIterator<Item = Span>) -> Vec<Location> {
        let (mut lines, mut last) = (self.lines(document), None::<(u32, Arc<str>)>);
        let location = |span: Span| {
            let start = lines.position(span.start);
            if self.with_lines && last.as_ref().is_none_or(|(line, _)| *line != start.line) {
                last = Some((start.line, lines.line().into()));
            }
            let (range, line) =
                (Range { start, end: lines.position(span.end) }, last.as_ref().map(|(_, text)| text.clone()));
            Location { path: document.path.clone(), range, line }
        };
        spans.into_iter().map(location).collect()
    }
}

impl Selection {
    /// Whether there is a name here at all, resolved or not.
    pub fn is_name(&self) -> bool {
        !self.subjects.is_empty()
    }

    pub fn is_resolved(&self) -> bool {
        self.subjects.iter().any(|subject| !matches!(subject.occurrence.target, Target::Unresolved))
    }

    fn declarations(&self) -> impl Iterator<Item = (&Subject, &Declaration)> {
        self.subjects.iter().filter_map(|subject| Some((subject, subject.occurrence.target.declaration()?)))
    }
}

/// Sorts by path as text, then by position, and drops repeats.
fn tidy(mut locations: Vec<Location>) -> Vec<Location> {
    locations.sort_by(|a, b| (a.path.as_os_str(), a.range).cmp(&(b.path.as_os_str(), b.range)));
    locations.dedup_by(|a, b| a.range == b.range && a.path.as_os_str() == b.path.as_os_str());
    locations
}
