use std::fs;
use std::path::Path;

use expect_test::expect;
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
        let (mut server, _) = with_capabilities(&project, capabilities);
        let mut place = at(&project.root.join(MAIN), 10, 8);
        place["newName"] = "Index".into();
        let mut ask = |method: &str| server.request(&format!("textDocument/{method}"), place.clone());
        assert_eq!(ask("definition")[0]["targetUri"].is_string(), is_rich);
        assert_eq!(ask("hover")["contents"]["kind"] == "markdown", is_rich);
        assert_eq!(ask("documentSymbol")[0]["children"][0]["name"] == "main", is_rich);
        let edit = ask("rename");
        assert_eq!(edit["documentChanges"][3]["kind"] == "rename", is_rich);
        assert_eq!(edit["changes"].is_object(), !is_rich);
    }
}

#[cfg(unix)]
#[test]
fn replies_use_the_clients_spelling_of_the_root() {
    let project = Project::of_fixture("library");
    std::os::unix::fs::symlink(&project.root, project.home.join("a+link")).unwrap();
    let mut server = Client::spawn(&mut project.command(&["lsp"]));
    let root = format!("{}/a%2blink", uri(&project.home));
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
    for number in 0..300 {
        project.write(format!("C{number}.java"), format!("class C{number} {{ {body} }}"));
    }
    let (mut server, _) = with_capabilities(&project, json!({ "window": { "workDoneProgress": true } }));
    let begin = server.wait_for(|message| message["params"]["value"]["kind"] == "begin");
    server.wait_for(|message| {
        message["params"]["value"]["kind"] == "end" && message["params"]["token"] == begin["params"]["token"]
    });
    let create = server.received.iter().find(|message| message["params"]["token"] == begin["params"]["token"]);
    assert_eq!(create.unwrap()["method"], "window/workDoneProgress/create");
}

