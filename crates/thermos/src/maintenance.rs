//! The commands that set a workspace up and report on it: `index`, `doctor` and `sync`.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use serde_json::json;
use thermos_workspace::{Buffers, Cancel};

use crate::arguments::Global;
use crate::logging;
use crate::output::{Output, Status};
use crate::queries::{finish, query_once};
use crate::units::count;

pub(crate) fn index(global: &Global, dir: Option<&Path>, output: &mut Output) -> Result<Status> {
    let started = Instant::now();
    let workspace = match dir {
        Some(dir) => global.open(dir)?,
        None => global.workspace(None)?,
    };
    let work = workspace.index()?;
    workspace.finish("index");
    if work.files == 0 {
        tracing::warn!("there are no Java files in {}", workspace.root().display());
    }
    let seconds = started.elapsed().as_millis() as f64 / 1000.0;
    if output.is_json {
        output.json(&json!({
            "root": workspace.root().to_string_lossy(),
            "files": work.files,
            "parsed": work.parsed,
            "resolved": work.resolved,
            "with_syntax_errors": work.with_syntax_errors,
            "seconds": seconds,
        }))?;
    } else {
        let files = count(work.files, "file");
        let errors = match work.with_syntax_errors {
            0 => String::new(),
            number => format!(" ({number} with syntax errors)"),
        };
        output
            .line(format!("{files}: {} parsed{errors}, {} resolved, in {seconds:.2} s", work.parsed, work.resolved))?;
    }
    Ok(Status::Success)
}

pub(crate) fn doctor(global: &Global, output: &mut Output) -> Result<Status> {
    let workspace = global.workspace(None)?;
    let report = query_once(&workspace, |navigator| navigator.doctor())?;
    let printed = if output.is_json { output.json(&report) } else { output.lines(&report.to_string()) };
    finish(&workspace, "doctor", printed)?;
    Ok(Status::Success)
}

pub(crate) fn sync(global: &Global, output: &mut Output) -> Result<Status> {
    let workspace = global.workspace(None)?;
    logging::quietly(|| workspace.sync(true))?;
    let project =
        workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| Ok(snapshot.project().clone()))?;
    let with_sources = project.libraries.iter().filter(|library| library.sources.is_some()).count();
    let printed = if output.is_json {
        output.json(&json!({
            "modules": project.modules.len(),
            "libraries": project.libraries.len(),
            "with_sources": with_sources,
            "missing": project.missing,
        }))
    } else {
        let modules = count(project.modules.len(), "module");
        let jars = count(project.libraries.len(), "JAR");
        output.line(format!("{modules}, {jars} ({with_sources} with sources), {} missing", project.missing.len()))
    };
    finish(&workspace, "sync", printed)?;
    Ok(Status::Success)
}
