//! The declarations that one has to share its name with, and the uses that could mean either of two. No reference
//! changes its target by such a clash, so rename asks for them.

use thermos_index::{Name, SymbolKind};
use thermos_syntax::Flags;

use crate::Resolver;
use crate::lookup::{Entry, Scope};
use crate::model::{Class, Member};
use crate::walk::Bound;

impl<'a> Resolver<'a> {
    pub(crate) fn rivals(&self, declared: Bound<'a>) -> usize {
        match declared {
            Bound::Class(class) => self.rival_classes(class),
            Bound::Member(field) if field.is_field() => {
                let accessors = self.every_member(field.owner).iter().filter(|it| it.flags.contains(Flags::ACCESSOR));
                let its_own = accessors.filter(|accessor| accessor.declared().offset == field.declared().offset);
                let twins = self.own_members(field.owner, field.name).iter().filter(|other| other.is_field());
                twins.count() + its_own.map(|accessor| self.rival_methods(accessor)).sum::<usize>()
            }
            Bound::Member(method) if method.kind == SymbolKind::Method => self.rival_methods(method),
            Bound::Local(local) => in_same_body(local.outer.get())
                .filter(|it| matches!(it, Entry::Local(name, _) if *name == local.name))
                .count(),
            _ => 0,
        }
    }

    /// Whether `class` inherits two fields, or two member classes, called `name` (JLS 8.3, 8.5).
    pub(crate) fn is_inherited_twice(&self, class: &'a Class<'a>, name: Name, is_type: bool) -> bool {
        self.inherited_count(class, name, is_type) > 1
    }

    /// Whether the simple name of a class or a field is ambiguous here (JLS 6.5.5.1, 6.5.6.1).
    pub(crate) fn is_ambiguous(&self, scope: &'a Scope<'a>, name: Name, is_type: bool) -> bool {
        let in_entry = |entry| match entry {
            Entry::LocalClass(class) if is_type && class.name == name => Some(false),
            Entry::Members(class) => {
                Some(self.inherited_count(class, name, is_type)).filter(|it| *it > 0).map(|it| it > 1)
            }
            Entry::File if is_type => Some(self.is_type_imported_twice(scope.unit, name)),
            Entry::File => Some(
                self.imported_fields(scope.unit, name).windows(2).any(|it| !std::ptr::eq(it[0].member, it[1].member)),
            ),
            _ => None,
        };
        scope.entries().find_map(in_entry).unwrap_or(false)
    }

    fn inherited_count(&self, class: &'a Class<'a>, name: Name, is_type: bool) -> usize {
        let members = self.unhidden(class, name, if is_type { |it| it.kind.is_type() } else { Member::is_field });
        members.iter().filter(|member| self.is_inherited(member, class)).count()
    }

    fn rival_classes(&self, class: &'a Class<'a>) -> usize {
        let siblings = match (class.outer, class.unit.scope.get().filter(|scope| scope.parent.is_some())) {
            (Some(outer), _) => self.own_members(outer, class.name).iter().filter(|other| other.kind.is_type()).count(),
            (None, None) => self.top_level_classes(class.unit).filter(|other| other.name == class.name).count(),
            (None, local) => in_same_body(local.copied())
                .filter(|it| matches!(it, Entry::LocalClass(it) if it.name == class.name))
                .count(),
        };
        siblings + class.outward().filter(|outer| outer.name == class.name).count()
    }

    fn rival_methods(&self, method: &'a Member<'a>) -> usize {
        let erased = |method: &'a Member<'a>| self.member_type(method).parameters.iter().map(|ty| self.erase(*ty));
        let is_rival = |other: &&'a Member<'a>| {
            let is_member = self.is_inherited(other, method.owner)
                && (other.owner == method.owner || !(other.is_static() && other.owner.is_interface()));
            other.kind == SymbolKind::Method
                && is_member
                && (erased(method).eq(erased(other)) || self.same_signature(method, other, method.owner))
        };
        self.ancestors(method.owner)
            .iter()
            .flat_map(|class| self.own_members(class, method.name))
            .filter(is_rival)
            .count()
    }
}

/// What is declared around a place, up to the nearest class.
fn in_same_body<'a>(scope: Option<&'a Scope<'a>>) -> impl Iterator<Item = Entry<'a>> {
    scope.into_iter().flat_map(Scope::entries).take_while(|entry| !matches!(entry, Entry::Members(_)))
}
