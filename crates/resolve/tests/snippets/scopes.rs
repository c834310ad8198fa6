//! What can be named at a place, and the members of a type.

use crate::harness::check;

/// JLS 6.3, 6.4.1.
#[test]
fn variables_come_innermost_first_without_the_shadowed() {
    check(
        "
        class A {
            String name;
            String size;

            void m(int size) {
                long first = 0;
                {
                    long gone = 0;
                }
                return;
            //  ^^^^^^ variables: long first, int size, String name
            }
        }
        ",
    );
}

/// JLS 6.3.
#[test]
fn a_variable_is_not_visible_before_its_declaration() {
    check(
        "
        class A {
            void m() {
                m();
            //  ^ variables: none
                int later = 0;
            }
        //  ^ variables: int later
        }
        ",
    );
}

/// JLS 6.3.
#[test]
fn a_lambda_and_a_pattern_add_their_variables() {
    check(
        "
        import java.util.stream.Stream;

        class A {
            void m(Stream<Object> all) {
                all.filter(it -> it instanceof String text && true);
                //                                            ^^^^ variables: String text, Object it, Stream<Object> all
            }
        }
        ",
    );
}

/// JLS 6.4.1.
#[test]
fn a_method_shadows_all_the_outer_ones_of_its_name() {
    check(
        "
        class A {
            void log(String message) {}
            void flush() {}

            class Inner {
                void log(int level) {}
                void log(long level) {}
                int size = 0;
                //         ^ methods: void log(int), void log(long), void flush()
            }
        }
        ",
    );
}

/// JLS 6.3.
#[test]
fn types_come_innermost_first() {
    check(
        "
        import java.util.List;

        class A<T> {
            class Member {}

            <U> void m() {
                class Local {}
                return;
            //  ^^^^^^ types: Local, U, Member, T, List, A
            }
        }
        ",
    );
}

/// JLS 7.5.3, 7.5.4.
#[test]
fn static_imports_are_in_scope() {
    check(
        "
        //- p/Tools.java
        package p;

        public class Tools {
            public static int LIMIT;
            static int near;
            public int own;
            public static void run() {}
        }

        //- A.java
        import static p.Tools.*;

        class A {
            long size = 0;
            //          ^ variables: long size, int LIMIT
            //          ^ methods: void run()
        }
        ",
    );
}

/// JLS 4.5.2, 8.2.
#[test]
fn members_are_substituted_and_leave_out_the_hidden_and_the_overridden() {
    check(
        "
        import java.util.List;

        abstract class Base<T> {
            T value;
            int id;
            abstract Object copy();
            abstract List<T> all();
            class Part {}
        }

        abstract class Derived extends Base<String> {
            long id;
            abstract Derived copy();
        }

        class A {
            Object m(Derived derived) {
                return derived;
                //     ^^^^^^^ members: Derived copy(), List<String> all(), Part, String value, long id
            }
        }
        ",
    );
}

/// JLS 4.4, 4.9.
#[test]
fn a_type_variable_has_the_members_of_its_bounds_and_a_primitive_none() {
    check(
        "
        import java.util.function.Supplier;

        class A {
            <T extends Runnable & Supplier<String>> void m(T both, int number) {
                Object first = both;
                //             ^^^^ members: String get(), void run()
                Object second = number;
                //              ^^^^^^ members: none
            }
        }
        ",
    );
}

/// JLS 6.3.
#[test]
fn the_header_of_a_statement_declares_for_its_body() {
    check(
        "
        class A {
            void m(long[] all) {
                for (int index = 0; index < 3; ) ;
                //                          ^ variables: int index, long[] all
                for (long item : all) {}
                //               ^^^ variables: long[] all
                //                     ^ variables: long item, long[] all
                try (AutoCloseable file = null) {
                } catch (Exception failure) {
            //  ^ variables: AutoCloseable file, long[] all
                }
            //  ^ variables: Exception failure, long[] all
            }
        }
        ",
    );
}

/// JLS 6.3, 6.3.3.
#[test]
fn a_case_sees_its_pattern_and_the_variables_of_earlier_groups() {
    check(
        "
        class A {
            void m(Object value) {
                switch (value) {
                    case null:
                        int size = 0;
                        break;
                    case String text:
                        break;
                    //  ^^^^^ variables: String text, int size, Object value
                    default:
                        break;
                    //  ^^^^^ variables: int size, Object value
                }
            }
        }
        ",
    );
}

/// JLS 6.3.
#[test]
fn a_block_ends_its_variables_at_its_brace() {
    check(
        "
        class A {
            void m() {
                {
                    int gone = 0;
                } m();
            //    ^ variables: none
            }
        }
        ",
    );
}

/// JLS 6.3.
#[test]
fn an_empty_body_has_the_parameters_and_the_members() {
    check(
        "
        import java.util.function.Consumer;

        class A {
            int size;
            void m(long count) { }
            //                   ^ variables: long count, int size, Consumer<String> action
            Consumer<String> action = text -> { };
            //                                  ^ variables: String text, int size, Consumer<String> action
            class Inner { }
            //            ^ variables: int size, Consumer<String> action
            class Generic<T> { }
            //                 ^ types: T, Inner, Generic, Consumer, A
        }
        ",
    );
}

/// JLS 8.2.
#[test]
fn constructors_are_no_members() {
    check(
        "
        class Point {
            int x;
            Point() {}
            static Object origin = new Point();
            //                     ^^^^^^^^^^^ members: Object origin, int x
        }
        ",
    );
}

/// JLS 10.7.
#[test]
fn an_array_has_a_length_and_a_public_clone() {
    check(
        "
        class A {
            Object m(int[] numbers) {
                return numbers;
                //     ^^^^^^^ members: int length, int[] clone()
            }
        }
        ",
    );
}
