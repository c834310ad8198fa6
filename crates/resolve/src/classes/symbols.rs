//! A loaded file, class and member. What takes a look-up to know is filled in when it is first asked for.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use thermos_index::{Name, Outline, Symbol, SymbolId, SymbolKey, SymbolKind};
use thermos_syntax::Flags;

use super::dependencies::Memo;
use super::hierarchy::{Superclasses, TypeParameters};
use super::{CONSTRUCTOR, Import, JAVA_LANG, OBJECT, Scope};
use crate::arena::Arena;
use crate::keys::{self, RootKey};
use crate::types::{ClassTy, MemberType, Ty};
use crate::world::Origin;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct UnitId(pub(super) u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClassId(pub(super) u32);

/// An outline: a file's, or a local class's.
pub(crate) struct Unit<'a> {
    pub(super) id: UnitId,
    pub(crate) origin: Origin,
    pub(crate) outline: &'a Arc<Outline>,
    pub(crate) package: Name,
    pub(crate) root_key: RootKey,
    /// For a local class, the scope of its declaration.
    pub(crate) scope: OnceCell<&'a Scope<'a>>,
    pub(super) imports: OnceCell<&'a [Import<'a>]>,
    /// By symbol.
    pub(super) classes: &'a [OnceCell<&'a Class<'a>>],
}

pub(crate) struct Class<'a> {
    pub(crate) id: ClassId,
    pub(crate) unit: &'a Unit<'a>,
    pub(crate) symbol: SymbolId,
    pub(crate) name: Name,
    pub(crate) kind: SymbolKind,
    pub(crate) flags: Flags,
    pub(crate) key: SymbolKey,
    /// The class that it is a member of.
    pub(crate) outer: Option<&'a Class<'a>>,
    pub(crate) is_object: bool,
    /// What an anonymous class extends or implements.
    pub(crate) anonymous_base: Cell<Option<Ty<'a>>>,

    pub(super) members: OnceCell<MemberTable<'a>>,
    pub(super) type_parameters: OnceCell<TypeParameters<'a>>,
    pub(super) scope: OnceCell<&'a Scope<'a>>,
    pub(super) superclasses: Memo<'a, Superclasses<'a>>,
    pub(super) ancestors: Memo<'a, &'a [&'a Class<'a>]>,

    // The later layers keep their results here too, which spares them a hash table.
    pub(crate) raw_type: OnceCell<&'a ClassTy<'a>>,
    pub(crate) this_type: OnceCell<Ty<'a>>,
    pub(crate) supertypes: Memo<'a, &'a [&'a ClassTy<'a>]>,
    pub(crate) functional_method: Memo<'a, Option<&'a Member<'a>>>,
}

/// A field, a method, a constructor or a member class.
pub(crate) struct Member<'a> {
    pub(crate) name: Name,
    pub(crate) owner: &'a Class<'a>,
    pub(crate) symbol: SymbolId,
    pub(crate) kind: SymbolKind,
    pub(crate) flags: Flags,
    key: OnceCell<SymbolKey>,
    pub(crate) signature: Memo<'a, &'a MemberType<'a>>,
}

impl PartialEq for Class<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl PartialEq for Member<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl<'a> Class<'a> {
    pub(super) fn new(id: ClassId, unit: &'a Unit<'a>, symbol: SymbolId, outer: Option<&'a Class<'a>>) -> Self {
        let declared = unit.outline.symbol(symbol);
        let name = unit.outline.name(declared.name);
        let parent_key = outer.map_or(unit.root_key.as_parent(), |outer| outer.key);
        Self {
            id,
            unit,
            symbol,
            name,
            kind: declared.kind,
            flags: Flags::from_bits_retain(declared.flags),
            key: keys::child_key(parent_key, unit.outline, declared),
            outer,
            is_object: unit.package == JAVA_LANG && name == OBJECT,
            anonymous_base: Cell::new(None),
            members: OnceCell::new(),
            type_parameters: OnceCell::new(),
            scope: OnceCell::new(),
            superclasses: Memo::default(),
            ancestors: Memo::default(),
            raw_type: OnceCell::new(),
            this_type: OnceCell::new(),
            supertypes: Memo::default(),
            functional_method: Memo::default(),
        }
    }

