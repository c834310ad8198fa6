//! The `TARGET` of a command: a place or a name.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use thermos_navigate::{Named, Navigator, Position, Selection};
use thermos_workspace::{Error, Result, Workspace};

use crate::output::Output;

pub(crate) enum Target<'a> {
    Place(PathBuf, Position),
    Name(&'a str),
}

/// What a target stands for.
pub(crate) enum Selected {
    Name(Selection),
    Nothing { reason: String },
}

impl<'a> Target<'a> {
    pub(crate) fn parse(text: &'a str) -> anyhow::Result<Self> {
        if let Some((file, line, column)) = split_place(text) {
            ensure!(line > 0 && column > 0, "lines and columns count from 1, as in {file}:1:1");
            let position = Position { line: line - 1, column: column - 1 };
            return Ok(Self::Place(std::path::absolute(file)?, position));
        }
        if text.trim().is_empty() {
            bail!("the target is empty; give FILE:LINE:COLUMN or a name");
        }
        if text.ends_with(".java") || text.contains(".java:") || text.contains('/') {
            bail!("`{text}` is not a place; write FILE:LINE:COLUMN");
        }
        Ok(Self::Name(text))
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        match self {
            Self::Place(file, _) => Some(file),
            Self::Name(_) => None,
        }
    }

    pub(crate) fn select(&self, navigator: &Navigator, workspace: &Workspace, output: &Output) -> Result<Selected> {
        let (file, position) = match self {
            Self::Place(file, position) => (file, *position),
            Self::Name(name) => return select_by_name(name, navigator, output),
        };
        let selection = navigator.at(&workspace.locate(file), position)?;
        let is_there = navigator.range_of(&selection).is_some_and(|range| range.start.line == position.line);
        if is_there && selection.is_resolved() {
            return Ok(Selected::Name(selection));
        }
        let place = format!("{}:{}:{}", output.show(file), position.line + 1, position.column + 1);
        let reason = if is_there {
            format!("the name at {place} cannot be resolved; `thermos doctor` may say why")
        } else {
            format!("there is no name at {place}")
        };
        Ok(Selected::Nothing { reason })
    }
}

/// Splits `FILE:LINE:COLUMN`, which may end in the colon of a row that was copied.
fn split_place(text: &str) -> Option<(&str, u32, u32)> {
    let (rest, column) = text.trim_end_matches(':').rsplit_once(':')?;
    let (file, line) = rest.rsplit_once(':')?;
    Some((file, line.parse().ok()?, column.parse().ok()?))
}

/// An ambiguous name is an error that lists the candidates.
fn select_by_name(name: &str, navigator: &Navigator, output: &Output) -> Result<Selected> {
    match navigator.named(name)? {
        Named::One(selection) => Ok(Selected::Name(selection)),
        Named::Unknown(similar) => {
            let mut reason = format!("nothing is called `{name}`");
            if !similar.is_empty() {
                reason += &format!("; did you mean `{}`?", similar.join("`, `"));
            }
            Ok(Selected::Nothing { reason })
        }
        Named::Ambiguous(items) => {
            let rows: Vec<_> = items.iter().map(|item| output.item(item).plain()).collect();
            let places = rows.join("\n");
            Err(Error::Input(format!("`{name}` is ambiguous; give a fuller name or one of these places:\n{places}")))
        }
    }
}
