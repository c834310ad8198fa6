//! Stable keys for symbols, and the terms under which look-ups are recorded.

use smallvec::SmallVec;
use thermos_index::{Name, NameId, Outline, Symbol, SymbolId, SymbolKey, SymbolKind, Term, mix};
use thermos_syntax::{Signature, TypeRef};

use crate::world::Origin;

/// What the keys of an outline's top-level symbols are derived from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RootKey(pub(crate) u64);

impl RootKey {
    /// Two workspace files may declare the same class, so there it is the file. For libraries it is the package, so
    /// that all versions of a library share their references.
    pub(crate) fn of(origin: Origin, outline: &Outline) -> Self {
        match origin {
            Origin::File(file) => Self(file.0),
            Origin::Library(_) | Origin::Loose => Self(outline.name(Outline::SCOPE).0),
        }
    }

    /// That of the local or anonymous class that starts at `offset` in this file.
    pub(crate) fn local(self, offset: u32) -> Self {
        Self(mix(self.0, offset.into()))
    }

    /// What stands in the place of a top-level symbol's parent.
    pub(crate) fn as_parent(self) -> SymbolKey {
        SymbolKey(self.0)
    }
}

/// The key of a symbol in a file's outline. A class file and its source give the same keys.
pub fn symbol_key(origin: Origin, outline: &Outline, symbol: SymbolId) -> SymbolKey {
    key_within(RootKey::of(origin, outline), outline, symbol)
}

pub(crate) fn key_within(root: RootKey, outline: &Outline, id: SymbolId) -> SymbolKey {
    let path: SmallVec<[&Symbol; 4]> = outline.ancestors(id).collect();
    let mut key = root.as_parent();
    for symbol in path.iter().rev() {
        key = child_key(key, outline, symbol);
    }
    let symbol = outline.symbol(id);
    if !symbol.kind.is_callable() {
        return key;
    }
    // `m(a.Date)` and `m(b.Date)` have one digest, and differ only in their order.
    let parameters = parameters_digest(outline, id);
    let mut earlier_twins = 0;
    for (other_id, other) in outline.iter().take(id.index()).skip(symbol.parent.map_or(0, SymbolId::index)) {
        let is_overload = other.name == symbol.name && other.parent == symbol.parent && other.kind == symbol.kind;
        if is_overload && parameters_digest(outline, other_id) == parameters {
            earlier_twins += 1;
        }
    }
    SymbolKey(mix(key.0, parameters.wrapping_add(earlier_twins)))
}

/// The key of a class or a field. For a method, its parameters are still to be added.
pub(crate) fn child_key(parent: SymbolKey, outline: &Outline, symbol: &Symbol) -> SymbolKey {
    let namespace = match symbol.kind {
        kind if kind.is_type() => SymbolKind::Class,
        SymbolKind::EnumConstant => SymbolKind::Field,
        kind => kind,
    };
    SymbolKey(mix(parent.0, outline.name(symbol.name).0.wrapping_add(namespace as u64)))
}

/// The digest of the simple names of the parameters' erasures.
fn parameters_digest(outline: &Outline, method: SymbolId) -> u64 {
    let signature = Signature::of(outline, method);
    let mut variables = signature.type_parameters;
    if signature.parameters.iter().any(|ty| !matches!(ty, TypeRef::Primitive(_))) {
        let mut enclosing = outline.symbol(method).parent;
        while let Some(class) = enclosing {
            variables.extend(Signature::of(outline, class).type_parameters);
            enclosing = outline.symbol(class).parent;
        }
    }
    signature.parameters.iter().map(|ty| erasure_digest(ty, &variables, outline)).fold(0, mix)
}

/// `variables` are the type variables in scope, innermost first, with their bounds.
fn erasure_digest<'s>(mut ty: &'s TypeRef, variables: &'s [(NameId, Vec<TypeRef>)], outline: &Outline) -> u64 {
    let mut dimensions = 0;
    // In broken code the bounds can go round.
    let mut bounds_followed = 0;
    let name = loop {
        match ty {
            TypeRef::Array(element) => {
                ty = element;
                dimensions += 1;
            }
            TypeRef::Primitive(primitive) => break Name::of(primitive.keyword()),
            TypeRef::Named { package, parts } if bounds_followed <= variables.len() => {
                let Some(&(name, _)) = parts.last() else { break Name(0) };
                let is_simple = package.is_none() && parts.len() == 1;
                let variable = variables.iter().find(|(variable, _)| is_simple && *variable == name);
                let Some((_, bounds)) = variable else { break outline.name(name) };
                let Some(bound) = bounds.first() else { break Name::fixed("Object") };
                ty = bound;
                bounds_followed += 1;
            }
            _ => break Name(0),
        }
    };
    name.0.wrapping_add(dimensions)
}

/// The keys under which the index holds what is not about one symbol.
pub mod derived {
    use super::*;

    /// The classes that lack a supertype.
    pub const UNSEEN_CLASS: SymbolKey = SymbolKey(Name::fixed("<unseen class>").0);

    /// The uncertain places that are spelled `name`.
    pub fn spelling(name: Name) -> SymbolKey {
        SymbolKey(name.0)
    }

    /// The methods of this shape in classes that lack a supertype, as if they overrode one method of that.
    pub fn unseen_method(name: Name, parameter_count: usize) -> SymbolKey {
        SymbolKey(mix(UNSEEN_CLASS.0 ^ name.0, parameter_count as u64))
    }

    /// The ancestors of a class that has several direct supertypes.
    pub fn ancestors(class: SymbolKey) -> SymbolKey {
        SymbolKey(mix(class.0, const { Name::fixed("<ancestors>") }.0))
    }
}

/// The owners of [`thermos_index::Change`]s: where a name is looked up. Each differs from the term of any name.
pub(crate) mod owner {
    use super::*;

    /// Looking up a top-level class in a package.
    pub(crate) fn package(name: Name) -> Term {
        Term(name.term().0 ^ 0x5555_5555)
    }

    /// Looking up a module.
    pub(crate) fn module(name: Name) -> Term {
        Term(name.term().0 ^ 0x3333_3333)
    }

    /// Looking up a name among a file's imports and top-level classes.
    pub(crate) fn file(root: RootKey) -> Term {
        Term(root.0 as u32)
    }

    /// Looking up a member by name.
    pub(crate) fn class(key: SymbolKey) -> Term {
        Term(key.0 as u32)
    }

    /// Going through all members.
    pub(crate) fn every_member(key: SymbolKey) -> Term {
        Term((key.0 >> 32) as u32)
    }
}
