//! The parameters of `initialize`. Whatever is malformed in them counts as absent.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Capabilities, folder_uris};
use crate::failure::{Failure, Result};
use crate::uri;

pub(crate) struct Initialize {
    pub(crate) capabilities: Capabilities,
    /// The URIs of the workspace's folders.
    pub(crate) roots: Vec<String>,
    pub(crate) process_id: Option<i64>,
    pub(crate) jdk: Option<PathBuf>,
    pub(crate) wants_status: bool,
    pub(crate) wants_diagnostics: bool,
}

impl Initialize {
    pub(crate) fn read(params: &Value) -> Result<Self> {
        if !params.is_object() {
            return Err(Failure::invalid_params("`initialize` needs an object"));
        }
        let options = &params["initializationOptions"];
        Ok(Self {
            capabilities: Capabilities::read(&params["capabilities"], options),
            roots: roots(params),
            process_id: params["processId"].as_i64(),
            jdk: path(&options["jdk"]).map(Path::to_owned),
            wants_status: options["status"].as_bool().unwrap_or(false),
            wants_diagnostics: options["diagnostics"].as_bool().unwrap_or(true),
        })
    }
}

/// The protocol has had three ways to name the workspace. The latest that is used counts.
fn roots(params: &Value) -> Vec<String> {
    let folders = folder_uris(&params["workspaceFolders"]);
    if !folders.is_empty() {
        return folders;
    }
    if let Some(root) = params["rootUri"].as_str() {
        return vec![root.to_owned()];
    }
    match path(&params["rootPath"]) {
        Some(root) => vec![uri::from_path(root)],
        None => Vec::new(),
    }
}

fn path(json: &Value) -> Option<&Path> {
    json.as_str().filter(|path| !path.is_empty()).map(Path::new)
}
