//! The names in documentation comments.

use crate::harness::check;

#[test]
fn a_link_names_a_type_or_a_member() {
    check(
        "
        import java.util.List;

        class A {
            int size;
            void add(int value) {}
            void add(String[] values) {}

            /** See {@link List#get}, {@link #size} and {@link #add(String[])}. */
            //             ^^^^ target: java.util.List
            //             ^^^^ role: doc
            //                  ^^^ target: java.util.List.get(int)
            //                                ^^^^ target: A.size
            //                                                  ^^^ target: A.add(String[])
            void m() {}
        }
        ",
    );
}

#[test]
fn a_param_tag_names_a_parameter_or_a_type_parameter() {
    check(
        "
        class A {
            /** @param value what to keep */
            //         ^^^^^ target: parameter
            void keep(int value) {}

            /** @param <T> what to make */
            //          ^ target: type parameter
            <T> void make() {}
        }
        ",
    );
}

#[test]
fn a_link_that_leads_nowhere_is_prose() {
    check(
        "
        class A {
            /** See {@link Nowhere}. */
            //             ^^^^^^^ target: none
            //             ^^^^^^^ problem: none
            void m() {}
        }
        ",
    );
}
