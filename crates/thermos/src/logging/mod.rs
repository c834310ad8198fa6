//! Where the events of `tracing` go: warnings and notes to the user, the rest to the debug log and the profile.

mod debug_log;
mod messages;

use std::fs::File;
use std::io::Write;

use anstyle::AnsiColor;
use anyhow::{Context, Result};
use tracing::level_filters::LevelFilter;
use tracing_chrome::{ChromeLayerBuilder, FlushGuard};
use tracing_subscriber::layer::SubscriberExt;

use self::debug_log::DebugLog;
use self::messages::Messages;
pub(crate) use self::messages::{
    hold_missing_dependencies, quietly, release_missing_dependencies, take_missing_dependencies,
};
use crate::arguments::Global;
use crate::output::printable;

/// What the target of each of our events starts with. Those of other crates are not shown.
const OUR_TARGETS: &str = "thermos";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Level {
    Note,
    Warning,
    Error,
}

/// Writes a message to standard error.
pub(crate) fn print(level: Level, message: &str) {
    let (label, color) = match level {
        Level::Note => ("note", AnsiColor::Cyan),
        Level::Warning => ("warning", AnsiColor::Yellow),
        Level::Error => ("error", AnsiColor::Red),
    };
    let style = color.on_default().bold();
    let lines: Vec<_> = message.split('\n').map(printable).collect();
    crate::progress::pause(|| _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", lines.join("\n")));
}

/// Warnings and notes go to the `editor` if there is one. The profile is complete once the guard is dropped.
pub(crate) fn start(global: &Global, editor: Option<thermos_lsp::Log>) -> Result<Option<FlushGuard>> {
    // Events above this level cost one comparison, and their arguments are never evaluated.
    let mut max_level = LevelFilter::INFO;

    let mut profile = None;
    let mut guard = None;
    if let Some(path) = &global.profile {
        let file = File::create(path).with_context(|| format!("cannot write the profile {}", path.display()))?;
        let (layer, flush) = ChromeLayerBuilder::new().writer(file).include_args(true).include_locations(false).build();
        profile = Some(layer);
        guard = Some(flush);
        max_level = LevelFilter::DEBUG;
    }

    let debug_log = DebugLog::requested(global, editor.as_ref());
    if let Some(debug_log) = &debug_log {
        max_level = max_level.max(debug_log.max_level());
    }

    let layers = tracing_subscriber::registry().with(max_level).with(Messages::new(editor));
    tracing::subscriber::set_global_default(layers.with(debug_log).with(profile))?;
    Ok(guard)
}
