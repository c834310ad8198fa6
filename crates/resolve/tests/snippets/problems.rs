//! The errors that no missing class could explain.

use crate::harness::check;

#[test]
fn a_name_that_nothing_declares_is_unknown() {
    check(
        "
        class A {
            void m(String text) {
                int first = absent;
                //          ^^^^^^ problem: unknown name
                //          ^^^^^^ target: unresolved
                //          ^^^^^^ role: unresolved
                //          ^^^^^^ is unknown: true
                int second = text.absent;
                //                ^^^^^^ problem: unknown name
                text.absent();
                //   ^^^^^^ problem: unknown name
                text.length();
                //   ^^^^^^ problem: none
            //  ^^^^^^^^^^^^^ is unknown: false
            }
        }
        ",
    );
}

#[test]
fn one_error_causes_no_other() {
    check(
        "
        class A {
            void take(int value) {}

            void m(String text) {
                take(text.absent);
                //        ^^^^^^ problem: unknown name
            //  ^^^^ target: A.take(int)
            //  ^^^^ fit: unknown
            }
        }
        ",
    );
}

#[test]
fn arguments_that_fit_no_overload_still_have_the_nearest() {
    check(
        r#"
        class A {
            native String take(int first, int second);

            void m() {
                take("a", 2).trim();
            //  ^^^^ problem: no applicable overload
            //  ^^^^ target: A.take(int, int)
                take(1);
            //  ^^^^ problem: no applicable overload
            //  ^^^^ fit: no
                new String(this);
                //  ^^^^^^ problem: no applicable overload
            }
        }
        "#,
    );
}

/// JLS 15.12.2.5.
#[test]
fn a_call_is_ambiguous_if_no_overload_is_most_specific() {
    check(
        "
        class A {
            void take(int first, long second) {}
            void take(long first, int second) {}

            void m() {
                take(1, 2);
            //  ^^^^ problem: ambiguous call
            //  ^^^^ fit: ambiguous
            //  ^^^^ is guess: true
            }
        }
        ",
    );
}

/// JLS 6.5.5.1.
#[test]
fn a_type_of_two_imports_on_demand_is_ambiguous() {
    check(
        "
        //- p/List.java
        package p;

        public class List {}

        //- A.java
        import java.util.*;
        import p.*;

        class A {
            List list;
        //  ^^^^ problem: ambiguous name
        //  ^^^^ conflicts: 1
            p.List qualified;
        //    ^^^^ conflicts: 0
        }
        ",
    );
}

/// JLS 6.5.5, 6.5.6.1, 8.3, 8.5.
#[test]
fn a_member_that_is_inherited_from_two_places_is_ambiguous() {
    check(
        "
        interface Top {
            int SHARED = 0;
        }

        interface Left extends Top {
            int SIZE = 1;
            class Node {}
        }

        interface Right extends Top {
            int SIZE = 2;
            class Node {}
        }

        class A implements Left, Right {
            int simple = SIZE;
            //           ^^^^ problem: ambiguous name
            int qualified = A.SIZE;
            //                ^^^^ problem: ambiguous name
            int shared = SHARED;
            //           ^^^^^^ target: Top.SHARED
            Node node;
        //  ^^^^ problem: ambiguous name
            A.Node other;
        //    ^^^^ problem: ambiguous name
        }
        ",
    );
}

/// JLS 6.5.6.1.
#[test]
fn a_field_of_two_static_imports_is_ambiguous() {
    check(
        "
        //- p/Sizes.java
        package p;

        public class Sizes {
            public enum Shirt { LARGE }
            public enum Cup { LARGE }
        }

        //- A.java
        import static p.Sizes.Cup.*;
        import static p.Sizes.Shirt.*;

        class A {
            Object size = LARGE;
            //            ^^^^^ problem: ambiguous name
        }
        ",
    );
}

/// JLS 8.8.9.
#[test]
fn a_default_constructor_takes_no_arguments() {
    check(
        "
        class Base {}

        enum Coin {
            PENNY(1)
        //  ^^^^^ problem: no applicable overload
        }

        class A extends Base {
            A() {
                super(1);
            //  ^^^^^ problem: no applicable overload
                new Base();
                //  ^^^^ problem: none
                new Base(1);
                //  ^^^^ problem: no applicable overload
                new Base(1) {};
                //  ^^^^ problem: no applicable overload
            }
        }
        ",
    );
}

#[test]
fn a_primitive_has_no_members() {
    check(
        "
        class A {
            void m(int number) {
                number.toString();
                //     ^^^^^^^^ problem: unknown name
            }
        }
        ",
    );
}

#[test]
fn an_unknown_label_and_an_unknown_element_are_errors() {
    check(
        "
        @interface Limit {}
        class A {
            @Limit(max = 1)
            //     ^^^ problem: unknown name
            void m() {
                break absent;
                //    ^^^^^^ problem: unknown name
            }
        }
        ",
    );
}

#[test]
fn a_method_reference_to_nothing_is_an_error() {
    check(
        "
        class A {
            Runnable task = this::absent;
            //                    ^^^^^^ problem: unknown name
        }
        ",
    );
}

#[test]
fn a_lambda_of_the_wrong_shape_fits_no_overload() {
    check(
        "
        class A {
            void take(Runnable task) {}

            void m() {
                take(first -> {});
            //  ^^^^ problem: no applicable overload
            }
        }
        ",
    );
}
