//! `thermos cache export`, `import`, `push` and `pull`, and the pull of a cold start.

use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::json;
use thermos_share::{Remote, Transfer};
use thermos_workspace::Workspace;

use crate::arguments::{Global, Sharing};
use crate::output::{Output, Status};
use crate::units::{count, show_size};

pub(super) fn run(global: &Global, command: &Sharing, output: &mut Output) -> Result<Status> {
    let workspace = global.workspace(None)?;
    let (verb, transfer) = match command {
        Sharing::Export { file, dependencies } => {
            ("export", thermos_share::export(&workspace, file, *dependencies).map(Some))
        }
        Sharing::Import { file } => ("import", thermos_share::import(&workspace, file).map(Some)),
        Sharing::Push { dependencies, force } => ("push", remote()?.push(&workspace, *dependencies, *force).map(Some)),
        Sharing::Pull => ("pull", remote()?.pull(&workspace)),
    };
    workspace.finish(verb);
    let transfer = transfer?;
    let work = workspace.work();
    if output.is_json {
        let mut report = json!(transfer.clone().unwrap_or_default());
        report["files"] = json!(work.files);
        report["parsed"] = json!(work.parsed);
        output.json(&report)?;
    } else if let Some(transfer) = &transfer {
        let files = count(work.files, "file");
        output.line(format!("{verb}ed {}; {files}, {} parsed", describe(transfer), work.parsed))?;
    } else {
        let version = thermos_workspace::ANALYSIS_VERSION;
        output.line(format!("the remote has no index by Thermos {version} for this commit or its recent ancestors"))?;
    }
    Ok(Status::success_if(transfer.is_some()))
}

/// The remote, for a command that cannot do without one.
fn remote() -> Result<Remote> {
    let settings = settings_file();
    let shown = settings.as_ref().map_or("your settings".into(), |file| file.display().to_string());
    Remote::configured(settings.as_deref())?
        .with_context(|| format!("no remote is configured: set THERMOS_REMOTE, or `remote` in {shown}"))
}

/// Whatever goes wrong costs one warning.
pub(crate) fn pull_if_configured(workspace: &Workspace) {
    let pulled = match Remote::configured(settings_file().as_deref()) {
        Ok(Some(remote)) => remote.pull(workspace),
        Ok(None) => return,
        Err(error) => Err(error),
    };
    match pulled {
        Ok(Some(transfer)) => tracing::info!("pulled {}", describe(&transfer)),
        Ok(None) => {}
        Err(error) if error.is_without_commit() => {}
        Err(error) => tracing::warn!("cannot pull the index: {error}. It is made here instead"),
    }
}

/// Whether there may be a remote. Costs one `stat`.
pub(crate) fn may_have_remote() -> bool {
    std::env::var_os("THERMOS_REMOTE").is_some() || settings_file().is_some_and(|file| file.exists())
}

fn settings_file() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("thermos").join("config.toml"))
}

fn describe(Transfer { objects, transferred, bytes, commit, .. }: &Transfer) -> String {
    let commit = commit.as_ref().map(|id| format!(" for commit {id:.12}")).unwrap_or_default();
    format!("{transferred} of {} ({}){commit}", count(*objects, "object"), show_size(*bytes))
}
