//! What the names in a file mean.

use thermos_index::{Name, Role, SymbolKey};
use thermos_syntax::{Span, ast};

use super::Model;
use crate::classes::{Class, Import, LocalKind, Member, Scope};
use crate::declaration::Declaration;
use crate::recorder::{Binding, Dispatch, Referent, Sought};

#[derive(Debug, Clone)]
pub enum Target {
    Symbol(Declaration),
    /// Something that only this file can name, by the offset of its declaration.
    Local {
        offset: u32,
        kind: LocalKind,
    },
    Unresolved,
}

impl Target {
    pub fn declaration(&self) -> Option<&Declaration> {
        if let Self::Symbol(declaration) = self { Some(declaration) } else { None }
    }

    /// Whether two targets in one file are the same thing.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Symbol(a), Self::Symbol(b)) => a.key == b.key,
            (Self::Local { offset: a, .. }, Self::Local { offset: b, .. }) => a == b,
            _ => false,
        }
    }

    pub(super) fn of(referent: Referent) -> Self {
        match referent {
            Referent::Class(class) => Self::Symbol(class.into()),
            Referent::Member(member) => Self::Symbol(member.into()),
            Referent::Module(unit) => Declaration::of_module(unit).map_or(Self::Unresolved, Self::Symbol),
            Referent::Local(local) => Self::Local { offset: local.span.start, kind: local.kind },
            Referent::TypeVariable(variable) => match variable.span.get() {
                Some(span) => Self::Local { offset: span.start, kind: LocalKind::TypeParameter },
                None => Self::Unresolved,
            },
            Referent::Unresolved(..) => Self::Unresolved,
        }
    }
}

/// A name in a file, in a form that outlives the resolver. A static import has one for each member that it imports.
#[derive(Debug, Clone)]
pub struct Occurrence {
    pub span: Span,
    /// `None` where the name is declared.
    pub role: Option<Role>,
    pub target: Target,
    /// What the name is a reference to as well: a constructor's class, or an accessor's field.
    pub alias: Option<Declaration>,
    /// Errors or missing types left more than one overload possible.
    pub is_guess: bool,
    /// Those other overloads.
    pub alternatives: Vec<Declaration>,
}

impl Occurrence {
    /// The target, if it is a symbol, and the alias.
    pub fn symbols(&self) -> impl Iterator<Item = &Declaration> {
        self.target.declaration().into_iter().chain(&self.alias)
    }
}

/// `lower` overrides or implements `upper`.
#[derive(Debug, Clone)]
pub struct Override {
    pub upper: Declaration,
    pub lower: Declaration,
    /// The class that inherits both, if only there does one implement the other.
    pub inheritor: Option<SymbolKey>,
}

/// A name in a model. What takes more look-ups to know of it is worked out when it is asked for.
#[derive(Clone, Copy)]
pub struct NameUse<'m, 'r, 'a, 't> {
    pub(super) model: &'m Model<'r, 'a, 't>,
    pub(super) binding: Binding<'a>,
}

impl<'r, 'a, 't> Model<'r, 'a, 't> {
    /// In order of position.
    pub fn names(&self) -> impl Iterator<Item = NameUse<'_, 'r, 'a, 't>> {
        self.record.bindings.iter().map(|&binding| NameUse { model: self, binding })
    }

    /// In order of position.
    pub fn occurrences(&self) -> Vec<Occurrence> {
        self.names().map(NameUse::occurrence).collect()
    }

    /// Among the methods that the file's classes declare or inherit.
    pub fn overrides(&self) -> Vec<Override> {
        let mut overrides = Vec::new();
        for (pair, inheritor) in &self.record.overridings {
            let inheritor = inheritor.map(|class| class.key);
            overrides.push(Override { upper: pair.upper.into(), lower: pair.lower.into(), inheritor });
        }
        overrides
    }

    /// The members that are used without being named, as a resource's `close` is. Each span is that of a word that
    /// stands for the use.
    pub fn implicit_uses(&self) -> Vec<Occurrence> {
        let uses = self.record.implicit_uses.iter().map(|&binding| NameUse { model: self, binding }.occurrence());
        uses.map(|occurrence| Occurrence { alias: None, ..occurrence }).collect()
    }

