//! Code as it is while someone types it.

use crate::harness::check_half_typed;

#[test]
fn a_receiver_before_a_lone_dot_has_its_type_and_members() {
    check_half_typed(
        "
        import java.util.function.Supplier;

        class A {
            void m(Supplier<String> supplier) {
                supplier.
            //  ^^^^^^^^ type: Supplier<String>
            //  ^^^^^^^^ members: String get()
            }
        }
        ",
    );
}

#[test]
fn a_lambdas_parameter_before_a_lone_dot_has_its_type() {
    check_half_typed(
        "
        import java.util.stream.Stream;

        class A {
            void m(Stream<String> words) {
                words.map(word -> word.);
                //                ^^^^ type: String
            }
        }
        ",
    );
}

#[test]
fn a_missing_value_has_an_expected_type() {
    check_half_typed(
        "
        class A {
            String m() {
                long size = ;
                //          ^ expected: long
                size = ;
                //     ^ expected: long
            }
        }
        ",
    );
}

#[test]
fn a_missing_argument_has_an_expected_type() {
    check_half_typed(
        "
        class A {
            void take(int first, String second) {}

            void m() {
                take(1, );
                //      ^ expected: String
                //      ^ chosen: A.take(int, String)
            }
        }
        ",
    );
}

#[test]
fn an_unclosed_call_has_its_candidates() {
    check_half_typed(
        r#"
        class A {
            void take(int value) {}
            void take(String value) {}

            void m() {
                take("a"
                //   ^^^ candidates: A.take(int), A.take(String)
                //   ^^^ chosen: A.take(String)
            }
        }
        "#,
    );
}

#[test]
fn a_missing_semicolon_loses_no_variable() {
    check_half_typed(
        r#"
        class A {
            void m() {
                String text = "a"
                int size = text.length();
                //              ^^^^^^ target: java.lang.String.length()
            }
        }
        "#,
    );
}

#[test]
fn a_half_typed_name_has_the_scope_of_its_place() {
    check_half_typed(
        r#"
        class A {
            void m(int count) {
                String text = "a";
                int size = cou
                //         ^^^ problem: unknown name
                //         ^^^ expected: int
                //         ^^^ variables: int size, String text, int count
            }
        }
        "#,
    );
}

#[test]
fn an_unclosed_class_keeps_its_members() {
    check_half_typed(
        "
        class A {
            int size;

            void m() {
                if (size > 0) {
                //  ^^^^ target: A.size
                    m();
                //  ^ target: A.m()
        ",
    );
}
