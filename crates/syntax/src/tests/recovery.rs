//! Tests that an error stays inside its own statement or member.

use crate::{Kind, parse};

/// The trees of the statements and members that start a line marked with `// kept`, each behind its depth.
fn kept(text: &str) -> Vec<String> {
    let tree = parse(text.to_owned());
    let mut kept = Vec::new();
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        if line.contains("// kept") {
            let start = (offset + line.len() - line.trim_start().len()) as u32;
            let node = tree.path_to(start).find(|node| node.span().start == start);
            let depth = tree.path_to(start).filter(|node| matches!(node.kind(), Kind::Block | Kind::Body)).count();
            kept.push(format!("{depth} {node:?}"));
        }
        offset += line.len();
    }
    kept
}

/// With each of `half_typed` in the place of `$0`, the marked lines are parsed as with `whole` there.
#[track_caller]
fn check(text: &str, whole: &str, half_typed: &[&str]) {
    let valid = text.replace("$0", whole);
    assert_eq!(parse(valid.clone()).errors(), []);
    assert!(!kept(&valid).is_empty());
    for line in half_typed {
        let broken = text.replace("$0", line);
        assert_eq!(kept(&broken), kept(&valid), "{line}");
        assert!(!parse(broken).errors().is_empty(), "{line}");
    }
}

const METHOD: &str = "\
class A {
    int m() {
        if (a) {
            $0
            String label = name(); // kept
            label = label.trim(); // kept
        }
        return size(); // kept
    }

    /** Its documentation. */
    List<A> n; // kept
}";

#[test]
fn a_statement_does_not_swallow_the_next() {
    let lines = [
        "names.size",
        "f(a,",
        "f(a, b.",
        "x = a +",
        "x = a ? b",
        "x = (",
        "int y =",
        "new",
        "a[",
        "a::",
        "return",
        "break",
        "x instanceof",
        "f(x ->",
        "this.",
        "Map<String,",
        "Map<String, List<A",
        "f(\"open",
        "@Tag(",
        "if",
        "if (a)",
        "for (",
        "for (int i = 0;",
        "try (",
        "while (a &&",
        "do",
        "class B extends",
        "private int y;",
    ];
    check(METHOD, "f();", &lines);
}

#[test]
fn an_unclosed_brace_ends_with_its_indentation() {
    let lines = [
        "if (b) {",
        "if (b) {\n                for (;;) {\n                    f(",
        "f(x -> {",
        "f(x -> {\n                g();",
        "Object o = new A() {\n                void run() {",
        "int[] a = {1,",
        "switch (b) {",
        "switch (b) {\n            case 1:\n                f();",
        "try {\n            } catch (E e) {",
        "class B {",
    ];
    check(METHOD, "f();", &lines);
    check(&METHOD.replace("    ", "\t").replace('\n', "\r\n"), "f();", &["if (b) {", "f(x -> {"]);
}

#[test]
fn a_stray_closing_brace_ends_nothing() {
    check(METHOD, "f();", &["}", "f(); }"]);
}

#[test]
fn a_broken_header_keeps_its_body() {
    let headers = ["if", "if (a &&", "if (a && {", "for (int i = {", "try (A a = new A() {", "if (s.equals(\"a)) {"];
    check(METHOD.replace("if (a) {\n            $0", "$0").as_str(), "if (a) {", &headers);
    let unbraced = "\
class A {
    void m() {
        $0
            a[i] = 1; // kept
        b = 2; // kept
    }
}";
    check(unbraced, "if (x)", &["if (x >", "if (x.", "for", "for (int i = 0; i <"]);
}

#[test]
fn a_broken_label_keeps_its_statements() {
    let text = "\
class A {
    void m() {
        switch (a) {
            $0
                b.f(); // kept
            case TWO: // kept
                g();
        }
    }
}";
    check(text, "case ONE:", &["case ONE", "case ONE,", "case", "case A."]);
}

#[test]
fn statements_before_the_first_label_are_in_the_tree() {
    let tree = parse("class A { void m() { switch (a) { b.f(); case ONE: } } }".to_owned());
    assert_eq!(tree.errors()[0].message, "expected `case` or `default`");
    assert_eq!(tree.skipped_names(), []);
}

#[test]
fn a_member_does_not_swallow_the_next() {
    let text = "\
class A {
    $0
    List<A> all() { return all; } // kept
    int size; // kept
}";
    let lines = [
        "String",
        "int x =",
        "void m(",
        "void m(int a,",
        "void m() throws",
        "void m() {",
        "Map<A,",
        "class B",
        "@Tag(",
    ];
    check(text, "int x;", &lines);
}

#[test]
fn an_unclosed_comment_or_text_block_does_not_run_into_the_next() {
    check(METHOD, "f();", &["/* to do"]);
    let with_text_block = METHOD.replace("List<A> n; // kept", "String s = \"\"\"\n        text\"\"\";");
    check(&with_text_block, "f();", &["String t = \"\"\""]);
}

#[test]
fn an_error_does_not_put_odd_layout_elsewhere_in_doubt() {
    let text = "\
class A {
    void odd() { // kept
        String
        label = names.
        first();
        /* off
        /* on */
        if (a) {
        f(a,
        b);
    }
    }

    int[] table = { // kept
        1, 2 };

    void badlyClosed() { // kept
        if (a) {
            f();
    }
        }

    void m() {
        $0
    }
    int z; // kept
}";
    check(text, "f();", &["f(", "if (a) {", "}", "if (a\n            f();\n        }"]);
}

#[test]
fn a_missing_brace_is_reported_where_it_belongs() {
    let text = METHOD.replace("$0", "while (b) {\n                f();");
    let tree = parse(text.clone());
    let [error] = tree.errors() else { panic!("{:?}", tree.errors()) };
    assert_eq!(error.message, "expected `}`");
    assert!(text[..error.span.end as usize].ends_with("f();"));
}

#[test]
fn errors_inside_errors_do_not_take_exponential_time() {
    let mut body = String::new();
    for depth in (1..=60).rev() {
        let indentation = " ".repeat(depth + 1);
        body = format!("{indentation}f(x -> {{\n{body}{indentation}}},\n{indentation}g();\n");
    }
    check("class A {\n void m() {\n$0 }\n int z; // kept\n}", "", &[&body]);
}
