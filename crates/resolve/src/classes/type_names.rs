//! The meaning of a type's name (JLS 6.5.4, 6.5.5).
//!
//! Like every look-up in a scope, it is a visitor that takes an optional name. With a name it resolves; without, it
//! lists. Either way it goes from the innermost declaration outwards, so the first of each name shadows the rest.

use std::ops::ControlFlow;

use thermos_index::{Name, Outline};
use thermos_syntax::TypeRef;

use super::{Class, Classes, Entry, Scope};
use crate::types::TypeVar;

#[derive(Clone, Copy)]
pub(crate) enum NamedType<'a> {
    Class(&'a Class<'a>),
    Variable(&'a TypeVar<'a>),
}

impl<'a> NamedType<'a> {
    pub(crate) fn class(self) -> Option<&'a Class<'a>> {
        match self {
            Self::Class(class) => Some(class),
            Self::Variable(_) => None,
        }
    }
}

/// The visitor that resolves: it stops at what it is shown first.
#[inline]
pub(crate) fn first<T>(found: T) -> ControlFlow<T> {
    ControlFlow::Break(found)
}

/// The names that a visitor tries in one place: the one that was asked for, or else `all` that the place has.
#[inline(always)]
pub(crate) fn sought(name: Option<Name>, all: impl FnOnce() -> Vec<Name>) -> impl Iterator<Item = Name> {
    let others = if name.is_none() { all() } else { Vec::new() };
    name.into_iter().chain(others)
}

impl<'a> Classes<'a> {
    pub(crate) fn type_in_scope(&self, scope: &'a Scope<'a>, name: Name) -> Option<NamedType<'a>> {
        self.visit_types(scope, Some(name), &mut first).break_value()
    }

    #[inline(always)]
    pub(crate) fn visit_types<B>(
        &self,
        scope: &'a Scope<'a>,
        name: Option<Name>,
        visit: &mut impl FnMut(NamedType<'a>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let is_sought = |other: Name| name.is_none_or(|name| name == other);
        for entry in scope.entries() {
            match entry {
                Entry::Local(..) => {}
                Entry::LocalClass(class) => {
                    if is_sought(class.name) {
                        visit(NamedType::Class(class))?;
                    }
                }
                Entry::TypeVariables(variables) => {
                    for variable in variables.iter().filter(|variable| is_sought(variable.name)) {
                        visit(NamedType::Variable(variable))?;
                    }
                }
                Entry::Members(class) => {
                    for name in sought(name, || self.member_names(class)) {
                        let Some(member) = self.member_class(class, name) else { continue };
                        // A type parameter shadows an inherited member class, but not a declared one.
                        let is_shadowed = member.outer != Some(class)
                            && self.own_type_parameters(class).iter().any(|variable| variable.name == name);
                        if !is_shadowed {
                            visit(NamedType::Class(member))?;
                        }
                    }
                }
                Entry::File => {
                    for name in sought(name, || self.names_in_file(scope.unit)) {
                        if let Some(found) = self.type_in_file(scope.unit, name) {
                            visit(NamedType::Class(found.class))?;
                        }
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The class that `written` names, without looking at its type arguments.
    pub(super) fn written_class(
        &self,
        written: &TypeRef,
        outline: &Outline,
        scope: &'a Scope<'a>,
    ) -> Option<&'a Class<'a>> {
        let TypeRef::Named { package, parts } = written else { return None };
        let names = parts.iter().map(|(name, _)| (outline.name(*name), outline.text(*name)));
        self.dotted_type(package.map(|package| outline.name(package)), names, scope, |_, _| {})?.class()
    }

    /// Looks up a dotted name, given as each identifier's digest and text. With a `package`, the first identifier is
    /// a top-level class of that. `on_type` is told of each identifier that is a type, by its position.
    pub(crate) fn dotted_type<'n>(
        &self,
        package: Option<Name>,
        names: impl Iterator<Item = (Name, &'n str)>,
        scope: &'a Scope<'a>,
        mut on_type: impl FnMut(usize, NamedType<'a>),
    ) -> Option<NamedType<'a>> {
        let mut found: Option<NamedType<'a>> = None;
        let mut written_package = String::new();
        for (position, (name, text)) in names.enumerate() {
            found = match (found, package) {
                (Some(outer), _) => Some(NamedType::Class(self.selected_class(outer.class()?, name)?)),
                (None, Some(package)) => Some(NamedType::Class(self.top_level_class(package, name)?)),
                (None, None) if position == 0 => self.type_in_scope(scope, name),
                (None, None) => self.top_level_class(Name::of(&written_package), name).map(NamedType::Class),
            };
            match found {
                Some(named) => on_type(position, named),
                None if position == 0 => written_package.push_str(text),
                None => written_package.extend([".", text]),
            }
        }
        found
    }
}
