//! Files, classes and members, made from outlines as they are needed. Source and bytecode look alike here.

mod hierarchy;
pub(crate) mod memo;
mod overriding;
mod signatures;

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use memo::Memo;
use thermos_index::{Name, Outline, Symbol, SymbolId, SymbolKey, SymbolKind};
use thermos_syntax::Flags;

use crate::keys::{self, owner};
use crate::lookup::{Entry, Imported, Scope};
use crate::types::{ClassTy, Ty, Var};
use crate::{Origin, Resolver};

/// The name under which constructors are looked up.
pub(crate) const CONSTRUCTOR: Name = Name::fixed("<init>");
pub(crate) const JAVA_LANG: Name = Name::fixed("java.lang");

/// An outline: a file's, or a local class's.
pub(crate) struct Unit<'a> {
    pub(crate) id: u32,
    pub(crate) origin: Origin,
    pub(crate) outline: &'a Arc<Outline>,
    pub(crate) package: Name,
    pub(crate) root_key: u64,
    /// For a local class, the scope of its declaration.
    pub(crate) scope: OnceCell<&'a Scope<'a>>,
    pub(crate) imports: OnceCell<&'a [Imported<'a>]>,
    classes: &'a [OnceCell<&'a Class<'a>>],
}

pub(crate) struct Class<'a> {
    pub(crate) id: u32,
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
    members: OnceCell<Members<'a>>,
    /// Those of its enclosing instances, then its own; and how many are its own.
    parameters: OnceCell<(&'a [&'a Var<'a>], usize)>,
    pub(crate) erased: OnceCell<&'a ClassTy<'a>>,
    this: OnceCell<Ty<'a>>,
    scope: OnceCell<&'a Scope<'a>>,
    superclasses: Memo<'a, &'a [&'a Class<'a>]>,
    supertypes: Memo<'a, &'a [&'a ClassTy<'a>]>,
    ancestors: Memo<'a, &'a [&'a Class<'a>]>,
    pub(crate) function: Memo<'a, Option<&'a Member<'a>>>,
}

/// Sorted by name. Names are digests, so their top bits spread the members evenly over buckets.
#[derive(Clone, Copy)]
struct Members<'a> {
    all: &'a [Member<'a>],
    /// Where each bucket starts, and where the last one ends.
    buckets: &'a [u32],
}

impl Members<'_> {
    #[inline]
    fn bucket(name: Name, count: usize) -> usize {
        (((name.0 >> 32) * count as u64) >> 32) as usize
    }
}

/// A field, a method, a constructor or a member class.
pub(crate) struct Member<'a> {
    pub(crate) name: Name,
    pub(crate) owner: &'a Class<'a>,
    pub(crate) symbol: SymbolId,
    pub(crate) kind: SymbolKind,
    pub(crate) flags: Flags,
    key: OnceCell<SymbolKey>,
    signature: Memo<'a, &'a MemberType<'a>>,
}

/// A member's signature with its names looked up. A field has only a result.
#[derive(Clone, Copy)]
pub(crate) struct MemberType<'a> {
    pub(crate) variables: &'a [&'a Var<'a>],
    pub(crate) parameters: &'a [Ty<'a>],
    pub(crate) result: Ty<'a>,
}

impl PartialEq for Class<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl<'a> Class<'a> {
    pub(crate) fn is_interface(&self) -> bool {
        self.kind.is_interface()
    }

    pub(crate) fn declared(&self) -> &'a Symbol {
        self.unit.outline.symbol(self.symbol)
    }

    /// The class that this one is written in, be it a member or local.
    pub(crate) fn enclosing(&self) -> Option<&'a Class<'a>> {
        self.outer.or_else(|| self.unit.scope.get()?.class)
    }

    pub(crate) fn outward(&'a self) -> impl Iterator<Item = &'a Class<'a>> {
        std::iter::successors(Some(self), |class| class.enclosing())
    }
}

impl<'a> Member<'a> {
    pub(crate) fn is_static(&self) -> bool {
        self.flags.contains(Flags::STATIC)
    }

    pub(crate) fn is_field(&self) -> bool {
        self.kind.is_field()
    }

    pub(crate) fn declared(&self) -> &'a Symbol {
        self.owner.unit.outline.symbol(self.symbol)
    }

    pub(crate) fn key(&self) -> SymbolKey {
        *self.key.get_or_init(|| keys::key_within(self.owner.unit.root_key, self.owner.unit.outline, self.symbol))
    }
}

impl<'a> Resolver<'a> {
    /// The unit of a file. A workspace file has only one, however it is reached.
    pub(crate) fn unit(&self, origin: Origin, outline: Arc<Outline>) -> &'a Unit<'a> {
        let create = || self.new_unit(origin, keys::root_key(origin, &outline), outline.clone());
        match origin {
            Origin::File(key) => self.files.borrow_mut().entry(key).or_insert_with(create),
            Origin::Library(_) => create(),
            Origin::Loose => {
                // It takes the place of its own class files.
                let unit = create();
                let classes = self.top_level_classes(unit).map(|class| ((unit.package, class.name), Some(class)));
                self.top_level.borrow_mut().extend(classes);
                unit
            }
        }
    }

    pub(crate) fn new_unit(&self, origin: Origin, root_key: u64, outline: Arc<Outline>) -> &'a Unit<'a> {
        let outline = &*self.arena.outlines.alloc(outline);
        let classes = self.arena.bump.alloc_slice_fill_default(outline.symbols().len());
        let (id, package) = (self.fresh_id(), outline.name(Outline::SCOPE));
        self.alloc(Unit {
            id,
            origin,
            outline,
            package,
            root_key,
            scope: OnceCell::new(),
            imports: OnceCell::new(),
            classes,
        })
    }

