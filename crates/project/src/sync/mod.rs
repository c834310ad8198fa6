//! Asks the build tools themselves for class paths. This is the only code that runs anything of the workspace's.

mod gradle;
mod maven;
mod stored;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use stored::BuildState;
pub use stored::SYNC_FILE;
pub(crate) use stored::stored;

use crate::Context;
use crate::builds::{self, Tool};
use crate::inputs::Disk;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SyncError(String);

/// Runs each build's tool, which downloads what is missing, and stores what it reports. Its output goes to standard
/// error if `is_loud`, and otherwise into the error, if there is one.
pub fn sync(context: &Context, is_loud: bool) -> Result<(), SyncError> {
    let disk = Disk::new(context.root);
    let (builds, mut project) = (builds::find(&disk, context.build_files), crate::read_builds(&disk, context));
    if builds.is_empty() {
        return Err(SyncError(format!("there is no Maven or Gradle build in {}", context.root.display())));
    }
    let failed = |error: std::io::Error| SyncError(format!("cannot write to the cache: {error}"));
    let build_state = BuildState::of(&disk, context.folder);
    let _lock = context.folder.lock("sync.lock").map_err(failed)?;
    for build in &builds {
        let scratch = context.folder.create("sync").map_err(failed)?;
        let runner = Runner { root: &build.root, scratch: &scratch, java_home: context.java_home, is_loud };
        let result = match build.tool {
            Tool::Maven => maven::sync(&runner, &disk, &mut project),
            Tool::Gradle => gradle::sync(&runner, &disk, &mut project),
        };
        _ = std::fs::remove_dir_all(&scratch);
        result?;
    }
    project.drop_unused_libraries();
    project.origin += ", synced";
    stored::store(context.folder, build_state, project).map_err(failed)
}

struct Runner<'r> {
    root: &'r Path,
    /// A folder in the cache for the tool's reports.
    scratch: &'r Path,
    java_home: Option<&'r Path>,
    is_loud: bool,
}

impl Runner<'_> {
    /// Runs the build's own `wrapper` if it has one, and else `program`.
    fn run(&self, wrapper: &str, program: &str, arguments: &[String]) -> Result<(), SyncError> {
        let endings: &[&str] = if cfg!(windows) { &[".cmd", ".bat"] } else { &[""] };
        let wrapper =
            endings.iter().map(|ending| self.root.join(format!("{wrapper}{ending}"))).find(|path| path.is_file());
        let on_path = || {
            let folders: Vec<PathBuf> =
                std::env::split_paths(&std::env::var_os("PATH")?).filter(|folder| folder.is_absolute()).collect();
            folders
                .iter()
                .flat_map(|folder| endings.iter().map(move |ending| folder.join(format!("{program}{ending}"))))
                .find(|it| it.is_file())
        };
        let tool = wrapper
            .or_else(on_path)
            .ok_or_else(|| SyncError(format!("the build has no wrapper, and `{program}` is not on PATH")))?;
        let run = |mut command: Command| {
            command
                .args(arguments)
                .current_dir(self.root)
                .stdin(Stdio::null())
                .envs(self.java_home.map(|home| ("JAVA_HOME", home)));
            if self.is_loud {
                command.stdout(std::io::stderr()).stderr(Stdio::inherit());
            }
            command.output()
        };
        // A wrapper often loses its executable bit in an archive.
        let output = run(Command::new(&tool)).or_else(|_| {
            run({
                let mut shell = Command::new("sh");
                shell.arg(&tool);
                shell
            })
        });
        let output = output.map_err(|error| SyncError(format!("cannot run {}: {error}", tool.display())))?;
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let first_lines: String =
            said.lines().filter(|line| !line.trim().is_empty()).take(8).flat_map(|line| ["\n", line]).collect();
        if output.status.success() {
            Ok(())
        } else {
            Err(SyncError(format!("{} failed ({}){first_lines}", tool.display(), output.status)))
        }
    }

    /// Each report's file name and text.
    fn reports(&self) -> Vec<(String, String)> {
        let files = std::fs::read_dir(self.scratch).into_iter().flatten().flatten();
        let mut reports: Vec<_> = files
            .filter_map(|it| {
                Some((
                    it.file_name().into_string().ok()?.strip_suffix(".txt")?.to_owned(),
                    std::fs::read_to_string(it.path()).ok()?,
                ))
            })
            .collect();
        reports.sort();
        reports
    }
}
