//! Types as they are written (JLS 4, 6.5.4, 6.5.5).

use thermos_index::{Name, Role, Usage};
use thermos_syntax::Node;
use thermos_syntax::ast::{List, View};

use super::Walker;
use super::names::Meaning;
use crate::classes::{Class, NamedType, Scope};
use crate::recorder::{Binding, Recorder, Referent, Sought};
use crate::types::{Ty, Wildcard};

/// No package has a longer name.
const MAX_PACKAGE_LEN: usize = 1_000;

/// Whether a variable's type is left to inference.
pub(super) fn is_inferred(ty: Node) -> bool {
    !ty.is_present() || ty.name() == const { Name::fixed("var") } || thermos_syntax::is_lombok_val(ty)
}

/// What the name of a type or a package means. The binding of its last identifier has not been reported yet, since
/// after `new` that stands for a constructor.
pub(super) struct TypeName<'a> {
    pub(super) meaning: Meaning<'a>,
    pub(super) last: Option<Binding<'a>>,
}

impl<'a> TypeName<'a> {
    fn of(ty: Ty<'a>, name: Node, referent: Referent<'a>, sought: Sought<'a>) -> Self {
        let role = if matches!(referent, Referent::Unresolved(..)) { Role::Unresolved } else { Role::Use };
        let last = Binding::new(name.span(), referent, Some(role), sought);
        Self { meaning: Meaning::Type(ty), last: Some(last) }
    }

    fn unresolved(name: Node, sought: Sought<'a>) -> Self {
        Self::of(Ty::Unknown(name.name()), name, Referent::Unresolved(name.name(), Usage::Type), sought)
    }

    /// Says what else than a type its last identifier could be, if that is unresolved.
    pub(super) fn set_usage(&mut self, usage: Usage) {
        if let Some(Binding { referent: Referent::Unresolved(_, old), .. }) = &mut self.last {
            *old = usage;
        }
    }

    fn package(name: String) -> Self {
        Self { meaning: Meaning::Package(name), last: None }
    }

    /// For a place where only a type can stand. `written` is the whole name.
    #[inline]
    pub(super) fn into_type(self, written: Node) -> (Ty<'a>, Option<Binding<'a>>) {
        match self.meaning {
            Meaning::Type(ty) | Meaning::Value(ty) => (ty, self.last),
            Meaning::Package(_) => {
                let name = written.simple_name();
                (Ty::Unknown(name.name()), Self::unresolved(name, Sought::InWorld).last)
            }
        }
    }
}

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn written_type(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let types = self.types;
        match node.view() {
            View::Primitive(primitive) => Ty::Primitive(primitive),
            View::Void => Ty::Void,
            View::Array(array) => types.array(self.nested(|walker| walker.written_type(array.element(), scope))),
            View::Wildcard(wildcard) => match wildcard.bound().filter(|bound| bound.is_present()) {
                Some(bound) => {
                    types.wildcard(Wildcard { is_super: wildcard.is_super(), bound: self.written_type(bound, scope) })
                }
                None => types.unbounded_wildcard(),
            },
            View::Union(union) => self.infer.lub(self.written_types(union.alternatives(), scope)),
            View::Intersection(intersection) => {
                types.intersection(self.written_types(intersection.components(), scope))
            }
            View::Annotated(annotated) => {
                for annotation in annotated.annotations() {
                    self.annotation(annotation, scope);
                }
                self.nested(|walker| walker.written_type(annotated.ty(), scope))
            }
            View::Name | View::Select(_) | View::Generic(_) => {
                let (ty, last) = self.type_name(node, &[], scope).into_type(node);
                if let Some(binding) = last {
                    self.report(binding);
                }
                ty
            }
            _ => Ty::UNKNOWN,
        }
    }

    #[inline]
    pub(super) fn written_types(&mut self, list: List<'t, Node<'t>>, scope: &'a Scope<'a>) -> &'a [Ty<'a>] {
        if list.is_empty() {
            return &[];
        }
        self.classes.arena.alloc_all(list.map(|ty| self.written_type(ty, scope)))
    }

    /// Binds the names in types that nothing else needs.
    pub(super) fn each_type(&mut self, list: List<'t, Node<'t>>, scope: &'a Scope<'a>) {
        for ty in list {
            self.written_type(ty, scope);
        }
    }

    /// Reports the last identifier of a name as what it names.
    #[inline]
    pub(super) fn finish_name(&mut self, name: TypeName<'a>) -> Meaning<'a> {
        if let Some(binding) = name.last {
            self.report(binding);
        }
        name.meaning
    }

    /// A type or a package, whose last identifier takes `arguments`.
    pub(super) fn type_name(&mut self, node: Node<'t>, arguments: &[Ty<'a>], scope: &'a Scope<'a>) -> TypeName<'a> {
        match node.view() {
            View::Name => self.simple_type(node, arguments, scope),
            View::Select(select) if self.is_laid_out_apart(select) => self.type_below_dot(select, arguments, scope),
            View::Select(select) => {
                let qualifier = self.nested(|walker| walker.type_name(select.qualifier(), &[], scope));
                let qualifier = self.finish_name(qualifier);
                self.selected_type(qualifier, select.name(), arguments, scope)
            }
            View::Generic(generic) => self.nested(|walker| {
                let arguments = walker.written_types(generic.arguments(), scope);
                walker.type_name(generic.ty(), arguments, scope)
            }),
            View::Annotated(annotated) => self.nested(|walker| {
                for annotation in annotated.annotations() {
                    walker.annotation(annotation, scope);
                }
                walker.type_name(annotated.ty(), arguments, scope)
            }),
            _ => {
                TypeName { meaning: Meaning::Type(self.nested(|walker| walker.written_type(node, scope))), last: None }
            }
        }
    }

    #[inline]
    pub(super) fn simple_type(&self, name: Node<'t>, arguments: &[Ty<'a>], scope: &'a Scope<'a>) -> TypeName<'a> {
        let sought = Sought::InScope(scope);
        match self.classes.type_in_scope(scope, name.name()) {
            Some(NamedType::Class(class)) => {
                let ty = self.types.parameterize(class, arguments, None, scope);
                TypeName::of(ty, name, Referent::Class(class), sought)
            }
            Some(NamedType::Variable(variable)) => {
                TypeName::of(Ty::Var(variable), name, Referent::TypeVariable(variable), sought)
            }
            None => TypeName::package(name.text().into()),
        }
    }

    pub(super) fn selected_type(
        &self,
        qualifier: Meaning<'a>,
        name: Node<'t>,
        arguments: &[Ty<'a>],
        scope: &'a Scope<'a>,
    ) -> TypeName<'a> {
        let named = |class: &'a Class<'a>, outer, sought| {
            TypeName::of(self.types.parameterize(class, arguments, outer, scope), name, Referent::Class(class), sought)
        };
        match qualifier {
            Meaning::Package(package) => match self.classes.top_level_class(Name::of(&package), name.name()) {
                Some(class) => named(class, None, Sought::InWorld),
                None if package.len() > MAX_PACKAGE_LEN => TypeName::package(package),
                None => TypeName::package(package + "." + &name.text()),
            },
            Meaning::Type(outer) | Meaning::Value(outer) => {
                for site in self.types.class_types(outer) {
                    let member = site.as_class().and_then(|site| self.classes.selected_class(site.class, name.name()));
                    if let Some(class) = member {
                        return named(class, Some(outer), Sought::InType(site));
                    }
                }
                TypeName::unresolved(name, Sought::InType(outer))
            }
        }
    }
}
