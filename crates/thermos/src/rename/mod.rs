//! `thermos rename`: prints a rename as a diff, or applies it.

mod diff;
mod write;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;
use thermos_navigate::{Plan, Possible};

use crate::arguments::{Global, Rename};
use crate::logging::{self, Level};
use crate::output::{Output, Row, Status};
use crate::queries::{finish, query_once};
use crate::target::{Selected, Target};

/// A file's bytes and path, before and after.
struct Change {
    path: PathBuf,
    new_path: Option<PathBuf>,
    old: Vec<u8>,
    new: Vec<u8>,
}

#[derive(Default, Serialize)]
struct Report<'a> {
    /// Why nothing is to change.
    refused: Option<String>,
    written: bool,
    files: Vec<FileReport<'a>>,
    possible: Vec<Row<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct FileReport<'a> {
    path: String,
    new_path: Option<String>,
    edits: Vec<Row<'a>>,
}

pub(crate) fn run(global: &Global, arguments: &Rename, output: &mut Output) -> Result<Status> {
    let target = Target::parse(&arguments.name.target)?;
    logging::hold_missing_dependencies();
    let workspace = global.workspace(target.file())?;
    let planned = query_once(&workspace, |navigator| match target.select(navigator, &workspace, output)? {
        Selected::Name(selection) => {
            Ok(navigator.plan_rename(&selection, &arguments.new_name)?.map_err(|it| it.reason))
        }
        Selected::Nothing { reason } => Ok(Err(reason)),
    });
    match finish(&workspace, "rename", Ok(planned))?? {
        Ok(plan) => carry_out(&plan, workspace.root(), arguments, output),
        Err(reason) => {
            logging::release_missing_dependencies();
            refuse(Report { refused: Some(reason), ..Report::default() }, output)
        }
    }
}

fn carry_out(plan: &Plan, root: &Path, arguments: &Rename, output: &mut Output) -> Result<Status> {
    let mut report = Report { warnings: &plan.warnings, ..Report::default() };
    if !plan.warnings.is_empty() || plan.possible.iter().any(|place| place.reason.may_be_missing_class()) {
        logging::release_missing_dependencies();
    }
    for warning in &plan.warnings {
        logging::print(Level::Warning, warning);
    }
    if let Some(summary) = Possible::summary(&plan.possible) {
        let mut list = String::new();
        for place in &plan.possible {
            let location = &place.location;
            let line = location.line.as_deref().unwrap_or_default();
            let mut row = Row::new(output.show(&location.path), location.range, line);
            list += &format!("\n{} ({})", row.plain(), place.reason);
            row.possible = Some(place.reason.to_string());
            report.possible.push(row);
        }
        if !arguments.force {
            let reason = format!("nothing is renamed because of {summary}; --force renames what is certain");
            report.refused = Some(if output.is_json { reason } else { format!("{reason}:{list}") });
            return refuse(report, output);
        }
        logging::print(Level::Warning, &format!("check {summary} by hand:{list}"));
    }

    let changes = read_changes(plan)?;
    if arguments.write {
        write::all_or_none(&changes, root)?;
        report.written = true;
    }
    if output.is_json {
        report.files = file_reports(plan, output);
        output.json(&report)?;
    } else if arguments.write {
        let edited = changes.iter().filter(|change| change.old != change.new).count();
        let moved = changes.iter().filter(|change| change.new_path.is_some()).count();
        output.line(format!("edited {edited} {}, moved {moved}", if edited == 1 { "file" } else { "files" }))?;
    } else {
        output.bytes(&diff::unified(&changes, root))?;
    }
    Ok(Status::Success)
}

fn refuse(report: Report, output: &mut Output) -> Result<Status> {
    logging::print(Level::Note, report.refused.as_deref().unwrap_or_default());
    if output.is_json {
        output.json(&report)?;
    }
    Ok(Status::Failure)
}

fn read_changes(plan: &Plan) -> Result<Vec<Change>> {
    let mut changes = Vec::new();
    for file in &plan.files {
        let old = fs::read(&file.path).with_context(|| format!("cannot read {}", file.path.display()))?;
        let new = file.apply(&old)?;
        changes.push(Change { path: file.path.to_path_buf(), new_path: file.new_path.clone(), old, new });
    }
    Ok(changes)
}

fn file_reports<'a>(plan: &'a Plan, output: &Output) -> Vec<FileReport<'a>> {
    let mut reports = Vec::new();
    for file in &plan.files {
        let path = output.show(&file.path);
        let edits = file.edits.iter().map(|edit| Row::new(path.clone(), edit.range, edit.text.as_str())).collect();
        reports.push(FileReport { path, new_path: file.new_path.as_deref().map(|new| output.show(new)), edits });
    }
    reports
}
