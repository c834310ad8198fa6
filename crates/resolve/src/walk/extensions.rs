//! Lombok's `@ExtensionMethod`, which turns `text.isBlank()` into `Texts.isBlank(text)`.

use thermos_syntax::{Flags, Kind, Node, ast};

use super::Walker;
use super::names::{Meaning, Receiver};
use crate::classes::{Class, Member, Scope};
use crate::infer::Boxing;
use crate::lookup::{Candidates, Found};
use crate::recorder::Recorder;

#[derive(Clone, Copy)]
pub(super) struct Extension<'a> {
    class: &'a Class<'a>,
    suppresses_base_methods: bool,
}

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// Adds those that the annotation on `class` names.
    pub(super) fn add_extensions(&mut self, class: ast::Class<'t>, scope: &'a Scope<'a>) {
        for written in thermos_syntax::lombok_extensions(class) {
            if let Some(class) = self.class_named(written.ty, scope) {
                self.extensions.push(Extension { class, suppresses_base_methods: written.suppresses_base_methods });
            }
        }
    }

    /// Reports nothing: the names have been reported with their annotation.
    fn class_named(&self, mut written: Node<'t>, scope: &'a Scope<'a>) -> Option<&'a Class<'a>> {
        let mut selected = Vec::new();
        while let Some(select) = ast::Select::cast(written) {
            selected.push(select.name());
            written = select.qualifier();
        }
        let mut meaning = self.simple_type(written, &[], scope).meaning;
        for name in selected.into_iter().rev() {
            meaning = self.selected_type(meaning, name, &[], scope).meaning;
        }
        let Meaning::Type(ty) = meaning else { return None };
        Some(ty.as_class()?.class)
    }

    /// The overloads that `call` means, if its receiver becomes their first argument. `own` are the receiver's.
    pub(super) fn extension_methods(
        &self,
        call: ast::Call<'t>,
        receiver: Receiver<'a>,
        own: &[Found<'a>],
        scope: &'a Scope<'a>,
    ) -> Option<Candidates<'a>> {
        let is_this = matches!(call.receiver()?.kind(), Kind::This | Kind::Super);
        if is_this || receiver.is_type || self.types.is_incomplete(receiver.ty) {
            return None;
        }
        let takes_receiver = |method: &'a Member<'a>| {
            let first = self.types.member_type(method).parameters.first();
            let fits =
                |ty| self.infer.probe(|| self.infer.is_convertible(receiver.ty, self.types.erase(ty), Boxing::Allowed));
            method.flags.contains(Flags::PUBLIC | Flags::STATIC) && first.copied().is_some_and(fits)
        };
        let name = call.name().name();
        for Extension { class, suppresses_base_methods } in self.extensions.iter().copied() {
            if scope.class == Some(class) || !(suppresses_base_methods || own.is_empty()) {
                continue;
            }
            let methods = self.classes.own_members(class, name).iter().filter(|member| member.is_method());
            if methods.clone().any(takes_receiver) {
                let site = self.types.raw(class);
                return Some(methods.map(|member| Found { member, site }).collect());
            }
        }
        None
    }
}
