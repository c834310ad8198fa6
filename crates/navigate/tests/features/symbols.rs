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
