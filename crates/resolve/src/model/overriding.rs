//! Which methods override which (JLS 8.4.8, 9.4.1), and the function of a functional interface (9.8).

use thermos_index::SymbolKind;
use thermos_syntax::Flags;

use super::{Class, Member};
use crate::Resolver;
use crate::types::Ty;

impl<'a> Resolver<'a> {
    /// Whether two methods have the same parameters as members of `class`.
    pub(crate) fn same_signature(&self, a: &'a Member<'a>, b: &'a Member<'a>, class: &'a Class<'a>) -> bool {
        let (a_type, b_type) = (self.member_type(a), self.member_type(b));
        let erased = |member: &'a Member<'a>, mut ty: Ty<'a>| {
            let site = self.as_super(self.this_type(class), member.owner).filter(|site| !site.arguments.is_empty());
            let (mut dimensions, own) = (0, self.member_type(member).variables);
            for _ in 0..256 {
                match ty {
                    Ty::Array(element) => (ty, dimensions) = (*element, dimensions + 1),
                    Ty::Var(var) if own.contains(&var) => ty = self.upper(var),
                    _ => break,
                }
            }
            (0..dimensions)
                .fold(self.erase(site.map_or(ty, |site| self.substitute(ty, &self.mapping(site)))), |ty, _| {
                    self.array(ty)
                })
        };
        a_type.parameters.len() == b_type.parameters.len()
            && a_type.parameters.iter().zip(b_type.parameters).all(|(&x, &y)| {
                let is_variable = |ty: Ty| matches!(ty.innermost(), Ty::Var(_));
                if is_variable(x) || is_variable(y) {
                    erased(a, x) == erased(b, y) || (!is_variable(x) && self.erase(x) == self.erase(y))
                } else {
                    self.erase(x) == self.erase(y)
                }
            })
    }

    /// Whether `lower`, as a member of `class`, overrides or hides `upper`.
    pub(crate) fn replaces(&self, lower: &'a Member<'a>, upper: &'a Member<'a>, class: &'a Class<'a>) -> bool {
        let is_visible = upper.flags.intersects(Flags::PUBLIC | Flags::PROTECTED)
            || (!upper.flags.contains(Flags::PRIVATE) && upper.owner.unit.package == lower.owner.unit.package);
        // An interface has only the public methods of `Object`.
        let is_member = !(lower.owner.is_interface() && upper.owner.is_object) || upper.flags.contains(Flags::PUBLIC);
        upper.kind == SymbolKind::Method && is_visible && is_member && self.same_signature(lower, upper, class)
    }

    /// Every method that `method` overrides, nearest first.
    pub(crate) fn overridden(&self, method: &'a Member<'a>) -> Vec<&'a Member<'a>> {
        if !can_override(method) {
            return Vec::new();
        }
        self.consult(&[method.name.term()]);
        let above =
            self.ancestors(method.owner).iter().skip(1).flat_map(|class| self.declared_members(class, method.name));
        above.filter(|upper| !upper.is_static() && self.replaces(method, upper, method.owner)).collect()
    }

    /// The pairs of an interface's method and a superclass's method that first meet in `class`.
    pub(crate) fn inherited_implementations(&self, class: &'a Class<'a>) -> Vec<(&'a Member<'a>, &'a Member<'a>)> {
        let [superclass, _, ..] = self.superclasses(class) else { return Vec::new() };
        if superclass.is_object {
            return Vec::new();
        }
        let new_interfaces =
            self.ancestors(class).iter().filter(|each| each.is_interface() && !self.is_subclass(superclass, each));
        let uppers =
            new_interfaces.flat_map(|interface| self.every_member(interface)).filter(|upper| can_override(upper));
        let pair = |upper: &'a Member<'a>| {
            self.consult(&[upper.name.term()]);
            let classes = self.ancestors(class).iter().filter(|each| !each.is_interface() && !each.is_object);
            let mut candidates = classes.flat_map(|each| self.declared_members(each, upper.name));
            let lower = candidates.find(|lower| can_override(lower) && self.same_signature(lower, upper, class))?;
            (lower.owner != class).then_some((upper, lower))
        };
        uppers.filter_map(pair).collect()
    }

    /// The one abstract method of a functional interface.
    pub(crate) fn function_of(&self, class: &'a Class<'a>) -> Option<&'a Member<'a>> {
        if class.kind != SymbolKind::Interface {
            return None;
        }
        self.memo(&class.function, None, || {
            let interfaces = self.ancestors(class).iter().filter(|each| each.is_interface());
            let all = interfaces.flat_map(|each| self.every_member(each));
            let is_needed = |method: &&'a Member<'a>| {
                method.kind == SymbolKind::Method
                    && method.flags.contains(Flags::ABSTRACT)
                    && self.methods_of(class, method.name).iter().any(|each| std::ptr::eq(*each, *method))
                    && !self.overridden(method).iter().any(|upper| upper.owner.is_object)
            };
            let mut needed = all.filter(is_needed);
            let first = needed.next()?;
            needed.all(|other| other.name == first.name && self.same_signature(first, other, class)).then_some(first)
        })
    }
}

fn can_override(member: &Member) -> bool {
    member.kind == SymbolKind::Method && !member.flags.intersects(Flags::STATIC | Flags::PRIVATE)
}
