//! Repairs, packages and moves: each test shows the files that a plan changes, as they are afterwards.

use expect_test::{Expect, expect};
use thermos_navigate::{Plan, Refused};

use crate::fixture::Fixture;

fn show(fixture: &Fixture, planned: Result<Plan, Refused>) -> String {
    let plan = match planned {
        Ok(plan) => plan,
        Err(refused) => return format!("refused: {}\n", refused.reason),
    };
    let mut shown = String::new();
    for file in &plan.files {
        let path = file.new_path.as_deref().unwrap_or(&file.path).strip_prefix(fixture.workspace.root()).unwrap();
        let text = String::from_utf8(file.apply(&std::fs::read(&file.path).unwrap()).unwrap()).unwrap();
        shown += &format!("//- {}\n{}\n", path.to_string_lossy().replace('\\', "/"), text.trim_end());
    }
    for place in &plan.possible {
        shown += &format!("possible: {}\n", plan.place_of(place).replace('\\', "/"));
    }
    for warning in &plan.warnings {
        shown += &format!("warning: {warning}\n");
    }
    shown
}

/// Without the indentation that it has in this file.
fn fixture(text: &str) -> Fixture {
    let lines: Vec<_> = text.trim_start().lines().map(|line| line.strip_prefix("        ").unwrap_or(line)).collect();
    Fixture::new(&lines.join("\n"))
}

#[track_caller]
fn renamed(new: &str, text: &str, expected: Expect) {
    let fixture = fixture(text);
    expected.assert_eq(&show(&fixture, fixture.ask(|navigator, selection| navigator.plan_rename(selection, new))));
}

#[track_caller]
fn refused(new: &str, reason: &str, text: &str) {
    let fixture = fixture(text);
    let shown = show(&fixture, fixture.ask(|navigator, selection| navigator.plan_rename(selection, new)));
    assert!(shown.starts_with("refused") && shown.contains(reason), "{shown}");
}

#[track_caller]
fn moved(old: &str, new: &str, text: &str, expected: Expect) {
    let fixture = fixture(text);
    let moves = [(fixture.workspace.root().join(old), fixture.workspace.root().join(new))];
    expected.assert_eq(&show(&fixture, fixture.query(|navigator| navigator.plan_moves(&moves))));
}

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

const SHOP: &str = "
        //- src/module-info.java
        module shop {
            exports app.util;
        }
        //- src/app/util/Texts.java
        package app.$0util;

        public class Texts { public static int width; Words words; }
        //- src/app/util/Words.java
        package app.util;

        /** Used by {@link Texts}. */
        public class Words { Texts texts; }
        //- src/app/util/io/Reader.java
        package app.util.io;

        import app.util.*;

        public class Reader { Texts texts; }
        //- src/app/util/package.html
        <p>Tools
        //- src/app/Main.java
        package app;

        import static app.util.Texts.width;

        import app.util.Texts;
        import app.util.io.Reader;

        /** See {@link app.util}. */
        class Main { Texts texts = new app.util.Texts(); Reader reader; }";

