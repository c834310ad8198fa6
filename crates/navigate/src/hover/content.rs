//! The text of a comment as a tree, which is the same for HTML and for Markdown.

use std::mem::{discriminant, take};

/// Elements that nest more deeply are left out, and their content stays.
const MAX_DEPTH: usize = 16;

/// Stands on both sides of the number of an inline tag, in a text that this was taken out of. It is a noncharacter.
pub(super) const PLACEHOLDER: char = '\u{fdd0}';

pub(super) enum Content {
    Text(String),
    Gap(Gap),
    CodeBlock {
        language: String,
        code: String,
    },
    Element(Element, Vec<Content>),
    /// `{@inheritDoc}`. The supertype may be empty.
    InheritDoc {
        supertype: String,
    },
    /// `{@value}`. Both parts may be empty.
    Value {
        format: String,
        reference: String,
    },
}

/// White space. Where two meet, the wider counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    #[default]
    None,
    Space,
    Line,
    Paragraph,
}

pub(super) enum Element {
    Bold,
    Italic,
    Code,
    Superscript,
    Subscript,
    /// With its destination as written.
    Link(String),
    /// `{@return}`
    Return,
    Preformatted,
    Heading,
    Quote,
    List {
        first_number: Option<u64>,
    },
    Item,
    Table,
    Row,
    Cell(Cell),
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) is_header: bool,
    pub(super) columns: usize,
    pub(super) rows: usize,
}

impl Content {
    pub(super) fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub(super) fn code(code: &str) -> Self {
        Self::Element(Element::Code, vec![Self::text(code)])
    }
}

/// The characters alone, with their white space.
pub(super) fn plain_text(contents: &[Content]) -> String {
    let mut text = String::new();
    for content in contents {
        match content {
            Content::Text(part) | Content::CodeBlock { code: part, .. } => text.push_str(part),
            Content::Gap(_) => text.push('\n'),
            Content::Element(Element::Superscript, inner) => text.push_str(&script(inner, '^', SUPERSCRIPTS)),
            Content::Element(Element::Subscript, inner) => text.push_str(&script(inner, '_', SUBSCRIPTS)),
            Content::Element(_, inner) => text.push_str(&plain_text(inner)),
            Content::InheritDoc { .. } | Content::Value { .. } => {}
        }
    }
    text
}

/// The characters that fonts have in a raised and a lowered form, and those forms.
const SCRIPT_BASES: &str = "0123456789+-−=()ni";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱ";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ₙᵢ";

/// In the raised or lowered `forms` if each character has one; otherwise after `sign`, as in `2^(k+1)`.
fn script(contents: &[Content], sign: char, forms: &str) -> String {
    let text = plain_text(contents);
    let text = text.trim();
    let form_of = |c| forms.chars().nth(SCRIPT_BASES.chars().position(|base| base == c)?);
    match text.chars().map(form_of).collect() {
        Some(in_forms) => in_forms,
        None if text.chars().count() == 1 => format!("{sign}{text}"),
        None => format!("{sign}({text})"),
    }
}

/// Builds a tree from start and end tags, which need not match.
pub(super) struct Builder {
    /// Outermost first, each with the content that came before it.
    open: Vec<(Element, Vec<Content>)>,
    current: Vec<Content>,
    /// What each placeholder stands for.
    inline_tags: Vec<Vec<Content>>,
}

impl Builder {
    pub(super) fn new(inline_tags: Vec<Vec<Content>>) -> Self {
        Self { open: Vec::new(), current: Vec::new(), inline_tags }
    }

    pub(super) fn push(&mut self, content: Content) {
        self.current.push(content);
    }

    pub(super) fn text(&mut self, text: &str) {
        for (at, piece) in text.split(PLACEHOLDER).enumerate() {
            let is_between_placeholders = at % 2 == 1;
            if is_between_placeholders
                && let Ok(number) = piece.parse::<usize>()
                && let Some(tag) = self.inline_tags.get_mut(number)
            {
                self.current.append(tag);
            } else if !piece.is_empty() {
                self.push(Content::text(piece));
            }
        }
    }

    pub(super) fn open(&mut self, element: Element) {
        // HTML lets one leave out their end tags.
        if matches!(element, Element::Item | Element::Row | Element::Cell(_)) {
            self.close(&element);
        }
        if self.open.len() < MAX_DEPTH {
            self.open.push((element, take(&mut self.current)));
        }
    }

    /// Closes the innermost element of this kind, and all in it. An item stays in its list, and a cell in its table.
    pub(super) fn close(&mut self, element: &Element) {
        for depth in (0..self.open.len()).rev() {
            let (open, _) = &self.open[depth];
            match (element, open) {
                _ if discriminant(element) == discriminant(open) => return self.close_from(depth),
                (Element::Item, Element::List { .. }) | (Element::Row | Element::Cell(_), Element::Table) => return,
                _ => {}
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<Content> {
        self.close_from(0);
        self.current
    }

    fn close_from(&mut self, depth: usize) {
        for (element, before) in self.open.split_off(depth).into_iter().rev() {
            let inner = std::mem::replace(&mut self.current, before);
            self.push(Content::Element(element, inner));
        }
    }
}
