//! The calls that the compiler makes without their being written (JLS 8.8.7, 8.8.9, 14.14.2, 14.20.3).

use thermos_index::{Name, Role, SymbolKind, Usage};
use thermos_syntax::{Kind, Node, Span, ast};

use super::Walker;
use crate::calls::{Fit, Supplied};
use crate::classes::{CONSTRUCTOR, Class, Scope};
use crate::lookup::Access;
use crate::recorder::{Binding, Dispatch, Recorder, Referent, Sought};
use crate::types::Ty;

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// Calls the method `name` of `receiver`, without arguments. `place` stands for the call.
    pub(super) fn implicit_call(&mut self, place: Span, receiver: Ty<'a>, name: Name, scope: &'a Scope<'a>) {
        let sought = Sought::InType(receiver);
        let candidates = self.lookup.methods(receiver, name, Access::from(scope));
        let chosen = self.calls.choose(&candidates, &Supplied::default()).filter(|chosen| chosen.fit != Fit::No);
        self.recorder.implicit_use(match chosen {
            Some(chosen) => Binding::of_call(place, chosen, sought),
            None => Binding::new(place, Referent::Unresolved(name, Usage::Call(0)), Some(Role::Unresolved), sought),
        });
    }

    /// A default constructor calls `super()`, and so do those that Lombok generates. The class's name stands for that.
    pub(super) fn unwritten_constructors(&mut self, class: &'a Class<'a>, name: Node<'t>) {
        let constructors = self.classes.own_members_unrecorded(class, CONSTRUCTOR);
        if constructors.is_empty() || constructors.iter().any(|constructor| constructor.declared().implicit) {
            self.implicit_super(class, name);
        }
    }

    /// A constructor that calls no other calls `super()`. Its name stands for that.
    pub(super) fn written_constructor(&mut self, class: &'a Class<'a>, constructor: ast::Method<'t>) {
        let Some(body) = constructor.body().and_then(ast::Block::cast) else { return };
        if !body.statements().any(|statement| statement.kind() == Kind::ConstructorCall) {
            self.implicit_super(class, constructor.name());
        }
    }

    /// That of `Object` is left out: nearly every class calls it, and none says so.
    fn implicit_super(&mut self, class: &'a Class<'a>, place: Node<'t>) {
        let Some(&superclass) = self.types.supertypes(class).first() else { return };
        if class.kind != SymbolKind::Class || superclass.class.is_object || !place.is_present() {
            return;
        }
        let site = Ty::Class(superclass);
        let access = Access { scope: self.classes.body_scope(class), is_through_super: true };
        match self.calls.choose(&self.lookup.constructors(site, access), &Supplied::default()) {
            Some(chosen) if chosen.fit == Fit::No => {}
            Some(chosen) => self.recorder.implicit_use(Binding::of_call(place.span(), chosen, Sought::InType(site))),
            None => self.default_constructor_call(place.span(), superclass.class),
        }
    }

    /// A default constructor has no symbol, so its class stands for it.
    pub(super) fn default_constructor_call(&mut self, place: Span, class: &'a Class<'a>) {
        let binding = Binding::new(place, Referent::Class(class), Some(Role::Call), Sought::Nowhere);
        self.recorder.implicit_use(Binding { dispatch: Some(Dispatch::Exact), ..binding });
    }
}
