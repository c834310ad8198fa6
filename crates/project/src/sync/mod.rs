//! Asks the build tools themselves for class paths. This is the only code that runs anything of the workspace's.

mod gradle;
mod maven;
mod runner;
mod stored;

use runner::Runner;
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
    let builds = builds::find(&disk, context.build_files);
    let mut project = crate::read_builds(&disk, context);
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
