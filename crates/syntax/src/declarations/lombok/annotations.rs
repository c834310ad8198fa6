//! Finds Lombok's annotations, and reads their arguments.

use thermos_index::Name;

use super::config::Accessors;
use crate::ast::{self, Modifiers};
use crate::{Flags, ImportKind, Kind, Literal, Node, Tree};

const LOMBOK: Name = Name::fixed("lombok");

/// What a file imports from Lombok.
#[derive(Default)]
pub(crate) struct Imports {
    names: Vec<Name>,
    on_demand: bool,
    /// Imported from elsewhere, which shadows an import on demand.
    others: Vec<Name>,
}

impl Imports {
    pub(crate) fn of(tree: &Tree) -> Self {
        let mut imports = Self::default();
        for import in tree.unit().imports() {
            let is_from_lombok = import.names().next().is_some_and(|first| first.name() == LOMBOK);
            let Some(last) = import.names().next_back() else { continue };
            match import.kind() {
                ImportKind::OnDemand | ImportKind::StaticOnDemand if is_from_lombok => imports.on_demand = true,
                ImportKind::Single | ImportKind::Static if is_from_lombok => imports.names.push(last.name()),
                ImportKind::Single => imports.others.push(last.name()),
                _ => {}
            }
        }
        imports
    }

    /// Whether the type that `written` names may be one of Lombok's.
    pub(crate) fn is_lombok(&self, mut written: Node) -> bool {
        let is_simple = written.kind() == Kind::Name;
        while let Some(select) = ast::Select::cast(written) {
            written = select.qualifier();
        }
        let first = written.name();
        if first == LOMBOK || self.names.contains(&first) {
            return true;
        }
        // A qualifier in lower case is another package.
        self.on_demand && !self.others.contains(&first) && (is_simple || written.text().starts_with(char::is_uppercase))
    }

    /// Whether `written` names Lombok's annotation `name`, such as `Getter` or `ToString.Include`.
    pub(super) fn is_named(&self, written: Node, name: &str) -> bool {
        if !self.is_lombok(written) {
            return false;
        }
        let simple_name = written.simple_name().name();
        match name.split_once('.') {
            Some((outer, inner)) => simple_name == Name::of(inner) && is_member_of(written, Name::of(outer)),
            None => simple_name == Name::of(name),
        }
    }

    /// Lombok's annotation `name` among `modifiers`.
    pub(super) fn find<'t>(&self, modifiers: Modifiers<'t>, name: &str) -> Option<Annotation<'t>> {
        modifiers.annotations().find(|annotation| self.is_named(annotation.ty(), name)).map(Annotation)
    }

    pub(super) fn has(&self, modifiers: Modifiers, name: &str) -> bool {
        self.find(modifiers, name).is_some()
    }
}

/// Whether `written` is qualified by the class `outer`, or imported from it.
fn is_member_of(written: Node, outer: Name) -> bool {
    if let Some(select) = ast::Select::cast(written) {
        return select.qualifier().simple_name().name() == outer;
    }
    written.tree().unit().imports().any(|import| {
        let mut from_last = import.names().rev().map(Node::name);
        let is_on_demand = matches!(import.kind(), ImportKind::OnDemand | ImportKind::StaticOnDemand);
        (is_on_demand || from_last.next() == Some(written.name())) && from_last.next() == Some(outer)
    })
}

/// If `element` hands annotations to Lombok, as `onMethod_ = @Id` and `onMethod = @__(@Id)` do, the values that hold
/// them. Neither `onMethod_` nor `__` is declared anywhere.
pub fn lombok_copied_annotations<'t>(
    annotation: ast::Annotation<'t>,
    element: ast::Element<'t>,
) -> Option<Vec<Node<'t>>> {
    let name = element.name().text();
    let hands_over = matches!(name.trim_end_matches('_'), "onMethod" | "onParam" | "onConstructor");
    if !hands_over || !Imports::of(annotation.ty().tree()).is_lombok(annotation.ty()) {
        return None;
    }
    let is_wrapper = |value: &ast::Annotation| value.ty().text().chars().all(|c| matches!(c, '_' | 'X' | 'x'));
    match ast::Annotation::cast(element.value()).filter(is_wrapper) {
        Some(wrapper) => Some(wrapper.arguments().collect()),
        None => Some(vec![element.value()]),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Annotation<'t>(pub(super) ast::Annotation<'t>);

impl<'t> Annotation<'t> {
    fn argument(self, name: &str) -> Option<Node<'t>> {
        for argument in self.0.arguments() {
            match ast::Element::cast(argument) {
                Some(element) if element.name().text() == name => return Some(element.value()),
                None if name == "value" => return Some(argument),
                _ => {}
            }
        }
        None
    }

    /// The one value under `name`, or those of its array.
    pub(super) fn values(self, name: &str) -> Vec<Node<'t>> {
        let Some(value) = self.argument(name) else { return Vec::new() };
        match ast::ArrayInitializer::cast(value) {
            Some(array) => array.values().collect(),
            None => vec![value],
        }
    }

    /// As [`Self::text`], where an empty string stands for the default.
    pub(super) fn name(self, name: &str) -> Option<String> {
        self.text(name).filter(|text| !text.is_empty())
    }

    pub(super) fn text(self, name: &str) -> Option<String> {
        self.argument(name).map(unquoted)
    }

    pub(super) fn flag(self, name: &str) -> Option<bool> {
        self.argument(name).map(|value| value.kind() == Kind::Literal(Literal::True))
    }

    /// The `AccessLevel` under `name`, by default public. `None` means that nothing is generated.
    pub(super) fn access(self, name: &str) -> Option<Flags> {
        self.access_or(name, Flags::PUBLIC)
    }

    pub(super) fn access_or(self, name: &str, default: Flags) -> Option<Flags> {
        let Some(level) = self.argument(name) else { return Some(default) };
        match &*level.simple_name().text() {
            "NONE" => None,
            "PRIVATE" => Some(Flags::PRIVATE),
            "PROTECTED" => Some(Flags::PROTECTED),
            "PACKAGE" | "MODULE" => Some(Flags::empty()),
            _ => Some(Flags::PUBLIC),
        }
    }

    /// `outer`, with what this `@Accessors` says.
    pub(super) fn accessors(self, outer: &Accessors) -> Accessors {
        let prefixes = self.argument("prefix").map(|_| self.values("prefix").into_iter().map(unquoted).collect());
        Accessors {
            is_fluent: self.flag("fluent").unwrap_or(outer.is_fluent),
            chains: self.flag("chain").or(outer.chains),
            makes_final: self.flag("makeFinal").unwrap_or(outer.makes_final),
            prefixes: prefixes.unwrap_or_else(|| outer.prefixes.clone()),
        }
    }
}

fn unquoted(literal: Node) -> String {
    literal.text().trim_matches('"').into()
}
