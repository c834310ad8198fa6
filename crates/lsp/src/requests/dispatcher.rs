//! Hands a request to the handler for its method, on a worker.

use std::sync::Arc;

use lsp_server::ErrorCode;
use lsp_types::request::Request;
use serde::Serialize;
use serde_json::Value;

use super::Context;
use crate::documents::Documents;
use crate::failure::{Failure, Result};
use crate::folders::Folders;
use crate::params::{self, Capabilities, Parsed};
use crate::transport::Outbox;
use crate::workers::{Responder, Workers};

pub(crate) struct Dispatcher<'a> {
    /// With its parameters. `None` once a handler has taken it.
    pub(crate) request: Option<(Responder, Value)>,
    pub(crate) client: &'a Arc<Capabilities>,
    pub(crate) documents: &'a Documents,
    pub(crate) folders: &'a mut Folders,
    pub(crate) workers: &'a mut Workers,
    pub(crate) outbox: &'a Outbox,
}

type Handler<Params, T> = fn(&Context, Params) -> Result<T>;

impl Dispatcher<'_> {
    pub(super) fn on<R: Request>(self, handler: Handler<R::Params, R::Result>) -> Self {
        self.on_with_own_result::<R, R::Result>(handler)
    }

    /// For a handler that says why the result type of `lsp-types` does not do.
    pub(super) fn on_with_own_result<R: Request, T: Serialize + 'static>(
        mut self,
        handler: Handler<R::Params, T>,
    ) -> Self {
        if let Some((responder, params)) = self.request.take_if(|(responder, _)| responder.method() == R::METHOD) {
            match params::parse(params) {
                Ok(parsed) => self.start(responder, parsed, handler),
                Err(failure) => responder.fail(failure),
            }
        }
        self
    }

    pub(super) fn finish(self) {
        if let Some((responder, _)) = self.request {
            let message = format!("Thermos does not support {}", responder.method());
            responder.fail(Failure::new(ErrorCode::MethodNotFound, message));
        }
    }

    fn start<P: Send + 'static, T: Serialize + 'static>(
        &mut self,
        responder: Responder,
        Parsed { params, document }: Parsed<P>,
        handler: Handler<P, T>,
    ) {
        let (workspaces, path) = match document {
            Some(document) => {
                let found = self.folders.find(&document);
                (Vec::from_iter(found.workspace), Some(found.path))
            }
            None => (self.folders.all().cloned().collect(), None),
        };
        let client = self.client.clone();
        let documents = self.documents.clone();
        let outbox = self.outbox.clone();
        self.workers.run(responder, move |cancel| {
            handler(&Context { client, documents, workspaces, path, cancel, outbox }, params)
        });
    }
}
