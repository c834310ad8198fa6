//! What other files could see of the difference between two versions of a file.

use rustc_hash::FxHashMap;
use thermos_index::{Change, FileKey, Name, Outline, SymbolKey, SymbolKind, Term, mix};
use thermos_syntax::{Import, Signature};

use crate::classes::CONSTRUCTOR;
use crate::keys::{self, RootKey, owner};

/// The changes between two outlines of `file`. A new or deleted file has an empty one.
pub fn changes(file: FileKey, old: &Outline, new: &Outline) -> Vec<Change> {
    let old = Answers::of(file, old).digests;
    let new = Answers::of(file, new).digests;
    let added = new.keys().filter(|question| !old.contains_key(question));
    let changed = old.keys().filter(|question| old.get(question) != new.get(question));
    changed.chain(added).map(|question| Change { owner: question.owner, name: question.name }).collect()
}

/// A look-up of `name` in `owner`, or with no name, of `owner` as a whole.
#[derive(PartialEq, Eq, Hash)]
struct Question {
    owner: Term,
    name: Option<Term>,
}

/// For each look-up that an outline can answer, the digest of the answer.
#[derive(Default)]
struct Answers {
    digests: FxHashMap<Question, u64>,
}

impl Answers {
    fn of(file: FileKey, outline: &Outline) -> Self {
        let mut answers = Self::default();
        let root = RootKey(file.0);
        let package = outline.name(Outline::SCOPE);
        let import_digest = |import: Import| outline.name(import.qualifier).0 ^ import.kind as u64;

        answers.add(owner::file(root), None, package.0);
        for import in Import::all(outline.file_detail()) {
            answers.add(owner::file(root), import.name.map(|name| outline.name(name)), import_digest(import));
        }
        let mut keys: Vec<SymbolKey> = Vec::with_capacity(outline.symbols().len());
        for (id, symbol) in outline.iter() {
            let parent = symbol.parent.map(|parent| keys[parent.index()]);
            keys.push(keys::child_key(parent.unwrap_or(root.as_parent()), outline, symbol));
            let name = if symbol.kind == SymbolKind::Constructor { CONSTRUCTOR } else { outline.name(symbol.name) };
            if symbol.kind == SymbolKind::Module {
                let directives = Import::all(outline.detail(id)).map(import_digest).fold(1, mix);
                answers.add(owner::module(name), None, directives);
                continue;
            }
            let shape = u64::from(symbol.flags) << 8 | (symbol.kind as u64) << 1 | u64::from(symbol.implicit);
            let digest = mix(shape ^ name.0, Signature::of(outline, id).digest(outline));
            if let Some(class) = parent {
                answers.add(owner::class(class), Some(name), digest);
                answers.add(owner::every_member(class), None, digest);
            } else {
                answers.add(owner::package(package), Some(name), digest);
                answers.add(owner::file(root), Some(name), digest);
            }
        }
        answers
    }

    fn add(&mut self, owner: Term, name: Option<Name>, digest: u64) {
        let answer = self.digests.entry(Question { owner, name: name.map(Name::term) }).or_default();
        *answer = mix(*answer, digest);
    }
}
