//! Writes Markdown or plain text. Whatever comes from a source file stays text: it can open no link, image or HTML.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    Plain,
}

pub(super) struct Writer {
    markup: Markup,
    out: String,
    /// The white space that is owed before the next word.
    gap: &'static str,
}

impl Writer {
    pub(super) fn new(markup: Markup) -> Self {
        Self { markup, out: String::new(), gap: "" }
    }

    pub(super) fn finish(self) -> String {
        self.out
    }

    pub(super) fn paragraph(&mut self) {
        self.gap = "\n\n";
    }

    pub(super) fn bullet(&mut self) {
        self.gap = if self.gap == "\n\n" || !self.out.lines().last().is_some_and(|line| line.starts_with("- ")) {
            "\n\n- "
        } else {
            "\n- "
        };
    }

    pub(super) fn space(&mut self) {
        if self.gap.is_empty() {
            self.gap = " ";
        }
    }

    /// Markdown's own punctuation, which plain text does without.
    pub(super) fn mark(&mut self, mark: &str, opens: bool) {
        match self.markup {
            Markup::Markdown if opens => self.raw(mark),
            Markup::Markdown => self.out.push_str(mark),
            Markup::Plain => {}
        }
    }

    pub(super) fn text(&mut self, text: &str) {
        for c in text.chars() {
            let starts_line = self.gap.starts_with('\n');
            match c {
                _ if c.is_whitespace() || c.is_control() => self.space(),
                '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '|' | '~' | '$'
                    if self.markup == Markup::Markdown =>
                {
                    self.raw(&format!("\\{c}"))
                }
                '#' | '-' | '+' | '=' if self.markup == Markup::Markdown && starts_line => self.raw(&format!("\\{c}")),
                _ => self.raw(c.encode_utf8(&mut [0; 4])),
            }
        }
    }

    pub(super) fn code(&mut self, code: &str) {
        let code = printable(&code.split_whitespace().collect::<Vec<_>>().join(" "));
        let fence = fence(&code, 1);
        let padding = if code.contains('`') { " " } else { "" };
        match self.markup {
            _ if code.is_empty() => {}
            Markup::Markdown => {
                // Touching fences would be read as one longer fence.
                if self.out.ends_with('`') {
                    self.space();
                }
                self.raw(&format!("{fence}{padding}{code}{padding}{fence}"));
            }
            Markup::Plain => self.raw(&code),
        }
    }

    pub(super) fn code_block(&mut self, code: &str) {
        let lines: Vec<_> = code.trim_end().lines().skip_while(|line| line.trim().is_empty()).collect();
        let indent = |line: &&str| line.len() - line.trim_start_matches(' ').len();
        let margin = lines.iter().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
        let unindented: Vec<_> = lines.iter().map(|line| line.get(margin..).unwrap_or_default()).collect();
        let code = printable(&unindented.join("\n"));
        self.paragraph();
        match self.markup {
            Markup::Markdown => self.raw(&format!("{0}java\n{code}\n{0}", fence(&code, 3))),
            Markup::Plain => self.raw(&code),
        }
        self.paragraph();
    }

    fn raw(&mut self, text: &str) {
        let gap = std::mem::take(&mut self.gap);
        self.out.push_str(if self.out.is_empty() { gap.trim_start() } else { gap });
        self.out.push_str(text);
    }
}

/// More backticks than any run in `code`.
fn fence(code: &str, at_least: usize) -> String {
    "`".repeat(code.split(|c| c != '`').map(|run| run.len() + 1).fold(at_least, usize::max))
}

fn printable(text: &str) -> String {
    text.chars().filter(|c| !c.is_control() || matches!(c, '\n' | '\t')).collect()
}
