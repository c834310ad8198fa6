//! A method's type at one call (JLS 15.12.2.6, 18.5.1).

use thermos_index::{Name, SymbolKind};

use super::{Calls, Chosen, Fit, Supplied};
use crate::lookup::Found;
use crate::types::{MemberType, Replacements, Substitution, Ty, TypeVar, Types};

/// A signature with its class's type parameters replaced, and its own.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    pub(crate) declared: &'a MemberType<'a>,
    pub(crate) substitution: Substitution<'a>,
    /// It is a member of a raw type.
    is_erased: bool,
}

/// What becomes of the type parameters that a call gives no arguments for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OwnVariables {
    Inferred,
    Kept,
}

impl<'a> Instance<'a> {
    /// The type of the parameter that the argument at `position` goes to.
    #[inline]
    pub(crate) fn parameter(&self, types: Types<'_, 'a>, position: usize, is_variable_arity: bool) -> Ty<'a> {
        let parameters = self.declared.parameters;
        let declared = match parameters.last() {
            Some(Ty::Array(component)) if is_variable_arity && position + 1 >= parameters.len() => **component,
            _ => parameters.get(position).copied().unwrap_or(Ty::UNKNOWN),
        };
        self.apply(types, declared)
    }

    pub(crate) fn parameters(&self, types: Types<'_, 'a>) -> impl Iterator<Item = Ty<'a>> {
        self.declared.parameters.iter().map(move |declared| self.apply(types, *declared))
    }

    #[inline]
    fn apply(&self, types: Types<'_, 'a>, ty: Ty<'a>) -> Ty<'a> {
        if self.is_erased { types.erase(ty) } else { types.substitute(ty, &self.substitution) }
    }
}

impl<'a> Calls<'_, 'a> {
    pub(crate) fn instance(self, found: Found<'a>, supplied: &Supplied<'a, '_>, own: OwnVariables) -> Instance<'a> {
        let types = self.types;
        let owner = found.member.owner;
        let declared = types.member_type(found.member);
        let mut instance = Instance { declared, substitution: Substitution::default(), is_erased: false };
        if supplied.is_diamond {
            instance.substitution = self.diamond(found.site, own);
        } else if !found.member.is_static()
            && !types.classes.type_parameters(owner).is_empty()
            && let Some(site) = types.as_super(found.site, owner)
        {
            instance.substitution = types.substitution(site);
            instance.is_erased = site.arguments.is_empty();
        }

        let variables = declared.type_parameters;
        let mut inferred = &[][..];
        if variables.len() == supplied.type_arguments.len() {
            instance.substitution.of_method = Replacements { variables, values: supplied.type_arguments };
        } else if own == OwnVariables::Inferred && !instance.is_erased {
            let values = types.arena().alloc_all(variables.iter().map(|_| self.infer.fresh_variable()));
            instance.substitution.of_method = Replacements { variables, values };
            inferred = variables;
        }
        if supplied.is_diamond && own == OwnVariables::Inferred {
            self.add_declared_bounds(types.classes.own_type_parameters(owner), &instance.substitution);
        }
        self.add_declared_bounds(inferred, &instance.substitution);
        instance
    }

    /// Replaces the class's own type parameters, and those of its enclosing instance as `site` does (JLS 15.9.3).
    pub(super) fn diamond(self, site: Ty<'a>, own: OwnVariables) -> Substitution<'a> {
        let Ty::Class(site) = site else { return Substitution::default() };
        let variables = self.types.classes.type_parameters(site.class);
        let outer_count = self.types.classes.outer_type_parameter_count(site.class);
        let values = variables.iter().enumerate().map(|(position, variable)| {
            if position < outer_count {
                site.arguments.get(position).copied().unwrap_or(Ty::Var(variable))
            } else if own == OwnVariables::Inferred {
                self.infer.fresh_variable()
            } else {
                Ty::Var(variable)
            }
        });
        Substitution::of_class(variables, self.types.arena().alloc_all(values))
    }

    /// JLS 18.1.3.
    pub(super) fn add_declared_bounds(self, variables: &[&'a TypeVar<'a>], substitution: &Substitution<'a>) {
        for &variable in variables {
            let value = self.types.substitute(Ty::Var(variable), substitution);
            let bound = self.types.substitute(self.types.upper_bound(variable), substitution);
            for component in bound.components() {
                self.infer.is_subtype(value, *component);
            }
        }
    }

    /// The type of a call, before capture.
    pub(crate) fn result(self, instance: &Instance<'a>, chosen: Chosen<'a>, is_diamond: bool) -> Ty<'a> {
        let types = self.types;
        let Found { member, site } = chosen.found;
        match member.kind {
            SymbolKind::Constructor if !is_diamond => site,
            SymbolKind::Constructor if chosen.is_unchecked => types.raw(member.owner),
            SymbolKind::Constructor => {
                types.class_type(member.owner, instance.substitution.of_class.values.iter().copied())
            }
            _ if self.has_uncertain_result(chosen) => Ty::UNKNOWN,
            // JLS 4.3.2.
            _ if member.owner.is_object && member.name == const { Name::fixed("getClass") } => {
                types.class_of(types.extends_wildcard(types.erase(site)))
            }
            _ if chosen.is_unchecked => types.erase(instance.declared.result),
            _ => instance.apply(types, instance.declared.result),
        }
    }

    /// Whether missing types leave overloads possible whose results differ. What follows must not rest on a guess.
    fn has_uncertain_result(self, chosen: Chosen<'a>) -> bool {
        let result = |method| self.types.erase(self.types.member_type(method).result);
        chosen.fit == Fit::Unknown
            && chosen.alternatives.iter().any(|other| result(other) != result(chosen.found.member))
    }
}
