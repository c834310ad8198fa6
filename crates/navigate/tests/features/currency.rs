//! An answer equals what an empty cache would give, whatever has happened to the files.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use thermos_navigate::{Columns, Navigator, Position};
use thermos_workspace::{Buffers, Cancel, Text, Workspace};

use crate::fixture::{Fixture, options};

/// Indexes `before`, applies `change`, and checks that the cursor's definition has the mark in `after`: in the same
/// process through stored references, and in another. Returns how many files each had to resolve again.
#[track_caller]
fn rebinds(before: &str, after: &str, change: impl Fn(&Fixture)) -> [usize; 2] {
    [false, true].map(|restarts| {
        let mut fixture = Fixture::new(before);
        fixture.workspace.index().unwrap();
        fixture.write("", after);
        change(&fixture);
        if restarts {
            fixture.workspace =
                Workspace::open(fixture.workspace.root(), options(&fixture.folder.path().join("cache"))).unwrap();
        }
        let resolved = fixture.workspace.work().resolved;
        let resolved = fixture.workspace.index().unwrap().resolved - resolved;
        fixture.check(|navigator, selection| navigator.references(selection, false));
        resolved
    })
}

#[test]
fn a_new_overload_takes_over_a_call_in_an_unchanged_file() {
    let before = "//- A.java\nclass A { void m(Object o) {} }\n//- B.java\nclass B { { new A().«m(\"x\"); } }\n//- C.java\nclass C { A a; }";
    assert_eq!(rebinds(before, "//- A.java\nclass A { void $1m(Object o) {} void $0m(String s) {} }", |_| {}), [2, 2]);
}

#[test]
fn a_class_in_the_package_takes_a_name_from_a_wildcard_import_and_gives_it_back() {
    let (user, far) =
        ("//- p/U.java\npackage p; import q.*; class U { «X x; }\n", "//- q/X.java\npackage q; public class");
    assert_eq!(rebinds(&format!("{user}{far} $1X {{}}"), "//- p/X.java\npackage p; class $0X {}", |_| {}), [2, 2]);
    let delete = |fixture: &Fixture| fs::remove_file(fixture.workspace.root().join("p/X.java")).unwrap();
    assert_eq!(
        rebinds(&format!("{user}{far} $0X {{}}\n//- p/X.java\npackage p; class X {{}}"), "//- N.java\n", delete),
        [2, 2]
    );
}

#[test]
fn a_field_in_a_middle_class_hides_an_inherited_one() {
    let before = "//- A.java\nclass A { int $1f; }\n//- B.java\nclass B extends A {}\n//- C.java\nclass C extends B { int g = «f; }";
    assert_eq!(rebinds(before, "//- B.java\nclass B extends A { int $0f; }", |_| {}), [2, 2]);
}

#[test]
fn a_changed_return_type_or_import_redirects_a_chain_in_a_third_file() {
    let before = "//- A.java\nimport p.X; class A { X get() {} }\n//- C.java\nclass C { { new A().get().«m(); } }
        //- p/X.java\npackage p; public class X { public void $1m() {} }\n//- q/X.java\npackage q; public class X { public void $0m() {} }";
    assert_eq!(rebinds(before, "//- A.java\nimport p.X; class A { q.X get() {} }", |_| {}), [2, 2]);
    assert_eq!(rebinds(before, "//- A.java\nimport q.X; class A { X get() {} }", |_| {}), [2, 2]);
}

#[test]
fn an_edit_in_a_body_touches_one_file_even_at_the_same_size_and_time() {
    let before = "//- A.java\nclass A { void a() {} void $0b() {} void m() { a(); } }\n//- B.java\nclass B extends A { { m(); } }";
    let edit = |fixture: &Fixture| {
        let path = fixture.workspace.root().join("A.java");
        fs::File::open(path).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    };
    assert_eq!(rebinds(before, "//- A.java\nclass A { void a() {} void b() {} void m() { «b(); } }\n", edit), [1, 1]);
}

#[cfg(unix)]
#[test]
fn links_list_each_file_once() {
    let fixture = Fixture::new("//- src/A.java\nclass A {}\n//- ../outside/B.java\nclass B {}");
    let root = fixture.workspace.root();
    for (target, link) in [
        ("..", "src/loop"),
        ("src", "again"),
        ("src/A.java", "A2.java"),
        ("../outside", "one"),
        ("../outside", "two"),
        ("/", "all"),
    ] {
        std::os::unix::fs::symlink(target, root.join(link)).unwrap();
    }
    let found = fixture.query(|navigator| Ok([navigator.symbols("A", 1)?, navigator.symbols("B", 1)?].concat()));
    assert_eq!(
        found.iter().map(|it| &*it.location.path).collect::<Vec<_>>(),
        [root.join("src/A.java"), root.join("one/B.java")]
    );
    assert_eq!(fixture.workspace.index().unwrap().files, Fixture::new("").workspace.index().unwrap().files + 1);
}

#[test]
fn ignored_folders_are_passed_over_unless_they_are_packages() {
    let fixture = Fixture::new(
        "//- .gitignore\nbuild/\n//- build/p/Qa.java\npackage p; class Qa {}\n//- .hidden/Qb.java\nclass Qb {}
        //- src/p/build/Qc.java\npackage p.build; class Qc {}\n//- thermos.toml\nexclude = ['Qd*']\n//- Qd.java\nclass Qd {}",
    );
    assert_eq!(
        fixture.query(|navigator| navigator.symbols("Q", 9)).iter().map(|it| &*it.name).collect::<Vec<_>>(),
        ["Qc"]
    );
}

#[test]
fn a_file_that_changes_during_a_question_makes_it_start_again() {
    let fixture = Fixture::new("//- A.java\nclass $0A {}\n//- B.java\nclass B { A a; }");
    let rounds = AtomicUsize::new(0);
    let found = fixture.ask(|navigator, selection| {
        if rounds.fetch_add(1, Ordering::Relaxed) == 0 {
            fs::write(fixture.workspace.root().join("B.java"), "class B { A a; A b; }").unwrap();
        }
        navigator.references(selection, false)
    });
    assert_eq!((found.len(), rounds.into_inner()), (2, 2));
}

#[test]
fn unsaved_text_answers_but_is_never_stored() {
    let fixture =
        Fixture::new("//- A.java\nclass A { void $0m(Object o) {} }\n//- B.java\nclass B { { new A().«m(\"x\"); } }");
    let (path, mut buffers) = (fixture.workspace.root().join("A.java"), Buffers::default());
    buffers.set(
        path.clone(),
        Arc::new(Text::new("class A { void m(String s) {} void m(Object o) {} int secretName; }".into())),
    );
    let found = fixture.workspace.query(&buffers, &Cancel::default(), |snapshot| {
        let navigator = Navigator::new(snapshot, Columns::Utf8);
        navigator.references(&navigator.at(&path, Position { line: 0, column: 15 })?, false)
    });
    assert_eq!(found.unwrap().len(), 1);
    fixture.workspace.save();
    fixture.check(|navigator, selection| navigator.references(selection, false));
    let cache = options(&fixture.folder.path().join("cache")).cache;
    let mut stored = cache.holdings().into_iter().flat_map(|holding| holding.files());
    assert!(stored.all(|(file, _)| !String::from_utf8_lossy(&fs::read(file).unwrap()).contains("secretName")));
}
