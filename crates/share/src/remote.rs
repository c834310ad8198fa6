//! A team's cache. Objects are at `cas/<digest>`, and each commit's inventory is at `ac/<digest>`, as Bazel has it.

use std::path::Path;

use thermos_workspace::Workspace;

use crate::commits::{self, Commit};
use crate::http::Server;
use crate::settings::Settings;
use crate::{Error, Result, Transfer, inventory};

/// How far back a pull looks.
const MAX_ANCESTORS: usize = 200;

pub struct Remote(Server);

impl Remote {
    /// The one that the environment names, or else the user's settings in `file`. There is no default.
    pub fn configured(file: Option<&Path>) -> Result<Option<Self>> {
        let Settings { remote, token } = Settings::load(file)?;
        remote.map(|address| Server::new(&address, token.as_deref()).map(Self)).transpose()
    }

    /// Completes the index, and stores it for the current commit. With `force`, also what the remote says it has.
    pub fn push(&self, workspace: &Workspace, with_bundles: bool, force: bool) -> Result<Transfer> {
        let commit = commits::recent(workspace.root(), 1)?.pop().ok_or(Error::new("there is no commit".into()))?;
        let put = |key: &str, bytes: &[u8]| self.0.put(key, bytes).map(|()| workspace.count_traffic(bytes.len(), 0));
        let (inventory, transfer) = inventory::send(workspace, with_bundles, |object, bytes| {
            let is_lacking = force || !self.0.has(&object.key(), object.bytes)?;
            is_lacking.then(|| put(&object.key(), bytes)).transpose().map(|sent| sent.is_some())
        })?;
        put(&commit.key, &inventory).map(|()| Transfer { commit: Some(commit.id), ..transfer })
    }

    /// Takes the index of the nearest commit that has one, if any has.
    pub fn pull(&self, workspace: &Workspace) -> Result<Option<Transfer>> {
        let _span = tracing::debug_span!("pull").entered();
        let get = |key: &str, limit: u64| {
            self.0.get(key, limit).inspect(|it| workspace.count_traffic(0, it.as_ref().map_or(0, Vec::len)))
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

fn nearest(
    commits: &[Commit],
    get: impl Fn(&Commit) -> Result<Option<Vec<u8>>> + Sync,
) -> Result<Option<(&Commit, Vec<u8>)>> {
    let (head, ancestors) = commits.split_at(commits.len().min(1));
    for round in std::iter::once(head).chain(ancestors.chunks(inventory::CONNECTIONS)) {
        for (commit, inventory) in round.iter().zip(inventory::each(round, &get)?) {
            if let Some(inventory) = inventory {
                return Ok(Some((commit, inventory)));
            }
        }
    }
    Ok(None)
}
