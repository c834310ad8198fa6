//! The meaning of a variable's or a method's name (JLS 6.5.6, 6.5.7). The look-ups are visitors, as that of types is.

mod conflicts;
mod delegates;
mod members;
mod static_imports;

use std::ops::ControlFlow;

pub(crate) use members::{Access, Candidates, Found};
use thermos_index::Name;

use crate::classes::{ClassId, Classes, Entry, Local, Member, MemoTable, Scope, first, sought};
use crate::types::Types;

/// The methods of a class that have one name, once they have been sought.
pub(crate) type MethodTables<'a> = MemoTable<'a, (ClassId, Name), &'a [&'a Member<'a>]>;

#[derive(Clone, Copy)]
pub(crate) struct Lookup<'r, 'a> {
    pub(crate) classes: &'r Classes<'a>,
    methods: &'r MethodTables<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Variable<'a> {
    Local(&'a Local<'a>),
    Field(Found<'a>),
}

impl<'r, 'a> Lookup<'r, 'a> {
    pub(crate) fn new(classes: &'r Classes<'a>, methods: &'r MethodTables<'a>) -> Self {
        Self { classes, methods }
    }

    #[inline]
    pub(crate) fn types(self) -> Types<'r, 'a> {
        Types { classes: self.classes }
    }

    pub(crate) fn variable_in_scope(self, scope: &'a Scope<'a>, name: Name) -> Option<Variable<'a>> {
        self.visit_variables(scope, Some(name), &mut first).break_value()
    }

    /// The methods that an unqualified call may mean: those of the innermost class that has any (JLS 15.12.1).
    pub(crate) fn methods_in_scope(self, scope: &'a Scope<'a>, name: Name) -> Candidates<'a> {
        self.visit_methods(scope, Some(name), &mut first).break_value().unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn visit_variables<B>(
        self,
        scope: &'a Scope<'a>,
        name: Option<Name>,
        visit: &mut impl FnMut(Variable<'a>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for entry in scope.entries() {
            match entry {
                Entry::LocalClass(_) | Entry::TypeVariables(_) => {}
                Entry::Local(declared, local) => {
                    if name.is_none_or(|name| name == declared) {
                        visit(Variable::Local(local))?;
                    }
                }
                Entry::Members(class) => {
                    for name in sought(name, || self.classes.member_names(class)) {
                        if let Some(member) = self.classes.member(class, name, Member::is_field) {
                            visit(Variable::Field(Found { member, site: self.types().this_type(class) }))?;
                        }
                    }
                }
                Entry::File => {
                    for name in sought(name, || self.classes.names_in_file(scope.unit)) {
                        let imported = self.imported_fields(scope.unit, name);
                        if let Some(&field) = self.prefer_accessible(imported, Access::from(scope)).first() {
                            visit(Variable::Field(field))?;
                        }
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Shows all the overloads of a name at once, since they shadow and are shadowed together.
    #[inline(always)]
    pub(crate) fn visit_methods<B>(
        self,
        scope: &'a Scope<'a>,
        name: Option<Name>,
        visit: &mut impl FnMut(Candidates<'a>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for class in scope.classes() {
            let site = self.types().this_type(class);
            for name in sought(name, || self.classes.member_names(class)) {
                let members =
                    self.methods_of(class, name).iter().filter(|method| self.classes.is_member_of(method, class));
                let mut overloads: Candidates = members.map(|&member| Found { member, site }).collect();
                self.add_delegated(site, name, &mut overloads);
                if !overloads.is_empty() {
                    visit(overloads)?;
                }
            }
        }
        for name in sought(name, || self.classes.names_in_file(scope.unit)) {
            let overloads = self.prefer_accessible(self.imported_methods(scope.unit, name), Access::from(scope));
            if !overloads.is_empty() {
                visit(overloads)?;
            }
        }
        ControlFlow::Continue(())
    }
}
