//! The bounded record of what recent runs did with a project's folder.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{Counts, Discarded, Folder, Format};

const FILE: &str = "history.json";
const FORMAT: Format = Format { kind: "history", schema: 1, version: "any" };
const MAX_RUNS: usize = 20;

/// One run of the program.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    /// The process.
    pub pid: u32,
    /// When it started, in seconds since 1970.
    pub started: u64,
    /// What it was asked to do.
    pub command: String,
    /// Its wall time in milliseconds.
    pub wall_ms: u64,
    /// Its processor time in milliseconds, where the platform tells.
    pub cpu_ms: Option<u64>,
    /// Its peak resident memory, where the platform tells.
    pub peak_memory_bytes: Option<u64>,
    /// Files whose stored results it used.
    pub reused: u64,
    /// Files that it had to parse.
    pub parsed: u64,
    /// Its use of keyed caches.
    pub keyed: Counts,
    /// Bytes that it sent to a remote cache.
    pub sent_bytes: u64,
    /// Bytes that it received from a remote cache.
    pub received_bytes: u64,
    /// Stored files that it could not use.
    pub discarded: Vec<Discarded>,
}

impl Run {
    /// This process so far.
    pub fn of_this_process(command: &str, started: std::time::SystemTime) -> Self {
        let (cpu, peak_memory_bytes) = usage().unzip();
        Self {
            pid: std::process::id(),
            started: started.duration_since(std::time::UNIX_EPOCH).unwrap_or_default().as_secs(),
            command: command.into(),
            wall_ms: started.elapsed().unwrap_or_default().as_millis() as u64,
            cpu_ms: cpu.map(|cpu| cpu.as_millis() as u64),
            peak_memory_bytes,
            ..Self::default()
        }
    }

    /// Adds the run to the folder's history, in place of an earlier record of the same run.
    pub fn record(self, folder: &Folder) -> std::io::Result<()> {
        let _lock = folder.lock("history.lock")?;
        let mut runs = Self::history(folder.path());
        runs.retain(|run| run.pid != self.pid || run.started != self.started);
        runs.push(self);
        let latest = &runs[runs.len().saturating_sub(MAX_RUNS)..];
        folder.write_json(FILE, &FORMAT, &latest)
    }

    /// The recent runs recorded in the folder at `path`, oldest first.
    pub fn history(path: &std::path::Path) -> Vec<Self> {
        crate::json::read(&path.join(FILE), &FORMAT).unwrap_or_default()
    }
}

/// Processor time and peak memory.
#[cfg(unix)]
fn usage() -> Option<(Duration, u64)> {
    // SAFETY: `rusage` is plain integers, and the call only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        if libc::getrusage(libc::RUSAGE_SELF, &mut usage) != 0 {
            return None;
        }
        usage
    };
    let time = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let cpu = time(usage.ru_utime) + time(usage.ru_stime);
    let peak_memory_bytes = usage.ru_maxrss as u64 * unit;
    Some((cpu, peak_memory_bytes))
}

#[cfg(not(unix))]
fn usage() -> Option<(Duration, u64)> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn history_keeps_the_latest_runs_once_each() {
        let dir = tempfile::tempdir().unwrap();
        let folder = crate::Cache::new(dir.path().into(), "1").project(dir.path());
        for pid in (0..30).chain([29]) {
            Run { pid, ..Run::default() }.record(&folder).unwrap();
        }
        let pids: Vec<_> = Run::history(folder.path()).iter().map(|run| run.pid).collect();
        assert_eq!(pids, Vec::from_iter(10..30));
    }
}
