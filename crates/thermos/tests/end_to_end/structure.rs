//! What the server says of one document's text: errors, folds, selections and tokens.

use expect_test::expect;
use serde_json::{Value, json};
use thermos_test_client::{Client, uri};

use crate::project::Project;

const TEXT: &str = "import a.B;
import a.C;
/**
 * Counts.
 */
class A<T> {
    static final int N = 1;
    int count(T item) {
        int n = N + 2;
        return n++;
    }
}";

fn ask(method: &str, mut params: Value) -> (Value, Value) {
    let project = Project::new(&[("A.java", TEXT)]);
    let mut server = Client::spawn(&mut project.command(&["lsp"]));
    let started = server.initialize(json!({ "rootUri": uri(&project.root), "capabilities": {} }));
    params["textDocument"] = json!({ "uri": uri(&project.root.join("A.java")) });
    (server.request(&format!("textDocument/{method}"), params), started["capabilities"].clone())
}

#[test]
fn folds_cover_imports_comments_and_bodies() {
    let (folds, _) = ask("foldingRange", json!({}));
    let show = |fold: &Value| format!("{}-{} {}\n", fold["startLine"], fold["endLine"], fold["kind"]);
    expect![[r#"
        0-1 "imports"
        2-4 "comment"
        5-10 null
        7-9 null
    "#]]
    .assert_eq(&folds.as_array().unwrap().iter().map(show).collect::<String>());
}

#[test]
fn selections_widen_from_the_name_to_the_file() {
    let (ranges, _) = ask("selectionRange", json!({ "positions": [{ "line": 8, "character": 16 }] }));
    let place = |at: &Value| format!("{}:{}", at["line"], at["character"]);
    let chain = std::iter::successors(Some(&ranges[0]), |range| range.get("parent"));
    let shown = chain.map(|it| format!("{}-{} ", place(&it["range"]["start"]), place(&it["range"]["end"])));
    expect!["8:16-8:17 8:16-8:21 8:12-8:21 8:8-8:21 7:22-10:5 7:4-10:5 5:11-11:1 5:0-11:1 0:0-11:1 "]
        .assert_eq(&shown.collect::<String>());
}

#[test]
fn tokens_say_what_each_name_is() {
    let (tokens, capabilities) = ask("semanticTokens/full", json!({}));
    let (legend, data) = (&capabilities["semanticTokensProvider"]["legend"], tokens["data"].clone());
    let (mut line, mut column, mut shown) = (0, 0, String::new());
    for token in serde_json::from_value::<Vec<usize>>(data).unwrap().chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let modifiers = (0..16).filter(|bit| token[4] >> bit & 1 == 1).map(|bit| &legend["tokenModifiers"][bit]);
        let words: Vec<_> =
            [&legend["tokenTypes"][token[3]]].into_iter().chain(modifiers).flat_map(Value::as_str).collect();
        shown += &format!("{} {}\n", &TEXT.lines().nth(line).unwrap()[column..][..token[2]], words.join(" "));
    }
    expect![[r#"
        A class declaration
        T typeParameter declaration
        N property declaration static readonly
        count method declaration
        T typeParameter
        item parameter declaration
        n variable declaration
        N property static readonly
        n variable modification
    "#]]
    .assert_eq(&shown);
}

#[test]
fn syntax_errors_come_and_go_and_the_status_settles() {
    let project = Project::new(&[("A.java", TEXT)]);
    let (mut server, file) = (Client::spawn(&mut project.command(&["lsp"])), project.root.join("A.java"));
    let options = json!({ "status": true });
    server.initialize(json!({ "rootUri": uri(&project.root), "capabilities": {}, "initializationOptions": options }));
    server.wait_for(|it| it["method"] == "thermos/status" && it["params"] == json!({ "state": "ready", "missing": 0 }));
    let published = |server: &mut Client| {
        server.wait_for(|it| it["method"] == "textDocument/publishDiagnostics")["params"]["diagnostics"].to_string()
    };
    server.open(&file, "class A { int x }");
    expect![[r#"[{"message":"expected `;`","range":{"end":{"character":15,"line":0},"start":{"character":14,"line":0}},"severity":1,"source":"thermos"}]"#]].assert_eq(&published(&mut server));
    server.close(&file);
    assert_eq!(published(&mut server), "[]");
}
