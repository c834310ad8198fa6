//! Rename, in the richest form of edit that the client takes.

use lsp_types::{
    DocumentChangeOperation, DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, PrepareRenameResponse,
    RenameFile, RenameParams, ResourceOp, TextDocumentEdit, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};
use thermos_navigate::{Edit, Rename};

use super::Context;
use crate::failure::Result;
use crate::positions::lsp_range;

pub(super) fn prepare(context: &Context, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
    let prepared = context.ask(params.position, |navigator, selection| {
        if selection.is_name() { navigator.prepare_rename(selection).map(Some) } else { Ok(None) }
    })?;
    let Some(prepared) = prepared else { return Ok(None) };
    let (range, placeholder) = prepared?;
    Ok(Some(PrepareRenameResponse::RangeWithPlaceholder { range: lsp_range(range), placeholder }))
}

pub(super) fn rename(context: &Context, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let at = params.text_document_position.position;
    let mut rename = context.ask(at, |navigator, name| navigator.rename(name, &params.new_name))??;
    if !context.client.rename_files
        && let Some((old, new)) = rename.moved.take()
    {
        tracing::warn!("this editor cannot rename files: rename {} to {}", old.display(), new.display());
    }
    // Either capability allows `documentChanges` (LSP 3.17, WorkspaceEdit). Neovim declares only the second.
    if context.client.document_changes || context.client.rename_files {
        Ok(Some(document_changes(context, rename)))
    } else {
        Ok(Some(plain_changes(context, rename)))
    }
}

fn plain_changes(context: &Context, rename: Rename) -> WorkspaceEdit {
    let files = rename.edits.into_iter();
    let changes = files.map(|(path, edits)| (context.uri(&path), edits.into_iter().map(text_edit).collect()));
    WorkspaceEdit::new(changes.collect())
}

fn document_changes(context: &Context, rename: Rename) -> WorkspaceEdit {
    let mut operations = Vec::new();
    for (path, edits) in rename.edits {
        let version = context.documents.version(&path);
        operations.push(DocumentChangeOperation::Edit(TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri: context.uri(&path), version },
            edits: edits.into_iter().map(text_edit).map(OneOf::Left).collect(),
        }));
    }
    if let Some((old, new)) = rename.moved {
        operations.push(DocumentChangeOperation::Op(ResourceOp::Rename(RenameFile {
            old_uri: context.uri(&old),
            new_uri: context.uri(&new),
            options: None,
            annotation_id: None,
        })));
    }
    WorkspaceEdit { document_changes: Some(DocumentChanges::Operations(operations)), ..Default::default() }
}

fn text_edit(edit: Edit) -> TextEdit {
    TextEdit::new(lsp_range(edit.range), edit.text)
}
