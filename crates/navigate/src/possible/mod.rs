//! What an answer may lack: the places that could mean the target, and could not be settled.

mod outside;
mod overrides;
mod spelling;

use std::fmt;

pub(crate) use overrides::is_marked_as_override;
use rustc_hash::FxHashSet;
use thermos_index::{Cause, Reference, Role, SymbolKind};
use thermos_resolve::{Declaration, Receiver, Subject, Target};
use thermos_syntax::{Kind, Node};
use thermos_workspace::{Document, Result};

use crate::dispatch::related;
use crate::{Item, Location, Navigator, Selection};

/// A place that is not in an answer, but could belong there.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Possible {
    pub location: Location,
    pub reason: Reason,
    /// The declaration around it, for a possible call in Java.
    pub caller: Option<Item>,
}

/// It is displayed as a clause about the place.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Reason {
    UnknownReceiver,
    UnknownName,
    GuessedOverload,
    MissingSupertype,
    Skipped,
    Conflict,
    ResolverFailed,
    Kotlin,
    Groovy,
    Scala,
    Jsp,
    Resource,
    FileName,
}

impl Reason {
    /// Whether a class that is not on this machine could be to blame.
    pub fn may_be_missing_class(self) -> bool {
        matches!(self, Self::UnknownReceiver | Self::UnknownName | Self::GuessedOverload | Self::MissingSupertype)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::UnknownReceiver => "the receiver's class is missing or unknown",
            Self::UnknownName => "the name cannot be resolved",
            Self::GuessedOverload => "the overload is a guess",
            Self::MissingSupertype => "a supertype is missing",
            Self::Skipped => "the parser skipped it after a syntax error",
            Self::Conflict => "it is on the other side of a merge conflict",
            Self::ResolverFailed => "the resolver failed on the file",
            Self::Kotlin => "it is in Kotlin code",
            Self::Groovy => "it is in Groovy code",
            Self::Scala => "it is in Scala code",
            Self::Jsp => "it is in a JSP page",
            Self::Resource => "it is in a resource",
            Self::FileName => "the file is named after the class",
        })
    }
}

impl From<Cause> for Reason {
    fn from(cause: Cause) -> Self {
        match cause {
            Cause::UnknownReceiver => Self::UnknownReceiver,
            Cause::UnknownName => Self::UnknownName,
            Cause::Guess => Self::GuessedOverload,
            Cause::MissingSupertype => Self::MissingSupertype,
            Cause::Skipped => Self::Skipped,
            Cause::Conflict => Self::Conflict,
            Cause::Failure => Self::ResolverFailed,
        }
    }
}

impl Possible {
    /// "2 possible places (the overload is a guess)", with each reason once; `None` if there are none.
    pub fn summary(places: &[Self]) -> Option<String> {
        let mut reasons: Vec<_> = places.iter().map(|place| place.reason).collect();
        reasons.sort_unstable();
        reasons.dedup();
        let reasons: Vec<_> = reasons.iter().map(Reason::to_string).collect();
        let noun = if places.len() == 1 { "place" } else { "places" };
        (!places.is_empty()).then(|| format!("{} possible {noun} ({})", places.len(), reasons.join("; ")))
    }
}

/// Which uses are asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Uses,
    Calls,
}

/// A stored place, with why it is only possible.
struct Candidate {
    reference: Reference,
    reason: Reason,
}

