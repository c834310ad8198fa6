//! The type that an expression's place asks for.

use crate::harness::check;

#[test]
fn a_variable_and_a_result_expect_their_types() {
    check(
        r#"
        class A {
            long field = 1;
            //           ^ expected: long

            Number m(Object object) {
                CharSequence text = "a";
                //                  ^^^ expected: CharSequence
                object = text;
                //       ^^^^ expected: Object
                double[] reals = {1};
                //                ^ expected: double
                return 1;
                //     ^ expected: Number
            }
        }
        "#,
    );
}

#[test]
fn an_argument_is_expected_to_be_its_parameter() {
    check(
        r#"
        import java.util.ArrayList;
        import java.util.List;

        class A {
            void log(long level, CharSequence... parts) {}

            void m(List<Number> numbers, String[] parts) {
                log(1, "a", "b");
                //  ^ expected: long
                //          ^^^ expected: CharSequence
                log(1, parts);
                //     ^^^^^ expected: CharSequence[]
                numbers.add(1);
                //          ^ expected: Number
                new ArrayList<String>('a');
                //                    ^^^ expected: int
            }
        }
        "#,
    );
}

#[test]
fn a_condition_is_expected_to_be_boolean() {
    check(
        r#"
        class A {
            void m(Boolean flag) {
                if (flag) {}
                //  ^^^^ expected: boolean
                while (flag) {}
                //     ^^^^ expected: boolean
                Object choice = flag ? "a" : "b";
                //              ^^^^ expected: boolean
            }
        }
        "#,
    );
}

#[test]
fn the_expectation_reaches_each_result() {
    check(
        r#"
        class A {
            void m(boolean flag, int key) {
                CharSequence choice = flag ? ("a") : "b";
                //                            ^^^ expected: CharSequence
                CharSequence result = switch (key) {
                //                            ^^^ expected: none
                    case 0 -> "a";
                    //        ^^^ expected: CharSequence
                    default -> {
                        yield "b";
                        //    ^^^ expected: CharSequence
                    }
                };
            }
        }
        "#,
    );
}

#[test]
fn a_lambda_expects_the_result_of_its_function_type() {
    check(
        "
        import java.util.function.Supplier;

        class A {
            void take(Supplier<Number> supplier) {}

            void m() {
                take(() -> 1);
                //         ^ expected: Number
                take(() -> {
                    return 1;
                    //     ^ expected: Number
                });
                Runnable task = () -> toString();
                //                    ^^^^^^^^^^ expected: none
            }
        }
        ",
    );
}

#[test]
fn var_a_receiver_and_a_statement_expect_nothing() {
    check(
        "
        class A {
            void m(String text) {
                var copy = text;
                //         ^^^^ expected: none
                String trimmed = text.trim();
                //               ^^^^ expected: none
                text.trim();
            //  ^^^^^^^^^^^ expected: none
            }
        }
        ",
    );
}

#[test]
fn a_rule_of_a_switch_statement_expects_nothing() {
    check(
        r#"
        import java.util.function.Supplier;

        class A {
            Supplier<String> supplier = () -> {
                switch (hashCode()) {
                    default -> toString();
                    //         ^^^^^^^^^^ expected: none
                }
                return "a";
            };
        }
        "#,
    );
}

#[test]
fn a_case_label_expects_the_selectors_type_and_not_the_results() {
    check(
        r#"
        class A {
            String m(int key) {
                return switch (key) {
                    case 0 -> "a";
                    //   ^ expected: int
                    default -> "b";
                };
            }
        }
        "#,
    );
}

/// JLS 15.10.1, 15.10.3.
#[test]
fn an_index_and_a_dimension_expect_int() {
    check(
        "
        class A {
            void m(String[] words, char letter) {
                String word = words[letter];
                //                  ^^^^^^ expected: int
                Object made = new String[letter];
                //                       ^^^^^^ expected: int
            }
        }
        ",
    );
}

#[test]
fn an_argument_of_a_generic_method_expects_the_inferred_parameter() {
    check(
        "
        import java.util.List;

        class A {
            List<Number> numbers = List.of(1);
            //                             ^ expected: Number
        }
        ",
    );
}

#[test]
fn a_return_belongs_to_the_nearest_method_or_lambda() {
    check(
        "
        import java.util.function.Supplier;

        class A {
            Supplier<Object> supplier = () -> new Object() {
                long size() {
                    return 1;
                    //     ^ expected: long
                }
            };
        }
        ",
    );
}
