use thermos_navigate::Location;

use crate::fixture::Fixture;

/// The marked places are edited, and no others.
#[track_caller]
pub(crate) fn check(new: &str, text: &str) {
    Fixture::new(text).check(|navigator, selection| {
        let edits = navigator.rename(selection, new)?.unwrap().edits.into_iter();
        Ok(edits
            .flat_map(|(path, edits)| {
                edits.into_iter().map(move |edit| Location { path: path.clone(), range: edit.range, line: None })
            })
            .collect())
    });
}

#[track_caller]
pub(crate) fn refused(new: &str, reason: &str, text: &str) {
    let refusal = Fixture::new(text).ask(|navigator, selection| navigator.rename(selection, new)).unwrap_err();
    assert!(refusal.0.contains(reason), "{refusal:?}");
}

#[test]
fn a_method_takes_its_whole_family_along() {
    check(
        "n",
        "//- A.java\ninterface I { void «m(); } interface J { void «m(); } class A implements I { public void $0«m() {} void m(int i) {} }
        //- B.java\nclass Base { public void «m() {} } class B implements I, J { public void «m() { Runnable r = this::«m; } }
        //- C.java\nclass C extends Base implements J {}",
    );
}

#[test]
fn a_class_takes_its_constructors_and_its_file() {
    let text = "/** {@link «A#«A()} */ class «A { «A() { this(1); } «A(int i) {} java.util.Supplier<«A> s = «A::new; Object o = new $0«A(); }";
    check("B", text);
    let moved = Fixture::new(text).ask(|navigator, selection| navigator.rename(selection, "B")).unwrap().moved.unwrap();
    assert!(moved.0.ends_with("A.java") && moved.1.ends_with("B.java"));
}

#[test]
fn a_record_component_takes_its_accessor_and_its_constructors_parameter() {
    check("y", "/** @param «x it */ record R(int $0«x) { R { $0«x++; } int m(R r) { return r.$0«x() + «x; } }");
    check(
        "y",
        "interface I { int «x(); } record R(int «x) implements I { R(int $0«x) { this.«x = «x; } public int $0«x() { return «x; } }",
    );
}

#[test]
fn an_import_that_other_overloads_need_is_kept() {
    check(
        "n",
        "//- p/A.java\npackage p; public class A { public static void $0«m() {} public static void m(int i) {} }
        //- B.java\nimport static p.A.m;« class B { { «m(); m(1); } }",
    );
}

#[test]
fn illegal_names_are_refused() {
    for name in ["class", "1a", "a b", "", "_", "null"] {
        refused(name, "not a legal", "class A { int $0x; }");
    }
    refused("var", "not a legal", "class $0A {}");
}

#[test]
fn clashes_are_refused() {
    refused("y", "clash", "class A { int $0x, y; }");
    refused("y", "clash", "class A { void m(int y) { { int $0x; } } }");
    refused("n", "clash", "class A { void $0m(java.util.List<A> l) {} void n(java.util.List<String> l) {} }");
    refused("n", "override", "//- A.java\nclass A { void $0m() {} }\n//- B.java\nclass B extends A { void n() {} }");
    refused("A", "clash", "class A { class $0B {} }");
    refused("y", "clash", "interface I { void m(int $0x, int y); }");
    refused("y", "clash", "class A { boolean b = this instanceof A $0x || this instanceof A y; }");
    refused("y", "clash", "record P(P l, P r) { boolean m() { return l instanceof P(P $0x, P y); } }");
    refused("U", "clash", "class A<$0T, U> {}");
    refused("B", "already has", "//- A.java\nclass $0A {}\n//- Other.java\nclass B {}");
    refused("List", "clash", "import java.util.List; class $0A {}");
}

#[test]
fn a_change_to_what_another_name_means_is_refused() {
    refused("y", "something else", "class A { void m(int $0x) { new A() { int y; int z = x; }; } }");
    refused(
        "n",
        "something else",
        "//- A.java\nclass A { void $0m(String s) {} void n(Object o) {} }\n//- B.java\nclass B { { new A().n(\"\"); } }",
    );
}

#[test]
fn a_use_that_cannot_be_resolved_or_has_no_name_is_refused() {
    refused(
        "n",
        "B.java:1 may be a use",
        "//- A.java\nclass A { void $0m() {} }\n//- B.java\nclass B { void f(Gone g) { g.get().m(); } }",
    );
    refused("all", "generated", "enum E { X; Object o = $0values(); }");
}

#[test]
fn a_name_must_not_become_ambiguous() {
    let fields = "interface I { int $0ONE = 1; } interface J { int TWO = 2; }";
    refused("TWO", "would clash", &format!("{fields} class A implements I, J {{ int n = A.ONE; }}"));
    let classes = "interface I { class $0One {} } interface J { class Two {} }";
    refused("Two", "would clash", &format!("{classes} class A implements I, J {{ A.One n; }}"));
    check(
        "TWO",
        "interface I { int $0«ONE = 1; } interface J { int TWO = 2; } class A implements I, J { int n = I.«ONE; }",
    );
}

#[test]
fn a_repeated_import_is_no_clash_but_another_class_is() {
    let class =
        "//- p/A.java\npackage p; import p.«A; public class $0«A {}\n//- q/C.java\npackage q; public class C {}\n";
    check("C", &format!("{class}//- B.java\nimport p.«A; import p.«A; class B {{}}"));
    refused("C", "would clash", &format!("{class}//- B.java\nimport p.A; import q.C; class B {{}}"));
    refused("C", "would clash", "//- q/C.java\npackage q; public class C {}\n//- A.java\nimport q.C; class $0A {}");
}