impl Navigator<'_> {
    /// What [`Self::references`] may lack, given its answer.
    pub fn possible_references(&self, selection: &Selection, found: &[Location]) -> Result<Vec<Possible>> {
        let mut places = Vec::new();
        for (subject, declaration) in selection.symbols() {
            places.extend(self.possible_places(subject, declaration, Wanted::Uses)?);
            places.extend(self.possible_uses_outside_java(subject, declaration, Wanted::Uses)?);
        }
        if let Some(package) = &selection.package {
            places.extend(self.package_mentions_outside_java(&package.name)?.into_iter().map(Possible::from));
        }
        if let (Some(document), Some(subject)) = (&selection.document, selection.subjects.first())
            && let Target::Local { offset, .. } = subject.occurrence.target
        {
            places.extend(self.possible_local_uses(document, offset));
        }
        Ok(tidy(places, found))
    }

    /// The skipped names that are spelled like the local declared at `offset`, from there to the end of its member.
    pub(crate) fn possible_local_uses(&self, document: &Document, offset: u32) -> Vec<Possible> {
        let tree = document.text.tree();
        let Some(declared) = tree.path_to(offset).last() else { return Vec::new() };
        let is_member = |node: &Node| matches!(node.kind(), Kind::Method | Kind::Initializer | Kind::Class(_));
        let end = tree.path_to(offset).filter(is_member).last().map_or(u32::MAX, |member| member.span().end);
        let mut places = Vec::new();
        for skipped in tree.skipped_names() {
            if skipped.name == declared.name() && (offset..=end).contains(&skipped.span.start) {
                places.push((
                    skipped.span.start,
                    if skipped.is_in_conflict { Reason::Conflict } else { Reason::Skipped },
                ));
            }
        }
        places.sort_unstable();
        self.possible_at(document, places, Wanted::Uses)
    }

    /// What [`Self::callers`] may lack, given its answer.
    pub fn possible_callers(&self, selection: &Selection, found: &[crate::Calls]) -> Result<Vec<Possible>> {
        let Some((subject, declaration)) = selection.symbols().next() else { return Ok(Vec::new()) };
        let mut places = self.possible_places(subject, declaration, Wanted::Calls)?;
        places.extend(self.possible_uses_outside_java(subject, declaration, Wanted::Calls)?);
        Ok(tidy(places, found.iter().flat_map(|calls| &calls.sites)))
    }

    /// What [`Self::implementations`] may lack, given its answer.
    pub fn possible_implementations(&self, selection: &Selection, found: &[Location]) -> Result<Vec<Possible>> {
        let mut places = Vec::new();
        for (subject, declaration) in selection.symbols() {
            let class = declaration.owner().filter(|_| declaration.declared().kind == SymbolKind::Constructor);
            let target = class.as_ref().unwrap_or(declaration);
            let candidates = self.unseen_implementations(subject, target)?;
            places.extend(self.locate(candidates, Wanted::Uses, |_, _| true)?);
            if !matches!(subject.receiver, Some(Receiver::Exact)) {
                places.extend(self.possible_implementations_outside_java(target)?);
            }
        }
        Ok(tidy(places, found))
    }

    /// The places that could be uses of `declaration`. A certain use may be among them.
    pub(crate) fn possible_places(
        &self,
        subject: &Subject,
        declaration: &Declaration,
        wanted: Wanted,
    ) -> Result<Vec<Possible>> {
        let index = self.snapshot.bind(|| self.files_to_search(declaration))?;
        let mut candidates = self.spelled_like(&index, declaration, wanted);
        for related in related(&index, subject, declaration, true) {
            for reference in index.references(related.key) {
                if let Role::Uncertain(uncertainty) = reference.role {
                    candidates.push(Candidate { reference, reason: uncertainty.cause.into() });
                }
            }
        }
        candidates.extend(self.calls_of_unseen_overriders(&index, subject, declaration));
        let could_mean = |document: &Document, offset| self.is_qualified_like(declaration, document, offset);
        let mut places = self.locate(candidates, wanted, could_mean)?;
        places.extend(self.calls_of_unseen_overridden(&index, subject, declaration, wanted)?);
        Ok(places)
    }

    /// Reads the candidates' files, and keeps those that `is_kept` takes.
    fn locate(
        &self,
        mut candidates: Vec<Candidate>,
        wanted: Wanted,
        is_kept: impl Fn(&Document, u32) -> bool + Sync,
    ) -> Result<Vec<Possible>> {
        candidates.sort_unstable_by_key(|it| (it.reference.file, it.reference.offset, it.reason));
        let in_file = |document: &Document, offsets: &[u32]| {
            let Some(file) = self.snapshot.file_of(document.origin) else { return Vec::new() };
            let reason_at = |offset: u32| {
                let place = (file.key(), offset);
                candidates[candidates.partition_point(|it| (it.reference.file, it.reference.offset) < place)].reason
            };
            let kept = offsets.iter().filter(|offset| is_kept(document, **offset));
            self.possible_at(document, kept.map(|&offset| (offset, reason_at(offset))).collect(), wanted)
        };
        Ok(self.by_file(candidates.iter().map(|it| it.reference).collect(), in_file)?.concat())
    }

    /// `places` has ascending offsets.
    fn possible_at(&self, document: &Document, places: Vec<(u32, Reason)>, wanted: Wanted) -> Vec<Possible> {
        let offsets: Vec<_> = places.iter().map(|(offset, _)| *offset).collect();
        let outline = (wanted == Wanted::Calls).then(|| self.snapshot.outline(document));
        let mut possible = Vec::new();
        for ((offset, reason), location) in places.into_iter().zip(self.word_locations(document, &offsets)) {
            let caller = outline.as_ref().and_then(|outline| self.enclosing_item(document, outline, offset));
            possible.push(Possible { location, reason, caller });
        }
        possible
    }
}

/// In the order of an answer, each place once, and without those that are `certain`.
fn tidy<'l>(mut places: Vec<Possible>, certain: impl IntoIterator<Item = &'l Location>) -> Vec<Possible> {
    if places.is_empty() {
        return places;
    }
    fn key(location: &Location) -> (&std::ffi::OsStr, u32, u32) {
        (location.path.as_os_str(), location.range.start.line, location.range.start.column)
    }
    let certain: FxHashSet<_> = certain.into_iter().map(key).collect();
    places.retain(|place| !certain.contains(&key(&place.location)));
    places.sort_by(|a, b| (key(&a.location), a.reason).cmp(&(key(&b.location), b.reason)));
    places.dedup_by(|a, b| key(&a.location) == key(&b.location));
    places
}