    /// The calls of methods called `name` that an override could take, each with its receiver's class; in order.
    pub fn virtual_calls_of(&self, name: &str) -> Vec<(Occurrence, Declaration)> {
        let name = Name::of(name);
        let mut calls = Vec::new();
        for &binding in self.record.bindings.iter().chain(&self.record.implicit_uses) {
            if let (Referent::Member(method), Some(Dispatch::Virtual(receiver))) = (binding.referent, binding.dispatch)
                && method.name == name
            {
                calls.push((NameUse { model: self, binding }.occurrence(), Declaration::from(receiver)));
            }
        }
        calls.sort_by_key(|(call, _)| call.span);
        calls
    }
}

impl<'a, 't> NameUse<'_, '_, 'a, 't> {
    pub fn span(self) -> Span {
        self.binding.span
    }

    pub fn occurrence(self) -> Occurrence {
        let Binding { span, role, referent, alternatives, .. } = self.binding;
        let alias = match self.binding.alias(self.model.types, self.model.tree.text()).map(Target::of) {
            Some(Target::Symbol(declaration)) => Some(declaration),
            _ => None,
        };
        let alternatives: Vec<_> = alternatives.iter().map(|&overload| overload.into()).collect();
        Occurrence { span, role, target: Target::of(referent), alias, is_guess: !alternatives.is_empty(), alternatives }
    }

    /// A number to compare before and after an edit. For a declaration it grows with each other that this repeats,
    /// overrides or clashes with; for a use it is one if that is ambiguous.
    pub fn conflicts(self) -> usize {
        let lookup = self.model.lookup;
        match self.binding.referent {
            _ if self.binding.role.is_some() => self.is_ambiguous().into(),
            Referent::Class(class) => lookup.class_conflicts(class),
            Referent::Member(field) if field.is_field() => lookup.field_conflicts(field),
            Referent::Member(method) if method.is_method() => lookup.method_conflicts(method),
            Referent::Local(local) => lookup.local_conflicts(local),
            _ => 0,
        }
    }

    /// Whether it could mean either of two classes or two fields (JLS 6.5.5, 6.5.6).
    pub(super) fn is_ambiguous(self) -> bool {
        let lookup = self.model.lookup;
        let count_in = |site: crate::types::Ty<'a>, name, namespace| {
            site.as_class().map_or(0, |site| lookup.count_members(site.class, name, namespace))
        };
        match (self.named_class(), self.binding.referent, self.binding.sought) {
            (Some(class), _, Sought::InScope(scope)) => lookup.is_ambiguous_type(scope, class.name),
            (Some(class), _, Sought::InType(site)) => count_in(site, class.name, Member::is_class) > 1,
            (_, Referent::Member(field), Sought::InScope(scope)) if field.is_field() => {
                lookup.is_ambiguous_field(scope, field.name)
            }
            (_, Referent::Member(field), Sought::InType(site)) if field.is_field() => {
                count_in(site, field.name, Member::is_field) > 1
            }
            _ => false,
        }
    }

    /// The class that the name spells, also after `new`.
    pub(super) fn named_class(self) -> Option<&'a Class<'a>> {
        match (self.binding.referent, self.binding.alias(self.model.types, self.model.tree.text())) {
            (Referent::Class(class), _) | (_, Some(Referent::Class(class))) => Some(class),
            _ => None,
        }
    }

    /// The import that brings it into scope.
    pub fn import(self) -> Option<ast::Import<'t>> {
        let Sought::InScope(scope) = self.binding.sought else { return None };
        let position = self.import_in(scope)?.position;
        self.model.tree.unit().imports().nth(position)
    }

    fn import_in(self, scope: &'a Scope<'a>) -> Option<&'a Import<'a>> {
        let lookup = self.model.lookup;
        let classes = lookup.classes;
        if let Some(class) = self.named_class() {
            let is_member = scope.classes().any(|around| classes.member_class(around, class.name).is_some());
            let in_file = classes.type_in_file(scope.unit, class.name)?;
            return in_file.import.filter(|_| in_file.class == class && !is_member);
        }
        let Referent::Member(member) = self.binding.referent else { return None };
        let is_inherited = |around| classes.is_subclass(around, member.owner) && classes.is_member_of(member, around);
        if scope.classes().any(is_inherited) { None } else { lookup.import_of(member, scope.unit) }
    }
}
