//! Times a language server as an editor would use it. Every answer is checked against javac's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use thermos_test_client::{Client, at, uri};

use crate::accuracy::Use;

/// Milliseconds.
#[derive(Default, Clone)]
pub(super) struct Times(pub(super) Vec<f64>);

impl Times {
    pub(super) fn of(repeats: usize, mut measure: impl FnMut() -> Result<f64>) -> Result<Self> {
        (0..repeats).map(|_| measure()).collect::<Result<_>>().map(Self)
    }

    pub(super) fn median(&self) -> f64 {
        self.percentile(50)
    }

    pub(super) fn percentile(&self, percent: usize) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        sorted[sorted.len() * percent / 100]
    }
}

pub(super) fn milliseconds(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1000.0
}

/// A name, with every use that javac binds to the same declaration.
pub(super) struct Question<'a> {
    pub(super) name: &'a Use<'a>,
    pub(super) uses: Vec<&'a Use<'a>>,
}

pub(super) struct Session {
    pub(super) client: Client,
    /// What the oracle's paths are relative to.
    pub(super) base: PathBuf,
    spawned: Instant,
    open: Option<PathBuf>,
}

impl Session {
    pub(super) fn start(command: &mut Command, root: &Path, options: Value) -> Self {
        let (spawned, mut client) = (Instant::now(), Client::spawn(command));
        client.initialize(json!({ "rootUri": uri(root), "capabilities": {}, "initializationOptions": options }));
        Self { client, base: root.into(), spawned, open: None }
    }

    /// The time from the spawn to the last message.
    pub(super) fn age(&self) -> f64 {
        milliseconds(self.client.last_arrival - self.spawned)
    }

    /// The time from the spawn to the first right definition.
    pub(super) fn first_definition(&mut self, name: &Use) -> Result<f64> {
        while !self.definition(name)?.1 {
            ensure!(self.age() < 600_000.0, "no right definition of `{}`", name.name);
            std::thread::sleep(Duration::from_millis(50));
        }
        Ok(self.age())
    }

    /// The time that it took, and whether it was right.
    pub(super) fn definition(&mut self, name: &Use) -> Result<(f64, bool)> {
        let (time, found) = self.ask_about("definition", name)?;
        let is_right =
            matches!(&self.places(&found)[..], [(only, _)] if only == name.target || only == name.alternative);
        if !is_right {
            eprintln!("`{}` in {} is {}, not {:.200}", name.name, name.file, name.target, found.to_string());
        }
        Ok((time, is_right))
    }

    pub(super) fn references(&mut self, question: &Question) -> Result<(f64, bool)> {
        let (time, found) = self.ask_about("references", question.name)?;
        // A server may give a qualified name or a whole call as the range.
        let edges: std::collections::HashSet<_> =
            self.places(&found).into_iter().flat_map(|(start, end)| [start, end]).collect();
        let has = |it: &&Use| {
            [0, it.name.len() as u32]
                .iter()
                .any(|len| edges.contains(&format!("{}:{}:{}", it.file, it.at.line, it.at.column + len)))
        };
        Ok((time, question.uses.iter().all(has)))
    }

    pub(super) fn open(&mut self, file: &str) -> Result<PathBuf> {
        let path = self.base.join(file);
        if self.open.as_ref() != Some(&path) {
            self.open.replace(path.clone()).into_iter().for_each(|old| self.client.close(&old));
            self.client.open(&path, &fs::read_to_string(&path)?);
        }
        Ok(path)
    }

    /// The time from sending a request to having read the whole response. An error is no result.
    pub(super) fn timed(&mut self, method: &str, params: Value) -> (f64, Value) {
        let start = Instant::now();
        let result = self.client.try_request(method, params).unwrap_or_default();
        (milliseconds(self.client.last_arrival - start), result)
    }

    fn ask_about(&mut self, method: &str, name: &Use) -> Result<(f64, Value)> {
        let path = self.open(name.file)?;
        Ok(self.timed(&format!("textDocument/{method}"), at(&path, name.at.line, name.at.column)))
    }

    /// Each location's start and end, in the oracle's notation.
    fn places(&self, found: &Value) -> Vec<(String, String)> {
        let in_files = found
            .as_array()
            .into_iter()
            .flatten()
            .filter(|it| it["uri"].as_str().is_some_and(|uri| uri.starts_with("file:")));
        let place = |location: &Value| {
            let path = thermos_test_client::path(&location["uri"]);
            let edge = |at: &Value| {
                format!(
                    "{}:{}:{}",
                    path.strip_prefix(&self.base).unwrap_or(&path).display(),
                    at["line"],
                    at["character"]
                )
            };
            (edge(&location["range"]["start"]), edge(&location["range"]["end"]))
        };
        in_files.map(place).collect()
    }

    /// A field of `/proc/PID/status`, in megabytes.
    pub(super) fn memory(&self, field: &str) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.client.pid()))?;
        let kibibytes =
            status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().nth(1)?.parse::<f64>().ok());
        Ok(kibibytes.context("the benchmark needs Linux")? * 1024.0 / 1e6)
    }
}
