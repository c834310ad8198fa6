//! The uses that a file's package does not entitle it to (JLS 6.6).

use thermos_syntax::ast::{self, View};
use thermos_syntax::{Flags, Kind, Node, Span};

use super::Model;
use super::calls::name_of;
use crate::classes::{CONSTRUCTOR, Class, Member};
use crate::declaration::Declaration;
use crate::lookup::{Access, Found};
use crate::recorder::{Referent, Sought};
use crate::types::Ty;

/// A use of a protected or package-private declaration from where it cannot be accessed.
pub struct Inaccessible {
    /// Of the name or the expression.
    pub span: Span,
    pub declaration: Declaration,
}

impl<'a, 't> Model<'_, 'a, 't> {
    /// In order of position. It errs towards listing: any value of an inaccessible class counts, though Java lets one
    /// pass it on, and so does a sealed supertype in another package, though a named module allows that.
    pub fn inaccessible(&self) -> Vec<Inaccessible> {
        let mut found = Vec::new();
        for binding in &self.record.bindings {
            match (binding.referent, binding.sought) {
                (Referent::Local(local), _) => self.check_type(local.ty.get(), binding.span, &mut found),
                (_, Sought::Nowhere) => {}
                (Referent::Class(class), _) => self.check_class(class, binding.span, &mut found),
                (Referent::Member(member), Sought::InType(site)) if member.is_field() => {
                    let select = self.tree.path_to(binding.span.start).filter_map(ast::Select::cast).last();
                    let is_through_super = select.is_some_and(|select| select.qualifier().kind() == Kind::Super);
                    self.check_member(Found { member, site }, is_through_super, binding.span, &mut found);
                }
                _ => {}
            }
        }
        for (&id, overloads) in &self.record.calls {
            let call = self.tree.node(id);
            let span = name_of(call).span();
            if let Some(chosen) = overloads.chosen {
                self.check_member(chosen.found, is_through_super(call), span, &mut found);
                self.check_type(chosen.found.site, span, &mut found);
                if let Some(last) = self.types.member_type(chosen.found.member).parameters.last()
                    && chosen.is_variable_arity
                {
                    self.check_type(*last, span, &mut found);
                }
            }
        }
        for (&id, &ty) in &self.record.types {
            self.check_type(ty, self.tree.node(id).span(), &mut found);
        }
        for &class in &self.record.classes {
            self.check_supertypes(class, &mut found);
        }
        found.sort_by_key(|it| (it.span, it.declaration.key));
        found
    }

    fn check_type(&self, ty: Ty<'a>, span: Span, found: &mut Vec<Inaccessible>) {
        if let Some(ty) = ty.shallow().element_type().as_class() {
            self.check_class(ty.class, span, found);
        }
    }

    fn check_class(&self, class: &'a Class<'a>, span: Span, found: &mut Vec<Inaccessible>) {
        if self.is_open_to_file(class.flags, class) {
            return;
        }
        let is_inherited = class.flags.contains(Flags::PROTECTED)
            && class.outer.zip(self.scope_around(span.start)).is_some_and(|(outer, scope)| {
                scope.classes().any(|around| self.lookup.classes.is_subclass(around, outer))
            });
        if !is_inherited {
            found.push(Inaccessible { span, declaration: class.into() });
        }
    }

    fn check_member(&self, used: Found<'a>, is_through_super: bool, span: Span, found: &mut Vec<Inaccessible>) {
        if used.member.flags.intersects(Flags::PUBLIC | Flags::PRIVATE) {
            return;
        }
        let Some(scope) = self.scope_around(span.start) else { return };
        if !self.lookup.is_accessible(used, Access { scope, is_through_super }) {
            found.push(Inaccessible { span, declaration: used.member.into() });
        }
    }

    /// A sealed class's subclasses are in its package (JLS 8.1.6), and a constructor may call `super()` unseen.
    fn check_supertypes(&self, class: &'a Class<'a>, found: &mut Vec<Inaccessible>) {
        if class.anonymous_base.get().is_some() {
            return;
        }
        let Some(syntax) = self.tree.path_to(class.declared().offset).filter_map(ast::Class::cast).last() else {
            return;
        };
        let span = syntax.name().span();
        for &supertype in self.lookup.classes.superclasses(class) {
            if supertype.flags.contains(Flags::SEALED) && supertype.unit.package != class.unit.package {
                found.push(Inaccessible { span, declaration: supertype.into() });
            }
            if calls_super_implicitly(syntax)
                && let Some(member) = self.constructor_without_arguments(supertype)
            {
                self.check_member(Found { member, site: self.types.raw(supertype) }, true, span, found);
            }
        }
    }

    fn constructor_without_arguments(&self, class: &'a Class<'a>) -> Option<&'a Member<'a>> {
        let constructors = self.lookup.classes.own_members(class, CONSTRUCTOR);
        let arity = |constructor: &'a Member<'a>| self.types.member_type(constructor).parameters.len();
        let with_varargs = || constructors.iter().find(|it| it.flags.contains(Flags::VARARGS) && arity(it) == 1);
        constructors.iter().find(|it| arity(it) == 0).or_else(with_varargs)
    }

    /// What is private counts as open: no package changes who may use it.
    fn is_open_to_file(&self, flags: Flags, class: &'a Class<'a>) -> bool {
        let file = self.record.scopes.get(&self.tree.root().id());
        flags.intersects(Flags::PUBLIC | Flags::PRIVATE)
            || file.is_none_or(|scope| scope.unit.package == class.unit.package)
    }
}

fn is_through_super(call: Node) -> bool {
    match call.view() {
        View::Call(call) => call.receiver().is_some_and(|receiver| receiver.kind() == Kind::Super),
        View::MethodReference(reference) => reference.qualifier().kind() == Kind::Super,
        View::New(new) => new.body().is_some(),
        _ => true,
    }
}

/// JLS 8.8.7, 8.8.9.
fn calls_super_implicitly(class: ast::Class) -> bool {
    let calls_another = |constructor: &ast::Method| {
        constructor.body().is_some_and(|body| body.children().any(|it| it.kind() == Kind::ConstructorCall))
    };
    let constructors: Vec<_> = class.methods().filter(|method| method.is_constructor()).collect();
    constructors.is_empty() || !constructors.iter().all(calls_another)
}
