//! Which members Lombok generates. `cargo xtask builds` checks the same facts against Lombok itself.

use expect_test::{Expect, expect};

use crate::fixture::Fixture;

/// The outline of `A.java`, less the members that are written, unless they are fields that start with `_`.
fn outline(config: &str, java: &str) -> String {
    let imports = "import java.util.*; import lombok.*; import lombok.experimental.*;";
    let fixture = Fixture::new(&format!("//- lombok.config\n{config}\n//- A.java\n{imports}\n{java}"));
    let symbols = fixture.query(|navigator| navigator.stored_outline(&fixture.workspace.root().join("A.java")));
    let mut lines = String::new();
    for symbol in symbols {
        let is_class = symbol.declaration.split(' ').any(|word| word == "class" || word == "enum");
        if symbol.is_implicit || is_class || symbol.declaration.contains(" _") {
            lines += &format!("{}{}\n", "  ".repeat(symbol.depth), symbol.declaration);
        }
    }
    lines
}

#[track_caller]
fn check(config: &str, java: &str, expected: Expect) {
    expected.assert_eq(&outline(config, java));
}

#[test]
fn singulars_are_lomboks_and_not_always_english() {
    for (plural, singular) in [
        ("members", Some("member")),
        ("cookies", Some("cooky")),
        ("movies", Some("movie")),
        ("caches", Some("cach")),
        ("heroes", Some("hero")),
        ("shoes", Some("shoe")),
        ("buses", Some("bus")),
        ("analyses", Some("analysis")),
        ("quizzes", Some("quiz")),
        ("curves", Some("curf")),
        ("natives", Some("native")),
        ("taxes", Some("taxe")),
        ("myChildren", Some("myChild")),
        ("fieldMice", Some("fieldMouse")),
        ("leaves", Some("leaf")),
        ("sleaves", None),
        ("firemen", None),
        ("axes", None),
        ("people", None),
        ("status", None),
        ("series", None),
    ] {
        let outline = outline("", &format!("@Builder class A {{ @Singular List<Long> {plural}; }}"));
        let found = outline.lines().find_map(|line| line.strip_suffix("(Long arg0)")?.rsplit(' ').next());
        assert_eq!(found, singular, "{plural}");
    }
}

