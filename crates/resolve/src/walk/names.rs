//! Names in expressions, which may be a variable, a type or a package (JLS 6.5.2, 6.5.6, 15.11).

use thermos_index::{Name, Role, Usage};
use thermos_syntax::ast::{self, View};
use thermos_syntax::{Flags, Kind, Node};

use super::Walker;
use crate::classes::Scope;
use crate::lookup::{Found, Variable};
use crate::recorder::{Recorder, Referent, Sought};
use crate::types::Ty;

pub(super) enum Meaning<'a> {
    Value(Ty<'a>),
    Type(Ty<'a>),
    /// Anything else may be a package.
    Package(String),
}

/// What members are looked up in.
#[derive(Clone, Copy)]
pub(super) struct Receiver<'a> {
    pub(super) ty: Ty<'a>,
    /// It names that type, rather than a value of it.
    pub(super) is_type: bool,
}

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// What stands before `.` or `::`, where a package cannot.
    pub(super) fn receiver(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Receiver<'a> {
        match self.ambiguous_name(node, scope) {
            Meaning::Value(ty) => Receiver { ty, is_type: false },
            Meaning::Type(ty) => Receiver { ty, is_type: true },
            Meaning::Package(_) => {
                let mut rest = Some(node);
                while let Some(name) = rest {
                    self.unresolved(name.simple_name(), Usage::VariableOrType, Sought::InWorld);
                    rest = ast::Select::cast(name).map(ast::Select::qualifier);
                }
                Receiver { ty: Ty::UNKNOWN, is_type: false }
            }
        }
    }

    /// JLS 6.5.2.
    pub(super) fn ambiguous_name(&mut self, node: Node<'t>, scope: &'a Scope<'a>) -> Meaning<'a> {
        let variable_type = match node.view() {
            View::Name => match self.variable(node, scope, Role::Use) {
                Some(ty) => ty,
                None => return self.finish_name(self.simple_type(node, &[], scope)),
            },
            View::Select(select) => {
                let name = select.name();
                let qualifier = self.nested(|walker| walker.ambiguous_name(select.qualifier(), scope));
                match qualifier {
                    _ if self.is_stray_name(select, &qualifier, scope) => return self.ambiguous_name(name, scope),
                    Meaning::Value(site) => self.required_field(site, name, Role::Use),
                    Meaning::Type(site) if let Some(ty) = self.field(site, name, Role::Use) => ty,
                    _ => {
                        let mut selected = self.selected_type(qualifier, name, &[], scope);
                        selected.set_usage(Usage::VariableOrType);
                        return self.finish_name(selected);
                    }
                }
            }
            View::Generic(_) | View::Array(_) | View::Annotated(_) | View::Primitive(_) => {
                return Meaning::Type(self.written_type(node, scope));
            }
            _ if is_variable(node) => {
                self.recorder.scope(node.unparenthesized(), scope);
                self.nested(|walker| walker.variable_type(node, scope, Role::Use))
            }
            _ => return Meaning::Value(self.expression(node, scope)),
        };
        // As for javac, a variable that qualifies a member has its declared type, and the look-up captures that.
        self.recorder.expression(node.unparenthesized(), variable_type);
        Meaning::Value(self.types.capture(variable_type))
    }

    /// The declared type of the variable that a simple name stands for.
    #[inline]
    pub(super) fn required_variable(&mut self, name: Node<'t>, scope: &'a Scope<'a>, role: Role) -> Ty<'a> {
        self.variable(name, scope, role).unwrap_or_else(|| {
            self.unresolved(name, Usage::Variable, Sought::InScope(scope));
            Ty::UNKNOWN
        })
    }

    /// The type of the field `name` as a member of `site`.
    pub(super) fn required_field(&mut self, site: Ty<'a>, name: Node<'t>, role: Role) -> Ty<'a> {
        self.field(site, name, role).unwrap_or_else(|| {
            self.unresolved(name, Usage::Variable, Sought::InType(site));
            Ty::UNKNOWN
        })
    }

    #[inline]
    fn variable(&mut self, name: Node<'t>, scope: &'a Scope<'a>, role: Role) -> Option<Ty<'a>> {
        let sought = Sought::InScope(scope);
        match self.lookup.variable_in_scope(scope, name.name())? {
            Variable::Local(local) => {
                self.bind(name.span(), Referent::Local(local), role, sought);
                if local.is_constant.get() {
                    self.constant_names.push(name.span().end);
                }
                Some(local.ty.get())
            }
            Variable::Field(found) => Some(self.bind_field(name, found, role, sought)),
        }
    }

    fn field(&mut self, site: Ty<'a>, name: Node<'t>, role: Role) -> Option<Ty<'a>> {
        if name.name() == const { Name::fixed("length") } && self.types.component_type(site).is_some() {
            return Some(Ty::INT);
        }
        let found = self.lookup.field(site, name.name())?;
        Some(self.bind_field(name, found, role, Sought::InType(found.site)))
    }

    fn bind_field(&mut self, name: Node<'t>, found: Found<'a>, role: Role, sought: Sought<'a>) -> Ty<'a> {
        self.bind(name.span(), Referent::Member(found.member), role, sought);
        if found.member.flags.contains(Flags::CONSTANT) {
            self.constant_names.push(name.span().end);
        }
        self.lookup.field_type(found)
    }

    /// Whether an expression is constant (JLS 15.29). Its walk began when there were `known_before` constant names.
    pub(super) fn is_constant(&self, node: Node<'t>, known_before: usize) -> bool {
        let within = &self.constant_names[known_before..];
        node.is_constant(&mut |name| within.contains(&name.span().end))
    }
}

fn is_variable(expression: Node) -> bool {
    matches!(expression.unparenthesized().kind(), Kind::Name | Kind::Select | Kind::Index)
}
