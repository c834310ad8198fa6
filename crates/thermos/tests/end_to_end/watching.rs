//! A running server, and changes that nobody tells it of.

use std::fs;

use serde_json::json;
use thermos_test_client::Client;

use crate::project::{Project, eventually};

/// A server that has finished its background work, and so relies on its watch.
pub(crate) fn settled_server(project: &Project) -> Client {
    let server = project.server();
    let has_recorded = |runs: &serde_json::Value| {
        runs.as_array().is_some_and(|runs| runs.iter().any(|run| run["pid"] == server.pid()))
    };
    eventually(|| has_recorded(&project.json(&["cache", "stats"])["projects"][0]["runs"]));
    server
}

#[test]
fn a_folder_can_come_move_and_go_between_two_requests() {
    let project = Project::new(&[("A.java", "class A {}")]);
    let mut server = settled_server(&project);
    let mut references = || project.places(&mut server, "references", ("A.java", 0, 6)).concat();
    for _ in 0..10 {
        project.write("x/y/z/B.java", "class B extends A {}");
        assert_eq!(references(), "x/y/z/B.java:0:16");
        fs::rename(project.root.join("x"), project.root.join("moved")).unwrap();
        assert_eq!(references(), "moved/y/z/B.java:0:16");
        project.write("moved/y/z/B.java", "class B implements A {}");
        assert_eq!(references(), "moved/y/z/B.java:0:19");
        project.write(".gitignore", "y/");
        assert_eq!(references(), "");
        project.write(".gitignore", "");
        assert_eq!(references(), "moved/y/z/B.java:0:19");
        fs::remove_dir_all(project.root.join("moved")).unwrap();
        assert_eq!(references(), "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_above_the_workspace_can_be_swapped_for_another() {
    let mut project = Project::new(&[("above/w/A.java", "class A {}")]);
    let outer = project.root.clone();
    project.root = outer.join("above/w");
    let mut server = settled_server(&project);
    fs::rename(outer.join("above"), outer.join("old")).unwrap();
    project.write("A.java", "class A {}");
    for file in ["B", "C"] {
        project.write(format!("{file}.java"), format!("class {file} extends A {{}}"));
        let found = project.places(&mut server, "references", ("A.java", 0, 6));
        assert_eq!(found.last(), Some(&format!("{file}.java:0:16")));
    }
}

#[test]
fn a_jar_outside_the_workspace_can_come_and_change_between_two_requests() {
    let project = Project::new(&[("A.java", "class A {}"), ("thermos.toml", "classpath = ['../far/deep/*.jar']")]);
    let report_after = |change: &dyn Fn()| {
        let mut server = settled_server(&project);
        change();
        server.request("workspace/executeCommand", json!({ "command": "thermos.doctor" })).to_string()
    };
    assert!(report_after(&|| project.write("../far/deep/x.jar", "no zip")).contains("x.jar cannot be read"));
    assert!(!report_after(&|| project.write_zip("../far/deep/x.jar", &[])).contains("x.jar cannot be read"));
}

#[cfg(unix)]
#[test]
fn the_target_of_a_link_can_come_later() {
    let project = Project::new(&[("A.java", "class A {}")]);
    std::os::unix::fs::symlink("../generated", project.root.join("link")).unwrap();
    let mut server = settled_server(&project);
    project.write("../generated/B.java", "class B extends A {}");
    assert_eq!(project.places(&mut server, "references", ("A.java", 0, 6)), ["link/B.java:0:16"]);
}

#[test]
fn the_background_stores_everything_and_takes_up_what_others_store() {
    let project = Project::of_fixture("library");
    let mut server = settled_server(&project);
    assert_eq!(project.index(), [4, 0, 0]);
    project.write("src/library/New.java", "package library; class New extends Shelf {}");
    project.index();
    assert_eq!(server.request("workspace/symbol", json!({ "query": "New" }))[0]["name"], "New");
    assert_eq!(server.stop(), Some(0));
    assert_eq!(project.index(), [5, 0, 0]);
}

#[test]
fn a_flood_of_changes_is_in_the_next_answer() {
    let project = Project::new(&[("A.java", "class A {}")]);
    let mut server = settled_server(&project);
    (0..6_000).for_each(|number| project.write(format!("B{number}.java"), format!("class B{number} extends A {{}}")));
    assert_eq!(project.places(&mut server, "references", ("A.java", 0, 6)).len(), 6_000);
}

#[test]
fn the_cache_can_be_deleted_under_a_server() {
    let project = Project::new(&[("A.java", "class A {}")]);
    let mut server = settled_server(&project);
    project.out(&["cache", "clear"]);
    project.write("B.java", "class B extends A {}");
    assert_eq!(project.places(&mut server, "references", ("A.java", 0, 6)), ["B.java:0:16"]);
    server.stop();
    assert_eq!(project.index()[1], 0);
}
