//! Packages, and classes that move.

use expect_test::expect;

use crate::rename_plans::{fixture, moved, refused, renamed};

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
