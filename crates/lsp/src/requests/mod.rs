//! The requests that the server answers, and what their handlers share.

mod commands;
mod hierarchy;
mod locations;
mod rename;
mod structure;
mod symbols;
mod text;
mod tokens;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use thermos_navigate::{Navigator, Range, Selection};
use thermos_workspace::{Cancel, Error, Text, Workspace};

use crate::client::Client;
use crate::documents::{Documents, position};
use crate::transport::{Failure, Reply};

pub(crate) fn handler(method: &str) -> Option<fn(&Request) -> Reply> {
    Some(match method {
        "textDocument/definition" => |request| locations::go_to(request, "definition", |it, at| it.definition(at)),
        "textDocument/declaration" => |request| locations::go_to(request, "declaration", |it, at| it.declaration(at)),
        "textDocument/typeDefinition" => {
            |request| locations::go_to(request, "typeDefinition", |it, at| it.type_definition(at))
        }
        "textDocument/implementation" => {
            |request| locations::go_to(request, "implementation", |it, at| it.implementations(at))
        }
        "textDocument/references" => locations::references,
        "textDocument/documentHighlight" => text::highlights,
        "textDocument/hover" => text::hover,
        "textDocument/documentSymbol" => symbols::document,
        "workspace/symbol" => symbols::workspace,
        "textDocument/prepareCallHierarchy" => |request| hierarchy::prepare(request, |it, at| it.call_item(at)),
        "callHierarchy/incomingCalls" => |request| hierarchy::calls(request, "from", |it, at| it.callers(at)),
        "callHierarchy/outgoingCalls" => |request| hierarchy::calls(request, "to", |it, at| it.callees(at)),
        "textDocument/prepareTypeHierarchy" => |request| hierarchy::prepare(request, |it, at| it.type_item(at)),
        "typeHierarchy/supertypes" => |request| hierarchy::types(request, |it, at| it.supertypes(at)),
        "typeHierarchy/subtypes" => |request| hierarchy::types(request, |it, at| it.subtypes(at)),
        "textDocument/prepareRename" => rename::prepare,
        "textDocument/rename" => rename::rename,
        "textDocument/foldingRange" => structure::folds,
        "textDocument/selectionRange" => structure::selections,
        "textDocument/semanticTokens/full" => tokens::full,
        "workspace/executeCommand" => commands::execute,
        _ => return None,
    })
}

pub(crate) fn capabilities(client: &Client) -> Value {
    json!({
        "positionEncoding": client.position_encoding(),
        "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true },
        "definitionProvider": true,
        "declarationProvider": true,
        "typeDefinitionProvider": true,
        "implementationProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "hoverProvider": true,
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "callHierarchyProvider": true,
        "typeHierarchyProvider": true,
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "semanticTokensProvider": tokens::capability(),
        "executeCommandProvider": { "commands": commands::NAMES },
        "renameProvider": if client.can("/textDocument/rename/prepareSupport") { json!({ "prepareProvider": true }) } else { true.into() },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}

pub(crate) struct Request {
    pub(crate) client: Arc<Client>,
    pub(crate) documents: Documents,
    /// That of the document; all of them for a request without one.
    pub(crate) workspaces: Vec<Workspace>,
    pub(crate) path: Option<PathBuf>,
    pub(crate) params: Value,
    pub(crate) cancel: Cancel,
}

/// A feature that is asked about a selection.
type Feature<T> = fn(&Navigator, &Selection) -> thermos_workspace::Result<T>;

impl Request {
    /// The parameter at this JSON pointer.
    fn param<T: DeserializeOwned>(&self, pointer: &str) -> Result<T, Failure> {
        let name = pointer[1..].replace('/', ".");
        let value = self
            .params
            .pointer(pointer)
            .ok_or_else(|| Failure::new(ErrorCode::InvalidParams, format!("`{name}` is missing")))?;
        T::deserialize(value)
            .map_err(|error| Failure::new(ErrorCode::InvalidParams, format!("`{name}` is wrong: {error}")))
    }

    fn path(&self) -> Result<&Path, Failure> {
        self.path.as_deref().ok_or_else(|| Failure::new(ErrorCode::InvalidParams, "the document's `uri` is missing"))
    }

    /// The document's text, without waiting for the index.
    fn text(&self) -> Result<Arc<Text>, Failure> {
        let path = self.path()?;
        let read =
            || self.workspaces.first().map_or_else(|| Text::read(path, None).map_err(Error::Input), |it| it.read(path));
        self.documents.buffers.get(path).cloned().map_or_else(|| Ok(Arc::new(read()?)), Ok)
    }

    /// Asks `question` about the request's position, or about its item of a hierarchy.
    fn ask<T>(&self, question: impl Fn(&Navigator, &Selection) -> thermos_workspace::Result<T>) -> Result<T, Failure> {
        let path = self.path()?;
        let at = position(self.param(if self.params.get("item").is_some() {
            "/item/selectionRange/start"
        } else {
            "/position"
        })?);
        self.query(|navigator| question(navigator, &navigator.at(path, at)?))
    }

    /// Asks `question` in the document's workspace.
    fn query<T>(&self, question: impl Fn(&Navigator) -> thermos_workspace::Result<T>) -> Result<T, Failure> {
        let workspace =
            self.workspaces.first().ok_or_else(|| Error::Input("the document is in no workspace".into()))?;
        self.query_in(workspace, question)
    }

    fn query_in<T>(
        &self,
        workspace: &Workspace,
        question: impl Fn(&Navigator) -> thermos_workspace::Result<T>,
    ) -> Result<T, Failure> {
        Ok(workspace.query(&self.documents.buffers, &self.cancel, |snapshot| {
            question(&Navigator::new(snapshot, self.client.columns))
        })?)
    }

    fn uri(&self, path: &Path) -> String {
        self.documents.spellings.uri(path)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Cancelled => ErrorCode::RequestCanceled,
            Error::Unsettled => ErrorCode::ContentModified,
            _ => ErrorCode::RequestFailed,
        };
        Self::new(code, error)
    }
}

pub(crate) fn range(range: Range) -> lsp_types::Range {
    let [start, end] = [range.start, range.end].map(|at| lsp_types::Position::new(at.line, at.column));
    lsp_types::Range { start, end }
}
