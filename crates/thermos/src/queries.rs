//! The commands that ask a workspace something, and print a row for each result.

use std::path::Path;

use anyhow::Result;
use thermos_navigate::{Columns, Item, Location, Navigator, Possible, Selection};
use thermos_workspace::{Buffers, Cancel, Workspace};

use crate::arguments::{Global, Search};
use crate::logging::{self, Level};
use crate::output::{Output, Row, Status, Symbol, kind_name};
use crate::target::{Selected, Target};

/// What a question about a name gave, and the places that this may lack.
struct Answer<T> {
    found: Vec<T>,
    possible: Vec<Possible>,
}

type Question<T> = fn(&Navigator, &Selection) -> thermos_workspace::Result<Answer<T>>;

pub(crate) fn definition(global: &Global, target: &str, output: &mut Output) -> Result<Status> {
    let (workspace, answer) = ask(global, target, output, |navigator, name| {
        if name.is_package() {
            logging::print(Level::Note, "this is a package, which has no one declaration; `refs` lists its uses");
        }
        Ok(Answer { found: navigator.definition(name)?, possible: Vec::new() })
    })?;
    let printed = output.rows(&location_rows(&answer.found, output));
    finish(&workspace, "def", printed)
}

pub(crate) fn references(global: &Global, search: &Search, output: &mut Output) -> Result<Status> {
    let (workspace, answer) = ask(global, &search.name.target, output, |navigator, name| {
        let found = navigator.references(name, false)?;
        Ok(Answer { possible: navigator.possible_references(name, &found)?, found })
    })?;
    let rows = location_rows(&answer.found, output);
    finish(&workspace, "refs", print_with_possible(rows, &answer.possible, search, output))
}

pub(crate) fn implementations(global: &Global, search: &Search, output: &mut Output) -> Result<Status> {
    let (workspace, answer) = ask(global, &search.name.target, output, |navigator, name| {
        let found = navigator.implementations(name)?;
        Ok(Answer { possible: navigator.possible_implementations(name, &found)?, found })
    })?;
    let rows = location_rows(&answer.found, output);
    finish(&workspace, "impls", print_with_possible(rows, &answer.possible, search, output))
}

/// One row a call.
pub(crate) fn callers(global: &Global, search: &Search, output: &mut Output) -> Result<Status> {
    let (workspace, answer) = ask(global, &search.name.target, output, |navigator, name| {
        let found = navigator.callers(name)?;
        Ok(Answer { possible: navigator.possible_callers(name, &found)?, found })
    })?;
    let mut calls = Vec::new();
    for caller in &answer.found {
        calls.extend(caller.sites.iter().map(|site| (site, &caller.item)));
    }
    calls.sort_by_cached_key(|(site, _)| (output.show(&site.path), site.range));
    let rows = calls.into_iter().map(|(site, caller)| place_row(site, Some(caller), output)).collect();
    finish(&workspace, "callers", print_with_possible(rows, &answer.possible, search, output))
}

/// In the order of the paths as they are shown. Each path is worked out once, as there can be very many results.
fn location_rows<'a>(locations: &'a [Location], output: &Output) -> Vec<Row<'a>> {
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
    rows
}

/// The text of a call starts with its caller.
fn place_row<'a>(place: &'a Location, caller: Option<&'a Item>, output: &Output) -> Row<'a> {
    let line = place.line.as_deref().unwrap_or_default();
    let text = match caller {
        Some(caller) if !output.is_json => format!("{}: {}", caller.qualified_name(), line.trim()),
        _ => line.to_owned(),
    };
    let mut row = Row::new(output.show(&place.path), place.range, text);
    row.caller = caller.map(|caller| Box::new(output.item(caller)));
    row
}

/// The possible places follow the certain ones if they are asked for. Either way one line says that there are some.
fn print_with_possible<'a>(
    mut rows: Vec<Row<'a>>,
    possible: &'a [Possible],
    search: &Search,
    output: &mut Output,
) -> std::io::Result<Status> {
    if search.possible {
        for place in possible {
            let mut row = place_row(&place.location, place.caller.as_ref(), output);
            row.possible = Some(place.reason.to_string());
            rows.push(row);
        }
    }
    let printed = output.rows(&rows);
    let Some(summary) = Possible::summary(possible) else { return printed };
    let mut message = if search.possible {
        format!("this includes {summary}")
    } else {
        format!("this may be incomplete: --possible lists {summary}")
    };
    if possible.iter().any(|place| place.reason.may_be_missing_class())
        && let Some(missing) = logging::take_missing_dependencies()
    {
        message = format!("{message}. {missing}");
    }
    logging::print(Level::Warning, &message);
    printed
}

/// Best first.
pub(crate) fn symbols(global: &Global, query: &str, limit: usize, output: &mut Output) -> Result<Status> {
    logging::hold_missing_dependencies();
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
fn ask<T>(global: &Global, target: &str, output: &Output, question: Question<T>) -> Result<(Workspace, Answer<T>)> {
    let target = Target::parse(target)?;
    logging::hold_missing_dependencies();
    let workspace = global.workspace(target.file())?;
    let outcome = query_once(&workspace, |navigator| match target.select(navigator, &workspace, output)? {
        Selected::Name(selection) => {
            let note = selection.is_guess().then(|| "the overload that is called here is a guess".to_owned());
            Ok((question(navigator, &selection)?, note))
        }
        Selected::Nothing { reason } => Ok((Answer { found: Vec::new(), possible: Vec::new() }, Some(reason))),
    });
    let (answer, note) = outcome.inspect_err(|_| workspace.save())?;
    if let Some(note) = note {
        logging::release_missing_dependencies();
        logging::print(Level::Note, &note);
    }
    Ok((workspace, answer))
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
