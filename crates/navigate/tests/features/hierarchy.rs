use thermos_navigate::{Calls, Item};

use crate::fixture::Fixture;

fn names(items: &[Item]) -> String {
    items.iter().map(Item::qualified_name).collect::<Vec<_>>().join(" ")
}

fn calls(calls: &[Calls]) -> String {
    calls
        .iter()
        .map(|calls| format!("{}×{}", calls.item.qualified_name(), calls.sites.len()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn implementations_are_transitive_and_include_anonymous_and_inherited_ones() {
    Fixture::new(
        "//- I.java\ninterface $1I { void $2m(); } class Base { public void «2m() {} }
        //- A.java\nabstract class «1A implements I {} class «1Both extends Base implements I {}
        //- B.java\nclass «1B extends A { public void «2m() { new «1B() { public void «2m() {} }; } }",
    )
    .check(|navigator, selection| navigator.implementations(selection));
}

#[test]
fn the_type_hierarchy_goes_one_step_each_way() {
    let fixture = Fixture::new(
        "interface I {} class A {} class $0B extends A implements I {} class C extends B { Object o = new B() {}; } class D extends C {}",
    );
    assert_eq!(names(&fixture.ask(|it, at| it.supertypes(at))), "A I");
    let subtypes = fixture.ask(|it, at| it.subtypes(at));
    assert_eq!(names(&subtypes), "C C.(anonymous)");
    let anonymous = &subtypes[1].location;
    assert_eq!(names(&fixture.query(|it| it.supertypes(&it.at(&anonymous.path, anonymous.range.start)?))), "B");
}

#[test]
fn a_caller_is_one_item_with_all_its_calls() {
    let fixture = Fixture::new(
        "class A { int $0m() {} int a, field = m(); { m(); }
        void twice() { m(); Runnable r = () -> m(); r = this::m; new Object() { void inner() { m(); } }; } }",
    );
    assert_eq!(calls(&fixture.ask(|it, at| it.callers(at))), "A#field×1 A×1 A#twice()×3 A.(anonymous)#inner()×1");
}

#[test]
fn callees_leave_out_what_nested_classes_call() {
    let fixture = Fixture::new(
        "class A { A(int i) {} void a() {} void b() {} void $0m() { a(); new A(1) { void n() { b(); } }; a(); } }",
    );
    assert_eq!(calls(&fixture.ask(|it, at| it.callees(at))), "A#a()×2 A#A(int)×1");
}
