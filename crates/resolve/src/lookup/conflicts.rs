//! The declarations that one has to share its name with, and the uses that could mean either of two. No reference
//! changes its target by such a conflict, so comparing references does not find one.

use thermos_index::Name;
use thermos_syntax::Flags;

use super::Lookup;
use crate::classes::{Class, Entry, Local, Member, Scope};

impl<'a> Lookup<'_, 'a> {
    /// How many classes around or beside `class` have its name (JLS 6.4, 8.1, 8.5), counting itself.
    pub(crate) fn class_conflicts(self, class: &'a Class<'a>) -> usize {
        let local_scope = class.unit.scope.get().filter(|scope| scope.parent.is_some());
        let beside = match (class.outer, local_scope) {
            (Some(outer), _) => {
                self.classes.own_members(outer, class.name).iter().filter(|member| member.is_class()).count()
            }
            (None, Some(scope)) => in_same_body(scope)
                .filter(|entry| matches!(entry, Entry::LocalClass(other) if other.name == class.name))
                .count(),
            (None, None) => self.classes.top_level_classes(class.unit).filter(|other| other.name == class.name).count(),
        };
        beside + class.outward().filter(|outer| outer.name == class.name).count()
    }

    /// How many fields of its class have the name of `field`, and the conflicts of its generated accessors.
    pub(crate) fn field_conflicts(self, field: &'a Member<'a>) -> usize {
        let mut count =
            self.classes.own_members(field.owner, field.name).iter().filter(|other| other.is_field()).count();
        for member in self.classes.every_member(field.owner) {
            if member.flags.contains(Flags::ACCESSOR) && member.declared().offset == field.declared().offset {
                count += self.method_conflicts(member);
            }
        }
        count
    }

    /// How many methods of its class, inherited ones too, have the signature or the erasure of `method` (JLS 8.4.8.3).
    pub(crate) fn method_conflicts(self, method: &'a Member<'a>) -> usize {
        let types = self.types();
        let class = method.owner;
        let erased = |method| types.member_type(method).parameters.iter().map(|parameter| types.erase(*parameter));
        let mut count = 0;
        for &ancestor in self.classes.ancestors(class) {
            for other in self.classes.own_members(ancestor, method.name) {
                let is_left_behind = ancestor != class && ancestor.is_interface() && other.is_static();
                if !other.is_method() || is_left_behind || !self.classes.is_member_of(other, class) {
                    continue;
                }
                if erased(method).eq(erased(other)) || types.have_same_signature(method, other, class) {
                    count += 1;
                }
            }
        }
        count
    }

    /// How many earlier locals of the same body have the name of `local` (JLS 6.4).
    pub(crate) fn local_conflicts(self, local: &'a Local<'a>) -> usize {
        let Some(scope) = local.declared_in.get() else { return 0 };
        in_same_body(scope).filter(|entry| matches!(entry, Entry::Local(name, _) if *name == local.name)).count()
    }

    /// Whether the simple name of a class is ambiguous here (JLS 6.5.5.1).
    pub(crate) fn is_ambiguous_type(self, scope: &'a Scope<'a>, name: Name) -> bool {
        for entry in scope.entries() {
            match entry {
                Entry::LocalClass(class) if class.name == name => return false,
                Entry::Members(class) => match self.count_members(class, name, Member::is_class) {
                    0 => {}
                    count => return count > 1,
                },
                _ => {}
            }
        }
        self.classes.is_type_imported_twice(scope.unit, name)
    }

    /// Whether the simple name of a field is ambiguous here (JLS 6.5.6.1).
    pub(crate) fn is_ambiguous_field(self, scope: &'a Scope<'a>, name: Name) -> bool {
        let mut counts = scope.classes().map(|class| self.count_members(class, name, Member::is_field));
        if let Some(count) = counts.find(|count| *count > 0) {
            return count > 1;
        }
        let imported = self.imported_fields(scope.unit, name);
        imported.iter().any(|other| other.member != imported[0].member)
    }

    /// How many fields, or member classes, called `name` are members of `class` (JLS 8.3, 8.5).
    pub(crate) fn count_members(self, class: &'a Class<'a>, name: Name, namespace: fn(&Member<'a>) -> bool) -> usize {
        let unhidden = self.classes.unhidden(class, name, namespace);
        unhidden.iter().filter(|member| self.classes.is_member_of(member, class)).count()
    }
}

/// What is declared around a place, up to the nearest class.
fn in_same_body<'a>(scope: &'a Scope<'a>) -> impl Iterator<Item = Entry<'a>> {
    scope.entries().take_while(|entry| !matches!(entry, Entry::Members(_)))
}
