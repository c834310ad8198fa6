//! `thermos cache stats`.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use serde::Serialize;
use serde_json::json;
use thermos_storage::{Budget, Cache, Counts, Holding, Run};

use crate::output::Output;
use crate::units::show_size;

/// The text shows this many of a project's runs; the JSON has all that are kept.
const RUNS_SHOWN: usize = 5;

#[derive(Serialize)]
struct Entry {
    /// The workspace, or the library.
    subject: String,
    folder: String,
    bytes: u64,
    kinds: BTreeMap<String, u64>,
    unused_seconds: u64,
    /// Over the runs: the share of files that needed no parsing, and of keyed look-ups that found a value.
    file_hit_rate: Option<f64>,
    keyed_hit_rate: Option<f64>,
    sent_bytes: u64,
    received_bytes: u64,
    runs: Vec<Run>,
}

pub(super) fn print(cache: &Cache, budget: Budget, output: &mut Output) -> io::Result<()> {
    let mut projects = Vec::new();
    let mut shared = Vec::new();
    for holding in cache.holdings() {
        if holding.is_project {
            projects.push(Entry::of(&holding));
        } else {
            shared.push(Entry::of(&holding));
        }
    }
    let root = cache.root().to_string_lossy();
    if output.is_json {
        return output.json(&json!({
            "root": root,
            "bytes": cache.size(),
            "budget": { "max_bytes": budget.max_bytes, "max_age_seconds": budget.max_age.as_secs() },
            "projects": projects,
            "dependencies": shared,
        }));
    }
    let size = show_size(cache.size());
    let max_size = show_size(budget.max_bytes);
    let max_age = humantime::format_duration(budget.max_age);
    output.line(format!("{root}: {size} of {max_size}, kept for {max_age} after its last use"))?;
    for project in &projects {
        project.print(output)?;
    }
    if !shared.is_empty() {
        let bytes = shared.iter().map(|entry| entry.bytes).sum();
        output.line("")?;
        output.line(format!("Shared by all projects: {}", show_size(bytes)))?;
        for entry in &shared {
            output.line(format!("  {:>10}  {}", show_size(entry.bytes), entry.subject))?;
        }
    }
    Ok(())
}

impl Entry {
    fn of(holding: &Holding) -> Self {
        let mut kinds = BTreeMap::new();
        for (path, bytes) in holding.files() {
            *kinds.entry(kind(&holding.path, &path)).or_default() += bytes;
        }
        let runs = Run::history(&holding.path);
        let total = |field: fn(&Run) -> u64| runs.iter().map(field).sum::<u64>();
        let keyed: Counts = runs.iter().map(|run| run.keyed).sum();
        Self {
            subject: holding.subject.clone(),
            folder: holding.path.to_string_lossy().into(),
            bytes: kinds.values().sum(),
            kinds,
            unused_seconds: holding.unused_for.as_secs(),
            file_hit_rate: hit_rate(total(|run| run.reused), total(|run| run.parsed)),
            keyed_hit_rate: hit_rate(keyed.memory_hits + keyed.disk_hits, keyed.misses),
            sent_bytes: total(|run| run.sent_bytes),
            received_bytes: total(|run| run.received_bytes),
            runs,
        }
    }

    fn print(&self, output: &mut Output) -> io::Result<()> {
        let kinds: Vec<_> = self.kinds.iter().map(|(kind, bytes)| format!("{kind} {}", show_size(*bytes))).collect();
        output.line("")?;
        output.line(format!("{}: {}", self.subject, show_size(self.bytes)))?;
        output.line(format!("  {}", kinds.join(", ")))?;
        let files = percent(self.file_hit_rate);
        let keyed = percent(self.keyed_hit_rate);
        output.line(format!("  hits: files {files}, keyed values {keyed}"))?;
        if self.sent_bytes + self.received_bytes > 0 {
            let sent = show_size(self.sent_bytes);
            let received = show_size(self.received_bytes);
            output.line(format!("  remote: {sent} sent, {received} received"))?;
        }
        for run in self.runs.iter().rev().take(RUNS_SHOWN) {
            print_run(run, output)?;
        }
        Ok(())
    }
}

fn print_run(run: &Run, output: &mut Output) -> io::Result<()> {
    let Run { command, wall_ms, reused, parsed, .. } = run;
    let when = humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_secs(run.started));
    let usage = match (run.cpu_ms, run.peak_memory_bytes) {
        (Some(cpu_ms), Some(peak)) => format!(", {cpu_ms} ms CPU, {} peak", show_size(peak)),
        _ => String::new(),
    };
    output.line(format!("  {when} {command:<8} {wall_ms} ms{usage}; {reused} files reused, {parsed} parsed"))?;
    for discarded in &run.discarded {
        output.line(format!("      discarded {}: {}", discarded.file, discarded.reason))?;
    }
    Ok(())
}

fn hit_rate(hits: u64, misses: u64) -> Option<f64> {
    match hits + misses {
        0 => None,
        total => Some(hits as f64 / total as f64),
    }
}

fn percent(rate: Option<f64>) -> String {
    match rate {
        Some(rate) => format!("{:.0}%", rate * 100.0),
        None => "none".into(),
    }
}

/// A segment's kind; for other files, the subfolder.
fn kind(folder: &Path, file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    if let Some(stem) = name.strip_suffix(".idx") {
        return stem.split('-').next().unwrap_or(stem).into();
    }
    let subfolder = file.strip_prefix(folder).ok().and_then(|path| path.parent()?.iter().next());
    match subfolder {
        Some(name) if name != "indexes" => name.to_string_lossy().into(),
        _ => "metadata".into(),
    }
}
