//! The meaning of a simple name at a place (JLS 6.3 to 6.5).

mod imports;
mod members;

use std::cell::Cell;

pub(crate) use imports::Imported;
pub(crate) use members::Found;
use thermos_index::Name;
use thermos_syntax::Node;

use crate::Resolver;
use crate::analysis::LocalKind;
use crate::model::{Class, Member, Unit};
use crate::types::{Ty, Var};

/// One link in a chain of declarations, innermost first. It never changes, so a lambda can keep its scope.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(crate) entry: Entry<'a>,
    pub(crate) parent: Option<&'a Scope<'a>>,
    /// The file.
    pub(crate) unit: &'a Unit<'a>,
    /// The innermost class whose body this is in.
    pub(crate) class: Option<&'a Class<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Entry<'a> {
    File,
    Members(&'a Class<'a>),
    TypeVariables(&'a [&'a Var<'a>]),
    LocalClass(&'a Class<'a>),
    Local(Name, &'a Local<'a>),
}

pub(crate) struct Local<'a> {
    pub(crate) name: Name,
    pub(crate) offset: u32,
    pub(crate) kind: LocalKind,
    /// Set once the initializer of a `var` has been typed.
    pub(crate) ty: Cell<Ty<'a>>,
    pub(crate) is_constant: Cell<bool>,
    /// The scope that it was first added to.
    pub(crate) outer: Cell<Option<&'a Scope<'a>>>,
}

impl<'a> Local<'a> {
    pub(crate) fn new(name: Node, kind: LocalKind, ty: Ty<'a>) -> Self {
        let (ty, is_constant, outer) = (Cell::new(ty), Cell::new(false), Cell::new(None));
        Self { name: name.name(), offset: name.span().start, kind, ty, is_constant, outer }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Named<'a> {
    Class(&'a Class<'a>),
    Variable(&'a Var<'a>),
}

pub(crate) enum Variable<'a> {
    Local(&'a Local<'a>),
    Field(Found<'a>),
}

impl<'a> Named<'a> {
    pub(crate) fn class(self) -> Option<&'a Class<'a>> {
        match self {
            Self::Class(class) => Some(class),
            Self::Variable(_) => None,
        }
    }
}

impl<'a> Scope<'a> {
    #[inline]
    pub(crate) fn entries(&'a self) -> impl Iterator<Item = Entry<'a>> {
        std::iter::successors(Some(self), |scope| scope.parent).map(|scope| scope.entry)
    }

    /// The classes around this place, innermost first.
    pub(crate) fn classes(&self) -> impl Iterator<Item = &'a Class<'a>> + use<'a> {
        self.class.into_iter().flat_map(Class::outward)
    }
}

impl<'a> Resolver<'a> {
    pub(crate) fn unit_scope(&self, unit: &'a Unit<'a>) -> &'a Scope<'a> {
        unit.scope.get_or_init(|| self.alloc(Scope { entry: Entry::File, parent: None, unit, class: None }))
    }

    #[inline]
    pub(crate) fn extend(&self, scope: &'a Scope<'a>, entry: Entry<'a>) -> &'a Scope<'a> {
        self.alloc(Scope { entry, parent: Some(scope), ..*scope })
    }

    pub(crate) fn type_in_scope(&self, scope: &'a Scope<'a>, name: Name) -> Option<Named<'a>> {
        let variable =
            |variables: &[&'a Var<'a>]| variables.iter().find(|var| var.name == name).map(|var| Named::Variable(var));
        scope.entries().find_map(|entry| match entry {
            Entry::Local(..) => None,
            Entry::LocalClass(class) => (class.name == name).then_some(Named::Class(class)),
            Entry::TypeVariables(variables) => variable(variables),
            // A type parameter shadows an inherited member class, but not a declared one.
            Entry::Members(class) => match self.inherited_class(class, name) {
                Some(member) if member.outer == Some(class) => Some(Named::Class(member)),
                member => variable(self.own_parameters(class)).or(member.map(Named::Class)),
            },
            Entry::File => self.type_in_file(scope.unit, name).map(Named::Class),
        })
    }

    pub(crate) fn variable_in_scope(&self, scope: &'a Scope<'a>, name: Name) -> Option<Variable<'a>> {
        scope.entries().find_map(|entry| match entry {
            Entry::Local(declared, local) => (declared == name).then_some(Variable::Local(local)),
            Entry::Members(class) => {
                let member = self.inherited(class, name, Member::is_field)?;
                Some(Variable::Field(Found { member, site: self.this_type(class) }))
            }
            Entry::File => self
                .prefer_accessible(self.imported_fields(scope.unit, name), scope, false)
                .first()
                .copied()
                .map(Variable::Field),
            Entry::LocalClass(_) | Entry::TypeVariables(_) => None,
        })
    }

    /// The methods that an unqualified call may mean: those of the innermost class that has any (JLS 15.12.1).
    pub(crate) fn methods_in_scope(&self, scope: &'a Scope<'a>, name: Name) -> members::Candidates<'a> {
        let of_class = |class| {
            let site = self.this_type(class);
            let inherited = self.methods_of(class, name).iter().filter(|method| self.is_inherited(method, class));
            Some(inherited.map(|&member| Found { member, site }).collect::<members::Candidates>())
                .filter(|all| !all.is_empty())
        };
        let imported = || self.prefer_accessible(self.imported_methods(scope.unit, name), scope, false);
        scope.classes().find_map(of_class).unwrap_or_else(imported)
    }
}
