//! The features, one module each. They take a snapshot and a place or a name, and give plain values.

mod calls;
mod candidates;
mod definition;
mod dispatch;
mod doctor;
mod enclosing;
mod folds;
mod fuzzy;
mod hierarchy;
mod highlight;
mod hover;
mod implementations;
mod implicit_members;
mod inferred;
mod inspect;
mod item;
mod named;
mod outline;
mod outside;
mod packages;
mod possible;
mod references;
mod rename;
mod site;
mod structure;
mod suggestions;
mod symbols;
mod tokens;

use std::path::Path;
use std::sync::Arc;

pub use calls::Calls;
pub use doctor::Report;
pub use folds::{Fold, FoldKind, folds};
pub use highlight::{Access, Highlight};
pub use hover::{Hover, Markup};
use inferred::InferredType;
pub use inspect::{Problem, ProblemKind, StoredSymbol, TypedExpression, Typing};
pub use item::Item;
pub use named::Named;
pub use outline::{Entry, outline};
pub use possible::{Possible, Reason};
pub use rename::{Edit, FileChange, Plan, Refusal, Refused, Rename};
pub use structure::{SyntaxError, selections, syntax_errors};
pub use thermos_index::SymbolKind;
use thermos_resolve::{Declaration, Model, Occurrence, Subject, Target};
pub use thermos_syntax::{Columns, Position};
use thermos_syntax::{Lines, Span, word_at};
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
#[derive(Default)]
pub struct Selection {
    document: Option<Document>,
    subjects: Vec<Subject>,
    /// At `var`.
    inferred: Option<Box<InferredType>>,
    /// A package has no declaration, and so no subject.
    package: Option<packages::SelectedPackage>,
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
        let document = selection.document.as_ref()?;
        let span = match &selection.package {
            Some(package) => package.span,
            None => selection.subjects.first()?.occurrence.span,
        };
        Some(Range::of(&mut self.lines(document), span))
    }

    fn at_offset(&self, document: Document, offset: u32) -> Selection {
        let cursor = Span { start: offset, end: offset };
        self.with_model_of(&document, cursor, |model| {
            let subjects = model.subjects_at(offset);
            let inferred = if subjects.is_empty() { InferredType::at(model, offset).map(Box::new) } else { None };
            let package = if subjects.is_empty() { self.package_at(model, offset) } else { None };
            Selection { document: Some(document.clone()), subjects, inferred, package }
        })
    }

    /// Asks the semantic model of a whole file.
    fn with_model<T>(&self, document: &Document, ask: impl FnOnce(&Model) -> T) -> T {
        self.snapshot.resolve(document, |resolver, source| ask(&resolver.model(source)))
    }

    /// Asks the semantic model of the imports and members that meet `region`.
    fn with_model_of<T>(&self, document: &Document, region: Span, ask: impl FnOnce(&Model) -> T) -> T {
        self.snapshot.resolve(document, |resolver, source| ask(&resolver.model_of(source, region)))
    }

    /// The names in a file, in order.
    fn occurrences(&self, document: &Document) -> Vec<Occurrence> {
        self.with_model(document, |model| model.occurrences())
    }

    fn lines<'d>(&self, document: &'d Document) -> Lines<'d> {
        Lines::new(document.text.as_str(), self.columns)
    }

    /// Cheapest if `spans` ascend.
    fn locations(&self, document: &Document, spans: impl IntoIterator<Item = Span>) -> Vec<Location> {
        let mut lines = self.lines(document);
        let mut locations: Vec<Location> = Vec::new();
        for span in spans {
            let start = lines.position(span.start);
            let line = match locations.last() {
                Some(previous) if previous.range.start.line == start.line => previous.line.clone(),
                _ => self.with_lines.then(|| lines.line().into()),
            };
            let end = lines.position(span.end);
            locations.push(Location { path: document.path.clone(), range: Range { start, end }, line });
        }
        locations
    }

    /// The location of the word that starts at each of `offsets`.
    fn word_locations(&self, document: &Document, offsets: &[u32]) -> Vec<Location> {
        self.locations(document, offsets.iter().map(|offset| word_at(document.text.as_str(), *offset)))
    }
}

impl Selection {
    /// Whether there is a name here at all, resolved or not.
    pub fn is_name(&self) -> bool {
        !self.subjects.is_empty() || self.package.is_some()
    }

    pub fn is_resolved(&self) -> bool {
        self.package.is_some()
            || self.subjects.iter().any(|subject| !matches!(subject.occurrence.target, Target::Unresolved))
    }

    /// Whether errors or missing types left several overloads possible here.
    pub fn is_guess(&self) -> bool {
        self.subjects.iter().any(|subject| subject.occurrence.is_guess)
    }

    /// The subjects that are classes, members or modules, each with its declaration.
    fn symbols(&self) -> impl Iterator<Item = (&Subject, &Declaration)> {
        self.subjects.iter().filter_map(|subject| Some((subject, subject.occurrence.target.declaration()?)))
    }

    fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.symbols().map(|(_, declaration)| declaration)
    }
}

/// Sorts by path as text, then by position, and drops repeats.
fn sorted(mut locations: Vec<Location>) -> Vec<Location> {
    locations.sort_by(|a, b| (a.path.as_os_str(), a.range).cmp(&(b.path.as_os_str(), b.range)));
    locations.dedup_by(|a, b| a.range == b.range && a.path.as_os_str() == b.path.as_os_str());
    locations
}
