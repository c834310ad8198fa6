//! Publishes the syntax errors of open documents, once typing pauses.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Sender;
use lsp_types::{Diagnostic, DiagnosticSeverity};
use serde_json::json;
use thermos_navigate::Columns;
use thermos_workspace::Text;

use crate::requests::range;
use crate::transport::Outbox;

const PAUSE: Duration = Duration::from_millis(100);

/// A document's URI, and its version and text unless it has been closed.
type Update = (String, Option<(Option<i64>, Arc<Text>)>);

pub(crate) struct Diagnostics(Sender<Update>);

impl Diagnostics {
    pub(crate) fn start(outbox: Outbox, columns: Columns) -> Self {
        let (sender, updates) = crossbeam_channel::unbounded::<Update>();
        std::thread::spawn(move || {
            let mut open = HashSet::new();
            for first in &updates {
                std::thread::sleep(PAUSE);
                for (uri, document) in [first].into_iter().chain(updates.try_iter()).collect::<HashMap<_, _>>() {
                    let is_due =
                        if document.is_some() { (open.insert(uri.clone()), true).1 } else { open.remove(&uri) };
                    if is_due {
                        _ = catch_unwind(AssertUnwindSafe(|| publish(&outbox, (uri, document), columns)));
                    }
                }
            }
        });
        Self(sender)
    }

    pub(crate) fn update(&self, update: Update) {
        _ = self.0.send(update);
    }
}

fn publish(outbox: &Outbox, (uri, document): Update, columns: Columns) {
    let errors = document.iter().flat_map(|(_, text)| thermos_navigate::syntax_errors(text, columns));
    let diagnostics = errors.map(|error| Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some("thermos".into()),
        ..Diagnostic::new_simple(range(error.range), error.message.into())
    });
    let mut params = json!({ "uri": uri, "diagnostics": diagnostics.collect::<Vec<_>>() });
    if let Some((Some(version), _)) = document {
        params["version"] = version.into();
    }
    outbox.notify("textDocument/publishDiagnostics", params);
}
