//! Resolves the renamed code, and compares it with the old name by name.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use thermos_index::{FileKey, Role, SymbolId, SymbolKey};
use thermos_resolve::{Declaration, LocalKind, Origin, Target};
use thermos_syntax::{Tree, word_at};
use thermos_workspace::{Document, Text, map_in_parallel};

use super::affected::Analysis;
use super::clashes::clashes;
use super::family::Family;
use super::{Affected, Attempt, refuse};
use crate::Navigator;

/// What a name means, in terms that a rename leaves alone. An offset is that of the declaration in the new text.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    Symbol { file: FileKey, offset: u32, symbol: SymbolId },
    Local { file: FileKey, offset: u32, is_label: bool },
    Library(SymbolKey),
    Unresolved,
}

#[derive(Debug, PartialEq, Eq)]
struct ResolvedName {
    /// In the new text.
    offset: u32,
    meaning: Meaning,
    /// For a declaration, how many others it repeats, overrides or clashes with; for a use, whether it is ambiguous.
    conflicts: usize,
}

/// Maps offsets in the old texts to those in the new. The default leaves them as they are.
#[derive(Default)]
struct Shift<'f> {
    edited: FxHashMap<Origin, &'f Affected>,
}

impl Navigator<'_> {
    pub(super) fn verify(&self, family: &Family, files: &mut Vec<Affected>) -> Attempt<()> {
        // A name that stays as it is can only be captured if it is spelled like a new one.
        let mentioning = family.members.values().flat_map(|member| self.mentioning(&member.new_name));
        self.add_files(mentioning.collect(), files)?;
        let mut buffers = self.snapshot.buffers().clone();
        let mut shift = Shift::default();
        for file in files.iter().filter(|file| file.is_edited()) {
            buffers.set(file.document.path.to_path_buf(), Arc::new(Text::new(file.new_text())));
            shift.edited.insert(file.document.origin, file);
        }
        let differences = self.snapshot.suppose(&buffers, |snapshot| {
            let after = Navigator::new(snapshot, self.columns);
            map_in_parallel(files, |file| {
                let document = snapshot.open(&file.document.path)?;
                Ok(self.difference(family, file, &shift, &document, &after.analyze(&document)))
            })
        })?;
        match differences.into_iter().flatten().next() {
            Some(reason) => refuse(reason),
            None => Ok(()),
        }
    }

    /// The first way in which `new` does not mean what `old` did, as a sentence.
    fn difference(
        &self,
        family: &Family,
        old: &Affected,
        shift: &Shift,
        new: &Document,
        after: &Analysis,
    ) -> Option<String> {
        let new_name = &family.new;
        let place = |offset| self.describe_place(new, offset);

        let old_clashes = clashes(old.document.text.tree(), new_name);
        let new_clashes = clashes(new.text.tree(), new_name);
        if let Some(offset) = new_clashes.get(old_clashes.len()) {
            return Some(format!("`{new_name}` would clash with another declaration or import at {}.", place(*offset)));
        }

        let old_names = names(&old.analysis, old.document.text.tree(), new.origin, shift);
        let new_names = names(after, new.text.tree(), new.origin, &Shift::default());
        for (was, is) in old_names.iter().zip(&new_names) {
            if was.offset == is.offset && was.conflicts != is.conflicts {
                let place = place(is.offset);
                return Some(format!("`{new_name}` would clash with, or override, another declaration at {place}."));
            }
        }
        if let Some(offset) = first_difference(&old_names, &new_names) {
            let name = word_at(new.text.as_str(), offset).of(new.text.as_str());
            return Some(format!("`{name}` at {} would come to mean something else.", place(offset)));
        }

        if overrides(&old.analysis, shift) != overrides(after, &Shift::default()) {
            let first_line = place(0);
            let file = first_line.trim_end_matches(":1");
            return Some(format!("Renaming `{}` would change what overrides what in {file}.", family.old));
        }
        None
    }
}

/// Each name outside imports and documentation.
fn names(analysis: &Analysis, tree: &Tree, origin: Origin, shift: &Shift) -> Vec<ResolvedName> {
    let imports: Vec<_> = tree.unit().imports().map(|import| import.node().span()).collect();
    let mut names = Vec::new();
    for (occurrence, conflicts) in analysis.occurrences.iter().zip(&analysis.conflicts) {
        if occurrence.role == Some(Role::Doc) || imports.iter().any(|import| import.touches(occurrence.span.end)) {
            continue;
        }
        let meaning = match (&occurrence.target, origin) {
            (Target::Symbol(declaration), _) => shift.meaning(declaration),
            (Target::Local { offset, kind }, Origin::File(file)) => {
                Meaning::Local { file, offset: shift.offset(origin, *offset), is_label: *kind == LocalKind::Label }
            }
            _ => Meaning::Unresolved,
        };
        names.push(ResolvedName {
            offset: shift.offset(origin, occurrence.span.start),
            meaning,
            conflicts: conflicts + usize::from(occurrence.is_guess),
        });
    }
    names
}

/// The offset of the first name that differs, or that only one side has.
fn first_difference(old: &[ResolvedName], new: &[ResolvedName]) -> Option<u32> {
    let equal = old.iter().zip(new).take_while(|(was, is)| was == is).count();
    [old.get(equal), new.get(equal)].into_iter().flatten().map(|name| name.offset).min()
}

/// Each overridden method with one that overrides it, sorted.
fn overrides(analysis: &Analysis, shift: &Shift) -> Vec<(Meaning, Meaning)> {
    let mut pairs: Vec<_> =
        analysis.overrides.iter().map(|pair| (shift.meaning(&pair.upper), shift.meaning(&pair.lower))).collect();
    pairs.sort();
    pairs
}

impl Shift<'_> {
    fn offset(&self, origin: Origin, offset: u32) -> u32 {
        self.edited.get(&origin).map_or(offset, |file| file.new_offset(offset))
    }

    fn meaning(&self, declaration: &Declaration) -> Meaning {
        let Origin::File(file) = declaration.origin else { return Meaning::Library(declaration.key) };
        let offset = self.offset(declaration.origin, declaration.declared().offset);
        Meaning::Symbol { file, offset, symbol: declaration.symbol }
    }
}
