//! `cargo xtask builds` checks a larger fixture against Lombok itself.

use thermos_navigate::{Navigator, Selection};
use thermos_workspace::Result;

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
}

/// The new text of each edit, in the order of the files and within them. The marked places are the edited ones.
#[track_caller]
fn renames(new: &str, text: &str, expected: &[&str]) {
    check(new, text);
    let rename = Fixture::new(text).ask(|navigator, selection| navigator.rename(selection, new)).unwrap();
    let texts: Vec<_> = rename.edits.iter().flat_map(|(_, edits)| edits).map(|edit| &*edit.text).collect();
    assert_eq!(texts, expected);
}

#[test]
fn a_generated_method_is_an_implementation_whatever_the_cache_holds() {
    Fixture::new(
        "//- HasId.java
        interface HasId {
            long $1getId();
            String $2toString();
        }
        //- User.java
        @lombok.Data
        class «2User implements HasId {
            long «1id;
        }
        //- Local.java
        class Local {
            void run() {
                @lombok.Getter
                class Guest implements HasId {
                    long «1id;
                }
            }
        }",
    )
    .check(|navigator, selection| navigator.implementations(selection));
}

#[test]
fn renaming_an_interfaces_getter_renames_the_fields_that_implement_it() {
    let text = "//- HasId.java
        interface HasId {
            long $0«getId();
        }
        //- Use.java
        class Use {
            void copy(HasId from, User to) {
                to.«setId(from.«getId());
                @lombok.Getter
                class Guest implements HasId {
                    long «id;
                }
            }
        }
        //- User.java
        @lombok.Data
        class User implements HasId {
            private long «id;
        }";
    renames("getKey", text, &["getKey", "setKey", "getKey", "key", "key"]);
    refused("key", "rename `id`", text);
    refused("getDefault", "rename `id`", text);
}

#[test]
fn a_written_accessor_is_renamed_with_its_field() {
    let person = |field: &str, getter: &str, call: &str| {
        format!(
            "@lombok.Data
            class Person {{
                private String {field}«name;
                public String {getter}«getName() {{ return «name.trim(); }}
                void tidy() {{ {call}«setName(«getName()); }}
            }}"
        )
    };
    let expected = ["title", "getTitle", "title", "setTitle", "getTitle"];
    renames("title", &person("$0", "", ""), &expected);
    renames("getTitle", &person("", "$0", ""), &expected);
    renames("setTitle", &person("", "", "$0"), &expected);

    let door = "@lombok.Getter
        class Door {
            boolean $0«open;
            boolean «getOpen() { return true; }
        }";
    renames("ajar", door, &["ajar", "getAjar"]);
    refused("title", "would take the place", "@lombok.Getter class A { int $0name; int getTitle() { return 0; } }");
}

