//! Which methods override which (JLS 8.4.2, 8.4.8, 9.4.1).

use thermos_syntax::Flags;

use super::{Ty, Types};
use crate::classes::{Class, Member};

/// In broken code the bounds of type variables can go round.
const MAX_BOUNDS: usize = 256;

/// `lower` overrides or implements `upper`.
#[derive(Clone, Copy)]
pub(crate) struct Overriding<'a> {
    pub(crate) upper: &'a Member<'a>,
    pub(crate) lower: &'a Member<'a>,
}

impl<'a> Types<'_, 'a> {
    /// Whether two methods have the same parameters as members of `class`.
    pub(crate) fn have_same_signature(
        self,
        lower: &'a Member<'a>,
        upper: &'a Member<'a>,
        class: &'a Class<'a>,
    ) -> bool {
        let of_lower = self.member_type(lower).parameters;
        let of_upper = self.member_type(upper).parameters;
        if of_lower.len() != of_upper.len() {
            return false;
        }
        let is_variable = |ty: Ty| matches!(ty.element_type(), Ty::Var(_));
        of_lower.iter().zip(of_upper).all(|(&below, &above)| {
            if !is_variable(below) && self.erase(below) == self.erase(above) {
                return true;
            }
            (is_variable(below) || is_variable(above))
                && self.erase_as_member(below, lower, class) == self.erase_as_member(above, upper, class)
        })
    }

    /// The erasure of a parameter's type, once `class` has given its arguments to the owner of `method`.
    fn erase_as_member(self, mut ty: Ty<'a>, method: &'a Member<'a>, class: &'a Class<'a>) -> Ty<'a> {
        let own_variables = self.member_type(method).type_parameters;
        let mut dimensions = 0;
        for _ in 0..MAX_BOUNDS {
            match ty {
                Ty::Array(component) => {
                    ty = *component;
                    dimensions += 1;
                }
                Ty::Var(variable) if own_variables.contains(&variable) => ty = self.upper_bound(variable),
                _ => break,
            }
        }
        if let Some(owner) = self.as_super(self.this_type(class), method.owner) {
            ty = self.substitute(ty, &self.substitution(owner));
        }
        self.with_dimensions(self.erase(ty), dimensions)
    }

    /// Whether `lower` overrides or hides `upper`, which is of a class above its own.
    pub(crate) fn overrides_or_hides(self, lower: &'a Member<'a>, upper: &'a Member<'a>) -> bool {
        let is_visible = upper.flags.intersects(Flags::PUBLIC | Flags::PROTECTED)
            || (!upper.flags.contains(Flags::PRIVATE) && upper.owner.unit.package == lower.owner.unit.package);
        // An interface has only the public methods of `Object` (JLS 9.2).
        let is_member = !(lower.owner.is_interface() && upper.owner.is_object) || upper.flags.contains(Flags::PUBLIC);
        upper.is_method() && is_visible && is_member && self.have_same_signature(lower, upper, lower.owner)
    }

    /// Every method that `method` overrides, nearest first.
    pub(crate) fn overridden(self, method: &'a Member<'a>) -> Vec<&'a Member<'a>> {
        let mut found = Vec::new();
        if !method.is_virtual() {
            return found;
        }
        self.classes.dependencies.consult(&[method.name.term()]);
        for ancestor in self.classes.ancestors(method.owner).iter().skip(1) {
            for upper in self.classes.own_members_unrecorded(ancestor, method.name) {
                if !upper.is_static() && self.overrides_or_hides(method, upper) {
                    found.push(upper);
                }
            }
        }
        found
    }

    /// The methods of superclasses that implement an interface's method in `class`, and in no class above it.
    pub(crate) fn inherited_implementations(self, class: &'a Class<'a>) -> Vec<Overriding<'a>> {
        let mut found = Vec::new();
        let [superclass, _, ..] = self.classes.superclasses(class) else { return found };
        if superclass.is_object {
            return found;
        }
        for interface in self.classes.ancestors(class) {
            if !interface.is_interface() || self.classes.is_subclass(superclass, interface) {
                continue;
            }
            for upper in self.classes.every_member(interface).iter().filter(|member| member.is_virtual()) {
                if let Some(lower) = self.implementation_in(class, upper).filter(|lower| lower.owner != class) {
                    found.push(Overriding { upper, lower });
                }
            }
        }
        found
    }

    /// The nearest method of `class` or a superclass, `Object` apart, that has the signature of `upper`.
    fn implementation_in(self, class: &'a Class<'a>, upper: &'a Member<'a>) -> Option<&'a Member<'a>> {
        self.classes.dependencies.consult(&[upper.name.term()]);
        let classes = self.classes.ancestors(class).iter().filter(|above| !above.is_interface() && !above.is_object);
        let mut candidates = classes.flat_map(|above| self.classes.own_members_unrecorded(above, upper.name));
        candidates.find(|lower| lower.is_virtual() && self.have_same_signature(lower, upper, class))
    }
}
