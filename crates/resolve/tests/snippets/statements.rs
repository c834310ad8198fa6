//! The variables and labels that statements declare.

use crate::harness::check;

/// JLS 14.4.
#[test]
fn var_takes_the_type_of_its_initializer() {
    check(
        "
        import java.util.ArrayList;

        class A {
            void m() {
                var words = new ArrayList<String>();
                var anything = new ArrayList<>();
                words.get(0);
            //  ^^^^^^^^^^^^ type: String
                anything.get(0);
            //  ^^^^^^^^^^^^^^^ type: Object
            }
        }
        ",
    );
}

/// JLS 6.3.
#[test]
fn a_variable_is_in_scope_in_its_initializer_and_to_the_end_of_its_block() {
    check(
        "
        class A {
            String count;

            void m() {
                {
                    int count = (count = 1), next = count;
                    //           ^^^^^ target: variable
                    //                              ^^^^^ target: variable
                }
                for (int count = 0; count < 3; count++) {}
                //                             ^^^^^ target: variable
                var after = count;
                //          ^^^^^ target: A.count
            }
        }
        ",
    );
}

/// JLS 14.14.2.
#[test]
fn an_enhanced_for_takes_the_element_type() {
    check(
        "
        import java.util.List;
        import java.util.Set;

        class A {
            List<String> item;

            void m(long[] numbers, Set raw, List<? extends Number> bounded) {
                for (var item : item) {
                //              ^^^^ target: A.item
                    Object seen = item;
                    //            ^^^^ type: String
                }
                for (var number : numbers) {}
                //       ^^^^^^ subject type: long
                for (var object : raw) {}
                //       ^^^^^^ subject type: Object
                for (var number : bounded) {}
                //       ^^^^^^ subject type: Number
            }
        }
        ",
    );
}

/// JLS 6.3, 14.20.3.
#[test]
fn a_resource_is_in_scope_in_the_try_block_alone() {
    check(
        "
        class A {
            String file;

            void m(AutoCloseable source) {
                try (var file = source; var copy = file) {
                //                                 ^^^^ target: variable
                    file.close();
                    //   ^^^^^ target: java.lang.AutoCloseable.close()
                } catch (Exception failure) {
                    var name = file;
                    //         ^^^^ target: A.file
                }
            }
        }
        ",
    );
}

/// JLS 14.20.
#[test]
fn a_multi_catch_parameter_has_the_least_upper_bound() {
    check(
        "
        class Failure extends RuntimeException {
            int code;
        }

        class Late extends Failure {}
        class Lost extends Failure {}

        class A {
            void m() {
                try {
                    m();
                } catch (Late | Lost failure) {
                    int code = failure.code;
                    //                 ^^^^ target: Failure.code
                }
            }
        }
        ",
    );
}

/// JLS 14.7, 14.15, 14.16.
#[test]
fn a_jump_names_the_label_around_it() {
    check(
        "
        class A {
            void m(boolean outer) {
                outer: while (outer) {
                //            ^^^^^ target: parameter
                    continue outer;
                    //       ^^^^^ target: label
                    //       ^^^^^ declared in: outer: while (outer) {
                }
                outer: for (;;) {
                    break outer;
                    //    ^^^^^ declared in: outer: for (;;) {
                }
            }
        }
        ",
    );
}

/// JLS 6.3, 14.11.
#[test]
fn a_variable_of_one_case_is_in_scope_in_the_next() {
    check(
        r#"
        class A {
            void m(int key) {
                switch (key) {
                    case 0:
                        String text;
                        break;
                    default:
                        text = "other";
                    //  ^^^^ target: variable
                }
            }
        }
        "#,
    );
}
