//! Stable keys for symbols, and the terms under which look-ups are recorded.

use thermos_index::{Name, Outline, Symbol, SymbolId, SymbolKey, SymbolKind, Term, mix};
use thermos_syntax::{Signature, TypeRef};

use crate::Origin;

/// The key of a symbol in a file's outline. A class file and its source give the same keys.
pub fn symbol_key(origin: Origin, outline: &Outline, symbol: SymbolId) -> SymbolKey {
    key_within(root_key(origin, outline), outline, symbol)
}

/// What the keys of top-level symbols are derived from. Two workspace files may declare the same class, so there
/// it is the file; for libraries it is the package, so that all versions of a library share their references.
pub(crate) fn root_key(origin: Origin, outline: &Outline) -> u64 {
    match origin {
        Origin::File(file) => file.0,
        Origin::Library(_) | Origin::Loose => outline.name(Outline::SCOPE).0,
    }
}

pub(crate) fn key_within(root: u64, outline: &Outline, symbol: SymbolId) -> SymbolKey {
    let path: smallvec::SmallVec<[&Symbol; 4]> = outline.ancestors(symbol).collect();
    let key = path.iter().rev().fold(root, |parent, each| child_key(parent, outline, each));
    let Some(method) = path.first().filter(|it| it.kind.is_callable()) else {
        return SymbolKey(key);
    };
    let shape = parameters_digest(outline, symbol);
    // `m(a.Date)` and `m(b.Date)` differ only in their order.
    let is_twin = |(at, other): &(SymbolId, &Symbol)| {
        (other.name, other.parent, other.kind) == (method.name, method.parent, method.kind)
            && parameters_digest(outline, *at) == shape
    };
    let siblings = outline.iter().take(symbol.index()).skip(method.parent.map_or(0, SymbolId::index));
    SymbolKey(mix(key, shape.wrapping_add(siblings.filter(is_twin).count() as u64)))
}

pub(crate) fn child_key(parent: u64, outline: &Outline, symbol: &Symbol) -> u64 {
    let namespace = match symbol.kind {
        kind if kind.is_type() => SymbolKind::Class,
        SymbolKind::EnumConstant => SymbolKind::Field,
        kind => kind,
    };
    mix(parent, outline.name(symbol.name).0.wrapping_add(namespace as u64))
}

/// The digest of the simple names of the parameters' erasures.
fn parameters_digest(outline: &Outline, method: SymbolId) -> u64 {
    let signature = Signature::of(outline, method);
    let classes = std::iter::successors(outline.symbol(method).parent, |at| outline.symbol(*at).parent);
    let mut variables = signature.type_parameters;
    if signature.parameters.iter().any(|ty| !matches!(ty, TypeRef::Primitive(_))) {
        variables.extend(classes.flat_map(|class| Signature::of(outline, class).type_parameters));
    }
    let erased = |written: &TypeRef| {
        let (mut ty, mut dimensions, mut steps) = (written, 0, 0);
        let name = loop {
            match ty {
                TypeRef::Array(element) => (ty, dimensions) = (element, dimensions + 1),
                TypeRef::Primitive(primitive) => break Name::of(primitive.keyword()),
                TypeRef::Named { package, parts } if !parts.is_empty() && steps <= variables.len() => {
                    let (name, _) = parts[parts.len() - 1];
                    let variable = variables.iter().find(|(each, _)| *each == name);
                    match variable.filter(|_| package.is_none() && parts.len() == 1).map(|(_, bounds)| bounds.first()) {
                        Some(Some(bound)) => (ty, steps) = (bound, steps + 1),
                        Some(None) => break Name::fixed("Object"),
                        None => break outline.name(name),
                    }
                }
                _ => break Name(0),
            }
        };
        name.0.wrapping_add(dimensions)
    };
    signature.parameters.iter().map(erased).fold(0, mix)
}

/// The owners of [`thermos_index::Change`]s. Each differs from the term of any name.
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

    /// Looking up a name among the imports and top-level classes of the file with this root key.
    pub(crate) fn file(root: u64) -> Term {
        Term(root as u32)
    }

    /// Looking up a member by name.
    pub(crate) fn class(key: u64) -> Term {
        Term(key as u32)
    }

    /// Going through all members.
    pub(crate) fn every_member(key: u64) -> Term {
        Term((key >> 32) as u32)
    }
}
