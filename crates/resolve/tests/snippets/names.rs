//! Whether a name is a variable, a type or a package, and which one.

use crate::harness::check;

/// JLS 6.3, 6.4.1, 6.5.6.1.
#[test]
fn a_local_shadows_a_field_from_its_declaration_on() {
    check(
        "
        class A {
            String size;

            void m(long count) {
                var before = size;
                //           ^^^^ target: A.size
                int size = 0;
                var after = size;
                //          ^^^^ target: variable
                var field = this.size;
                //               ^^^^ target: A.size
                var given = count;
                //          ^^^^^ target: parameter
            }
        }
        ",
    );
}

/// JLS 6.4.2, 6.5.2.
#[test]
fn an_ambiguous_name_is_a_variable_or_else_a_type_or_else_a_package() {
    check(
        "
        class Tool {
            static int size;
        }

        class Other {
            long size;
        }

        class A {
            void plain() {
                var size = Tool.size;
                //              ^^^^ target: Tool.size
                var none = java.util.List.of();
                //              ^^^^ target: none
                //                   ^^^^ target: java.util.List
            }

            void obscured(Other Tool) {
                var size = Tool.size;
                //              ^^^^ target: Other.size
                Tool tool = null;
            //  ^^^^ target: Tool
            }
        }
        ",
    );
}

/// JLS 6.5.
#[test]
fn variables_methods_and_types_have_names_of_their_own() {
    check(
        "
        class A {
            class item {}
            item item;

            item item(item other) {
        //  ^^^^ target: A.item
        //  ^^^^ same as: #3
            //   ^^^^ same as: none
                return item(item);
                //     ^^^^ target: A.item(item)
                //          ^^^^ type: item
            }
        }
        ",
    );
}

/// JLS 6.5.5.1, 8.1.2.
#[test]
fn a_type_parameter_shadows_a_class() {
    check(
        "
        class T {}

        class Box<T> {
            T value;
        //  ^ target: type parameter
        //  ^ declared in: class Box<T> {

            <T> void put(T other) {
            //           ^ declared in: <T> void put(T other) {
            //           ^ same as: #1
            }
        }

        class A {
            T plain;
        //  ^ target: T
        }
        ",
    );
}

/// JLS 6.5.4, 6.5.5.2.
#[test]
fn a_qualified_type_may_be_an_inherited_member() {
    check(
        "
        class Base {
            static class Node {}
        }

        class Derived extends Base {}

        class A {
            Derived.Node node;
        //  ^^^^^^^ target: Derived
            //      ^^^^ target: Base.Node
            java.util.Map.Entry<A, A> entry;
            //            ^^^^^ target: java.util.Map.Entry
        }
        ",
    );
}

/// JLS 6.4.1, 6.5.6.1.
#[test]
fn an_inherited_member_shadows_one_of_an_enclosing_scope() {
    check(
        "
        class Base {
            int size;
        }

        class A {
            void m(String size, String label) {
                new Base() {
                    Object inherited = size;
                    //                 ^^^^ target: Base.size
                    Object captured = label;
                    //                ^^^^^ target: parameter
                };
            }
        }
        ",
    );
}

/// JLS 6.5.7.1, 15.12.1.
#[test]
fn a_method_is_sought_in_the_innermost_class_that_has_its_name() {
    check(
        r#"
        class A {
            void log(String message) {}
            void flush() {}

            class Inner {
                void log(int level) {}

                void m() {
                    flush();
                //  ^^^^^ target: A.flush()
                    log("text");
                //  ^^^ candidates: A.Inner.log(int)
                //  ^^^ problem: no applicable overload
                }
            }
        }
        "#,
    );
}

/// JLS 6.5.6.2, 15.11.1, 15.11.2.
#[test]
fn a_field_is_chosen_by_the_static_type() {
    check(
        "
        class Base {
            int id;
        }

        class A extends Base {
            String id;

            void m() {
                var own = this.id;
                //             ^^ target: A.id
                var above = super.id;
                //                ^^ target: Base.id
                var cast = ((Base) this).id;
                //                       ^^ target: Base.id
            }
        }
        ",
    );
}

#[test]
fn a_name_is_declared_read_written_or_called() {
    check(
        "
        class A {
            int count;
            //  ^^^^^ role: declaration

            int m(int[] cells) {
                count = 1;
            //  ^^^^^ role: write
                this.count += 2;
                //   ^^^^^ role: write
                count++;
            //  ^^^^^ role: write
                cells[count] = 0;
                //    ^^^^^ role: use
                return m(cells);
                //     ^ role: call
            }
        }
        ",
    );
}

#[test]
fn the_name_of_a_type_is_no_expression() {
    check(
        "
        import java.util.List;

        class A {
            Object none = List.of();
            //            ^^^^ type: none
        }
        ",
    );
}
