//! Which overload a call means, and what its type is.

use crate::fixture::definitions;

fn check(text: &str) {
    definitions(&format!("import java.util.*; {text}"));
}

#[test]
fn widening_comes_before_boxing_and_boxing_before_varargs() {
    check(
        "class A { void «1m(long l) {} void «2m(Integer i) {} void «3m(Object o) {} void «4m(int... all) {}
        void n(Integer boxed, Long big) { $1m(1); $2m(boxed); $3m(big); $4m(); $4m(1, boxed); } }",
    );
}

#[test]
fn the_most_specific_overload_wins() {
    check(
        "class A { <T> void «1m(T t) {} <T> void «2m(List<T> l) {} void «3m(CharSequence c) {} void v(Object... o) {} void «4v(String... s) {}
        void n(ArrayList<A> l) { $1m(this); $2m(l); $3m(\"\"); $4v(); } }",
    );
}

#[test]
fn inaccessible_overloads_do_not_compete() {
    definitions(
        "//- p/B.java\npackage p; public class B { public void «1m(Object o) {} void m(String s) {} protected void «2m(Integer i) {} }
        //- q/A.java\npackage q; class A extends p.B { void n(p.B b, Integer i) { b.$1m(\"\"); b.$1m(i); $2m(i); } }",
    );
}

#[test]
fn operators_and_conditionals_have_their_types() {
    check(
        "class A { static final int K = 1; void «1m(char c) {} void «2m(int i) {} void «3m(String s) {} void «4m(long l) {}
        void n(boolean b, char c, int i) { $1m(b ? c : 0); $1m(b ? K : c); $2m(b ? c : i); $2m(b ? c : -1); $2m(c + c); $3m(1 + 2 + \"\"); $4m(i * 1L); $2m(i << 1L); } }",
    );
}

#[test]
fn type_arguments_flow_through_chains_wildcards_and_inner_classes() {
    check(
        "class Out<T> { class In { T it; } In in; } class Sub extends Out<A> { In again; }
        class A { void «1m() {} <T extends Object & List<A>> void n(List<? extends A> l, T t, Sub s) { l.get(0).$1m(); t.get(0).$1m(); s.in.it.$1m(); s.again.it.$1m(); for (var a : l) a.$1m(); } }",
    );
}

#[test]
fn raw_types_and_unchecked_calls_erase() {
    check(
        "class A { void «1m(Object o) {} void «2m(String s) {} <T> T first(List<T> l, T other) {}
        void n(List raw, List<String> l) { $1m(raw.get(0)); $1m(first(raw, \"\")); $2m(first(l, \"\")); } }",
    );
}

#[test]
fn lambdas_get_their_parameters_from_other_arguments_and_from_the_target() {
    check(
        "class A { A «1self() {} <T, R> R apply(Function<T, R> f, T t) {} <T> Function<T, T> same(Function<T, T> f) {}
        <X, Y, Z> Z late(Function<Y, Z> g, Function<X, Y> f, X x) {}
        void n(List<A> l) { l.map(a -> List.of(a.$1self())).get(0).get(0).$1self(); apply(a -> a.$1self(), this).$1self();
            Function<A, A> f = same(a -> a.$1self()); late(y -> y.$1self(), x -> x, this); } }",
    );
}

#[test]
fn a_lambdas_shape_and_result_choose_among_overloads() {
    check(
        "class A { void «1run(Runnable r) {} <T> void «2run(Supplier<T> s) {} void «3f(ToInt<A> f) {} <R> void «4f(Function<A, R> f) {} int size() {}
        void n() { $1run(() -> {}); $1run(() -> n()); $2run(() -> size()); $3f(A::size); $3f((A a) -> 1); $4f((A a) -> \"\"); } }",
    );
}

#[test]
fn method_references_are_resolved_against_their_function() {
    check(
        "class A { «4A() {} A(int i) {} static A «1m(String s) {} static A m(int i) {} A «2m() {} void «3end() {}
        void n(List<String> s, List<A> a, List<List<A>> deep) { s.map(A::$1m).get(0).$3end(); a.map(A::$2m); Supplier<A> make = A::$4new;
            deep.map(ArrayList::new).get(0).get(0).$3end(); } }",
    );
}

#[test]
fn diamonds_conditionals_and_switches_are_inferred() {
    check(
        "interface I { void «1m(); } class B implements I {} class C implements I {}
        class A { void n(List<B> l, boolean b, int i) { new ArrayList<>(l).get(0).$1m(); (b ? new B() : new C()).$1m(); List.of(new B(), new C()).get(0).$1m();
            var v = switch (i) { case 0 -> new B(); default -> { yield new C(); } }; v.$1m();
            List<B> own = new ArrayList<>() { { get(0).$1m(); } }; l.get(0).getClass().cast(l).$1m(); } }",
    );
}

#[test]
fn deeply_nested_generic_calls_do_not_take_exponential_time() {
    let (open, close) = ("id(map(x -> ".repeat(40), "))".repeat(40));
    check(&format!(
        "class A {{ void «1m() {{}} <T> T id(T t) {{}} String id(int i) {{}} <R> R map(Function<A, R> f) {{}} void n() {{ {open}this{close}.$1m(); }} }}"
    ));
}

#[test]
fn of_several_abstract_methods_the_one_that_javac_takes_is_chosen() {
    check(
        "interface Sized { int size(); Object «2o(); } interface Seq extends Sized { int «1size(); } interface Narrow { String «3o(); }
        abstract class Base implements Sized { public abstract int size(); }
        abstract class A extends Base implements Seq { { $1size(); $2o(); } } interface B extends Narrow, Sized { default void m() { $3o(); } }",
    );
    check("interface Aa { int m(); } interface Zz { int «m(); } abstract class A implements Zz, Aa { { $0m(); } }");
    check(
        "class Top { public void m() {} } abstract class Mid extends Top { public abstract void «m(); } interface I { void m(); } abstract class A extends Mid implements I { { $0m(); } }",
    );
}

#[test]
fn a_wildcard_that_only_repeats_the_declared_bound_changes_no_type() {
    check(
        "interface Attr<T extends Attr<T>> {} class One implements Attr<One> {}
        class A { void m(List<String> l, int i) {} void «1m(List<Attr<?>> l, long n) {} void m(Object o, Object p) {}
        void n(List<Attr<?>> l, boolean b) { var v = l.map(a -> b ? new One() : a); $1m(v, 1); } }",
    );
}

#[test]
fn a_result_that_no_type_could_be_rules_an_overload_out() {
    check(
        "class A { static <T extends A> T any() { return null; } static <C extends List<A>> C list() { return null; }
        void m(String s) {} void «1m(List<A> l) {} void n(int[] a) {} void «2n(Object o) {} void v() { $1m(any()); $2n(list()); } }",
    );
}

#[test]
fn a_result_between_two_parameterizations_is_captured_before_it_is_passed_on() {
    check(
        "class A { void «who() {} static <T> T pick(T a, T b) { return a; } static <T> T first(List<T> l) { return null; }
        class B extends A {} void v(List<A> a, List<B> b) { first(pick(a, b)).$0who(); } }",
    );
}

#[test]
fn a_nested_calls_functions_with_known_parameters_choose_the_outer_overload() {
    check(
        "class A { interface F<R> { R of(A a); } <R> R fold(F<R> f) { return null; }
        static String name(A a) { return null; } static void name() {}
        void m(char[] c) {} void «1m(String s) {} void «2m(Object o) {} void v() { $1m(fold(a -> \"\")); $2m(fold(a -> a)); $1m(fold(A::name)); } }",
    );
}

#[test]
fn a_conditional_of_a_number_and_null_is_a_box() {
    check("class A { void m(String s) {} void «m(long l) {} void v(boolean b) { $0m(b ? 1L : null); } }");
}

#[test]
fn in_an_intersection_one_part_overrides_another() {
    check(
        "interface I { int m(); } interface J extends I { int «m(); } class A { <T extends I & J> void v(T t) { t.$0m(); } }",
    );
}
