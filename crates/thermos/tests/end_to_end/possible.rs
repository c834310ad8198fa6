//! How the command line and the server say what an answer may lack.

use serde_json::json;
use thermos_test_client::{Client, uri};

use crate::project::Project;

const ROOM: &str = "src/main/java/Room.java";

fn without_its_jar() -> Project {
    let pom = "<project><groupId>p</groupId><artifactId>app</artifactId><version>1</version><dependencies>
        <dependency><groupId>g</groupId><artifactId>absent</artifactId><version>1</version></dependency>
        </dependencies></project>";
    let lamp = "class Lamp {\n    void glow() {}\n    void dim() { dim(); }\n}";
    let room =
        "class Room {\nvoid one(Lamp lamp) { lamp.glow(); }\nvoid two(absent.Lamps all) { all.get().glow(); }\n}";
    Project::new(&[("pom.xml", pom), ("src/main/java/Lamp.java", lamp), (ROOM, room)])
}

fn lines_about(topic: &str, text: &str) -> Vec<String> {
    text.lines().filter(|line| line.contains(topic)).map(String::from).collect()
}

#[test]
fn a_command_keeps_its_output_and_adds_one_line() {
    let project = without_its_jar();
    let ran = project.run(&["refs", "Lamp#glow"]);
    assert_eq!(ran.out, format!("{ROOM}:2:28:void one(Lamp lamp) {{ lamp.glow(); }}\n"));
    let expected = "warning: this may be incomplete: --possible lists 1 possible place (the receiver's class is missing \
        or unknown). g:absent:1 is not on this machine. Run `thermos sync` to download what is missing";
    assert_eq!(lines_about("g:absent", &ran.err), [expected]);

    let listed = project.out(&["callers", "--possible", "Lamp#glow"]);
    let expected = "3:40:[possible: the receiver's class is missing or unknown] Room#two(absent.Lamps): void two(";
    assert!(listed.lines().nth(1).unwrap().contains(expected), "{listed}");
    let rows = project.json(&["refs", "--possible", "Lamp#glow"]);
    assert_eq!(rows[0].get("possible"), None);
    assert_eq!(rows[1]["possible"], "the receiver's class is missing or unknown");
}

#[test]
fn missing_jars_are_mentioned_only_where_they_could_matter() {
    let project = without_its_jar();
    let mentions = |arguments: &[&str]| lines_about("g:absent", &project.run(arguments).err).len();
    assert_eq!(mentions(&["refs", "Lamp#dim"]), 0);
    assert_eq!(mentions(&["def", "Lamp#glow"]), 0);
    assert_eq!(mentions(&["symbols", "Lamp"]), 0);
    assert_eq!(mentions(&["def", &format!("{ROOM}:3:40")]), 1);
    assert_eq!(mentions(&["rename", "Lamp#dim", "fade"]), 0);
    assert_eq!(mentions(&["rename", "Lamp#glow", "shine"]), 1);
    assert_eq!(mentions(&["index"]), 1);
}

#[test]
fn an_editor_gets_a_message_and_may_ask_for_the_places() {
    let project = without_its_jar();
    let glow = ("src/main/java/Lamp.java", 1, 9);
    let messages = |server: &Client| {
        let shown = server.received.iter().filter(|it| it["method"] == "window/showMessage");
        let text: Vec<_> = shown.map(|it| it["params"]["message"].as_str().unwrap()).collect();
        lines_about("1 possible place", &text.join("\n"))
    };

    let mut plain = project.server();
    let found = project.places(&mut plain, "references", glow);
    assert!(!found.contains(&format!("{ROOM}:2:39")), "{found:?}");
    assert!(matches!(&messages(&plain)[..], [only] if only.contains("incomplete") && only.ends_with("Room.java:3")));

    let mut asking = Client::spawn(&mut project.command(&["lsp"]));
    asking.initialize(json!({ "rootUri": uri(&project.root), "initializationOptions": { "possible": true } }));
    assert_eq!(project.places(&mut asking, "references", glow), [found, vec![format!("{ROOM}:2:39")]].concat());
    assert_eq!(messages(&asking).len(), 1);
}
