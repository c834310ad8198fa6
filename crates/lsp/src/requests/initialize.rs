//! What the server announces in its answer to `initialize`.

use lsp_types::{
    DeclarationCapability, ExecuteCommandOptions, OneOf, RenameOptions, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions, WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use serde::Serialize;

use super::{commands, rename, tokens};
use crate::params::Capabilities;

/// That of `lsp-types` has no place for `typeHierarchyProvider`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct InitializeResult {
    capabilities: AllCapabilities,
    server_info: ServerInfo,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct AllCapabilities {
    #[serde(flatten)]
    others: ServerCapabilities,
    type_hierarchy_provider: bool,
}

pub(crate) fn initialize_result(client: &Capabilities) -> InitializeResult {
    InitializeResult {
        capabilities: AllCapabilities { others: capabilities(client), type_hierarchy_provider: true },
        server_info: ServerInfo { name: "thermos".into(), version: Some(env!("CARGO_PKG_VERSION").into()) },
    }
}

fn capabilities(client: &Capabilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let rename = if client.prepare_rename {
        OneOf::Right(RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() })
    } else {
        OneOf::Left(true)
    };
    let commands = ExecuteCommandOptions { commands: commands::ALL.map(String::from).into(), ..Default::default() };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        position_encoding: Some(client.position_encoding()),
        text_document_sync: Some(sync.into()),
        definition_provider: Some(OneOf::Left(true)),
        declaration_provider: Some(DeclarationCapability::Simple(true)),
        type_definition_provider: Some(true.into()),
        implementation_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens::options().into()),
        execute_command_provider: Some(commands),
        rename_provider: Some(rename),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: client.will_rename_files.then(rename::file_operations),
        }),
        ..Default::default()
    }
}
