//! The event loop and the protocol's life cycle.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::notification::{Exit, LogMessage, Notification as _, ShowMessage};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use thermos_navigate::Columns;
use thermos_workspace::{Options, Progress};

use crate::diagnostics::Diagnostics;
use crate::documents::Documents;
use crate::failure::Failure;
use crate::folders::{Depth, FolderId, Folders, Found};
use crate::params::{self, Capabilities, Change, ClientNotification};
use crate::progress::Reporter;
use crate::requests::{self, Dispatcher};
use crate::status::{FolderState, Status};
use crate::transport::{Incoming, Outbox};
use crate::workers::{Responder, Workers};
use crate::{Event, uri};

/// Further warnings go to the log alone.
const MAX_POPUPS: usize = 5;

enum Phase {
    Uninitialized,
    Serving(Arc<Capabilities>),
    ShutDown,
}

struct Session {
    outbox: Outbox,
    events: Sender<Event>,
    phase: Phase,
    folders: Folders,
    documents: Documents,
    workers: Workers,
    // These three are there if the client wants them.
    reporter: Option<Reporter>,
    status: Option<Status>,
    diagnostics: Option<Diagnostics>,
    warnings: usize,
}

/// Returns whether the client asked for a shutdown.
pub(crate) fn run(events: &Receiver<Event>, sender: Sender<Event>, outbox: Outbox, options: Options) -> bool {
    let mut session = Session {
        outbox,
        folders: Folders::new(options, sender.clone()),
        events: sender,
        phase: Phase::Uninitialized,
        documents: Documents::default(),
        workers: Workers::new(),
        reporter: None,
        status: None,
        diagnostics: None,
        warnings: 0,
    };
    for event in events {
        if is_last(&event) {
            break;
        }
        _ = catch_unwind(AssertUnwindSafe(|| session.handle(event)));
    }
    // A script may close its end as soon as it has sent its requests.
    session.workers.wait(Duration::from_secs(1));
    matches!(session.phase, Phase::ShutDown)
}

fn is_last(event: &Event) -> bool {
    match event {
        Event::Closed => true,
        Event::Incoming(Incoming::Message(Message::Notification(notification))) => notification.method == Exit::METHOD,
        _ => false,
    }
}

impl Session {
    fn handle(&mut self, event: Event) {
        match event {
            Event::Incoming(Incoming::Message(message)) => self.message(message),
            Event::Incoming(Incoming::Invalid { id, failure }) => self.outbox.reject(id, failure),
            Event::Progress(folder, progress) => self.show_progress(folder, progress),
            Event::Idle { folder, missing_dependencies } => {
                if let Some(status) = &mut self.status {
                    status.set(folder, FolderState::Ready { missing_dependencies });
                }
            }
            Event::Warning(message) => self.warn(&message),
            Event::Note(message) => self.log(MessageType::INFO, &message),
            Event::Closed => {}
        }
    }

    fn message(&mut self, message: Message) {
        match message {
            Message::Request(request) => self.request(request),
            Message::Notification(notification) => self.notification(notification),
            Message::Response(response) => {
                if let Some(reporter) = &mut self.reporter
                    && response.response_result.is_ok()
                {
                    reporter.accepted(&response.id);
                }
            }
        }
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        let responder = Responder::new(id, method, self.outbox.clone());
        match (&self.phase, responder.method()) {
            (Phase::Uninitialized, Initialize::METHOD) => match params::Initialize::read(&params) {
                Ok(params) => self.initialize(responder, params),
                Err(failure) => responder.fail(failure),
            },
            (Phase::Uninitialized, _) => {
                responder.fail(Failure::new(ErrorCode::ServerNotInitialized, "the first request must be `initialize`"));
            }
            (Phase::Serving(_), Initialize::METHOD) => {
                responder.fail(Failure::new(ErrorCode::InvalidRequest, "the server is already initialized"));
            }
            (Phase::Serving(_), Shutdown::METHOD) => self.shut_down(responder),
            (Phase::Serving(client), _) => requests::dispatch(Dispatcher {
                request: Some((responder, params)),
                client,
                documents: &self.documents,
                folders: &mut self.folders,
                workers: &mut self.workers,
                outbox: &self.outbox,
            }),
            (Phase::ShutDown, _) => {
                responder.fail(Failure::new(ErrorCode::InvalidRequest, "the server has been shut down"));
            }
        }
    }

