//! Results on standard output: lines as grep has them, or JSON.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};
use anyhow::Context;
use serde::Serialize;
use thermos_navigate::{Item, Range, SymbolKind};

use crate::arguments::Global;

/// How a command ended that met no error.
#[derive(Clone, Copy)]
pub(crate) enum Status {
    Success,
    /// Nothing was found, or a check did not pass.
    Failure,
}

impl Status {
    pub(crate) fn success_if(condition: bool) -> Self {
        if condition { Self::Success } else { Self::Failure }
    }
}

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
    /// Why the place is only possible.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) possible: Option<String>,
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
    pub(crate) fn new(global: &Global) -> anyhow::Result<Self> {
        let here = dunce::canonicalize(".").context("cannot tell the current folder")?;
        let has_color = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        Ok(Self { is_json: global.json, has_color, here, out: BufWriter::with_capacity(64 << 10, io::stdout()) })
    }

    /// A path as the user sees it.
    pub(crate) fn show(&self, path: &Path) -> String {
        let relative = self.relative(path);
        let shown = relative.as_deref().unwrap_or(path).to_string_lossy();
        // A path that starts with `\\` is a share's or a verbatim one, where a slash is no separator.
        if cfg!(windows) && !shown.starts_with(r"\\") { shown.replace('\\', "/") } else { shown.into_owned() }
    }

    /// From the current folder; `None` if the two have no more in common than the root or the home folder.
    fn relative(&self, path: &Path) -> Option<PathBuf> {
        for (steps_up, folder) in self.here.ancestors().enumerate() {
            if steps_up > 0 && (folder.parent().is_none() || Some(folder) == std::env::home_dir().as_deref()) {
                return None;
            }
            if let Ok(below) = path.strip_prefix(folder) {
                return Some(PathBuf::from("../".repeat(steps_up)).join(below));
            }
        }
        None
    }

    pub(crate) fn item<'a>(&self, item: &'a Item) -> Row<'a> {
        let symbol = Symbol { name: &item.name, kind: kind_name(item.kind), container: &item.container };
        let text = format!("{} {}", symbol.kind, item.qualified_name());
        Row { symbol: Some(symbol), ..Row::new(self.show(&item.location.path), item.location.range, text) }
    }

    /// It is a failure if there are none.
    pub(crate) fn rows(&mut self, rows: &[Row]) -> io::Result<Status> {
        if self.is_json {
            self.json(&rows)?;
        } else {
            let magenta = self.style(AnsiColor::Magenta);
            let green = self.style(AnsiColor::Green);
            let yellow = self.style(AnsiColor::Yellow);
            for Row { path, line, column, text, possible, .. } in rows {
                write!(self.out, "{magenta}{}{magenta:#}:{green}{line}{green:#}:{column}:", printable(path))?;
                if let Some(reason) = possible {
                    write!(self.out, "{yellow}[possible: {reason}]{yellow:#} ")?;
                }
                writeln!(self.out, "{}", printable(text))?;
            }
        }
        self.flush()?;
        Ok(Status::success_if(!rows.is_empty()))
    }

    fn style(&self, color: AnsiColor) -> Style {
        if self.has_color { color.on_default() } else { Style::new() }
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

    pub(crate) fn lines(&mut self, text: &str) -> io::Result<()> {
        for line in text.lines() {
            self.line(line)?;
        }
        Ok(())
    }

    /// As they are for a program, and as printable lines for a terminal.
    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        if io::stdout().is_terminal() { self.lines(&String::from_utf8_lossy(bytes)) } else { self.out.write_all(bytes) }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl<'a> Row<'a> {
    pub(crate) fn new(path: String, range: Range, text: impl Into<Cow<'a, str>>) -> Self {
        Self {
            path,
            line: range.start.line + 1,
            column: range.start.column + 1,
            end_line: range.end.line + 1,
            end_column: range.end.column + 1,
            text: text.into(),
            symbol: None,
            caller: None,
            possible: None,
        }
    }

    pub(crate) fn plain(&self) -> String {
        format!("{}:{}:{}:{}", self.path, self.line, self.column, self.text)
    }
}

/// Control characters, and those that reorder text, could make a terminal show something else than is there.
pub(crate) fn is_unsafe(c: char) -> bool {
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
