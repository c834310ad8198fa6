//! The notifications that the server acts on.

use lsp_server::{Notification, RequestId};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Notification as _,
};
use serde::Deserialize;
use serde_json::Value;

use super::folder_uris;
use crate::transport::request_id;

pub(crate) enum ClientNotification {
    Cancel(RequestId),
    /// A document was opened or edited.
    Changed(Change),
    Closed {
        uri: String,
    },
    /// Which files is left to the workspace to find out.
    FilesChanged,
    FoldersChanged {
        added: Vec<String>,
        removed: Vec<String>,
    },
}

/// The parameters of `didOpen`, `didChange` and `didClose`. Those of `lsp-types` insist on a `version` and a
/// `languageId`; an edit that was dropped for their sake would make every later answer wrong.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Change {
    pub(crate) text_document: Versioned,
    #[serde(default)]
    pub(crate) content_changes: Vec<Replacement>,
}

#[derive(Deserialize)]
pub(crate) struct Versioned {
    pub(crate) uri: String,
    pub(crate) version: Option<i64>,
    /// Present when the document is opened.
    pub(crate) text: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct Replacement {
    /// `None` for the whole text.
    pub(crate) range: Option<lsp_types::Range>,
    pub(crate) text: String,
}

impl ClientNotification {
    /// `None` if it is of no interest, or malformed.
    pub(crate) fn read(Notification { method, params }: Notification) -> Option<Self> {
        match method.as_str() {
            Cancel::METHOD => Some(Self::Cancel(request_id(&params["id"]))),
            DidOpenTextDocument::METHOD | DidChangeTextDocument::METHOD => change(&method, params).map(Self::Changed),
            DidCloseTextDocument::METHOD => Some(Self::Closed { uri: change(&method, params)?.text_document.uri }),
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => Some(Self::FilesChanged),
            DidChangeWorkspaceFolders::METHOD => Some(Self::FoldersChanged {
                added: folder_uris(&params["event"]["added"]),
                removed: folder_uris(&params["event"]["removed"]),
            }),
            _ => None,
        }
    }
}

fn change(method: &str, params: Value) -> Option<Change> {
    serde_json::from_value(params).inspect_err(|error| tracing::info!("ignoring a malformed {method}: {error}")).ok()
}
