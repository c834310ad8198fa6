//! What is declared around a place (JLS 6.3).

use std::cell::Cell;

use thermos_index::Name;
use thermos_syntax::{Node, Span, with_stack};

use super::{Class, Classes, Unit};
use crate::types::{Ty, TypeVar};

/// One link in a chain of declarations, innermost first. It never changes, so a lambda can keep its scope.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    entry: Entry<'a>,
    pub(crate) parent: Option<&'a Scope<'a>>,
    /// The file.
    pub(crate) unit: &'a Unit<'a>,
    /// The innermost class whose body this is in.
    pub(crate) class: Option<&'a Class<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Entry<'a> {
    /// The file's imports and its package.
    File,
    /// What a class declares and inherits.
    Members(&'a Class<'a>),
    TypeVariables(&'a [&'a TypeVar<'a>]),
    LocalClass(&'a Class<'a>),
    /// The name is repeated here, so that a search need not follow the reference.
    Local(Name, &'a Local<'a>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LocalKind {
    Variable,
    Parameter,
    TypeParameter,
    Label,
}

/// A local variable, a parameter or a label.
pub(crate) struct Local<'a> {
    pub(crate) name: Name,
    /// Of its name in its declaration.
    pub(crate) span: Span,
    pub(crate) kind: LocalKind,
    /// That of a `var` is set once its initializer has been typed.
    pub(crate) ty: Cell<Ty<'a>>,
    /// Whether it is a constant variable (JLS 4.12.4).
    pub(crate) is_constant: Cell<bool>,
    /// The scope that it was first added to.
    pub(crate) declared_in: Cell<Option<&'a Scope<'a>>>,
}

impl<'a> Local<'a> {
    pub(crate) fn new(name: Node, kind: LocalKind, ty: Ty<'a>) -> Self {
        Self {
            name: name.name(),
            span: name.span(),
            kind,
            ty: Cell::new(ty),
            is_constant: Cell::new(false),
            declared_in: Cell::new(None),
        }
    }
}

impl<'a> Scope<'a> {
    /// Innermost first.
    #[inline]
    pub(crate) fn entries(&'a self) -> impl Iterator<Item = Entry<'a>> {
        std::iter::successors(Some(self), |scope| scope.parent).map(|scope| scope.entry)
    }

    /// The classes around this place, innermost first.
    pub(crate) fn classes(&self) -> impl Iterator<Item = &'a Class<'a>> + use<'a> {
        self.class.into_iter().flat_map(Class::outward)
    }
}

impl<'a> Classes<'a> {
    #[inline]
    pub(crate) fn extend(&self, scope: &'a Scope<'a>, entry: Entry<'a>) -> &'a Scope<'a> {
        self.arena.alloc(Scope { entry, parent: Some(scope), ..*scope })
    }

    /// The scope around the top-level classes of `unit`.
    pub(crate) fn unit_scope(&self, unit: &'a Unit<'a>) -> &'a Scope<'a> {
        unit.scope.get_or_init(|| self.arena.alloc(Scope { entry: Entry::File, parent: None, unit, class: None }))
    }

    /// The scope of the header of `class`, which sees its type parameters but not its members.
    pub(crate) fn header_scope(&self, class: &'a Class<'a>) -> &'a Scope<'a> {
        self.body_scope(class).parent.unwrap_or_else(|| self.scope_around(class))
    }

    pub(crate) fn body_scope(&self, class: &'a Class<'a>) -> &'a Scope<'a> {
        class.scope.get_or_init(|| {
            let header = self.extend(self.scope_around(class), Entry::TypeVariables(self.own_type_parameters(class)));
            self.arena.alloc(Scope {
                entry: Entry::Members(class),
                parent: Some(header),
                class: Some(class),
                ..*header
            })
        })
    }

    fn scope_around(&self, class: &'a Class<'a>) -> &'a Scope<'a> {
        match class.outer {
            Some(outer) => with_stack(|| self.body_scope(outer)),
            None => self.unit_scope(class.unit),
        }
    }
}
