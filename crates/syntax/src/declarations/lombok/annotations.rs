//! Finds Lombok's annotations, and reads their arguments.

use thermos_index::Name;

use super::config::Accessors;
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
        for import in tree.root().rest(0) {
            let last = import.rest(0).next_back().map_or(Name(0), Node::name);
            match (import.kind(), import.child(0).name() == LOMBOK) {
                (Kind::Import(ImportKind::OnDemand), true) => imports.on_demand = true,
                (Kind::Import(ImportKind::Single), true) => imports.names.push(last),
                (Kind::Import(ImportKind::Single), false) => imports.others.push(last),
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
        while written.kind() == Kind::Select {
            written = written.child(0);
        }
        written.name() == LOMBOK || self.names.contains(&written.name()) || self.on_demand
    }

    /// Lombok's annotation `name` on a declaration.
    pub(super) fn find<'t>(&self, declaration: Node<'t>, name: &str) -> Option<Annotation<'t>> {
        let is_it = |it: &Node| it.child(0).simple_name().name() == Name::of(name) && self.is_lombok(it.child(0));
        declaration.child(0).rest(0).find(is_it).map(Annotation)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Annotation<'t>(Node<'t>);

impl<'t> Annotation<'t> {
    fn argument(self, name: &str) -> Option<Node<'t>> {
        self.0.rest(1).find_map(|argument| match argument.kind() {
            Kind::Element => (argument.child(0).text() == name).then(|| argument.child(1)),
            _ => (name == "value").then_some(argument),
        })
    }

    pub(super) fn text(self, name: &str) -> Option<String> {
        self.argument(name).map(unquoted)
    }

    pub(super) fn flag(self, name: &str) -> Option<bool> {
        self.argument(name).map(|value| value.kind() == Kind::Literal(Literal::True))
    }

    /// The `AccessLevel` under `name`, by default public. `None` means that nothing is generated.
    pub(super) fn access(self, name: &str) -> Option<Flags> {
        match &*self.argument(name).map(|value| value.simple_name().text()).unwrap_or_default() {
            "NONE" => None,
            "PRIVATE" => Some(Flags::PRIVATE),
            "PROTECTED" => Some(Flags::PROTECTED),
            "PACKAGE" | "MODULE" => Some(Flags::empty()),
            _ => Some(Flags::PUBLIC),
        }
    }

    /// `outer`, with what this `@Accessors` says.
    pub(super) fn accessors(self, outer: &Accessors) -> Accessors {
        let prefixes = self.argument("prefix").map(|value| match value.kind() {
            Kind::ArrayInitializer => value.rest(0).map(unquoted).collect(),
            _ => vec![unquoted(value)],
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
