//! Publishes the syntax errors of open documents, once typing pauses.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams};
use thermos_navigate::Columns;
use thermos_workspace::Text;

use crate::positions::lsp_range;
use crate::transport::Outbox;
use crate::uri;

const PAUSE: Duration = Duration::from_millis(100);

struct Update {
    uri: String,
    state: State,
}

enum State {
    Open { version: Option<i32>, text: Arc<Text> },
    Closed,
}

pub(crate) struct Diagnostics(Sender<Update>);

impl Diagnostics {
    pub(crate) fn start(outbox: Outbox, columns: Columns) -> Self {
        let (sender, updates) = crossbeam_channel::unbounded();
        std::thread::spawn(move || Publisher { outbox, columns, open: HashSet::new() }.run(&updates));
        Self(sender)
    }

    pub(crate) fn changed(&self, uri: String, version: Option<i32>, text: Arc<Text>) {
        _ = self.0.send(Update { uri, state: State::Open { version, text } });
    }

    pub(crate) fn closed(&self, uri: String) {
        _ = self.0.send(Update { uri, state: State::Closed });
    }
}

struct Publisher {
    outbox: Outbox,
    columns: Columns,
    /// The documents whose diagnostics have to be taken back when they close.
    open: HashSet<String>,
}

impl Publisher {
    fn run(mut self, updates: &Receiver<Update>) {
        for first in updates {
            std::thread::sleep(PAUSE);
            let mut latest = HashMap::from([(first.uri, first.state)]);
            for update in updates.try_iter() {
                latest.insert(update.uri, update.state);
            }
            for (uri, state) in latest {
                _ = catch_unwind(AssertUnwindSafe(|| self.update(&uri, state)));
            }
        }
    }

    fn update(&mut self, uri: &str, state: State) {
        match state {
            State::Open { version, text } => {
                self.open.insert(uri.to_owned());
                self.publish(uri, version, self.syntax_errors(&text));
            }
            State::Closed => {
                if self.open.remove(uri) {
                    self.publish(uri, None, Vec::new());
                }
            }
        }
    }

    fn syntax_errors(&self, text: &Text) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        for error in thermos_navigate::syntax_errors(text, self.columns) {
            diagnostics.push(Diagnostic {
                severity: Some(DiagnosticSeverity::ERROR),
                source: Some("thermos".into()),
                ..Diagnostic::new_simple(lsp_range(error.range), error.message.into())
            });
        }
        diagnostics
    }

    fn publish(&self, uri: &str, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
        let params = PublishDiagnosticsParams { uri: uri::to_protocol(uri), diagnostics, version };
        self.outbox.notify::<PublishDiagnostics>(params);
    }
}