#[test]
fn a_rename_finds_the_source_of_any_derived_name() {
    let text = "import lombok.experimental.*;
        @lombok.Data @Accessors(prefix = \"m\")
        class Gate {
            int «mColour = $0«getColour();
        }";
    renames("getShade", text, &["mShade", "getShade"]);

    let text = "@lombok.Builder
        class Feed {
            @lombok.Singular java.util.List<String> «berries;
            Object one = builder().$0«berry(\"rowan\").«clearBerries();
        }";
    renames("nut", text, &["nuts", "nut", "clearNuts"]);

    let text = "class Visit {
            @lombok.Builder(setterPrefix = \"on\")
            Visit(int «day) { builder().$0«onDay(«day); }
        }";
    renames("onDate", text, &["date", "onDate", "date"]);

    let text = "//- lombok.config
        lombok.fieldNameConstants.uppercase = true
        //- A.java
        @lombok.experimental.FieldNameConstants
        class A {
            String «firstName = Fields.$0«FIRST_NAME;
        }";
    renames("GIVEN_NAME", text, &["givenName", "GIVEN_NAME"]);
}

#[test]
fn a_name_that_lombok_cannot_use_or_change_is_refused() {
    refused("staff", "cannot make", "@lombok.Builder class A { @lombok.Singular java.util.List<A> $0members; }");
    refused("create", "is generated", "@lombok.Builder class A { Object b = $0builder(); }");
    refused("Maker", "is generated", "@lombok.Builder class A { $0ABuilder b; }");
    refused("Maker", "rename `A`", "@lombok.Builder class A { static class $0ABuilder {} }");
}

#[test]
fn a_written_builder_follows_its_class_and_its_fields() {
    let feed = |class: &str, field: &str| {
        format!(
            "@lombok.Builder
            class {class}Feed {{
                int {field}grams;
                static class FeedBuilder {{
                    FeedBuilder grams(String text) {{ this.grams = text.length(); return this; }}
                }}
            }}"
        )
    };
    let class = feed("$0«", "").replace("FeedBuilder", "«FeedBuilder");
    renames("Meal", &class, &["Meal", "MealBuilder", "MealBuilder"]);
    renames("mass", &feed("", "$0").replace("grams", "«grams"), &["mass"; 3]);

    let text = "class $0«A {
            @lombok.Builder static «A of(int size) { return null; }
            «ABuilder builder = builder();
        }";
    renames("B", text, &["B", "B", "BBuilder"]);
}

#[test]
fn a_string_that_names_a_member_is_a_reference_to_it() {
    let field = r#"import lombok.*;
        @ToString(exclude = "«secret") @EqualsAndHashCode(of = {"user", "«secret"}) @Deprecated(since = "secret")
        class Login {
            String user;
            String $0«secret;
            @Builder.ObtainVia(field = "«secret") String copy;
            @Synchronized("«secret") @Locked("«secret") @Locked.Read("«secret") @Locked.Write("«secret") void run() {}
            @ToString.Include(name = "«secret") @EqualsAndHashCode.Include(replaces = "«secret") int masked() { return 0; }
        }"#;
    let method = r#"//- Base.java
        class Base {
            int $0«size() { return 0; }
            static int size(Object other) { return 0; }
        }
        //- Box.java
        class Box extends Base {
            @lombok.Builder Box(@lombok.Builder.ObtainVia(method = "«size") int a) {}
            @lombok.Builder.ObtainVia(method = "size", isStatic = true) int b;
        }"#;
    for text in [field, method] {
        Fixture::new(text).check(|navigator, selection| navigator.references(selection, true));
        check("other", text);
    }
    definitions(r#"@lombok.ToString(of = "$0user") class A { int «user; }"#);
    definitions(r#"import other.ToString; @ToString(of = "$0user") class A { int user; }"#);
}

#[test]
fn a_member_that_a_string_gives_its_name_is_renamed_there() {
    for text in [
        r#"@lombok.Builder(builderMethodName = "«plan") class A { Object b = $0«plan(); }"#,
        r#"@lombok.Builder(buildMethodName = "$0«make") class A { A a = builder().«make(); }"#,
        r#"@lombok.Builder(builderClassName = "«Maker") class A { $0«Maker b = builder(); }"#,
        r#"@lombok.Builder(builderClassName = "«Maker") class A { static class $0«Maker {} A a = builder().build(); }"#,
        r#"@lombok.Value(staticConstructor = "«of") class A { static A a = $0«of(); }"#,
        r#"@lombok.Builder class A { @lombok.Singular("«one") java.util.List<A> all; { builder().$0«one(this); } }"#,
    ] {
        check("other", text);
    }
}

#[test]
fn annotations_for_generated_members_resolve() {
    let fixture = Fixture::new(
        "//- lombok/Getter.java
        package lombok;
        public @interface Getter {}
        //- A.java
        @interface Id {}
        class A {
            @lombok.Getter(onMethod_ = @Id) int a;
            @lombok.Getter(onMethod = @__({@Id, @Absent})) int b;
        }",
    );
    let typing = fixture.query(|navigator| navigator.typing(&fixture.workspace.root().join("A.java")));
    assert_eq!(typing.problems.iter().map(|problem| &*problem.name).collect::<Vec<_>>(), ["Absent"]);
}

/// The callers of the item that `selection` gives, once that has been selected again as an editor would have it.
fn callers_of_item(navigator: &Navigator, selection: &Selection) -> Result<Vec<thermos_navigate::Location>> {
    let item = navigator.call_item(selection)?.unwrap();
    assert!(item.is_implicit_member(), "{item:?}");
    let again = navigator.implicit_member_at(&item.location.path, item.location.range.start, &item.qualified_name())?;
    Ok(navigator.callers(&again)?.into_iter().flat_map(|calls| calls.sites).collect())
}

#[test]
fn each_implicit_member_has_its_own_callers() {
    Fixture::new(
        "//- Order.java
        @lombok.Data @lombok.Builder @lombok.NoArgsConstructor @lombok.AllArgsConstructor
        class Order {
            String note;
            enum Mode { ON }
            record Line(int count) {
                int twice() { return 2 * count; }
            }
        }
        //- Use.java
        class Use {
            void run(Order order, Order.Line line) {
                order.$1«1setNote(order.$2«2getNote());
                Order.$3«3builder().$4«4note(order.note).$5«5build();
                Order.Mode.$6«6values();
                Order.Mode.valueOf(order.«2getNote());
                line.$7«7count();
                new $8«8Order(null);
                new $9«9Order();
                java.util.Supplier<Order> blank = Order::«9new;
            }
        }",
    )
    .check(callers_of_item);
}

#[test]
fn a_subclass_with_a_builder_is_listed_as_itself() {
    let fixture = Fixture::new("class $0Base {} @lombok.Builder class Sub extends Base {}");
    let subtypes = fixture.ask(|navigator, selection| navigator.subtypes(selection));
    assert_eq!(subtypes.iter().map(|item| &*item.name).collect::<Vec<_>>(), ["Sub"]);
}

#[test]
fn a_delegated_call_leads_to_the_delegates_method() {
    definitions(
        "import lombok.experimental.Delegate;
        class Engine<F> {
            public F «1fuel() { return null; }
            public void «2start(int gear) {}
            public void stop(F last) {}
            void hidden() {}
        }
        class Petrol {
            int «3octane;
        }
        class Car<F> {
            @Delegate private Engine<F> engine;
            void «4start() { $2start(1); }
            public void «5stop(F last) {}
        }
        class Taxi extends Car<Petrol> {
            void drive(Taxi other) {
                other.$2start(other.$1fuel().$3octane);
                other.$4start();
                other.$5stop($1fuel());
                other.$6hidden();
            }
        }",
    );
}

#[test]
fn an_extension_method_takes_its_receiver_as_its_first_argument() {
    definitions(
        "import lombok.experimental.ExtensionMethod;
        class Texts {
            public static <T> T «1or(T value, T other) { return value; }
            public static int «2size(Word word) { return 0; }
            public static int size(Word word, int from) { return 0; }
        }
        class Word {
            int «3size() { return 0; }
            int «4letters;
        }
        @ExtensionMethod(Texts.class)
        class Eager {
            int sum(Word word) { return word.$1or(word).$4letters + word.$2size(); }
        }
        @ExtensionMethod(value = {Texts.class}, suppressBaseMethods = false)
        class Modest {
            int sum(Word word) { return word.$1or(word).$3size(); }
        }
        class Plain {
            Object same(Word word) { return word.$5or(word); }
        }",
    );
}
