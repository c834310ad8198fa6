//! The measurements of Thermos. Each fails if an answer is wrong.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use thermos_storage::{Cache, Run};
use thermos_test_client::{at, uri};

use super::session::{Session, Times, milliseconds};
use crate::accuracy::Use;
use crate::tools;

/// The file that is edited, and the place of a call in it.
const EDITED: &str = "java.base/java/util/HashMap.java";
const CALL: &str = "return putVal(hash(key), key, value, false, true);";

/// Thermos on one workspace, with a cache of its own.
pub(super) struct Thermos {
    binary: PathBuf,
    pub(super) root: PathBuf,
    /// What the oracle's paths are relative to.
    base: PathBuf,
    cache: tempfile::TempDir,
}

/// The time that a command takes, and its output.
pub(super) fn timed(command: &mut Command) -> Result<(f64, String)> {
    let start = Instant::now();
    let output = tools::output(command.stdin(std::process::Stdio::null()))?;
    Ok((milliseconds(start.elapsed()), output))
}

impl Thermos {
    pub(super) fn new(binary: &Path, root: &Path, base: &str) -> Result<Self> {
        Ok(Self {
            binary: binary.into(),
            root: root.into(),
            base: root.join(base),
            cache: tempfile::tempdir_in(tools::work_folder("bench")?)?,
        })
    }

    pub(super) fn command(&self, arguments: &[&str]) -> Result<Command> {
        let mut command = Command::new(&self.binary);
        command
            .args(arguments)
            .current_dir(&self.root)
            .env("THERMOS_CACHE_DIR", self.cache.path())
            .env("JAVA_HOME", tools::jdk()?);
        Ok(command)
    }

    pub(super) fn session(&self) -> Result<Session> {
        let mut session = Session::start(&mut self.command(&["lsp"])?, &self.root, Value::Null);
        session.base.clone_from(&self.base);
        Ok(session)
    }

    /// Empties the cache, the JDK's bundle included.
    pub(super) fn cold(&self) -> Result<&Self> {
        fs::remove_dir_all(self.cache.path())?;
        Ok(self)
    }

    /// Has the kernel forget the cache's files. The sources stay in memory.
    pub(super) fn evicted(&self) -> Result<&Self> {
        for file in tools::files(self.cache.path()) {
            tools::output(Command::new("dd").arg(format!("if={}", file.display())).args(["iflag=nocache", "count=0"]))?;
        }
        Ok(self)
    }

    pub(super) fn cache_megabytes(&self) -> f64 {
        self.store().size() as f64 / 1e6
    }

    fn store(&self) -> Cache {
        thermos_workspace::cache_at(self.cache.path().into())
    }

    /// The time of a cold `thermos index`, and its peak memory in megabytes.
    pub(super) fn cold_index(&self) -> Result<(f64, f64)> {
        let (time, output) = timed(&mut self.cold()?.command(&["index", "--json"])?)?;
        let report: Value = serde_json::from_str(&output)?;
        ensure!(report["files"] == report["resolved"] && report["with_syntax_errors"] == 0, "{report}");
        let run = Run::history(self.store().project(&self.root).path()).pop();
        Ok((time, run.and_then(|run| run.peak_memory_bytes).context("the run was not recorded")? as f64 / 1e6))
    }

    /// The time to the first definition, and the private memory then.
    pub(super) fn start(&self, name: &Use) -> Result<(f64, f64)> {
        let mut session = self.session()?;
        ensure!(session.definition(name)?.1, "the first definition is wrong");
        Ok((session.age(), session.memory("RssAnon")?))
    }
}

/// The times of `ask` on each of `items`.
pub(super) fn all_right<T>(items: &[T], mut ask: impl FnMut(&T) -> Result<(f64, bool)>) -> Result<Times> {
    let answers = items.iter().map(&mut ask).collect::<Result<Vec<_>>>()?;
    ensure!(answers.iter().all(|(_, is_right)| *is_right), "Thermos gave a wrong answer");
    Ok(Times(answers.into_iter().map(|(time, _)| time).collect()))
}

/// Each letter; then of each name its first three letters, its capitals, and all of it.
pub(super) fn symbols(session: &mut Session, names: &[&Use]) -> Result<Times> {
    let parts = |it: &&Use| {
        [it.name.chars().take(3).collect(), it.name.matches(char::is_uppercase).collect(), it.name.to_owned()]
    };
    let queries: Vec<String> =
        ('a'..='z').map(String::from).chain(names.iter().flat_map(parts)).filter(|it| !it.is_empty()).collect();
    all_right(&queries, |query| {
        let (time, found) = session.timed("workspace/symbol", json!({ "query": query }));
        let is_a_name = names.iter().any(|it| it.name == query);
        Ok((time, found[0]["name"].as_str().is_some_and(|best| !is_a_name || best == query)))
    })
}

/// From typing a new line above a call, and from saving a new call in a file that is not open, to the answer.
pub(super) fn edits(session: &mut Session) -> Result<[Times; 2]> {
    let path = session.open(EDITED)?;
    let text = fs::read_to_string(&path)?;
    let line = text.lines().position(|line| line.contains(CALL)).context("HashMap has changed")? as u32;
    let column = text.lines().nth(line as usize).and_then(|it| it.find("putVal")).unwrap_or_default() as u32;
    let declared = session.timed("textDocument/definition", at(&path, line, column)).1[0]["range"]["start"]["line"]
        .as_u64()
        .unwrap_or_default();
    let typed = all_right(&Vec::from_iter(1..=50), |count: &u32| {
        let (start, place) = (Instant::now(), json!({ "line": line, "character": 0 }));
        let change = json!({ "range": { "start": place, "end": place }, "text": "\n" });
        session.client.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": uri(&path), "version": count + 1 }, "contentChanges": [change] }),
        );
        let found = session.timed("textDocument/definition", at(&path, line + count, column)).1;
        Ok((
            milliseconds(session.client.last_arrival - start),
            found[0]["range"]["start"]["line"] == declared + u64::from(*count),
        ))
    })?;
    session.open("java.base/java/util/Map.java")?;
    let count = |found: Value| found.as_array().map_or(0, Vec::len);
    let before = count(session.timed("textDocument/references", at(&path, line, column)).1);
    let saved = all_right(&Vec::from_iter(1..=20), |more: &usize| {
        std::thread::sleep(Duration::from_millis(30));
        fs::write(&path, text.replace(CALL, &format!("{CALL}{}", &CALL["return".len()..].repeat(*more))))?;
        let (time, found) = session.timed("textDocument/references", at(&path, line, column));
        Ok((time, count(found) == before + more))
    });
    fs::write(&path, text)?;
    Ok([typed, saved?])
}

/// While the references of `String` are being collected: the time of a definition, and then of the cancellation.
pub(super) fn under_load(session: &mut Session, string: &Use, other: &Use) -> Result<[f64; 2]> {
    session.open(other.file)?;
    let id = session
        .client
        .ask("textDocument/references", at(&session.base.join(string.file), string.at.line, string.at.column));
    std::thread::sleep(Duration::from_millis(10));
    let (definition, is_right) = session.definition(other)?;
    let start = Instant::now();
    session.client.notify("$/cancelRequest", json!({ "id": id }));
    ensure!(is_right && session.client.response()["error"]["code"] == -32800, "the request was not cancelled");
    Ok([definition, milliseconds(session.client.last_arrival - start)])
}
