//! Uses outside Java: which files are searched, and that they are current.

use std::fs;

use serde_json::json;
use thermos_test_client::{Client, uri};

use crate::project::Project;

const LAMP: (&str, &str) =
    ("src/main/java/lib/Lamp.java", "package lib;\npublic class Lamp {\n    public void glow() {}\n}");

fn possible_files(project: &Project) -> Vec<String> {
    let ran = project.run(&["refs", "lib.Lamp", "--possible"]);
    ran.out.lines().map(|line| line.split(':').next().unwrap().replace('\\', "/")).collect()
}

#[test]
fn a_call_in_kotlin_is_possible() {
    let porch = "package app\n\nclass Porch(val lamp: lib.Lamp) {\n    fun dusk() = lamp.glow()\n}";
    let project = Project::new(&[LAMP, ("src/main/kotlin/app/Porch.kt", porch)]);
    let plain = project.run(&["refs", "lib.Lamp#glow"]);
    assert_eq!(plain.out, "");
    assert!(plain.err.contains("1 possible place (it is in Kotlin code)"), "{}", plain.err);
    let listed = project.out(&["refs", "lib.Lamp#glow", "--possible"]);
    assert!(listed.contains("Porch.kt:4:23:") && listed.contains("[possible: it is in Kotlin code]"), "{listed}");
    assert_eq!(project.index()[0], 1);
}

#[test]
fn a_mapper_and_its_statement_are_possible() {
    let mapper = "<mapper namespace=\"shop.OrderMapper\">\n  <select id=\"countOpen\">select 1</select>\n</mapper>";
    let project = Project::new(&[
        ("src/main/java/shop/OrderMapper.java", "package shop;\npublic interface OrderMapper { int countOpen(); }"),
        ("src/main/resources/OrderMapper.xml", mapper),
    ]);
    for (command, target, place) in [
        ("refs", "shop.OrderMapper", "OrderMapper.xml:1:25:"),
        ("refs", "shop.OrderMapper#countOpen", "OrderMapper.xml:2:15:"),
        ("callers", "shop.OrderMapper#countOpen", "OrderMapper.xml:2:15:"),
    ] {
        let listed = project.out(&[command, target, "--possible"]);
        assert!(listed.contains(place) && listed.contains("it is in a resource"), "{listed}");
        assert_eq!(listed.lines().count(), 1);
    }
}

#[test]
fn only_a_resource_root_outweighs_gitignore() {
    let project = Project::new(&[
        LAMP,
        (".gitignore", "build/\nlocal.*"),
        ("build/resources/main/a.xml", "lib.Lamp"),
        ("local.xml", "lib.Lamp"),
        ("notes.txt", "lib.Lamp"),
        (".idea/workspace.xml", "lib.Lamp"),
        ("src/main/kotlin/build/A.kt", "import lib.Lamp"),
        ("src/main/resources/build/Sample.java", "class Sample extends lib.Lamp {}"),
        ("src/main/resources/local.yml", "lib.Lamp"),
    ]);
    assert_eq!(possible_files(&project), ["src/main/kotlin/build/A.kt", "src/main/resources/local.yml"]);
}

#[test]
fn any_encoding_is_read_and_a_binary_file_is_named() {
    let project = Project::new(&[LAMP]);
    project.write("latin.properties", b"caf\xe9=lib.Lamp");
    project.write("wide.xml", "<a>lib.Lamp</a>".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    project.write("META-INF/plugins.dat", b"\x01\x02\x00lib.Lamp\x00");
    project.write("META-INF/other.dat", b"\x01\x02\x00");
    assert_eq!(possible_files(&project), ["latin.properties", "wide.xml"]);
    let warnings = project.run(&["refs", "lib.Lamp"]).err;
    assert!(warnings.contains("plugins.dat") && !warnings.contains("other.dat"), "{warnings}");
}

#[test]
fn a_server_sees_each_change_and_unsaved_text() {
    for watch in ["on", "off"] {
        let project = Project::new(&[LAMP, ("conf/a.xml", "<a/>")]);
        let mut server = Client::spawn(project.command(&["lsp"]).env("THERMOS_WATCH", watch));
        let options = json!({ "possible": true });
        server
            .initialize(json!({ "rootUri": uri(&project.root), "capabilities": {}, "initializationOptions": options }));
        let references = |server: &mut Client| project.places(server, "references", (LAMP.0, 1, 13)).concat();
        for _ in 0..3 {
            assert_eq!(references(&mut server), "");
        }
        project.write("conf/a.xml", "<a>lib.Lamp</a>");
        assert_eq!(references(&mut server), "conf/a.xml:0:7");
        server.open(&project.root.join("conf/a.xml"), "\nlib.Lamp");
        assert_eq!(references(&mut server), "conf/a.xml:1:4");
        server.close(&project.root.join("conf/a.xml"));
        fs::rename(project.root.join("conf"), project.root.join("moved")).unwrap();
        assert_eq!(references(&mut server), "moved/a.xml:0:7");
        fs::remove_file(project.root.join("moved/a.xml")).unwrap();
        assert_eq!(references(&mut server), "");
        project.write("moved/B.kt", "import lib.Lamp");
        assert_eq!(references(&mut server), "moved/B.kt:0:11");
    }
}
