//! Calls of constructors.

use crate::harness::check;

/// JLS 15.9.3.
#[test]
fn new_chooses_a_constructor_and_names_its_class() {
    check(
        r#"
        class A {
            A(int size) {}
            A(String name) {}
            Object named = new A("a");
            //                 ^ target: new A(String)
            //                 ^ alias: A
            //                 ^ symbols: new A(String), A
            //             ^^^^^^^^^^ type: A
            //                 ^ candidates: new A(int), new A(String)
        }
        "#,
    );
}

/// JLS 8.8.7.1.
#[test]
fn this_and_super_choose_a_constructor() {
    check(
        r#"
        class Base<T> {
            Base(T value) {}
            Base(int size) {}
        }

        class A extends Base<String> {
            A() {
                this("a");
            //  ^^^^ target: new A(String)
            //  ^^^^ alias: none
            }

            A(String name) {
                super(name);
            //  ^^^^^ target: new Base(T)
            //  ^^^^^ parameters: String
            }
        }
        "#,
    );
}

/// JLS 15.9.3.
#[test]
fn a_diamond_infers_from_its_arguments_and_its_target() {
    check(
        "
        import java.util.ArrayList;
        import java.util.List;
        import java.util.Set;

        class A {
            void m(Set<String> words) {
                var copy = new ArrayList<>(words);
                //         ^^^^^^^^^^^^^^^^^^^^^^ type: ArrayList<String>
                List<Long> empty = new ArrayList<>();
                //                 ^^^^^^^^^^^^^^^^^ type: ArrayList<Long>
                List<Object> wider = new ArrayList<>(words);
                //                   ^^^^^^^^^^^^^^^^^^^^^^ type: ArrayList<Object>
            }
        }
        ",
    );
}

/// JLS 15.9.1, 15.9.3.
#[test]
fn a_qualified_new_names_a_member_of_its_qualifier() {
    check(
        r#"
        class Outer<T> {
            class Inner<U> {
                Inner(T first, U second) {}
            }
        }

        class A {
            void m(Outer<String> outer) {
                outer.new Inner<>("a", 1L);
            //  ^^^^^^^^^^^^^^^^^^^^^^^^^^ exact type: Outer<java.lang.String>.Inner<java.lang.Long>
                //        ^^^^^ parameters: String, Long
            }
        }
        "#,
    );
}

/// JLS 15.9.5.
#[test]
fn an_anonymous_class_has_members_of_its_own() {
    check(
        "
        class A {
            void m() {
                var counter = new Runnable() {
                //            ^^^^^^^^^^^^^^^^ exact type: <anonymous java.lang.Runnable>
                    long count;
                    public void run() {}
                    //          ^^^ overrides: java.lang.Runnable.run()
                };
                var count = counter.count;
                //          ^^^^^^^^^^^^^ type: long
            }
        }
        ",
    );
}

/// JLS 15.9.3, 15.9.5.
#[test]
fn the_body_of_a_diamond_extends_the_inferred_type() {
    check(
        "
        class A {
            Comparable<String> order = new Comparable<>() {
                public int compareTo(String other) {
                //         ^^^^^^^^^ overrides: java.lang.Comparable.compareTo(T)
                    return 0;
                }
            };
        }
        ",
    );
}
