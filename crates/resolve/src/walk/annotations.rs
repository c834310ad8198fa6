//! Annotations (JLS 9.7).

use thermos_index::Role;
use thermos_syntax::ast;

use super::Walker;
use crate::classes::Scope;
use crate::recorder::{Recorder, Referent, Sought};
use crate::types::Ty;

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    #[inline]
    pub(super) fn annotations(&mut self, modifiers: ast::Modifiers<'t>, scope: &'a Scope<'a>) {
        for annotation in modifiers.annotations() {
            self.annotation(annotation, scope);
        }
    }

    pub(super) fn annotation(&mut self, annotation: ast::Annotation<'t>, scope: &'a Scope<'a>) {
        let ty = self.written_type(annotation.ty(), scope);
        for argument in annotation.arguments() {
            let Some(element) = ast::Element::cast(argument) else {
                self.check(argument, scope, Ty::UNKNOWN);
                continue;
            };
            let name = element.name();
            let members = ty.as_class().map_or(&[][..], |ty| self.classes.own_members(ty.class, name.name()));
            match members.iter().find(|member| member.is_method()) {
                Some(method) => self.bind(name.span(), Referent::Member(method), Role::Use, Sought::InType(ty)),
                None => self.unresolved(name, Sought::InType(ty)),
            }
            self.check(element.value(), scope, Ty::UNKNOWN);
        }
    }
}
