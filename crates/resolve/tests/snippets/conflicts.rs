//! Declarations that share a name. Only a rise in the count tells: a member or a class counts itself.

use crate::harness::check;

/// JLS 6.4.
#[test]
fn a_local_conflicts_with_earlier_ones_of_its_body() {
    check(
        "
        import java.util.function.Consumer;

        class A {
            int size;

            void m(int count) {
                int size;
                //  ^^^^ conflicts: 0
                int count;
                //  ^^^^^ conflicts: 1
                Consumer<A> action = size -> {};
                //                   ^^^^ conflicts: 1
                new Object() {
                    void inner(int count) {}
                    //             ^^^^^ conflicts: 0
                };
            }
        }
        ",
    );
}

/// JLS 8.3.
#[test]
fn a_field_conflicts_with_those_of_its_own_class() {
    check(
        "
        class Base {
            int hidden;
        }

        class A extends Base {
            int hidden;
            //  ^^^^^^ conflicts: 1
            int twice;
            //  ^^^^^ conflicts: 2
            long twice;
        }
        ",
    );
}

/// JLS 8.4.2, 8.4.8.3.
#[test]
fn a_method_conflicts_with_those_of_its_signature_or_erasure() {
    check(
        "
        import java.util.List;

        class Base {
            void run() {}
            void fill(List<Long> numbers) {}
        }

        class A extends Base {
            void alone() {}
            //   ^^^^^ conflicts: 1
            void alone(int overload) {}
            void run() {}
            //   ^^^ conflicts: 2
            void fill(List<String> words) {}
            //   ^^^^ conflicts: 2
        }
        ",
    );
}

/// JLS 6.4, 8.1, 8.5.
#[test]
fn a_class_conflicts_with_those_around_and_beside_it() {
    check(
        "
        class A {
            class Alone {}
            //    ^^^^^ conflicts: 2
            class A {}
            //    ^ conflicts: 3
            class Twice {}
            //    ^^^^^ conflicts: 3
            interface Twice {}
        }
        ",
    );
}
