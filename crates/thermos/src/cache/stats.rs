//! `thermos cache stats`.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use anyhow::Result;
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

pub(super) fn print(cache: &Cache, budget: Budget, output: &mut Output) -> Result<()> {
    let (projects, shared): (Vec<_>, Vec<_>) = cache.holdings().into_iter().partition(|holding| holding.is_project);
    let [projects, shared] = [projects, shared].map(|holdings| holdings.iter().map(Entry::of).collect::<Vec<_>>());
    let (root, bytes) = (cache.root().to_string_lossy(), cache.size());
    if output.is_json {
        let budget = json!({ "max_bytes": budget.max_bytes, "max_age_seconds": budget.max_age.as_secs() });
        return Ok(output.json(
            &json!({ "root": root, "bytes": bytes, "budget": budget, "projects": projects, "dependencies": shared }),
        )?);
    }
    let age = humantime::format_duration(budget.max_age);
    output.line(format!(
        "{root}: {} of {}, kept for {age} after its last use",
        show_size(bytes),
        show_size(budget.max_bytes)
    ))?;
    projects.iter().try_for_each(|project| project.print(output))?;
    if !shared.is_empty() {
        output.line("")?;
        output.line(format!("Shared by all projects: {}", show_size(shared.iter().map(|entry| entry.bytes).sum())))?;
        shared
            .iter()
            .try_for_each(|entry| output.line(format!("  {:>10}  {}", show_size(entry.bytes), entry.subject)))?;
    }
    Ok(())
}

impl Entry {
    fn of(holding: &Holding) -> Self {
        let mut kinds = BTreeMap::new();
        holding.files().for_each(|(path, bytes)| *kinds.entry(kind(&holding.path, &path)).or_default() += bytes);
        let runs = Run::history(&holding.path);
        let total = |field: fn(&Run) -> u64| runs.iter().map(field).sum::<u64>();
        let rate = |hits: u64, misses: u64| (hits + misses > 0).then(|| hits as f64 / (hits + misses) as f64);
        let keyed: Counts = runs.iter().map(|run| run.keyed).sum();
        Self {
            subject: holding.subject.clone(),
            folder: holding.path.to_string_lossy().into(),
            bytes: kinds.values().sum(),
            kinds,
            unused_seconds: holding.unused_for.as_secs(),
            file_hit_rate: rate(total(|run| run.reused), total(|run| run.parsed)),
            keyed_hit_rate: rate(keyed.memory_hits + keyed.disk_hits, keyed.misses),
            sent_bytes: total(|run| run.sent_bytes),
            received_bytes: total(|run| run.received_bytes),
            runs,
        }
    }

    fn print(&self, output: &mut Output) -> std::io::Result<()> {
        let percent = |rate: Option<f64>| rate.map_or("none".into(), |rate| format!("{:.0}%", rate * 100.0));
        let kinds: Vec<_> = self.kinds.iter().map(|(kind, bytes)| format!("{kind} {}", show_size(*bytes))).collect();
        output.line("")?;
        output.line(format!("{}: {}", self.subject, show_size(self.bytes)))?;
        output.line(format!("  {}", kinds.join(", ")))?;
        output.line(format!(
            "  hits: files {}, keyed values {}",
            percent(self.file_hit_rate),
            percent(self.keyed_hit_rate)
        ))?;
        if self.sent_bytes + self.received_bytes > 0 {
            output.line(format!(
                "  remote: {} sent, {} received",
                show_size(self.sent_bytes),
                show_size(self.received_bytes)
            ))?;
        }
        for run in self.runs.iter().rev().take(RUNS_SHOWN) {
            let when = humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_secs(run.started));
            let usage = run
                .cpu_ms
                .zip(run.peak_memory_bytes)
                .map(|(cpu, peak)| format!(", {cpu} ms CPU, {} peak", show_size(peak)));
            let (command, wall, usage) = (&run.command, run.wall_ms, usage.unwrap_or_default());
            output.line(format!(
                "  {when} {command:<8} {wall} ms{usage}; {} files reused, {} parsed",
                run.reused, run.parsed
            ))?;
            run.discarded
                .iter()
                .try_for_each(|it| output.line(format!("      discarded {}: {}", it.file, it.reason)))?;
        }
        Ok(())
    }
}

/// A segment's kind; for other files, the subfolder.
fn kind(folder: &Path, file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let subfolder = file.strip_prefix(folder).ok().and_then(|path| path.parent()?.iter().next());
    match name.strip_suffix(".idx") {
        Some(stem) => stem.split('-').next().unwrap_or(stem).into(),
        None => {
            subfolder.filter(|name| *name != "indexes").map_or("metadata".into(), |name| name.to_string_lossy().into())
        }
    }
}
