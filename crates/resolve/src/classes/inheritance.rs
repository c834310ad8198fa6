//! Which fields and member classes a class inherits, and which it hides (JLS 8.2, 8.3, 8.5).

use smallvec::SmallVec;
use thermos_index::Name;
use thermos_syntax::Flags;

use super::{Class, Classes, Member};

/// Tells fields from member classes, whose names do not hide each other.
pub(crate) type Namespace<'a> = fn(&Member<'a>) -> bool;

impl<'a> Classes<'a> {
    /// The members called `name` in and above `class` that none of the others hides.
    #[inline]
    pub(crate) fn unhidden(
        &self,
        class: &'a Class<'a>,
        name: Name,
        namespace: Namespace<'a>,
    ) -> SmallVec<[&'a Member<'a>; 2]> {
        self.dependencies.consult(&[name.term()]);
        let mut found: SmallVec<[&'a Member<'a>; 2]> = SmallVec::new();
        for &ancestor in self.ancestors(class) {
            if let Some(member) = self.own_members_unrecorded(ancestor, name).iter().find(|member| namespace(member)) {
                found.push(member);
                if ancestor == class {
                    return found;
                }
            }
        }
        if found.len() < 2 {
            return found;
        }
        let hides = |lower: &Member<'a>, upper: &Member<'a>| {
            lower.owner != upper.owner && self.is_subclass(lower.owner, upper.owner)
        };
        found.iter().copied().filter(|upper| !found.iter().any(|lower| hides(lower, upper))).collect()
    }

    /// The one that `class` declares or inherits, or failing that the nearest above it, which is not accessible.
    pub(crate) fn nearest(&self, class: &'a Class<'a>, name: Name, namespace: Namespace<'a>) -> Option<&'a Member<'a>> {
        let found = self.unhidden(class, name, namespace);
        found.iter().find(|member| self.is_member_of(member, class)).or(found.first()).copied()
    }

    /// The one that `class` declares or inherits.
    pub(crate) fn member(&self, class: &'a Class<'a>, name: Name, namespace: Namespace<'a>) -> Option<&'a Member<'a>> {
        self.unhidden(class, name, namespace).into_iter().find(|member| self.is_member_of(member, class))
    }

    /// Whether `class` declares `member`, or else inherits it from the ancestor that does, hiding apart.
    pub(crate) fn is_member_of(&self, member: &Member<'a>, class: &'a Class<'a>) -> bool {
        if member.owner == class || member.flags.intersects(Flags::PUBLIC | Flags::PROTECTED) {
            return true;
        }
        if member.flags.contains(Flags::PRIVATE) {
            return false;
        }
        // With package access it is lost at the first class of another package on the way down.
        let mut below = self.ancestors(class).iter().take_while(|ancestor| **ancestor != member.owner);
        below.all(|ancestor| ancestor.unit.package == member.owner.unit.package || ancestor.is_interface())
    }

    /// The member class that `class` itself declares. It needs no supertypes, which may be what is being resolved.
    pub(super) fn own_member_class(&self, class: &'a Class<'a>, name: Name) -> Option<&'a Class<'a>> {
        let member = self.own_members(class, name).iter().find(|member| member.is_class())?;
        Some(self.class_of_member(member))
    }

    /// The member class that `class` declares or inherits.
    pub(crate) fn member_class(&self, class: &'a Class<'a>, name: Name) -> Option<&'a Class<'a>> {
        let inherited = || Some(self.class_of_member(self.member(class, name, Member::is_class)?));
        self.own_member_class(class, name).or_else(inherited)
    }

    /// What `Class.name` means as a type, accessible or not.
    pub(crate) fn selected_class(&self, class: &'a Class<'a>, name: Name) -> Option<&'a Class<'a>> {
        let above = || Some(self.class_of_member(self.nearest(class, name, Member::is_class)?));
        self.own_member_class(class, name).or_else(above)
    }

    /// The distinct names of the members in and above `class`.
    pub(crate) fn member_names(&self, class: &'a Class<'a>) -> Vec<Name> {
        let members = self.ancestors(class).iter().flat_map(|ancestor| self.every_member(ancestor));
        let mut names: Vec<_> = members.map(|member| member.name).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
