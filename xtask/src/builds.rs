//! `cargo xtask builds`: the fixtures' models against Maven, Gradle, javac and Lombok themselves.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::accuracy::{self, Corpus};
use crate::{lombok, tools};

pub(crate) const DEPENDENCY_PLUGIN: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1";

const FIXTURES: [&str; 4] = ["spring-boot", "multi-module", "lombok", "gradle"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// [default: all]
    #[arg(value_parser = FIXTURES)]
    fixtures: Vec<String>,
}

/// A copy of a fixture, with a cache of its own.
struct Fixture {
    binary: PathBuf,
    folder: tempfile::TempDir,
    root: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let binary = tools::binary()?;
    for fixture in tools::chosen(&FIXTURES, &arguments.fixtures) {
        let copy = Fixture::copy(fixture, &binary)?;
        let checked = if fixture == "gradle" { check_gradle(&copy) } else { check_maven(fixture, &copy) };
        checked.context(fixture)?;
    }
    Ok(())
}

fn check_maven(fixture: &str, copy: &Fixture) -> Result<()> {
    let goal = format!("{DEPENDENCY_PLUGIN}:build-classpath");
    tools::output(tools::maven(&copy.root)?.args(["test-compile", &goal, "-Dmdep.outputFile=target/classpath"]))?;
    let files = tools::files(&copy.root);
    let report = copy.thermos(&["doctor"])?;
    ensure!(tools::files(&copy.root) == files, "Thermos wrote into the workspace");
    let mut jars = BTreeSet::new();
    let mut compared = 0;
    for file in files.iter().filter(|file| file.ends_with("target/classpath")) {
        let folder = file.ancestors().nth(2).context("no module")?.strip_prefix(&copy.root)?;
        let sources = folder.join("src");
        let is_in_folder = |module: &&Value| paths(&module["roots"]).iter().any(|root| root.starts_with(&sources));
        // The last module of a folder is its tests, which see every scope.
        let Some(module) = modules(&report).filter(is_in_folder).last() else { continue };
        let text = fs::read_to_string(file)?;
        let expected: Vec<_> = std::env::split_paths(&text).filter(|entry| !entry.starts_with(&copy.root)).collect();
        let actual = paths(&module["classpath"]);
        ensure!(actual == expected, "{}: Maven has\n{expected:#?}\nand Thermos\n{actual:#?}", module["name"]);
        println!("{fixture}: {} has Maven's {} JARs in Maven's order", module["name"], expected.len());
        jars.extend(expected);
        compared += 1;
    }
    ensure!(compared > 0, "Maven wrote no class path");
    all_resolved(fixture, &report)?;
    // Without Lombok running, javac has no answers for its fixture; the class files are the check.
    if fixture == "lombok" {
        let sources = tools::files(&copy.root.join("src"));
        let mut arguments = vec!["debug", "outline"];
        arguments.extend(sources.iter().filter_map(|file| file.to_str()).filter(|file| file.ends_with(".java")));
        lombok::compare_members(&copy.thermos(&arguments)?, &copy.root.join("target/classes"))?;
    } else {
        let options = vec!["-cp".into(), std::env::join_paths(jars)?.to_string_lossy().into()];
        ensure!(
            accuracy::measure(fixture, &Corpus::at(copy.folder.path(), &copy.root, options), 20)?,
            "names disagree with javac"
        );
    }
    copy.thermos(&["index", "--profile", "../warm.json"])?;
    let trace = fs::read_to_string(copy.folder.path().join("warm.json"))?;
    ensure!(
        ["read the build", "hash a library", "build a bundle"].iter().all(|span| !trace.contains(span)),
        "a warm start read the build or a JAR"
    );
    if fixture == "multi-module" {
        same_after_sync(fixture, copy, &report)?;
    }
    Ok(())
}

fn check_gradle(copy: &Fixture) -> Result<()> {
    // The first sync fills Gradle's cache; with Thermos's cleared, the scripts alone must then give the same.
    copy.thermos(&["sync"])?;
    copy.thermos(&["cache", "clear"])?;
    let report = copy.thermos(&["doctor"])?;
    all_resolved("gradle", &report)?;
    same_after_sync("gradle", copy, &report)
}

fn same_after_sync(fixture: &str, copy: &Fixture, native: &Value) -> Result<()> {
    let synced = copy.thermos(&["sync"])?;
    ensure!(synced["with_sources"].as_u64() > Some(0), "no sources were downloaded: {synced}");
    let after = copy.thermos(&["doctor"])?;
    ensure!(after["build"].as_str().is_some_and(|build| build.ends_with("synced")), "the sync is not in use: {after}");
    ensure!(summary(&after) == summary(native), "read:\n{:#?}\nsynced:\n{:#?}", summary(native), summary(&after));
    println!("{fixture}: `thermos sync` gives the model that was read without it");
    all_resolved(fixture, &after)
}

/// For each module that has files: its name and dependencies, and its JARs in any order.
fn summary(report: &Value) -> BTreeSet<(String, BTreeSet<PathBuf>)> {
    let mut summary = BTreeSet::new();
    for module in modules(report).filter(|module| module["files"] != 0) {
        let heading = format!("{} {}", module["name"], module["dependencies"]);
        summary.insert((heading, BTreeSet::from_iter(paths(&module["classpath"]))));
    }
    summary
}

fn all_resolved(fixture: &str, report: &Value) -> Result<()> {
    ensure!(
        report["names"] != 0 && report["unresolved"] == 0 && report["missing"] == serde_json::json!([]),
        "{report:#}"
    );
    println!("{fixture}: all {} names resolve", report["names"]);
    Ok(())
}

fn modules(report: &Value) -> impl Iterator<Item = &Value> {
    report["modules"].as_array().into_iter().flatten()
}

fn paths(list: &Value) -> Vec<PathBuf> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).map(PathBuf::from).collect()
}

impl Fixture {
    fn copy(fixture: &str, binary: &Path) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let root = folder.path().canonicalize()?.join(fixture);
        tools::copy_folder(&tools::repository().join("fixtures").join(fixture), &root)?;
        Ok(Self { binary: binary.into(), folder, root })
    }

    /// Gradle 4.4 needs the JDK on `PATH`, so that one serves throughout.
    fn thermos(&self, arguments: &[&str]) -> Result<Value> {
        let mut command = Command::new(&self.binary);
        command
            .args(arguments)
            .arg("--json")
            .current_dir(&self.root)
            .env("THERMOS_CACHE_DIR", self.folder.path().join("cache"));
        Ok(serde_json::from_str(&tools::output(command.env_remove("JAVA_HOME"))?)?)
    }
}
