//! The `TARGET` of a command: a place or a name.

use std::path::PathBuf;

use anyhow::{bail, ensure};
use thermos_navigate::{Named, Navigator, Position, Selection};
use thermos_workspace::{Error, Result, Workspace};

use crate::output::Output;

pub(crate) enum Target<'a> {
    Place(PathBuf, Position),
    Name(&'a str),
}

/// A selection, or why the target stands for nothing.
pub(crate) type Selected = std::result::Result<Selection, String>;

impl<'a> Target<'a> {
    pub(crate) fn parse(text: &'a str) -> anyhow::Result<Self> {
        let number = |text: &str| text.parse::<u32>().ok();
        let place = text.trim_end_matches(':').rsplit_once(':').and_then(|(rest, column)| {
            let (file, line) = rest.rsplit_once(':')?;
            Some((file, number(line)?, number(column)?))
        });
        match place {
            Some((file, line, column)) => {
                ensure!(line > 0 && column > 0, "lines and columns count from 1, as in {file}:1:1");
                Ok(Self::Place(std::path::absolute(file)?, Position { line: line - 1, column: column - 1 }))
            }
            None if text.trim().is_empty() => bail!("the target is empty; give FILE:LINE:COLUMN or a name"),
            None if text.ends_with(".java") || text.contains(".java:") || text.contains('/') => {
                bail!("`{text}` is not a place; write FILE:LINE:COLUMN")
            }
            None => Ok(Self::Name(text)),
        }
    }

    pub(crate) fn file(&self) -> Option<&std::path::Path> {
        if let Self::Place(file, _) = self { Some(file) } else { None }
    }

    /// An ambiguous name is an error that lists the candidates.
    pub(crate) fn select(&self, navigator: &Navigator, workspace: &Workspace, output: &Output) -> Result<Selected> {
        Ok(match self {
            Self::Place(file, at) => {
                let (selection, place) =
                    (navigator.at(&workspace.locate(file), *at)?, format!("{}:{}", at.line + 1, at.column + 1));
                let is_there = navigator.range_of(&selection).is_some_and(|range| range.start.line == at.line);
                match selection.is_resolved() {
                    _ if !is_there => Err(format!("there is no name at {}:{place}", output.show(file))),
                    false => Err(format!(
                        "the name at {}:{place} cannot be resolved; `thermos doctor` may say why",
                        output.show(file)
                    )),
                    true => Ok(selection),
                }
            }
            Self::Name(name) => match navigator.named(name)? {
                Named::One(selection) => Ok(selection),
                Named::Unknown(close) if close.is_empty() => Err(format!("nothing is called `{name}`")),
                Named::Unknown(close) => {
                    Err(format!("nothing is called `{name}`; did you mean `{}`?", close.join("`, `")))
                }
                Named::Ambiguous(items) => {
                    let rows: Vec<_> = items.iter().map(|item| output.item(item).plain()).collect();
                    return Err(Error::Input(format!(
                        "`{name}` is ambiguous; give a fuller name or one of these places:\n{}",
                        rows.join("\n")
                    )));
                }
            },
        })
    }
}
