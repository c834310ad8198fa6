//! Tests of the names that a tree lacks.

use thermos_index::Name;

use super::SAMPLE;
use crate::{Lombok, facts, parse};

/// The skipped names, with `!` after those in a conflict.
fn skipped(text: &str) -> String {
    let mut words = Vec::new();
    for skipped in parse(text.to_owned()).skipped_names() {
        words.push(format!("{}{}", skipped.span.of(text), if skipped.is_in_conflict { "!" } else { "" }));
    }
    words.join(" ")
}

#[test]
fn contextual_keywords_are_not_skipped_names() {
    // The sample has a receiver parameter.
    assert_eq!(skipped(&format!("{SAMPLE} )")), "Everything");
    assert_eq!(skipped("open module m { requires transitive a; exports p to b; provides B with C; } )"), "");
}

#[test]
fn what_recovery_passes_over_is_skipped() {
    assert_eq!(skipped("class A implement B, with { int x; }"), "implement B with");
    assert_eq!(skipped("class A { @Tag(LIMIT) }"), "Tag LIMIT");
}

#[test]
fn what_is_cut_off_for_depth_is_skipped() {
    let nested = format!("class A {{ int x = {}deep{}; }}", "(".repeat(4_000), ")".repeat(4_000));
    assert_eq!(skipped(&nested), "deep");
    let chain = format!("class A {{ int x = first{}; }}", "[0]".repeat(31_000));
    assert_eq!(skipped(&chain), "first");
}

#[test]
fn the_words_in_an_unclosed_literal_or_comment_are_skipped() {
    for opener in ["\"", "'", "\"\"\"", "/*"] {
        let text = format!("class A {{\n    int x = f({opener}, 0x1F, new Stock().level());\n    int y = z;\n}}");
        assert_eq!(skipped(&text), "Stock level", "{opener}");
    }
}

#[test]
fn the_other_sides_of_a_conflict_are_skipped() {
    let text = "\
class A {
<<<<<<< ours
    int x = first();
||||||| base
    int x = old();
=======
    int y = second(\"text\"); // comment
>>>>>>> theirs
}";
    assert_eq!(skipped(text), "x! old! y! second!");
    let mentions = facts(&parse(text.to_owned()), &Lombok::default()).mentions;
    assert!(mentions.contains(&Name::of("second").term()));
}

#[test]
fn a_skipped_name_has_its_escapes_translated() {
    let text = "class \\u0041 implement \\u0042 { String s = \"\\u0043\n}";
    let names: Vec<_> = parse(text.to_owned()).skipped_names().iter().map(|skipped| skipped.name).collect();
    assert_eq!(names, ["implement", "B", "C"].map(Name::of));
    assert_eq!(skipped(text), "implement \\u0042 \\u0043");
}

#[test]
fn the_few_names_of_valid_code_that_have_no_node_are_skipped() {
    assert_eq!(skipped("class A { int a @Tag []; }"), "Tag");
    assert_eq!(skipped("class A { class B { B(A A.this) {} } }"), "A");
}
