//! The language server. One loop owns the open documents; each request runs on a worker, on the texts as they were
//! when it arrived.

mod client;
mod diagnostics;
mod documents;
mod folders;
mod progress;
mod requests;
mod server;
mod transport;
mod uri;
mod workers;

use crossbeam_channel::{Receiver, Sender};
use thermos_workspace::{Options, Progress};

enum Event {
    Incoming(transport::Incoming),
    /// The client has gone away.
    Closed,
    /// Of the workspace with this number.
    Progress(usize, Progress),
    /// Its background work is done, and this many of its dependencies are missing.
    Idle(usize, usize),
    Log {
        is_warning: bool,
        message: String,
    },
}

/// A server on standard input and output.
pub struct Server {
    events: (Sender<Event>, Receiver<Event>),
}

/// Sends messages to the editor's user.
#[derive(Clone)]
pub struct Log(Sender<Event>);

impl Log {
    pub fn warn(&self, message: String) {
        _ = self.0.send(Event::Log { is_warning: true, message });
    }

    pub fn note(&self, message: String) {
        _ = self.0.send(Event::Log { is_warning: false, message });
    }
}

impl Default for Server {
    fn default() -> Self {
        Self { events: crossbeam_channel::unbounded() }
    }
}

impl Server {
    pub fn log(&self) -> Log {
        Log(self.events.0.clone())
    }

    /// Serves until the client says `exit` or goes away. Returns whether it had asked for a shutdown.
    pub fn run(self, options: Options) -> bool {
        let (sender, events) = self.events;
        transport::listen(std::io::stdin(), sender.clone());
        let (outbox, writer) = transport::Outbox::open(transport::standard_output(), sender.clone());
        let was_shut_down = server::run(&events, sender, &outbox, options);
        outbox.close(&writer);
        was_shut_down
    }
}
