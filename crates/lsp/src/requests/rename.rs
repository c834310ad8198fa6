//! Rename, in the richest form of edit that the client takes.

use lsp_server::ErrorCode;
use lsp_types::TextEdit;
use serde_json::{Map, json};
use thermos_navigate::{Edit, Refusal};

use super::{Request, range};
use crate::transport::{Failure, Reply, reply};

pub(super) fn prepare(request: &Request) -> Reply {
    let prepared = request
        .ask(|navigator, selection| selection.is_name().then(|| navigator.prepare_rename(selection)).transpose())?;
    reply(prepared.transpose()?.map(|(at, name)| json!({ "range": range(at), "placeholder": name })))
}

pub(super) fn rename(request: &Request) -> Reply {
    let new_name = request.param::<String>("/newName")?;
    let rename = request.ask(|navigator, selection| navigator.rename(selection, &new_name))??;
    let text_edits = |edits: &[Edit]| {
        edits.iter().map(|edit| TextEdit::new(range(edit.range), edit.text.clone())).collect::<Vec<_>>()
    };
    // Either capability allows `documentChanges` (LSP 3.17, WorkspaceEdit). Neovim declares only this one.
    let can_move = request.client.lists("/workspace/workspaceEdit/resourceOperations", "rename");
    for (old, new) in rename.moved.iter().filter(|_| !can_move) {
        tracing::warn!("this editor cannot rename files: rename {} to {}", old.display(), new.display());
    }
    if !can_move && !request.client.can("/workspace/workspaceEdit/documentChanges") {
        let changes: Map<_, _> =
            rename.edits.iter().map(|(path, edits)| (request.uri(path), json!(text_edits(edits)))).collect();
        return reply(json!({ "changes": changes }));
    }
    let edits = rename.edits.iter().map(|(path, edits)| {
        let document = json!({ "uri": request.uri(path), "version": request.documents.versions.get(&**path) });
        json!({ "textDocument": document, "edits": text_edits(edits) })
    });
    let moved = rename.moved.iter().filter(|_| can_move);
    let moved =
        moved.map(|(old, new)| json!({ "kind": "rename", "oldUri": request.uri(old), "newUri": request.uri(new) }));
    reply(json!({ "documentChanges": edits.chain(moved).collect::<Vec<_>>() }))
}

impl From<Refusal> for Failure {
    fn from(Refusal(reason): Refusal) -> Self {
        Self::new(ErrorCode::RequestFailed, reason)
    }
}
