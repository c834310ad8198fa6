//! `workspace/executeCommand`.

use lsp_types::{ExecuteCommandParams, LSPAny};

use super::Context;
use crate::failure::{Failure, Result};

const SYNC: &str = "thermos.sync";
const DOCTOR: &str = "thermos.doctor";
pub(super) const ALL: [&str; 2] = [SYNC, DOCTOR];

/// Each command returns the report of `doctor` as text; `sync` does so when it is done.
pub(super) fn execute(context: &Context, params: ExecuteCommandParams) -> Result<Option<LSPAny>> {
    let mut reports = match params.command.as_str() {
        SYNC => sync(context)?,
        DOCTOR => Vec::new(),
        unknown => return Err(Failure::invalid_params(format!("there is no command `{unknown}`; there are {ALL:?}"))),
    };
    for workspace in &context.workspaces {
        let report = context.query_in(workspace, |navigator| navigator.doctor())?;
        reports.push(report.to_string());
    }
    Ok(Some(reports.join("\n").into()))
}

/// Returns a line for each folder that failed. One among several may well have no build, so it fails only if all do.
fn sync(context: &Context) -> Result<Vec<String>> {
    let mut errors = Vec::new();
    for workspace in &context.workspaces {
        if let Err(error) = workspace.sync(false) {
            errors.push(error);
        }
    }
    if errors.len() == context.workspaces.len()
        && let Some(last) = errors.pop()
    {
        return Err(last.into());
    }
    Ok(errors.iter().map(|error| format!("{error}\n")).collect())
}
