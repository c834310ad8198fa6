//! What can be named at a place, by the same look-ups that resolve names.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;
use thermos_index::Name;
use thermos_syntax::Kind;

use super::{Model, Target, Type};
use crate::classes::{Member, NamedType, Scope};
use crate::lookup::{Access, Candidates, Found, Variable};
use crate::recorder::Referent;
use crate::types::Ty;

/// A variable, a method or a type that a name would mean.
pub struct Visible<'r, 'a> {
    pub name: String,
    /// [`Target::Unresolved`] for an array's `length`, which has no declaration.
    pub target: Target,
    /// A variable's type or a method's result, as a member of the type that has it; or the type itself.
    pub ty: Type<'r, 'a>,
}

impl<'r, 'a> Model<'r, 'a, '_> {
    /// What a simple name can mean at `offset`: the variables, then the methods, then the types, each innermost first
    /// and without those that are shadowed. The classes of a whole package are not listed.
    pub fn scope_at(&self, offset: u32) -> Vec<Visible<'r, 'a>> {
        let Some(scope) = self.scope_around(offset) else { return Vec::new() };
        let mut visible = Vec::new();
        let go_on = ControlFlow::<()>::Continue(());

        let mut taken = FxHashSet::default();
        let _ = self.lookup.visit_variables(scope, None, &mut |variable| {
            match variable {
                Variable::Local(local) if taken.insert(local.name) => {
                    let name = local.span.of(self.tree.text());
                    visible.push(self.visible(name, Referent::Local(local), local.ty.get()));
                }
                Variable::Field(found) if taken.insert(found.member.name) => visible.push(self.visible_member(found)),
                _ => {}
            }
            go_on
        });

        taken.clear();
        let _ = self.lookup.visit_methods(scope, None, &mut |overloads: Candidates<'a>| {
            if taken.insert(overloads[0].member.name) {
                visible.extend(overloads.into_iter().map(|found| self.visible_member(found)));
            }
            go_on
        });

        taken.clear();
        let _ = self.lookup.classes.visit_types(scope, None, &mut |named| {
            match named {
                NamedType::Class(class) if taken.insert(class.name) => {
                    visible.push(self.visible(class.simple_name(), Referent::Class(class), self.types.raw(class)));
                }
                NamedType::Variable(variable) if taken.insert(variable.name) => {
                    visible.push(self.visible(variable.text, Referent::TypeVariable(variable), Ty::Var(variable)));
                }
                _ => {}
            }
            go_on
        });
        visible
    }

    /// The members of `ty` that the code at `offset` may use.
    pub fn members_of(&self, ty: Type<'r, 'a>, offset: u32) -> Vec<Visible<'r, 'a>> {
        let mut visible = Vec::new();
        let Some(scope) = self.scope_around(offset) else { return visible };
        // An array has a `length`, and a public `clone` that returns its own type (JLS 10.7).
        let is_array = self.types.component_type(ty.ty).is_some();
        if is_array {
            visible.push(Visible { name: "length".into(), target: Target::Unresolved, ty: self.wrap(Ty::INT) });
        }
        self.lookup.visit_members(ty.ty, None, &mut |found| {
            if is_array && found.member.name == Name::of("clone") {
                visible.push(Visible { ty, ..self.visible_member(found) });
            } else if self.lookup.is_accessible(found, Access::from(scope)) {
                visible.push(self.visible_member(found));
            }
        });
        visible
    }

    pub(super) fn scope_around(&self, offset: u32) -> Option<&'a Scope<'a>> {
        let mut scope = self.record.scopes.get(&self.tree.root().id()).copied();
        for node in self.tree.path_to(offset) {
            scope = self.record.scopes.get(&node.id()).copied().or(scope);
            if matches!(node.kind(), Kind::Block | Kind::Case { .. }) {
                let before = node.children().take_while(|statement| statement.span().end <= offset).last();
                scope = before.and_then(|statement| self.record.scopes_after.get(&statement.id()).copied()).or(scope);
            }
        }
        scope
    }

    fn visible_member(&self, found: Found<'a>) -> Visible<'r, 'a> {
        let member: &'a Member<'a> = found.member;
        let name = member.owner.unit.outline.text(member.declared().name);
        if member.is_class() {
            let class = self.lookup.classes.class_of_member(member);
            return self.visible(name, Referent::Class(class), self.types.raw(class));
        }
        self.visible(name, Referent::Member(member), self.lookup.field_type(found))
    }

    fn visible(&self, name: &str, referent: Referent<'a>, ty: Ty<'a>) -> Visible<'r, 'a> {
        Visible { name: name.into(), target: Target::of(referent), ty: self.wrap(ty) }
    }
}
