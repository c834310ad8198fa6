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
                ImportKind::OnDemand if is_from_lombok => imports.on_demand = true,
                ImportKind::Single if is_from_lombok => imports.names.push(last.name()),
                ImportKind::Single => imports.others.push(last.name()),
                _ => {}
            }
        }
        imports
    }

    /// Whether the type that `written` names may be one of Lombok's.
    pub(crate) fn is_lombok(&self, mut written: Node) -> bool {
        if written.kind() == Kind::Name {
            return self.names.contains(&written.name()) || (self.on_demand && !self.others.contains(&written.name()));
        }
        while let Some(select) = ast::Select::cast(written) {
            written = select.qualifier();
        }
        written.name() == LOMBOK || self.names.contains(&written.name()) || self.on_demand
    }

    /// Lombok's annotation `name` among `modifiers`.
    pub(super) fn find<'t>(&self, modifiers: Modifiers<'t>, name: &str) -> Option<Annotation<'t>> {
        let is_wanted = |ty: Node| ty.simple_name().name() == Name::of(name) && self.is_lombok(ty);
        modifiers.annotations().find(|annotation| is_wanted(annotation.ty())).map(Annotation)
    }

    pub(super) fn has(&self, modifiers: Modifiers, name: &str) -> bool {
        self.find(modifiers, name).is_some()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Annotation<'t>(ast::Annotation<'t>);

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

    pub(super) fn text(self, name: &str) -> Option<String> {
        self.argument(name).map(unquoted)
    }

    pub(super) fn flag(self, name: &str) -> Option<bool> {
        self.argument(name).map(|value| value.kind() == Kind::Literal(Literal::True))
    }

    /// The `AccessLevel` under `name`, by default public. `None` means that nothing is generated.
    pub(super) fn access(self, name: &str) -> Option<Flags> {
        let Some(level) = self.argument(name) else { return Some(Flags::PUBLIC) };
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
        let prefixes = self.argument("prefix").map(|value| match ast::ArrayInitializer::cast(value) {
            Some(array) => array.values().map(unquoted).collect(),
            None => vec![unquoted(value)],
        });
        Accessors {
            is_fluent: self.flag("fluent").unwrap_or(outer.is_fluent),
            chains: self.flag("chain").or(outer.chains),
            prefixes: prefixes.unwrap_or_else(|| outer.prefixes.clone()),
        }
    }
}

fn unquoted(literal: Node) -> String {
    literal.text().trim_matches('"').into()
}
