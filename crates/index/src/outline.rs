//! One file's declarations. Sources and class files both come to this; what the details mean is the language's affair.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::{Name, Term, mix, varint};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub enum SymbolKind {
    Class,
    Interface,
    Enum,
    Record,
    Annotation,
    Method,
    Constructor,
    Field,
    EnumConstant,
    Module,
}

impl SymbolKind {
    pub fn is_type(self) -> bool {
        self <= Self::Annotation
    }

    /// An annotation is one too.
    pub fn is_interface(self) -> bool {
        matches!(self, Self::Interface | Self::Annotation)
    }

    /// A method or a constructor.
    pub fn is_callable(self) -> bool {
        matches!(self, Self::Method | Self::Constructor)
    }

    /// An enum constant is one too.
    pub fn is_field(self) -> bool {
        matches!(self, Self::Field | Self::EnumConstant)
    }

    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        use SymbolKind::*;
        let all = [Class, Interface, Enum, Record, Annotation, Method, Constructor, Field, EnumConstant, Module];
        all.get(usize::from(byte)).copied()
    }
}

/// A position in an outline's table of names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct NameId(pub u32);

/// A symbol's position in its outline.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(pub u32);

impl SymbolId {
    pub const FIRST: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Symbol {
    pub name: NameId,
    pub kind: SymbolKind,
    /// Supplied by the language rather than written; searches and outlines pass over it.
    pub implicit: bool,
    pub flags: u32,
    /// The enclosing symbol, which comes earlier.
    pub parent: Option<SymbolId>,
    /// The byte offset of the declaring name.
    pub offset: u32,
    /// The whole declaration.
    pub span: Range<u32>,
}

/// Symbols in source order, each before its members, with opaque details that refer to names by [`NameId`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Outline {
    text: String,
    names: Vec<(Name, u32)>,
    symbols: Vec<Symbol>,
    details: Vec<u8>,
    /// Where the file's own detail ends, then where each symbol's does.
    detail_ends: Vec<u32>,
}

impl Outline {
    /// The dotted name of the namespace that the file declares its symbols in.
    pub const SCOPE: NameId = NameId(0);

    /// The key under which a top-level symbol is found.
    pub fn top_level_term(scope: Name, name: Name) -> Term {
        Name(mix(scope.0, name.0)).term()
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    #[inline]
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }

