//! Lombok's `@Delegate`. A call of a method that it generates is taken for a call of the one that it forwards to.

use thermos_index::Name;
use thermos_syntax::Flags;

use super::{Candidates, Found, Lookup};
use crate::types::Ty;

impl<'a> Lookup<'_, 'a> {
    /// Adds the methods called `name` that `site` forwards, unless `found` has one with the same parameters.
    #[inline]
    pub(super) fn add_delegated(self, site: Ty<'a>, name: Name, found: &mut Candidates<'a>) {
        let Ty::Class(ty) = site else { return };
        // This spares the usual call a search of all the classes above.
        let is_delegating = |method: &Found| method.member.owner.flags.contains(Flags::DELEGATE);
        if !(found.is_empty() || ty.class.flags.contains(Flags::DELEGATE) || found.iter().any(is_delegating)) {
            return;
        }
        for &class in self.classes.ancestors(ty.class).iter().filter(|it| it.flags.contains(Flags::DELEGATE)) {
            for member in self.classes.every_member(class) {
                if member.flags.contains(Flags::DELEGATE) && !member.is_class() {
                    self.add_methods_of_delegate(self.field_type(Found { member, site }), name, found);
                }
            }
        }
    }

    fn add_methods_of_delegate(self, delegate: Ty<'a>, name: Name, found: &mut Candidates<'a>) {
        let types = self.types();
        for site in types.class_types(types.capture(delegate)) {
            let Ty::Class(ty) = site else { continue };
            for &member in self.methods_of(ty.class, name) {
                let method = Found { member, site };
                let is_forwarded =
                    member.flags.contains(Flags::PUBLIC) && !member.is_static() && !member.owner.is_object;
                let parameters = self.erased_parameters(method);
                if is_forwarded && found.iter().all(|other| self.erased_parameters(*other) != parameters) {
                    found.push(method);
                }
            }
        }
    }

    fn erased_parameters(self, Found { member, site }: Found<'a>) -> Vec<Ty<'a>> {
        let types = self.types();
        let owner = types.as_super(site, member.owner).filter(|owner| !types.is_raw(owner));
        let mut erased = Vec::new();
        for &parameter in types.member_type(member).parameters {
            let as_member = owner.map_or(parameter, |owner| types.substitute(parameter, &types.substitution(owner)));
            erased.push(types.erase(as_member));
        }
        erased
    }
}
