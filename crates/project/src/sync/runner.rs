//! Runs a build's tool, and collects the reports that it writes.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{fs, io};

use super::SyncError;

/// Of the scripts that start Maven and Gradle.
const SCRIPT_ENDINGS: &[&str] = if cfg!(windows) { &[".cmd", ".bat"] } else { &[""] };
/// How much of a failed tool's output goes into the error.
const MAX_QUOTED_LINES: usize = 8;

pub(super) struct Runner<'r> {
    pub(super) root: &'r Path,
    /// A folder in the cache for the tool's reports.
    pub(super) scratch: &'r Path,
    pub(super) java_home: Option<&'r Path>,
    pub(super) is_loud: bool,
}

pub(super) struct Report {
    /// The file's name, without `.txt`.
    pub(super) name: String,
    pub(super) text: String,
}

impl Runner<'_> {
    /// Runs the build's own `wrapper` if it has one, and else `program`.
    pub(super) fn run(&self, wrapper: &str, program: &str, arguments: &[&str]) -> Result<(), SyncError> {
        let Some(tool) = script_in(self.root, wrapper).or_else(|| script_on_path(program)) else {
            return Err(SyncError(format!("the build has no wrapper, and `{program}` is not on PATH")));
        };
        let mut output = self.output(&mut Command::new(&tool), arguments);
        if output.is_err() {
            // A wrapper often loses its executable bit in an archive.
            output = self.output(Command::new("sh").arg(&tool), arguments);
        }
        let output = output.map_err(|error| SyncError(format!("cannot run {}: {error}", tool.display())))?;
        if output.status.success() {
            return Ok(());
        }
        let mut message = format!("{} failed ({})", tool.display(), output.status);
        let printed = [output.stdout, output.stderr].concat();
        for line in
            String::from_utf8_lossy(&printed).lines().filter(|line| !line.trim().is_empty()).take(MAX_QUOTED_LINES)
        {
            message += "\n";
            message += line;
        }
        Err(SyncError(message))
    }

    fn output(&self, command: &mut Command, arguments: &[&str]) -> io::Result<Output> {
        command.args(arguments).current_dir(self.root).stdin(Stdio::null());
        if let Some(home) = self.java_home {
            command.env("JAVA_HOME", home);
        }
        if self.is_loud {
            command.stdout(io::stderr()).stderr(Stdio::inherit());
        }
        command.output()
    }

    /// Sorted by name.
    pub(super) fn reports(&self) -> Vec<Report> {
        let Ok(listing) = fs::read_dir(self.scratch) else { return Vec::new() };
        let mut reports = Vec::new();
        for entry in listing.flatten() {
            if let Some(file_name) = entry.file_name().to_str()
                && let Some(name) = file_name.strip_suffix(".txt")
                && let Ok(text) = fs::read_to_string(entry.path())
            {
                reports.push(Report { name: name.to_owned(), text });
            }
        }
        reports.sort_by(|a, b| a.name.cmp(&b.name));
        reports
    }
}

fn script_in(folder: &Path, name: &str) -> Option<PathBuf> {
    SCRIPT_ENDINGS.iter().map(|ending| folder.join(format!("{name}{ending}"))).find(|path| path.is_file())
}

fn script_on_path(name: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH")?;
    std::env::split_paths(&path).filter(|folder| folder.is_absolute()).find_map(|folder| script_in(&folder, name))
}