#[test]
fn the_server_announces_what_it_can_do() {
    let (_, capabilities) = with_capabilities(&Project::new(&[]), json!({}));
    let mut lines = String::new();
    for (name, value) in capabilities.as_object().unwrap() {
        lines += &format!("{name}: {value}\n");
    }
    expect![[r#"
        callHierarchyProvider: true
        declarationProvider: true
        definitionProvider: true
        documentHighlightProvider: true
        documentSymbolProvider: true
        executeCommandProvider: {"commands":["thermos.sync","thermos.doctor"]}
        foldingRangeProvider: true
        hoverProvider: true
        implementationProvider: true
        positionEncoding: "utf-16"
        referencesProvider: true
        renameProvider: true
        selectionRangeProvider: true
        semanticTokensProvider: {"full":true,"legend":{"tokenModifiers":["declaration","static","readonly","abstract","deprecated","modification","defaultLibrary"],"tokenTypes":["namespace","class","interface","enum","decorator","typeParameter","method","property","enumMember","variable","parameter"]}}
        textDocumentSync: {"change":2,"openClose":true,"save":true}
        typeDefinitionProvider: true
        typeHierarchyProvider: true
        workspace: {"workspaceFolders":{"changeNotifications":true,"supported":true}}
        workspaceSymbolProvider: true
    "#]].assert_eq(&lines);
}

#[test]
fn a_malformed_capability_costs_no_other() {
    let project = Project::of_fixture("library");
    let sloppy = json!({
        "general": { "positionEncodings": [7, "utf-7", "utf-8"] },
        "window": [],
        "workspace": {
            "symbol": null,
            "workspaceEdit": { "documentChanges": "yes", "resourceOperations": ["move", "rename"] },
        },
        "textDocument": {
            "completion": 3,
            "definition": { "dynamicRegistration": "no", "linkSupport": true },
            "hover": { "contentFormat": ["html", "markdown"] },
        },
    });
    let (mut server, capabilities) = with_capabilities(&project, sloppy);
    assert_eq!(capabilities["positionEncoding"], "utf-8");
    let mut place = at(&project.root.join(MAIN), 10, 8);
    place["newName"] = "Index".into();
    assert!(server.request("textDocument/definition", place.clone())[0]["targetUri"].is_string());
    assert_eq!(server.request("textDocument/hover", place.clone())["contents"]["kind"], "markdown");
    assert_eq!(server.request("textDocument/rename", place)["documentChanges"][3]["kind"], "rename");
}

#[test]
fn a_session_needs_no_root() {
    let project = Project::new(&[("A.java", "class A { A a; }")]);
    let mut server = Client::spawn(&mut project.command(&["lsp"]));
    server.initialize(json!({ "processId": "me", "rootUri": null, "rootPath": null, "workspaceFolders": null }));
    assert_eq!(project.places(&mut server, "definition", ("A.java", 0, 10)), ["A.java:0:6"]);
}

#[test]
fn unescaped_uris_are_taken_and_come_back_as_they_were_spelt() {
    let project = Project::new(&[("A.java", "class A {}"), ("B.java", "class B { A a; }")]);
    let root = format!("{}/work space+é", uri(&project.home));
    let file = |name: &str| format!("{root}/{name}");
    let mut server = Client::spawn(&mut project.command(&["lsp"]));
    server.initialize(json!({ "rootUri": root, "capabilities": {} }));

    let document = json!({ "uri": file("B.java"), "text": "class B { A a }" });
    server.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let published = server.wait_for(|message| message["method"] == "textDocument/publishDiagnostics");
    assert_eq!(published["params"]["uri"], file("B.java"));
    assert_eq!(published["params"].get("version"), None);

    let position = json!({ "line": 0, "character": 10 });
    let place = json!({ "textDocument": { "uri": file("B.java") }, "position": position, "newName": "C" });
    assert_eq!(server.request("textDocument/definition", place.clone())[0]["uri"], file("A.java"));
    assert_eq!(server.request("textDocument/references", place.clone())[0]["uri"], file("B.java"));
    let item = server.request("textDocument/prepareTypeHierarchy", place.clone())[0].clone();
    assert_eq!(item["uri"], file("A.java"));
    assert_eq!(server.request("typeHierarchy/subtypes", json!({ "item": item })), json!([]));
    let edit = server.request("textDocument/rename", place);
    let edited: Vec<_> = edit["changes"].as_object().unwrap().keys().cloned().collect();
    assert_eq!(edited, [file("A.java"), file("B.java")]);

    let unsaved = "untitled:a \"b\"\\c";
    server.notify("textDocument/didOpen", json!({ "textDocument": { "uri": unsaved, "text": "class D {}" } }));
    let symbols = server.request("textDocument/documentSymbol", json!({ "textDocument": { "uri": unsaved } }));
    assert_eq!(symbols[0]["location"]["uri"], unsaved);
}

#[test]
fn an_item_says_which_implicit_member_it_is() {
    let text = "@lombok.Data class A {
    int x;
    void reads() { getX(); }
    void writes() { setX(1); }
}";
    let project = Project::new(&[("A.java", text)]);
    let mut server = project.server();
    let mut item =
        server.request("textDocument/prepareCallHierarchy", at(&project.root.join("A.java"), 3, 21))[0].clone();
    assert_eq!(item["data"], json!({ "member": "A#setX(int)" }));

    let mut callers = |item: &Value| -> Vec<Value> {
        let calls = server.request("callHierarchy/incomingCalls", json!({ "item": item }));
        calls.as_array().unwrap().iter().map(|call| call["from"]["name"].clone()).collect()
    };
    assert_eq!(callers(&item), ["writes"]);
    item["data"] = json!({ "member": "A#setY(int)" });
    assert!(callers(&item).is_empty());
    // Without it, the item is the field.
    item["data"] = json!([]);
    assert_eq!(callers(&item), ["reads", "writes"]);
}

#[test]
fn only_what_an_answer_depends_on_has_to_be_right() {
    let project = Project::new(&[("A.java", "class A { void m() { m(); } }")]);
    let mut server = project.server();
    let document = uri(&project.root.join("A.java"));
    let position = json!({ "line": 0, "character": 15 });

    let mut place = json!({ "textDocument": { "uri": document }, "position": position, "workDoneToken": [] });
    for (context, expected) in [(json!(null), 1), (json!([]), 1), (json!({ "includeDeclaration": true }), 2)] {
        place["context"] = context;
        assert_eq!(server.request("textDocument/references", place.clone()).as_array().unwrap().len(), expected);
    }

    let item = json!({ "uri": document, "selectionRange": { "start": position }, "kind": "method" });
    assert_eq!(server.request("callHierarchy/incomingCalls", json!({ "item": item }))[0]["from"]["name"], "m");
    let command = json!({ "command": "thermos.doctor", "arguments": null });
    assert!(server.request("workspace/executeCommand", command).is_string());

    for id in [json!(1_766_259_539_000_u64), json!(1.5), json!("7")] {
        server.send(json!({ "id": id, "method": "workspace/symbol", "params": { "query": "A" } }));
        let response = server.response();
        assert_eq!(response["id"], id);
        assert_eq!(response["result"][0]["name"], "A");
    }
}

#[test]
fn a_bad_parameter_is_named() {
    let project = Project::new(&[("A.java", "class A {}")]);
    let mut server = project.server();
    let document = json!({ "uri": uri(&project.root.join("A.java")) });
    let position = json!({ "line": 0, "character": 6 });
    let requests = [
        ("textDocument/definition", json!(null)),
        ("textDocument/definition", json!({ "textDocument": 3, "position": position })),
        ("textDocument/definition", json!({ "textDocument": document })),
        ("textDocument/hover", json!({ "textDocument": document, "position": { "line": 0 } })),
        ("textDocument/hover", json!({ "textDocument": document, "position": { "line": -1, "character": 0 } })),
        ("textDocument/rename", json!({ "textDocument": document, "position": position })),
        ("textDocument/selectionRange", json!({ "textDocument": document, "positions": position })),
        ("callHierarchy/incomingCalls", json!({ "item": document })),
        ("workspace/symbol", json!({ "query": 1 })),
        ("workspace/executeCommand", json!({ "command": "build" })),
    ];
    let mut messages = String::new();
    for (method, params) in requests {
        let error = server.try_request(method, params).unwrap_err();
        assert_eq!(error["code"], -32602, "{error}");
        messages += &format!("{}\n", error["message"].as_str().unwrap());
    }
    expect![[r#"
        the document's `uri` is missing
        the document's `uri` is missing
        `position` is missing
        `position` is wrong: missing field `character`
        `position` is wrong: invalid value: integer `-1`, expected u32
        `newName` is missing
        `positions` is wrong: invalid type: map, expected a sequence
        `item.selectionRange.start` is missing
        `query` is wrong: invalid type: integer `1`, expected a string
        there is no command `build`; there are ["thermos.sync", "thermos.doctor"]
    "#]]
    .assert_eq(&messages);
}

#[test]
fn the_log_has_each_request_and_escapes_the_clients_text() {
    let project = Project::of_fixture("library");
    let log_of = |arguments: &[&str]| {
        let file = project.home.join("log");
        let mut server =
            Client::start(project.command(arguments).stderr(fs::File::create(&file).unwrap()), &project.root);
        project.places(&mut server, "definition", (MAIN, 7, 14));
        server.try_request("odd\x1b[2J\n\u{202e}", Value::Null).unwrap_err();
        assert_eq!(server.stop(), Some(0));
        fs::read_to_string(file).unwrap()
    };
    assert_eq!(log_of(&["lsp"]), "");
    let log = log_of(&["lsp", "--verbose"]);
    let expected = [
        "request method=initialize id=1 time=",
        "request method=textDocument/definition id=2 time=",
        r"request method=odd\u{1b}[2J\n\u{202e} id=3 time=",
        "request method=shutdown id=4 time=",
    ];
    for line in expected {
        assert!(log.contains(line), "{line} is not in:\n{log}");
    }
    assert!(!log.contains(['\x1b', '\u{202e}']), "{log}");
}
