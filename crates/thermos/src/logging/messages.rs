//! The warnings and notes that every user gets, on standard error or in the editor.

use std::collections::HashMap;
use std::fmt::Debug;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use tracing::field::{Field, Visit};
use tracing::{Event, Subscriber};
use tracing_subscriber::layer::{Context, Layer};

use super::{Level, OUR_TARGETS, print};

/// A warning, or another on its `topic`, is not repeated within this time.
const QUIET: Duration = Duration::from_secs(600);

static IS_MUTED: AtomicBool = AtomicBool::new(false);

/// The warning of missing dependencies, while a command has still to see whether they bear on its answer.
static MISSING_DEPENDENCIES: Mutex<Held> = Mutex::new(Held { is_holding: false, message: None });

struct Held {
    is_holding: bool,
    message: Option<String>,
}

/// From now on that warning is kept back.
pub(crate) fn hold_missing_dependencies() {
    MISSING_DEPENDENCIES.lock().is_holding = true;
}

/// The warning that was kept back, if there was one.
pub(crate) fn take_missing_dependencies() -> Option<String> {
    MISSING_DEPENDENCIES.lock().message.take()
}

/// Prints that warning after all.
pub(crate) fn release_missing_dependencies() {
    if let Some(message) = take_missing_dependencies() {
        print(Level::Warning, &message);
    }
}

/// Runs `work` without its warnings, when they are about what it is there to put right.
pub(crate) fn quietly<T>(work: impl FnOnce() -> T) -> T {
    IS_MUTED.store(true, Ordering::Relaxed);
    let result = work();
    IS_MUTED.store(false, Ordering::Relaxed);
    result
}

pub(super) struct Messages {
    editor: Option<thermos_lsp::Log>,
    /// When each topic was last warned of.
    warned: Mutex<HashMap<String, Instant>>,
}

impl Messages {
    pub(super) fn new(editor: Option<thermos_lsp::Log>) -> Self {
        Self { editor, warned: Mutex::default() }
    }

    fn warn(&self, fields: Fields) {
        let topic = fields.topic.unwrap_or_else(|| fields.message.clone());
        if topic == "missing" {
            let mut held = MISSING_DEPENDENCIES.lock();
            if held.is_holding {
                held.message = Some(fields.message);
                return;
            }
        }
        if self.is_repeated(topic) {
            return;
        }
        match &self.editor {
            Some(editor) => editor.warn(fields.message),
            None => print(Level::Warning, &fields.message),
        }
    }

    fn note(&self, message: String) {
        match &self.editor {
            Some(editor) => editor.note(message),
            None => print(Level::Note, &message),
        }
    }

    fn is_repeated(&self, topic: String) -> bool {
        let mut warned = self.warned.lock();
        warned.retain(|_, when| when.elapsed() < QUIET);
        warned.insert(topic, Instant::now()).is_some()
    }
}

impl<S: Subscriber> Layer<S> for Messages {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let level = *event.metadata().level();
        let is_for_users = level <= tracing::Level::INFO && event.metadata().target().starts_with(OUR_TARGETS);
        if !is_for_users || IS_MUTED.load(Ordering::Relaxed) {
            return;
        }
        let mut fields = Fields::default();
        event.record(&mut fields);
        if level == tracing::Level::INFO {
            self.note(fields.message);
        } else {
            self.warn(fields);
        }
    }
}

#[derive(Default)]
struct Fields {
    message: String,
    topic: Option<String>,
}

impl Visit for Fields {
    fn record_str(&mut self, field: &Field, value: &str) {
        self.record_debug(field, &format_args!("{value}"));
    }

    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        match field.name() {
            "message" => self.message = format!("{value:?}"),
            "topic" => self.topic = Some(format!("{value:?}")),
            _ => {}
        }
    }
}
