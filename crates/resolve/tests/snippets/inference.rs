//! The type arguments that are inferred for a generic method.

use crate::harness::check;

/// JLS 18.2.1, 18.2.2, 18.5.1.
#[test]
fn an_argument_gives_a_lower_bound_and_is_boxed() {
    check(
        "
        class A {
            native <T> T same(T value);
            native <T> T first(T[] values);

            void m(String[][] table) {
                same(1);
            //  ^^^^^^^ type: Integer
                same(null);
            //  ^^^^^^^^^^ type: Object
                first(table);
            //  ^^^^^^^^^^^^ type: String[]
            }
        }
        ",
    );
}

/// JLS 18.1.3, 18.4.
#[test]
fn a_variable_without_other_bounds_becomes_its_declared_bound() {
    check(
        "
        class A {
            native <T extends Number> T number();
            native <T extends Number & Runnable> T both();

            void m() {
                number();
            //  ^^^^^^^^ type: Number
                both();
            //  ^^^^^^ type: Number & Runnable
            }
        }
        ",
    );
}

/// JLS 4.10.4, 18.4.
#[test]
fn lower_bounds_meet_at_their_least_upper_bound() {
    check(
        "
        import java.util.List;
        import java.util.Set;

        interface Pet {}
        class Animal {}
        class Cat extends Animal implements Pet {}
        class Dog extends Animal implements Pet {}

        class A {
            native <T> T either(T first, T second);

            void m(Cat cat, Dog dog, Animal animal, List<Cat> cats, Set<Animal> animals) {
                either(cat, animal);
            //  ^^^^^^^^^^^^^^^^^^^ type: Animal
                either(cat, dog);
            //  ^^^^^^^^^^^^^^^^ type: Animal & Pet
                either(cats, animals);
            //  ^^^^^^^^^^^^^^^^^^^^^ type: Collection<? extends Animal>
                either(new Cat[0], new Animal[0]);
            //  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ type: Animal[]
            }
        }
        ",
    );
}

/// JLS 18.5.2.1.
#[test]
fn the_target_takes_part() {
    check(
        "
        import java.util.Collection;
        import java.util.List;

        class A {
            List<Number> numbers = List.of(1);
            //                     ^^^^^^^^^^ type: List<Number>
            Collection<? extends List<String>> nested = List.of(List.of());
            //                                                  ^^^^^^^^^ type: List<String>

            List<Long> m() {
                List.of().get(0);
            //  ^^^^^^^^^^^^^^^^ type: Object
                return List.of();
                //     ^^^^^^^^^ type: List<Long>
            }
        }
        ",
    );
}

/// JLS 18.5.2.1.
#[test]
fn a_primitive_target_takes_the_box_that_the_arguments_give() {
    check(
        "
        class A {
            native <T> T same(T value);
            native <T> T any();
            long widened = same(1);
            //             ^^^^^^^ type: Integer
            long unboxed = any();
            //             ^^^^^ type: Long
        }
        ",
    );
}

/// JLS 18.1.1, 18.3.
#[test]
fn a_bound_passes_through_the_variables_that_depend_on_it() {
    check(
        "
        import java.util.ArrayList;
        import java.util.Collection;
        import java.util.List;

        class A {
            native <E, C extends Collection<E>> E first(C values);
            native <T> void copy(List<? super T> to, List<? extends T> from);

            void m(ArrayList<String> words, List<Number> numbers, List<Long> longs) {
                first(words);
            //  ^^^^^ type arguments: E = String, C = ArrayList<String>
                copy(numbers, longs);
            //  ^^^^ type arguments: T = Long
            }
        }
        ",
    );
}

/// JLS 18.3.1.
#[test]
fn two_upper_bounds_share_their_type_arguments() {
    check(
        "
        import java.util.Collection;
        import java.util.List;

        class A {
            native <E, C extends Collection<E>> C make();
            List<String> words = make();
            //                   ^^^^ type arguments: E = String, C = List<String>
        }
        ",
    );
}

/// JLS 18.3, 18.5.1.
#[test]
fn bounds_that_contradict_rule_an_overload_out() {
    check(
        r#"
        import java.util.List;

        class A {
            <T> void pair(List<T> first, List<T> second) {}
            void pair(Object first, Object second) {}
            <T extends Comparable<T>> void sort(T value) {}
            void sort(Object value) {}

            void m(List<String> words, List<Long> numbers, Runnable task) {
                pair(words, words);
            //  ^^^^ target: A.pair(List<T>, List<T>)
                pair(words, numbers);
            //  ^^^^ target: A.pair(Object, Object)
                sort("a");
            //  ^^^^ target: A.sort(T)
                sort(task);
            //  ^^^^ target: A.sort(Object)
            }
        }
        "#,
    );
}

/// JLS 18.5.2.2.
#[test]
fn lambdas_are_typed_as_their_parameters_become_known() {
    check(
        r#"
        import java.util.List;
        import java.util.function.Function;

        class A {
            native <X, Y, Z> Z chain(Function<Y, Z> second, Function<X, Y> first, X start);

            void m() {
                chain(size -> List.of(size), text -> text.length(), "a");
            //  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ type: List<Integer>
                //                    ^^^^ type: Integer
                //                                   ^^^^ type: String
            }
        }
        "#,
    );
}

/// JLS 18.5.2.
#[test]
fn a_chain_of_calls_carries_each_result_on() {
    check(
        "
        import java.util.List;

        class A {
            void m(List<List<String>> lines) {
                var words = lines.stream().flatMap(line -> line.stream());
                //          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ type: Stream<String>
                var sizes = words.filter(word -> !word.isEmpty()).map(String::length).toList();
                //          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ type: List<Integer>
            }
        }
        ",
    );
}

/// JLS 18.5.2.2.
#[test]
fn the_target_gives_a_nested_lambda_its_parameter() {
    check(
        "
        import java.util.Comparator;

        class A {
            Comparator<String> order = Comparator.comparing(word -> word.length());
            //                                    ^^^^^^^^^ type arguments: T = String, U = Integer
        }
        ",
    );
}