#[test]
fn a_package_takes_its_subpackages_and_its_folder() {
    renamed(
        "text",
        SHOP,
        expect![[r#"
        //- src/app/Main.java
        package app;

        import static app.text.Texts.width;

        import app.text.Texts;
        import app.text.io.Reader;

        /** See {@link app.text}. */
        class Main { Texts texts = new app.text.Texts(); Reader reader; }
        //- src/app/text/Texts.java
        package app.text;

        public class Texts { public static int width; Words words; }
        //- src/app/text/Words.java
        package app.text;

        /** Used by {@link Texts}. */
        public class Words { Texts texts; }
        //- src/app/text/io/Reader.java
        package app.text.io;

        import app.text.*;

        public class Reader { Texts texts; }
        //- src/app/text/package.html
        <p>Tools
        //- src/module-info.java
        module shop {
            exports app.text;
        }
    "#]],
    );
    refused("Main", "is the name of a class", SHOP);
    refused("a.new", "not a legal", SHOP);
    refused("tools", "no sources", "import absent.$0util.Thing; class A {}");
}

#[test]
fn the_uses_of_a_package_are_found() {
    let text = "
        //- app/util/Texts.java
        package app.$0util;
        public class Texts { public static int width; }
        //- app/Main.java
        package app;
        import «app.$0util.*;
        /** {@link «app.util.Texts} */
        class Main {
            int width = «app.$0util.Texts.width;
            int other(Main app) { return app.util.width; }
            Main util;
        }";
    fixture(text).check(|navigator, selection| navigator.references(selection, false));
}

#[test]
fn a_moved_class_gains_and_loses_imports() {
    moved(
        "src/app/util/Texts.java",
        "src/app/Texts.java",
        SHOP,
        expect![[r#"
        //- src/app/Main.java
        package app;

        import static app.Texts.width;

        import app.util.io.Reader;

        /** See {@link app.util}. */
        class Main { Texts texts = new app.Texts(); Reader reader; }
        //- src/app/Texts.java
        package app;

        import app.util.Words;

        public class Texts { public static int width; Words words; }
        //- src/app/util/Words.java
        package app.util;

        import app.Texts;

        /** Used by {@link Texts}. */
        public class Words { Texts texts; }
        //- src/app/util/io/Reader.java
        package app.util.io;

        import app.Texts;
        import app.util.*;

        public class Reader { Texts texts; }
        //- src/module-info.java
        module shop {
            exports app.util;
            exports app;
        }
    "#]],
    );
    let text = "
        //- p/A.java
        package p;

        public class $0A { B b; }
        //- p/B.java
        package p;

        public class B {}
        //- q/C.java
        package q;

        import p.A;

        class C { A a; }";
    renamed(
        "q.First",
        text,
        expect![[r#"
        //- q/First.java
        package q;

        import p.B;

        public class First { B b; }
        //- q/C.java
        package q;

        class C { First a; }
    "#]],
    );
}

#[test]
fn a_renamed_file_or_folder_renames_what_is_in_it() {
    let text = "
        //- src/p/A.java
        package p;
        public class A {}
        //- src/Main.java
        import p.*;
        class Main { A a; }";
    moved(
        "src/p/A.java",
        "src/p/B.java",
        text,
        expect![[r#"
        //- src/Main.java
        import p.*;
        class Main { B a; }
        //- src/p/B.java
        package p;
        public class B {}
    "#]],
    );
    moved(
        "src/p",
        "src/q/r",
        text,
        expect![[r#"
        //- src/Main.java
        import q.r.*;
        class Main { A a; }
        //- src/q/r/A.java
        package q.r;
        public class A {}
    "#]],
    );
    moved(
        "src/p/A.java",
        "src/A.java",
        text,
        expect![[r#"
        //- src/Main.java
        class Main { A a; }
        //- src/A.java
        public class A {}
    "#]],
    );
    moved("src", "sources", text, expect![[""]]);
}

#[test]
fn a_compact_source_file_keeps_its_main_and_gets_no_package() {
    refused("start", "must have a `main`", "void $0main() {}");
    moved("A.java", "scripts/A.java", "void main() {}", expect![[""]]);
}

#[test]
fn a_move_that_loses_access_is_refused() {
    let check = |reason, class: &str, neighbour: &str| {
        let text = format!("//- p/A.java\npackage p; {class}\n//- p/B.java\npackage p; {neighbour}");
        refused("q.A", reason, &text);
    };
    check("`A` is package-private", "class $0A {}", "class B { A a; }");
    check("`size` is package-private", "public class $0A { int size; }", "class B { int n = new A().size; }");
    check("`m` is protected", "public class $0A { { new B().m(); } }", "public class B { protected void m() {} }");
    check("`B` is package-private", "public class $0A extends B {}", "public class B { B() {} }");
    check("`B` is sealed", "public final class $0A implements B {}", "public sealed interface B permits A {}");
    check("clash with, or override", "public class $0A extends B { void m() {} }", "public class B { void m() {} }");
    check(
        "`Hidden` is package-private",
        "public class $0A { { B.make().run(); } }",
        "public class B { public static Hidden make() { return null; } } interface Hidden { void run(); }",
    );
}
