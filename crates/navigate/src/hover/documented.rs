//! A declaration's own comment, and the parts of it that an overriding method can inherit.

use thermos_index::{Symbol, SymbolKey, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::javadoc::{self, Reference};
use thermos_syntax::{Flags, Signature, Span, ast};

use super::comment::Comment;
use super::content::{Content, Element};
use super::inline_tags::Reader;
use crate::site::Site;

pub(super) struct Documented {
    pub(super) site: Site,
    /// The class that it is a member of.
    pub(super) class: Option<SymbolKey>,
    /// Empty if it has none.
    pub(super) comment: Comment,
    written: Option<thermos_syntax::Comment>,
    pub(super) parameters: Vec<String>,
    pub(super) type_parameters: Vec<String>,
}

/// Parameters go by their position, since an overriding method may give them other names.
#[derive(Clone, Copy)]
pub(super) enum Part<'n> {
    Description,
    Parameter(usize),
    TypeParameter(usize),
    Return,
    /// By the simple name of the class.
    Throws(&'n str),
    /// By its position among the method's type parameters.
    ThrowsVariable(usize),
    /// All tags of this name.
    Tag(&'n str),
}

impl Documented {
    pub(super) fn new(declaration: &Declaration, site: Site) -> Self {
        let Declaration { outline, symbol, .. } = &site.declaration;
        let mut type_parameters = Vec::new();
        if site.declaration.declared().kind != SymbolKind::Module {
            for (name, _) in Signature::of(outline, *symbol).type_parameters {
                type_parameters.push(outline.text(name).to_owned());
            }
        }
        let (written, comment) = comment_of(&site).unzip();
        Self {
            class: declaration.owner().map(|class| class.key),
            comment: comment.unwrap_or_default(),
            written,
            parameters: parameter_names(&site),
            type_parameters,
            site,
        }
    }

    pub(super) fn reader(&self) -> Reader {
        Reader::new(self.comment.is_markdown)
    }

    /// The part that `@throws exception` is.
    pub(super) fn throws<'n>(&self, exception: &'n str) -> Part<'n> {
        match self.type_parameters.iter().position(|name| name == exception) {
            Some(position) => Part::ThrowsVariable(position),
            None => Part::Throws(simple_name(exception)),
        }
    }

    /// What the comment has for `part`, once for each tag.
    pub(super) fn texts(&self, part: Part) -> Vec<Vec<Content>> {
        let description = &self.comment.description;
        let reader = self.reader();
        let type_parameter = |position: usize| self.type_parameters.get(position).map(String::as_str);
        match part {
            Part::Description if description.trim().is_empty() => Vec::new(),
            Part::Description => vec![reader.read(description)],
            Part::Parameter(position) => self.tags_naming("param", self.parameters.get(position).map(String::as_str)),
            Part::TypeParameter(position) => {
                self.tags_naming("param", type_parameter(position).map(|name| format!("<{name}>")).as_deref())
            }
            Part::Return => match self.comment.tags("return").next() {
                Some(text) => vec![reader.read(text)],
                None => match reader.read(description).into_iter().next() {
                    Some(Content::Element(Element::Return, inner)) => vec![inner],
                    _ => Vec::new(),
                },
            },
            Part::Throws(class) => self.tags_naming("throws", Some(class)),
            Part::ThrowsVariable(position) => self.tags_naming("throws", type_parameter(position)),
            Part::Tag("see") => self.comment.tags("see").map(|text| see(text, reader)).collect(),
            Part::Tag(name) => self.comment.tags(name).map(|text| reader.read(text)).collect(),
        }
    }

    fn tags_naming(&self, tag: &str, wanted: Option<&str>) -> Vec<Vec<Content>> {
        let mut texts = Vec::new();
        for (name, text) in self.comment.named_tags(tag) {
            if Some(simple_name(name)) == wanted {
                texts.push(self.reader().read(text));
            }
        }
        texts
    }

    /// Where the last name of `reference`, such as `Limits#MAX`, is in the file.
    pub(super) fn offset_of(&self, reference: &str) -> Option<u32> {
        let text = self.site.document.text.as_str();
        let without_module = reference.rsplit('/').next()?;
        for found in javadoc::references(text, self.written?) {
            if let Reference::Link { path, member, .. } = &found
                && let Some(first) = path.first().or(member.as_ref())
                && let Some(last) = member.as_ref().or(path.last())
                && (Span { start: first.span.start, end: last.span.end }).of(text)
                    == without_module.trim_start_matches('#')
            {
                return Some(last.span.start);
            }
        }
        None
    }
}

/// `@see` has a string, an HTML link or a reference.
fn see(text: &str, reader: Reader) -> Vec<Content> {
    if text.starts_with(['"', '<', '{', '[']) || text.contains("://") {
        reader.read(text)
    } else {
        vec![Content::Element(Element::Code, reader.link(text))]
    }
}

pub(super) fn simple_name(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// An accessor has the comment of its field, and a component has its record's `@param`.
fn comment_of(site: &Site) -> Option<(thermos_syntax::Comment, Comment)> {
    let tree = site.document.text.tree();
    let read = |symbol: &Symbol| {
        let written = tree.documentation(symbol.span.start)?;
        Some((written, Comment::new(written.span.of(tree.text()))))
    };
    let outline = &site.declaration.outline;
    let mut symbol = site.declaration.declared();
    if symbol.implicit
        && let Some(field) = outline.symbols().iter().find(|it| it.offset == symbol.offset && is_written_field(it))
    {
        symbol = field;
    }
    if let Some(own) = read(symbol) {
        return Some(own);
    }
    if !Flags::from_bits_retain(symbol.flags).contains(Flags::COMPONENT) {
        return None;
    }
    let (written, of_record) = read(outline.symbol(symbol.parent?))?;
    Some((written, of_record.of_component(outline.text(symbol.name))))
}

fn is_written_field(symbol: &Symbol) -> bool {
    symbol.kind == SymbolKind::Field && !symbol.implicit
}

fn parameter_names(site: &Site) -> Vec<String> {
    let declared = site.declaration.declared();
    let methods = site.document.text.tree().path_to(declared.offset).filter_map(ast::Method::cast);
    let Some(method) = methods.last().filter(|it| it.name().span().start == declared.offset) else { return Vec::new() };
    let names = method.parameters().map(ast::Parameter::name).filter(|name| name.is_present());
    names.map(|name| name.text().into_owned()).collect()
}
