//! What other versions have left behind: their results are never served, and their sync and settings still count.
//!
//! `fixtures/released` has the files of the first release. `cargo xtask compatibility` runs that release itself.

use std::fs;

use thermos_index::{BindingsBuilder, FactsBuilder, FileBindings, FileFacts, Index, Store};
use thermos_storage::Cache;
use thermos_workspace::ANALYSIS_VERSION;

use crate::project::Project;

/// The same version of the package, with other analysis code.
const OTHER_VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+0123456789abcdef");

fn store(project: &Project, version: &'static str) -> Store {
    Store::new(Cache::new(project.cache.clone(), version).project(&project.root))
}

/// Replaces the results by those of a faulty parser and resolver: no file mentions or refers to anything.
fn spoil(index: &mut Index) {
    let mut facts = FactsBuilder::default();
    let mut bindings = BindingsBuilder::default();
    for file in index.files() {
        facts.add(file.path(), file.content(), &FileFacts { outline: file.outline(), ..FileFacts::default() });
        bindings.add(file.key(), file.content(), &FileBindings::default());
    }
    index.add_facts(facts.finish());
    index.add_bindings(bindings.finish());
}

/// A project whose cache has such results, committed by `version`.
fn with_faulty_index(version: &'static str) -> Project {
    let project = Project::of_fixture("library");
    project.index();
    let mut index = store(&project, ANALYSIS_VERSION).peek();
    spoil(&mut index);
    let store = store(&project, version);
    let (_, base) = store.load(&Index::default());
    store.commit(&index, &base).unwrap().unwrap();
    project
}

#[test]
fn an_index_of_other_analysis_code_is_rebuilt() {
    let right = Project::of_fixture("library").out(&["refs", "Book"]);
    assert_ne!(with_faulty_index(ANALYSIS_VERSION).run(&["refs", "Book"]).out, right, "the fault must show");

    let project = with_faulty_index(OTHER_VERSION);
    let ran = project.run(&["refs", "Book"]);
    assert_eq!(ran.out, right);
    assert_eq!(ran.err.matches(OTHER_VERSION).count(), 1, "{}", ran.err);
    assert_eq!(with_faulty_index(OTHER_VERSION).index(), [4, 4, 4]);
}

#[test]
fn another_checkout_does_not_take_an_index_of_other_analysis_code() {
    let first = with_faulty_index(OTHER_VERSION);
    let mut second = Project::of_fixture("library");
    second.cache = first.cache.clone();
    assert_eq!(second.index(), [4, 4, 4]);
    let verified = second.run(&["cache", "verify"]);
    assert_eq!((verified.status, verified.err.as_str()), (0, ""));
}

#[test]
fn every_keyed_value_bundle_and_pack_names_the_analysis_code() {
    let project = Project::new(&[("App.java", "class App {}")]);
    project.write_zip("lib/tool.jar", &[]);
    // Nothing is remembered of a file that is younger than a tick of the clock.
    crate::project::eventually(|| {
        project.out(&["cache", "export", "../index.pack", "--dependencies"]);
        project.cache.join("deps/thermos-shared/queries").exists()
    });
    let bundles = project.cached("classpath.idx");
    assert_eq!(bundles.len(), 1);
    for file in [project.cached(".bin"), bundles, vec![project.home.join("index.pack")]].concat() {
        assert!(String::from_utf8_lossy(&fs::read(&file).unwrap()).contains(ANALYSIS_VERSION), "{file:?}");
    }
}

