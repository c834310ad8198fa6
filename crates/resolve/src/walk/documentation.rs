//! The references in documentation comments. One that leads nowhere is prose, not an unresolved name.

use thermos_index::{Name, Role};
use thermos_syntax::Node;
use thermos_syntax::javadoc::{self, Reference, Word};

use super::Walker;
use crate::classes::{CONSTRUCTOR, Class, Member, NamedType, Scope};
use crate::recorder::{Recorder, Referent, Sought};
use crate::types::Ty;

/// JVMS 4.3.2.
const MAX_DIMENSIONS: u32 = 255;

/// What `@param` may name.
pub(super) struct Documentable<'a> {
    pub(super) name: Name,
    pub(super) referent: Referent<'a>,
}

/// A parameter's type in a link.
struct LinkedParameter<'a> {
    /// Erased; [`Ty::Unknown`] for a primitive, and for a class that is not in scope.
    element: Ty<'a>,
    /// Its spelling, if that is one identifier.
    simple_name: Option<Name>,
    dimensions: u32,
}

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn documentation(
        &mut self,
        declaration: Node<'t>,
        scope: &'a Scope<'a>,
        parameters: &[Documentable<'a>],
    ) {
        let Some(comment) = self.tree.documentation(declaration.span().start) else { return };
        for reference in javadoc::references(self.tree.text(), comment) {
            match reference {
                Reference::Parameter(word) => {
                    if let Some(parameter) = parameters.iter().find(|parameter| parameter.name == word.name) {
                        self.bind_word(word, parameter.referent);
                    }
                }
                Reference::TypeParameter(word) => {
                    self.linked_type(&[word], scope);
                }
                Reference::TypeArgument(path) => {
                    self.linked_type(&path, scope);
                }
                Reference::Link { path, member, parameters } => {
                    let parameters = parameters.map(|written| self.linked_parameters(&written, scope));
                    self.link(&path, member, parameters.as_deref(), scope);
                }
            }
        }
    }

    fn bind_word(&mut self, word: Word, referent: Referent<'a>) {
        self.bind(word.span, referent, Role::Doc, Sought::Nowhere);
    }

    fn linked_parameters(&mut self, written: &[(Vec<Word>, u32)], scope: &'a Scope<'a>) -> Vec<LinkedParameter<'a>> {
        let mut parameters = Vec::new();
        for (path, dimensions) in written {
            let element = match self.linked_type(path, scope) {
                Some(ty) => self.types.erase(ty),
                None => Ty::Unknown(path.last().map_or(Name(0), |word| word.name)),
            };
            let simple_name = if let [word] = path[..] { Some(word.name) } else { None };
            parameters.push(LinkedParameter { element, simple_name, dimensions: MAX_DIMENSIONS.min(*dimensions) });
        }
        parameters
    }

    fn link(
        &mut self,
        path: &[Word],
        member: Option<Word>,
        parameters: Option<&[LinkedParameter<'a>]>,
        scope: &'a Scope<'a>,
    ) {
        let (word, owners): (Word, Vec<_>) = match (self.linked_type(path, scope), path, member) {
            // javadoc takes a lone word that is no type for a member.
            (_, [], Some(word)) | (None, &[word], None) => (word, scope.classes().collect()),
            (Some(Ty::Class(ty)), _, Some(word)) => (word, vec![ty.class]),
            _ => return,
        };
        if let Some(member) = owners.into_iter().find_map(|owner| self.linked_member(owner, word.name, parameters)) {
            self.bind_word(word, Referent::Member(member));
        }
    }

    fn linked_member(
        &self,
        class: &'a Class<'a>,
        name: Name,
        parameters: Option<&[LinkedParameter<'a>]>,
    ) -> Option<&'a Member<'a>> {
        if let (Some(field), None) = (self.lookup.field(self.types.raw(class), name), parameters) {
            return Some(field.member);
        }
        let has_parameters = |method: &&'a Member<'a>| {
            let declared = self.types.member_type(method).parameters;
            let Some(written) = parameters else { return true };
            written.len() == declared.len()
                && declared.iter().zip(written).all(|(declared, written)| self.is_linked_as(*declared, written))
        };
        if name == class.name {
            return self.classes.own_members(class, CONSTRUCTOR).iter().find(has_parameters);
        }
        self.lookup.methods_of(class, name).iter().copied().find(has_parameters)
    }

    fn is_linked_as(&self, declared: Ty<'a>, written: &LinkedParameter<'a>) -> bool {
        // javadoc takes the name of the method's own type variable, which need not be in scope at the link.
        if let Ty::Var(variable) = declared.element_type()
            && written.simple_name == Some(variable.name)
        {
            return declared == self.types.with_dimensions(declared.element_type(), written.dimensions);
        }
        let declared = self.types.erase(declared);
        let is_spelled_alike = match (declared.element_type(), written.element) {
            (Ty::Primitive(primitive), Ty::Unknown(name)) => Name::of(primitive.keyword()) == name,
            (Ty::Class(ty), Ty::Unknown(name)) => ty.class.name == name,
            _ => false,
        };
        let element = if is_spelled_alike { declared.element_type() } else { written.element };
        declared == self.types.with_dimensions(element, written.dimensions)
    }

    /// Binds the types in a dotted name, and returns the last.
    fn linked_type(&mut self, path: &[Word], scope: &'a Scope<'a>) -> Option<Ty<'a>> {
        let text = self.tree.text();
        let names = path.iter().map(|word| (word.name, word.span.of(text)));
        let found = self.classes.dotted_type(None, names, scope, |position, named| match named {
            NamedType::Class(class) => self.bind_word(path[position], Referent::Class(class)),
            NamedType::Variable(variable) => self.bind_word(path[position], Referent::TypeVariable(variable)),
        });
        Some(match found? {
            NamedType::Class(class) => self.types.raw(class),
            NamedType::Variable(variable) => Ty::Var(variable),
        })
    }
}
