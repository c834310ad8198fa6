//! Positions between the protocol's types and ours. Both count from zero, in the encoding agreed on at the start.

use thermos_navigate::{Position, Range};

pub(crate) fn position(position: lsp_types::Position) -> Position {
    Position { line: position.line, column: position.character }
}

pub(crate) fn lsp_range(Range { start, end }: Range) -> lsp_types::Range {
    lsp_types::Range {
        start: lsp_types::Position::new(start.line, start.column),
        end: lsp_types::Position::new(end.line, end.column),
    }
}
