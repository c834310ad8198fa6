//! Packages, imports and modules, and the import that supplies a name.

use crate::harness::check;

/// JLS 6.4.1, 7.5.1, 7.5.2.
#[test]
fn an_import_by_name_shadows_the_package_which_shadows_one_on_demand() {
    check(
        "
        //- p/A.java
        package p;

        import java.util.*;
        import java.util.List;
        //               ^^^^ target: java.util.List

        class A {
            List<A> list;
        //  ^^^^ target: java.util.List
        //  ^^^^ import: import java.util.List;
            Set set;
        //  ^^^ target: p.Set
        //  ^^^ import: none
            Map<A, A> map;
        //  ^^^ import: import java.util.*;
            String text;
        //  ^^^^^^ target: java.lang.String
        //  ^^^^^^ import: none
            java.util.List<A> qualified;
            //        ^^^^ import: none
        }

        //- p/List.java
        package p;

        class List {}

        //- p/Set.java
        package p;

        class Set {}
        ",
    );
}

/// JLS 6.4.1.
#[test]
fn a_member_class_shadows_an_import() {
    check(
        "
        import java.util.List;

        class A {
            class List {}
            List list;
        //  ^^^^ target: A.List
        //  ^^^^ import: none
        }
        ",
    );
}

/// JLS 7.5.1, 7.5.2.
#[test]
fn an_import_supplies_a_member_class_and_the_class_after_new() {
    check(
        "
        import java.util.ArrayList;
        import java.util.Map.*;

        class A {
            Entry<A, A> entry;
        //  ^^^^^ target: java.util.Map.Entry
        //  ^^^^^ import: import java.util.Map.*;
            Object list = new ArrayList<A>();
            //                ^^^^^^^^^ import: import java.util.ArrayList;
        }
        ",
    );
}

/// JLS 7.5.3.
#[test]
fn a_static_import_names_every_static_member_of_that_name() {
    check(
        "
        //- p/Tools.java
        package p;

        public class Tools {
            public static int max;
            public static void max(int value) {}
            public static void max(String value) {}
            public void max(long value) {}
        }

        //- A.java
        import static p.Tools.max;
        //                    ^^^ target: p.Tools.max, p.Tools.max(String), p.Tools.max(int)

        class A {
            void m() {
                max(max);
            //  ^^^ target: p.Tools.max(int)
            //  ^^^ import: import static p.Tools.max;
                //  ^^^ target: p.Tools.max
                //  ^^^ import: import static p.Tools.max;
            }
        }
        ",
    );
}

/// JLS 6.4.1, 7.5.4.
#[test]
fn a_static_import_by_name_shadows_one_on_demand_and_a_member_shadows_both() {
    check(
        "
        //- p/First.java
        package p;

        public class First {
            public static int LIMIT, SIZE, OWN;
            public static void run() {}
        }

        //- p/Second.java
        package p;

        public class Second {
            public static int LIMIT;
        }

        //- A.java
        import static p.First.*;
        import static p.Second.LIMIT;

        class A {
            int OWN;

            void m() {
                int limit = LIMIT;
                //          ^^^^^ target: p.Second.LIMIT
                int size = SIZE;
                //         ^^^^ import: import static p.First.*;
                int own = OWN;
                //        ^^^ target: A.OWN
                //        ^^^ import: none
                run();
            //  ^^^ target: p.First.run()
            //  ^^^ import: import static p.First.*;
            }
        }
        ",
    );
}

/// JLS 6.4.1, 7.5.5.
#[test]
fn a_module_import_has_the_lowest_rank() {
    check(
        "
        //- p/List.java
        package p;

        public class List {}

        //- A.java
        import module java.base;
        //            ^^^^^^^^^ target: module java.base
        import p.*;

        class A {
            Set<A> set;
        //  ^^^ target: java.util.Set
        //  ^^^ import: import module java.base;
            List list;
        //  ^^^^ target: p.List
        }
        ",
    );
}

/// JLS 7.7.
#[test]
fn a_module_declaration_names_modules_and_services() {
    check(
        "
        //- module-info.java
        module shop {
        //     ^^^^ target: module shop
            requires java.base;
            //       ^^^^^^^^^ target: module java.base
            uses p.Till;
            //     ^^^^ target: p.Till
            provides p.Till with p.CardTill;
            //                     ^^^^^^^^ target: p.CardTill
        }

        //- p/Till.java
        package p;

        public interface Till {}

        //- p/CardTill.java
        package p;

        public class CardTill implements Till {}
        ",
    );
}

/// JLS 7.3, 8.1.8.
#[test]
fn a_compact_source_file_is_a_class_that_imports_java_base() {
    check(
        "
        //- Main.java
        List<String> words;
    //  ^^^^ target: java.util.List

        void main() {
            words.get(0);
        //  ^^^^^^^^^^^^ type: String
        }
        ",
    );
}
