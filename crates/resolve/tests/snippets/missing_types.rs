//! Code that names a class which is not there. What that could explain is never a certain error.

use crate::harness::check;

#[test]
fn a_missing_import_and_its_uses_are_uncertain() {
    check(
        "
        import lib.Client;
        //         ^^^^^^ problem: unknown name, uncertain

        class A {
            void m(Client client) {
            //     ^^^^^^ problem: unknown name, uncertain
                client.send();
                //     ^^^^ problem: unknown name, uncertain
            //  ^^^^^^ is unknown: true
            }
        }
        ",
    );
}

#[test]
fn a_missing_supertype_could_declare_any_member() {
    check(
        "
        class A extends lib.Base {
        //                  ^^^^ problem: unknown name, uncertain
            void take(int value) {}

            void m(String text) {
                inherited();
            //  ^^^^^^^^^ problem: unknown name, uncertain
                int size = this.size;
                //              ^^^^ problem: unknown name, uncertain
                take(text);
            //  ^^^^ problem: no applicable overload, uncertain
                text.absent();
                //   ^^^^^^ problem: unknown name
            }
        }
        ",
    );
}

#[test]
fn a_missing_static_import_could_supply_its_name_alone() {
    check(
        "
        import static lib.Checks.verify;
        //                       ^^^^^^ problem: unknown name, uncertain

        class A {
            void m() {
                verify();
            //  ^^^^^^ problem: unknown name, uncertain
                absent();
            //  ^^^^^^ problem: unknown name
            }
        }
        ",
    );
}

#[test]
fn a_missing_type_keeps_its_name_for_overloads() {
    check(
        "
        import lib.Client;
        //         ^^^^^^ problem: unknown name, uncertain

        class A {
            void take(String text) {}
            void take(Client client) {}
            //        ^^^^^^ problem: unknown name, uncertain

            void m(Client client) {
            //     ^^^^^^ problem: unknown name, uncertain
                take(client);
            //  ^^^^ target: A.take(Client)
            }
        }
        ",
    );
}

#[test]
fn a_missing_type_leaves_a_choice_of_overloads_open() {
    check(
        "
        import lib.Client;
        //         ^^^^^^ problem: unknown name, uncertain

        class A {
            void take(Runnable task) {}
            void take(Number number) {}

            void m(Client client) {
            //     ^^^^^^ problem: unknown name, uncertain
                take(client);
            //  ^^^^ fit: unknown
            //  ^^^^ is guess: true
            //  ^^^^ problem: ambiguous call, uncertain
            }
        }
        ",
    );
}

#[test]
fn a_missing_type_argument_leaves_the_rest_known() {
    check(
        "
        import java.util.List;
        import lib.Client;
        //         ^^^^^^ problem: unknown name, uncertain

        class A {
            void m(List<Client> clients) {
            //          ^^^^^^ problem: unknown name, uncertain
                clients.get(0);
                //      ^^^ target: java.util.List.get(int)
            //  ^^^^^^^^^^^^^^ is unknown: true
            }
        }
        ",
    );
}

#[test]
fn the_body_of_a_lambda_without_a_target_is_still_resolved() {
    check(
        "
        class A extends lib.Base {
        //                  ^^^^ problem: unknown name, uncertain
            void m(String text) {
                later(() -> text.trim());
            //  ^^^^^ problem: unknown name, uncertain
                //               ^^^^ target: java.lang.String.trim()
                //    ^^^^^^^^^^^^^^^^^ is unknown: true
            }
        }
        ",
    );
}

#[test]
fn a_missing_package_on_demand_could_supply_any_type() {
    check(
        "
        import lib.*;

        class A {
            Client client;
        //  ^^^^^^ problem: unknown name, uncertain
        }
        ",
    );
}

#[test]
fn a_qualified_name_could_be_in_a_missing_package() {
    check(
        "
        class A {
            int size = lib.Sizes.LARGE;
            //         ^^^ problem: unknown name, uncertain
            //             ^^^^^ problem: unknown name, uncertain
            //                   ^^^^^ problem: unknown name, uncertain
        }
        ",
    );
}

#[test]
fn the_constants_and_elements_of_missing_types_are_uncertain() {
    check(
        "
        class A {
            @lib.Limit(max = 1)
            //   ^^^^^ problem: unknown name, uncertain
            //         ^^^ problem: unknown name, uncertain
            void m(lib.Colour colour) {
            //         ^^^^^^ problem: unknown name, uncertain
                switch (colour) {
                    case RED -> {}
                    //   ^^^ problem: unknown name, uncertain
                }
            }
        }
        ",
    );
}

#[test]
fn an_anonymous_class_inherits_from_its_missing_base() {
    check(
        "
        class A {
            Object task = new lib.Task() {
            //                    ^^^^ problem: unknown name, uncertain
                int size = inherited();
                //         ^^^^^^^^^ problem: unknown name, uncertain
            };
        }
        ",
    );
}

#[test]
fn a_missing_bound_or_element_could_declare_any_member() {
    check(
        "
        import java.util.List;

        class A {
            <T extends lib.Task> void m(T task, List<? extends T> tasks) {
            //             ^^^^ problem: unknown name, uncertain
                task.run();
                //   ^^^ problem: unknown name, uncertain
                tasks.get(0).run();
                //           ^^^ problem: unknown name, uncertain
            }
        }
        ",
    );
}

#[test]
fn a_missing_supertype_could_make_an_argument_fit() {
    check(
        "
        import java.util.List;
        import java.util.function.Supplier;

        class Job extends lib.Task {}
        //                    ^^^^ problem: unknown name, uncertain

        class A {
            void take(Runnable task) {}
            void all(List<? extends Runnable> tasks) {}
            void later(Supplier<Runnable> task) {}

            void m(Job job, List<Job> jobs) {
                later(() -> job);
                take(job);
            //  ^^^^ target: A.take(Runnable)
                all(jobs);
            //  ^^^ problem: no applicable overload, uncertain
            }
        }
        ",
    );
}

#[test]
fn a_missing_class_could_have_any_constructor() {
    check(
        "
        class A extends lib.Base {
        //                  ^^^^ problem: unknown name, uncertain
            A() {
                super(1);
            //  ^^^^^ problem: none
                new lib.Base(1);
                //      ^^^^ problem: unknown name, uncertain
                new lib.Base(1) {};
                //      ^^^^ problem: unknown name, uncertain
            }
        }
        ",
    );
}

#[test]
fn a_missing_superclass_does_not_have_the_constructor_of_object() {
    check(
        "
        class A extends lib.Base {
        //                  ^^^^ problem: unknown name, uncertain
            A() {
                super();
            //  ^^^^^^^ chosen: none
            }
        }

        class B extends Object implements lib.Face {
        //                                    ^^^^ problem: unknown name, uncertain
            B() {
                super();
            //  ^^^^^^^ chosen: new java.lang.Object()
            }
        }
        ",
    );
}
