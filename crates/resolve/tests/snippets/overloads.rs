//! Which overload a call means.

use crate::harness::check;

/// JLS 5.1.2, 15.12.2.2, 15.12.2.5.
#[test]
fn a_primitive_widens_to_the_nearest_parameter() {
    check(
        "
        class A {
            void take(short value) {}
            void take(long value) {}
            void take(double value) {}

            void m(byte small, char letter) {
                take(small);
            //  ^^^^ target: A.take(short)
                take(letter);
            //  ^^^^ target: A.take(long)
                take(1);
            //  ^^^^ target: A.take(long)
                take(1f);
            //  ^^^^ target: A.take(double)
            }
        }
        ",
    );
}

/// JLS 5.1.7, 5.3, 15.12.2.2 to 15.12.2.4.
#[test]
fn widening_beats_boxing_which_beats_variable_arity() {
    check(
        "
        class A {
            void first(long value) {}
            void first(Integer value) {}
            void second(Object value) {}
            void second(int... values) {}

            void m() {
                first(1);
            //  ^^^^^ target: A.first(long)
                second(1);
            //  ^^^^^^ target: A.second(Object)
                second(1, 2);
            //  ^^^^^^ target: A.second(int...)
                second();
            //  ^^^^^^ target: A.second(int...)
            }
        }
        ",
    );
}

/// JLS 5.1.8, 5.3.
#[test]
fn unboxing_may_widen_but_boxing_may_not() {
    check(
        "
        class A {
            void wide(long value) {}
            void boxed(Long value) {}

            void m(Integer number) {
                wide(number);
            //  ^^^^ fit: yes
                boxed(1);
            //  ^^^^^ fit: no
            //  ^^^^^ problem: no applicable overload
            }
        }
        ",
    );
}

/// JLS 15.12.2.2, 15.12.2.4.
#[test]
fn an_array_fills_a_variable_arity_parameter_whole() {
    check(
        "
        class A {
            <T> void all(T... values) {}

            void m(String[] words, int[] numbers) {
                all(words);
            //  ^^^ type arguments: T = String
                all(numbers);
            //  ^^^ type arguments: T = int[]
            }
        }
        ",
    );
}

/// JLS 15.12.2.5.
#[test]
fn the_most_specific_overload_wins() {
    check(
        r#"
        class A {
            void take(Object value) {}
            void take(CharSequence value) {}
            void take(String value) {}
            void all(Object... values) {}
            void all(String... values) {}

            void m(CharSequence text) {
                take(text);
            //  ^^^^ target: A.take(CharSequence)
                take(null);
            //  ^^^^ target: A.take(String)
                all("a", "b");
            //  ^^^ target: A.all(String...)
                all();
            //  ^^^ target: A.all(String...)
            }
        }
        "#,
    );
}

/// JLS 18.5.4.
#[test]
fn specificity_infers_the_other_methods_type_arguments() {
    check(
        r#"
        import java.util.Collection;
        import java.util.List;

        class A {
            <T> void take(T value) {}
            <T> void take(Collection<T> values) {}
            <T extends Number> void take(List<T> numbers) {}

            void m(List<Long> numbers, List<String> words) {
                take(numbers);
            //  ^^^^ target: A.take(List<T>)
                take(words);
            //  ^^^^ target: A.take(Collection<T>)
                take("a");
            //  ^^^^ target: A.take(T)
            }
        }
        "#,
    );
}

/// JLS 15.12.2.5.
#[test]
fn of_abstract_methods_with_one_signature_the_narrowest_result_wins() {
    check(
        "
        interface Wide {
            Object get();
        }

        interface Narrow {
            String get();
        }

        interface Both extends Wide, Narrow {
            default void m() {
                get();
            //  ^^^ target: Narrow.get()
            //  ^^^ fit: yes
            }
        }
        ",
    );
}

