//! `thermos rename`, and renames and moves in an editor.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use expect_test::expect;
use serde_json::json;
use thermos_test_client::{Client, at, uri};

use crate::project::{Project, files, run};

fn shop() -> Project {
    let project = Project::new(&[("src/app/util/Texts.java", "package app.util;\n\npublic class Texts {}")]);
    project.write(
        "src/app/Main.java",
        b"package app;\r\n\r\nimport app.util.Texts;\r\n\r\nclass Main { Texts caf\xe9; }\r\n",
    );
    project.write("src/app/Other one.java", "\u{feff}package app;\n\nclass Other { app.util.Texts texts; }\n");
    project
}

fn contents(project: &Project) -> Vec<(PathBuf, Vec<u8>)> {
    let with_bytes = |file: PathBuf| (file.strip_prefix(&project.root).unwrap().to_owned(), fs::read(&file).unwrap());
    files(&project.root.join("src")).into_iter().map(with_bytes).collect()
}

#[test]
fn writing_keeps_encodings_and_line_ends() {
    let project = shop();
    assert_eq!(project.out(&["rename", "Texts", "app.text.Words", "--write"]), "edited 3 files, moved 1\n");
    let read = |name| fs::read(project.root.join(name)).unwrap();
    assert_eq!(read("src/app/text/Words.java"), b"package app.text;\n\npublic class Words {}");
    assert_eq!(
        read("src/app/Main.java"),
        b"package app;\r\n\r\nimport app.text.Words;\r\n\r\nclass Main { Words caf\xe9; }\r\n"
    );
    assert_eq!(
        read("src/app/Other one.java"),
        "\u{feff}package app;\n\nclass Other { app.text.Words texts; }\n".as_bytes()
    );
    assert_eq!(contents(&project).len(), 3);
    assert!(!project.root.join("src/app/util").exists());
}

#[test]
#[cfg(unix)]
fn git_and_patch_make_of_the_diff_what_write_does() {
    let written = shop();
    written.out(&["rename", "app.util", "text", "--write"]);
    for tool in [&["git", "apply"][..], &["patch", "-p1", "--binary", "-i"]] {
        let project = shop();
        let diff = project.command(&["rename", "app.util", "text"]).output().unwrap().stdout;
        assert_eq!(contents(&project), contents(&shop()));
        let patch = project.home.join("patch");
        fs::write(&patch, diff).unwrap();
        let applied = run(Command::new(tool[0]).args(&tool[1..]).arg(patch).current_dir(&project.root));
        assert_eq!(applied.status, 0, "{tool:?}: {}{}", applied.out, applied.err);
        assert_eq!(contents(&project), contents(&written), "{tool:?}");
    }
}

#[test]
#[cfg(unix)]
fn writing_keeps_modes_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Project::new(&[("A.java", "class A { static int x; }"), ("B.java", "class B { int y = A.x; }")]);
    fs::set_permissions(project.root.join("A.java"), fs::Permissions::from_mode(0o750)).unwrap();
    fs::hard_link(project.root.join("B.java"), project.home.join("hard")).unwrap();
    fs::write(project.home.join("soft"), "class C { int y = A.x; }").unwrap();
    symlink("../soft", project.root.join("C.java")).unwrap();
    project.out(&["rename", "A#x", "z", "--write"]);
    assert_eq!(fs::metadata(project.root.join("A.java")).unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(fs::read_to_string(project.home.join("hard")).unwrap(), "class B { int y = A.z; }");
    assert_eq!(fs::read_to_string(project.home.join("soft")).unwrap(), "class C { int y = A.z; }");
}

#[test]
fn a_name_that_one_file_cannot_hold_changes_nothing() {
    let project = shop();
    let ran = project.run(&["rename", "Texts", "Λέξεις", "--write"]);
    assert_eq!(ran.status, 2);
    assert!(ran.err.contains("Main.java cannot be written in that file's encoding"), "{}", ran.err);
    assert_eq!(contents(&project), contents(&shop()));
}

#[test]
fn possible_places_stop_the_rename_unless_it_is_forced() {
    let hall = "class Hall { void use(Gone gone) { gone.lamp().glow(); } }\n";
    let project = Project::new(&[("Lamp.java", "class Lamp { void glow() {} }\n"), ("Hall.java", hall)]);
    let ran = project.run(&["rename", "Lamp#glow", "shine", "--write"]);
    assert_eq!((ran.status, &*ran.out), (1, ""));
    assert!(ran.err.contains("\nHall.java:1:48:class Hall"), "{}", ran.err);

    let report = project.json(&["rename", "Lamp#glow", "shine", "--force"]);
    assert_eq!(report["possible"][0]["path"], "Hall.java");
    assert_eq!(report["files"][0]["edits"][0]["text"], "shine");
    expect![[r#"
        diff --git a/Lamp.java b/Lamp.java
        --- a/Lamp.java
        +++ b/Lamp.java
        @@ -1,1 +1,1 @@
        -class Lamp { void glow() {} }
        +class Lamp { void shine() {} }
    "#]]
    .assert_eq(&project.out(&["rename", "Lamp#glow", "shine", "--force"]));

    let mut place = at(&project.root.join("Lamp.java"), 0, 18);
    place["newName"] = "shine".into();
    let error = project.server().try_request("textDocument/rename", place).unwrap_err();
    assert!(error["message"].as_str().unwrap().contains("Hall.java:1"), "{error}");
}

#[test]
fn the_uses_of_a_package_are_listed() {
    let project = shop();
    project.write("beans.xml", "<scan base-package=\"app.util\"/>");
    assert!(project.run(&["refs", "app.util"]).err.contains("1 possible place"));
    assert!(project.run(&["def", "app.util"]).err.contains("is a package"));
    expect![[r#"
        src/app/Main.java:3:8:import app.util.Texts;
        src/app/Other one.java:3:15:class Other { app.util.Texts texts; }
    "#]]
    .assert_eq(&project.out(&["refs", "app.util"]));
}

#[test]
fn an_editor_gets_the_edits_for_a_file_that_it_moves() {
    let project = shop();
    let mut server = Client::spawn(&mut project.command(&["lsp"]));
    let workspace =
        json!({ "fileOperations": { "willRename": true }, "workspaceEdit": { "resourceOperations": ["rename"] } });
    let answer =
        server.initialize(json!({ "rootUri": uri(&project.root), "capabilities": { "workspace": workspace } }));
    assert_eq!(
        answer["capabilities"]["workspace"]["fileOperations"]["willRename"]["filters"][0]["pattern"]["glob"],
        "**/*.java"
    );

    let mut will_rename = |old: &str, new: &str| {
        let file = json!({ "oldUri": uri(&project.root.join(old)), "newUri": uri(&project.root.join(new)) });
        server.try_request("workspace/willRenameFiles", json!({ "files": [file] }))
    };
    let edit = will_rename("src/app/util/Texts.java", "src/app/Texts.java").unwrap();
    let changes = edit["documentChanges"].as_array().unwrap();
    let texts: Vec<_> = changes.iter().map(|change| change["edits"][0]["newText"].as_str().unwrap()).collect();
    assert_eq!(texts, ["", "app", "app"]);

    assert!(will_rename("notes.txt", "old.txt").unwrap().is_null());
    let error = will_rename("src/app/util", "src/app/my-tools").unwrap_err();
    assert_eq!(error["message"], "`my-tools` is not a legal name for a package.");
}
