//! What the model keeps of a call.

use crate::harness::check;

/// JLS 15.12.2.
#[test]
fn a_call_has_its_candidates_and_its_choice() {
    check(
        r#"
        class A {
            void add(int value) {}
            void add(String value) {}
            void add(int index, String value) {}

            void m() {
                add("a");
            //  ^^^ candidates: A.add(int), A.add(String), A.add(int, String)
            //  ^^^ chosen: A.add(String)
            //  ^^^ fit: yes
            //  ^^^ is guess: false
            //  ^^^^^^^^ type: void
            }
        }
        "#,
    );
}

/// JLS 15.12.2.6.
#[test]
fn the_parameters_have_the_type_arguments_of_the_class_and_the_method() {
    check(
        "
        import java.util.List;

        class Box<T> {
            <U> void join(List<T> own, U other) {}

            void m(Box<String> box) {
                box.join(null, 1L);
                //  ^^^^ type arguments: T = String, U = Long
                //  ^^^^ parameters: List<String>, Long
                box.<Number>join(null, 1L);
                //          ^^^^ type arguments: T = String, U = Number
            }
        }
        ",
    );
}

#[test]
fn the_call_at_a_place_is_the_innermost() {
    check(
        "
        class A {
            native int inner(long value);
            void outer(int first, int second) {}

            void m() {
                outer(inner(1), 2);
                //          ^ chosen: A.inner(long)
                //              ^ chosen: A.outer(int, int)
            }
        }
        ",
    );
}

#[test]
fn a_call_of_an_unknown_method_has_no_choice() {
    check(
        "
        class A {
            void m() {
                absent(1);
            //  ^^^^^^ problem: unknown name
            //  ^^^^^^ candidates: none
            //  ^^^^^^ chosen: none
            //  ^^^^^^ fit: unknown
            }
        }
        ",
    );
}
