//! Byte offsets to lines and columns, and back. A line ends at LF, CR or CRLF, as in Java and in LSP.

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Columns {
    Utf8,
    Utf16,
    Characters,
}

impl Columns {
    fn width(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Characters => 1,
        }
    }
}

/// A line and a column, both from zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Converts offsets to positions. It moves on from the last one, so a run in ascending order costs one pass.
pub struct Lines<'a> {
    text: &'a str,
    columns: Columns,
    has_cr: bool,
    offset: usize,
    line_start: usize,
    position: Position,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, columns: Columns) -> Self {
        let has_cr = memchr::memchr(b'\r', text.as_bytes()).is_some();
        Self { text, columns, has_cr, offset: 0, line_start: 0, position: Position::default() }
    }

    pub fn position(&mut self, offset: u32) -> Position {
        let bytes = self.text.as_bytes();
        let offset = self.text.floor_char_boundary(offset as usize);
        let low = offset.min(self.offset);
        let high = offset.max(self.offset);
        let mut breaks = memchr::memchr_iter(b'\n', &bytes[low..high]).count() as u32;
        if self.has_cr {
            breaks +=
                memchr::memchr_iter(b'\r', &bytes[low..high]).filter(|at| self.ends_line(low + at)).count() as u32;
        }
        let mut from = self.offset;
        if breaks > 0 || offset < self.offset {
            let mut ends = memchr::memrchr2_iter(b'\n', b'\r', &bytes[..offset]);
            self.line_start = ends.find(|at| self.ends_line(*at)).map_or(0, |at| at + 1);
            let line = if offset < self.offset { self.position.line - breaks } else { self.position.line + breaks };
            from = self.line_start;
            self.position = Position { line, column: 0 };
        }
        let passed = &self.text[from..offset];
        let width = if passed.is_ascii() { passed.len() } else { passed.chars().map(|c| self.columns.width(c)).sum() };
        self.position.column += width as u32;
        self.offset = offset;
        self.position
    }

    /// The line of the last position, without its ending.
    pub fn line(&self) -> &'a str {
        let rest = &self.text[self.line_start..];
        &rest[..memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())]
    }

    /// The offset of `position`. A column past the end of its line is that end; a line past the last is `None`.
    pub fn offset(&self, position: Position) -> Option<u32> {
        let mut ends = memchr::memchr2_iter(b'\n', b'\r', self.text.as_bytes()).filter(|at| self.ends_line(*at));
        let start = match position.line {
            0 => 0,
            line => ends.nth(line as usize - 1)? + 1,
        };
        let mut width = 0;
        for (at, c) in self.text[start..].char_indices() {
            width += self.columns.width(c);
            if width > position.column as usize || matches!(c, '\n' | '\r') {
                return Some((start + at) as u32);
            }
        }
        Some(self.text.len() as u32)
    }

    fn ends_line(&self, at: usize) -> bool {
        !self.text.as_bytes()[at..].starts_with(b"\r\n")
    }
}

/// The width of the space that the last line of `text` starts with.
pub(crate) fn indentation_of_last_line(text: &[u8]) -> u32 {
    const TAB_WIDTH: u32 = 4;
    let start = memchr::memrchr2(b'\n', b'\r', text).map_or(0, |at| at + 1);
    let mut width = 0;
    for byte in &text[start..] {
        match byte {
            b' ' => width += 1,
            b'\t' => width += TAB_WIDTH - width % TAB_WIDTH,
            _ => break,
        }
    }
    width
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_round_trip_in_any_order() {
        let text = "a\r\né😀x\ry\n\nz";
        for (columns, column) in [(Columns::Utf8, 6), (Columns::Utf16, 3), (Columns::Characters, 2)] {
            let mut lines = Lines::new(text, columns);
            for (c, line, column) in
                [('x', 1, column), ('z', 4, 0), ('y', 2, 0), ('x', 1, column), ('é', 1, 0), ('a', 0, 0)]
            {
                let offset = text.find(c).unwrap() as u32;
                let position = Position { line, column };
                assert_eq!((lines.position(offset), lines.offset(position)), (position, Some(offset)));
                assert!(lines.line().contains(c));
            }
            assert_eq!(lines.offset(Position { line: 0, column: 99 }), Some(1));
            assert_eq!(lines.offset(Position { line: 5, column: 0 }), None);
        }
    }
}
