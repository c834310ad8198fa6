//! Results on standard output: lines as grep has them, or JSON.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};
use anyhow::Context;
use serde::Serialize;
use thermos_navigate::{Item, Range, SymbolKind};

/// One result. Lines and columns count from 1, columns in characters.
#[derive(Serialize)]
pub(crate) struct Row<'a> {
    path: String,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    text: Cow<'a, str>,
    #[serde(flatten)]
    pub(crate) symbol: Option<Symbol<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) caller: Option<Box<Row<'a>>>,
}

#[derive(Serialize)]
pub(crate) struct Symbol<'a> {
    pub(crate) name: &'a str,
    pub(crate) kind: &'static str,
    pub(crate) container: &'a str,
}

pub(crate) struct Output {
    pub(crate) is_json: bool,
    has_color: bool,
    here: PathBuf,
    out: BufWriter<io::Stdout>,
}

impl Output {
    pub(crate) fn new(is_json: bool) -> anyhow::Result<Self> {
        let here = dunce::canonicalize(".").context("cannot tell the current folder")?;
        let has_color = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        Ok(Self { is_json, has_color, here, out: BufWriter::with_capacity(64 << 10, io::stdout()) })
    }

    /// Relative to the current folder; but whole if the two have no more in common than the root or the home folder.
    pub(crate) fn show(&self, path: &Path) -> String {
        let is_close = |folder: &&Path| {
            *folder == self.here || (folder.parent().is_some() && Some(*folder) != std::env::home_dir().as_deref())
        };
        let mut ancestors = self.here.ancestors().take_while(is_close).enumerate();
        let relative = ancestors
            .find_map(|(up, folder)| Some(PathBuf::from("../".repeat(up)).join(path.strip_prefix(folder).ok()?)));
        let shown = relative.as_deref().unwrap_or(path).to_string_lossy();
        // A path that starts with `\\` is a share's or a verbatim one, where a slash is no separator.
        if cfg!(windows) && !shown.starts_with(r"\\") { shown.replace('\\', "/") } else { shown.into_owned() }
    }

    pub(crate) fn row<'a>(&self, path: String, Range { start, end }: Range, text: impl Into<Cow<'a, str>>) -> Row<'a> {
        let (line, column, end_line, end_column) = (start.line + 1, start.column + 1, end.line + 1, end.column + 1);
        Row { path, line, column, end_line, end_column, text: text.into(), symbol: None, caller: None }
    }

    pub(crate) fn item<'a>(&self, item: &'a Item) -> Row<'a> {
        let symbol = Symbol { name: &item.name, kind: kind_name(item.kind), container: &item.container };
        let text = format!("{} {}", symbol.kind, item.qualified_name());
        Row { symbol: Some(symbol), ..self.row(self.show(&item.location.path), item.location.range, text) }
    }

    /// Returns whether there were any.
    pub(crate) fn rows(&mut self, rows: &[Row]) -> io::Result<bool> {
        if self.is_json {
            self.json(&rows)?;
        } else {
            let color = |color: AnsiColor| if self.has_color { color.on_default() } else { Style::new() };
            let (path, number) = (color(AnsiColor::Magenta), color(AnsiColor::Green));
            for row in rows {
                let (file, line, column, text) = (printable(&row.path), row.line, row.column, printable(&row.text));
                writeln!(self.out, "{path}{file}{path:#}:{number}{line}{number:#}:{column}:{text}")?;
            }
        }
        self.flush().map(|()| !rows.is_empty())
    }

    /// One line of JSON. Control characters that JSON would let through are escaped too.
    pub(crate) fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        let text = serde_json::to_string(value)?;
        let mut rest = &*text;
        while let Some((at, c)) = rest.char_indices().find(|(_, c)| is_unsafe(*c)) {
            write!(self.out, "{}\\u{:04x}", &rest[..at], u32::from(c))?;
            rest = &rest[at + c.len_utf8()..];
        }
        writeln!(self.out, "{rest}")
    }

    pub(crate) fn line(&mut self, text: impl AsRef<str>) -> io::Result<()> {
        writeln!(self.out, "{}", printable(text.as_ref()))
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Row<'_> {
    pub(crate) fn plain(&self) -> String {
        format!("{}:{}:{}:{}", self.path, self.line, self.column, self.text)
    }
}

/// Control characters, and those that reorder text, could make a terminal show something else than is there.
fn is_unsafe(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Each unsafe character becomes one replacement character, so that columns still hold.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(is_unsafe) { text.replace(is_unsafe, "\u{fffd}").into() } else { text.into() }
}

pub(crate) fn kind_name(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Class => "class",
        SymbolKind::Interface => "interface",
        SymbolKind::Enum => "enum",
        SymbolKind::Record => "record",
        SymbolKind::Annotation => "annotation",
        SymbolKind::Method => "method",
        SymbolKind::Constructor => "constructor",
        SymbolKind::Field => "field",
        SymbolKind::EnumConstant => "constant",
        SymbolKind::Module => "module",
    }
}
