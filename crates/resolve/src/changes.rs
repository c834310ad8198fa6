//! What other files could see of the difference between two versions of a file.

use rustc_hash::FxHashMap;
use thermos_index::{Change, FileKey, Outline, SymbolKind, Term, mix};
use thermos_syntax::{Import, Signature};

use crate::keys::{self, owner};
use crate::model::CONSTRUCTOR;

/// The changes between two outlines of `file`. A new or deleted file has an empty one.
pub fn changes(file: FileKey, old: &Outline, new: &Outline) -> Vec<Change> {
    let (old, new) = (visible(file, old), visible(file, new));
    let differs = |change: &&Key| old.get(change) != new.get(change);
    old.keys()
        .chain(new.keys().filter(|change| !old.contains_key(change)))
        .filter(differs)
        .map(|&(owner, name)| Change { owner, name })
        .collect()
}

type Key = (Term, Option<Term>);

/// For each look-up that the outline can answer, the digest of the answer.
fn visible(file: FileKey, outline: &Outline) -> FxHashMap<Key, u64> {
    let mut answers = FxHashMap::default();
    let mut add = |key: Key, digest: u64| {
        let answer: &mut u64 = answers.entry(key).or_default();
        *answer = mix(*answer, digest);
    };
    let (package, this_file) = (outline.name(Outline::SCOPE), owner::file(file.0));
    let import_digest = |import: &Import| outline.name(import.qualifier).0 ^ import.kind as u64;
    add((this_file, None), package.0);
    for import in Import::all(outline.file_detail()) {
        add((this_file, import.name.map(|name| outline.name(name).term())), import_digest(&import));
    }
    let mut class_keys = Vec::with_capacity(outline.symbols().len());
    for (at, symbol) in outline.iter() {
        let parent = symbol.parent.map(|parent| class_keys[parent.index()]);
        class_keys.push(keys::child_key(parent.unwrap_or(file.0), outline, symbol));
        let name = if symbol.kind == SymbolKind::Constructor { CONSTRUCTOR } else { outline.name(symbol.name) };
        if symbol.kind == SymbolKind::Module {
            add(
                (owner::module(name), None),
                Import::all(outline.detail(at)).map(|each| import_digest(&each)).fold(1, mix),
            );
            continue;
        }
        let shape = u64::from(symbol.flags) << 8 | (symbol.kind as u64) << 1 | u64::from(symbol.implicit);
        let digest = mix(shape ^ name.0, Signature::of(outline, at).digest(outline));
        match parent {
            Some(class) => {
                add((owner::class(class), Some(name.term())), digest);
                add((owner::every_member(class), None), digest);
            }
            None => {
                add((owner::package(package), Some(name.term())), digest);
                add((this_file, Some(name.term())), digest);
            }
        }
    }
    answers
}
