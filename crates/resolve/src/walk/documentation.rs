//! The references in documentation comments. One that leads nowhere is prose, not an unresolved name.

use thermos_index::{Name, Role};
use thermos_syntax::Node;
use thermos_syntax::javadoc::{self, Reference, Word};

use super::{Bound, Walker};
use crate::lookup::{Named, Scope};
use crate::model::{CONSTRUCTOR, Class, Member};
use crate::types::Ty;

impl<'a, 't> Walker<'_, 'a, 't> {
    /// `parameters` are what `@param` may name.
    pub(super) fn documentation(
        &mut self,
        declaration: Node<'t>,
        scope: &'a Scope<'a>,
        parameters: &[(Name, Bound<'a>)],
    ) {
        let Some(comment) = self.tree.documentation(declaration.span().start) else { return };
        for reference in javadoc::references(self.tree.text(), comment) {
            match reference {
                Reference::Parameter(word) => {
                    let named = parameters.iter().find(|(name, _)| *name == word.name);
                    named.into_iter().for_each(|(_, bound)| self.note(word.span, *bound, Some(Role::Doc)));
                }
                Reference::TypeParameter(word) => _ = self.documented_type(&[word], scope),
                Reference::Link { path, member, parameters } => self.link(&path, member, parameters.as_deref(), scope),
            }
        }
    }

    fn link(
        &mut self,
        path: &[Word],
        member: Option<Word>,
        parameters: Option<&[(Vec<Word>, u32)]>,
        scope: &'a Scope<'a>,
    ) {
        let named = self.documented_type(path, scope);
        let written = |(path, dimensions): &(Vec<Word>, u32)| match self.documented_type(path, scope) {
            Some(ty) => (self.resolver.erase(ty), *dimensions),
            None => (Ty::Unknown(path.last().map_or(Name(0), |word| word.name)), *dimensions),
        };
        let parameters: Option<Vec<_>> = parameters.map(|list| list.iter().map(written).collect());
        let (word, owners): (_, Vec<_>) = match (member, path, named) {
            (Some(word), [], _) | (None, &[word], None) => (word, scope.classes().collect()),
            (Some(word), _, Some(Ty::Class(ty))) => (word, vec![ty.class]),
            _ => return,
        };
        if let Some(member) =
            owners.into_iter().find_map(|owner| self.documented_member(owner, word.name, parameters.as_deref()))
        {
            self.note(word.span, Bound::Member(member), Some(Role::Doc));
        }
    }

    fn documented_member(
        &self,
        class: &'a Class<'a>,
        name: Name,
        parameters: Option<&[(Ty<'a>, u32)]>,
    ) -> Option<&'a Member<'a>> {
        let resolver = self.resolver;
        if let Some(field) = resolver.field(resolver.raw(class), name).filter(|_| parameters.is_none()) {
            return Some(field.member);
        }
        let fits = |declared: &Ty<'a>, &(written, dimensions): &(Ty<'a>, u32)| {
            let declared = resolver.erase(*declared);
            let element = match (declared.innermost(), written) {
                (Ty::Primitive(primitive), Ty::Unknown(name)) if Name::of(primitive.keyword()) == name => {
                    declared.innermost()
                }
                (Ty::Class(ty), Ty::Unknown(name)) if ty.class.name == name => declared.innermost(),
                _ => written,
            };
            declared == self.with_dimensions(element, dimensions.min(255))
        };
        let matches = |member: &&'a Member<'a>| {
            let declared = resolver.member_type(member).parameters;
            parameters.is_none_or(|written| {
                written.len() == declared.len() && declared.iter().zip(written).all(|(a, b)| fits(a, b))
            })
        };
        if name == class.name {
            return resolver.own_members(class, CONSTRUCTOR).iter().find(matches);
        }
        resolver.methods_of(class, name).iter().copied().find(matches)
    }

    fn documented_type(&mut self, path: &[Word], scope: &'a Scope<'a>) -> Option<Ty<'a>> {
        let (resolver, mut found, mut package): (_, Option<Named<'a>>, _) = (self.resolver, None, String::new());
        for word in path {
            found = match found {
                Some(outer) => Some(Named::Class(resolver.member_class(outer.class()?, word.name)?)),
                None if package.is_empty() => resolver.type_in_scope(scope, word.name),
                None => resolver.find_class(Name::of(&package[1..]), word.name).map(Named::Class),
            };
            match found {
                Some(Named::Class(class)) => self.note(word.span, Bound::Class(class), Some(Role::Doc)),
                Some(Named::Variable(variable)) => self.note(word.span, Bound::TypeVariable(variable), Some(Role::Doc)),
                None => package.extend([".", word.span.of(self.tree.text())]),
            }
        }
        Some(match found? {
            Named::Class(class) => resolver.raw(class),
            Named::Variable(variable) => Ty::Var(variable),
        })
    }
}
