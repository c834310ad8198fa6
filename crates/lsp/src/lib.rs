//! The language server. One loop owns the open documents; each request runs on a worker, on the texts as they were
//! when it arrived.
//!
//! A message goes from `transport` to the loop in `server`. `params` turns its JSON into types, and a handler in
//! `requests` answers it on one of the `workers`.

mod diagnostics;
mod documents;
mod failure;
mod folders;
mod params;
mod positions;
mod progress;
mod requests;
mod server;
mod status;
mod transport;
mod uri;
mod workers;

use crossbeam_channel::{Receiver, Sender};
use thermos_workspace::{Options, Progress};

use crate::folders::FolderId;
use crate::transport::{Incoming, Outbox};

/// What the loop waits for.
enum Event {
    Incoming(Incoming),
    /// The client has gone away.
    Closed,
    Progress(FolderId, Progress),
    /// A folder's background work is done.
    Idle {
        folder: FolderId,
        missing_dependencies: usize,
    },
    Warning(String),
    Note(String),
}

/// A server on standard input and output.
pub struct Server {
    sender: Sender<Event>,
    events: Receiver<Event>,
}

/// Sends messages to the editor's user.
#[derive(Clone)]
pub struct Log(Sender<Event>);

impl Log {
    pub fn warn(&self, message: String) {
        _ = self.0.send(Event::Warning(message));
    }

    pub fn note(&self, message: String) {
        _ = self.0.send(Event::Note(message));
    }
}

impl Default for Server {
    fn default() -> Self {
        let (sender, events) = crossbeam_channel::unbounded();
        Self { sender, events }
    }
}

impl Server {
    pub fn log(&self) -> Log {
        Log(self.sender.clone())
    }

    /// Serves until the client says `exit` or goes away. Returns whether it had asked for a shutdown.
    pub fn run(self, options: Options) -> bool {
        transport::listen(std::io::stdin(), self.sender.clone());
        let (outbox, writer) = Outbox::open(transport::standard_output(), self.sender.clone());
        let was_shut_down = server::run(&self.events, self.sender, outbox, options);
        writer.finish();
        was_shut_down
    }
}
