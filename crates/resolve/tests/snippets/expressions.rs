//! The types of the expressions that need no target.

use crate::harness::check;

/// JLS 15.8.1, 15.8.2.
#[test]
fn a_literal_has_the_type_that_it_spells() {
    check(
        r#"
        class A {
            void m() {
                var whole = 0x1F;
                //          ^^^^ type: int
                var wide = 1L;
                //         ^^ type: long
                var single = 1f;
                //           ^^ type: float
                var real = 1e3;
                //         ^^^ type: double
                var letter = 'a';
                //           ^^^ type: char
                var truth = true;
                //          ^^^^ type: boolean
                var word = "a";
                //         ^^^ type: String
                Object nothing = null;
                //               ^^^^ type: null
                var arrays = String[].class;
                //           ^^^^^^^^^^^^^^ type: Class<String[]>
                var boxed = int.class;
                //          ^^^^^^^^^ type: Class<Integer>
            }
        }
        "#,
    );
}

/// JLS 5.1.8, 5.6.
#[test]
fn operands_are_unboxed_and_promoted() {
    check(
        "
        class A {
            void m(byte small, char letter, Long boxed, float single, Boolean flag) {
                var sum = small + letter;
                //        ^^^^^^^^^^^^^^ type: int
                var product = small * boxed;
                //            ^^^^^^^^^^^^^ type: long
                var ratio = boxed / single;
                //          ^^^^^^^^^^^^^^ type: float
                var negated = -small;
                //            ^^^^^^ type: int
                var bits = flag & flag;
                //         ^^^^^^^^^^^ type: boolean
                var less = small < boxed;
                //         ^^^^^^^^^^^^^ type: boolean
            }
        }
        ",
    );
}

/// JLS 15.19.
#[test]
fn a_shift_has_the_promoted_type_of_its_left_operand() {
    check(
        "
        class A {
            void m(short small, long wide) {
                var narrow = small << wide;
                //           ^^^^^^^^^^^^^ type: int
                var broad = wide << small;
                //          ^^^^^^^^^^^^^ type: long
            }
        }
        ",
    );
}

/// JLS 15.18.1.
#[test]
fn a_string_operand_makes_a_concatenation() {
    check(
        r#"
        class A {
            String left = 1 + 2 + "a";
            //            ^^^^^^^^^^^ type: String
            String right = "a" + 'b' + 2;
            //             ^^^^^^^^^^^^^ type: String
        }
        "#,
    );
}

/// JLS 15.14.2, 15.26.
#[test]
fn an_assignment_has_the_type_of_its_variable() {
    check(
        r#"
        class A {
            void m(byte small, Object object) {
                small += 1000;
            //  ^^^^^^^^^^^^^ type: byte
                small++;
            //  ^^^^^^^ type: byte
                object = "a";
            //  ^^^^^^^^^^^^ type: Object
            }
        }
        "#,
    );
}

/// JLS 15.8.3, 15.8.4, 15.11.2, 15.12.1.
#[test]
fn this_and_super_may_be_qualified() {
    check(
        "
        interface Shape {
            default void draw() {}
        }

        class Base {
            int size;
        }

        class Outer<T> extends Base {
            String size;

            class Inner implements Shape {
                public void draw() {
                    var inner = this;
                    //          ^^^^ type: Inner
                    var outer = Outer.this;
                    //          ^^^^^^^^^^ type: Outer<T>
                    var size = Outer.super.size;
                    //                     ^^^^ target: Base.size
                    Shape.super.draw();
                    //          ^^^^ target: Shape.draw()
                }
            }
        }
        ",
    );
}

/// JLS 15.16.
#[test]
fn a_cast_is_no_target_for_inference() {
    check(
        "
        import java.util.Collection;
        import java.util.List;

        class A {
            Object cast = (Collection<?>) List.of();
            //                            ^^^^^^^^^ type: List<Object>
            Object task = (Runnable) () -> {};
            //                       ^^^^^^^^ type: Runnable
        }
        ",
    );
}

/// JLS 15.10.1.
#[test]
fn an_array_creation_has_all_its_dimensions() {
    check(
        r#"
        class A {
            Object grid = new int[2][3][];
            //            ^^^^^^^^^^^^^^^ type: int[][][]
            Object words = new String[] {"a"};
            //             ^^^^^^^^^^^^^^^^^^ type: String[]
        }
        "#,
    );
}

/// JLS 15.8.5.
#[test]
fn parentheses_change_nothing() {
    check(
        "
        import java.util.List;

        class A {
            List<String> none = (List.of());
            //                  ^^^^^^^^^^^ type: List<String>
        }
        ",
    );
}

/// As javac's `Attr.visitIndexed`.
#[test]
fn an_element_of_an_array_is_not_captured() {
    check(
        "
        class A {
            void m(Class<?>[] classes) {
                Object first = classes[0];
                //             ^^^^^^^^^^ exact type: java.lang.Class<?>
            }
        }
        ",
    );
}
