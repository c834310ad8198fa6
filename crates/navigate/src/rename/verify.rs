//! Resolves the renamed code, and compares it with the old name by name.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use thermos_index::{Role, SymbolKey};
use thermos_resolve::{Analysis, Declaration, LocalKind, Occurrence, Origin, Target};
use thermos_syntax::{ImportKind, Kind, Node, Tree};
use thermos_workspace::{Document, Text, map_in_parallel};

use super::family::Family;
use super::{Affected, Attempt, refuse};
use crate::Navigator;

/// What a name means, in terms that a rename leaves alone.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    /// A file's key, the offset of the declaration, and its position in its outline.
    Declared(u64, u32, Option<u32>),
    Library(SymbolKey),
    Unresolved,
}

/// Maps offsets in the old texts to those in the new.
#[derive(Default)]
struct Shift<'f>(FxHashMap<Origin, &'f Affected>);

impl Navigator<'_> {
    pub(super) fn verify(&self, family: &Family, files: &mut Vec<Affected>) -> Attempt<()> {
        // A name that stays as it is can only be captured if it is spelled like a new one.
        let names = family.symbols.values().map(|(_, name)| name);
        self.add_files(names.flat_map(|name| self.mentioning(name)).collect(), files)?;
        let mut buffers = self.snapshot.buffers().clone();
        let edited = || files.iter().filter(|file| !file.replacements.is_empty());
        edited()
            .for_each(|file| buffers.set(file.document.path.to_path_buf(), Arc::new(Text::new(renamed_text(file)))));
        let shift = Shift(edited().map(|file| (file.document.origin, file)).collect());
        let differences = self.snapshot.suppose(&buffers, |snapshot| {
            let after = Navigator::new(snapshot, self.columns);
            map_in_parallel(files, |file| {
                let document = snapshot.open(&file.document.path)?;
                Ok(self.difference(family, file, &shift, &document, &after.analyze(&document)))
            })
        })?;
        differences.into_iter().flatten().next().map_or(Ok(()), refuse)
    }

    fn difference(
        &self,
        family: &Family,
        old: &Affected,
        shift: &Shift,
        new: &Document,
        after: &Analysis,
    ) -> Option<String> {
        let (origin, Family { old: old_name, new: new_name, .. }) = (new.origin, family);
        let place = |offset| self.describe_place(new, offset);
        if let Some(offset) =
            clashes(new.text.tree(), new_name).into_iter().nth(clashes(old.document.text.tree(), new_name).len())
        {
            return Some(format!("`{new_name}` would clash with another declaration or import at {}.", place(offset)));
        }
        let before = names(&old.analysis, old.document.text.tree(), origin, shift);
        let after_names = names(after, new.text.tree(), origin, &Shift::default());
        let pairs = || (0..before.len().max(after_names.len())).map(|at| (before.get(at), after_names.get(at)));
        if let Some((offset, ..)) =
            pairs().filter_map(|(a, b)| a.zip(b)).find(|(a, b)| a.0 == b.0 && a.2 != b.2).map(|(a, _)| a)
        {
            return Some(format!(
                "`{new_name}` would clash with, or override, another declaration at {}.",
                place(*offset)
            ));
        }
        if let Some((a, b)) = pairs().find(|(a, b)| a != b) {
            let offset = a.into_iter().chain(b).map(|(offset, ..)| *offset).min()?;
            let name = thermos_syntax::word_at(new.text.as_str(), offset).of(new.text.as_str());
            return Some(format!("`{name}` at {} would come to mean something else.", place(offset)));
        }
        let (before, after) = (overrides(&old.analysis, shift), overrides(after, &Shift::default()));
        (before != after).then(|| {
            format!("Renaming `{old_name}` would change what overrides what in {}.", place(0).trim_end_matches(":1"))
        })
    }
}

