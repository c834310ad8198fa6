//! Lays a table out in lines. Markdown has no cell that spans others, so those that it covers are left empty.

use super::content::{Cell, Content, Element};
use super::writer::Markup;

/// `text_of` writes the content of one cell.
pub(super) fn lay_out(rows: &[&[Content]], markup: Markup, text_of: impl Fn(&[Content]) -> String) -> String {
    let mut grid: Vec<Vec<String>> = Vec::new();
    // For each column, the first row that no cell from above covers.
    let mut free_from: Vec<usize> = Vec::new();
    for (row_number, row) in rows.iter().enumerate() {
        let mut texts = Vec::new();
        for (cell, contents) in cells(row) {
            while free_from.get(texts.len()).is_some_and(|free| *free > row_number) {
                texts.push(String::new());
            }
            let first = texts.len();
            let end = first + cell.columns;
            texts.push(text_of(contents));
            texts.resize(end, String::new());
            free_from.resize(end.max(free_from.len()), 0);
            free_from[first..end].fill(row_number + cell.rows);
        }
        if !texts.is_empty() {
            grid.push(texts);
        }
    }
    if markup == Markup::Plain || grid.is_empty() {
        return grid.iter().map(|texts| texts.join(" | ")).collect::<Vec<_>>().join("\n");
    }

    // Markdown asks for a header, which also gives the number of columns.
    if !cells(rows[0]).any(|(cell, _)| cell.is_header) {
        grid.insert(0, Vec::new());
    }
    grid[0].resize(free_from.len(), String::new());
    grid.insert(1, vec!["---".into(); free_from.len()]);
    grid.iter().map(|texts| format!("| {} |", texts.join(" | "))).collect::<Vec<_>>().join("\n")
}

fn cells(row: &[Content]) -> impl Iterator<Item = (Cell, &[Content])> {
    row.iter().filter_map(|content| match content {
        Content::Element(Element::Cell(cell), inner) => Some((*cell, &inner[..])),
        _ => None,
    })
}
