//! Writes Markdown or plain text. Whatever comes from a source file stays text: it can open no image or HTML, and no
//! link but one that its author wrote as a link to the web.

use super::comment::unindented;
use super::content::{Content, Element, Gap, plain_text};
use super::table;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    Plain,
}

pub(super) struct Writer {
    markup: Markup,
    out: String,
    /// The white space that came before the first word.
    leading_gap: Gap,
    /// The white space that is owed before the next word.
    gap: Gap,
    /// In a cell, a heading or the label of a link.
    is_one_line: bool,
    is_in_link: bool,
}

impl Writer {
    pub(super) fn new(markup: Markup) -> Self {
        Self {
            markup,
            out: String::new(),
            leading_gap: Gap::None,
            gap: Gap::None,
            is_one_line: false,
            is_in_link: false,
        }
    }

    pub(super) fn finish(self) -> String {
        self.out
    }

    pub(super) fn java(&mut self, code: &str) {
        self.code_block("java", code);
    }

    pub(super) fn write(&mut self, contents: &[Content]) {
        for content in contents {
            self.content(content);
        }
    }

    fn content(&mut self, content: &Content) {
        match content {
            Content::Text(text) => self.text(text),
            Content::Gap(gap) => self.owe(*gap),
            Content::CodeBlock { language, code } => self.code_block(language, code),
            Content::Element(Element::Superscript | Element::Subscript, _) => {
                self.text(&plain_text(std::slice::from_ref(content)));
            }
            Content::Element(element, inner) => thermos_syntax::with_stack(|| self.element(element, inner)),
            // These are replaced before anything is written.
            Content::InheritDoc { .. } | Content::Value { .. } => {}
        }
    }

    fn element(&mut self, element: &Element, inner: &[Content]) {
        let is_markdown = self.markup == Markup::Markdown;
        match element {
            Element::Bold if is_markdown => self.enclose(self.nested(), inner, "**", "**"),
            Element::Italic if is_markdown => self.enclose(self.nested(), inner, "*", "*"),
            Element::Bold | Element::Italic | Element::Superscript | Element::Subscript => self.write(inner),
            Element::Code => self.code(&plain_text(inner)),
            Element::Preformatted => self.java(&plain_text(inner)),
            Element::Link(destination) => self.link(destination, inner),
            Element::Return => {
                self.text("Returns ");
                self.write(inner);
                if !plain_text(inner).ends_with(['.', '!', '?']) {
                    self.text(".");
                }
            }
            Element::List { first_number } if !self.is_one_line => self.list(*first_number, inner),
            Element::Table if !self.is_one_line => self.table(inner),
            Element::Quote if !self.is_one_line => {
                let mut quote = self.nested();
                quote.write(inner);
                let margin = if is_markdown { "> " } else { "  " };
                self.block(&with_margin(&quote.out, margin, margin));
            }
            Element::Heading if !self.is_one_line => {
                // The level that javadoc gives a member's first heading. A larger one would fill the hover.
                let heading = self.one_line(inner);
                self.block(&with_margin(&heading, if is_markdown { "#### " } else { "" }, ""));
            }
            // A block on one line, or a part of a list or a table that stands outside one.
            _ => {
                self.owe(Gap::Line);
                self.write(inner);
                self.owe(Gap::Line);
            }
        }
    }

    fn nested(&self) -> Self {
        Self { is_one_line: self.is_one_line, is_in_link: self.is_in_link, ..Self::new(self.markup) }
    }

    fn one_line(&self, contents: &[Content]) -> String {
        let mut line = Self { is_one_line: true, ..self.nested() };
        line.write(contents);
        line.out
    }

    /// Markdown's marks must touch the words between them, and hold no block.
    fn enclose(&mut self, mut nested: Self, contents: &[Content], open: &str, close: &str) {
        nested.write(contents);
        self.owe(nested.leading_gap);
        if nested.out.contains('\n') {
            self.block(&nested.out);
        } else if !nested.out.is_empty() {
            self.raw(&format!("{open}{}{close}", nested.out));
        }
        self.owe(nested.gap);
    }

    fn link(&mut self, destination: &str, label: &[Content]) {
        let Some(address) = web_address(destination).filter(|_| !self.is_in_link) else { return self.write(label) };
        let nested = Self { is_one_line: true, is_in_link: true, ..self.nested() };
        match self.markup {
            Markup::Markdown => self.enclose(nested, label, "[", &format!("]({address})")),
            Markup::Plain if plain_text(label).trim() == destination => self.write(label),
            Markup::Plain => self.enclose(nested, label, "", &format!(" ({address})")),
        }
    }

    fn list(&mut self, first_number: Option<u64>, contents: &[Content]) {
        let mut items = Vec::new();
        let mut item = self.nested();
        for content in contents {
            if let Content::Element(Element::Item, inner) = content {
                items.push(std::mem::replace(&mut item, self.nested()).out);
                item.write(inner);
            } else {
                item.content(content);
            }
        }
        items.push(item.out);
        items.retain(|item| !item.is_empty());

        let mut marked = Vec::new();
        for (at, item) in (0..).zip(&items) {
            let marker = first_number.map_or("- ".into(), |first| format!("{}. ", first + at));
            marked.push(with_margin(item, &marker, &" ".repeat(marker.len())));
        }
        self.block(&marked.join("\n"));
    }

