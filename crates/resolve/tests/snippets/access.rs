//! Who may use a member, and how that steers a look-up.

use crate::harness::check;

/// JLS 6.6.1.
#[test]
fn a_private_member_is_accessible_in_its_top_level_class() {
    check(
        "
        class Safe {
            private void open(int code) {}
            void open(long code) {}

            class Key {
                void m(Safe safe) {
                    safe.open(1);
                    //   ^^^^ target: Safe.open(int)
                }
            }
        }

        class A {
            void m(Safe safe) {
                safe.open(1);
                //   ^^^^ target: Safe.open(long)
            }
        }
        ",
    );
}

/// JLS 6.6.1, 7.5.2.
#[test]
fn an_import_on_demand_passes_over_an_inaccessible_class() {
    check(
        "
        //- p/List.java
        package p;

        class List {}

        //- A.java
        import java.util.*;
        import p.*;

        class A {
            List<A> list;
        //  ^^^^ target: java.util.List
        }
        ",
    );
}

/// JLS 6.6.2.
#[test]
fn a_protected_member_is_accessible_through_the_subclass_alone() {
    check(
        "
        //- p/Base.java
        package p;

        public class Base {
            protected void take(int value) {}
            public void take(long value) {}
        }

        //- A.java
        class A extends p.Base {
            void m(A own, p.Base other) {
                own.take(1);
                //  ^^^^ target: p.Base.take(int)
                super.take(1);
                //    ^^^^ target: p.Base.take(int)
                other.take(1);
                //    ^^^^ target: p.Base.take(long)
            }
        }
        ",
    );
}

/// JLS 6.6.
#[test]
fn the_members_of_a_type_are_those_that_the_place_may_use() {
    check(
        "
        //- p/Base.java
        package p;

        public class Base {
            public int open;
            protected int guarded;
            int near;
            private int own;

            Object m(Base base) {
                return base;
                //     ^^^^ members: Object m(Base), int guarded, int near, int open, int own
            }
        }

        //- p/Neighbour.java
        package p;

        class Neighbour {
            Object base = new Base();
            //            ^^^^^^^^^^ members: Object m(Base), int guarded, int near, int open
        }

        //- A.java
        class A extends p.Base {
            Object base = new p.Base();
            //            ^^^^^^^^^^^^ members: int open
            Object self = this;
            //            ^^^^ members: Object base, Object self, int guarded, int open
        }
        ",
    );
}

/// JLS 8.10.4.
#[test]
fn an_implicit_canonical_constructor_has_the_access_of_its_record() {
    check(
        "
        //- p/Base.java
        package p;

        public class Base {
            protected record Size(int value) {
                public Size(long value) {
                    this((int) value);
                }
            }
        }

        //- A.java
        class A extends p.Base {
            Object size = new Size(1);
            //                ^^^^ target: new p.Base.Size(long)
        }
        ",
    );
}