#[test]
fn the_released_workspace_settings_still_count() {
    let project = Project::of_fixture("released/workspace");
    project.write_zip("jars/extra.jar", &[]);
    assert_eq!(project.index()[0], 3, "Draft.java is excluded");
    assert!(project.out(&["doctor", "--json"]).contains("extra.jar"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_released_user_settings_still_count() {
    let project = Project::new(&[]);
    project.write("../.config/thermos/config.toml", include_str!("../../../../fixtures/released/config.toml"));
    // The remote is read, and never asked: there is no commit to ask it for.
    let said = project.run(&["cache", "pull"]).err;
    assert!(said.contains("a remote keeps indexes by git commit"), "{said}");
}

#[cfg(unix)]
mod sync {
    use std::collections::BTreeMap;
    use std::path::{Path, PathBuf};
    use std::time::{Duration, SystemTime};

    use serde_json::{Value, json};
    use thermos_storage::{Format, decode_json};

    use super::*;
    use crate::project::{FIXTURES, run};

    /// As the release wrote it, for the fixture's workspace at `RELEASED_ROOT`.
    const RELEASED_SYNC: &str = include_str!("../../../../fixtures/released/sync.json");
    const RELEASED_ROOT: &str = "/tmp/released/workspace";
    const FORMAT: Format = Format { kind: "sync", schema: 1, version: "0.1.0" };
    const BUILD_FILES: [&str; 6] = [
        "shop/.mvn/maven.config",
        "shop/pom.xml",
        "stock/build.gradle",
        "stock/gradle.properties",
        "stock/gradle/libs.versions.toml",
        "stock/settings.gradle",
    ];

    /// The release's digest of the fixture's build files, were they at `root`.
    fn released_digest(root: &Path) -> String {
        let mut digests = BTreeMap::new();
        for name in BUILD_FILES {
            let bytes = fs::read(Path::new(FIXTURES).join("released/workspace").join(name)).unwrap();
            digests.insert(root.join(name), xxhash_rust::xxh3::xxh3_64(&bytes));
        }
        format!("{:016x}", xxhash_rust::xxh3::xxh3_64(format!("{digests:?}").as_bytes()))
    }

    fn workspace() -> Project {
        let project = Project::of_fixture("released/workspace");
        project.write_zip("jars/tool.jar", &[]);
        project
    }

    /// Returns the folder that it is stored in.
    fn store_sync(project: &Project, version: &'static str, sync: &Value) -> PathBuf {
        let folder = Cache::new(project.cache.clone(), version).project(&project.root);
        folder.write_json("sync.json", &FORMAT, sync).unwrap();
        folder.path().to_owned()
    }

    /// The release's sync, with only its paths and their digest changed to fit `project`.
    fn released_sync(project: &Project) -> Value {
        let sync: Value = decode_json(&FORMAT, RELEASED_SYNC.as_bytes()).unwrap();
        assert_eq!(sync["build_files"], released_digest(Path::new(RELEASED_ROOT)));
        let moved = sync.to_string().replace(RELEASED_ROOT, project.root.to_str().unwrap());
        let mut sync: Value = serde_json::from_str(&moved).unwrap();
        sync["build_files"] = json!(released_digest(&project.root));
        sync
    }

    /// Only the sync knows the source root that has this declaration.
    fn is_synced(project: &Project) -> bool {
        project.run(&["def", "stock/src/main/java/stock/Store.java:4:5"]).out.contains("Crate.java")
    }

    #[test]
    fn the_released_sync_counts_until_the_build_changes() {
        let project = workspace();
        assert!(!is_synced(&project));
        store_sync(&project, "0.1.0", &released_sync(&project));
        assert!(is_synced(&project));
        project.write("stock/gradle.properties", "version=2");
        assert!(!is_synced(&project));
    }

    #[test]
    fn pruning_takes_another_versions_index_and_leaves_its_sync() {
        let project = workspace();
        project.index();
        let folder = store_sync(&project, "0.0.9", &released_sync(&project));
        let owner = fs::File::open(folder.join("thermos-owner.json")).unwrap();
        owner.set_modified(SystemTime::now() - Duration::from_secs(2 * 24 * 3600)).unwrap();
        assert!(project.out(&["cache", "prune"]).contains("written by another version"));
        assert_eq!(crate::project::files(&folder), ["sync.json", "thermos-owner.json"].map(|name| folder.join(name)));
        assert!(is_synced(&project));
    }

    /// A synced workspace, as if by a version that opened `notes.txt` and did not open `gradle.properties`.
    fn synced_by_another_reader() -> Project {
        let project = workspace();
        project.write("notes.txt", "");
        assert_eq!(run(project.command(&["sync"]).env("PATH", "/usr/bin:/bin")).status, 0);
        let mut sync: Value = decode_json(&FORMAT, &fs::read(&project.cached("sync.json")[0]).unwrap()).unwrap();
        let path = |name: &str| project.root.join(name).to_str().unwrap().to_owned();
        let files = sync["files"].as_object_mut().unwrap();
        files.remove(&path("stock/gradle.properties")).unwrap();
        files.insert(path("notes.txt"), json!(format!("{:016x}", xxhash_rust::xxh3::xxh3_64(b""))));
        sync["reader"] = json!(OTHER_VERSION);
        sync["build_files"] = json!("of other files");
        store_sync(&project, OTHER_VERSION, &sync);
        project
    }

    #[test]
    fn a_sync_outlasts_a_reader_that_opens_other_files_until_any_of_them_changes() {
        for file in ["notes.txt", "stock/gradle.properties", "stock/build.gradle"] {
            let project = synced_by_another_reader();
            assert!(is_synced(&project));
            project.write(file, "// changed");
            assert!(!is_synced(&project), "{file}");
        }
    }
}
