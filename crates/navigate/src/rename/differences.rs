//! Compares a renamed file with the old, name by name.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use thermos_index::{FileKey, Role, SymbolId, SymbolKey};
use thermos_resolve::{Declaration, LocalKind, Occurrence, Origin, Override, Target};
use thermos_syntax::{Flags, Span, Tree, word_at};
use thermos_workspace::Document;

use super::affected::Analysis;
use super::clashes::clashes;
use super::{Affected, Draft};
use crate::Navigator;

pub(super) struct Difference {
    /// The first way in which the file does not mean what it did, as a sentence.
    pub(super) reason: String,
    /// The old offsets of the names that mean something else, or have become ambiguous.
    pub(super) changed_names: Vec<u32>,
}

/// What a name means, in terms that a rename leaves alone: the file and the offset that its declaration has after it.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    Symbol { file: FileKey, offset: u32, symbol: SymbolId },
    Local { file: FileKey, offset: u32, is_label: bool },
    Library(SymbolKey),
    Unresolved,
}

#[derive(Debug, Default)]
struct ResolvedName {
    meanings: Vec<Meaning>,
    /// For a declaration, how many others it repeats, overrides or clashes with; for a use, whether it is ambiguous.
    conflicts: usize,
    is_guess: bool,
}

/// By their offsets in the new text.
type Names = BTreeMap<u32, ResolvedName>;

/// Maps the old files and offsets to the new. The default leaves them as they are.
#[derive(Default)]
pub(super) struct Renumbering<'f> {
    changed: FxHashMap<Origin, (&'f Affected, Origin)>,
}

impl<'f> Renumbering<'f> {
    pub(super) fn add(&mut self, file: &'f Affected, new_origin: Origin) {
        self.changed.insert(file.document.origin, (file, new_origin));
    }

    fn place(&self, origin: Origin, offset: u32) -> (Origin, u32) {
        match self.changed.get(&origin) {
            Some((file, new_origin)) => (*new_origin, file.new_offset(offset)),
            None => (origin, offset),
        }
    }

    fn meaning(&self, declaration: &Declaration) -> Meaning {
        match self.place(declaration.origin, declaration.declared().offset) {
            (Origin::File(file), offset) => Meaning::Symbol { file, offset, symbol: declaration.symbol },
            _ => Meaning::Library(declaration.key),
        }
    }

    /// Each name outside imports and documentation that `is_compared`.
    fn names(&self, document: &Document, analysis: &Analysis, is_compared: impl Fn(&Occurrence) -> bool) -> Names {
        let imports = import_spans(document.text.tree());
        let mut names = Names::new();
        for (occurrence, conflicts) in analysis.occurrences.iter().zip(&analysis.conflicts) {
            let is_imported = imports.iter().any(|import| import.touches(occurrence.span.end));
            if occurrence.role == Some(Role::Doc) || is_imported || !is_compared(occurrence) {
                continue;
            }
            let meaning = match &occurrence.target {
                Target::Symbol(declaration) => self.meaning(declaration),
                Target::Local { offset, kind } => match self.place(document.origin, *offset) {
                    (Origin::File(file), offset) => {
                        Meaning::Local { file, offset, is_label: *kind == LocalKind::Label }
                    }
                    _ => Meaning::Unresolved,
                },
                Target::Unresolved => Meaning::Unresolved,
            };
            let (_, offset) = self.place(document.origin, occurrence.span.start);
            let name = names.entry(offset).or_default();
            name.meanings.push(meaning);
            name.conflicts += conflicts;
            name.is_guess |= occurrence.is_guess;
        }
        names
    }

    /// The two methods of each pair, in either order.
    fn overrides<'a>(&self, analysis: &'a Analysis) -> BTreeMap<[Meaning; 2], &'a Override> {
        let mut pairs = BTreeMap::new();
        for pair in &analysis.overrides {
            let mut meanings = [self.meaning(&pair.upper), self.meaning(&pair.lower)];
            meanings.sort();
            pairs.insert(meanings, pair);
        }
        pairs
    }
}

/// One file, before and after.
struct Comparison<'c> {
    navigator: &'c Navigator<'c>,
    renumbering: &'c Renumbering<'c>,
    old: &'c Affected,
    new: &'c Document,
    after: &'c Analysis,
}

impl Navigator<'_> {
    pub(super) fn difference(
        &self,
        draft: &Draft,
        renumbering: &Renumbering,
        old: &Affected,
        new: &Document,
        after: &Analysis,
    ) -> Option<Difference> {
        let comparison = Comparison { navigator: self, renumbering, old, new, after };
        let changes = comparison.changed_names();
        let reason = comparison
            .new_clash(draft)
            .or_else(|| comparison.lost_access())
            .or_else(|| changes.iter().min_by_key(|(_, change)| *change).map(|it| comparison.describe(*it)))
            .or_else(|| comparison.broken_import())
            .or_else(|| comparison.changed_override())?;
        Some(Difference { reason, changed_names: changes.iter().map(|(offset, _)| old.old_offset(*offset)).collect() })
    }
}

/// What has become of a name. The first explains the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Conflict,
    OtherMeaning,
    NoMeaning,
}