    /// Each symbol with its id.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (SymbolId, &Symbol)> + Clone {
        self.symbols.iter().enumerate().map(|(at, symbol)| (SymbolId(at as u32), symbol))
    }

    #[inline]
    pub fn name(&self, id: NameId) -> Name {
        self.names.get(id.0 as usize).map_or(Name(0), |(name, _)| *name)
    }

    pub fn text(&self, id: NameId) -> &str {
        let end = |at: u32| self.names.get(at as usize).map_or(0, |(_, end)| *end as usize);
        self.text.get(end(id.0.wrapping_sub(1))..end(id.0)).unwrap_or_default()
    }

    /// The detail of the file as a whole.
    pub fn file_detail(&self) -> &[u8] {
        &self.details[..self.detail_ends.first().map_or(0, |end| *end as usize)]
    }

    pub fn detail(&self, symbol: SymbolId) -> &[u8] {
        let at = symbol.index();
        &self.details[self.detail_ends[at] as usize..self.detail_ends[at + 1] as usize]
    }

    /// The symbol and those around it, innermost first.
    pub fn ancestors(&self, symbol: SymbolId) -> impl Iterator<Item = &Symbol> {
        let at = |id: SymbolId| self.symbols.get(id.index());
        std::iter::successors(at(symbol), move |symbol| at(symbol.parent?))
    }

    /// The dotted name of what encloses the symbol, from the namespace on.
    pub fn container(&self, symbol: SymbolId) -> String {
        let outer = self.ancestors(symbol).skip(1).map(|outer| self.text(outer.name));
        let mut parts: Vec<_> = outer.chain([self.text(Self::SCOPE)]).filter(|part| !part.is_empty()).collect();
        parts.reverse();
        parts.join(".")
    }

    /// The digest of everything but positions: all that another file can see of this one.
    pub fn interface_digest(&self) -> u64 {
        let mut hasher = xxhash_rust::xxh3::Xxh3Default::new();
        self.names.iter().for_each(|(name, _)| hasher.write_u64(name.0));
        (&self.details, &self.detail_ends).hash(&mut hasher);
        for symbol in &self.symbols {
            let shape = u64::from(symbol.flags) << 32 | (symbol.kind as u64) << 1 | u64::from(symbol.implicit);
            hasher.write_u64(mix(
                shape,
                u64::from(symbol.name.0) << 32 | u64::from(symbol.parent.map_or(!0, |parent| parent.0)),
            ));
        }
        hasher.finish()
    }

    /// A form that stands alone, for [`Outline::from_bytes`].
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.encode(&mut bytes, |out, _, text| {
            varint::put(out, text.len() as u64);
            out.extend_from_slice(text.as_bytes());
        });
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        Self::decode(bytes, |bytes| {
            let len = varint::take(bytes)? as usize;
            std::str::from_utf8(bytes.split_off(..len)?).ok()
        })
    }

    pub(crate) fn encode(&self, out: &mut Vec<u8>, mut put_name: impl FnMut(&mut Vec<u8>, Name, &str)) {
        varint::put(out, self.names.len() as u64);
        for id in (0..self.names.len() as u32).map(NameId) {
            put_name(out, self.name(id), self.text(id));
        }
        let mut put = |value: u32| varint::put(out, value.into());
        put(self.symbols.len() as u32);
        put(self.file_detail().len() as u32);
        let mut previous = 0u32;
        for (at, symbol) in self.iter() {
            put(symbol.name.0);
            put((symbol.kind as u32) << 1 | u32::from(symbol.implicit));
            put(symbol.flags);
            put(symbol.parent.map_or(0, |parent| parent.0 + 1));
            put(symbol.offset.wrapping_sub(previous));
            put(symbol.offset.wrapping_sub(symbol.span.start));
            put(symbol.span.end.wrapping_sub(symbol.offset));
            put(self.detail(at).len() as u32);
            previous = symbol.offset;
        }
        out.extend_from_slice(&self.details);
    }

    pub(crate) fn decode<'a>(
        mut bytes: &'a [u8],
        mut take_name: impl FnMut(&mut &'a [u8]) -> Option<&'a str>,
    ) -> Option<Self> {
        let mut outline = Self::default();
        let names = varint::take(&mut bytes)? as usize;
        outline.names.reserve(names.min(bytes.len()));
        outline.text.reserve(names.min(bytes.len()) * 16);
        for _ in 0..names {
            let text = take_name(&mut bytes)?;
            outline.push_name(Name::of(text), text);
        }
        let limit = bytes.len();
        let mut take = || varint::take_u32(&mut bytes);
        let (count, mut detail_end, mut offset) = (take()?, take()?, 0u32);
        outline.symbols.reserve(limit.min(count as usize));
        outline.detail_ends.reserve(limit.min(count as usize) + 1);
        outline.detail_ends.push(detail_end);
        for at in 0..count {
            let (name, kind, flags, parent) = (NameId(take()?), take()?, take()?, take()?.checked_sub(1).map(SymbolId));
            if parent.is_some_and(|parent| parent.0 >= at) {
                return None;
            }
            offset = offset.wrapping_add(take()?);
            let span = offset.wrapping_sub(take()?)..offset.wrapping_add(take()?);
            let (kind, implicit) = (SymbolKind::from_byte((kind >> 1) as u8)?, kind & 1 == 1);
            outline.symbols.push(Symbol { name, kind, implicit, flags, parent, offset, span });
            detail_end = detail_end.checked_add(take()?)?;
            outline.detail_ends.push(detail_end);
        }
        outline.details = bytes.to_vec();
        (bytes.len() == detail_end as usize).then_some(outline)
    }

    fn push_name(&mut self, name: Name, text: &str) -> NameId {
        self.text.push_str(text);
        self.names.push((name, self.text.len() as u32));
        NameId(self.names.len() as u32 - 1)
    }
}

/// Builds an [`Outline`].
pub struct OutlineBuilder {
    outline: Outline,
    ids: FxHashMap<Name, NameId>,
}

impl OutlineBuilder {
    pub fn new(scope: &str) -> Self {
        let outline = Outline { detail_ends: vec![0], ..Outline::default() };
        let mut builder = Self { outline, ids: FxHashMap::with_capacity_and_hasher(96, Default::default()) };
        builder.name(scope);
        builder
    }

    pub fn name(&mut self, text: &str) -> NameId {
        let name = Name::of(text);
        *self.ids.entry(name).or_insert_with(|| self.outline.push_name(name, text))
    }

    /// The detail of the symbol that was pushed last; before the first, of the file.
    pub fn append_detail(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        write(&mut self.outline.details);
        self.outline.detail_ends.pop();
        self.outline.detail_ends.push(self.outline.details.len() as u32);
    }

    /// Adds a symbol, and returns its id.
    pub fn push(&mut self, symbol: Symbol) -> SymbolId {
        self.outline.detail_ends.push(self.outline.details.len() as u32);
        self.outline.symbols.push(symbol);
        SymbolId(self.outline.symbols.len() as u32 - 1)
    }

    /// What has been built so far.
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    pub fn finish(self) -> Outline {
        self.outline
    }
}
