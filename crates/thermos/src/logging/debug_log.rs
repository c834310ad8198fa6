//! The log that `--verbose` and `THERMOS_LOG` turn on: a line on standard error for each event, and one for each span
//! when it ends.

use std::fmt::{Debug, Write as _};
use std::io::Write as _;
use std::time::Instant;

use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::registry::LookupSpan;

use super::{Level, OUR_TARGETS, print};
use crate::arguments::{Global, variable};
use crate::output::is_unsafe;

pub(super) struct DebugLog {
    filter: Targets,
    /// Whether warnings and notes are on standard error anyway.
    skips_messages: bool,
    started: Instant,
}

impl DebugLog {
    /// `None` unless the user asked for a log.
    pub(super) fn requested(global: &Global, editor: Option<&thermos_lsp::Log>) -> Option<Self> {
        let mut filter = filter_from_environment();
        if global.verbose {
            let given = filter.unwrap_or_default();
            let level = given.default_level().unwrap_or(LevelFilter::OFF).max(LevelFilter::DEBUG);
            filter = Some(given.with_default(level));
        }
        Some(Self { filter: filter?, skips_messages: editor.is_none(), started: Instant::now() })
    }

    pub(super) fn max_level(&self) -> LevelFilter {
        let mut max_level = self.filter.default_level().unwrap_or(LevelFilter::OFF);
        for (_, level) in &self.filter {
            max_level = max_level.max(level);
        }
        max_level
    }

    fn wants(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with(OUR_TARGETS) && self.filter.would_enable(metadata.target(), metadata.level())
    }

    fn write(&self, metadata: &Metadata, text: &Text) {
        let seconds = self.started.elapsed().as_secs_f64();
        let mut line = format!("{seconds:8.3} {:5} {}: ", metadata.level(), metadata.target());
        // Line breaks are escaped too, so that a file's name cannot pass for a line of the log.
        for character in text.message.chars().chain(text.fields.chars()) {
            if is_unsafe(character) {
                line.extend(character.escape_default());
            } else {
                line.push(character);
            }
        }
        line.push('\n');
        crate::progress::pause(|| _ = std::io::stderr().write_all(line.as_bytes()));
    }
}

fn filter_from_environment() -> Option<Targets> {
    let value = variable("THERMOS_LOG")?;
    match parse_filter(&value.to_string_lossy()) {
        Ok(filter) => Some(filter),
        Err(reason) => {
            let advice = "write a level such as `debug`, or a list such as `info,thermos_workspace=trace`";
            print(Level::Warning, &format!("ignoring THERMOS_LOG: {reason}; {advice}"));
            None
        }
    }
}

fn parse_filter(text: &str) -> Result<Targets, String> {
    // `Targets` would take an empty part for the level `error`.
    let parts: Vec<_> = text.split(',').map(str::trim).filter(|part| !part.is_empty()).collect();
    let filter: Targets = parts.join(",").parse().map_err(|_| format!("`{text}` is not a filter"))?;
    // It takes any other word for a target, so a misspelt level would log nothing in silence.
    for (target, _) in &filter {
        if !target.starts_with(OUR_TARGETS) {
            return Err(format!("`{target}` is neither a level nor a part of Thermos"));
        }
    }
    Ok(filter)
}

/// What is kept with a span until it ends.
struct OpenSpan {
    text: Text,
    started: Instant,
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for DebugLog {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let metadata = event.metadata();
        let is_message = *metadata.level() <= tracing::Level::INFO;
        if !self.wants(metadata) || (is_message && self.skips_messages) {
            return;
        }
        let mut text = Text::default();
        event.record(&mut text);
        self.write(metadata, &text);
    }

    fn on_new_span(&self, attributes: &Attributes, id: &Id, context: Context<S>) {
        if self.wants(attributes.metadata())
            && let Some(span) = context.span(id)
        {
            let mut text = Text { message: span.name().to_owned(), fields: String::new() };
            attributes.record(&mut text);
            span.extensions_mut().insert(OpenSpan { text, started: Instant::now() });
        }
    }

    fn on_record(&self, id: &Id, values: &Record, context: Context<S>) {
        if let Some(span) = context.span(id)
            && let Some(open) = span.extensions_mut().get_mut::<OpenSpan>()
        {
            values.record(&mut open.text);
        }
    }

    fn on_close(&self, id: Id, context: Context<S>) {
        let Some(span) = context.span(&id) else { return };
        let Some(mut open) = span.extensions_mut().remove::<OpenSpan>() else { return };
        _ = write!(open.text.fields, " time={:.1?}", open.started.elapsed());
        self.write(span.metadata(), &open.text);
    }
}

#[derive(Default)]
struct Text {
    message: String,
    /// Each as ` name=value`.
    fields: String,
}

impl Visit for Text {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        match field.name() {
            "message" => self.message = format!("{value:?}"),
            name => _ = write!(self.fields, " {name}={value:?}"),
        }
    }
}
