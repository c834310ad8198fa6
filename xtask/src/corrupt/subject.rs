//! The workspace that the faults are tried on, and the questions that must keep their answers.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, bail};
use serde_json::{Value, json};
use thermos_test_client::{Client, at};

use crate::tools::{self, write};

const PARTS: usize = 3;
const FILES_IN_PART: usize = 12;
pub(super) const FILES: u64 = (PARTS * FILES_IN_PART + 1) as u64;
const MAIN: &str = "package app;
class Main extends lib.Tool {
    void run(bare.Bare bare, loose.Loose loose, part0.C0 first, part2.C5 last) {
        work(1);
        bare.call();
        loose.call();
        first.next().method1(1);
        last.method2(2);
    }
}";

pub(super) struct Subject {
    binary: PathBuf,
    pub(super) root: PathBuf,
    pub(super) cache: PathBuf,
}

/// How many files one run of `thermos index` had to parse and to resolve.
#[derive(PartialEq)]
pub(super) struct Work {
    pub(super) parsed: u64,
    pub(super) resolved: u64,
}

impl Subject {
    /// Builds a cache that has every kind of file. `after_each` sees it at each stage of its growth.
    pub(super) fn create(
        binary: PathBuf,
        folder: &Path,
        mut after_each: impl FnMut(&Path) -> Result<()>,
    ) -> Result<Self> {
        let subject = Self { binary, root: folder.join("workspace"), cache: folder.join("cache") };
        subject.libraries(&folder.join("build"))?;
        write(&subject.root.join("app/Main.java"), MAIN)?;
        for part in 0..PARTS {
            for class in 0..FILES_IN_PART {
                write(&subject.root.join(format!("part{part}/C{class}.java")), class_text(part, class))?;
            }
            std::thread::sleep(std::time::Duration::from_millis(50));
            subject.index()?;
            subject.answers(&mut subject.server())?;
            after_each(&subject.cache)?;
        }
        Ok(subject)
    }

    /// A JAR with sources, one without, and a class folder.
    fn libraries(&self, build: &Path) -> Result<()> {
        let sources = [
            (
                "lib/Tool.java",
                "package lib;\npublic class Tool {\n  public void work(long n) {}\n  public void work(int n) {}\n}",
            ),
            ("bare/Bare.java", "package bare; public class Bare { public void call() {} }"),
            ("loose/Loose.java", "package loose; public class Loose { public void call() {} }"),
        ];
        for (name, text) in sources {
            write(&build.join(name), text)?;
        }
        tools::output(
            Command::new(tools::jdk()?.join("bin/javac")).args(sources.map(|(name, _)| name)).current_dir(build),
        )?;
        write(&self.root.join("thermos.toml"), "classpath = ['*.jar', 'classes']")?;
        for (jar, entry) in
            [("tool.jar", "lib/Tool.class"), ("tool-sources.jar", "lib/Tool.java"), ("bare.jar", "bare/Bare.class")]
        {
            let mut zip = zip::ZipWriter::new(fs::File::create(self.root.join(jar))?);
            zip.start_file(entry, zip::write::SimpleFileOptions::default())?;
            zip.write_all(&fs::read(build.join(entry))?)?;
            zip.finish()?;
        }
        fs::remove_file(build.join("loose/Loose.java"))?;
        tools::copy_folder(&build.join("loose"), &self.root.join("classes/loose"))
    }

    /// Without a JDK, whose bundle is like any other but takes a second to rebuild.
    pub(super) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.binary);
        command
            .args(arguments)
            .current_dir(&self.root)
            .env("THERMOS_CACHE_DIR", &self.cache)
            .env("PATH", "")
            .env_remove("JAVA_HOME");
        command.stderr(Stdio::null());
        command
    }

    pub(super) fn index(&self) -> Result<Work> {
        let report: Value = serde_json::from_str(&tools::output(&mut self.command(&["index", "--json"]))?)?;
        let count = |key: &str| report[key].as_u64().unwrap_or(u64::MAX);
        Ok(Work { parsed: count("parsed"), resolved: count("resolved") })
    }

    pub(super) fn server(&self) -> Client {
        Client::start(&mut self.command(&["lsp"]), &self.root)
    }

    /// Between them, these read every table of every store.
    pub(super) fn answers(&self, server: &mut Client) -> Result<Vec<Value>> {
        let main = self.root.join("app/Main.java");
        let work = at(&main, 3, 8);
        let bare_call = at(&main, 4, 13);
        let loose_call = at(&main, 5, 14);
        let method1 = at(&main, 6, 21);
        let method2 = at(&main, 7, 13);
        let requests = [
            ("textDocument/definition", work.clone()),
            ("textDocument/definition", bare_call.clone()),
            ("textDocument/definition", loose_call),
            ("textDocument/definition", method1.clone()),
            ("textDocument/definition", method2.clone()),
            ("textDocument/references", work.clone()),
            ("textDocument/references", method1),
            ("textDocument/references", method2),
            ("textDocument/hover", work),
            ("textDocument/hover", bare_call),
            ("textDocument/implementation", at(&main, 1, 23)),
            ("textDocument/references", at(&self.root.join("part0/C0.java"), 3, 14)),
            ("workspace/symbol", json!({ "query": "method3" })),
            ("workspace/symbol", json!({ "query": "f1x1" })),
        ];
        let mut answers = Vec::new();
        for (method, params) in requests {
            let answer = match server.try_request(method, params) {
                Ok(answer) => answer,
                failure => bail!("{method} failed: {failure:?}"),
            };
            // A library's file must also hold the right text.
            if method == "textDocument/definition"
                && let Some(uri) = answer[0].get("uri")
            {
                answers.push(json!(fs::read_to_string(thermos_test_client::path(uri)).ok()));
            }
            answers.push(answer);
        }
        Ok(answers)
    }
}

/// Each class extends its namesake in the part before, and uses the next class of the first part.
fn class_text(part: usize, class: usize) -> String {
    let parent = if part == 0 { "lib.Tool".into() } else { format!("part{}.C{class}", part - 1) };
    let next = (class + 1) % FILES_IN_PART;
    let mut text = format!("package part{part};\npublic class C{class} extends {parent} {{\n");
    text += &format!("  public part0.C{next} next() {{ work(1); return null; }}\n");
    // The first part is large enough to be a base segment; the others are deltas.
    let methods = if part == 0 { 150 } else { 4 };
    for n in 0..methods {
        text += &format!("  public int method{n}(int a{n}) {{ return next().method0(a{n}); }} int field{class}x{n};\n");
    }
    text + "}"
}
