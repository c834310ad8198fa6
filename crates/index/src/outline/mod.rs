//! One file's declarations, from a source or a class file. Each symbol has a detail: bytes, such as its signature, that
//! only the crate that knows the language can read.

mod encoding;

use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::{Name, Term, mix};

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

impl NameId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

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
    /// Not written. Outlines pass over it, and so do searches unless it is [`Symbol::GENERATED`].
    pub implicit: bool,
    pub flags: u32,
    /// The enclosing symbol, which comes earlier.
    pub parent: Option<SymbolId>,
    /// The byte offset of the declaring name.
    pub offset: u32,
    /// The whole declaration.
    pub span: Range<u32>,
}

impl Symbol {
    /// The one flag that the index reads: a tool adds this symbol, and not the language.
    pub const GENERATED: u32 = 1 << 27;
}

/// Symbols in source order, each before its members, with opaque details that refer to names by [`NameId`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Outline {
    /// The names, end to end.
    text: String,
    names: Vec<NameEntry>,
    symbols: Vec<Symbol>,
    details: Vec<u8>,
    /// Where the file's own detail ends, then where each symbol's does.
    detail_ends: Vec<u32>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct NameEntry {
    digest: Name,
    /// Where it ends in the outline's text.
    end: u32,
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
        self.names.get(id.index()).map_or(Name(0), |entry| entry.digest)
    }

    pub fn text(&self, id: NameId) -> &str {
        let at = id.index();
        let Some(entry) = self.names.get(at) else { return "" };
        let start = if at == 0 { 0 } else { self.names[at - 1].end };
        self.text.get(start as usize..entry.end as usize).unwrap_or_default()
    }

    /// The detail of the file as a whole.
    pub fn file_detail(&self) -> &[u8] {
        let end = self.detail_ends.first().copied().unwrap_or(0);
        &self.details[..end as usize]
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
        for entry in &self.names {
            hasher.write_u64(entry.digest.0);
        }
        self.details.hash(&mut hasher);
        self.detail_ends.hash(&mut hasher);
        for symbol in &self.symbols {
            let shape = u64::from(symbol.flags) << 32 | (symbol.kind as u64) << 1 | u64::from(symbol.implicit);
            let parent = symbol.parent.map_or(u32::MAX, |parent| parent.0);
            let name_and_parent = u64::from(symbol.name.0) << 32 | u64::from(parent);
            hasher.write_u64(mix(shape, name_and_parent));
        }
        hasher.finish()
    }

    fn push_name(&mut self, name: Name, text: &str) -> NameId {
        self.text.push_str(text);
        self.names.push(NameEntry { digest: name, end: self.text.len() as u32 });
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

    /// Gives each symbol after the first `count` the flag [`Symbol::GENERATED`].
    pub fn mark_generated_after(&mut self, count: usize) {
        for symbol in &mut self.outline.symbols[count..] {
            symbol.flags |= Symbol::GENERATED;
        }
    }

    /// What has been built so far.
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    pub fn finish(self) -> Outline {
        self.outline
    }
}
