//! Where a pattern's variables are in scope, and their types. A field of the same name shows where they are not.

use crate::harness::check;

/// JLS 6.3.1.
#[test]
fn a_condition_brings_a_variable_into_scope_where_it_has_matched() {
    check(
        "
        class A {
            Object text;

            void m(Object value) {
                var and = value instanceof String text && text != null;
                //                                        ^^^^ target: variable
                var or = value instanceof String text || text != null;
                //                                       ^^^^ target: A.text
                var not = !(value instanceof String text) || text != null;
                //                                           ^^^^ target: variable
                var choice = value instanceof String text ? text : text;
                //                                          ^^^^ target: variable
                //                                                 ^^^^ target: A.text
            }
        }
        ",
    );
}

/// JLS 6.3.2.2, 14.22.
#[test]
fn an_if_introduces_a_variable_if_the_other_branch_cannot_complete() {
    check(
        "
        class A {
            Object text;

            void m(Object value, boolean flag) {
                if (!(value instanceof String text)) {
                    if (flag) return;
                }
                var completed = text;
                //              ^^^^ target: A.text
                if (!(value instanceof String text)) {
                    if (flag) return;
                    else throw new RuntimeException();
                }
                var matched = text;
                //            ^^^^ target: variable
            }
        }
        ",
    );
}

/// JLS 14.22.
#[test]
fn an_endless_loop_and_an_abrupt_finally_cannot_complete() {
    check(
        "
        class A {
            void m(Object value) {
                if (!(value instanceof String text)) {
                    while (true) {}
                }
                if (!(value instanceof Long number)) {
                    try {
                        text.trim();
                    //  ^^^^ target: variable
                    } finally {
                        return;
                    }
                }
                number.intValue();
            //  ^^^^^^ target: variable
            }
        }
        ",
    );
}

/// JLS 6.3.2.3 to 6.3.2.5.
#[test]
fn a_loop_introduces_what_its_end_has_matched() {
    check(
        "
        class A {
            void m(Object value) {
                while (!(value instanceof String text)) {}
                do {} while (!(value instanceof Long number));
                for (; !(value instanceof Byte small); ) {}
                return;
            //  ^^^^^^ variables: Byte small, Long number, String text, Object value
            }
        }
        ",
    );
}

/// JLS 6.3.2.3, 6.3.2.7.
#[test]
fn a_break_gets_past_a_statement_without_a_match() {
    check(
        "
        class A {
            Object text;

            void m(Object value) {
                while (!(value instanceof String text)) {
                    break;
                }
                var afterLoop = text;
                //              ^^^^ target: A.text
                check: if (!(value instanceof String text)) {
                    break check;
                }
                var afterLabel = text;
                //               ^^^^ target: A.text
            }
        }
        ",
    );
}

/// JLS 6.3.3, 14.11.1.
#[test]
fn a_case_has_its_variables_in_its_guard_and_its_body() {
    check(
        "
        class A {
            int m(Object value) {
                return switch (value) {
                    case String it when it.isEmpty() -> it.length();
                    //                  ^^ type: String
                    //                                  ^^ type: String
                    case Number it -> it.intValue();
                    //                ^^ type: Number
                    default -> 0;
                };
            }
        }
        ",
    );
}

/// JLS 14.11.1.
#[test]
fn a_case_label_is_a_constant_of_the_selectors_enum() {
    check(
        "
        enum Colour { RED, GREEN }

        class A {
            static final int RED = 0;

            void m(Colour colour, int code) {
                switch (colour) {
                    case RED -> {}
                    //   ^^^ target: Colour.RED
                    case Colour.GREEN -> {}
                    //          ^^^^^ target: Colour.GREEN
                }
                switch (code) {
                    case RED -> {}
                    //   ^^^ target: A.RED
                }
            }
        }
        ",
    );
}

/// JLS 14.30.1, 18.5.5.
#[test]
fn a_record_pattern_infers_its_type_arguments() {
    check(
        "
        import java.util.List;

        interface Source<T> {}
        record Pair<T>(T first, List<T> rest) implements Source<T> {}

        class A {
            void m(Source<String> source, Pair<Pair<Long>> nested) {
                if (source instanceof Pair(var first, var rest)) {
                    Object head = first;
                    //            ^^^^^ type: String
                    Object tail = rest;
                    //            ^^^^ type: List<String>
                }
                if (nested instanceof Pair(Pair(var inner, _), _)) {
                    Object head = inner;
                    //            ^^^^^ type: Long
                }
            }
        }
        ",
    );
}

#[test]
fn a_local_of_a_group_with_a_pattern_is_in_scope_in_the_next() {
    check(
        "
        class A {
            Object size, text;

            void m(Object value) {
                switch (value) {
                    case String text:
                        int size = 0;
                        break;
                    default:
                        size = 1;
                    //  ^^^^ target: variable
                        value = text;
                        //      ^^^^ target: A.text
                }
            }
        }
        ",
    );
}

/// JLS 6.3.2.2, 14.22.
#[test]
fn a_loop_with_a_constant_condition_does_not_complete() {
    check(
        "
        class A {
            static final boolean FOREVER = true;
            String text;

            int named(Object value) {
                if (!(value instanceof String text)) {
                    while (FOREVER) {}
                }
                return text.length();
                //     ^^^^ target: variable
            }

            int computed(Object value) {
                if (!(value instanceof String text)) {
                    for (; 1 < 2; ) {}
                }
                return text.length();
                //     ^^^^ target: variable
            }

            int negated(Object value) {
                if (!(value instanceof String text)) {
                    do {} while (!false);
                }
                return text.length();
                //     ^^^^ target: variable
            }

            int varying(Object value, boolean again) {
                if (!(value instanceof String text)) {
                    while (FOREVER && again) {}
                }
                return text.length();
                //     ^^^^ target: A.text
            }
        }
        ",
    );
}
