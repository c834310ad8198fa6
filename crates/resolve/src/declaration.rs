//! A resolved symbol that outlives the resolver.

use std::sync::Arc;

use thermos_index::{Outline, Symbol, SymbolId, SymbolKey, SymbolKind};
use thermos_syntax::Flags;

use crate::classes::{Class, Member, Unit};
use crate::keys::{self, RootKey};
use crate::world::Origin;

/// A class, a member or a module. A local class has an outline of its own.
#[derive(Debug, Clone)]
pub struct Declaration {
    pub key: SymbolKey,
    pub origin: Origin,
    pub outline: Arc<Outline>,
    pub symbol: SymbolId,
    root_key: RootKey,
}

impl Declaration {
    /// A symbol of a file's outline.
    pub fn new(origin: Origin, outline: Arc<Outline>, symbol: SymbolId) -> Self {
        let root_key = RootKey::of(origin, &outline);
        Self { key: keys::key_within(root_key, &outline, symbol), origin, outline, symbol, root_key }
    }

    /// The module that `unit` declares.
    pub(crate) fn of_module(unit: &Unit) -> Option<Self> {
        let (id, _) = unit.outline.iter().find(|(_, symbol)| symbol.kind == SymbolKind::Module)?;
        Some(Self::new(unit.origin, unit.outline.clone(), id))
    }

    pub fn declared(&self) -> &Symbol {
        self.outline.symbol(self.symbol)
    }

    pub fn name(&self) -> &str {
        self.outline.text(self.declared().name)
    }

    pub fn flags(&self) -> Flags {
        Flags::from_bits_retain(self.declared().flags)
    }

    pub fn is_component(&self) -> bool {
        self.flags().contains(Flags::COMPONENT)
    }

    /// Whether it is declared at the top of a file.
    pub fn is_top_level(&self) -> bool {
        self.declared().parent.is_none() && self.root_key == RootKey::of(self.origin, &self.outline)
    }

    /// The top-level class that it is, or is in. `None` for a local or an anonymous class and what is in one.
    pub fn top_level_class(&self) -> Option<Self> {
        std::iter::successors(Some(self.clone()), Self::owner).last().filter(Self::is_top_level)
    }

    /// Whether it is, or is in, a class that no other file can name.
    pub fn is_local(&self) -> bool {
        self.top_level_class().is_none()
    }

    /// The class that it is a member of.
    pub fn owner(&self) -> Option<Self> {
        self.declared().parent.map(|parent| self.sibling(parent))
    }

    pub fn members(&self) -> impl Iterator<Item = Self> {
        self.matching(|symbol| symbol.parent == Some(self.symbol))
    }

    /// The implicit methods that stand for this field.
    pub fn accessors(&self) -> impl Iterator<Item = Self> {
        self.matching(|symbol| symbol.offset == self.declared().offset && symbol.flags & Flags::ACCESSOR.bits() != 0)
    }

    fn matching(&self, is_wanted: impl Fn(&Symbol) -> bool) -> impl Iterator<Item = Self> {
        self.outline.iter().filter(move |(_, symbol)| is_wanted(symbol)).map(|(id, _)| self.sibling(id))
    }

    /// Another symbol of the same outline.
    pub fn sibling(&self, symbol: SymbolId) -> Self {
        Self { key: keys::key_within(self.root_key, &self.outline, symbol), symbol, ..self.clone() }
    }
}

impl From<&Class<'_>> for Declaration {
    fn from(Class { key, unit, symbol, .. }: &Class) -> Self {
        Self { key: *key, origin: unit.origin, outline: unit.outline.clone(), symbol: *symbol, root_key: unit.root_key }
    }
}

impl From<&Member<'_>> for Declaration {
    fn from(member: &Member) -> Self {
        Self { key: member.key(), symbol: member.symbol, ..member.owner.into() }
    }
}