impl Comparison<'_> {
    /// `offset` is in the new text; the user has the old one.
    fn place(&self, offset: u32) -> String {
        self.navigator.describe_place(&self.old.document, self.old.old_offset(offset))
    }

    fn new_clash(&self, draft: &Draft) -> Option<String> {
        draft.families.iter().find_map(|family| {
            let name = &family.new;
            let old_count = clashes(self.old.document.text.tree(), name).len();
            let place = self.place(*clashes(self.new.text.tree(), name).get(old_count)?);
            Some(format!("As `{name}`, `{}` would clash with another declaration or import at {place}.", family.old))
        })
    }

    /// Each with its offset in the new text. What the rename has inserted has nothing to be compared with, and
    /// neither have the identifiers of a package that it has replaced.
    fn changed_names(&self) -> Vec<(u32, Change)> {
        let replaced_at =
            |offset| self.old.replacements.iter().any(|it| it.span.start <= offset && offset < it.span.end);
        let is_unresolved = |it: &Occurrence| matches!(it.target, Target::Unresolved);
        let is_inserted = |offset| self.old.new_offset(self.old.old_offset(offset)) > offset;
        let old_names = self
            .renumbering
            .names(&self.old.document, &self.old.analysis, |it| !(is_unresolved(it) && replaced_at(it.span.start)));
        let new_names = Renumbering::default().names(self.new, self.after, |it| {
            !(is_inserted(it.span.start) || is_unresolved(it) && replaced_at(self.old.old_offset(it.span.start)))
        });
        let mut changes = Vec::new();
        for (offset, was) in &old_names {
            match new_names.get(offset) {
                // What was a guess is a possible place, whatever it is now.
                Some(is) if is.conflicts != was.conflicts || (is.is_guess && !was.is_guess) => {
                    changes.push((*offset, Change::Conflict));
                }
                Some(is) if is.meanings == was.meanings => {}
                Some(is) if is.meanings != [Meaning::Unresolved] => changes.push((*offset, Change::OtherMeaning)),
                _ => changes.push((*offset, Change::NoMeaning)),
            }
        }
        for offset in new_names.keys().filter(|offset| !old_names.contains_key(offset)) {
            changes.push((*offset, Change::OtherMeaning));
        }
        changes
    }

    fn describe(&self, (offset, change): (u32, Change)) -> String {
        let text = self.new.text.as_str();
        let name = word_at(text, offset).of(text);
        let place = self.place(offset);
        match change {
            Change::Conflict => format!("`{name}` would clash with, or override, another declaration at {place}."),
            Change::OtherMeaning => format!("`{name}` at {place} would come to mean something else."),
            Change::NoMeaning => format!("`{name}` at {place} could no longer be resolved."),
        }
    }

    fn lost_access(&self) -> Option<String> {
        let known: FxHashSet<_> =
            self.old.analysis.inaccessible.iter().map(|it| self.old.new_offset(it.span.end)).collect();
        let lost = self.after.inaccessible.iter().find(|it| !known.contains(&it.span.end))?;
        let flags = lost.declaration.flags();
        let access = if flags.contains(Flags::PROTECTED) {
            "protected"
        } else if flags.contains(Flags::SEALED | Flags::PUBLIC) {
            "sealed"
        } else {
            "package-private"
        };
        let name = lost.declaration.name();
        Some(format!("`{name}` is {access}, and could no longer be used at {}.", self.place(lost.span.start)))
    }

    fn broken_import(&self) -> Option<String> {
        let known: FxHashSet<_> = unresolved_imports(&self.old.document, &self.old.analysis).into_iter().collect();
        let mut unresolved = unresolved_imports(self.new, self.after).into_iter();
        let offset = unresolved.find(|offset| !known.contains(&self.old.old_offset(*offset)))?;
        Some(self.describe((offset, Change::NoMeaning)))
    }

    fn changed_override(&self) -> Option<String> {
        let old_pairs = self.renumbering.overrides(&self.old.analysis);
        let new_pairs = Renumbering::default().overrides(self.after);
        let gained = new_pairs.iter().find(|(meanings, _)| !old_pairs.contains_key(*meanings));
        let lost = old_pairs.iter().find(|(meanings, _)| !new_pairs.contains_key(*meanings));
        let (_, pair) = gained.or(lost)?;
        let [lower, upper] =
            [&pair.lower, &pair.upper].map(|it| format!("{}#{}", it.outline.container(it.symbol), it.name()));
        let verb = if gained.is_some() { "override, or clash with," } else { "no longer override" };
        let first_line = self.place(0);
        Some(format!("`{lower}` would {verb} `{upper}` in {}.", first_line.trim_end_matches(":1")))
    }
}

fn import_spans(tree: &Tree) -> Vec<Span> {
    tree.unit().imports().map(|import| import.node().span()).collect()
}

fn unresolved_imports(document: &Document, analysis: &Analysis) -> Vec<u32> {
    let imports = import_spans(document.text.tree());
    let unresolved = analysis.occurrences.iter().filter(|it| matches!(it.target, Target::Unresolved));
    unresolved.map(|it| it.span.start).filter(|start| imports.iter().any(|import| import.touches(*start))).collect()
}
