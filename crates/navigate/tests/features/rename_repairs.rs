//! What a rename repairs, what follows it, and what it cannot settle.

use expect_test::expect;

use crate::rename_plans::{fixture, refused, renamed, show};

#[test]
fn a_captured_field_gets_a_qualifier() {
    let text = "
        class A {
            int $0total;
            void add(int amount) { total += amount; }
            class Inner {
                int amount;
                int sum() { return total + amount; }
            }
        }";
    renamed(
        "amount",
        text,
        expect![[r#"
        //- A.java
        class A {
            int amount;
            void add(int amount) { this.amount += amount; }
            class Inner {
                int amount;
                int sum() { return A.this.amount + amount; }
            }
        }
    "#]],
    );
    let text = "
        class A {
            static int limit;
            static void take(int value) {}
            void check(String $0text) { take(limit); }
        }";
    renamed(
        "limit",
        text,
        expect![[r#"
        //- A.java
        class A {
            static int limit;
            static void take(int value) {}
            void check(String limit) { take(A.limit); }
        }
    "#]],
    );
    let text = "
        interface I { int $0ONE = 1; }
        interface J { int TWO = 2; }
        class A implements I, J { int n = ONE; }";
    renamed(
        "TWO",
        text,
        expect![[r#"
        //- A.java
        interface I { int TWO = 1; }
        interface J { int TWO = 2; }
        class A implements I, J { int n = I.TWO; }
    "#]],
    );
}

#[test]
fn a_captured_method_or_class_gets_a_qualifier() {
    let text = "
        //- p/Maths.java
        package p;
        public class Maths { public static int twice(int n) { return 2 * n; } }
        //- A.java
        import static p.Maths.twice;
        class A { int $0four() { return twice(2); } }";
    renamed(
        "twice",
        text,
        expect![[r#"
        //- A.java
        import static p.Maths.twice;
        class A { int twice() { return p.Maths.twice(2); } }
    "#]],
    );
    let text = "
        //- p/Row.java
        package p;
        public class $0Row {}
        //- A.java
        import p.*;
        class A { Row row = new Row(); Number count; }";
    renamed(
        "Number",
        text,
        expect![[r#"
        //- A.java
        import p.*;
        class A { p.Number row = new p.Number(); java.lang.Number count; }
        //- p/Number.java
        package p;
        public class Number {}
    "#]],
    );
}

#[test]
fn a_qualifier_that_would_not_compile_is_no_repair() {
    refused("b", "something else", "class A { static final int $0a; static { int b = 1; a = b; } }");
    refused("b", "something else", "class A { final int $0a = 1; void m(int b) { switch (b) { case a: } } }");
    refused("Row", "something else", "package p; class Row {} class A<$0T> { @Nullable Row row; }");
}

#[test]
fn a_single_element_annotation_spells_out_the_new_name() {
    let text = "
        //- Tag.java
        @interface Tag { String $0value(); }
        //- A.java
        @Tag(\"a\") class A { @Tag(value = \"b\") int b; }";
    renamed(
        "name",
        text,
        expect![[r#"
        //- A.java
        @Tag(name = "a") class A { @Tag(name = "b") int b; }
        //- Tag.java
        @interface Tag { String name(); }
    "#]],
    );
    refused("all", "must be called", "@Repeatable(Many.class) @interface One {} @interface Many { One[] $0value(); }");
}

#[test]
fn methods_that_a_class_inherits_side_by_side_stay_so() {
    let text = "
        //- Left.java
        interface Left { default void $0go() {} }
        //- Right.java
        interface Right { default void run() {} }
        //- Both.java
        class Both implements Left, Right {}";
    refused("run", "clash", text);
    let text = "
        //- A.java
        interface A { void $0ping(); }
        //- B.java
        interface B { void ping(); }
        //- Both.java
        interface Both extends A, B {}";
    renamed(
        "pong",
        text,
        expect![[r#"
        //- A.java
        interface A { void pong(); }
        //- B.java
        interface B { void pong(); }
    "#]],
    );
}

#[test]
fn a_missing_supertype_refuses_an_override_and_warns_of_the_rest() {
    refused("begin", "cannot be seen", "class Screen extends Gone { @Override public void $0onStart() {} }");
    renamed(
        "end",
        "class Screen extends Gone { public void $0onStop() {} }",
        expect![[r#"
        //- A.java
        class Screen extends Gone { public void end() {} }
        warning: `onStop` at A.java:1 may override a method of a supertype that cannot be seen
    "#]],
    );
}

#[test]
fn an_unresolved_call_is_a_possible_place() {
    let text = "
        //- A.java
        class A { void $0glow() {} }
        //- B.java
        class B { void use(Gone gone) { gone.lamp().glow(); } }";
    renamed(
        "shine",
        text,
        expect![[r#"
        //- A.java
        class A { void shine() {} }
        possible: B.java:1
    "#]],
    );
}

#[test]
fn a_guessed_overload_is_a_possible_place() {
    let text = "
        class A {
            void put(int number) {}
            void $0put(String text) {}
            void use(Gone gone) { put(gone.value()); }
        }";
    renamed(
        "add",
        text,
        expect![[r#"
        //- A.java
        class A {
            void put(int number) {}
            void add(String text) {}
            void use(Gone gone) { put(gone.value()); }
        }
        possible: A.java:4
    "#]],
    );
}

#[test]
fn links_with_type_variables_and_type_arguments_follow() {
    let text = "
        //- Box.java
        class Box<T> { void $0put(T item) {} }
        //- Doc.java
        /** {@link Box#put(T)} */
        class Doc {}";
    renamed(
        "add",
        text,
        expect![[r#"
        //- Box.java
        class Box<T> { void add(T item) {} }
        //- Doc.java
        /** {@link Box#add(T)} */
        class Doc {}
    "#]],
    );
    let text = "
        /** {@link java.util.List<Doc>}, {@link #all(java.util.List<? extends Doc>)} */
        class $0Doc { void all(java.util.List<? extends Doc> docs) {} }";
    renamed(
        "Page",
        text,
        expect![[r#"
        //- A.java
        /** {@link java.util.List<Page>}, {@link #all(java.util.List<? extends Page>)} */
        class Page { void all(java.util.List<? extends Page> docs) {} }
    "#]],
    );
}

#[test]
fn the_twins_of_other_releases_follow() {
    let text = "
        //- src/main/java/p/Clock.java
        package p;
        public class $0Clock {}
        //- src/main/java11/p/Clock.java
        package p;
        public class Clock { Clock() {} }
        //- demo/src/main/java/p/Clock.java
        package p;
        public class Clock {}";
    renamed(
        "Watch",
        text,
        expect![[r#"
        //- src/main/java/p/Watch.java
        package p;
        public class Watch {}
        //- src/main/java11/p/Watch.java
        package p;
        public class Watch { Watch() {} }
    "#]],
    );
}

#[test]
fn whole_names_in_resources_follow_and_other_mentions_are_possible() {
    let text = "
        //- src/main/java/shop/pay/Till.java
        package shop.$1pay;
        public interface $0Till { class Drawer implements Till {} }
        //- src/main/resources/shop/pay/beans.xml
        <bean class=\"shop.pay.Till\"/>
        <scan base-package=\"shop.pay\"/>
        //- src/main/kotlin/Use.kt
        import shop.pay.Till";
    // In a fixture's text, the `$` of a binary name would be a cursor.
    let with_binary_name = |text: &str| {
        let fixture = fixture(text);
        let services = fixture.workspace.root().join("src/main/resources/META-INF/services");
        std::fs::create_dir_all(&services).unwrap();
        std::fs::write(services.join("shop.pay.Till"), "shop.pay.Till$Drawer").unwrap();
        fixture
    };
    let class = with_binary_name(&text.replace("$1", ""));
    expect![[r#"
        //- src/main/java/shop/pay/Desk.java
        package shop.pay;
        public interface Desk { class Drawer implements Desk {} }
        //- src/main/resources/META-INF/services/shop.pay.Desk
        shop.pay.Desk$Drawer
        //- src/main/resources/shop/pay/beans.xml
        <bean class="shop.pay.Desk"/>
        <scan base-package="shop.pay"/>
        possible: src/main/kotlin/Use.kt:1
    "#]]
    .assert_eq(&show(&class, class.ask(|navigator, name| navigator.plan_rename(name, "Desk"))));
    let package = with_binary_name(text);
    expect![[r#"
        //- src/main/java/shop/cash/Till.java
        package shop.cash;
        public interface Till { class Drawer implements Till {} }
        //- src/main/resources/META-INF/services/shop.cash.Till
        shop.cash.Till$Drawer
        //- src/main/resources/shop/pay/beans.xml
        <bean class="shop.cash.Till"/>
        <scan base-package="shop.pay"/>
        possible: src/main/kotlin/Use.kt:1
        possible: src/main/kotlin/Use.kt:1
        possible: src/main/resources/shop/pay/beans.xml:2
        warning: the resources in src/main/resources/shop/pay stay where they are
    "#]]
    .assert_eq(&show(&package, package.ask(|navigator, name| navigator.plan_rename(name, "cash"))));
}
