//! Has the released binary fill a cache, a pack and a sync, and requires that they change none of the present answers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::tools;

const TOOL: &str = "package tool; public class Tool { public void work(int count) {} }";
/// They lead into the sources, into the JDK, and into a JAR and a source root that only the sync knows of.
const QUESTIONS: [&[&str]; 7] = [
    &["def", "shop/src/main/java/shop/Till.java:8:31"],
    &["def", "shop/src/main/java/shop/Till.java:8:41"],
    &["def", "stock/src/main/java/stock/Store.java:4:5"],
    &["refs", "java.util.List"],
    &["callers", "tool.Tool#work"],
    &["impls", "tool.Tool"],
    &["symbols", "t"],
];

pub(super) fn check(released: &Path, present: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let machine = Machine { home: folder.path().canonicalize()?, jdk: tools::jdk()? };
    machine.make_workspace()?;

    ensure!(machine.answers(present).is_err(), "the questions have answers without a sync, so they do not test it");
    machine.succeed(present, &["sync"])?;
    let right = machine.answers(present)?;
    let check_answers = |when: &str| -> Result<()> {
        let found = machine.answers(present)?;
        ensure!(found == right, "{when}, the answers are\n{found}\nand not\n{right}");
        println!("{when}, the answers are those of an empty cache");
        Ok(())
    };

    fs::remove_dir_all(machine.home.join("cache"))?;
    machine.succeed(released, &["sync"])?;
    machine.succeed(released, &["cache", "export", "../released.pack", "--dependencies"])?;
    let released_answers = machine.answers(released)?;
    let work: Value = serde_json::from_str(&machine.succeed(present, &["index", "--json"])?)?;
    let is_rebuilt = work["files"].as_u64() > Some(0) && [&work["parsed"], &work["resolved"]] == [&work["files"]; 2];
    ensure!(is_rebuilt, "facts or bindings of the release were kept: {work}");
    check_answers("with the release's cache and sync")?;

    ensure!(machine.answers(released)? == released_answers, "the release answers otherwise from the shared cache");
    check_answers("after the release has used the cache again")?;

    let import = machine.run(present, &["cache", "import", "../released.pack"])?;
    let said = String::from_utf8_lossy(&import.stderr);
    let is_declined = import.status.code() == Some(2) && said.contains("Make the index again with this version");
    ensure!(is_declined, "the release's pack was not declined: {said}");
    check_answers("after the release's pack is declined")
}

/// A home folder with one workspace and one cache.
struct Machine {
    home: PathBuf,
    jdk: PathBuf,
}

impl Machine {
    fn make_workspace(&self) -> Result<()> {
        tools::copy_folder(&tools::repository().join("fixtures/released/workspace"), &self.home.join("workspace"))?;
        tools::write(&self.home.join("Tool.java"), TOOL)?;
        fs::create_dir(self.home.join("workspace/jars"))?;
        let run = |tool: &str, arguments: &[&str]| {
            tools::output(Command::new(self.jdk.join("bin").join(tool)).args(arguments).current_dir(&self.home))
        };
        run("javac", &["-d", "classes", "Tool.java"])?;
        run("jar", &["--create", "--file", "workspace/jars/tool.jar", "-C", "classes", "."])?;
        Ok(())
    }

    fn command(&self, binary: &Path, arguments: &[&str]) -> Command {
        let mut command = Command::new(binary);
        command.args(arguments).args(["--root", "."]).current_dir(self.home.join("workspace"));
        command.env("THERMOS_CACHE_DIR", self.home.join("cache")).env("THERMOS_JDK", &self.jdk);
        command.env("HOME", &self.home).env("THERMOS_REMOTE", "off");
        command
    }

    fn run(&self, binary: &Path, arguments: &[&str]) -> Result<Output> {
        Ok(self.command(binary, arguments).output()?)
    }

    fn succeed(&self, binary: &Path, arguments: &[&str]) -> Result<String> {
        tools::output(&mut self.command(binary, arguments))
    }

    /// Fails if a question finds nothing.
    fn answers(&self, binary: &Path) -> Result<String> {
        QUESTIONS.iter().map(|question| self.succeed(binary, question)).collect()
    }
}
