//! Other checkouts, packs, and remotes that fail. `cargo xtask remotes` has the real servers.

use std::fs;
use std::io::Read;
use std::net::TcpListener;
use std::process::Command;

use crate::libraries::{compile, entries};
use crate::project::{Project, Ran, run};

const SHELF: &str = "src/library/Shelf.java";

/// Has enough files that one change does not make a segment due for merging.
fn original() -> Project {
    let project = Project::of_fixture("library");
    (0..6).for_each(|n| project.write(format!("src/C{n}.java"), format!("class C{n} {{}}")));
    project
}

/// Another checkout of the fixture, with one method's body changed.
fn edited() -> Project {
    let project = original();
    let text = fs::read_to_string(project.root.join(SHELF)).unwrap();
    project.write(SHELF, text.replace("add(new Book(title", "\n add(new Book(title"));
    project
}

fn answers(project: &Project) -> [String; 3] {
    [["refs", "Book"], ["callers", "Shelf#add(Book)"], ["symbols", "a"]].map(|question| project.out(&question))
}

#[test]
fn another_checkout_parses_what_differs_and_outlives_the_first() {
    let (first, mut second) = (original(), edited());
    let [files, ..] = first.index();
    second.cache = first.cache.clone();
    assert_eq!(second.index(), [files, 1, 1]);
    #[cfg(unix)]
    assert!(
        first.cached("bindings-").iter().any(|it| std::os::unix::fs::MetadataExt::nlink(&it.metadata().unwrap()) == 2)
    );
    assert_eq!(first.index(), [files, 0, 0]);
    first.out(&["cache", "clear", "--root", "."]);
    assert_eq!(second.index(), [files, 0, 0]);
    assert_eq!(answers(&second), answers(&edited()));
}

#[test]
fn of_several_checkouts_the_closest_is_taken() {
    let [mut near, mut far, mut new] = [edited(), original(), edited()];
    for project in [&mut near, &mut far] {
        project.cache = new.cache.clone();
        project.index();
    }
    assert_eq!(new.index()[1..], [0, 0]);
    let moved = new.home.join("moved");
    fs::rename(std::mem::replace(&mut new.root, moved.clone()), moved).unwrap();
    assert_eq!(new.index()[1..], [0, 0]);
}

#[test]
#[ignore = "needs javac; .ci/run runs it"]
fn a_pack_serves_another_cache_and_path_with_its_bundles() {
    let classes = compile("lib/Tool.java", "package lib; public class Tool {}");
    let (source, target) = (original(), edited());
    let pack = source.home.join("index.pack").to_str().unwrap().to_owned();
    source.write_zip("lib/tool.jar", &entries(&classes));
    target.write("lib/tool.jar", fs::read(source.root.join("lib/tool.jar")).unwrap());
    let files = source.json(&["cache", "export", &pack, "--dependencies"])["files"].as_u64().unwrap();

    let mut zip = zip::ZipArchive::new(fs::File::open(&pack).unwrap()).unwrap();
    for at in 0..zip.len() {
        let (mut entry, mut bytes) = (zip.by_index(at).unwrap(), Vec::new());
        match entry.name().unwrap().starts_with("cas/") {
            true => flate2::read::GzDecoder::new(entry).read_to_end(&mut bytes).unwrap(),
            false => entry.read_to_end(&mut bytes).unwrap(),
        };
        assert!(!String::from_utf8_lossy(&bytes).contains(source.home.to_str().unwrap()));
    }

    assert_eq!(target.json(&["cache", "import", &pack])["parsed"], 1);
    assert_eq!(target.cached("classpath.idx").len(), 1);
    assert_eq!(target.index(), [files, 0, 1]);
    assert_eq!(answers(&target), answers(&edited()));
    assert_eq!(target.json(&["cache", "import", &pack])["transferred"], 0);
}

#[test]
fn a_damaged_pack_is_refused_and_costs_nothing() {
    let (source, target) = (original(), edited());
    source.out(&["cache", "export", "index.pack"]);
    let pack = fs::read(source.root.join("index.pack")).unwrap();
    let mut flipped = pack.clone();
    flipped[200] ^= 1;
    let older = thermos_storage::Format { kind: "inventory", schema: 1, version: "0.0.1" };
    target.write("cut", &pack[..pack.len() / 2]);
    target.write("flipped", flipped);
    target.write_zip("older", &[("inventory.json", &thermos_storage::encode_json(&older, &0))]);
    let faults =
        [("cut", "cut short"), ("flipped", "is damaged"), ("older", "by version \"0.0.1\""), ("src", "regular")];
    for (file, cause) in faults {
        let Ran { status, err, .. } = target.run(&["cache", "import", file]);
        assert!(status == 2 && err.contains(cause), "{file}: {err}");
        assert!(target.cached("manifest").is_empty());
    }
}

fn committed() -> Project {
    let project = original();
    let identity = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
    for arguments in [&["init"][..], &["commit", "--allow-empty", "-m", "first"]] {
        assert_eq!(run(Command::new("git").args(identity).args(arguments).current_dir(&project.root)).status, 0);
    }
    project
}

fn with_remote(project: &Project, server: &TcpListener, arguments: &[&str]) -> Command {
    let mut command = project.command(arguments);
    command.env("THERMOS_REMOTE", format!("http://user:secret@{}/secret", server.local_addr().unwrap()));
    command
}

#[test]
fn a_remote_that_hangs_up_costs_one_warning_without_its_address() {
    let (project, server) = (committed(), TcpListener::bind("127.0.0.1:0").unwrap());
    let mut index = with_remote(&project, &server, &["index"]);
    std::thread::spawn(move || server.incoming().for_each(drop));
    let Ran { status, err, .. } = run(&mut index);
    assert_eq!((status, err.matches("the remote").count()), (0, 1), "{err}");
    assert!(!err.contains("secret") && !err.contains("127.0.0.1"), "{err}");
    assert_eq!(project.index()[1..], [0, 0]);
}

#[test]
fn a_server_answers_while_the_remote_says_nothing() {
    let (project, remote) = (committed(), TcpListener::bind("127.0.0.1:0").unwrap());
    let mut server = thermos_test_client::Client::start(&mut with_remote(&project, &remote, &["lsp"]), &project.root);
    let _held = remote.accept().unwrap();
    let found = project.places(&mut server, "definition", ("src/library/Main.java", 7, 14));
    assert_eq!(found, ["src/library/Shelf.java:13:16"]);
    assert!(!server.received.iter().any(|message| message.to_string().contains("the remote")));
    assert_eq!(server.stop(), Some(0));
}

#[test]
fn only_the_user_names_a_remote() {
    let project = committed();
    assert!(project.run(&["cache", "pull"]).err.contains("no remote is configured"));
    #[cfg(target_os = "linux")]
    {
        project.write("../.config/thermos/config.toml", "remote = \"ftp://example.com\"\ntoken = secret\n");
        let err = project.run(&["cache", "push"]).err;
        assert!(err.contains("config.toml:2: expected") && !err.contains("secret"), "{err}");
    }
    project.write("thermos.toml", "remote = \"http://localhost\"");
    assert!(project.run(&["cache", "pull"]).err.contains("there is no setting `remote`"));
}
