//! The members of a type, and who may use them (JLS 6.6, 8.2 to 8.4, 9.8).

use smallvec::SmallVec;
use thermos_index::{Name, SymbolKind};
use thermos_syntax::Flags;

use super::Lookup;
use crate::classes::{CONSTRUCTOR, Class, Member, Scope, sought};
use crate::types::Ty;

/// A member, and the type that it was found in: its site, as javac says.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub(crate) member: &'a Member<'a>,
    pub(crate) site: Ty<'a>,
}

pub(crate) type Candidates<'a> = SmallVec<[Found<'a>; 4]>;

/// Where a member is used from.
#[derive(Clone, Copy)]
pub(crate) struct Access<'a> {
    pub(crate) scope: &'a Scope<'a>,
    /// Through `super`, or as the constructor of an anonymous subclass, which opens all that is protected.
    pub(crate) is_through_super: bool,
}

impl<'a> From<&'a Scope<'a>> for Access<'a> {
    fn from(scope: &'a Scope<'a>) -> Self {
        Self { scope, is_through_super: false }
    }
}

impl<'a> Lookup<'_, 'a> {
    /// Shows the fields, methods and member classes of a value or a class, accessible or not, by the rules that
    /// resolve `receiver.name`.
    pub(crate) fn visit_members(self, receiver: Ty<'a>, name: Option<Name>, visit: &mut impl FnMut(Found<'a>)) {
        let sites = self.types().class_types(receiver);
        let classes = || sites.iter().filter_map(|site| site.as_class());
        let all_names = || {
            let mut names: Vec<_> = classes().flat_map(|ty| self.classes.member_names(ty.class)).collect();
            names.sort_unstable();
            names.dedup();
            names
        };
        for name in sought(name, all_names) {
            if let Some(field) = self.field(receiver, name) {
                visit(field);
            }
            for method in self.all_methods(receiver, name) {
                visit(method);
            }
            if let Some(member) = classes().find_map(|ty| self.classes.nearest(ty.class, name, Member::is_class)) {
                visit(Found { member, site: receiver });
            }
        }
    }

    /// The field `name` of a value or a class, accessible or not.
    pub(crate) fn field(self, receiver: Ty<'a>, name: Name) -> Option<Found<'a>> {
        self.types().class_types(receiver).into_iter().find_map(|site| {
            let member = self.classes.nearest(site.as_class()?.class, name, Member::is_field)?;
            Some(Found { member, site })
        })
    }

    /// The type of a field as a member of its site (JLS 4.5.2, 4.8).
    pub(crate) fn field_type(self, Found { member, site }: Found<'a>) -> Ty<'a> {
        let types = self.types();
        let declared = types.member_type(member).result;
        let is_parameterized = declared.element_type().as_class().is_some_and(|ty| !ty.arguments.is_empty());
        if member.is_static() || !(is_parameterized || declared.mentions_type_variables()) {
            return declared;
        }
        match types.as_super(site, member.owner) {
            Some(owner) if types.is_raw(owner) => types.erase(declared),
            Some(owner) => types.substitute(declared, &types.substitution(owner)),
            None => declared,
        }
    }

    /// The methods called `name` in and above `class`, less those that one of the others overrides or hides.
    #[inline]
    pub(crate) fn methods_of(self, class: &'a Class<'a>, name: Name) -> &'a [&'a Member<'a>] {
        self.classes.dependencies.memo_in(self.methods, (class.id, name), &[], || {
            self.classes.dependencies.consult(&[name.term()]);
            let mut all: SmallVec<[&'a Member<'a>; 8]> = SmallVec::new();
            for &ancestor in self.classes.ancestors(class) {
                // The static methods of an interface are not inherited (JLS 8.4.8).
                let keeps_statics = ancestor == class || !ancestor.is_interface();
                let declared = self.classes.own_members_unrecorded(ancestor, name).iter();
                all.extend(declared.filter(|member| member.is_method() && (keeps_statics || !member.is_static())));
            }
            let is_in_class = !class.is_interface();
            let is_displaced = |upper| all.iter().any(|lower| self.displaces(lower, upper, is_in_class));
            self.classes.arena.alloc_all(all.iter().copied().filter(|upper| !is_displaced(upper)))
        })
    }

    /// Whether a type that inherits from the owners of both has only `lower` as a member.
    fn displaces(self, lower: &'a Member<'a>, upper: &'a Member<'a>, is_in_class: bool) -> bool {
        // What a class inherits from `Object` implements its interfaces' `equals`, not the other way round.
        let upper_implements = upper.owner.is_object && lower.owner.is_interface() && is_in_class;
        lower.owner != upper.owner
            && !upper_implements
            && self.classes.is_subclass(lower.owner, upper.owner)
            && self.types().overrides_or_hides(lower, upper)
    }

    /// The methods that `receiver.name(...)` may mean: the accessible ones, if there are any.
    pub(crate) fn methods(self, receiver: Ty<'a>, name: Name, access: Access<'a>) -> Candidates<'a> {
        self.prefer_accessible(self.all_methods(receiver, name), access)
    }

    #[inline]
    fn all_methods(self, receiver: Ty<'a>, name: Name) -> Candidates<'a> {
        let sites = self.types().class_types(receiver);
        let mut all = Candidates::new();
        for &site in &sites {
            if let Ty::Class(ty) = site {
                all.extend(self.methods_of(ty.class, name).iter().map(|&member| Found { member, site }));
            }
        }
        if let [site] = sites[..] {
            self.add_delegated(site, name, &mut all);
        }
        if sites.len() < 2 {
            return all;
        }
        // An intersection has the members of a class that extends all its components (JLS 4.9).
        let is_in_class = sites.iter().filter_map(|site| site.as_class()).any(|ty| !ty.class.is_interface());
        let mut kept = Candidates::new();
        for &upper in &all {
            let is_repeated = kept.iter().any(|earlier| earlier.member == upper.member);
            if !is_repeated && !all.iter().any(|lower| self.displaces(lower.member, upper.member, is_in_class)) {
                kept.push(upper);
            }
        }
        kept
    }

    pub(crate) fn constructors(self, site: Ty<'a>, access: Access<'a>) -> Candidates<'a> {
        let Ty::Class(ty) = site else { return Candidates::new() };
        let declared = self.classes.own_members(ty.class, CONSTRUCTOR);
        self.prefer_accessible(declared.iter().map(|member| Found { member, site }).collect(), access)
    }

    /// The one abstract method of a functional interface (JLS 9.8).
    pub(crate) fn functional_method(self, class: &'a Class<'a>) -> Option<&'a Member<'a>> {
        if class.kind != SymbolKind::Interface {
            return None;
        }
        self.classes.dependencies.memo(&class.functional_method, None, || {
            let must_be_implemented = |method: &&'a Member<'a>| {
                method.is_method()
                    && method.flags.contains(Flags::ABSTRACT)
                    && self.methods_of(class, method.name).contains(method)
                    && !self.types().overridden(method).iter().any(|upper| upper.owner.is_object)
            };
            let interfaces = self.classes.ancestors(class).iter().filter(|ancestor| ancestor.is_interface());
            let members = interfaces.flat_map(|interface| self.classes.every_member(interface));
            let mut abstract_methods = members.filter(must_be_implemented);
            let first = abstract_methods.next()?;
            let is_same = |other: &'a Member<'a>| {
                other.name == first.name && self.types().have_same_signature(first, other, class)
            };
            abstract_methods.all(is_same).then_some(first)
        })
    }

    /// Code that breaks the rules of access still leads to what it names.
    pub(super) fn prefer_accessible(self, mut all: Candidates<'a>, access: Access<'a>) -> Candidates<'a> {
        if all.len() > 1 && all.iter().any(|found| self.is_accessible(*found, access)) {
            all.retain(|found| self.is_accessible(*found, access));
        }
        all
    }

    /// JLS 6.6.
    pub(crate) fn is_accessible(self, Found { member, site }: Found<'a>, access: Access<'a>) -> bool {
        if member.flags.contains(Flags::PUBLIC) {
            return true;
        }
        let site = site.as_class().map_or(member.owner, |ty| ty.class);
        if member.flags.contains(Flags::PRIVATE) {
            return site == member.owner && member.owner.outward().last() == access.scope.classes().last();
        }
        let is_in_package = member.owner.unit.package == access.scope.unit.package;
        if !member.flags.contains(Flags::PROTECTED) {
            return is_in_package && self.classes.is_member_of(member, site);
        }
        // JLS 6.6.2.
        let may_use = |class| {
            self.classes.is_subclass(class, member.owner)
                && (member.is_static() || self.classes.is_subclass(site, class))
        };
        is_in_package || access.is_through_super || (member.name != CONSTRUCTOR && access.scope.classes().any(may_use))
    }
}
