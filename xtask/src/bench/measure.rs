//! The measurements of Thermos. Each fails if an answer is wrong.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use thermos_storage::{Cache, Run};
use thermos_test_client::{at, uri};

use super::session::{Checked, Response, Session, Times, milliseconds};
use crate::accuracy::Use;
use crate::tools;

/// The file that is edited, and the place of a call in it.
const EDITED: &str = "java.base/java/util/HashMap.java";
const CALL: &str = "return putVal(hash(key), key, value, false, true);";
/// LSP's error code.
const REQUEST_CANCELLED: i32 = -32800;

/// Thermos on one workspace, with a cache of its own.
pub(super) struct Thermos {
    binary: PathBuf,
    pub(super) root: PathBuf,
    /// What the oracle's paths are relative to.
    base: PathBuf,
    cache: tempfile::TempDir,
}

#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// In milliseconds.
    pub(super) time: f64,
    /// In megabytes.
    pub(super) memory: f64,
}

impl Cost {
    pub(super) fn median(costs: &[Self]) -> Self {
        let mut times = Times::default();
        let mut memories = Times::default();
        for cost in costs {
            times.push(cost.time);
            memories.push(cost.memory);
        }
        Self { time: times.median(), memory: memories.median() }
    }
}

/// A command that has run.
pub(super) struct Finished {
    pub(super) time: f64,
    pub(super) output: String,
}

pub(super) fn timed(command: &mut Command) -> Result<Finished> {
    let start = Instant::now();
    let output = tools::output(command.stdin(std::process::Stdio::null()))?;
    Ok(Finished { time: milliseconds(start.elapsed()), output })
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

    /// The time of a cold `thermos index`, and its peak memory.
    pub(super) fn cold_index(&self) -> Result<Cost> {
        let Finished { time, output } = timed(&mut self.cold()?.command(&["index", "--json"])?)?;
        let report: Value = serde_json::from_str(&output)?;
        ensure!(report["files"] == report["resolved"] && report["with_syntax_errors"] == 0, "{report}");
        let run = Run::history(self.store().project(&self.root).path()).pop();
        let peak_bytes = run.and_then(|run| run.peak_memory_bytes).context("the run was not recorded")?;
        Ok(Cost { time, memory: peak_bytes as f64 / 1e6 })
    }

    /// The time to the first definition, and the private memory then.
    pub(super) fn start(&self, name: &Use) -> Result<Cost> {
        let mut session = self.session()?;
        ensure!(session.definition(name)?.is_right, "the first definition is wrong");
        Ok(Cost { time: session.age(), memory: session.memory("RssAnon")? })
    }
}

/// The times of `ask` on each of `items`.
pub(super) fn all_right<T>(items: impl IntoIterator<Item = T>, ask: impl FnMut(T) -> Result<Checked>) -> Result<Times> {
    let answers = items.into_iter().map(ask).collect::<Result<Vec<_>>>()?;
    ensure!(answers.iter().all(|answer| answer.is_right), "Thermos gave a wrong answer");
    Ok(Checked::times(&answers))
}

/// Each letter; then of each name its first three letters, its capitals, and all of it.
pub(super) fn symbols(session: &mut Session, names: &[&str]) -> Result<Times> {
    let mut queries: Vec<String> = ('a'..='z').map(String::from).collect();
    for name in names {
        queries.push(name.chars().take(3).collect());
        queries.push(name.matches(char::is_uppercase).collect());
        queries.push(name.to_string());
    }
    queries.retain(|query| !query.is_empty());
    all_right(&queries, |query| {
        let Response { time, result } = session.timed("workspace/symbol", json!({ "query": query }));
        let is_a_name = names.contains(&query.as_str());
        let is_right = result[0]["name"].as_str().is_some_and(|best| !is_a_name || best == query);
        Ok(Checked { time, is_right })
    })
}

/// The times from an edit to the answer.
pub(super) struct Edits {
    /// From typing a new line above a call.
    pub(super) typed: Times,
    /// From saving a new call in a file that is not open.
    pub(super) saved: Times,
}

pub(super) fn edits(session: &mut Session) -> Result<Edits> {
    let path = session.open(EDITED)?;
    let text = fs::read_to_string(&path)?;
    let (line, line_text) =
        (0..).zip(text.lines()).find(|(_, line)| line.contains(CALL)).context("HashMap has changed")?;
    let column = line_text.find("putVal").unwrap_or_default() as u32;
    let definition = session.timed("textDocument/definition", at(&path, line, column)).result;
    let declared_line = definition[0]["range"]["start"]["line"].as_u64().unwrap_or_default();
    let typed = all_right(1..=50, |new_lines: u32| {
        let start = Instant::now();
        let place = json!({ "line": line, "character": 0 });
        let change = json!({ "range": { "start": place, "end": place }, "text": "\n" });
        session.client.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": uri(&path), "version": new_lines + 1 }, "contentChanges": [change] }),
        );
        let found = session.timed("textDocument/definition", at(&path, line + new_lines, column)).result;
        Ok(Checked {
            time: milliseconds(session.client.last_arrival - start),
            is_right: found[0]["range"]["start"]["line"] == declared_line + u64::from(new_lines),
        })
    })?;

    // This closes the edited file.
    session.open("java.base/java/util/Map.java")?;
    let count = |found: Value| found.as_array().map_or(0, Vec::len);
    let before = count(session.timed("textDocument/references", at(&path, line, column)).result);
    let saved = all_right(1..=20, |new_calls: usize| {
        std::thread::sleep(Duration::from_millis(30));
        let added = CALL.trim_start_matches("return").repeat(new_calls);
        fs::write(&path, text.replace(CALL, &format!("{CALL}{added}")))?;
        let Response { time, result } = session.timed("textDocument/references", at(&path, line, column));
        Ok(Checked { time, is_right: count(result) == before + new_calls })
    });
    fs::write(&path, text)?;
    Ok(Edits { typed, saved: saved? })
}

/// Times that are taken while the references of `String` are being collected.
pub(super) struct UnderLoad {
    pub(super) definition: f64,
    pub(super) cancellation: f64,
}

pub(super) fn under_load(session: &mut Session, string: &Use, other: &Use) -> Result<UnderLoad> {
    session.open(other.file)?;
    let place = at(&session.base.join(string.file), string.at.line, string.at.column);
    let id = session.client.ask("textDocument/references", place);
    std::thread::sleep(Duration::from_millis(10));
    let definition = session.definition(other)?;
    let start = Instant::now();
    session.client.notify("$/cancelRequest", json!({ "id": id }));
    ensure!(
        definition.is_right && session.client.response()["error"]["code"] == REQUEST_CANCELLED,
        "the request was not cancelled"
    );
    Ok(UnderLoad { definition: definition.time, cancellation: milliseconds(session.client.last_arrival - start) })
}
