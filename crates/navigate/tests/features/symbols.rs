use expect_test::expect;
use thermos_navigate::{Columns, Item, Named};
use thermos_workspace::Text;

use crate::fixture::Fixture;

const PROJECT: &str = "package p;
    class HashMap { void put(int k) {} void put(java.util.List<String> k, int... v) {} int hashMapSize; }
    class ConcurrentHashMap extends HashMap { static int MAX_HASH; } class Hashing { class HashMap {} } class Chamber { void put() {} }";

fn search(query: &str) -> String {
    let found = Fixture::new(PROJECT).query(|navigator| navigator.symbols(query, 4));
    found.iter().map(Item::qualified_name).collect::<Vec<_>>().join(" ")
}

#[test]
fn symbols_rank_exact_then_prefix_then_humps_then_the_rest() {
    assert_eq!(search("HashMap"), "p.HashMap p.Hashing.HashMap p.HashMap#hashMapSize p.ConcurrentHashMap");
    assert_eq!(search("CHM"), "p.ConcurrentHashMap p.Chamber");
    assert_eq!(search("maxh"), "p.ConcurrentHashMap#MAX_HASH");
    assert_eq!(search("Chamber.put"), "p.Chamber#put()");
    assert_eq!(search("zzz"), "");
}

#[test]
fn a_name_selects_one_declaration_or_says_why_not() {
    let fixture = Fixture::new(PROJECT);
    let select = |name: &str| {
        fixture.query(|navigator| {
            Ok(match navigator.named(name)? {
                Named::One(selection) => navigator.call_item(&selection)?.unwrap().qualified_name(),
                Named::Ambiguous(items) => format!("{} candidates", items.len()),
                Named::Unknown(close) => format!("try {}", close.join(" ")),
            })
        })
    };
    assert_eq!(select("p.HashMap"), "p.HashMap");
    assert_eq!(select("HashMap"), "2 candidates");
    assert_eq!(select("HashMap#put"), "2 candidates");
    assert_eq!(select("HashMap#put(List<String>, int[])"), "p.HashMap#put(java.util.List<String>, int...)");
    assert_eq!(select("ConcurrentHashMap.put(int)"), "p.HashMap#put(int)");
    assert_eq!(select("MAX_HASH"), "p.ConcurrentHashMap#MAX_HASH");
    assert_eq!(select("Chmaber"), "try Chamber");
    assert_eq!(select("Chamber#pot"), "try Chamber#put()");
}

#[test]
fn an_outline_nests_and_leaves_out_what_is_implicit() {
    let text = Text::new("record R(int x) { enum E { A } <T> T m(T t) {} }".into());
    let entries = thermos_navigate::outline(&text, Columns::Utf16);
    let shown: Vec<_> =
        entries.iter().map(|it| format!("{} {}{} {}", it.depth, it.name, it.parameters, it.result)).collect();
    assert_eq!(shown, ["0 R ", "1 x int", "1 E ", "2 A ", "1 m(T) T"]);
}

const JOB: &str = "package p;
    class Job {
        Runnable first = new Runnable() { public void run() {} }, second = null;

        void start(int mode) {
            class Step {
                void prepare() {
                    new Object() { int depth; };
                }
            }
            switch (mode) {
                case 1:
                    record Pair(int left) {}
            }
            Runnable later = () -> new java.util.ArrayList<String>() { void retry() {} };
        }

        enum Op {
            ADD { int apply() { return 1; } },
            NONE;

            int apply() { return 0; }
        }
    }";

#[test]
fn an_outline_has_local_classes_below_the_member_that_they_stand_in() {
    let mut shown = String::new();
    for it in thermos_navigate::outline(&Text::new(JOB.into()), Columns::Utf16) {
        assert!(it.range.start <= it.name_range.start && it.name_range.end <= it.range.end);
        let indent = "  ".repeat(it.depth);
        shown += &format!("{indent}{}{} [{}] in {}\n", it.name, it.parameters, it.result, it.container);
    }
    expect![[r#"
        Job [] in p
          first [Runnable] in p.Job
            (anonymous) [Runnable] in p.Job
              run() [void] in p.Job.(anonymous)
          second [Runnable] in p.Job
          start(int) [void] in p.Job
            Step [] in p.Job
              prepare() [void] in p.Job.Step
                (anonymous) [Object] in p.Job
                  depth [int] in p.Job.(anonymous)
            Pair [] in p.Job
              left [int] in p.Job.Pair
            (anonymous) [java.util.ArrayList<String>] in p.Job
              retry() [void] in p.Job.(anonymous)
          Op [] in p.Job
            ADD [] in p.Job.Op
              apply() [int] in p.Job.Op.ADD
            NONE [] in p.Job.Op
            apply() [int] in p.Job.Op
    "#]]
    .assert_eq(&shown);
}

fn search_in(fixture: &Fixture, query: &str) -> Vec<String> {
    fixture.query(|navigator| navigator.symbols(query, 9)).iter().map(Item::qualified_name).collect()
}

#[test]
fn local_symbols_are_found_after_others_that_match_as_well() {
    let fixture = Fixture::new(&format!("{JOB} class Walk {{ int Step; int Steps; }}"));
    assert_eq!(search_in(&fixture, "Step"), ["p.Walk#Step", "p.Job.Step", "p.Walk#Steps"]);
    assert_eq!(search_in(&fixture, "retry"), ["p.Job.(anonymous)#retry()"]);
    assert_eq!(search_in(&fixture, "Op.apply"), ["p.Job.Op#apply()", "p.Job.Op.ADD#apply()"]);
    assert_eq!(search_in(&fixture, "Op.ADD"), ["p.Job.Op#ADD"]);
    assert_eq!(search_in(&fixture, "anonymous"), [""; 0]);
}

#[test]
fn generated_members_are_found_but_not_those_that_the_language_implies() {
    let fixture = Fixture::new(
        "@lombok.Getter enum Color { RED; int shade; }
        class Paint { int getShade() { return 0; } }
        record Spot(int radius) {}",
    );
    assert_eq!(search_in(&fixture, "getShade"), ["Paint#getShade()", "Color#getShade()"]);
    assert_eq!(search_in(&fixture, "radius"), ["Spot#radius"]);
    assert_eq!(search_in(&fixture, "Color.values"), [""; 0]);
}
