//! The fields and methods that static imports bring into scope (JLS 7.5.3, 7.5.4).

use thermos_index::Name;
use thermos_syntax::{Flags, ImportKind};

use super::{Access, Candidates, Found, Lookup};
use crate::classes::{Class, Import, Member, Unit};

/// An import by name shadows those on demand (JLS 6.4.1).
const STATIC_IMPORTS: [ImportKind; 2] = [ImportKind::Static, ImportKind::StaticOnDemand];

impl<'a> Lookup<'_, 'a> {
    /// Valid code has one at most.
    pub(super) fn imported_fields(self, unit: &'a Unit<'a>, name: Name) -> Candidates<'a> {
        self.imported(unit, name, |class| self.field(self.types().raw(class), name))
    }

    pub(super) fn imported_methods(self, unit: &'a Unit<'a>, name: Name) -> Candidates<'a> {
        self.imported(unit, name, |class| {
            let site = self.types().raw(class);
            self.methods_of(class, name).iter().map(move |&member| Found { member, site })
        })
    }

    fn imported<Members: IntoIterator<Item = Found<'a>>>(
        self,
        unit: &'a Unit<'a>,
        name: Name,
        members_of: impl Fn(&'a Class<'a>) -> Members,
    ) -> Candidates<'a> {
        let mut found = Candidates::new();
        for kind in STATIC_IMPORTS {
            for import in self.classes.imports_of(unit, kind, name) {
                if let Some(class) = self.classes.qualifying_class(import) {
                    found.extend(members_of(class).into_iter().filter(|member| self.is_importable(*member, unit)));
                }
            }
            if !found.is_empty() {
                break;
            }
        }
        found
    }

    pub(crate) fn is_importable(self, found: Found<'a>, unit: &'a Unit<'a>) -> bool {
        let from_file = Access::from(self.classes.unit_scope(unit));
        found.member.is_static()
            && (found.member.flags.contains(Flags::PROTECTED) || self.is_accessible(found, from_file))
    }

    /// The static import that brings `member` into a file.
    pub(crate) fn import_of(self, member: &'a Member<'a>, unit: &'a Unit<'a>) -> Option<&'a Import<'a>> {
        let mut imports = STATIC_IMPORTS.into_iter().flat_map(|kind| self.classes.imports_of(unit, kind, member.name));
        imports.find(|import| {
            self.classes.qualifying_class(import).is_some_and(|class| self.classes.is_subclass(class, member.owner))
        })
    }

    /// Whether a static import whose class is missing, or lacks a supertype, could supply `name`.
    pub(crate) fn may_be_imported_unseen(self, name: Name, unit: &'a Unit<'a>) -> bool {
        let mut imports = STATIC_IMPORTS.into_iter().flat_map(|kind| self.classes.imports_of(unit, kind, name));
        imports.any(|import| {
            self.classes.qualifying_class(import).is_none_or(|class| self.classes.lacks_a_supertype(class))
        })
    }
}
