//! The types that `thermos debug types` shows. The wanted ones are javac's.

use crate::fixture::Fixture;

/// Each row is the source of exactly one expression in `A.java`, and its type.
#[track_caller]
fn check(text: &str, rows: &[(&str, &str)]) {
    let fixture = Fixture::new(text);
    let path = fixture.workspace.root().join("A.java");
    let source = std::fs::read_to_string(&path).unwrap();
    let typing = fixture.query(|navigator| navigator.typing(&path));
    for (wanted_source, wanted_type) in rows {
        let mut found = Vec::new();
        for expression in &typing.expressions {
            if source[expression.bytes.start as usize..expression.bytes.end as usize] == **wanted_source {
                found.push(expression.ty.as_str());
            }
        }
        assert_eq!(found, [*wanted_type], "`{wanted_source}`");
    }
}

#[test]
fn each_step_of_a_chain_of_operators_has_a_type() {
    let text = r#"
        class A {
            String text = 1 + 2L + "three" + 4;
            boolean all = true && false && true;
        }
    "#;
    check(text, &[("1 + 2L", "long"), (r#"1 + 2L + "three""#, "java.lang.String"), ("true && false", "boolean")]);
}

#[test]
fn var_stands_for_the_upward_projection() {
    let text = "
        class Box<T> {
            T value;
            Box<Box<T>> nested;
            T[] all;
        }

        class A {
            void m(Box<? extends A> source, Box<? super A> sink) {
                var value = source.value;
                var nested = sink.nested;
                for (var each : source.all) {
                    Object[] used = {value, each};
                }
                nested = null;
            }
        }
    ";
    check(text, &[("value", "A"), ("each", "A"), ("nested", "Box<? extends Box<? super A>>")]);
}

#[test]
fn a_qualifier_has_its_declared_type() {
    let text = "
        class A<T> {
            T value;

            void m(A<?> qualifier, A<?>[] array, A<?> whole) {
                Object[] used = {qualifier.value, array[0].value, whole};
            }
        }
    ";
    let rows = [
        ("qualifier", "A<?>"),
        ("qualifier.value", "capture of ?"),
        ("array[0]", "A<?>"),
        ("whole", "A<capture of ?>"),
    ];
    check(text, &rows);
}

#[test]
fn a_call_that_is_an_argument_has_the_bound_of_its_capture() {
    let text = "
        interface Source<T> {
            T next();
        }

        class A {
            void take(Object value) {}

            void m(Source<? extends A> passed, Source<? extends A> kept) {
                take(passed.next());
                Object value = kept.next();
            }
        }
    ";
    check(text, &[("passed.next()", "A"), ("kept.next()", "capture of ? extends A")]);
}

#[test]
fn a_cast_is_no_target_for_a_conditional() {
    let text = r#"
        class A {
            Object m(boolean flag) {
                return (Object) (flag ? "word" : null);
            }
        }
    "#;
    check(text, &[(r#"flag ? "word" : null"#, "java.lang.String")]);
}

#[test]
fn a_lambda_that_is_cast_to_an_intersection_has_that_type() {
    let text = "
        interface Task {
            void run(int times);
        }

        interface Marker {}

        class A {
            Object task = (Task & Marker) times -> {};
        }
    ";
    check(text, &[("times -> {}", "Task & Marker")]);
}

#[test]
fn an_array_in_an_annotation_has_the_type_of_the_element() {
    let text = "
        @interface Sizes {
            int[] value();

            long[] limits();
        }

        @Sizes(value = {1}, limits = {2})
        class A {}
    ";
    check(text, &[("{1}", "int[]"), ("{2}", "long[]")]);
}

#[test]
fn a_signature_polymorphic_call_has_the_type_that_it_is_cast_to() {
    let text = "
        //- java/lang/invoke/MethodHandle.java
        package java.lang.invoke;

        public class MethodHandle {
            public final native Object invoke(Object... arguments);

            public Object invokeWithArguments(Object... arguments) {
                return null;
            }
        }

        //- A.java
        class A {
            void m(java.lang.invoke.MethodHandle handle) {
                int cast = (int) handle.invoke(1);
                handle.invoke(2);
                Object plain = handle.invoke(3);
                handle.invokeWithArguments(4);
            }
        }
    ";
    let rows = [
        ("handle.invoke(1)", "int"),
        ("handle.invoke(2)", "void"),
        ("handle.invoke(3)", "java.lang.Object"),
        ("handle.invokeWithArguments(4)", "java.lang.Object"),
    ];
    check(text.trim_start(), &rows);
}
