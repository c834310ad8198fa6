//! Annotations (JLS 9.7).

use thermos_index::{Name, Role, Usage};
use thermos_syntax::{Node, ast};

use super::Walker;
use crate::classes::{Member, Scope};
use crate::recorder::{Binding, Recorder, Referent, Sought};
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
                self.single_element(annotation, ty);
                self.element_value(argument, ty, const { Name::fixed("value") }, scope);
                continue;
            };
            if let Some(values) = thermos_syntax::lombok_copied_annotations(annotation, element) {
                for value in values {
                    self.check(value, scope, Ty::UNKNOWN);
                }
                continue;
            }
            let name = element.name();
            match self.element(ty, name.name()) {
                Some(method) => self.bind(name.span(), Referent::Member(method), Role::Use, Sought::InType(ty)),
                None => self.unresolved(name, Usage::Call(0), Sought::InType(ty)),
            }
            self.element_value(element.value(), ty, name.name(), scope);
        }
    }

    fn element(&self, annotation: Ty<'a>, name: Name) -> Option<&'a Member<'a>> {
        self.classes.own_members(annotation.as_class()?.class, name).iter().find(|member| member.is_method())
    }

    /// No name's meaning depends on the element's type.
    fn element_value(&mut self, value: Node<'t>, annotation: Ty<'a>, name: Name, scope: &'a Scope<'a>) {
        let element = if R::KEEPS_TYPES { self.element(annotation, name) } else { None };
        let target = element.map_or(Ty::UNKNOWN, |element| self.types.member_type(element).result);
        self.check(value, scope, target);
    }

    /// `@Tag("a")` uses the element `value` (JLS 9.7.3). The annotation's name stands for that.
    fn single_element(&mut self, annotation: ast::Annotation<'t>, ty: Ty<'a>) {
        let Some(element) = self.element(ty, const { Name::fixed("value") }) else { return };
        let place = annotation.ty().simple_name().span();
        self.recorder.implicit_use(Binding::new(place, Referent::Member(element), Some(Role::Use), Sought::InType(ty)));
    }
}
