//! Where warnings and traces go.

use std::collections::HashMap;
use std::fmt::Debug;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anstyle::AnsiColor;
use anyhow::Context as _;
use parking_lot::Mutex;
use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_chrome::{ChromeLayerBuilder, FlushGuard};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::output::printable;

/// A warning, or another on its `topic`, is not repeated within this time.
const QUIET: Duration = Duration::from_secs(600);

static IS_MUTED: AtomicBool = AtomicBool::new(false);

/// Runs `work` without its warnings, when they are about what it is there to put right.
pub(crate) fn quietly<T>(work: impl FnOnce() -> T) -> T {
    IS_MUTED.store(true, Ordering::Relaxed);
    let result = work();
    IS_MUTED.store(false, Ordering::Relaxed);
    result
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Level {
    Note,
    Warning,
    Error,
}

/// Writes a line to standard error.
pub(crate) fn print(level: Level, message: &str) {
    let (label, color) = match level {
        Level::Note => ("note", AnsiColor::Cyan),
        Level::Warning => ("warning", AnsiColor::Yellow),
        Level::Error => ("error", AnsiColor::Red),
    };
    let (style, lines) = (color.on_default().bold(), message.split('\n').map(printable).collect::<Vec<_>>());
    crate::progress::pause(|| _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", lines.join("\n")));
}

/// Messages go to the `editor` if there is one. The trace is complete once the guard is dropped.
pub(crate) fn start(editor: Option<thermos_lsp::Log>, profile: Option<&Path>) -> anyhow::Result<Option<FlushGuard>> {
    let create = |path: &Path| {
        std::fs::File::create(path).with_context(|| format!("cannot write the profile {}", path.display()))
    };
    let tracer = |file| ChromeLayerBuilder::new().writer(file).include_args(true).include_locations(false).build();
    let (trace, guard) = profile.map(create).transpose()?.map(tracer).unzip();
    let level = if profile.is_some() { LevelFilter::DEBUG } else { LevelFilter::INFO };
    let messages = Messages { editor, said: Mutex::default() };
    tracing::subscriber::set_global_default(tracing_subscriber::registry().with(level).with(messages).with(trace))?;
    Ok(guard)
}

struct Messages {
    editor: Option<thermos_lsp::Log>,
    said: Mutex<HashMap<String, Instant>>,
}

impl<S: Subscriber> Layer<S> for Messages {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let (level, mut fields) = (*event.metadata().level(), Fields::default());
        if IS_MUTED.load(Ordering::Relaxed)
            || level > tracing::Level::INFO
            || !event.metadata().target().starts_with("thermos")
        {
            return;
        }
        event.record(&mut fields);
        let is_warning = level <= tracing::Level::WARN;
        if is_warning {
            let mut said = self.said.lock();
            said.retain(|_, when| when.elapsed() < QUIET);
            if said.insert(fields.topic.unwrap_or_else(|| fields.message.clone()), Instant::now()).is_some() {
                return;
            }
        }
        match &self.editor {
            Some(editor) => editor.send(is_warning, fields.message),
            None => print(if is_warning { Level::Warning } else { Level::Note }, &fields.message),
        }
    }
}

#[derive(Default)]
struct Fields {
    message: String,
    topic: Option<String>,
}

impl Visit for Fields {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        match field.name() {
            "message" => self.message = format!("{value:?}"),
            "topic" => self.topic = Some(format!("{value:?}")),
            _ => {}
        }
    }
}
