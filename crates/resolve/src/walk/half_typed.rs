//! Half-typed lines that Java's grammar joins to the statement below them, so that the parser sees no error:
//!
//! ```java
//! names.                names
//! print(label);         label = "new";
//! ```
//!
//! The second line is taken as a statement of its own if it is laid out as one, the joined reading cannot compile, and
//! its first name has a meaning by itself.

use thermos_index::{Name, Role};
use thermos_syntax::ast::{self, View};
use thermos_syntax::{Kind, Node};

use super::Walker;
use super::names::Meaning;
use super::written_types::{TypeName, is_inferred};
use crate::classes::Scope;
use crate::lookup::Variable;
use crate::recorder::Recorder;
use crate::types::Ty;

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    /// Whether a call is unqualified, though it is parsed with a receiver of type `site`.
    #[inline]
    pub(super) fn is_stray_call(&self, call: ast::Call<'t>, site: Ty<'a>, scope: &'a Scope<'a>) -> bool {
        let name = call.name();
        self.tree.is_laid_out_apart(call.node().span().start, name.span().start)
            && !matches!(site, Ty::Unknown(_))
            && self.lookup.methods(site, name.name(), scope.into()).is_empty()
            && !self.lookup.methods_in_scope(scope, name.name()).is_empty()
    }

    #[inline]
    pub(super) fn is_laid_out_apart(&self, select: ast::Select<'t>) -> bool {
        self.tree.is_laid_out_apart(select.node().span().start, select.name().span().start)
    }

    /// Whether the name after a dot is a simple one, though it is parsed with a qualifier.
    #[inline]
    pub(super) fn is_stray_name(&self, select: ast::Select<'t>, qualifier: &Meaning<'a>, scope: &'a Scope<'a>) -> bool {
        let (Meaning::Value(site) | Meaning::Type(site)) = *qualifier else { return false };
        let name = select.name().name();
        self.is_laid_out_apart(select)
            && self.lacks_member(site, name)
            && (self.lookup.variable_in_scope(scope, name).is_some()
                || self.classes.type_in_scope(scope, name).is_some())
    }

    /// As [`Self::type_name`], for a name that is laid out apart from its qualifier, which may then be a value.
    #[cold]
    pub(super) fn type_below_dot(
        &mut self,
        select: ast::Select<'t>,
        arguments: &[Ty<'a>],
        scope: &'a Scope<'a>,
    ) -> TypeName<'a> {
        let qualifier = self.nested(|walker| walker.ambiguous_name(select.qualifier(), scope));
        if self.is_stray_name(select, &qualifier, scope) {
            return self.simple_type(select.name(), arguments, scope);
        }
        self.selected_type(qualifier, select.name(), arguments, scope)
    }

    /// Whether `site` surely has no field and no class of that name.
    fn lacks_member(&self, site: Ty<'a>, name: Name) -> bool {
        let is_length = name == const { Name::fixed("length") } && self.types.component_type(site).is_some();
        let has_class =
            |ty: Ty<'a>| ty.as_class().is_some_and(|ty| self.classes.selected_class(ty.class, name).is_some());
        !matches!(site, Ty::Unknown(_))
            && !is_length
            && self.lookup.field(site, name).is_none()
            && !self.types.class_types(site).into_iter().any(has_class)
    }

    /// The class that qualifies `this` or `super`. Where a value stands instead, the keyword is unqualified.
    pub(super) fn qualifying_type(&mut self, keyword: Node<'t>, qualifier: Node<'t>, scope: &'a Scope<'a>) -> Ty<'a> {
        let len = if keyword.kind() == Kind::This { "this".len() } else { "super".len() };
        if !self.tree.is_laid_out_apart(keyword.span().start, keyword.span().end - len as u32) {
            return self.written_type(qualifier, scope);
        }
        let receiver = self.receiver(qualifier, scope);
        match scope.class {
            Some(class) if !receiver.is_type && !matches!(receiver.ty, Ty::Unknown(_)) => self.types.this_type(class),
            _ => receiver.ty,
        }
    }

    /// Walks a declaration as the assignment that it is, if its type is a half-typed line. Returns whether it did.
    #[inline]
    pub(super) fn stray_assignment(&mut self, variables: ast::Variables<'t>, scope: &'a Scope<'a>) -> bool {
        let mut declarators = variables.declarators();
        let (Some(declarator), None) = (declarators.next(), declarators.next()) else { return false };
        let Some(value) = declarator.initializer() else { return false };
        let name = declarator.name();
        if !self.tree.is_laid_out_apart(variables.node().span().start, name.span().start) {
            return false;
        }
        let ty = variables.ty();
        let is_type = self.may_be_type(ty, scope);
        match self.lookup.variable_in_scope(scope, name.name()) {
            // A local cannot be declared again (JLS 6.4), whereas a field can be shadowed.
            Some(Variable::Local(_)) => {}
            Some(Variable::Field(_)) if !is_type => {}
            _ => return false,
        }
        self.annotations(variables.modifiers(), scope);
        if !is_type {
            self.receiver(ty, scope);
        } else if !is_inferred(ty) {
            self.written_type(ty, scope);
        }
        let assigned = self.required_variable(name, scope, Role::Write);
        self.check(value, scope, assigned);
        true
    }

    fn may_be_type(&self, node: Node<'t>, scope: &'a Scope<'a>) -> bool {
        let mut first = node;
        while let View::Select(select) = first.view() {
            first = select.qualifier();
        }
        if first.kind() != Kind::Name || is_inferred(node) || self.classes.type_in_scope(scope, first.name()).is_some()
        {
            return true;
        }
        // It may start with a package.
        first != node && self.lookup.variable_in_scope(scope, first.name()).is_none()
    }
}
