//! Lambdas against functional interfaces.

use crate::harness::check;

/// JLS 9.9, 15.27.3.
#[test]
fn a_lambda_takes_its_parameters_from_the_function_type() {
    check(
        "
        import java.util.function.BiFunction;
        import java.util.function.Function;
        import java.util.function.Supplier;

        class A {
            BiFunction<String, Long, Object> pick = (text, number) -> number;
            //                                                        ^^^^^^ type: Long
            //                                                        ^^^^^^ target: parameter
            Function<String, Supplier<String>> curried = text -> () -> text.trim();
            //                                                   ^^^^^^^^^^^^^^^^^ type: Supplier<String>
        }
        ",
    );
}

/// JLS 9.9.
#[test]
fn wildcards_give_way_to_their_bounds() {
    check(
        "
        import java.util.function.Consumer;

        class A {
            Consumer<? super String> sink = text -> text.trim();
            //                                      ^^^^ type: String
            Consumer<?> any = value -> value.hashCode();
            //                         ^^^^^ type: Object
        }
        ",
    );
}

/// JLS 18.5.3.
#[test]
fn written_parameter_types_settle_the_wildcards() {
    check(
        "
        import java.util.function.Consumer;

        class A {
            Consumer<? super String> sink = (CharSequence text) -> {};
            //                              ^^^^^^^^^^^^^^^^^^^^^^^^^ type: Consumer<CharSequence>
        }
        ",
    );
}

/// JLS 9.8.
#[test]
fn the_function_is_the_one_abstract_method_that_object_lacks() {
    check(
        "
        interface Check<T> {
            boolean equals(Object other);
            default void describe(int depth) {}
            void check(T value);
        }

        interface TextCheck extends Check<String> {}

        class A {
            TextCheck check = text -> text.trim();
            //                        ^^^^ type: String
        }
        ",
    );
}

/// JLS 15.12.2.1.
#[test]
fn the_number_of_parameters_rules_overloads_out() {
    check(
        r#"
        import java.util.function.Function;
        import java.util.function.Supplier;

        class A {
            void take(Supplier<String> function) {}
            void take(Function<String, String> function) {}
            void take(Object other) {}

            void m() {
                take(() -> "a");
            //  ^^^^ target: A.take(Supplier<String>)
                take(text -> text);
            //  ^^^^ target: A.take(Function<String, String>)
            }
        }
        "#,
    );
}

/// JLS 15.12.2.1, 15.27.2.
#[test]
fn the_shape_of_the_body_rules_overloads_out() {
    check(
        r#"
        import java.util.function.Consumer;
        import java.util.function.Function;

        class A {
            void take(Consumer<String> action) {}
            void take(Function<String, String> function) {}

            void m() {
                take(text -> {});
            //  ^^^^ target: A.take(Consumer<String>)
                take(text -> "a");
            //  ^^^^ target: A.take(Function<String, String>)
                take(text -> { return text; });
            //  ^^^^ target: A.take(Function<String, String>)
                take(text -> text.trim());
            //  ^^^^ problem: ambiguous call
            }
        }
        "#,
    );
}

/// JLS 15.12.2.5.
#[test]
fn an_explicit_lambda_prefers_the_result_that_suits_its_body() {
    check(
        "
        import java.util.function.Function;
        import java.util.function.Supplier;
        import java.util.function.ToIntFunction;

        class A {
            void key(ToIntFunction<String> function) {}
            void key(Function<String, Integer> function) {}
            void submit(Runnable task) {}
            <T> void submit(Supplier<T> task) {}

            void m(Integer boxed) {
                key((String text) -> text.length());
            //  ^^^ target: A.key(ToIntFunction<String>)
                key((String text) -> boxed);
            //  ^^^ target: A.key(Function<String, Integer>)
                submit(() -> toString());
            //  ^^^^^^ target: A.submit(Supplier<T>)
            }
        }
        ",
    );
}

/// JLS 18.2.1.
#[test]
fn every_return_bounds_the_result() {
    check(
        "
        import java.util.List;
        import java.util.Set;
        import java.util.function.Supplier;

        class A {
            native <T> T compute(Supplier<T> supplier);

            void m(boolean flag, List<String> list, Set<String> set) {
                compute(() -> {
            //  ^^^^^^^ type arguments: T = Collection<String>
                    if (flag) return list;
                    return set;
                });
            }
        }
        ",
    );
}

/// JLS 15.27.2.
#[test]
fn this_in_a_lambda_is_the_enclosing_instance() {
    check(
        "
        import java.util.function.Supplier;

        class A {
            Supplier<Object> self = () -> this;
            //                            ^^^^ type: A
        }
        ",
    );
}

/// JLS 14.22, 15.27.2.
#[test]
fn a_body_that_loops_on_a_constant_is_value_compatible() {
    check(
        "
        import java.util.function.Supplier;

        class A {
            static final boolean FOREVER = true;

            native void submit(Runnable task);
            native void submit(Supplier<String> task);

            void m() {
                submit(() -> {
            //  ^^^^^^ target: A.submit(Supplier<String>)
                    while (FOREVER) {}
                });
            }
        }
        ",
    );
}
