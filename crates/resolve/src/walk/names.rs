//! Types as they are written, and names that may be a variable, a type or a package (JLS 6.5).

use thermos_index::{Name, Role};
use thermos_syntax::{Kind, Node};

use super::{Bound, Walker};
use crate::lookup::{Found, Named, Scope, Variable};
use crate::model::Class;
use crate::types::Ty;

/// No package has a longer name.
const MAX_PACKAGE_LEN: usize = 1_000;

pub(super) enum Meaning<'a> {
    Value(Ty<'a>),
    Type(Ty<'a>),
    /// Anything else may be a package.
    Package(String),
}

/// Whether a variable's type is left to inference.
pub(super) fn is_inferred(ty: Node) -> bool {
    !ty.is_present() || ty.name() == const { Name::fixed("var") } || thermos_syntax::is_lombok_val(ty)
}

impl<'a, 't> Walker<'_, 'a, 't> {
    pub(super) fn ty(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let resolver = self.resolver;
        match node.kind() {
            Kind::Primitive(primitive) => Ty::Primitive(primitive),
            Kind::Void => Ty::Void,
            Kind::Array => resolver.array(self.nested(|walker| walker.ty(node.child(0), scope))),
            Kind::Wildcard { .. } if !node.child(0).is_present() => resolver.wildcard(false, resolver.object()),
            Kind::Wildcard { is_super } => resolver.wildcard(is_super, self.ty(node.child(0), scope)),
            Kind::Union => resolver.lub(self.types(node, scope)),
            Kind::Intersection => resolver.intersection(self.types(node, scope)),
            Kind::Annotated => {
                node.rest(1).for_each(|annotation| self.annotation(annotation, scope));
                self.nested(|walker| walker.ty(node.child(0), scope))
            }
            Kind::Name | Kind::Select | Kind::Generic => match self.type_name(node, &[], scope) {
                Meaning::Type(ty) | Meaning::Value(ty) => ty,
                Meaning::Package(_) => {
                    self.unresolved(node.simple_name());
                    Ty::Unknown(node.simple_name().name())
                }
            },
            _ => Ty::UNKNOWN,
        }
    }

    pub(super) fn types(&mut self, list: Node<'t>, scope: &'a Scope<'a>) -> &'a [Ty<'a>] {
        self.resolver.alloc_all(list.rest(0).map(|ty| self.ty(ty, scope)))
    }

    /// A type or a package, whose last name takes `arguments`.
    pub(super) fn type_name(&mut self, node: Node<'t>, arguments: &[Ty<'a>], scope: &'a Scope<'a>) -> Meaning<'a> {
        self.nested(|walker| match node.kind() {
            Kind::Name => walker.simple_type(node, arguments, scope),
            Kind::Select => {
                let qualifier = walker.type_name(node.child(0), &[], scope);
                walker.selected_type(qualifier, node.child(1), arguments, scope)
            }
            Kind::Generic => {
                let arguments = walker.resolver.alloc_all(node.rest(1).map(|argument| walker.ty(argument, scope)));
                walker.type_name(node.child(0), arguments, scope)
            }
            Kind::Annotated => {
                node.rest(1).for_each(|annotation| walker.annotation(annotation, scope));
                walker.type_name(node.child(0), arguments, scope)
            }
            _ => Meaning::Type(walker.ty(node, scope)),
        })
    }

    fn simple_type(&mut self, name: Node<'t>, arguments: &[Ty<'a>], scope: &'a Scope<'a>) -> Meaning<'a> {
        match self.resolver.type_in_scope(scope, name.name()) {
            Some(Named::Class(class)) => {
                let meaning = self.class_name(name, class, arguments, None, scope);
                self.check_ambiguity(name, |resolver| resolver.is_ambiguous(scope, name.name(), true));
                meaning
            }
            Some(Named::Variable(variable)) => {
                self.bind(name, Bound::TypeVariable(variable), Role::Use);
                Meaning::Type(Ty::Var(variable))
            }
            None => Meaning::Package(name.text().into()),
        }
    }

    pub(super) fn selected_type(
        &mut self,
        qualifier: Meaning<'a>,
        name: Node<'t>,
        arguments: &[Ty<'a>],
        scope: &'a Scope<'a>,
    ) -> Meaning<'a> {
        let resolver = self.resolver;
        match qualifier {
            Meaning::Package(package) => match resolver.find_class(Name::of(&package), name.name()) {
                Some(class) => self.class_name(name, class, arguments, None, scope),
                None if package.len() > MAX_PACKAGE_LEN => Meaning::Package(package),
                None => Meaning::Package(package + "." + &name.text()),
            },
            Meaning::Type(outer) | Meaning::Value(outer) => {
                let mut outers = resolver.class_types(outer).into_iter().filter_map(Ty::as_class);
                match outers.find_map(|outer| Some((outer.class, resolver.member_class(outer.class, name.name())?))) {
                    Some((site, class)) => {
                        let meaning = self.class_name(name, class, arguments, Some(outer), scope);
                        self.check_ambiguity(name, |resolver| resolver.is_inherited_twice(site, name.name(), true));
                        meaning
                    }
                    None => {
                        self.unresolved(name);
                        Meaning::Type(Ty::Unknown(name.name()))
                    }
                }
            }
        }
    }

    fn class_name(
        &mut self,
        name: Node,
        class: &'a Class<'a>,
        arguments: &[Ty<'a>],
        outer: Option<Ty<'a>>,
        scope: &'a Scope<'a>,
    ) -> Meaning<'a> {
        self.bind(name, Bound::Class(class), Role::Use);
        Meaning::Type(self.resolver.parameterize(class, arguments, outer, scope))
    }

    /// What stands before `.` or `::`.
    pub(super) fn qualifier(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Meaning<'a> {
        match node.kind() {
            Kind::Name => match self.variable(node, scope, Role::Use) {
                Some(ty) => Meaning::Value(self.resolver.capture(ty)),
                None => self.simple_type(node, &[], scope),
            },
            Kind::Select => {
                let [qualifier, name] = node.parts();
                let qualifier = self.nested(|walker| walker.qualifier(qualifier, scope));
                match (self.field(&qualifier, name, Role::Use), &qualifier) {
                    (Some(ty), _) => Meaning::Value(self.resolver.capture(ty)),
                    (None, Meaning::Value(_)) => {
                        self.unresolved(name);
                        Meaning::Value(Ty::UNKNOWN)
                    }
                    (None, _) => self.selected_type(qualifier, name, &[], scope),
                }
            }
            Kind::Generic | Kind::Array | Kind::Annotated | Kind::Primitive(_) => Meaning::Type(self.ty(node, scope)),
            _ => Meaning::Value(self.expression(node, scope)),
        }
    }

    /// The type that members are looked up in, and whether `node` names that type rather than a value.
    pub(super) fn receiver(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> (Ty<'a>, bool) {
        match self.qualifier(node, scope) {
            Meaning::Value(ty) => (ty, false),
            Meaning::Type(ty) => (ty, true),
            Meaning::Package(_) => {
                let path =
                    std::iter::successors(Some(node), |node| (node.kind() == Kind::Select).then(|| node.child(0)));
                path.for_each(|part| self.unresolved(part.simple_name()));
                (Ty::UNKNOWN, false)
            }
        }
    }

    /// The declared type of the variable that a name or a field access stands for.
    pub(super) fn variable_access(&mut self, node: Node<'t>, scope: &'a Scope<'a>, role: Role) -> Ty<'a> {
        let found = match node.kind() {
            Kind::Select => {
                let (site, _) = self.nested(|walker| walker.receiver(node.child(0), scope));
                self.field(&Meaning::Value(site), node.child(1), role)
            }
            _ => self.variable(node, scope, role),
        };
        found.unwrap_or_else(|| {
            self.unresolved(node.simple_name());
            Ty::UNKNOWN
        })
    }

    #[inline]
    fn variable(&mut self, name: Node<'t>, scope: &'a Scope<'a>, role: Role) -> Option<Ty<'a>> {
        Some(match self.resolver.variable_in_scope(scope, name.name())? {
            Variable::Local(local) => {
                self.bind(name, Bound::Local(local), role);
                local.ty.get()
            }
            Variable::Field(found) => {
                let ty = self.bind_field(name, found, role);
                self.check_ambiguity(name, |resolver| resolver.is_ambiguous(scope, name.name(), false));
                ty
            }
        })
    }

    pub(super) fn field(&mut self, qualifier: &Meaning<'a>, name: Node<'t>, role: Role) -> Option<Ty<'a>> {
        let (Meaning::Value(site) | Meaning::Type(site)) = *qualifier else { return None };
        if name.name() == const { Name::fixed("length") } && self.element_type(site).is_some() {
            return Some(Ty::INT);
        }
        let found = self.resolver.field(site, name.name())?;
        let (ty, site) = (self.bind_field(name, found, role), found.site.as_class());
        self.check_ambiguity(name, |it| site.is_some_and(|site| it.is_inherited_twice(site.class, name.name(), false)));
        Some(ty)
    }

    fn bind_field(&mut self, name: Node<'t>, found: Found<'a>, role: Role) -> Ty<'a> {
        let ty = self.resolver.field_type(found);
        self.bind(name, Bound::Member(found.member), role);
        self.just_bound(name).into_iter().for_each(|binding| binding.ty = Some(ty));
        ty
    }

    pub(super) fn element_type(&self, array: Ty<'a>) -> Option<Ty<'a>> {
        self.resolver
            .bounds(array)
            .into_iter()
            .find_map(|bound| if let Ty::Array(element) = bound { Some(*element) } else { None })
    }
}
