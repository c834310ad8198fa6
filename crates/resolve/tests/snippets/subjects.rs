//! What the name under a cursor stands for.

use crate::harness::check;

#[test]
fn a_class_is_below_its_direct_supertypes() {
    check(
        "
        interface Shape {}
        class Base {}
        class A extends Base implements Shape {}
        //    ^ subject: A
        //    ^ above: Base, Shape
        ",
    );
}

#[test]
fn a_method_is_below_those_that_it_overrides() {
    check(
        "
        import java.util.function.Supplier;

        abstract class A implements Supplier<String> {
            public abstract String get();
            //                     ^^^ above: java.util.function.Supplier.get()
            //                     ^^^ subject type: String
        }
        ",
    );
}

#[test]
fn a_member_has_its_type_at_the_use() {
    check(
        "
        import java.util.List;

        class Box<T> {
            T value;
        //    ^^^^^ subject type: T

            void m(Box<String[]> box, List<Long> numbers) {
                Object words = box.value;
                //                 ^^^^^ subject type: String[]
                //                 ^^^^^ type classes: java.lang.String
                numbers.get(0);
                //      ^^^ subject type: Long
            }
        }
        ",
    );
}

#[test]
fn a_type_parameter_stands_for_its_bounds() {
    check(
        "
        class A<T extends Number & Runnable> {
        //      ^ subject: type parameter
        //      ^ type classes: java.lang.Number, java.lang.Runnable
        }
        ",
    );
}

#[test]
fn a_cursor_at_the_end_of_a_name_is_on_it() {
    check(
        "
        class A {
            int size;
            int next = size + 1;
            //              ^ subject: none
            int copy = size;
            //             ^ subject: A.size
        }
        ",
    );
}

#[test]
fn the_brace_of_an_anonymous_class_stands_for_it() {
    check(
        "
        class A {
            Object task = new Runnable() {
            //                           ^ above: java.lang.Object, java.lang.Runnable
                public void run() {}
            };
        }
        ",
    );
}

#[test]
fn an_enum_constant_is_not_its_constructor() {
    check(
        "
        enum Coin {
            PENNY(1);
        //  ^^^^^ subject: Coin.PENNY
            Coin(int value) {}
        }
        ",
    );
}
