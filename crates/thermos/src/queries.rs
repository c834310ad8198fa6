//! The commands that ask a workspace something, and print a row for each result.

use std::path::Path;

use anyhow::Result;
use thermos_navigate::{Columns, Location, Navigator, Selection};
use thermos_workspace::{Buffers, Cancel, Workspace};

use crate::arguments::Global;
use crate::logging::{self, Level};
use crate::output::{Output, Row, Status, Symbol, kind_name};
use crate::target::{Selected, Target};

/// One of the navigator's questions about a name.
type Question<T> = fn(&Navigator, &Selection) -> thermos_workspace::Result<Vec<T>>;

pub(crate) fn definition(global: &Global, target: &str, output: &mut Output) -> Result<Status> {
    let (workspace, found) = ask(global, target, output, |navigator, name| navigator.definition(name))?;
    finish(&workspace, "def", print_locations(&found, output))
}

pub(crate) fn references(global: &Global, target: &str, output: &mut Output) -> Result<Status> {
    let (workspace, found) = ask(global, target, output, |navigator, name| navigator.references(name, false))?;
    finish(&workspace, "refs", print_locations(&found, output))
}

pub(crate) fn implementations(global: &Global, target: &str, output: &mut Output) -> Result<Status> {
    let (workspace, found) = ask(global, target, output, |navigator, name| navigator.implementations(name))?;
    finish(&workspace, "impls", print_locations(&found, output))
}

/// In the order of the paths as they are shown. Each path is worked out once, as there can be very many results.
fn print_locations(locations: &[Location], output: &mut Output) -> std::io::Result<Status> {
    let mut files = Vec::new();
    for in_file in locations.chunk_by(|a, b| a.path.as_os_str() == b.path.as_os_str()) {
        files.push((output.show(&in_file[0].path), in_file));
    }
    files.sort_by(|(a, _), (b, _)| a.cmp(b));
    let mut rows = Vec::with_capacity(locations.len());
    for (path, in_file) in files {
        for location in in_file {
            rows.push(Row::new(path.clone(), location.range, location.line.as_deref().unwrap_or_default()));
        }
    }
    output.rows(&rows)
}

/// One row a call. The text starts with the caller.
pub(crate) fn callers(global: &Global, target: &str, output: &mut Output) -> Result<Status> {
    let (workspace, callers) = ask(global, target, output, |navigator, name| navigator.callers(name))?;
    let mut calls = Vec::new();
    for caller in &callers {
        calls.extend(caller.sites.iter().map(|site| (site, &caller.item)));
    }
    calls.sort_by_cached_key(|(site, _)| (output.show(&site.path), site.range));
    let mut rows = Vec::with_capacity(calls.len());
    for (site, caller) in calls {
        let line = site.line.as_deref().unwrap_or_default();
        let text =
            if output.is_json { line.to_owned() } else { format!("{}: {}", caller.qualified_name(), line.trim()) };
        let mut row = Row::new(output.show(&site.path), site.range, text);
        row.caller = Some(Box::new(output.item(caller)));
        rows.push(row);
    }
    finish(&workspace, "callers", output.rows(&rows))
}

/// Best first.
pub(crate) fn symbols(global: &Global, query: &str, limit: usize, output: &mut Output) -> Result<Status> {
    let workspace = global.workspace(None)?;
    let limit = if limit == 0 { usize::MAX } else { limit };
    // One more than is printed tells whether the list is cut.
    let mut items = query_once(&workspace, |navigator| navigator.symbols(query, limit.saturating_add(1)))?;
    let is_cut = items.len() > limit;
    items.truncate(limit);
    let rows: Vec<_> = items.iter().map(|item| output.item(item)).collect();
    let printed = output.rows(&rows);
    if is_cut && printed.is_ok() {
        logging::print(Level::Note, &format!("these are the best {limit} matches; --limit 0 prints all"));
    }
    finish(&workspace, "symbols", printed)
}

pub(crate) fn outline(global: &Global, file: &Path, output: &mut Output) -> Result<Status> {
    let file = std::path::absolute(file)?;
    let workspace = global.workspace(Some(&file))?;
    let file = workspace.locate(&file);
    let path = output.show(&file);
    let text = workspace.read(&file)?;
    if let Some(error) = thermos_navigate::syntax_errors(&text, Columns::Characters).first() {
        let start = error.range.start;
        tracing::warn!("{path}:{}:{}: {}", start.line + 1, start.column + 1, error.message);
    }
    let entries = thermos_navigate::outline(&text, Columns::Characters);
    let mut rows = Vec::with_capacity(entries.len());
    for entry in &entries {
        let indent = "  ".repeat(entry.depth);
        let kind = kind_name(entry.kind);
        let separator = if entry.result.is_empty() { "" } else { ": " };
        let line = format!("{indent}{kind} {}{}{separator}{}", entry.name, entry.parameters, entry.result);
        let mut row = Row::new(path.clone(), entry.name_range, line);
        row.symbol = Some(Symbol { name: &entry.name, kind, container: &entry.container });
        rows.push(row);
    }
    Ok(output.rows(&rows)?)
}

/// Opens the target's workspace and asks there. A target that stands for nothing gets a note, and has no results.
fn ask<T>(global: &Global, target: &str, output: &Output, question: Question<T>) -> Result<(Workspace, Vec<T>)> {
    let target = Target::parse(target)?;
    let workspace = global.workspace(target.file())?;
    let answer = query_once(&workspace, |navigator| match target.select(navigator, &workspace, output)? {
        Selected::Name(selection) => Ok(Answer::Results(question(navigator, &selection)?)),
        Selected::Nothing { reason } => Ok(Answer::NoTarget { reason }),
    });
    match answer {
        Ok(Answer::Results(results)) => Ok((workspace, results)),
        Ok(Answer::NoTarget { reason }) => {
            logging::print(Level::Note, &reason);
            Ok((workspace, Vec::new()))
        }
        Err(error) => {
            workspace.save();
            Err(error.into())
        }
    }
}

enum Answer<T> {
    Results(Vec<T>),
    NoTarget { reason: String },
}

pub(crate) fn query_once<T>(
    workspace: &Workspace,
    question: impl Fn(&Navigator) -> thermos_workspace::Result<T>,
) -> thermos_workspace::Result<T> {
    let _span = tracing::debug_span!("query").entered();
    workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
        question(&Navigator::new(snapshot, Columns::Characters).with_lines())
    })
}

/// The answer is out; what was learnt on the way is kept, even if the reader has left.
pub(crate) fn finish<T>(workspace: &Workspace, command: &str, printed: std::io::Result<T>) -> Result<T> {
    workspace.save();
    workspace.finish(command);
    Ok(printed?)
}
