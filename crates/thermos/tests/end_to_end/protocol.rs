use std::path::Path;

use serde_json::{Value, json};
use thermos_test_client::{Client, at, uri};

use crate::project::Project;

const MAIN: &str = "src/library/Main.java";

fn with_capabilities(project: &Project, capabilities: Value) -> (Client, Value) {
    let mut client = Client::spawn(&mut project.command(&["lsp", "--stdio"]));
    let result = client.initialize(json!({ "rootUri": uri(&project.root), "capabilities": capabilities }));
    (client, result["capabilities"].clone())
}

fn edit(client: &mut Client, file: &Path, (line, from, to): (u32, u32, u32), text: &str) {
    let range = json!({ "start": { "line": line, "character": from }, "end": { "line": line, "character": to } });
    let document = json!({ "uri": uri(file), "version": 2 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": text }] }),
    );
}

#[test]
fn a_session_navigates_and_leaves_the_index_warm() {
    let project = Project::of_fixture("library");
    let mut server = project.server();
    assert_eq!(project.places(&mut server, "definition", (MAIN, 7, 14)), ["src/library/Shelf.java:13:16"]);
    assert_eq!(project.places(&mut server, "references", (MAIN, 11, 18)), ["src/library/Main.java:11:18"]);
    assert_eq!(project.places(&mut server, "implementation", (MAIN, 11, 18)), ["src/library/Shelf.java:18:22"]);
    assert_eq!(project.places(&mut server, "typeDefinition", (MAIN, 7, 8)), ["src/library/Shelf.java:6:13"]);
    assert_eq!(server.request("workspace/symbol", json!({ "query": "shel" }))[0]["name"], "Shelf");

    let item = server.request("textDocument/prepareCallHierarchy", at(&project.root.join(MAIN), 7, 14))[0].clone();
    assert_eq!(server.request("callHierarchy/incomingCalls", json!({ "item": item }))[0]["from"]["name"], "main");
    assert_eq!(server.request("callHierarchy/outgoingCalls", json!({ "item": item }))[1]["to"]["name"], "Book");
    let item = server.request("textDocument/prepareTypeHierarchy", at(&project.root.join(MAIN), 10, 8))[0].clone();
    let shelf = server.request("typeHierarchy/subtypes", json!({ "item": item }))[0].clone();
    assert_eq!(server.request("typeHierarchy/supertypes", json!({ "item": shelf })), json!([item]));
    assert_eq!(server.stop(), Some(0));
    assert_eq!(project.index()[1], 0);
}

#[test]
fn edits_apply_in_the_agreed_position_encoding() {
    let project = Project::new(&[("A.java", "class A {}")]);
    for (offered, agreed, width) in [(json!(null), "utf-16", 2), (json!(["utf-8", "utf-16"]), "utf-8", 4)] {
        let (mut server, capabilities) =
            with_capabilities(&project, json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(capabilities["positionEncoding"], agreed);
        server.open(&project.root.join("A.java"), "/*😀*/class A { int x;\r\nint y = z; }");
        edit(&mut server, &project.root.join("A.java"), (0, 18 + width, 19 + width), "z");
        edit(&mut server, &project.root.join("A.java"), (99, 0, 0), "class B extends A {}");
        assert_eq!(project.places(&mut server, "definition", ("A.java", 1, 8)), [format!("A.java:0:{}", 18 + width)]);
        assert_eq!(project.places(&mut server, "definition", ("A.java", 99, 99)), [""; 0]);
        server.close(&project.root.join("A.java"));
        assert_eq!(server.request("workspace/symbol", json!({ "query": "B" })), json!([]));
    }
}

#[test]
fn each_bad_message_gets_its_error_and_the_server_goes_on() {
    let project = Project::of_fixture("library");
    let mut server = Client::spawn(&mut project.command(&["lsp"]));
    let code = |server: &mut Client, method, params| server.try_request(method, params).unwrap_err()["code"].clone();
    assert_eq!(code(&mut server, "workspace/symbol", json!({ "query": "" })), -32002);
    server.initialize(json!({ "rootPath": project.root, "rootUri": null, "capabilities": [] }));
    assert_eq!(code(&mut server, "initialize", json!({})), -32600);
    assert_eq!(code(&mut server, "textDocument/completion", json!({})), -32601);
    assert_eq!(code(&mut server, "textDocument/definition", json!({ "textDocument": 3 })), -32602);
    assert_eq!(code(&mut server, "textDocument/definition", at(&project.root.join("Nope.java"), 0, 0)), -32803);
    let frames = [
        ("Content-Length: 3\r\n\r\n{]x", -32700),
        ("Content-Length: 2\r\n\r\n[]", -32600),
        ("Nonsense: 1\r\n\r\n", -32700),
        ("Content-Length: 99999999999\r\n\r\n{", -32600),
    ];
    for (frame, expected) in frames {
        server.send_bytes(frame.as_bytes());
        assert_eq!(server.response()["error"]["code"], expected, "{frame}");
    }
    server.notify("textDocument/didChange", json!(7));
    server.notify("$/cancelRequest", json!({ "id": 999 }));
    let open = format!(
        r#"{{"method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"{}","text":"/*\ud800*/ class Lone {{}}"}}}}}}"#,
        uri(&project.root.join("L.java"))
    );
    server.send_bytes(format!("Content-Length: {}\r\n\r\n{open}", open.len()).as_bytes());
    assert_eq!(
        server.request("workspace/symbol", json!({ "query": "Lone" }))[0]["location"]["range"]["start"]["character"],
        12
    );
    server.request("shutdown", Value::Null);
    assert_eq!(code(&mut server, "workspace/symbol", json!({ "query": "" })), -32600);
}

#[test]
fn the_server_ends_when_its_client_goes_away() {
    assert_eq!(Project::of_fixture("library").server().hang_up(), Some(1));
}

#[test]
fn richer_answers_go_only_to_clients_that_declare_them() {
    let project = Project::of_fixture("library");
    let rich = json!({
        "workspace": { "workspaceEdit": { "resourceOperations": ["rename"] } },
        "textDocument": {
            "definition": { "linkSupport": true },
            "hover": { "contentFormat": ["markdown"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        },
    });
    let plain = json!({ "workspace": { "workspaceEdit": {} } });
    for (capabilities, is_rich) in [(rich, true), (plain, false)] {
        let (mut server, mut place) =
            (with_capabilities(&project, capabilities).0, at(&project.root.join(MAIN), 10, 8));
        place["newName"] = "Index".into();
        let mut ask = |method: &str| server.request(&format!("textDocument/{method}"), place.clone());
        assert_eq!(ask("definition")[0]["targetUri"].is_string(), is_rich);
        assert_eq!(ask("hover")["contents"]["kind"] == "markdown", is_rich);
        assert_eq!(ask("documentSymbol")[0]["children"][0]["name"] == "main", is_rich);
        let edit = ask("rename");
        assert_eq!((edit["documentChanges"][3]["kind"] == "rename", edit["changes"].is_object()), (is_rich, !is_rich));
    }
}

#[cfg(unix)]
#[test]
fn replies_use_the_clients_spelling_of_the_root() {
    let project = Project::of_fixture("library");
    std::os::unix::fs::symlink(&project.root, project.home.join("a+link")).unwrap();
    let (mut server, root) =
        (Client::spawn(&mut project.command(&["lsp"])), format!("{}/a%2blink", uri(&project.home)));
    server.initialize(json!({ "workspaceFolders": [{ "uri": root, "name": "" }], "capabilities": {} }));
    let found = server.request("textDocument/definition", at(&project.root.join(MAIN), 10, 8));
    assert_eq!(found[0]["uri"], format!("{root}/src/library/Catalogue.java"));
}

#[test]
fn several_folders_and_a_lone_file_each_see_their_own_code() {
    let user = "package p; class U { A a; }";
    let files = [
        ("one/app/p/U.java", user),
        ("one/app/p/A.java", "package p; class A {}"),
        ("two/app/p/U.java", user),
        ("lone/p/U.java", user),
        ("lone/p/A.java", "package p;\nclass A {}"),
    ];
    let project = Project::new(&files);
    let mut server = Client::spawn(&mut project.command(&["lsp"]));
    let folders = ["one/app", "two/app"].map(|folder| json!({ "uri": uri(&project.root.join(folder)), "name": "app" }));
    server.initialize(json!({ "workspaceFolders": folders, "capabilities": {} }));
    let mut definition = |file| project.places(&mut server, "definition", (file, 0, 21)).concat();
    assert_eq!(
        ["one/app/p/U.java", "two/app/p/U.java", "lone/p/U.java"].map(&mut definition),
        ["one/app/p/A.java:0:17", "", "lone/p/A.java:1:6"]
    );
}

#[test]
fn progress_begins_once_the_client_accepts_its_token() {
    let project = Project::new(&[]);
    let body = "int m() { return m() + m(); }".repeat(300);
    (0..300).for_each(|number| project.write(format!("C{number}.java"), format!("class C{number} {{ {body} }}")));
    let (mut server, _) = with_capabilities(&project, json!({ "window": { "workDoneProgress": true } }));
    let begin = server.wait_for(|message| message["params"]["value"]["kind"] == "begin");
    server.wait_for(|message| {
        message["params"]["value"]["kind"] == "end" && message["params"]["token"] == begin["params"]["token"]
    });
    assert!(server.received.iter().any(
        |it| it["method"] == "window/workDoneProgress/create" && it["params"]["token"] == begin["params"]["token"]
    ));
}
