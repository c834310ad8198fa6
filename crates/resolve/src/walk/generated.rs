//! What no declaration shows: the overrides among a class's implicit members, and the names in Lombok's strings.

use thermos_index::Role;
use thermos_syntax::{MemberString, StringTarget, ast};

use super::Walker;
use crate::classes::{Class, Member};
use crate::recorder::{Recorder, Referent, Sought};

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// Those of `class`, and of the classes that are generated inside it.
    pub(super) fn implicit_overrides(&mut self, class: &'a Class<'a>) {
        for member in self.classes.every_member(class).iter().filter(|member| member.declared().implicit) {
            if member.is_class() {
                self.implicit_overrides(self.classes.class_of_member(member));
            } else {
                self.report_overrides(member);
            }
        }
    }

    /// A string that names nothing is passed over: it is no name to the compiler.
    pub(super) fn lombok_strings(&mut self, syntax: ast::Class<'t>, class: &'a Class<'a>) {
        for string in thermos_syntax::lombok_strings(syntax) {
            let is_call = matches!(string.target, StringTarget::Method | StringTarget::StaticMethod);
            let role = if is_call { Role::Call } else { Role::Use };
            if let Some(referent) = self.named_by(string, class) {
                self.bind(string.span, referent, role, Sought::Nowhere);
            }
        }
    }

    fn named_by(&self, string: MemberString, class: &'a Class<'a>) -> Option<Referent<'a>> {
        let own_members = || self.classes.own_members(class, string.name).iter();
        let method_taking = |count: usize| {
            let mut methods = self.lookup.methods_of(class, string.name).iter().copied();
            methods.find(|method| self.types.member_type(method).parameters.len() == count)
        };
        let member = match string.target {
            StringTarget::OwnField => own_members().find(|member| member.is_field())?,
            StringTarget::Field => self.lookup.field(self.types.raw(class), string.name)?.member,
            StringTarget::Method => method_taking(0)?,
            StringTarget::StaticMethod => method_taking(1)?,
            StringTarget::GeneratedMethod => self.generated_method(string, class)?,
            StringTarget::MemberClass => {
                let member = own_members().find(|member| member.is_class())?;
                return Some(Referent::Class(self.classes.class_of_member(member)));
            }
        };
        Some(Referent::Member(member))
    }

    fn generated_method(&self, string: MemberString, class: &'a Class<'a>) -> Option<&'a Member<'a>> {
        let member_classes = self.classes.every_member(class).iter().filter(|member| member.is_class());
        let owners = [class].into_iter().chain(member_classes.map(|member| self.classes.class_of_member(member)));
        owners.flat_map(|owner| self.classes.own_members(owner, string.name)).find(|member| {
            member.is_method() && member.declared().implicit && string.generated_at.touches(member.declared().offset)
        })
    }
}
