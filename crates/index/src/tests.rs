//! Tests of the whole index, on files with made-up facts.

use std::path::Path;

use thermos_storage::{Archive, Cache, Stamp};

use super::*;

const TARGET: SymbolKey = SymbolKey(7);

fn term(text: &str) -> Term {
    Name::of(text).term()
}

/// A file `<name>.java` that declares `p.<name>` and a local class, extends `Base` and mentions `shared`.
fn facts(name: &str, version: u64) -> Facts {
    let mut outline = OutlineBuilder::new("p");
    let name_id = outline.name(name);
    let kind = SymbolKind::Class;
    outline.push(Symbol { name: name_id, kind, implicit: false, flags: 0, parent: None, offset: 6, span: 0..20 });
    outline.append_detail(|detail| detail.extend([1, 2]));
    let mut locals = OutlineBuilder::new("");
    let local = locals.name("Local");
    locals.push(Symbol { name: local, kind, implicit: false, flags: 0, parent: None, offset: 12, span: 10..18 });
    let mentions = vec![term("shared")];
    let supertypes = vec![(term("Base"), term(name))];
    let mut builder = FactsBuilder::default();
    builder.add(
        &format!("{name}.java"),
        Content(version),
        &FileFacts { outline: outline.finish(), locals: locals.finish(), mentions, supertypes },
    );
    builder.finish()
}

fn bindings(name: &str, version: u64) -> Bindings {
    let references = vec![(TARGET, 300, Role::Call), (TARGET, 9, Role::Subtype(SymbolKey(8)))];
    let file = FileBindings { references, consulted: vec![term("Owner"), term(name)], names: 2, unresolved: 0 };
    let mut builder = BindingsBuilder::default();
    builder.add(key(name), Content(version), &file);
    builder.finish()
}

fn key(name: &str) -> FileKey {
    FileKey::of(&format!("{name}.java"))
}

fn index(names: &[&str]) -> Index {
    let mut index = Index::default();
    for name in names {
        index.add_facts(facts(name, 1));
    }
    for name in names {
        index.add_bindings(bindings(name, 1));
    }
    index
}

fn store(root: &Path) -> Store {
    Store::new(Cache::new(root.into(), VERSION).project(root))
}

/// Everything that can be asked, in a fixed order.
fn answers(index: &Index) -> Vec<String> {
    let mut all: Vec<_> = index.files().map(|file| format!("{} {:?}", file.path(), file.outline())).collect();
    all.extend(index.files().map(|file| format!("locals {} {:?}", file.path(), file.locals())));
    all.extend(index.mentioning(term("shared")).map(|file| format!("mention {}", file.path())));
    all.extend(index.extending(term("Base")).map(|(file, name)| format!("subtype {} {name:?}", file.path())));
    all.extend(index.search(letters(b""), |_| 1).iter().map(|found| format!("symbol {}", found.name())));
    all.extend(index.references(TARGET).map(|reference| format!("{reference:?}")));
    all.sort();
    all
}

#[test]
fn a_change_makes_stale_only_what_consulted_both_its_owner_and_its_name() {
    let mut index = index(&["A", "B"]);
    index.invalidate(&[Change { owner: term("Other"), name: Some(term("A")) }]);
    assert_eq!(index.unbound_count(), 0);
    index.invalidate(&[Change { owner: term("Owner"), name: Some(term("A")) }]);
    assert!(!index.is_bound(key("A")));
    assert!(index.is_bound(key("B")));
    index.invalidate(&[Change { owner: term("Owner"), name: None }]);
    assert_eq!(index.references(TARGET).count(), 0);
}

#[test]
fn bindings_of_another_content_are_not_taken() {
    let mut index = index(&["A"]);
    index.add_facts(facts("A", 2));
    index.add_bindings(bindings("A", 1));
    assert_eq!(index.file_count(), 1);
    assert_eq!(index.unbound_count(), 1);
}

#[test]
fn compaction_and_a_commit_change_no_answer() {
    let dir = tempfile::tempdir().unwrap();
    let store = store(dir.path());
    let mut index = index(&["A", "B", "C", "D", "E", "F", "G", "H"]);
    let compaction = Compaction::prepare(&index, &store).unwrap();
    index.remove(key("C"));
    index.add_facts(facts("D", 2));
    let before = answers(&index);
    compaction.apply(&mut index);
    assert_eq!(index.facts.list.len(), 2);
    assert_eq!(answers(&index), before);
    let base = store.commit(&index, &Base::default()).unwrap().unwrap();
    let (loaded, _) = store.load(&Index::default());
    assert_eq!(answers(&loaded), before);
    assert!(!store.has_moved(&base));
    assert!(store.commit(&Index::default(), &Base::default()).unwrap().is_none(), "a stale writer is turned back");
}

#[test]
fn bindings_outlive_the_loss_of_facts_only_if_the_same_declarations_return() {
    let dir = tempfile::tempdir().unwrap();
    let store = store(dir.path());
    let original = index(&["A", "B"]);
    store.commit(&original, &Base::default()).unwrap();
    std::fs::remove_file(store.folder().path().join(manifest::name_of::<Facts>(facts("A", 1).archive()))).unwrap();
    let (mut same, _) = store.load(&Index::default());
    let mut other = same.clone();
    same.add_facts(facts("A", 1));
    same.settle();
    other.settle();
    assert_eq!(answers(&same), answers(&original));
    assert!(!other.has_bindings());
}

/// If this fails, bump the schema of the kind that changed, and only then update the digest.
#[test]
fn each_layout_has_its_own_schema_version() {
    fn line<S: Segment>(segment: S) -> String {
        let past_the_gate = |archive: &Archive| xxhash_rust::xxh3::xxh3_64(&archive.bytes()[96..]);
        format!("{} {} {:016x}\n", S::FORMAT.kind, S::FORMAT.schema, past_the_gate(segment.archive()))
    }
    let stamps = Stamps::new([(key("A"), Stamp(1), Content(2))]);
    let manifest = thermos_storage::encode_json(&manifest::FORMAT, &manifest::Manifest::default());
    let fields = String::from_utf8(manifest).unwrap().matches("\": ").count();
    let found = [line(stamps), line(facts("A", 1)), line(bindings("A", 1))].concat();
    let found = format!("{found}manifest {} with {fields} fields\n", manifest::FORMAT.schema);
    expect_test::expect![[r#"
        stamps 1 955ee56f34819b0c
        facts 2 26fe40f4f42b7d90
        bindings 3 db51fa1d15183348
        manifest 1 with 10 fields
    "#]]
    .assert_eq(&found);
}