/// JLS 5.1.9, 15.12.2.6.
#[test]
fn an_unchecked_conversion_erases_the_result() {
    check(
        "
        import java.util.ArrayList;
        import java.util.List;

        class A {
            native <T> List<T> copy(List<T> values);

            void m(ArrayList raw, ArrayList<String> words) {
                copy(raw);
            //  ^^^^^^^^^ type: List
            //  ^^^^ fit: yes
                copy(words);
            //  ^^^^^^^^^^^ type: List<String>
            }
        }
        ",
    );
}

/// JLS 15.2, 15.12.2.2.
#[test]
fn a_generic_call_as_an_argument_fits_what_it_can_be_inferred_to() {
    check(
        "
        import java.util.List;
        import java.util.Set;

        class A {
            void take(Set<String> values) {}
            void take(List<Number> values) {}

            void m() {
                take(List.of(1));
            //  ^^^^ target: A.take(List<Number>)
                //   ^^^^^^^^^^ type: List<Number>
            }
        }
        ",
    );
}

/// JLS 4.5.2, 15.12.2.5.
#[test]
fn bounds_are_compared_as_members_of_the_receiver() {
    check(
        "
        class Pipe<T> {
            interface Sink<T> {}
            interface FastSink<T> extends Sink<T> {}
            static class Tap<T> implements FastSink<T> {
                Tap(Sink<? super T> next) {}
            }

            native <S extends Sink<? super T>> S attach(S sink);
            native <F extends FastSink<? super T>> F attach(F sink);

            static <T> void run(Pipe<? extends T> pipe, Sink<T> slow, FastSink<? super T> fast) {
                pipe.attach(slow);
                //   ^^^^^^ target: Pipe.attach(S)
                pipe.attach(fast);
                //   ^^^^^^ target: Pipe.attach(F)
                pipe.attach(new Tap<>(fast));
                //   ^^^^^^ target: Pipe.attach(F)
                pipe.attach(new Tap<T>(fast));
                //   ^^^^^^ target: Pipe.attach(F)
            }
        }
        ",
    );
}

/// As javac's `Resolve.signatureMoreSpecific`.
#[test]
fn a_captured_parameter_is_as_specific_as_its_lower_bound() {
    check(
        "
        class Box<T> {
            native void put(T value);
            native void put(Number value);

            void m(Box<? super Integer> integers, Box<?> any) {
                integers.put(null);
                //       ^^^ target: Box.put(T)
                any.put(null);
                //  ^^^ target: Box.put(T)
            }
        }
        ",
    );
}

/// JLS 18.4, 18.5.1.
#[test]
fn an_overload_whose_variables_cannot_be_resolved_is_not_applicable() {
    check(
        "
        import java.util.List;

        class A {
            native <X> X any();
            native <X extends Number> X number();
            native <X extends Comparable<X>> X comparable();

            native <T extends Comparable<T>> void one(T value);
            native void one(Object value, Object... more);
            native <T extends Comparable<T>> void all(List<T> values);
            native void all(Object values);

            void m() {
                one(any());
            //  ^^^ target: A.one(T)
                one(number());
            //  ^^^ target: A.one(Object, Object...)
                one(comparable());
            //  ^^^ target: A.one(Object, Object...)
                all(List.of(1));
            //  ^^^ target: A.all(List<T>)
                all(List.of());
            //  ^^^ target: A.all(Object)
            }
        }
        ",
    );
}

/// As javac's `Resolve.findMethod`.
#[test]
fn a_method_of_object_that_two_interfaces_repeat_leads_to_object() {
    check(
        "
        class A {
            interface Named {
                String toString();
            }
            interface Shown {
                String toString();
            }
            interface One extends Named {}
            interface Both extends Named, Shown {}

            <T extends Named & Shown> void m(One one, Both both, T bounded) {
                one.toString();
                //  ^^^^^^^^ target: A.Named.toString()
                both.toString();
                //   ^^^^^^^^ target: java.lang.Object.toString()
                bounded.toString();
                //      ^^^^^^^^ target: java.lang.Object.toString()
            }
        }
        ",
    );
}
