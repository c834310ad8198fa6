//! Types as an outline has them, to types with their names looked up.

use thermos_index::{Name, NameId, Outline};
use thermos_syntax::{Signature, TypeRef};

use super::{Class, Member, MemberType};
use crate::Resolver;
use crate::lookup::{Entry, Named, Scope};
use crate::types::{Ty, Var};

impl<'a> Resolver<'a> {
    #[inline]
    pub(crate) fn member_type(&self, member: &'a Member<'a>) -> &'a MemberType<'a> {
        let compute = || {
            let (outline, scope) = (member.owner.unit.outline, self.body_scope(member.owner));
            let signature = Signature::of(outline, member.symbol);
            let variables =
                signature.type_parameters.iter().map(|(name, _)| self.alloc(Var::declared(outline, *name, None)));
            let variables = self.alloc_all(variables);
            let scope = if variables.is_empty() { scope } else { self.extend(scope, Entry::TypeVariables(variables)) };
            self.set_bounds(variables, &signature, outline, scope);
            let parameters =
                self.alloc_all(signature.parameters.iter().map(|ty| self.resolve_type(ty, outline, scope)));
            self.alloc(MemberType {
                variables,
                parameters,
                result: self.resolve_type(&signature.result, outline, scope),
            })
        };
        self.memo(&member.signature, &MemberType { variables: &[], parameters: &[], result: Ty::UNKNOWN }, compute)
    }

    pub(super) fn set_bounds(
        &self,
        variables: &[&'a Var<'a>],
        signature: &Signature,
        outline: &'a Outline,
        scope: &'a Scope<'a>,
    ) {
        for (variable, (_, bounds)) in variables.iter().zip(&signature.type_parameters) {
            let bounds = self.alloc_all(bounds.iter().map(|bound| self.resolve_type(bound, outline, scope)));
            variable.upper.set(self.intersection(bounds));
        }
    }

    pub(super) fn resolve_type(&self, ty: &TypeRef, outline: &'a Outline, scope: &'a Scope<'a>) -> Ty<'a> {
        match ty {
            TypeRef::Missing => Ty::UNKNOWN,
            TypeRef::Void => Ty::Void,
            TypeRef::Primitive(primitive) => Ty::Primitive(*primitive),
            TypeRef::Array(element) => self.array(self.resolve_type(element, outline, scope)),
            TypeRef::Wildcard { bound, .. } if **bound == TypeRef::Missing => self.wildcard(false, self.object()),
            TypeRef::Wildcard { is_super, bound } => self.wildcard(*is_super, self.resolve_type(bound, outline, scope)),
            TypeRef::Named { package, parts } => {
                let mut ty = None;
                let found = self.follow(*package, parts, outline, scope, |class, arguments| {
                    let arguments =
                        self.alloc_all(arguments.iter().map(|each| self.resolve_type(each, outline, scope)));
                    ty = Some(self.parameterize(class, arguments, ty, scope));
                });
                match (found, ty) {
                    (Some(Named::Variable(variable)), _) => Ty::Var(variable),
                    (Some(Named::Class(_)), Some(ty)) => ty,
                    _ => Ty::Unknown(parts.last().map_or(Name(0), |(name, _)| outline.name(*name))),
                }
            }
        }
    }

    /// The class that `ty` names, without looking at its type arguments.
    pub(super) fn resolve_class(
        &self,
        ty: &TypeRef,
        outline: &'a Outline,
        scope: &'a Scope<'a>,
    ) -> Option<&'a Class<'a>> {
        let TypeRef::Named { package, parts } = ty else { return None };
        self.follow(*package, parts, outline, scope, |_, _| {})?.class()
    }

    /// Looks up a dotted name (JLS 6.5.4), telling `visit` of each class on the way and its type arguments.
    fn follow(
        &self,
        package: Option<NameId>,
        parts: &[(NameId, Vec<TypeRef>)],
        outline: &'a Outline,
        scope: &'a Scope<'a>,
        mut visit: impl FnMut(&'a Class<'a>, &[TypeRef]),
    ) -> Option<Named<'a>> {
        let (mut found, mut prefix): (Option<Named<'a>>, _) = (None, String::new());
        for (at, (id, arguments)) in parts.iter().enumerate() {
            let name = outline.name(*id);
            found = match (found, package) {
                (Some(outer), _) => Some(Named::Class(self.member_class(outer.class()?, name)?)),
                (None, Some(package)) => Some(Named::Class(self.find_class(outline.name(package), name)?)),
                (None, None) if at == 0 => self.type_in_scope(scope, name),
                (None, None) => self.find_class(Name::of(&prefix[1..]), name).map(Named::Class),
            };
            match found {
                Some(Named::Class(class)) => visit(class, arguments),
                Some(Named::Variable(_)) => {}
                None => prefix.extend([".", outline.text(*id)]),
            }
        }
        found
    }

    /// `class` with its own type `arguments`. Those of an enclosing instance come from the `qualifier` if one is
    /// written, or else from the class around `scope` that has `class` as a member.
    pub(crate) fn parameterize(
        &self,
        class: &'a Class<'a>,
        arguments: &[Ty<'a>],
        qualifier: Option<Ty<'a>>,
        scope: &'a Scope<'a>,
    ) -> Ty<'a> {
        let (all, own) = (self.parameters(class).len(), self.own_parameters(class).len());
        let Some(outer) = class.outer.filter(|_| all > own && arguments.len() == own) else {
            return self.class_type(class, arguments.iter().copied());
        };
        let implicit = || scope.classes().find(|each| self.is_subclass(each, outer)).map(|each| self.this_type(each));
        match qualifier.or_else(implicit).and_then(|ty| self.as_super(ty, outer)) {
            Some(outer) if !outer.arguments.is_empty() => {
                self.class_type(class, outer.arguments.iter().chain(arguments).copied())
            }
            _ if own == 0 => self.raw(class),
            _ => self.class_type(
                class,
                (own..all).map(|_| self.wildcard(false, self.object())).chain(arguments.iter().copied()),
            ),
        }
    }
}
