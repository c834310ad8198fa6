//! Enums, records, annotations and local classes, with the members that the language gives them.

use crate::harness::check;

/// JLS 8.9, 8.9.3.
#[test]
fn an_enum_extends_enum_of_itself() {
    check(
        r#"
        enum Colour {
            RED;

            void m() {
                values();
            //  ^^^^^^^^ type: Colour[]
                valueOf("RED");
            //  ^^^^^^^^^^^^^^ type: Colour
                RED.compareTo(this);
                //  ^^^^^^^^^ parameters: Colour
            }
        }
        "#,
    );
}

/// JLS 8.9.1.
#[test]
fn an_enum_constant_calls_a_constructor() {
    check(
        r#"
        enum Coin {
            PENNY(1),
            //    ^ chosen: new Coin(int)
            //    ^ expected: int

            TOKEN("free") {
            //    ^^^^^^ chosen: new Coin(String)
                void spend() {}
                //   ^^^^^ overrides: Coin.spend()
            };

            Coin(int value) {}
            Coin(String label) {}
            void spend() {}
        }
        "#,
    );
}

/// JLS 8.10.3, 8.10.4.
#[test]
fn a_record_has_accessors_and_a_canonical_constructor() {
    check(
        "
        record Point<T>(T x, int y) {
            Point {
                var first = x;
                //          ^ type: T
            }

            static void m(Point<String> point) {
                point.x();
            //  ^^^^^^^^^ type: String
                //    ^ alias: Point.x
                new Point<>(1L, 2);
            //  ^^^^^^^^^^^^^^^^^^ type: Point<Long>
            }
        }
        ",
    );
}

/// JLS 9.7.1.
#[test]
fn an_annotation_names_its_elements() {
    check(
        r#"
        @interface Limit {
            int max();
            Class<?> unit();
        }

        @interface Tags {
            String[] value();
        }

        class A {
            static final int MAX = 3;
            @Limit(max = MAX, unit = String.class)
        //   ^^^^^ target: Limit
            //     ^^^ target: Limit.max()
            //           ^^^ target: A.MAX
            //           ^^^ expected: int
            @Tags({"a", "b"})
            //          ^^^ expected: String
            int size;
        }
        "#,
    );
}

/// JLS 8.1.2.
#[test]
fn a_bound_may_name_any_type_parameter_of_its_list() {
    check(
        "
        import java.util.List;

        class Graph<N extends List<E>, E extends Comparable<E>> {
        //                         ^ target: type parameter
            void m(N node, E edge) {
                node.get(0).compareTo(edge);
                //          ^^^^^^^^^ parameters: E
            }
        }
        ",
    );
}

/// JLS 6.3, 14.3.
#[test]
fn a_local_class_is_in_scope_from_its_declaration_on() {
    check(
        "
        class Node {
            long id;
        }

        class A {
            void m() {
                var outer = new Node().id;
                //          ^^^^^^^^^^^^^ type: long
                class Node {
                    String id;
                    Node next;
                }
                var local = new Node().next.id;
                //          ^^^^^^^^^^^^^^^^^^ type: String
            }
        }
        ",
    );
}