    fn initialize(&mut self, responder: Responder, params: params::Initialize) {
        let client = params.capabilities;
        responder.respond(Ok(requests::initialize_result(&client)));
        if client.work_done_progress {
            self.reporter = Some(Reporter::new(self.outbox.clone()));
        }
        if params.wants_status {
            self.status = Some(Status::new(self.outbox.clone()));
        }
        if params.wants_diagnostics {
            self.diagnostics = Some(Diagnostics::start(self.outbox.clone(), client.columns));
        }
        self.phase = Phase::Serving(Arc::new(client));
        // The command line and the environment come first.
        if self.folders.options.jdk.is_none() {
            self.folders.options.jdk = params.jdk;
        }
        for root in params.roots {
            self.add_folder(root);
        }
        if let Some(process_id) = params.process_id {
            end_with_process(process_id, self.events.clone());
        }
    }

    fn shut_down(&mut self, responder: Responder) {
        self.phase = Phase::ShutDown;
        self.workers.wait(Duration::from_secs(60));
        for workspace in self.folders.all() {
            workspace.close();
        }
        responder.respond(Ok(()));
    }

    fn notification(&mut self, notification: Notification) {
        tracing::trace!(method = %notification.method, "notification");
        let Phase::Serving(client) = &self.phase else { return };
        let Some(notification) = ClientNotification::read(notification) else { return };
        match notification {
            ClientNotification::Cancel(id) => self.workers.cancel(&id),
            ClientNotification::Changed(change) => self.change_document(change, client.columns),
            ClientNotification::Closed { uri } => self.close_document(uri),
            ClientNotification::FilesChanged => {
                for workspace in self.folders.all() {
                    workspace.poke();
                }
            }
            ClientNotification::FoldersChanged { added, removed } => {
                for root in removed.iter().filter_map(|folder| uri::to_path(folder)) {
                    self.folders.remove(&root);
                }
                for folder in added {
                    self.add_folder(folder);
                }
            }
        }
    }

    fn add_folder(&mut self, folder: String) {
        if let Some(root) = uri::to_path(&folder)
            && let Some(workspace) = self.folders.add(&root, Depth::Recursive)
        {
            self.documents.spellings.learn(workspace.root().to_owned(), folder);
        }
    }

    fn change_document(&mut self, change: Change, columns: Columns) {
        let uri = change.text_document.uri.clone();
        let found = self.folders.find(&uri);
        self.documents.change(found.path.clone(), change, columns);
        self.update_diagnostics(uri, &found);
    }

    fn close_document(&mut self, uri: String) {
        let found = self.folders.find(&uri);
        self.documents.close(&found.path);
        self.update_diagnostics(uri, &found);
    }

    fn update_diagnostics(&self, uri: String, Found { workspace, path }: &Found) {
        let Some(diagnostics) = &self.diagnostics else { return };
        // A library's file is not the user's to mend.
        if workspace.as_ref().is_some_and(|workspace| workspace.is_library_file(path)) {
            return;
        }
        match self.documents.buffers.get(path) {
            Some(text) => diagnostics.changed(uri, self.documents.version(path), text.clone()),
            None => diagnostics.closed(uri),
        }
    }

    fn show_progress(&mut self, folder: FolderId, progress: Progress) {
        if let Some(reporter) = &mut self.reporter {
            reporter.report(folder, progress);
        }
        if let Some(status) = &mut self.status {
            status.set(folder, FolderState::Indexing);
        }
    }

    fn warn(&mut self, message: &str) {
        self.warnings += 1;
        if self.warnings <= MAX_POPUPS {
            let message = format!("Thermos: {message}");
            self.outbox.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
        } else {
            self.log(MessageType::WARNING, message);
        }
    }

    fn log(&self, typ: MessageType, message: &str) {
        self.outbox.notify::<LogMessage>(LogMessageParams { typ, message: format!("Thermos: {message}") });
    }
}

/// The end of the input usually tells that the client is gone, but not if another process inherited the pipe.
#[cfg(unix)]
fn end_with_process(id: i64, events: Sender<Event>) {
    use rustix::process::{Pid, test_kill_process};

    let Some(pid) = i32::try_from(id).ok().filter(|id| *id > 0).and_then(Pid::from_raw) else { return };
    let is_alive = move || test_kill_process(pid) != Err(rustix::io::Errno::SRCH);
    // A client in another container has an id that means nothing here.
    if !is_alive() {
        return;
    }
    std::thread::spawn(move || {
        while is_alive() {
            std::thread::sleep(Duration::from_secs(3));
        }
        _ = events.send(Event::Closed);
    });
}

#[cfg(not(unix))]
fn end_with_process(_: i64, _: Sender<Event>) {}
