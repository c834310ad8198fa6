//! A team's cache. Objects are at `cas/<digest>`, and each commit's inventory is at `ac/<digest>`, as Bazel has it.

use std::path::Path;

use thermos_workspace::Workspace;

use crate::commits::{self, Commit};
use crate::http::Server;
use crate::settings::Settings;
use crate::{Error, Result, Transfer, inventory, parallel};

/// How far back a pull looks.
const MAX_ANCESTORS: usize = 200;

/// A remote cache.
pub struct Remote {
    server: Server,
}

impl Remote {
    /// The one that the environment names, or else the user's settings in `file`. There is no default.
    pub fn configured(file: Option<&Path>) -> Result<Option<Self>> {
        let Settings { remote, token } = Settings::load(file)?;
        let Some(address) = remote else { return Ok(None) };
        let server = Server::new(&address, token.as_deref())?;
        Ok(Some(Self { server }))
    }

    /// Completes the index, and stores it for the current commit. With `force`, also what the remote says it has.
    pub fn push(&self, workspace: &Workspace, with_bundles: bool, force: bool) -> Result<Transfer> {
        let commit = commits::recent(workspace.root(), 1)?.pop().ok_or(Error::new("there is no commit".into()))?;
        let put = |key: &str, bytes: &[u8]| -> Result<()> {
            self.server.put(key, bytes)?;
            workspace.count_traffic(bytes.len(), 0);
            Ok(())
        };
        let (inventory, transfer) = inventory::send(workspace, with_bundles, |object, bytes| {
            if !force && self.server.has(&object.key(), object.bytes)? {
                return Ok(false);
            }
            put(&object.key(), bytes)?;
            Ok(true)
        })?;
        put(&commit.key, &inventory)?;
        Ok(Transfer { commit: Some(commit.id), ..transfer })
    }

    /// Takes the index of the nearest commit that has one, if any has.
    pub fn pull(&self, workspace: &Workspace) -> Result<Option<Transfer>> {
        let _span = tracing::debug_span!("pull").entered();
        let get = |key: &str, limit: u64| -> Result<Option<Vec<u8>>> {
            let bytes = self.server.get(key, limit)?;
            workspace.count_traffic(0, bytes.as_ref().map_or(0, Vec::len));
            Ok(bytes)
        };
        let commits = commits::recent(workspace.root(), MAX_ANCESTORS)?;
        let Some((commit, inventory)) = nearest(&commits, |commit| get(&commit.key, inventory::MAX_BYTES))? else {
            return Ok(None);
        };
        let transfer = inventory::receive(workspace, &inventory, |object| {
            get(&object.key(), object.bytes)?.ok_or_else(|| Error::new(format!("the remote has lost {}", object.key())))
        })?;
        Ok(Some(Transfer { commit: Some(commit.id.clone()), ..transfer }))
    }
}

/// The first of `commits` that has an inventory, with that. `HEAD` is asked for alone, then the others in rounds.
fn nearest(
    commits: &[Commit],
    get: impl Fn(&Commit) -> Result<Option<Vec<u8>>> + Sync,
) -> Result<Option<(&Commit, Vec<u8>)>> {
    let (head, ancestors) = commits.split_at(commits.len().min(1));
    for round in std::iter::once(head).chain(ancestors.chunks(parallel::CONNECTIONS)) {
        for (commit, inventory) in round.iter().zip(parallel::try_map(round, &get)?) {
            if let Some(inventory) = inventory {
                return Ok(Some((commit, inventory)));
            }
        }
    }
    Ok(None)
}
