//! Types as they are written, and what the type system derives from them.

use crate::harness::check;

/// JLS 4.5, 4.5.2.
#[test]
fn a_member_has_the_type_arguments_of_its_site() {
    check(
        "
        import java.util.List;

        class Box<T> {
            T value;
            List<T> values;

            void m(Box<String> box) {
                var value = box.value;
                //          ^^^^^^^^^ type: String
                var values = box.values;
                //           ^^^^^^^^^^ type: List<String>
                var own = this.values;
                //        ^^^^^^^^^^^ type: List<T>
            }
        }
        ",
    );
}

/// JLS 4.5.
#[test]
fn an_inner_class_has_the_type_arguments_of_its_enclosing_instance() {
    check(
        "
        import java.util.Map;

        class Outer<T> {
            class Inner<U> {
                Map<T, U> map;
            }

            void m(Outer<String>.Inner<Long> inner, Inner<Byte> own) {
                var map = inner.map;
                //        ^^^^^^^^^ type: Map<String, Long>
                //        ^^^^^ exact type: Outer<java.lang.String>.Inner<java.lang.Long>
                var ownMap = own.map;
                //           ^^^^^^^ type: Map<T, Byte>
            }
        }
        ",
    );
}

/// JLS 4.6, 4.8.
#[test]
fn the_members_of_a_raw_type_are_erased_unless_static() {
    check(
        "
        import java.util.List;

        class Box<T extends Number & Comparable<T>> {
            static List<String> shared;
            List<String> names;
            T value;
            T[] values;

            void m(Box raw) {
                var names = raw.names;
                //          ^^^^^^^^^ type: List
                var value = raw.value;
                //          ^^^^^^^^^ type: Number
                var values = raw.values;
                //           ^^^^^^^^^^ type: Number[]
                var shared = raw.shared;
                //           ^^^^^^^^^^ type: List<String>
            }
        }
        ",
    );
}

/// JLS 4.8.
#[test]
fn the_supertypes_of_a_raw_type_are_raw() {
    check(
        "
        import java.util.ArrayList;

        class Names<T> extends ArrayList<String> {
            void m(Names raw, Names<Long> names) {
                raw.get(0);
            //  ^^^^^^^^^^ type: Object
                names.get(0);
            //  ^^^^^^^^^^^^ type: String
            }
        }
        ",
    );
}

/// JLS 4.10.2.
#[test]
fn a_supertype_takes_its_arguments_through_each_class_between() {
    check(
        "
        import java.util.List;

        class Pair<L, R> {
            L left;
            R right;
        }

        class Swapped<X, Y> extends Pair<Y, List<X>> {}

        class A extends Swapped<String, Long> {
            Object first = left;
            //             ^^^^ type: Long
            Object second = right;
            //              ^^^^^ type: List<String>
        }
        ",
    );
}

/// JLS 4.9.
#[test]
fn an_intersection_has_the_members_of_each_component() {
    check(
        "
        class A {
            <T extends Number & Runnable> void m(T both, Object object) {
                both.run();
                //   ^^^ target: java.lang.Runnable.run()
                both.intValue();
                //   ^^^^^^^^ target: java.lang.Number.intValue()
                var cast = (CharSequence & Runnable) object;
                //         ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ type: CharSequence & Runnable
                cast.length();
                //   ^^^^^^ target: java.lang.CharSequence.length()
            }
        }
        ",
    );
}

/// JLS 5.1.10.
#[test]
fn a_wildcard_is_captured() {
    check(
        r#"
        import java.util.List;

        class A {
            void m(List<? extends Number> numbers, List<? super String> sink) {
                Object all = numbers;
                //           ^^^^^^^ exact type: java.util.List<capture of ? extends java.lang.Number>
                //           ^^^^^^^ type: List<? extends Number>
                numbers.get(0).intValue();
                //             ^^^^^^^^ target: java.lang.Number.intValue()
                sink.add("word");
                //   ^^^ fit: yes
            }
        }
        "#,
    );
}

/// JLS 5.1.10.
#[test]
fn a_capture_has_both_the_declared_bound_and_the_wildcards() {
    check(
        "
        class Box<T extends Number> {
            T value;

            void m(Box<?> any, Box<? extends Runnable> task) {
                any.value.intValue();
                //        ^^^^^^^^ target: java.lang.Number.intValue()
                task.value.intValue();
                //         ^^^^^^^^ target: java.lang.Number.intValue()
                task.value.run();
                //         ^^^ target: java.lang.Runnable.run()
            }
        }
        ",
    );
}

/// JLS 4.10.3.
#[test]
fn an_array_is_cloneable_and_serializable() {
    check(
        "
        import java.io.Serializable;

        class A {
            void copy(Cloneable value) {}
            void copy(Object value) {}
            void save(Serializable value) {}
            void save(Object[] values) {}

            void m(int[] numbers, String[] words) {
                copy(numbers);
            //  ^^^^ target: A.copy(Cloneable)
                save(numbers);
            //  ^^^^ target: A.save(Serializable)
                save(words);
            //  ^^^^ target: A.save(Object[])
            }
        }
        ",
    );
}

/// JLS 10.1, 10.2.
#[test]
fn brackets_after_a_name_add_dimensions() {
    check(
        "
        class A {
            int[] row, grid[];

            void m(String... words) {
                var all = grid;
                //        ^^^^ type: int[][]
                var one = row;
                //        ^^^ type: int[]
                var cell = grid[0][1];
                //         ^^^^^^^^^^ type: int
                var rest = words;
                //         ^^^^^ type: String[]
            }
        }
        ",
    );
}

/// JLS 10.7.
#[test]
fn an_array_has_a_length_and_clones_to_its_own_type() {
    check(
        "
        class A {
            void m(String[][] table) {
                var length = table.length;
                //           ^^^^^^^^^^^^ type: int
                var copy = table.clone();
                //         ^^^^^^^^^^^^^ type: String[][]
            }
        }
        ",
    );
}

/// JLS 4.3.2.
#[test]
fn get_class_gives_a_wildcard_of_the_erased_receiver() {
    check(
        "
        import java.util.List;

        class A {
            void m(List<String> words) {
                words.getClass();
            //  ^^^^^^^^^^^^^^^^ type: Class<? extends List>
            }
        }
        ",
    );
}

/// JLS 4.5.1.
#[test]
fn a_type_argument_must_be_contained() {
    check(
        "
        import java.util.List;

        class A {
            void read(List<? extends Number> numbers) {}
            void read(Object other) {}
            void write(List<? super Integer> sink) {}
            void write(Object other) {}
            void exact(List<Number> numbers) {}
            void exact(Object other) {}

            void m(List<Integer> integers, List<Number> numbers, List<String> words) {
                read(integers);
            //  ^^^^ target: A.read(List<? extends Number>)
                read(words);
            //  ^^^^ target: A.read(Object)
                write(numbers);
            //  ^^^^^ target: A.write(List<? super Integer>)
                write(words);
            //  ^^^^^ target: A.write(Object)
                exact(integers);
            //  ^^^^^ target: A.exact(Object)
            }
        }
        ",
    );
}