#[test]
fn required_arguments_go_by_the_annotations_package() {
    check(
        "",
        "import org.jetbrains.annotations.NotNull;
        import jakarta.annotation.*;
        @RequiredArgsConstructor
        class A {
            @NonNull byte lombok;
            @NotNull char imported;
            @Nonnull short onDemand;
            @javax.annotation.Nonnull int qualified;
            @jakarta.validation.constraints.NotNull long validation;
            @other.NonNull float unknown;
        }",
        expect![[r#"
            class A
              public A(byte arg0, char arg1, short arg2, int arg3)
        "#]],
    );
}

#[test]
fn field_defaults_change_modifiers_and_so_constructors() {
    check(
        "lombok.fieldDefaults.defaultFinal = true\nlombok.fieldDefaults.defaultPrivate = true",
        "@RequiredArgsConstructor
        class A {
            int _a;
            @NonFinal @PackagePrivate long _b;
            static int _c;
        }
        @FieldDefaults(level = AccessLevel.PROTECTED, makeFinal = false)
        class B {
            int _d;
        }",
        expect![[r#"
            class A
              private final int _a
              long _b
              static int _c
              public A(int arg0)
            class B
              protected int _d
        "#]],
    );
}

#[test]
fn withers() {
    check(
        "",
        "class A {
            @Wither String a;
            @WithBy String b;
            @WithBy char c;
            @WithBy boolean isOn;
        }",
        expect![[r#"
            class A
              public A withA(String arg0)
              public A withBBy(java.util.function.Function<? super String, ? extends String> arg0)
              public A withCBy(java.util.function.IntUnaryOperator arg0)
              public A withOnBy(java.util.function.UnaryOperator<java.lang.Boolean> arg0)
        "#]],
    );
}

#[test]
fn accessors_hold_for_nested_classes() {
    check(
        "",
        "@Accessors(fluent = true, makeFinal = true)
        class A {
            @Getter @Setter
            static class Inner {
                int size;
                @Accessors(chain = false) int count;
            }
        }",
        expect![[r#"
            class A
              static class Inner
                public final int size()
                public final Inner size(int arg0)
                public final int count()
                public final void count(int arg0)
        "#]],
    );
}

#[test]
fn a_written_method_keeps_lombok_from_generating_one() {
    check(
        "",
        "@Data
        class A {
            boolean open;
            int size;
            boolean getOpen() { return open; }
            void setopen(String... words) {}
            @Tolerate void setSize(String text) {}
            @Tolerate A(int size) {}
            public int hashCode() { return 0; }
        }",
        expect![[r#"
            class A
              public int getSize()
              public void setSize(int arg0)
              public A()
              public java.lang.String toString()
        "#]],
    );
}

#[test]
fn a_value_is_final() {
    check(
        "lombok.noArgsConstructor.extraPrivate = true",
        "@Value
        class A {
            int _a;
        }",
        expect![[r#"
            final class A
              private final int _a
              public int get_a()
              public A(int arg0)
              private A()
              public java.lang.String toString()
              public boolean equals(java.lang.Object arg0)
              public int hashCode()
        "#]],
    );
}

#[test]
fn field_name_constants() {
    check(
        "lombok.fieldNameConstants.uppercase = true\nlombok.fieldNameConstants.innerTypeName = Names",
        "@FieldNameConstants(level = AccessLevel.PACKAGE)
        class A {
            transient int firstName;
            static int left;
            @FieldNameConstants.Include static int included;
            @FieldNameConstants.Exclude int excluded;
            @ToString.Exclude int other;
        }
        @FieldNameConstants(innerTypeName = \"Own\", onlyExplicitlyIncluded = true)
        class B {
            @FieldNameConstants.Include int one;
            int two;
            static class Own {}
        }
        @FieldNameConstants(asEnum = true)
        class C {
            int three;
        }",
        expect![[r#"
            class A
              static final class Names
                public static final java.lang.String FIRST_NAME
                public static final java.lang.String INCLUDED
                public static final java.lang.String OTHER
            class B
              static class Own
                public static final java.lang.String ONE
            class C
              public enum Names
                public static final Names THREE
                public static Names[] values()
                public static Names valueOf(java.lang.String arg0)
        "#]],
    );
}

#[test]
fn two_builders_share_a_class() {
    check(
        "",
        "class A {
            @Builder(builderMethodName = \"one\") A(int a) {}
            @Builder(builderMethodName = \"two\") A(int a, long b) {}
        }",
        expect![[r#"
            class A
              public static ABuilder one()
              public static ABuilder two()
              public static class ABuilder
                public ABuilder a(int arg0)
                private int a
                public A build()
                public java.lang.String toString()
                public ABuilder b(long arg0)
                private long b
        "#]],
    );
}

#[test]
fn a_written_builder_gets_its_fields_and_the_other_methods() {
    check(
        "",
        "@Builder
        class A {
            @Builder.Default int size = 1;
            @Singular List<? super Long> tags;
            @Singular Map<String, ? extends Number> prices;
            @Singular ImmutableSet<Long> codes;
            static class ABuilder {
                ABuilder size(int tens, int ones) { return this; }
            }
        }",
        expect![[r#"
            class A
              static class ABuilder
                private int size$value
                private boolean size$set
                public ABuilder tag(java.lang.Object arg0)
                public ABuilder tags(java.util.Collection<? extends java.lang.Object> arg0)
                public ABuilder clearTags()
                private java.util.ArrayList<java.lang.Object> tags
                public ABuilder price(String arg0, Number arg1)
                public ABuilder prices(java.util.Map<? extends String, ? extends Number> arg0)
                public ABuilder clearPrices()
                private java.util.ArrayList<String> prices$key
                private java.util.ArrayList<Number> prices$value
                public ABuilder code(Long arg0)
                public ABuilder codes(java.lang.Iterable<? extends Long> arg0)
                public ABuilder clearCodes()
                private com.google.common.collect.ImmutableSet.Builder<Long> codes
                public A build()
                public java.lang.String toString()
              A(int arg0, List<? super Long> arg1, Map<String, ? extends Number> arg2, ImmutableSet<Long> arg3)
              public static ABuilder builder()
        "#]],
    );
}

#[test]
fn a_super_builder_has_a_constructor_and_a_concrete_class() {
    check(
        "",
        "@SuperBuilder class A {}",
        expect![[r#"
        class A
          public static ABuilder<?, ?> builder()
          protected A(ABuilder<?, ?> arg0)
          public abstract static class ABuilder<C$ extends A, B$ extends ABuilder<C$, B$>>
            public C$ build()
            public java.lang.String toString()
            protected B$ self()
          private static final class ABuilderImpl extends ABuilder<A, ABuilderImpl>
    "#]],
    );
}

#[test]
fn exceptions_loggers_and_locks() {
    check(
        "lombok.log.fieldIsStatic = false",
        "@StandardException @lombok.extern.java.Log(access = AccessLevel.PROTECTED)
        class A extends Exception {
            A(String message) {}
            @Synchronized void one() {}
            @Synchronized void two() {}
            @Locked.Read static void three() {}
        }",
        expect![[r#"
            class A extends Exception
              public A()
              public A(java.lang.Throwable arg0)
              public A(java.lang.String arg0, java.lang.Throwable arg1)
              protected final java.util.logging.Logger log
              private final java.lang.Object $lock
              private static final java.util.concurrent.locks.ReadWriteLock $LOCK
        "#]],
    );
}

#[test]
fn a_configuration_overrides_what_it_imports() {
    let config = "import shared/base.config
        lombok.accessors.chain = false
        //- shared/base.config
        import ../lombok.config
        lombok.accessors.fluent = true
        lombok.accessors.chain = true";
    check(
        config,
        "@Setter class A { int size; }",
        expect![[r#"
        class A
          public void size(int arg0)
    "#]],
    );
}
