//! `thermos debug`: what the parser, the index and the resolver have made of a file.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;
use thermos_navigate::{Navigator, ProblemKind, Range};

use crate::arguments::{DebugView, Global};
use crate::logging::{self, Level};
use crate::output::{Output, Row, Status};
use crate::queries::{finish, query_once};

#[derive(Serialize)]
struct TypeRow<'a> {
    #[serde(flatten)]
    place: Row<'a>,
    start: u32,
    end: u32,
    kind: &'a str,
    r#type: &'a str,
}

#[derive(Serialize)]
struct TreeRow<'a> {
    path: &'a str,
    tree: &'a str,
}

/// What a view shows of one file.
struct Shown<T> {
    path: String,
    content: T,
}

pub(crate) fn run(global: &Global, view: DebugView, files: &[PathBuf], output: &mut Output) -> Result<Status> {
    let files = files.iter().map(std::path::absolute).collect::<std::io::Result<Vec<_>>>()?;
    let workspace = global.workspace(files.first().map(PathBuf::as_path))?;
    let files: Vec<_> = files.iter().map(|file| workspace.locate(file)).collect();
    let printed = match view {
        DebugView::Tree => {
            let trees = query_once(&workspace, |it| each(&files, output, it, Navigator::syntax_tree))?;
            print_trees(&trees, output)
        }
        DebugView::Types => {
            let typings = query_once(&workspace, |it| each(&files, output, it, Navigator::typing))?;
            print_types(&typings, output)
        }
        DebugView::Outline => {
            let outlines = query_once(&workspace, |it| each(&files, output, it, Navigator::stored_outline))?;
            print_outlines(&outlines, output)
        }
    };
    finish(&workspace, "debug", printed)
}

fn each<'s, T>(
    files: &[PathBuf],
    output: &Output,
    navigator: &Navigator<'s>,
    view: fn(&Navigator<'s>, &Path) -> thermos_workspace::Result<T>,
) -> thermos_workspace::Result<Vec<Shown<T>>> {
    files.iter().map(|file| Ok(Shown { path: output.show(file), content: view(navigator, file)? })).collect()
}

fn print_trees(trees: &[Shown<String>], output: &mut Output) -> std::io::Result<Status> {
    if output.is_json {
        let rows: Vec<_> = trees.iter().map(|file| TreeRow { path: &file.path, tree: &file.content }).collect();
        output.json(&rows)?;
        return Ok(Status::Success);
    }
    for file in trees {
        if trees.len() > 1 {
            output.line(format!("{}:", file.path))?;
        }
        output.lines(&file.content)?;
    }
    Ok(Status::Success)
}

/// The problems go to standard error.
fn print_types(typings: &[Shown<thermos_navigate::Typing>], output: &mut Output) -> std::io::Result<Status> {
    let mut rows = Vec::new();
    for Shown { path, content } in typings {
        for expression in &content.expressions {
            rows.push(TypeRow {
                place: Row::new(path.clone(), expression.range, format!("{}: {}", expression.excerpt, expression.ty)),
                start: expression.bytes.start,
                end: expression.bytes.end,
                kind: &expression.kind,
                r#type: &expression.ty,
            });
        }
    }
    let status = Status::success_if(!rows.is_empty());
    if output.is_json {
        output.json(&rows)?;
        output.flush()?;
    } else {
        output.rows(&rows.into_iter().map(|row| row.place).collect::<Vec<_>>())?;
    }
    for Shown { path, content } in typings {
        for problem in &content.problems {
            note_problem(path, problem.range, &describe(problem));
        }
    }
    Ok(status)
}

fn describe(problem: &thermos_navigate::Problem) -> String {
    let name = &problem.name;
    let what = match problem.kind {
        ProblemKind::UnknownName => format!("`{name}` cannot be resolved"),
        ProblemKind::AmbiguousName => format!("`{name}` is ambiguous"),
        ProblemKind::NoApplicableOverload => format!("no overload of `{name}` takes these arguments"),
        ProblemKind::AmbiguousCall => format!("several overloads of `{name}` take these arguments"),
    };
    if problem.is_certain { what } else { what + "; a missing class could explain it" }
}

fn note_problem(path: &str, range: Range, message: &str) {
    logging::print(Level::Note, &format!("{path}:{}:{}: {message}", range.start.line + 1, range.start.column + 1));
}

fn print_outlines(
    outlines: &[Shown<Vec<thermos_navigate::StoredSymbol>>],
    output: &mut Output,
) -> std::io::Result<Status> {
    let mut rows = Vec::new();
    for Shown { path, content } in outlines {
        for symbol in content {
            let indent = "  ".repeat(symbol.depth);
            let remark = if symbol.is_implicit { " (implicit)" } else { "" };
            rows.push(Row::new(path.clone(), symbol.range, format!("{indent}{}{remark}", symbol.declaration)));
        }
    }
    output.rows(&rows)
}