    fn table(&mut self, contents: &[Content]) {
        let mut rows = Vec::new();
        for content in contents {
            match content {
                Content::Element(Element::Row, cells) => rows.push(&cells[..]),
                // Such as the caption.
                _ => self.content(content),
            }
        }
        let table = table::lay_out(&rows, self.markup, |cell| self.one_line(cell));
        self.block(&table);
    }

    fn text(&mut self, text: &str) {
        for c in text.chars() {
            if c.is_whitespace() || c.is_control() {
                self.owe(Gap::Space);
            } else if self.markup == Markup::Markdown && self.would_be_markup(c) {
                self.raw(&format!("\\{c}"));
            } else {
                self.raw(c.encode_utf8(&mut [0; 4]));
            }
        }
    }

    fn would_be_markup(&self, c: char) -> bool {
        match c {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '|' | '~' | '$' => true,
            _ if self.is_one_line => false,
            '#' | '-' | '+' | '=' | ':' => self.out.is_empty() || self.gap >= Gap::Line,
            // A number that starts a line could start a list.
            '.' | ')' => {
                let before_number = self.out.trim_end_matches(|c: char| c.is_ascii_digit());
                let starts_line = before_number.is_empty() || before_number.ends_with('\n');
                self.gap == Gap::None && before_number.len() < self.out.len() && starts_line
            }
            _ => false,
        }
    }

    fn code(&mut self, written: &str) {
        let code = printable(&written.split_whitespace().collect::<Vec<_>>().join(" "));
        // Cells, and the definitions of links, are found before code spans are.
        let could_be_cut = (self.is_one_line && code.contains('|')) || (self.is_in_link && code.contains(['[', ']']));
        if self.markup == Markup::Plain || could_be_cut || code.is_empty() {
            return self.text(written);
        }
        if written.starts_with(char::is_whitespace) {
            self.owe(Gap::Space);
        }
        let fence = fence(&code, 1);
        let padding = if code.contains('`') { " " } else { "" };
        self.raw(&format!("{fence}{padding}{code}{padding}{fence}"));
        if written.ends_with(char::is_whitespace) {
            self.owe(Gap::Space);
        }
    }

    fn code_block(&mut self, language: &str, code: &str) {
        if self.is_one_line {
            return self.code(&format!(" {code} "));
        }
        let lines: Vec<_> = code.trim_end().lines().skip_while(|line| line.trim().is_empty()).collect();
        let code = printable(&unindented(&lines));
        if self.markup == Markup::Plain || code.is_empty() {
            return self.block(&code);
        }
        let language: String = language.chars().take_while(char::is_ascii_alphanumeric).collect();
        let fence = fence(&code, 3);
        self.block(&format!("{fence}{language}\n{code}\n{fence}"));
    }

    fn block(&mut self, lines: &str) {
        self.owe(Gap::Paragraph);
        if !lines.is_empty() {
            self.raw(lines);
        }
        self.owe(Gap::Paragraph);
    }

    fn owe(&mut self, gap: Gap) {
        self.gap = self.gap.max(if self.is_one_line { gap.min(Gap::Space) } else { gap });
    }

    fn raw(&mut self, text: &str) {
        let is_markdown = self.markup == Markup::Markdown;
        match std::mem::take(&mut self.gap) {
            gap if self.out.is_empty() => self.leading_gap = gap,
            // Touching fences would be read as one longer fence.
            Gap::None if is_markdown && self.out.ends_with('`') && text.starts_with('`') => self.out.push(' '),
            // A link after `!` would be an image.
            Gap::None if is_markdown && self.out.ends_with('!') && text.starts_with('[') => {
                self.out.insert(self.out.len() - 1, '\\');
            }
            Gap::None => {}
            Gap::Space => self.out.push(' '),
            Gap::Line if is_markdown => self.out.push_str("  \n"),
            Gap::Line => self.out.push('\n'),
            Gap::Paragraph => self.out.push_str("\n\n"),
        }
        self.out.push_str(text);
    }
}

/// Puts `first` before the first line, and `others` before the rest.
fn with_margin(text: &str, first: &str, others: &str) -> String {
    let mut lines = Vec::new();
    for line in text.lines() {
        let margin = if lines.is_empty() { first } else { others };
        lines.push(if line.is_empty() { margin.trim_end().to_owned() } else { format!("{margin}{line}") });
    }
    lines.join("\n")
}

/// An `http` or `https` address, with nothing in it that could end a link. Any other could run a command.
fn web_address(destination: &str) -> Option<String> {
    let (scheme, _) = destination.split_once("://")?;
    if !matches!(scheme, "http" | "https") || destination.contains(super::content::PLACEHOLDER) {
        return None;
    }
    let mut address = String::new();
    for byte in destination.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~:/?#@!&+,;=%".contains(&byte) {
            address.push(byte.into());
        } else {
            address.push_str(&format!("%{byte:02X}"));
        }
    }
    Some(address)
}

/// More backticks than any run in `code`.
fn fence(code: &str, at_least: usize) -> String {
    "`".repeat(code.split(|c| c != '`').map(|run| run.len() + 1).fold(at_least, usize::max))
}

fn printable(text: &str) -> String {
    text.chars().filter(|c| !c.is_control() || matches!(c, '\n' | '\t')).collect()
}
