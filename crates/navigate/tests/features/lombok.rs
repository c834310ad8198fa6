//! `cargo xtask builds` checks a larger fixture against Lombok itself.

use crate::fixture::{Fixture, definitions};
use crate::rename::{check, refused};

#[test]
fn a_generated_accessor_leads_to_its_field() {
    definitions(
        "import lombok.*; @Data @With @Builder class «3A { private String «1name; private boolean «2isOn; final int fixed; String «4getOwn() {} String own; }
        class U { void m(A a) { val b = A.$3builder().$1name(\"\").build(); b.$1withName(a.$1getName()).$2setOn(a.$2isOn()); a.$5setFixed(1); a.$4getOwn(); } }",
    );
}

#[test]
fn an_annotation_of_the_same_name_from_elsewhere_generates_nothing() {
    definitions("import lombok.*; import other.Data; @Data class A { int x; int y = $0getX(); }");
}

#[test]
fn a_super_builder_keeps_its_own_type_through_inherited_setters() {
    definitions(
        "import lombok.experimental.SuperBuilder; @SuperBuilder class A<T> { T «1a; } @SuperBuilder class B extends A<String> { int «2b; }
        class U { int i = B.builder().$1a(\"\").$2b(1).build().$2b; }",
    );
}

#[test]
fn a_changed_configuration_changes_unchanged_files() {
    let mut fixture = Fixture::new(
        "//- p/A.java\n@lombok.Getter class A { int «x; }\n//- U.java\nclass U { int i = new A().$0x(); }",
    );
    fixture.workspace.index().unwrap();
    fixture.write("", "//- p/lombok.config\nlombok.accessors.fluent = true");
    fixture.check(|navigator, selection| navigator.definition(selection));
}

#[test]
fn references_and_rename_include_the_accessors_calls() {
    let text = "//- A.java\n@lombok.Data @lombok.Builder class A { private int $0«x; }\n//- U.java\nclass U { { A.builder().«x(1).build().«setX(new A(1).«getX()); } }";
    Fixture::new(text).check(|navigator, selection| navigator.references(selection, true));
    check("size", text);
    let edits = Fixture::new(text).ask(|navigator, selection| navigator.rename(selection, "size")).unwrap().edits;
    assert_eq!(edits[1].1.iter().map(|edit| &*edit.text).collect::<Vec<_>>(), ["size", "setSize", "getSize"]);
    check("B", "@lombok.Builder class $0«A { «A.«ABuilder b = «A.builder(); }");
    refused("size", "is generated", "interface I { int $0getX(); } @lombok.Getter class A implements I { int x; }");
}
