//! The event loop and the protocol's life cycle.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use lsp_server::ErrorCode;
use serde_json::{Value, json};
use thermos_navigate::Columns;
use thermos_workspace::{Options, Workspace};

use crate::client::Client;
use crate::diagnostics::Diagnostics;
use crate::documents::{Change, Documents};
use crate::folders::Folders;
use crate::progress::{Reporter, Status};
use crate::requests::{self, Request};
use crate::transport::{Failure, Incoming, Outbox, reply};
use crate::workers::Workers;
use crate::{Event, uri};

/// Further warnings go to the log alone.
const MAX_POPUPS: usize = 5;

struct Session<'a> {
    outbox: &'a Outbox,
    events: Sender<Event>,
    /// Known from `initialize` on.
    client: Option<Arc<Client>>,
    is_shut_down: bool,
    folders: Folders,
    documents: Documents,
    workers: Workers,
    reporter: Reporter,
    status: Option<Status>,
    diagnostics: Option<Diagnostics>,
    popups: usize,
}

/// Returns whether the client asked for a shutdown.
pub(crate) fn run(events: &Receiver<Event>, sender: Sender<Event>, outbox: &Outbox, options: Options) -> bool {
    let mut session = Session {
        outbox,
        folders: Folders::new(options, sender.clone()),
        events: sender,
        client: None,
        is_shut_down: false,
        documents: Documents::default(),
        workers: Workers::new(outbox.clone()),
        reporter: Reporter::default(),
        status: None,
        diagnostics: None,
        popups: 0,
    };
    for event in events {
        match event {
            Event::Closed => break,
            Event::Incoming(Incoming::Notification { method, .. }) if method == "exit" => break,
            event => _ = catch_unwind(AssertUnwindSafe(|| session.handle(event))),
        }
    }
    // A script may close its end as soon as it has sent its requests.
    session.workers.wait(Duration::from_secs(1));
    session.is_shut_down
}

