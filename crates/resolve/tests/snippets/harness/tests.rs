//! The harness fails when it should, and says why.

use thermos_index::Name;
use thermos_resolve::{Arena, Resolver};

use super::world::{JDK_TEXT, MemoryWorld};
use super::{Syntax, failures};

#[test]
fn a_failure_shows_the_line_what_was_wanted_and_what_came() {
    let snippet = "
class A {
    long count = 1;
    //           ^ type: long
}";
    let shown = "\
A.java:2
    long count = 1;
                 ^
wanted type: long
  came type: int";
    assert_eq!(failures(snippet, Syntax::Valid), [shown]);
}

#[test]
fn a_snippet_needs_a_mark() {
    assert_eq!(failures("class A {}", Syntax::Valid), ["the snippet has no mark"]);
}

#[test]
fn a_problem_needs_a_mark() {
    let failures = failures("class A extends Missing {}", Syntax::Valid);
    assert!(failures[0].ends_with("wanted no problem\n  came unknown name, uncertain"), "{failures:?}");
}

#[test]
fn only_half_typed_code_has_syntax_errors() {
    assert!(failures("class A {", Syntax::Valid)[0].contains("wanted no syntax error"));
    assert!(failures("class A {}", Syntax::HalfTyped).contains(&"the snippet has no syntax error".to_owned()));
}

#[test]
fn carets_under_a_part_of_an_expression_mark_nothing() {
    let snippet = "
class A {
    int count = 100;
    //          ^^ type: int
}";
    assert!(failures(snippet, Syntax::Valid)[0].ends_with("came type: (no expression is here)"));
}

#[test]
#[should_panic(expected = "a mark cannot ask for `tpye`")]
fn a_misspelt_question_fails() {
    failures("class A {}\n//    ^ tpye: A", Syntax::Valid);
}

#[test]
fn the_jdk_has_no_errors() {
    assert_eq!(failures(JDK_TEXT, Syntax::Valid), ["the snippet has no mark"]);
}

#[test]
fn the_world_has_the_top_level_classes_of_the_snippet_and_the_jdk() {
    let world = MemoryWorld::new("package p;\nclass A {\n    class Inner {}\n}");
    let arena = Arena::default();
    let resolver = Resolver::new(&arena, &world);
    assert!(resolver.has_class(Name::of("p"), Name::of("A")));
    assert!(resolver.has_class(Name::of("java.util"), Name::of("List")));
    assert!(!resolver.has_class(Name::of("p"), Name::of("Inner")));
    assert!(!resolver.has_class(Name::of("java.util"), Name::of("A")));
}