/// Each name outside imports and documentation: its offset, its meaning, and its rivals.
fn names(analysis: &Analysis, tree: &Tree, origin: Origin, shift: &Shift) -> Vec<(u32, Meaning, u32)> {
    let imports = tree.root().rest(0).filter(|node| matches!(node.kind(), Kind::Import(_)));
    let imports: Vec<_> = imports.map(Node::span).collect();
    let counts =
        |it: &&Occurrence| it.role != Some(Role::Doc) && !imports.iter().any(|import| import.touches(it.span.end));
    let describe = |it: &Occurrence| {
        let meaning = match (&it.target, origin) {
            (Target::Symbol(declaration), _) => shift.meaning(declaration),
            (Target::Local { offset, kind }, Origin::File(file)) => Meaning::Declared(
                file.0,
                shift.offset(origin, *offset),
                (*kind == LocalKind::Label).then_some(u32::MAX),
            ),
            _ => Meaning::Unresolved,
        };
        (shift.offset(origin, it.span.start), meaning, it.rivals + u32::from(it.is_guess))
    };
    analysis.occurrences.iter().filter(counts).map(describe).collect()
}

fn overrides(analysis: &Analysis, shift: &Shift) -> Vec<[Meaning; 2]> {
    let mut pairs: Vec<_> =
        analysis.overrides.iter().map(|pair| [&pair.upper, &pair.lower].map(|it| shift.meaning(it))).collect();
    pairs.sort();
    pairs
}

/// The clashes of `name` that the syntax alone shows: among type parameters, labels, and imports with top-level classes.
fn clashes(tree: &Tree, name: &str) -> Vec<u32> {
    let is_it = |node: &Node| node.kind() == Kind::Name && node.text() == name;
    let package = tree.root().rest(0).find(|node| node.kind() == Kind::Package).map(|node| node.dotted(1) + ".");
    let supplied = tree.root().rest(0).filter_map(|node| match node.kind() {
        Kind::Import(ImportKind::Single) => Some((node.rest(0).next_back()?, node.dotted(0))),
        Kind::Class(_) => Some((node.child(1), package.clone().unwrap_or_default() + name)),
        _ => None,
    });
    // A class may be imported twice, and into its own file.
    let mut supplied = supplied.filter(|(node, _)| is_it(node));
    let first = supplied.next().map(|(_, qualified)| qualified);
    let mut found: Vec<_> = supplied.filter(|(_, other)| first.as_ref() != Some(other)).map(|(node, _)| node).collect();
    for node in tree.nodes() {
        if node.child(0).kind() == Kind::TypeParameter {
            found.extend(node.rest(0).map(|parameter| parameter.child(1)).filter(is_it).skip(1));
        } else if node.kind() == Kind::Labeled && is_it(&node.child(0)) {
            found.extend(
                tree.path_to(node.span().start)
                    .filter(|it| it.kind() == Kind::Labeled)
                    .map(|it| it.child(0))
                    .filter(is_it)
                    .skip(1),
            );
        }
    }
    found.into_iter().map(|node| node.span().start).collect()
}

fn renamed_text(file: &Affected) -> String {
    let (text, mut renamed, mut copied) = (file.document.text.as_str(), String::new(), 0);
    for (span, replacement) in &file.replacements {
        renamed.extend([&text[copied..span.start as usize], replacement]);
        copied = span.end as usize;
    }
    renamed + &text[copied..]
}

impl Shift<'_> {
    fn offset(&self, origin: Origin, offset: u32) -> u32 {
        let earlier = self
            .0
            .get(&origin)
            .into_iter()
            .flat_map(|file| &file.replacements)
            .take_while(|(span, _)| span.end <= offset);
        earlier.fold(offset, |offset, (span, text)| offset + text.len() as u32 - (span.end - span.start))
    }

    fn meaning(&self, declaration: &Declaration) -> Meaning {
        match declaration.origin {
            Origin::File(file) => Meaning::Declared(
                file.0,
                self.offset(declaration.origin, declaration.declared().offset),
                Some(declaration.symbol.0),
            ),
            _ => Meaning::Library(declaration.key),
        }
    }
}
