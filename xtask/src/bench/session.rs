//! Times a language server as an editor would use it. Every answer is checked against javac's.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use thermos_test_client::{Client, at, uri};

use super::sample::Question;
use crate::accuracy::Use;

/// Milliseconds.
#[derive(Default, Clone)]
pub(super) struct Times(Vec<f64>);

impl Times {
    pub(super) fn of(repeats: usize, mut measure: impl FnMut() -> Result<f64>) -> Result<Self> {
        (0..repeats).map(|_| measure()).collect::<Result<_>>().map(Self)
    }

    pub(super) fn push(&mut self, value: f64) {
        self.0.push(value);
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

pub(super) struct Response {
    pub(super) time: f64,
    pub(super) result: Value,
}

/// How long an answer took, and whether it was right.
pub(super) struct Checked {
    pub(super) time: f64,
    pub(super) is_right: bool,
}

impl Checked {
    pub(super) fn times(answers: &[Self]) -> Times {
        Times(answers.iter().map(|answer| answer.time).collect())
    }
}

/// A location in the oracle's notation.
struct Place {
    start: String,
    end: String,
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
        let spawned = Instant::now();
        let mut client = Client::spawn(command);
        client.initialize(json!({ "rootUri": uri(root), "capabilities": {}, "initializationOptions": options }));
        Self { client, base: root.into(), spawned, open: None }
    }

    /// The time from the spawn to the last message.
    pub(super) fn age(&self) -> f64 {
        milliseconds(self.client.last_arrival - self.spawned)
    }

    /// The time from the spawn to the first right definition.
    pub(super) fn first_definition(&mut self, name: &Use) -> Result<f64> {
        while !self.definition(name)?.is_right {
            ensure!(self.age() < 600_000.0, "no right definition of `{}`", name.name);
            std::thread::sleep(Duration::from_millis(50));
        }
        Ok(self.age())
    }

    pub(super) fn definition(&mut self, name: &Use) -> Result<Checked> {
        let Response { time, result } = self.ask_about("definition", name)?;
        let is_right = match &self.places(&result)[..] {
            [only] => only.start == name.target || only.start == name.alternative,
            _ => false,
        };
        if !is_right {
            eprintln!("`{}` in {} is {}, not {:.200}", name.name, name.file, name.target, result.to_string());
        }
        Ok(Checked { time, is_right })
    }

    pub(super) fn references(&mut self, question: &Question) -> Result<Checked> {
        let Response { time, result } = self.ask_about("references", question.name)?;
        // A server may give a qualified name or a whole call as the range.
        let edges: HashSet<_> = self.places(&result).into_iter().flat_map(|place| [place.start, place.end]).collect();
        let is_found = |name: &&Use| {
            let has_edge = |column: u32| edges.contains(&format!("{}:{}:{column}", name.file, name.at.line));
            has_edge(name.at.column) || has_edge(name.at.column + name.name.len() as u32)
        };
        Ok(Checked { time, is_right: question.uses.iter().all(is_found) })
    }

    pub(super) fn open(&mut self, file: &str) -> Result<PathBuf> {
        let path = self.base.join(file);
        if self.open.as_ref() != Some(&path) {
            if let Some(previous) = self.open.replace(path.clone()) {
                self.client.close(&previous);
            }
            self.client.open(&path, &fs::read_to_string(&path)?);
        }
        Ok(path)
    }

    /// The time from sending a request to having read the whole response. An error is no result.
    pub(super) fn timed(&mut self, method: &str, params: Value) -> Response {
        let start = Instant::now();
        let result = self.client.try_request(method, params).unwrap_or_default();
        Response { time: milliseconds(self.client.last_arrival - start), result }
    }

    fn ask_about(&mut self, method: &str, name: &Use) -> Result<Response> {
        let path = self.open(name.file)?;
        Ok(self.timed(&format!("textDocument/{method}"), at(&path, name.at.line, name.at.column)))
    }

    /// Those of the `locations` that are in files.
    fn places(&self, locations: &Value) -> Vec<Place> {
        let mut places = Vec::new();
        for location in locations.as_array().into_iter().flatten() {
            if !location["uri"].as_str().is_some_and(|uri| uri.starts_with("file:")) {
                continue;
            }
            let path = thermos_test_client::path(&location["uri"]);
            let file = path.strip_prefix(&self.base).unwrap_or(&path).display();
            let edge = |position: &Value| format!("{file}:{}:{}", position["line"], position["character"]);
            places.push(Place { start: edge(&location["range"]["start"]), end: edge(&location["range"]["end"]) });
        }
        places
    }

    /// A field of `/proc/PID/status`, in megabytes.
    pub(super) fn memory(&self, field: &str) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.client.pid()))?;
        let kibibytes =
            status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().nth(1)?.parse::<f64>().ok());
        Ok(kibibytes.context("the benchmark needs Linux")? * 1024.0 / 1e6)
    }
}