    pub(crate) fn top_level_classes(&self, unit: &'a Unit<'a>) -> impl Iterator<Item = &'a Class<'a>> {
        let top_level = unit.outline.iter().filter(|(_, it)| it.parent.is_none() && it.kind.is_type());
        top_level.map(move |(at, _)| self.class(unit, at))
    }

    pub(crate) fn class(&self, unit: &'a Unit<'a>, symbol: SymbolId) -> &'a Class<'a> {
        unit.classes[symbol.index()].get_or_init(|| {
            let declared = unit.outline.symbol(symbol);
            let outer = declared.parent.map(|parent| thermos_syntax::with_stack(|| self.class(unit, parent)));
            let name = unit.outline.name(declared.name);
            self.alloc(Class {
                id: self.fresh_id(),
                unit,
                symbol,
                name,
                kind: declared.kind,
                flags: Flags::from_bits_retain(declared.flags),
                key: SymbolKey(keys::child_key(
                    outer.map_or(unit.root_key, |outer| outer.key.0),
                    unit.outline,
                    declared,
                )),
                outer,
                is_object: (unit.package, name) == (JAVA_LANG, Name::fixed("Object")),
                anonymous_base: Cell::new(None),
                members: OnceCell::new(),
                parameters: OnceCell::new(),
                erased: OnceCell::new(),
                this: OnceCell::new(),
                scope: OnceCell::new(),
                superclasses: Memo::default(),
                supertypes: Memo::default(),
                ancestors: Memo::default(),
                function: Memo::default(),
            })
        })
    }

    /// The top-level class `name` of `package`.
    pub(crate) fn find_class(&self, package: Name, name: Name) -> Option<&'a Class<'a>> {
        self.consult(&[owner::package(package), name.term()]);
        if let Some(known) = self.top_level.borrow().get(&(package, name)) {
            return *known;
        }
        let unit = self.world.class(package, name).map(|(origin, outline)| self.unit(origin, outline));
        let class = unit.and_then(|unit| self.top_level_classes(unit).find(|class| class.name == name));
        self.top_level.borrow_mut().insert((package, name), class);
        class
    }

    /// The members that `class` itself declares under `name`. The caller records the look-up.
    #[inline]
    pub(crate) fn declared_members(&self, class: &'a Class<'a>, name: Name) -> &'a [Member<'a>] {
        let Members { all, buckets } = self.members(class);
        let bucket = Members::bucket(name, buckets.len() - 1);
        let near = &all[buckets[bucket] as usize..buckets[bucket + 1] as usize];
        let rest = &near[near.iter().take_while(|member| member.name < name).count()..];
        &rest[..rest.iter().take_while(|member| member.name == name).count()]
    }

    pub(crate) fn own_members(&self, class: &'a Class<'a>, name: Name) -> &'a [Member<'a>] {
        self.consult(&[owner::class(class.key.0), name.term()]);
        self.declared_members(class, name)
    }

    /// All the members that `class` itself declares, in no order.
    pub(crate) fn every_member(&self, class: &'a Class<'a>) -> &'a [Member<'a>] {
        self.consult(&[owner::every_member(class.key.0)]);
        self.members(class).all
    }

    #[inline]
    fn members(&self, class: &'a Class<'a>) -> Members<'a> {
        *class.members.get_or_init(|| {
            let outline = class.unit.outline;
            let after = outline.iter().skip(class.symbol.index() + 1);
            let inside = after.take_while(|(_, symbol)| symbol.parent >= Some(class.symbol));
            let name =
                |it: &Symbol| if it.kind == SymbolKind::Constructor { CONSTRUCTOR } else { outline.name(it.name) };
            let mut own: Vec<_> =
                inside.filter(|(_, it)| it.parent == Some(class.symbol)).map(|(at, it)| (name(it), at)).collect();
            own.sort_unstable();
            let (count, mut start) = (2 * own.len() + 1, 0);
            let buckets = self.arena.bump.alloc_slice_fill_with(count + 1, |bucket| {
                start += own[start..].iter().take_while(|(name, _)| Members::bucket(*name, count) < bucket).count();
                start as u32
            });
            let all = self.arena.bump.alloc_slice_fill_iter(own.into_iter().map(|(name, symbol)| {
                let Symbol { kind, flags, .. } = *outline.symbol(symbol);
                let flags = Flags::from_bits_retain(flags);
                Member { name, owner: class, symbol, kind, flags, key: OnceCell::new(), signature: Memo::default() }
            }));
            Members { all, buckets }
        })
    }

    /// The scope around the declaration of `class`.
    fn outer_scope(&self, class: &'a Class<'a>) -> &'a Scope<'a> {
        class
            .outer
            .map_or_else(|| self.unit_scope(class.unit), |outer| thermos_syntax::with_stack(|| self.body_scope(outer)))
    }

    /// The scope of the header of `class`, which sees its type parameters but not its members.
    pub(crate) fn header_scope(&self, class: &'a Class<'a>) -> &'a Scope<'a> {
        self.body_scope(class).parent.unwrap_or_else(|| self.outer_scope(class))
    }

    pub(crate) fn body_scope(&self, class: &'a Class<'a>) -> &'a Scope<'a> {
        class.scope.get_or_init(|| {
            let header = self.extend(self.outer_scope(class), Entry::TypeVariables(self.own_parameters(class)));
            self.alloc(Scope { entry: Entry::Members(class), parent: Some(header), class: Some(class), ..*header })
        })
    }
}
