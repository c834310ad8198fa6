use thermos_navigate::Access;

use crate::fixture::Fixture;

#[track_caller]
fn check(text: &str) {
    Fixture::new(text).check(|navigator, selection| navigator.references(selection, false));
}

#[test]
fn a_spelling_is_not_a_reference() {
    check(
        "//- A.java\nclass A { void $0m(int i) { «m(1); m(\"m\"); } void m(String s) {} /* m */ }
        //- B.java\nclass B { int m; void m(int i) {} /** {@link A#«m(int)} */ void n(A a) { a.«m(m); m(1); } }",
    );
}

#[test]
fn a_method_has_the_calls_above_and_below_it_but_not_its_siblings() {
    check(
        "//- A.java\ninterface I { void m(); } class A implements I { public void $0m() {} } class Other implements I { public void m() {} }
        //- B.java\nclass B extends A { public void m() {} void n(I i, A a, B b, Other o) { i.«m(); a.«m(); Runnable r = b::«m; o.m(); } }",
    );
}

#[test]
fn an_inherited_method_implements_an_interface_in_a_file_that_never_names_it() {
    check(
        "//- A.java\ninterface I { void $0m(); } class A { public void $0m() {} }
        //- Both.java\nclass Both extends A implements I {}
        //- U.java\nclass U { void n(I i, A a) { i.«m(); a.«m(); } }",
    );
}

#[test]
fn a_class_has_its_constructions_and_a_constructor_its_own() {
    check(
        "class $1A { $2A() { this(1); } A(int i) {} «1A a = new «1«2A(); java.util.Supplier<«1A> s = «1A::«2new; Object o = new «1A(1); }",
    );
}

#[test]
fn a_record_component_has_the_calls_of_its_accessor() {
    check("record R(int $0x) { int twice() { return «x + «x(); } } class A { int m(R r) { return r.$0«x(); } }");
}

#[test]
fn locals_have_references_too() {
    check("class A { void m(int $0i) { «i++; Runnable r = () -> m(«i); } void n(int i) { i++; } }");
}

#[test]
fn highlights_tell_reads_from_writes() {
    let fixture = Fixture::new("class A { int x; void m() { $0x = x + 1; this.x++; } }");
    let accesses: Vec<_> =
        fixture.ask(|navigator, selection| Ok(navigator.highlights(selection))).iter().map(|it| it.access).collect();
    assert_eq!(accesses, [Access::Mention, Access::Write, Access::Read, Access::Write]);
}
