//! The types of conditional and switch expressions.

use crate::harness::check;

/// JLS 15.25.2.
#[test]
fn numeric_operands_are_promoted() {
    check(
        "
        class A {
            void m(boolean flag, byte small, short medium, Integer boxed, Long wide) {
                var same = flag ? boxed : boxed;
                //         ^^^^^^^^^^^^^^^^^^^^ type: Integer
                var unboxed = flag ? boxed : 1;
                //            ^^^^^^^^^^^^^^^^ type: int
                var shorter = flag ? small : medium;
                //            ^^^^^^^^^^^^^^^^^^^^^ type: short
                var promoted = flag ? boxed : wide;
                //             ^^^^^^^^^^^^^^^^^^^ type: long
                var nullable = flag ? 1 : null;
                //             ^^^^^^^^^^^^^^^ type: Integer
            }
        }
        ",
    );
}

/// JLS 4.12.4, 15.25.2, 15.29.
#[test]
fn a_constant_that_fits_takes_the_narrower_type() {
    check(
        "
        class A {
            static final int ONE = 1;

            void m(boolean flag, char letter, int variable) {
                final int two = ONE + 1;
                var literal = flag ? letter : 0;
                //            ^^^^^^^^^^^^^^^^^ type: char
                var field = flag ? letter : ONE;
                //          ^^^^^^^^^^^^^^^^^^^ type: char
                var local = flag ? letter : two;
                //          ^^^^^^^^^^^^^^^^^^^ type: char
                var other = flag ? letter : variable;
                //          ^^^^^^^^^^^^^^^^^^^^^^^^ type: int
            }
        }
        ",
    );
}

/// JLS 4.10.4, 15.25.3.
#[test]
fn references_without_a_target_meet_at_their_least_upper_bound() {
    check(
        "
        import java.util.List;
        import java.util.Set;

        class A {
            void m(boolean flag, List<String> list, Set<String> set) {
                var both = flag ? list : set;
                //         ^^^^^^^^^^^^^^^^^ type: Collection<String>
                var nullable = flag ? null : list;
                //             ^^^^^^^^^^^^^^^^^^ type: List<String>
            }
        }
        ",
    );
}

/// JLS 15.25.3.
#[test]
fn each_operand_has_the_target_of_the_whole() {
    check(
        "
        import java.util.List;

        class A {
            void m(boolean flag) {
                List<Number> numbers = flag ? List.of() : List.of(1);
                //                            ^^^^^^^^^ type: List<Number>
                //                                        ^^^^^^^^^^ type: List<Number>
            }
        }
        ",
    );
}

/// JLS 15.28.1.
#[test]
fn a_switch_without_a_target_unifies_its_results() {
    check(
        "
        import java.util.List;
        import java.util.Set;

        class A {
            void m(int key, List<String> list, Set<String> set) {
                var number = switch (key) {
                //           ^^^^^^^^^^^^^^ type: double
                    case 0 -> 1;
                    default -> {
                        yield 2.0;
                    }
                };
                var collection = switch (key) {
                //               ^^^^^^^^^^^^^^ type: Collection<String>
                    case 0 -> list;
                    case 1 -> throw new RuntimeException();
                    default -> set;
                };
            }
        }
        ",
    );
}

/// As javac's `Attr.isBooleanOrNumeric`.
#[test]
fn a_switch_is_a_numeric_operand_if_it_is_numeric_without_a_target() {
    check(
        "
        class A {
            native <T> T same(T value);
            native void take(long value);
            native void take(Object value);

            <N extends Integer> void m(boolean flag, int key, Integer boxed, Long wide, N bounded) {
                take(flag ? boxed : switch (key) {
            //  ^^^^ target: A.take(long)
                    case 0 -> boxed;
                    default -> switch (key) {
                        default -> wide;
                    };
                });
                take(flag ? boxed : switch (key) {
            //  ^^^^ target: A.take(long)
                    default -> same(wide);
                });
                take(flag ? wide : same(boxed));
            //  ^^^^ target: A.take(Object)
                take(flag ? wide : bounded);
            //  ^^^^ target: A.take(Object)
            }
        }
        ",
    );
}

/// JLS 5.6, 15.28.1.
#[test]
fn a_yielded_constant_that_fits_takes_the_narrower_type() {
    check(
        "
        class A {
            void m(int key, char letter) {
                var fits = switch (key) {
                //         ^^^^^^^^^^^^^^ type: char
                    case 0 -> letter;
                    default -> 1;
                };
                var negative = switch (key) {
                //             ^^^^^^^^^^^^^^ type: int
                    case 0 -> letter;
                    default -> -1;
                };
            }
        }
        ",
    );
}
