//! Loads files, classes and members from outlines as they are needed, and looks up the names of types. Source and
//! bytecode look alike here. Nothing in this module needs a type's arguments.

mod dependencies;
mod hierarchy;
mod imports;
mod inheritance;
mod scope;
mod symbols;
mod type_names;

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

pub(crate) use dependencies::{Dependencies, MemoTable};
pub(crate) use imports::Import;
use rustc_hash::FxHashMap;
pub use scope::LocalKind;
pub(crate) use scope::{Entry, Local, Scope};
pub(crate) use symbols::{Class, ClassId, Member, Unit};
use symbols::{MemberTable, UnitId};
use thermos_index::{FileKey, Name, Outline, SymbolId};
use thermos_syntax::with_stack;
pub(crate) use type_names::{NamedType, first, sought};

use crate::arena::Arena;
use crate::keys::{RootKey, owner};
use crate::world::{Origin, World};

/// The name under which constructors are looked up.
pub(crate) const CONSTRUCTOR: Name = Name::fixed("<init>");
pub(crate) const JAVA_LANG: Name = Name::fixed("java.lang");
pub(crate) const OBJECT: Name = Name::fixed("Object");

/// All that has been loaded for one module.
pub(crate) struct Classes<'a> {
    pub(crate) arena: &'a Arena,
    pub(crate) dependencies: Dependencies<'a>,
    world: &'a dyn World,
    files: RefCell<FxHashMap<FileKey, &'a Unit<'a>>>,
    /// By package and simple name.
    top_level: RefCell<FxHashMap<(Name, Name), Option<&'a Class<'a>>>>,
    /// What a simple name means at the top level of a file.
    file_types: MemoTable<'a, (UnitId, Name), Option<imports::FileType<'a>>>,
    next_id: Cell<u32>,
}

impl<'a> Classes<'a> {
    pub(crate) fn new(arena: &'a Arena, world: &'a dyn World) -> Self {
        Self {
            arena,
            dependencies: Dependencies::new(arena),
            world,
            files: RefCell::default(),
            top_level: RefCell::default(),
            file_types: MemoTable::default(),
            next_id: Cell::new(0),
        }
    }

    /// The unit of a file. A workspace file has only one, however it is reached.
    pub(crate) fn unit(&self, origin: Origin, outline: Arc<Outline>) -> &'a Unit<'a> {
        let create = || self.new_unit(origin, RootKey::of(origin, &outline), outline.clone());
        match origin {
            Origin::File(key) => self.files.borrow_mut().entry(key).or_insert_with(create),
            Origin::Library(_) => create(),
            Origin::Loose => {
                // It takes the place of its own class files.
                let unit = create();
                for class in self.top_level_classes(unit) {
                    self.top_level.borrow_mut().insert((unit.package, class.name), Some(class));
                }
                unit
            }
        }
    }

    /// The local or anonymous class that starts at `offset` in `file`, and has `outline` to itself.
    pub(crate) fn local_class(&self, file: &Unit, offset: u32, outline: Outline) -> &'a Class<'a> {
        let unit = self.new_unit(file.origin, file.root_key.local(offset), Arc::new(outline));
        self.class(unit, SymbolId::FIRST)
    }

    /// The unit that declares the module `name`.
    pub(crate) fn module(&self, name: Name) -> Option<&'a Unit<'a>> {
        self.dependencies.consult(&[owner::module(name)]);
        let (origin, outline) = self.world.module(name)?;
        Some(self.unit(origin, outline))
    }

    fn new_unit(&self, origin: Origin, root_key: RootKey, outline: Arc<Outline>) -> &'a Unit<'a> {
        let outline = self.arena.keep(outline);
        self.arena.alloc(Unit {
            id: UnitId(self.fresh_id()),
            origin,
            outline,
            package: outline.name(Outline::SCOPE),
            root_key,
            scope: OnceCell::new(),
            imports: OnceCell::new(),
            classes: self.arena.bump.alloc_slice_fill_default(outline.symbols().len()),
        })
    }

    fn fresh_id(&self) -> u32 {
        self.next_id.replace(self.next_id.get() + 1)
    }

    pub(crate) fn class(&self, unit: &'a Unit<'a>, symbol: SymbolId) -> &'a Class<'a> {
        unit.classes[symbol.index()].get_or_init(|| {
            let outer = unit.outline.symbol(symbol).parent.map(|parent| with_stack(|| self.class(unit, parent)));
            self.arena.alloc(Class::new(ClassId(self.fresh_id()), unit, symbol, outer))
        })
    }

    /// The class that a member class is.
    pub(crate) fn class_of_member(&self, member: &Member<'a>) -> &'a Class<'a> {
        self.class(member.owner.unit, member.symbol)
    }

    pub(crate) fn top_level_classes(&self, unit: &'a Unit<'a>) -> impl Iterator<Item = &'a Class<'a>> {
        let top_level = unit.outline.iter().filter(|(_, symbol)| symbol.parent.is_none() && symbol.kind.is_type());
        top_level.map(move |(id, _)| self.class(unit, id))
    }

    pub(crate) fn top_level_class(&self, package: Name, name: Name) -> Option<&'a Class<'a>> {
        self.dependencies.consult(&[owner::package(package), name.term()]);
        if let Some(known) = self.top_level.borrow().get(&(package, name)) {
            return *known;
        }
        let unit = self.world.class(package, name).map(|(origin, outline)| self.unit(origin, outline));
        let class = unit.and_then(|unit| self.top_level_classes(unit).find(|class| class.name == name));
        self.top_level.borrow_mut().insert((package, name), class);
        class
    }

    /// The members that `class` itself declares under `name`.
    pub(crate) fn own_members(&self, class: &'a Class<'a>, name: Name) -> &'a [Member<'a>] {
        self.dependencies.consult(&[owner::class(class.key), name.term()]);
        self.own_members_unrecorded(class, name)
    }

    /// As [`Self::own_members`], for a caller that has recorded both the class and the name as consulted.
    #[inline]
    pub(crate) fn own_members_unrecorded(&self, class: &'a Class<'a>, name: Name) -> &'a [Member<'a>] {
        self.member_table(class).named(name)
    }

    /// All the members that `class` itself declares, in no order.
    pub(crate) fn every_member(&self, class: &'a Class<'a>) -> &'a [Member<'a>] {
        self.dependencies.consult(&[owner::every_member(class.key)]);
        self.member_table(class).all
    }

    #[inline]
    fn member_table(&self, class: &'a Class<'a>) -> MemberTable<'a> {
        *class.members.get_or_init(|| MemberTable::of(class, self.arena))
    }
}