impl Session<'_> {
    fn handle(&mut self, event: Event) {
        match event {
            Event::Incoming(Incoming::Request { id, method, params }) => self.request(id, &method, params),
            Event::Incoming(Incoming::Notification { method, params }) => self.notification(&method, params),
            Event::Incoming(Incoming::Response { id, is_error: false }) => self.reporter.accepted(self.outbox, &id),
            Event::Incoming(Incoming::Invalid { id, failure }) => self.outbox.respond(&id, Err(failure)),
            Event::Progress(workspace, progress) => {
                if self.client.as_ref().is_some_and(|client| client.can("/window/workDoneProgress")) {
                    self.reporter.report(self.outbox, workspace, progress);
                }
                self.status.iter_mut().for_each(|status| status.set(self.outbox, workspace, None));
            }
            Event::Idle(workspace, missing) => {
                self.status.iter_mut().for_each(|it| it.set(self.outbox, workspace, Some(missing)))
            }
            Event::Log { is_warning, message } => {
                self.popups += usize::from(is_warning);
                let method =
                    if is_warning && self.popups <= MAX_POPUPS { "window/showMessage" } else { "window/logMessage" };
                self.outbox.notify(
                    method,
                    json!({ "type": if is_warning { 2 } else { 3 }, "message": format!("Thermos: {message}") }),
                );
            }
            _ => {}
        }
    }

    fn request(&mut self, id: Value, method: &str, params: Value) {
        let refusal = |code, message: &str| Err(Failure::new(code, message));
        let answer = match (method, self.client.clone()) {
            _ if self.is_shut_down => refusal(ErrorCode::InvalidRequest, "the server has been shut down"),
            ("initialize", None) => return self.initialize(&id, params),
            ("initialize", _) => refusal(ErrorCode::InvalidRequest, "the server is already initialized"),
            (_, None) => refusal(ErrorCode::ServerNotInitialized, "the first request must be `initialize`"),
            ("shutdown", _) => {
                self.is_shut_down = true;
                self.workers.wait(Duration::from_secs(60));
                self.folders.all().for_each(Workspace::close);
                reply(())
            }
            (_, Some(client)) => match requests::handler(method) {
                None => refusal(ErrorCode::MethodNotFound, &format!("Thermos does not support {method}")),
                Some(handler) => {
                    let document =
                        params.pointer("/textDocument/uri").or(params.pointer("/item/uri")).and_then(Value::as_str);
                    let (workspaces, path) = match document.map(|document| self.folders.find(document)) {
                        Some((workspace, path)) => (workspace.into_iter().collect(), Some(path)),
                        None => (self.folders.all().cloned().collect(), None),
                    };
                    let documents = self.documents.clone();
                    return self.workers.run(id, move |cancel| {
                        handler(&Request { client, documents, workspaces, path, params, cancel })
                    });
                }
            },
        };
        self.outbox.respond(&id, answer);
    }

    fn initialize(&mut self, id: &Value, mut params: Value) {
        if !params.is_object() {
            return self
                .outbox
                .respond(id, Err(Failure::new(ErrorCode::InvalidParams, "`initialize` needs an object")));
        }
        let client = Client::new(params["capabilities"].take());
        let info = json!({ "name": "thermos", "version": env!("CARGO_PKG_VERSION") });
        self.outbox.respond(id, reply(json!({ "capabilities": requests::capabilities(&client), "serverInfo": info })));
        let option = |name: &str| params["initializationOptions"][name].as_bool();
        self.status = (option("status") == Some(true)).then(Status::default);
        self.diagnostics =
            (option("diagnostics") != Some(false)).then(|| Diagnostics::start(self.outbox.clone(), client.columns));
        self.client = Some(Arc::new(client));
        let jdk = params.pointer("/initializationOptions/jdk").and_then(Value::as_str).filter(|jdk| !jdk.is_empty());
        self.folders.options.jdk = self.folders.options.jdk.take().or(jdk.map(Into::into));
        let mut roots = folder_uris(&params["workspaceFolders"]);
        if roots.is_empty() {
            let from_path = || {
                params["rootPath"].as_str().filter(|path| !path.is_empty()).map(|path| uri::from_path(path.as_ref()))
            };
            roots.extend(params["rootUri"].as_str().map(str::to_owned).or_else(from_path));
        }
        roots.into_iter().for_each(|root| self.add_folder(root));
        params["processId"].as_i64().into_iter().for_each(|pid| end_with_process(pid, self.events.clone()));
    }

    fn add_folder(&mut self, folder: String) {
        if let Some(workspace) = uri::to_path(&folder).and_then(|root| self.folders.add(&root, false)) {
            self.documents.spellings.learn(workspace.root().to_owned(), folder);
        }
    }

    fn edit(&mut self, change: Change, closes: bool, columns: Columns) {
        let uri = change.text_document.uri.clone();
        let (workspace, path) = self.folders.find(&uri);
        let text = match closes {
            true => (self.documents.close(&path), None).1,
            false => self.documents.change(path.clone(), change, columns),
        };
        // A library's file is not the user's to mend.
        if let Some(diagnostics) =
            self.diagnostics.as_ref().filter(|_| !workspace.is_some_and(|it| it.is_library_file(&path)))
        {
            diagnostics.update((uri, text.map(|text| (self.documents.versions.get(&path).copied(), text))));
        }
    }

    fn notification(&mut self, method: &str, params: Value) {
        let Some(client) = self.client.clone().filter(|_| !self.is_shut_down) else { return };
        match method {
            "$/cancelRequest" => self.workers.cancel(&params["id"]),
            "textDocument/didOpen" | "textDocument/didChange" | "textDocument/didClose" => {
                match serde_json::from_value::<Change>(params) {
                    Err(error) => tracing::info!("ignoring a malformed {method}: {error}"),
                    Ok(change) => self.edit(change, method == "textDocument/didClose", client.columns),
                }
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.folders.all().for_each(Workspace::poke),
            "workspace/didChangeWorkspaceFolders" => {
                let removed = folder_uris(&params["event"]["removed"]);
                removed.iter().filter_map(|folder| uri::to_path(folder)).for_each(|root| self.folders.remove(&root));
                folder_uris(&params["event"]["added"]).into_iter().for_each(|folder| self.add_folder(folder));
            }
            _ => {}
        }
    }
}

fn folder_uris(folders: &Value) -> Vec<String> {
    folders.as_array().into_iter().flatten().filter_map(|folder| Some(folder["uri"].as_str()?.to_owned())).collect()
}

/// The end of the input usually tells that the client is gone, but not if another process inherited the pipe.
#[cfg(unix)]
fn end_with_process(pid: i64, events: Sender<Event>) {
    let pid = i32::try_from(pid).ok().filter(|pid| *pid > 0).and_then(rustix::process::Pid::from_raw);
    let is_alive =
        move || pid.is_some_and(|pid| rustix::process::test_kill_process(pid) != Err(rustix::io::Errno::SRCH));
    // A client in another container has an id that means nothing here.
    if is_alive() {
        std::thread::spawn(move || {
            while is_alive() {
                std::thread::sleep(Duration::from_secs(3));
            }
            _ = events.send(Event::Closed);
        });
    }
}

#[cfg(not(unix))]
fn end_with_process(_: i64, _: Sender<Event>) {}
