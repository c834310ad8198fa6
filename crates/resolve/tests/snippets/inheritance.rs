//! What a class inherits, hides and overrides.

use crate::harness::check;

/// JLS 8.2, 8.3.
#[test]
fn a_private_field_is_not_inherited_but_hides() {
    check(
        "
        class Top {
            int size;
        }

        class Middle extends Top {
            private int size;
        }

        class A {
            String size;

            class Bottom extends Middle {
                Object found = size;
                //             ^^^^ target: A.size
            }
        }
        ",
    );
}

/// JLS 8.1.4, 8.1.5, 8.5.
#[test]
fn a_member_class_hides_an_inherited_one() {
    check(
        "
        interface Shape {
            class Builder {}
            class Style {}
        }

        class Base implements Shape {
            class Builder {}
        }

        class A extends Base {
            Builder builder;
        //  ^^^^^^^ target: Base.Builder
            Style style;
        //  ^^^^^ target: Shape.Style
        }
        ",
    );
}

/// JLS 8.4.8.
#[test]
fn a_static_method_is_inherited_from_a_class_but_not_from_an_interface() {
    check(
        "
        interface Shape {
            static void describe() {}
        }

        class Base {
            static void reset() {}
        }

        class A extends Base implements Shape {
            void m() {
                reset();
            //  ^^^^^ target: Base.reset()
                Shape.describe();
                //    ^^^^^^^^ target: Shape.describe()
                describe();
            //  ^^^^^^^^ problem: unknown name
            }
        }
        ",
    );
}

/// JLS 8.4.2, 8.4.8.1.
#[test]
fn a_method_overrides_one_with_its_signature_or_that_erases_to_it() {
    check(
        "
        import java.util.List;

        abstract class Base<T> {
            void put(T value) {}
            void putAll(List<T> values) {}
            <U> void visit(U visitor) {}
        }

        class A extends Base<String> {
            void put(String value) {}
            //   ^^^ overrides: Base.put(T)
            void put(Integer value) {}
            //   ^^^ overrides: none
            void putAll(List values) {}
            //   ^^^^^^ overrides: Base.putAll(List<T>)
            <V> void visit(V visitor) {}
            //       ^^^^^ overrides: Base.visit(U)
        }
        ",
    );
}

/// JLS 8.4.8.1.
#[test]
fn private_static_and_other_packages_methods_are_not_overridden() {
    check(
        "
        //- p/Base.java
        package p;

        public class Base {
            private void own() {}
            void near() {}
            public static void shared() {}
            protected void guarded() {}
        }

        //- A.java
        class A extends p.Base {
            void own() {}
            //   ^^^ overrides: none
            void near() {}
            //   ^^^^ overrides: none
            public static void shared() {}
            //                 ^^^^^^ overrides: none
            protected void guarded() {}
            //             ^^^^^^^ overrides: p.Base.guarded()
        }
        ",
    );
}

/// JLS 9.2.
#[test]
fn an_interface_has_only_the_public_methods_of_object() {
    check(
        "
        interface Shape {
            Object clone();
            //     ^^^^^ overrides: none
            String toString();
            //     ^^^^^^^^ overrides: java.lang.Object.toString()

            default int m(Runnable task) {
                return task.hashCode();
                //          ^^^^^^^^ target: java.lang.Object.hashCode()
            }
        }
        ",
    );
}

/// JLS 8.4.8, 9.4.1.
#[test]
fn a_class_beats_an_interface_and_a_subinterface_its_parent() {
    check(
        "
        interface Top {
            default void draw() {}
            default void move() {}
        }

        interface Middle extends Top {
            default void draw() {}
            //           ^^^^ overrides: Top.draw()
        }

        class Base {
            public void move() {}
        }

        class A extends Base implements Top, Middle {
            void m() {
                draw();
            //  ^^^^ target: Middle.draw()
                move();
            //  ^^^^ target: Base.move()
            }
        }
        ",
    );
}

/// JLS 8.4.8.3.
#[test]
fn an_overriding_method_may_narrow_the_result() {
    check(
        "
        class Base {
            Object copy() {
                return this;
            }
        }

        class A extends Base {
            A copy() {
                super.copy();
            //  ^^^^^^^^^^^^ type: Object
                return copy();
                //     ^^^^^^ type: A
                //     ^^^^ candidates: A.copy()
            }
        }
        ",
    );
}

/// JLS 8.4.8.1.
#[test]
fn an_inherited_method_may_implement_an_interface_of_the_subclass() {
    check(
        "
        class Base {
            public void run() {}
            //          ^^^ overrides: java.lang.Runnable.run()
        }

        class A extends Base implements Runnable {}
        ",
    );
}

/// JLS 6.4.1.
#[test]
fn a_declared_member_class_shadows_a_type_parameter_but_an_inherited_one_does_not() {
    check(
        "
        class Base {
            class Inherited {}
        }

        class A<Declared, Inherited> extends Base {
            class Declared {}
            Declared declared;
        //  ^^^^^^^^ target: A.Declared
            Inherited inherited;
        //  ^^^^^^^^^ target: type parameter
        }
        ",
    );
}

/// JLS 8.1.4.
#[test]
fn a_cycle_of_supertypes_ends() {
    check(
        "
        class First extends Second {
            int size;
            int copy = size;
            //         ^^^^ target: First.size
        }

        class Second extends First {}
        ",
    );
}
