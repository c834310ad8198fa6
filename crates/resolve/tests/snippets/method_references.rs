//! Method references against function types.

use crate::harness::check;

/// JLS 15.13.1.
#[test]
fn the_first_parameter_may_be_the_receiver() {
    check(
        r#"
        import java.util.function.Function;
        import java.util.function.Supplier;

        class A {
            static native int parse(String text);
            Function<String, Integer> unbound = String::length;
            //                                          ^^^^^^ target: java.lang.String.length()
            //                                  ^^^^^^^^^^^^^^ type: Function<String, Integer>
            Supplier<Integer> bound = "a"::length;
            //                             ^^^^^^ target: java.lang.String.length()
            Function<String, Integer> plain = A::parse;
            //                                   ^^^^^ target: A.parse(String)
        }
        "#,
    );
}

/// JLS 15.13.1.
#[test]
fn the_function_type_chooses_the_overload() {
    check(
        "
        import java.util.function.Consumer;

        class A {
            void print(long value) {}
            void print(String value) {}
            Consumer<String> text = this::print;
            //                            ^^^^^ target: A.print(String)
            //                            ^^^^^ candidates: A.print(long), A.print(String)
            Consumer<Integer> number = this::print;
            //                               ^^^^^ target: A.print(long)
        }
        ",
    );
}

/// JLS 15.13.1.
#[test]
fn a_reference_may_name_a_constructor_or_make_an_array() {
    check(
        "
        import java.util.ArrayList;
        import java.util.List;
        import java.util.function.IntFunction;
        import java.util.function.Supplier;

        class A {
            native <T> T sized(IntFunction<T> factory);
            Supplier<List<A>> empty = ArrayList::new;
            //                                   ^^^ target: new java.util.ArrayList()
            IntFunction<List<A>> roomy = ArrayList::new;
            //                                      ^^^ target: new java.util.ArrayList(int)

            void m() {
                sized(String[]::new);
            //  ^^^^^^^^^^^^^^^^^^^^ type: String[]
            }
        }
        ",
    );
}

/// JLS 15.13.1.
#[test]
fn a_raw_qualifier_takes_its_arguments_from_the_first_parameter() {
    check(
        "
        import java.util.Map;
        import java.util.stream.Stream;

        class A {
            void m(Stream<Map.Entry<String, Long>> entries) {
                entries.map(Map.Entry::getKey);
            //  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ type: Stream<String>
            }
        }
        ",
    );
}

/// JLS 15.13.1, 18.2.1.
#[test]
fn an_exact_reference_bounds_the_parameters() {
    check(
        "
        import java.util.Map;
        import java.util.function.Function;

        class A {
            static native long parse(String text);
            native <T, R> Map<T, R> table(Function<T, R> function);

            void m() {
                table(A::parse);
            //  ^^^^^^^^^^^^^^^ type: Map<String, Long>
            }
        }
        ",
    );
}

/// JLS 15.12.2.1.
#[test]
fn the_arity_of_the_methods_rules_overloads_out() {
    check(
        "
        import java.util.function.Function;
        import java.util.function.Supplier;

        class A {
            static native String trim(String text);
            void take(Supplier<String> function) {}
            void take(Function<String, String> function) {}

            void m() {
                take(A::trim);
            //  ^^^^ target: A.take(Function<String, String>)
            }
        }
        ",
    );
}
