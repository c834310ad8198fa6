//! Reads the Markdown of a `///` comment: CommonMark with tables, and with links to declarations (JEP 467).

use std::ops::Range;

use pulldown_cmark::{BrokenLink, CodeBlockKind, CowStr, Event, LinkType, Options, Parser, Tag};

use super::content::{Builder, Cell, Content, Element, Gap};
use super::html;
use super::inline_tags::shown_reference;

/// The code spans and code blocks, in order. No tag starts in them.
pub(super) fn code_ranges(text: &str) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        if matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_))) {
            ranges.push(range);
        }
    }
    ranges
}

pub(super) fn read<'t>(text: &'t str, builder: &mut Builder) {
    let link_to_declaration = |link: BrokenLink<'t>| {
        // As in `values[i]`.
        let is_index = text[..link.span.start].ends_with(char::is_alphanumeric);
        (!is_index && is_reference(&link.reference)).then_some((link.reference, CowStr::Borrowed("")))
    };
    let mut events = Parser::new_with_broken_link_callback(text, Options::ENABLE_TABLES, Some(link_to_declaration));
    let mut open = Vec::new();
    let mut is_first = true;
    while let Some(event) = events.next() {
        // The first paragraph goes on from what stands before it, such as a parameter's name.
        if !is_first && matches!(event, Event::Start(Tag::Paragraph | Tag::HtmlBlock) | Event::Rule) {
            builder.push(Content::Gap(Gap::Paragraph));
        }
        is_first = false;
        match event {
            Event::Start(Tag::CodeBlock(kind)) => {
                let language = match kind {
                    CodeBlockKind::Fenced(info) => info.to_string(),
                    CodeBlockKind::Indented => String::new(),
                };
                builder.push(Content::CodeBlock { language, code: text_up_to_end(&mut events) });
            }
            Event::Start(Tag::HtmlBlock) => html::read(&text_up_to_end(&mut events), builder),
            Event::Start(Tag::Link {
                link_type: LinkType::ShortcutUnknown | LinkType::CollapsedUnknown,
                dest_url,
                ..
            }) => {
                text_up_to_end(&mut events);
                builder.push(Content::code(&shown_reference(&dest_url.replace('\\', ""))));
            }
            Event::Start(tag) => {
                let is_in_head = open.last() == Some(&Tag::TableHead);
                if let Some(element) = element(&tag, is_in_head) {
                    builder.open(element);
                }
                open.push(tag);
            }
            Event::End(_) => {
                if let Some(element) = open.pop().and_then(|tag| element(&tag, false)) {
                    builder.close(&element);
                }
            }
            Event::Text(text) => builder.text(&text),
            Event::Code(code) => {
                builder.open(Element::Code);
                builder.text(&code);
                builder.close(&Element::Code);
            }
            Event::InlineHtml(tag) => html::read(&tag, builder),
            Event::SoftBreak => builder.text("\n"),
            Event::HardBreak => builder.push(Content::Gap(Gap::Line)),
            _ => {}
        }
    }
}

fn element(tag: &Tag, is_in_head: bool) -> Option<Element> {
    Some(match tag {
        Tag::Heading { .. } => Element::Heading,
        Tag::BlockQuote(_) => Element::Quote,
        Tag::List(first_number) => Element::List { first_number: *first_number },
        Tag::Item => Element::Item,
        Tag::Table(_) => Element::Table,
        Tag::TableHead | Tag::TableRow => Element::Row,
        Tag::TableCell => Element::Cell(Cell { is_header: is_in_head, columns: 1, rows: 1 }),
        Tag::Emphasis => Element::Italic,
        Tag::Strong => Element::Bold,
        Tag::Link { dest_url, .. } => Element::Link(dest_url.to_string()),
        // Of an image, only its description is left.
        _ => return None,
    })
}

/// Takes the events of the tag that has just started, and its end.
fn text_up_to_end<'t>(events: &mut impl Iterator<Item = Event<'t>>) -> String {
    let mut text = String::new();
    let mut depth = 0;
    for event in events {
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) if depth == 0 => break,
            Event::End(_) => depth -= 1,
            Event::Text(part) | Event::Html(part) => text.push_str(&part),
            _ => {}
        }
    }
    text
}

/// Whether `label` has the form of a reference to a declaration, as `java.util.List#add(int, E)` does.
fn is_reference(label: &str) -> bool {
    let (names, parameters) = label.split_once('(').unwrap_or((label, ")"));
    let (names, _type_arguments) = names.split_once('<').unwrap_or((names, ""));
    let mut names = names.split(['/', '.', '#']).filter(|name| !name.is_empty()).peekable();
    parameters.ends_with(')') && names.peek().is_some() && names.all(thermos_syntax::is_identifier)
}
