//! Which declaration a name means.

use crate::fixture::{Fixture, definitions};

#[test]
fn locals_shadow_fields_from_their_declaration_on() {
    definitions(
        "class A<«3T> { int «1x; $3T m() { int y = $1x; int «2x = 0; «4out: for (;;) { $2x++; break $4out; } } }",
    );
}

#[test]
fn imports_shadow_in_the_order_of_the_specification() {
    definitions(
        "//- p/A.java
        package p; import q.*; import r.One; import static r.One.*; import static q.Two.four;
        class A { $1One a; $2Two b; $3Three c; $5Inner d; int e = $4four + $6five(); q.$7Two f; }
        //- p/One.java
        package p; class One {} class «2Two {}
        //- q/Two.java
        package q; public class «7Two { public static int «4four; }
        //- q/Three.java
        package q; public class «3Three {}
        //- r/One.java
        package r; public class «1One { public static int four; public static int «6five() {} public static class «5Inner {} }",
    );
}

#[test]
fn what_is_not_inherited_does_not_hide_an_outer_name() {
    definitions(
        "//- p/Base.java
        package p; public class Base { private int a; int b; void m() {} protected int «3c; }
        //- q/A.java
        package q; class A { int «1a, «2b, c; void «4m() {} class B extends p.Base { { $1a++; $2b++; $3c++; $4m(); } } }",
    );
}

#[test]
fn pattern_variables_follow_the_flow() {
    definitions(
        "class A { int «1s; void m(Object o) {
            if (!(o instanceof String «2s) || $2s == null) { $1s++; return; }
            $2s.trim();
            while (!(o instanceof A «3a)) {}
            $3a.m(o);
        } }",
    );
}

#[test]
fn record_patterns_and_enum_labels_take_the_selectors_type() {
    definitions(
        "enum E { «1X } record Box<T>(T it) {} class C { void «2m() {} }
        class A { int X; void m(E e, Box<C> box) { switch (e) { case $1X: } if (box instanceof Box(var c)) c.$2m(); } }",
    );
}

#[test]
fn constructors_are_found_through_new_this_and_super() {
    definitions(
        "class B { «1B(int i) {} «2B(String s) { $1this(0); } class «4In {} }
        class «3A extends B { Object a = new $3A(), b = new $1B(1) {}, c = new B(1).new $4In(); class C extends B { C() { $2super(\"\"); } } }",
    );
}

#[test]
fn implicit_members_lead_to_what_implies_them() {
    definitions(
        "record R(int «1x) { R { $1x++; } } enum «2E { A } @interface N { int «3size(); }
        @N($3size = 1) class A { int i = new R(1).$1x(); E[] e = E.$2values(); }",
    );
}

#[test]
fn local_and_anonymous_classes_have_members() {
    definitions(
        "class A { void m() { class L { L «1next; } var o = new Object() { L «2l; }; o.$2l.$1next.$1next = null; } }",
    );
}

#[test]
fn modules_and_compact_files_supply_names() {
    definitions(
        "//- Script.java
        import module $2lib;
        int «1n; void main() { $1n++; $3Api a; List.of(a).get(0).$4call(); }
        //- lib/module-info.java
        module «2lib { exports api; provides api.$3Api with api.Api; }
        //- lib/api/Api.java
        package api; public class «3Api { public void «4call() {} }",
    );
}

#[test]
fn documentation_links_to_code() {
    definitions(
        "class «1A { void m(int i) {} void «2m(String[] s) {}
        /** {@link $1A#$2m(String...)}\n * @param $3p x\n * @param <$4T> y */ <«4T> void n(T «3p) {} }",
    );
}

#[test]
fn cycles_and_missing_types_end_quietly() {
    definitions(
        "class A extends B implements A.I { int «1f; <T extends U, U extends T> void m(T t, Gone g) { $1f++; t.$2x(); g.$2y().$2z = $2nothing; } }
        class B extends A {} class C extends C.D {}",
    );
}

#[test]
fn a_missing_type_still_tells_overloads_apart() {
    definitions(
        "class A { void «1m(Gone g) {} void m(Lost l) {} void «2m(int i) {} void «3m(String s) {} void n(Gone g) { $1m(g); $2m(1); $3m(\"\"); } }",
    );
}

#[test]
fn half_typed_code_leaves_the_rest_navigable() {
    definitions("class A { void «1m(int i) {} void broken() { $1m(; if (x. \n public void n() { $1m(1); $1m(); } }");
}

#[test]
fn generated_chains_resolve_to_their_end() {
    let (sum, ladder, chain) = (" + 1".repeat(10_000), "if (b) {} else ".repeat(10_000), ".self()".repeat(10_000));
    definitions(&format!(
        "class A {{ int «1x; A self() {{}} void m(boolean b) {{ x = 1{sum} +\n$1x; {ladder}\n$1x++; this{chain}.\n$1x++; }} }}"
    ));
}

#[test]
fn of_two_classes_with_one_name_the_nearer_wins() {
    definitions(
        "//- one/main/t/F.java\npackage t; public class «1F {}\n//- two/main/t/F.java\npackage t; public class «2F {}
        //- one/test/t/U.java\npackage t; class U { $1F f; }\n//- two/test/t/U.java\npackage t; class U { $2F f; }",
    );
}

#[test]
fn modules_see_only_their_dependencies() {
    definitions(
        "//- thermos.toml
        [[module]]\nname = 'a'\nsources = ['a']\ndependencies = ['c']
        [[module]]\nname = 'b'\nsources = ['b']\n[[module]]\nname = 'c'\nsources = ['z/c']
        //- a/t/U.java\npackage t; class U { $1F f; $2G g; }
        //- b/t/F.java\npackage t; class F {} class G {}
        //- z/c/t/F.java\npackage t; class «1F {}",
    );
}

#[test]
fn declaration_goes_to_the_top_and_type_definition_to_the_class() {
    Fixture::new("interface I { void «m(); } class A implements I { public void m() { $0m(); } }")
        .check(|it, at| it.declaration(at));
    Fixture::new("import java.util.*; class «A { void m(List<A[]> l) { var a = l.$0get(0); $0a = null; } }")
        .check(|it, at| it.type_definition(at));
}

#[test]
fn an_import_on_demand_wins_over_a_class_that_a_later_jdk_has_added() {
    definitions(
        "//- db/Record.java\npackage db; public interface «1Record {}
        //- db/List.java\npackage db; public interface «2List {}
        //- A.java\nimport java.util.*; import db.*; class A { $1Record record; $2List list; }",
    );
}

#[test]
fn a_static_import_brings_only_what_is_static_and_accessible() {
    definitions(
        "//- p/B.java\npackage p; public class B { public class X {} protected static void m(int i) {} public static void «2m(Object o) {} }
        //- p/C.java\npackage p; public class C { public static class «1X {} }
        //- A.java\nimport static p.B.*; import static p.C.*; class A { $1X x; { $2m(1); } }",
    );
}

#[test]
fn a_break_to_a_label_keeps_a_pattern_variable_inside() {
    definitions(
        "class A { Object «s; void m(Object o) { out: while (!(o instanceof String s)) { break out; } o = $0s; } }",
    );
}
