//! Tests of the views' parts, of ids and parents, and of the dump.

use std::collections::BTreeSet;

use expect_test::{expect, expect_file};

use super::SAMPLE;
use crate::{Kind, Node, Span, Tree, ast, parse};

/// Has each part of each view at least once.
const PARTS: &str = include_str!("../../tests/Parts.java");

fn first<'t, V>(tree: &'t Tree, cast: fn(Node<'t>) -> Option<V>) -> V {
    tree.nodes().find_map(cast).unwrap()
}

fn in_method(statements: &str) -> Tree {
    parse(format!("void m() {{ {statements} }}"))
}

fn texts<'t>(nodes: impl IntoIterator<Item = Node<'t>>) -> Vec<String> {
    nodes.into_iter().map(|node| node.text().into()).collect()
}

/// The dump names each child from the table that the accessors are made from.
#[test]
fn each_part_is_the_child_that_its_name_says() {
    let tree = parse(PARTS.to_owned());
    assert_eq!(tree.errors(), []);
    expect_file!["../../tests/Parts.tree"].assert_eq(&tree.dump());
}

#[test]
fn each_child_of_a_view_is_a_named_part() {
    for text in [SAMPLE, PARTS] {
        let tree = parse(text.to_owned());
        for node in tree.nodes().filter(|node| node.kind() != Kind::List) {
            for at in 0..node.child_count() {
                assert!(node.part_name(at).is_some(), "child {at} of {node:?}");
            }
        }
    }
}

#[test]
fn a_part_that_is_left_out_is_none_or_empty() {
    let tree = in_method("a.<T>f(x, y);");
    let call = first(&tree, ast::Call::cast);
    assert_eq!(texts(call.receiver()), ["a"]);
    assert_eq!(texts(call.type_arguments()), ["T"]);
    assert_eq!(call.name().text(), "f");
    assert_eq!(texts(call.arguments()), ["x", "y"]);
    assert_eq!(ast::New::cast(call.node()), None);

    let tree = in_method("f();");
    let call = first(&tree, ast::Call::cast);
    assert_eq!(call.receiver(), None);
    assert!(call.type_arguments().is_empty());
    assert!(call.arguments().is_empty());
}

#[test]
fn a_ladder_has_branches_and_may_have_a_last_else() {
    let tree = in_method("if (a) x(); else if (b) y(); else z();");
    let ladder = first(&tree, ast::If::cast);
    assert_eq!(texts(ladder.branches().map(|branch| branch.condition)), ["a", "b"]);
    assert_eq!(texts(ladder.branches().map(|branch| branch.statement)), ["x()", "y()"]);
    assert_eq!(texts(ladder.otherwise()), ["z()"]);
    assert_eq!(first(&in_method("if (a) x();"), ast::If::cast).otherwise(), None);
}

#[test]
fn a_try_tells_its_catches_from_its_finally() {
    let tree = in_method("try { a(); } catch (E e) {} catch (F f) {} finally { b(); }");
    let statement = first(&tree, ast::Try::cast);
    assert_eq!(texts(statement.catches().map(|catch| catch.parameter().name())), ["e", "f"]);
    assert_eq!(texts(statement.finally()), ["{ b(); }"]);
    assert_eq!(first(&in_method("try (r) { a(); }"), ast::Try::cast).finally(), None);
}

#[test]
fn a_canonical_constructor_is_compact_or_repeats_the_components() {
    let tree = parse("record R(int a) { R {} R(int a) {} R(long a) {} R(int b) {} void R(int a) {} }".to_owned());
    let constructors = first(&tree, ast::Class::cast).canonical_constructors();
    assert_eq!(texts(constructors.map(ast::Method::node)), ["R {}", "R(int a) {}"]);
}

#[test]
fn ids_lead_back_to_their_nodes_and_parents_to_the_root() {
    let tree = parse(SAMPLE.to_owned());
    let ids: BTreeSet<_> = tree.nodes().map(Node::id).collect();
    assert_eq!(ids.len(), tree.node_count());
    assert_eq!(tree.root().parent(), None);
    for node in tree.nodes() {
        assert_eq!(tree.node(node.id()), node);
        for child in node.children() {
            assert!(child.id() < node.id());
            assert_eq!(child.parent(), Some(node));
            assert_eq!(child.ancestors().last(), Some(tree.root()));
        }
    }
}

#[test]
fn a_missing_node_is_where_it_was_expected() {
    // Each with the part that is missing at the `$`.
    let cases =
        [("a.$ ;", "name"), ("int x =$ ;", "initializer"), ("x = new$ ();", "ty"), ("while ($ ) ;", "condition")];
    for (statement, part) in cases {
        let marked = format!("void m() {{ {statement} }}");
        let offset = marked.find('$').unwrap() as u32;
        let tree = parse(marked.replace('$', ""));
        let missing = tree.nodes().find(|node| node.kind() == Kind::Missing).unwrap();
        assert_eq!(missing.span(), Span { start: offset, end: offset }, "{statement}");
        assert!(!missing.is_present());
        assert!(tree.dump().contains(&format!("{part}: Missing")), "{statement}");
    }
}

#[test]
fn the_dump_escapes_text_and_counts_characters() {
    expect![[r#"
        Unit 1:1-2:4
          declarations: Variables 1:1-1:16
            ty: Name 1:1-1:7 "String"
            declarators: Declarator 1:8-1:15
              name: Name 1:8-1:9 "é"
              initializer: Literal(String) 1:12-1:15 "\"\u{1b}\""
          declarations: Variables 2:1-2:4
            ty: Primitive(Int) 2:1-2:4 "int"
            declarators: Declarator 2:4-2:4
              name: Missing 2:4-2:4
    "#]]
    .assert_eq(&parse("String é = \"\x1b\";\nint".to_owned()).dump());
}

#[test]
fn the_lines_of_a_deep_dump_stay_short() {
    let dump = in_method(&format!("a{};", ".b".repeat(20_000))).dump();
    assert!(dump.contains("[20003] qualifier: Name 1:12-1:13 \"a\""));
    assert!(dump.lines().all(|line| line.len() < 140));
}
