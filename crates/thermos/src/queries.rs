//! The commands that index a workspace or ask it something. Each returns whether it found anything.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use serde_json::json;
use thermos_navigate::{Columns, Location, Navigator, Selection};
use thermos_workspace::{Buffers, Cancel, Workspace};

use crate::arguments::Global;
use crate::logging::{self, Level};
use crate::output::{Output, Symbol, kind_name};
use crate::target::Target;
use crate::units::count;

type Feature<T> = fn(&Navigator, &Selection) -> thermos_workspace::Result<Vec<T>>;

pub(crate) fn index(global: &Global, dir: Option<&Path>, output: &mut Output) -> Result<bool> {
    let (start, workspace) = (Instant::now(), dir.map_or_else(|| global.workspace(None), |dir| global.open(dir))?);
    let work = workspace.index()?;
    workspace.finish("index");
    if work.files == 0 {
        tracing::warn!("there are no Java files in {}", workspace.root().display());
    }
    let seconds = start.elapsed().as_millis() as f64 / 1000.0;
    if output.is_json {
        let (files, parsed, resolved, errors) = (work.files, work.parsed, work.resolved, work.with_syntax_errors);
        let root = workspace.root().to_string_lossy();
        output.json(&json!({ "root": root, "files": files, "parsed": parsed, "resolved": resolved, "with_syntax_errors": errors, "seconds": seconds }))?;
    } else {
        let errors = if work.with_syntax_errors > 0 {
            format!(" ({} with syntax errors)", work.with_syntax_errors)
        } else {
            String::new()
        };
        output.line(format!(
            "{}: {} parsed{errors}, {} resolved, in {seconds:.2} s",
            count(work.files, "file"),
            work.parsed,
            work.resolved
        ))?;
    }
    Ok(true)
}

pub(crate) fn locations(
    global: &Global,
    command: &str,
    target: &str,
    feature: Feature<Location>,
    output: &mut Output,
) -> Result<bool> {
    let (workspace, found) = ask(global, target, feature, output)?;
    let mut files: Vec<_> = found
        .chunk_by(|a, b| a.path.as_os_str() == b.path.as_os_str())
        .map(|run| (output.show(&run[0].path), run))
        .collect();
    files.sort_by(|a, b| a.0.cmp(&b.0));
    let all = files.iter().flat_map(|(path, run)| run.iter().map(move |location| (path, location)));
    let rows: Vec<_> =
        all.map(|(path, it)| output.row(path.clone(), it.range, it.line.as_deref().unwrap_or_default())).collect();
    finish(&workspace, command, output.rows(&rows))
}

/// One row a call. The text starts with the caller.
pub(crate) fn callers(global: &Global, target: &str, output: &mut Output) -> Result<bool> {
    let (workspace, callers) = ask(global, target, |navigator, selection| navigator.callers(selection), output)?;
    let mut calls: Vec<_> =
        callers.iter().flat_map(|calls| calls.sites.iter().map(move |site| (site, &calls.item))).collect();
    calls.sort_by_cached_key(|(site, _)| (output.show(&site.path), site.range));
    let rows = calls.into_iter().map(|(site, caller)| {
        let line = site.line.as_deref().unwrap_or_default();
        let text =
            if output.is_json { line.to_owned() } else { format!("{}: {}", caller.qualified_name(), line.trim()) };
        let mut row = output.row(output.show(&site.path), site.range, text);
        row.caller = Some(Box::new(output.item(caller)));
        row
    });
    let rows: Vec<_> = rows.collect();
    finish(&workspace, "callers", output.rows(&rows))
}

/// Best first.
pub(crate) fn symbols(global: &Global, query: &str, limit: usize, output: &mut Output) -> Result<bool> {
    let (workspace, limit) = (global.workspace(None)?, if limit == 0 { usize::MAX - 1 } else { limit });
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

pub(crate) fn outline(global: &Global, file: &Path, output: &mut Output) -> Result<bool> {
    let file = std::path::absolute(file)?;
    let workspace = global.workspace(Some(&file))?;
    let (path, text) = (output.show(&workspace.locate(&file)), workspace.read(&workspace.locate(&file))?);
    if let Some(error) = thermos_navigate::syntax_errors(&text, Columns::Characters).first() {
        tracing::warn!("{path}:{}:{}: {}", error.range.start.line + 1, error.range.start.column + 1, error.message);
    }
    let entries = thermos_navigate::outline(&text, Columns::Characters);
    let rows = entries.iter().map(|entry| {
        let (kind, result) = (
            kind_name(entry.kind),
            if entry.result.is_empty() { String::new() } else { format!(": {}", entry.result) },
        );
        let mut row = output.row(
            path.clone(),
            entry.name_range,
            format!("{}{kind} {}{}{result}", "  ".repeat(entry.depth), entry.name, entry.parameters),
        );
        row.symbol = Some(Symbol { name: &entry.name, kind, container: &entry.container });
        row
    });
    let rows: Vec<_> = rows.collect();
    Ok(output.rows(&rows)?)
}

pub(crate) fn doctor(global: &Global, output: &mut Output) -> Result<bool> {
    let workspace = global.workspace(None)?;
    let report = query_once(&workspace, |navigator| navigator.doctor())?;
    let printed = if output.is_json {
        output.json(&report)
    } else {
        report.to_string().lines().try_for_each(|line| output.line(line))
    };
    finish(&workspace, "doctor", printed.map(|()| true))
}

pub(crate) fn sync(global: &Global, output: &mut Output) -> Result<bool> {
    let workspace = global.workspace(None)?;
    logging::quietly(|| workspace.sync(true))?;
    let project =
        workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| Ok(snapshot.project().clone()))?;
    let (modules, libraries) = (project.modules.len(), project.libraries.len());
    let with_sources = project.libraries.iter().filter(|library| library.sources.is_some()).count();
    let printed = match output.is_json {
        true => output.json(&json!({ "modules": modules, "libraries": libraries, "with_sources": with_sources, "missing": project.missing })),
        false => output.line(format!("{}, {} ({with_sources} with sources), {} missing", count(modules, "module"), count(libraries, "JAR"), project.missing.len())),
    };
    finish(&workspace, "sync", printed.map(|()| true))
}

fn ask<T>(global: &Global, target: &str, feature: Feature<T>, output: &Output) -> Result<(Workspace, Vec<T>)> {
    let target = Target::parse(target)?;
    let workspace = global.workspace(target.file())?;
    let answer = query_once(&workspace, |navigator| match target.select(navigator, &workspace, output)? {
        Ok(selection) => feature(navigator, &selection).map(Ok),
        Err(reason) => Ok(Err(reason)),
    });
    let found = answer.inspect_err(|_| workspace.save())?.unwrap_or_else(|reason| {
        logging::print(Level::Note, &reason);
        Vec::new()
    });
    Ok((workspace, found))
}

fn query_once<T>(
    workspace: &Workspace,
    question: impl Fn(&Navigator) -> thermos_workspace::Result<T>,
) -> thermos_workspace::Result<T> {
    let _span = tracing::debug_span!("query").entered();
    workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
        question(&Navigator::new(snapshot, Columns::Characters).with_lines())
    })
}

/// The answer is out; what was learnt on the way is kept, even if the reader has left.
fn finish(workspace: &Workspace, command: &str, printed: std::io::Result<bool>) -> Result<bool> {
    workspace.save();
    workspace.finish(command);
    Ok(printed?)
}
