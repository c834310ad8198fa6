use std::fs;

use serde_json::Value;

use crate::project::{Project, files, run};

fn replace(file: &std::path::Path, edit: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = fs::read(file).unwrap();
    edit(&mut bytes);
    fs::remove_file(file).unwrap();
    fs::write(file, bytes).unwrap();
}

#[test]
fn damage_is_reported_by_verify_rebuilt_with_one_line_and_remembered() {
    let project = Project::of_fixture("library");
    project.index();
    let (right, facts) = (project.out(&["refs", "Book"]), project.cached("facts-").remove(0));
    type Edit = fn(&mut Vec<u8>);
    let edits: [(Edit, _); 2] = [(|bytes| bytes.truncate(500), "cut short"), (|bytes| bytes[100] ^= 4, "checksum")];
    for (edit, reason) in edits {
        replace(&facts, edit);
        let verified = project.run(&["cache", "verify"]);
        assert!(verified.status == 1 && verified.out.contains(reason), "{}", verified.out);
        let ran = project.run(&["refs", "Book"]);
        assert_eq!((ran.out, ran.err.matches("rebuilding").count()), (right.clone(), 1), "{}", ran.err);
        assert!(project.out(&["cache", "stats"]).contains(reason));
        assert_eq!((project.index(), project.run(&["cache", "verify"]).status), ([4, 0, 0], 0));
    }
}

#[test]
fn a_cache_that_cannot_be_written_costs_one_warning() {
    let project = Project::of_fixture("library");
    let right = project.out(&["refs", "Book"]);
    let ran = run(project
        .command(&["refs", "Book"])
        .env("THERMOS_CACHE_DIR", project.root.join("src/library/Book.java/cache")));
    assert_eq!((ran.out, ran.err.matches("cannot write to the cache").count()), (right, 1));
}

#[test]
fn the_budget_applies_by_itself_and_spares_other_peoples_files() {
    // Windows deletes no mapped file, and a second checkout would map the first one's segments.
    let other = if cfg!(windows) { "hard-java" } else { "library" };
    let (first, mut second) = (Project::of_fixture("library"), Project::of_fixture(other));
    second.cache.clone_from(&first.cache);
    first.index();
    fs::write(first.cache.join("notes.txt"), "mine").unwrap();
    assert!(first.json(&["cache", "prune", "--max-size", "1K", "--dry-run"])["bytes"].as_u64() > Some(1024));
    assert_eq!(first.index(), [4, 0, 0]);
    assert_eq!(run(second.command(&["index"]).env("THERMOS_CACHE_MAX_SIZE", "1K")).status, 0);
    let stats = first.json(&["cache", "stats"]);
    assert_eq!(
        stats["projects"].as_array().unwrap().iter().map(|it| it["subject"].as_str()).collect::<Vec<_>>(),
        [second.root.to_str()]
    );
    first.out(&["cache", "clear"]);
    assert_eq!(files(&first.cache), [first.cache.join("notes.txt")]);
}

#[cfg(unix)]
#[test]
fn the_cache_is_private_and_the_workspace_untouched() {
    use std::os::unix::fs::PermissionsExt;
    let project = Project::of_fixture("library");
    let before = files(&project.root);
    project.index();
    assert_eq!(files(&project.root), before);
    assert_eq!((project.cached("metadata.").len(), project.cached("manifest.json").len()), (2, 1));
    for entry in walkdir::WalkDir::new(&project.cache).into_iter().map(Result::unwrap) {
        assert_eq!(entry.metadata().unwrap().permissions().mode() & 0o077, 0, "{entry:?}");
    }
}

#[test]
fn many_saves_leave_few_segments() {
    let project = Project::new(&[]);
    for number in 0..25 {
        project.write(format!("C{number}.java"), format!("class C{number} extends C0 {{}}"));
        project.index();
    }
    assert!(project.cached("facts-").len() <= 7 && project.cached("bindings-").len() <= 7);
    assert_eq!(project.out(&["refs", "C0"]).lines().count(), 25);
}

#[test]
fn a_profile_is_a_chrome_trace() {
    let project = Project::of_fixture("library");
    project.out(&["index", "--profile", "../trace.json"]);
    let trace: Vec<Value> = serde_json::from_slice(&fs::read(project.home.join("trace.json")).unwrap()).unwrap();
    assert!(
        ["sweep", "parse", "resolve", "commit"]
            .iter()
            .all(|name| trace.iter().any(|it| it["name"] == *name && it["ph"] == "B"))
    );
}

#[cfg(unix)]
#[test]
fn tables_that_are_overwritten_after_their_validation_fail_no_request() {
    use std::os::unix::fs::{FileExt, PermissionsExt};
    let (project, main) = (Project::of_fixture("library"), "src/library/Main.java");
    project.index();
    let mut server = project.server();
    server.open(&project.root.join(main), &fs::read_to_string(project.root.join(main)).unwrap());
    let right = project.places(&mut server, "definition", (main, 7, 14));
    for facts in project.cached("facts-") {
        fs::set_permissions(&facts, fs::Permissions::from_mode(0o600)).unwrap();
        let file = fs::File::options().write(true).open(facts).unwrap();
        file.write_all_at(&vec![0x7f; file.metadata().unwrap().len() as usize], 0).unwrap();
    }
    assert_eq!(project.places(&mut server, "definition", (main, 7, 14)), right);
}
