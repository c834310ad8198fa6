//! Rename and moving files, in the richest form of edit that the client takes.

use std::path::{Path, PathBuf};

use lsp_types::{
    DocumentChangeOperation, DocumentChanges, FileOperationFilter, FileOperationPattern, FileOperationPatternKind,
    FileOperationRegistrationOptions, OneOf, OptionalVersionedTextDocumentIdentifier, PrepareRenameResponse,
    RenameFile, RenameFilesParams, RenameParams, ResourceOp, TextDocumentEdit, TextDocumentPositionParams, TextEdit,
    WorkspaceEdit, WorkspaceFileOperationsServerCapabilities,
};
use thermos_navigate::{Edit, FileChange, Plan, Refusal, Refused};
use thermos_workspace::Workspace;

use super::Context;
use crate::failure::Result;
use crate::positions::lsp_range;
use crate::uri;

/// How many places or files a warning names.
const MAX_NAMED: usize = 5;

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
    let files = accept(context.ask(at, |navigator, name| navigator.plan_rename(name, &params.new_name))?)?;
    Ok(Some(workspace_edit(context, files)))
}

/// Asks to be told before a Java file or a folder is renamed.
pub(super) fn file_operations() -> WorkspaceFileOperationsServerCapabilities {
    let filter = |glob: &str, kind| FileOperationFilter {
        scheme: Some("file".into()),
        pattern: FileOperationPattern { glob: glob.into(), matches: Some(kind), options: None },
    };
    let filters =
        vec![filter("**/*.java", FileOperationPatternKind::File), filter("**", FileOperationPatternKind::Folder)];
    WorkspaceFileOperationsServerCapabilities {
        will_rename: Some(FileOperationRegistrationOptions { filters }),
        ..Default::default()
    }
}

/// The client applies the edit, and then moves the files itself.
pub(super) fn will_rename_files(context: &Context, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
    let mut moves = Vec::new();
    for file in &params.files {
        moves.extend(uri::to_path(&file.old_uri).zip(uri::to_path(&file.new_uri)));
    }
    // Of nested folders, the outer one sees more.
    let mut workspaces: Vec<_> = context.workspaces.iter().collect();
    workspaces.sort_by_key(|workspace| workspace.root().as_os_str().len());
    let mut files = Vec::new();
    for workspace in workspaces {
        let is_here = |(old, _): &mut (PathBuf, PathBuf)| locate(workspace, old).starts_with(workspace.root());
        let here = moves.extract_if(.., is_here);
        let here: Vec<_> = here.map(|(old, new)| (locate(workspace, &old), locate(workspace, &new))).collect();
        if here.is_empty() {
            continue;
        }
        let planned = context.query_in(workspace, |navigator| navigator.plan_moves(&here))?;
        // A client may move the files all the same, and show no error.
        let accepted =
            accept(planned).inspect_err(|Refusal(reason)| tracing::warn!("the code is not updated: {reason}"));
        for mut file in accepted? {
            file.new_path.take_if(|_| here.iter().any(|(old, _)| file.path.starts_with(old)));
            files.push(file);
        }
    }
    Ok((!files.is_empty()).then(|| workspace_edit(context, files)))
}

/// The last name stays as it is spelt: it may be a link, or differ from a file's in case alone.
fn locate(workspace: &Workspace, path: &Path) -> PathBuf {
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => workspace.locate(folder).join(name),
        _ => path.to_owned(),
    }
}

/// A possible place in Java refuses the plan. Any other is warned of.
fn accept(planned: std::result::Result<Plan, Refused>) -> std::result::Result<Vec<FileChange>, Refusal> {
    let plan = planned.map_err(|refused| Refusal(refused.reason))?;
    if let Some(refusal) = plan.refusal_for_possible_use() {
        return Err(refusal);
    }
    if !plan.warnings.is_empty() {
        tracing::warn!("{}", first_few(&plan.warnings));
    }
    let places: Vec<_> = plan.possible.iter().map(|place| plan.place_of(place)).collect();
    if !places.is_empty() {
        tracing::warn!("these places outside Java may need the new name too: {}", first_few(&places));
    }
    Ok(plan.files)
}

fn first_few(items: &[String]) -> String {
    match items.split_at_checked(MAX_NAMED) {
        Some((first, rest)) if !rest.is_empty() => format!("{}; and {} more", first.join("; "), rest.len()),
        _ => items.join("; "),
    }
}

fn workspace_edit(context: &Context, mut files: Vec<FileChange>) -> WorkspaceEdit {
    if !context.client.rename_files {
        let mut moves = Vec::new();
        for file in &mut files {
            if let Some(new) = file.new_path.take() {
                moves.push(format!("rename {} to {}", file.path.display(), new.display()));
            }
        }
        if !moves.is_empty() {
            tracing::warn!("this editor cannot rename files: {}", first_few(&moves));
        }
    }
    // Either capability allows `documentChanges` (LSP 3.17, WorkspaceEdit). Neovim declares only the second.
    if context.client.document_changes || context.client.rename_files {
        document_changes(context, files)
    } else {
        plain_changes(context, files)
    }
}

fn plain_changes(context: &Context, files: Vec<FileChange>) -> WorkspaceEdit {
    let edited = files.into_iter().filter(|file| !file.edits.is_empty());
    let changes = edited.map(|file| (context.uri(&file.path), file.edits.into_iter().map(text_edit).collect()));
    WorkspaceEdit::new(changes.collect())
}

fn document_changes(context: &Context, files: Vec<FileChange>) -> WorkspaceEdit {
    let mut operations = Vec::new();
    let mut moves = Vec::new();
    for file in files {
        let uri = context.uri(&file.path);
        if let Some(new) = &file.new_path {
            let rename =
                RenameFile { old_uri: uri.clone(), new_uri: context.uri(new), options: None, annotation_id: None };
            moves.push(DocumentChangeOperation::Op(ResourceOp::Rename(rename)));
        }
        if !file.edits.is_empty() {
            let version = context.documents.version(&file.path);
            operations.push(DocumentChangeOperation::Edit(TextDocumentEdit {
                text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
                edits: file.edits.into_iter().map(text_edit).map(OneOf::Left).collect(),
            }));
        }
    }
    operations.extend(moves);
    WorkspaceEdit { document_changes: Some(DocumentChanges::Operations(operations)), ..Default::default() }
}

fn text_edit(edit: Edit) -> TextEdit {
    TextEdit::new(lsp_range(edit.range), edit.text)
}
