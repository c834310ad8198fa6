//! How a class and a member are spelled outside Java.

use thermos_index::{Outline, SymbolId, SymbolKind};
use thermos_resolve::{Declaration, Origin};
use thermos_syntax::{Flags, Signature};

pub(super) struct Class {
    pub(super) package: String,
    /// The classes around it, outermost first.
    pub(super) outer: Vec<String>,
    pub(super) name: String,
    pub(super) members: Vec<String>,
    pub(super) is_in_workspace: bool,
}

impl Class {
    pub(super) fn of(class: &Declaration) -> Self {
        Self::in_outline(&class.outline, class.symbol, !matches!(class.origin, Origin::Library(_)))
    }

    pub(super) fn in_outline(outline: &Outline, class: SymbolId, is_in_workspace: bool) -> Self {
        let mut outer: Vec<String> = outline.ancestors(class).skip(1).map(|it| outline.text(it.name).into()).collect();
        outer.reverse();
        let members = outline.symbols().iter().filter(|it| it.parent == Some(class));
        Self {
            package: outline.text(Outline::SCOPE).into(),
            outer,
            name: outline.text(outline.symbol(class).name).into(),
            members: members.map(|it| outline.text(it.name).into()).collect(),
            is_in_workspace,
        }
    }

    pub(super) fn top_level_name(&self) -> &str {
        self.outer.first().unwrap_or(&self.name)
    }
}

/// `name` in `container`, which may be the unnamed package.
pub(super) fn qualify(container: &str, name: &str) -> String {
    if container.is_empty() { name.into() } else { format!("{container}.{name}") }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Method,
    Field,
    /// A getter as a property.
    Read,
    /// A setter as a property.
    Write,
}

pub(super) struct Spelling {
    pub(super) word: String,
    pub(super) form: Form,
    /// Those of the member that it stands for.
    pub(super) flags: Flags,
}

/// The ways to write a method or a field. A field is also used through its generated accessors.
pub(super) fn spellings(member: &Declaration) -> Vec<Spelling> {
    let mut all = Vec::new();
    for symbol in std::iter::once(member.clone()).chain(member.accessors()) {
        let mut add = |word: &str, form| all.push(Spelling { word: word.into(), form, flags: symbol.flags() });
        if symbol.declared().kind.is_field() {
            add(symbol.name(), Form::Field);
            continue;
        }
        add(symbol.name(), Form::Method);
        let parameters = Signature::of(&symbol.outline, symbol.symbol).parameters.len();
        let is_like_field =
            |owner: Declaration| matches!(owner.declared().kind, SymbolKind::Record | SymbolKind::Annotation);
        if parameters == 0 && symbol.owner().is_some_and(is_like_field) {
            add(symbol.name(), Form::Field);
        }
        let Some((prefix, property)) = split_accessor(symbol.name()) else { continue };
        let form = match (prefix, parameters) {
            ("get" | "is", 0) => Form::Read,
            ("set", 1) => Form::Write,
            _ => continue,
        };
        add(&bean_name(property), form);
        add(&kotlin_name(property), form);
        // Kotlin keeps the prefix of a boolean property.
        if prefix != "get" {
            add(&format!("is{property}"), form);
        }
    }
    all
}

/// `getName` as `get` and `Name`.
pub(super) fn split_accessor(name: &str) -> Option<(&'static str, &str)> {
    let (prefix, rest) = ["get", "set", "is"].into_iter().find_map(|it| Some((it, name.strip_prefix(it)?)))?;
    rest.starts_with(char::is_uppercase).then_some((prefix, rest))
}

/// As `java.beans.Introspector.decapitalize` has it: `URLPath` stays.
pub(super) fn bean_name(property: &str) -> String {
    if property.chars().nth(1).is_some_and(char::is_uppercase) { property.into() } else { kotlin_name(property) }
}

/// `URLPath` is `urlPath`.
fn kotlin_name(property: &str) -> String {
    let rest = property.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let mut capitals = property.len() - rest.len();
    if capitals > 1 && !rest.is_empty() {
        capitals -= 1;
    }
    property[..capitals].to_ascii_lowercase() + &property[capitals..]
}
