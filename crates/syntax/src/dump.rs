//! A tree as indented text, for debugging.

use std::fmt::Write;

use crate::{Columns, Kind, Lines, Node, Position, Tree};

/// Deeper lines give their depth as a number, so that the text does not grow with the square of the depth.
const MAX_INDENTED_DEPTH: usize = 40;

struct Line<'t> {
    node: Node<'t>,
    depth: usize,
    /// What the node is to its parent.
    part: Option<&'static str>,
}

impl Tree {
    /// One node a line: its part in its parent, its kind, its range, and for a leaf its text. Lines and columns count
    /// from 1, columns in characters, and a range ends just after its last character.
    pub fn dump(&self) -> String {
        let positions = Positions::of(self);
        let mut out = String::new();
        let mut pending = vec![Line { node: self.root(), depth: 0, part: None }];
        while let Some(line) = pending.pop() {
            line.write(&positions, &mut out);
            for (at, child) in line.node.children_from::<Node>(0).enumerate().rev() {
                if child.kind() != Kind::Empty {
                    pending.push(Line { node: child, depth: line.depth + 1, part: line.node.part_name(at) });
                }
            }
        }
        out
    }
}

impl Line<'_> {
    fn write(&self, positions: &Positions, out: &mut String) {
        out.extend(std::iter::repeat_n("  ", self.depth.min(MAX_INDENTED_DEPTH)));
        if self.depth > MAX_INDENTED_DEPTH {
            _ = write!(out, "[{}] ", self.depth);
        }
        if let Some(part) = self.part {
            _ = write!(out, "{part}: ");
        }
        let span = self.node.span();
        let start = positions.at(span.start);
        let end = positions.at(span.end);
        _ = write!(out, "{:?} ", self.node.kind());
        _ = write!(out, "{}:{}-{}:{}", start.line + 1, start.column + 1, end.line + 1, end.column + 1);
        if self.node.children().next().is_none() && span.start < span.end {
            _ = write!(out, " {:?}", span.of(self.node.tree().text()));
        }
        out.push('\n');
    }
}

/// Where each node starts and ends. They are found in ascending order, which costs [`Lines`] one pass.
struct Positions {
    offsets: Vec<u32>,
    positions: Vec<Position>,
}

impl Positions {
    fn of(tree: &Tree) -> Self {
        let mut offsets: Vec<_> = tree.nodes().flat_map(|node| [node.span().start, node.span().end]).collect();
        offsets.sort_unstable();
        offsets.dedup();
        let mut lines = Lines::new(tree.text(), Columns::Characters);
        let positions = offsets.iter().map(|offset| lines.position(*offset)).collect();
        Self { offsets, positions }
    }

    fn at(&self, offset: u32) -> Position {
        self.positions[self.offsets.partition_point(|known| *known < offset)]
    }
}
