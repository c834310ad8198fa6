//! The members of a type: inheritance, hiding and accessibility (JLS 6.6, 8.2 to 8.5).

use smallvec::SmallVec;
use thermos_index::{Name, SymbolKind};
use thermos_syntax::Flags;

use super::Scope;
use crate::Resolver;
use crate::model::{CONSTRUCTOR, Class, Member};
use crate::types::Ty;

/// A member, and the type that it was found in.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub(crate) member: &'a Member<'a>,
    pub(crate) site: Ty<'a>,
}

pub(crate) type Candidates<'a> = SmallVec<[Found<'a>; 4]>;

impl<'a> Resolver<'a> {
    /// The field or member class `name` that `class` declares, or failing that the nearest one above it.
    pub(super) fn nearest(
        &self,
        class: &'a Class<'a>,
        name: Name,
        wanted: fn(&Member<'a>) -> bool,
    ) -> Option<&'a Member<'a>> {
        self.unhidden(class, name, wanted).into_iter().min_by_key(|member| !self.is_inherited(member, class))
    }

    /// The fields or member classes `name` in and above `class` that none of the others hides.
    #[inline]
    pub(crate) fn unhidden(
        &self,
        class: &'a Class<'a>,
        name: Name,
        wanted: fn(&Member<'a>) -> bool,
    ) -> SmallVec<[&'a Member<'a>; 2]> {
        self.consult(&[name.term()]);
        let mut found: SmallVec<[&'a Member<'a>; 2]> = SmallVec::new();
        for &each in self.ancestors(class) {
            if let Some(member) = self.declared_members(each, name).iter().find(|member| wanted(member)) {
                found.push(member);
                if each == class {
                    return found;
                }
            }
        }
        let hides = |a: &Member<'a>, b: &Member<'a>| a.owner != b.owner && self.is_subclass(a.owner, b.owner);
        found.iter().copied().filter(|member| !found.iter().any(|other| hides(other, member))).collect()
    }

    /// As [`Self::nearest`], if it is a member of `class`.
    pub(super) fn inherited(
        &self,
        class: &'a Class<'a>,
        name: Name,
        wanted: fn(&Member<'a>) -> bool,
    ) -> Option<&'a Member<'a>> {
        self.nearest(class, name, wanted).filter(|member| self.is_inherited(member, class))
    }

    pub(super) fn inherited_class(&self, class: &'a Class<'a>, name: Name) -> Option<&'a Class<'a>> {
        let member =
            self.declared_class(class, name).or_else(|| self.inherited(class, name, |it| it.kind.is_type()))?;
        Some(self.class(member.owner.unit, member.symbol))
    }

    /// Needs no supertypes, which may be the very thing that is being resolved.
    pub(super) fn declared_class(&self, class: &'a Class<'a>, name: Name) -> Option<&'a Member<'a>> {
        self.own_members(class, name).iter().find(|member| member.kind.is_type())
    }

    /// What `Class.name` means as a type, accessible or not.
    pub(crate) fn member_class(&self, class: &'a Class<'a>, name: Name) -> Option<&'a Class<'a>> {
        let member = self.declared_class(class, name).or_else(|| self.nearest(class, name, |it| it.kind.is_type()))?;
        Some(self.class(member.owner.unit, member.symbol))
    }

    pub(crate) fn is_inherited(&self, member: &Member<'a>, class: &'a Class<'a>) -> bool {
        let in_package = || {
            let mut below = self.ancestors(class).iter().take_while(|each| **each != member.owner);
            below.all(|each| each.unit.package == member.owner.unit.package || each.is_interface())
        };
        member.owner == class
            || member.flags.intersects(Flags::PUBLIC | Flags::PROTECTED)
            || (!member.flags.contains(Flags::PRIVATE) && in_package())
    }

    /// The field `name` of a value or a class.
    pub(crate) fn field(&self, site: Ty<'a>, name: Name) -> Option<Found<'a>> {
        let field =
            |site: Ty<'a>| Some(Found { member: self.nearest(site.as_class()?.class, name, Member::is_field)?, site });
        self.class_types(site).into_iter().find_map(field)
    }

    pub(crate) fn field_type(&self, Found { member, site }: Found<'a>) -> Ty<'a> {
        let ty = self.member_type(member).result;
        if member.is_static()
            || !ty.mentions_variables() && !matches!(ty.innermost(), Ty::Class(it) if !it.arguments.is_empty())
        {
            return ty;
        }
        match self.as_super(site, member.owner) {
            Some(owner) if self.is_raw(owner) => self.erase(ty),
            Some(owner) => self.substitute(ty, &self.mapping(owner)),
            None => ty,
        }
    }

    /// The methods called `name` in and above `class`, less those that one of the others overrides or hides.
    #[inline]
    pub(crate) fn methods_of(&self, class: &'a Class<'a>, name: Name) -> &'a [&'a Member<'a>] {
        self.memo_in(&self.methods, (class.id, name), &[], || {
            self.consult(&[name.term()]);
            let declared = self.ancestors(class).iter().flat_map(|each| self.declared_members(each, name));
            // The static methods of an interface are not inherited.
            let is_member = |it: &&Member<'a>| it.owner == class || !(it.is_static() && it.owner.is_interface());
            let all: SmallVec<[_; 8]> = declared.filter(|it| it.kind == SymbolKind::Method).filter(is_member).collect();
            let is_displaced = |upper| all.iter().any(|lower| self.displaces(lower, upper, !class.is_interface()));
            self.alloc_all(all.iter().copied().filter(|upper| !is_displaced(upper)))
        })
    }

    /// Whether a type that inherits from the owners of both has only `lower` as a member.
    fn displaces(&self, lower: &'a Member<'a>, upper: &'a Member<'a>, is_class: bool) -> bool {
        // What a class inherits from `Object` implements its interfaces' `equals`, not the other way round.
        let implements = upper.owner.is_object && lower.owner.is_interface() && is_class;
        lower.owner != upper.owner
            && !implements
            && self.is_subclass(lower.owner, upper.owner)
            && self.replaces(lower, upper, lower.owner)
    }

    /// The methods that `receiver.name(...)` may mean: the accessible ones, if there are any.
    pub(crate) fn methods(&self, receiver: Ty<'a>, name: Name, from: &'a Scope<'a>, via_super: bool) -> Candidates<'a> {
        let mut all = Candidates::new();
        let sites = self.class_types(receiver);
        for &site in &sites {
            let methods = site.as_class().map_or(&[][..], |ty| self.methods_of(ty.class, name));
            all.extend(methods.iter().map(|&member| Found { member, site }));
        }
        // An intersection has the members of a class that extends all its parts (JLS 4.9).
        if sites.len() > 1 {
            let is_class = sites.iter().filter_map(|site| site.as_class()).any(|it| !it.class.is_interface());
            let is_kept = |(at, upper): &(usize, &Found<'a>)| {
                !all[..*at].iter().any(|earlier| std::ptr::eq(earlier.member, upper.member))
                    && !all.iter().any(|lower| self.displaces(lower.member, upper.member, is_class))
            };
            all = all.iter().enumerate().filter(is_kept).map(|(_, found)| *found).collect();
        }
        self.prefer_accessible(all, from, via_super)
    }

    pub(crate) fn constructors(&self, site: Ty<'a>, from: &'a Scope<'a>, via_super: bool) -> Candidates<'a> {
        let declared = site.as_class().map_or(&[][..], |ty| self.own_members(ty.class, CONSTRUCTOR));
        self.prefer_accessible(declared.iter().map(|member| Found { member, site }).collect(), from, via_super)
    }

    pub(super) fn prefer_accessible(
        &self,
        mut all: Candidates<'a>,
        from: &'a Scope<'a>,
        via_super: bool,
    ) -> Candidates<'a> {
        if all.len() > 1 && all.iter().any(|found| self.is_accessible(*found, from, via_super)) {
            all.retain(|found| self.is_accessible(*found, from, via_super));
        }
        all
    }

    pub(super) fn is_accessible(
        &self,
        Found { member, site }: Found<'a>,
        from: &'a Scope<'a>,
        via_super: bool,
    ) -> bool {
        let site = site.as_class().map_or(member.owner, |ty| ty.class);
        let in_package = member.owner.unit.package == from.unit.package;
        if member.flags.contains(Flags::PUBLIC) {
            true
        } else if member.flags.contains(Flags::PRIVATE) {
            site == member.owner && member.owner.outward().last() == from.classes().last()
        } else if !member.flags.contains(Flags::PROTECTED) {
            in_package && self.is_inherited(member, site)
        } else {
            let through =
                |class| self.is_subclass(class, member.owner) && (member.is_static() || self.is_subclass(site, class));
            in_package || via_super || (member.name != CONSTRUCTOR && from.classes().any(through))
        }
    }
}