    pub(crate) fn is_interface(&self) -> bool {
        self.kind.is_interface()
    }

    pub(crate) fn declared(&self) -> &'a Symbol {
        self.unit.outline.symbol(self.symbol)
    }

    pub(crate) fn simple_name(&self) -> &'a str {
        self.unit.outline.text(self.declared().name)
    }

    /// The class that this one is written in, be it a member or local.
    pub(crate) fn enclosing(&self) -> Option<&'a Class<'a>> {
        self.outer.or_else(|| self.unit.scope.get()?.class)
    }

    /// This class and those that it is written in, innermost first.
    pub(crate) fn outward(&'a self) -> impl Iterator<Item = &'a Class<'a>> {
        std::iter::successors(Some(self), |class| class.enclosing())
    }

    /// Whether code in `file` may name it (JLS 6.6.1), protected access apart.
    pub(super) fn is_visible_from(&self, file: &Unit) -> bool {
        self.flags.contains(Flags::PUBLIC)
            || (!self.flags.contains(Flags::PRIVATE) && self.unit.package == file.package)
    }
}

impl<'a> Member<'a> {
    pub(crate) fn is_static(&self) -> bool {
        self.flags.contains(Flags::STATIC)
    }

    pub(crate) fn is_field(&self) -> bool {
        self.kind.is_field()
    }

    pub(crate) fn is_class(&self) -> bool {
        self.kind.is_type()
    }

    pub(crate) fn is_method(&self) -> bool {
        self.kind == SymbolKind::Method
    }

    /// Whether it can override or be overridden (JLS 8.4.8.1).
    pub(crate) fn is_virtual(&self) -> bool {
        self.is_method() && !self.flags.intersects(Flags::STATIC | Flags::PRIVATE)
    }

    pub(crate) fn declared(&self) -> &'a Symbol {
        self.owner.unit.outline.symbol(self.symbol)
    }

    pub(crate) fn key(&self) -> SymbolKey {
        *self.key.get_or_init(|| keys::key_within(self.owner.unit.root_key, self.owner.unit.outline, self.symbol))
    }
}

/// A class's own members, sorted by name. Names are digests, so their top bits spread them evenly over buckets.
#[derive(Clone, Copy)]
pub(super) struct MemberTable<'a> {
    pub(super) all: &'a [Member<'a>],
    /// Where each bucket starts, and where the last one ends.
    buckets: &'a [u32],
}

impl<'a> MemberTable<'a> {
    pub(super) fn of(class: &'a Class<'a>, arena: &'a Arena) -> Self {
        let outline = class.unit.outline;
        let mut own: Vec<(Name, SymbolId)> = Vec::new();
        for (id, symbol) in outline.iter().skip(class.symbol.index() + 1) {
            if symbol.parent < Some(class.symbol) {
                break;
            }
            if symbol.parent == Some(class.symbol) {
                let name = if symbol.kind == SymbolKind::Constructor { CONSTRUCTOR } else { outline.name(symbol.name) };
                own.push((name, id));
            }
        }
        own.sort_unstable();

        let bucket_count = 2 * own.len() + 1;
        let mut start = 0;
        let buckets = arena.bump.alloc_slice_fill_with(bucket_count + 1, |bucket| {
            start += own[start..].iter().take_while(|(name, _)| bucket_of(*name, bucket_count) < bucket).count();
            start as u32
        });
        let members = own.into_iter().map(|(name, symbol)| Member {
            name,
            owner: class,
            symbol,
            kind: outline.symbol(symbol).kind,
            flags: Flags::from_bits_retain(outline.symbol(symbol).flags),
            key: OnceCell::new(),
            signature: Memo::default(),
        });
        Self { all: arena.bump.alloc_slice_fill_iter(members), buckets }
    }

    #[inline]
    pub(super) fn named(self, name: Name) -> &'a [Member<'a>] {
        let bucket = bucket_of(name, self.buckets.len() - 1);
        let near = &self.all[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize];
        let from_first = &near[near.iter().take_while(|member| member.name < name).count()..];
        &from_first[..from_first.iter().take_while(|member| member.name == name).count()]
    }
}

#[inline]
fn bucket_of(name: Name, bucket_count: usize) -> usize {
    (((name.0 >> 32) * bucket_count as u64) >> 32) as usize
}
