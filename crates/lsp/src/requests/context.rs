//! What a handler works with: the session as it was when the request arrived.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Uri;
use thermos_navigate::{Navigator, Selection};
use thermos_workspace::{Cancel, Error, Text, Workspace};

use crate::documents::Documents;
use crate::failure::{Failure, Result};
use crate::params::Capabilities;
use crate::positions::position;
use crate::transport::Outbox;
use crate::uri;

pub(super) struct Context {
    pub(super) client: Arc<Capabilities>,
    pub(super) documents: Documents,
    /// That of the document; all of them for a request without one.
    pub(super) workspaces: Vec<Workspace>,
    /// The document that the request names, itself or through an item of a hierarchy.
    pub(super) path: Option<PathBuf>,
    pub(super) cancel: Cancel,
    pub(super) outbox: Outbox,
}

impl Context {
    pub(super) fn path(&self) -> Result<&Path> {
        self.path.as_deref().ok_or_else(Failure::no_document)
    }

    /// The document's text, without waiting for the index.
    pub(super) fn text(&self) -> Result<Arc<Text>> {
        let path = self.path()?;
        if let Some(text) = self.documents.buffers.get(path) {
            return Ok(text.clone());
        }
        let text = match self.workspaces.first() {
            Some(workspace) => workspace.read(path)?,
            None => Text::read(path, None).map_err(Error::Input)?,
        };
        Ok(Arc::new(text))
    }

    /// Asks `question` about what is at a position in the document.
    pub(super) fn ask<T>(
        &self,
        at: lsp_types::Position,
        question: impl Fn(&Navigator, &Selection) -> thermos_workspace::Result<T>,
    ) -> Result<T> {
        let path = self.path()?;
        self.query(|navigator| question(navigator, &navigator.at(path, position(at))?))
    }

    /// Asks `question` in the document's workspace.
    pub(super) fn query<T>(&self, question: impl Fn(&Navigator) -> thermos_workspace::Result<T>) -> Result<T> {
        let Some(workspace) = self.workspaces.first() else {
            return Err(Error::Input("the document is in no workspace".into()).into());
        };
        self.query_in(workspace, question)
    }

    pub(super) fn query_in<T>(
        &self,
        workspace: &Workspace,
        question: impl Fn(&Navigator) -> thermos_workspace::Result<T>,
    ) -> Result<T> {
        let answer = workspace.query(&self.documents.buffers, &self.cancel, |snapshot| {
            question(&Navigator::new(snapshot, self.client.columns))
        })?;
        Ok(answer)
    }

    /// In the client's spelling.
    pub(super) fn uri(&self, path: &Path) -> Uri {
        uri::to_protocol(&self.documents.spellings.uri(path))
    }
}
