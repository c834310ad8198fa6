//! `workspace/executeCommand`.

use lsp_server::ErrorCode;

use super::Request;
use crate::transport::{Failure, Reply, reply};

pub(super) const NAMES: [&str; 2] = ["thermos.sync", "thermos.doctor"];

/// Each command returns the report of `doctor` as text; `sync` does so when it is done.
pub(super) fn execute(request: &Request) -> Reply {
    let command = request.param::<String>("/command")?;
    if !NAMES.contains(&&*command) {
        return Err(Failure::new(
            ErrorCode::InvalidParams,
            format!("there is no command `{command}`; there are {NAMES:?}"),
        ));
    }
    let mut outcomes: Vec<_> =
        request.workspaces.iter().filter(|_| command == NAMES[0]).map(|workspace| workspace.sync(false)).collect();
    // One folder among several may well have no build.
    if outcomes.iter().all(Result::is_err) {
        outcomes.pop().transpose()?;
    }
    let mut reports: Vec<_> = outcomes.into_iter().filter_map(Result::err).map(|error| format!("{error}\n")).collect();
    for workspace in &request.workspaces {
        reports.push(request.query_in(workspace, |navigator| navigator.doctor())?.to_string());
    }
    reply(reports.join("\n"))
}
