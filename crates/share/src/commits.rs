//! The commits of a workspace, and the keys under which a remote has their indexes.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::inventory::{FORMAT, platform, sha256};
use crate::{Error, Result};

pub(crate) struct Commit {
    pub(crate) id: String,
    pub(crate) key: String,
}

/// `HEAD` and its ancestors, nearest first.
pub(crate) fn recent(root: &Path, count: usize) -> Result<Vec<Commit>> {
    // Two workspaces in one repository have different indexes.
    let folder = git(root, &["rev-parse", "--show-prefix"])?;
    let layouts = [thermos_index::schemas(), format!("{FORMAT:?}"), platform()].join("\n");
    let commit = |id: &str| {
        let name = format!("thermos\n{layouts}\n{}\n{id}", folder.trim_end());
        Commit { id: id.into(), key: format!("ac/{}", sha256(name.as_bytes())) }
    };
    let ids = git(root, &["rev-list", &format!("--max-count={count}"), "HEAD", "--"])?;
    Ok(ids.lines().map(commit).collect())
}

/// Only plumbing that reads commits: unlike `git status`, it starts no program that a repository's settings name.
fn git(root: &Path, arguments: &[&str]) -> Result<String> {
    let mut git = Command::new("git");
    git.arg("-C").arg(root).args(arguments).env("GIT_NO_LAZY_FETCH", "1").stdin(Stdio::null());
    let reason = match git.output() {
        Ok(output) if output.status.success() => return Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        Ok(output) => String::from_utf8_lossy(&output.stderr).lines().next().unwrap_or_default().to_owned(),
        Err(error) => format!("cannot run git: {error}"),
    };
    let message = format!("a remote keeps indexes by git commit, and {} has none ({reason})", root.display());
    Err(Error { message, is_without_commit: true })
}
