//! What a file's classes inherit.

use thermos_index::Name;

use super::{Model, NameUse, Override};
use crate::classes::{Class, Member};
use crate::declaration::Declaration;
use crate::recorder::{Referent, Sought};

/// The class around a simple name that declares or inherits what the name means.
pub struct Holder {
    pub class: Declaration,
    /// It is the class of `this` there.
    pub is_innermost: bool,
}

impl<'a> Model<'_, 'a, '_> {
    /// The pairs of methods that a class of the file inherits side by side with one signature or one erasure. Java
    /// takes them for one method, or else rejects the class (JLS 8.4.8.3, 8.4.8.4, 9.4.1.3).
    pub fn inherited_together(&self) -> Vec<Override> {
        let mut pairs = Vec::new();
        for &class in &self.record.classes {
            for name in self.names_inherited_twice(class) {
                let is_inherited = |method: &&'a Member<'a>| {
                    method.owner != class && !method.owner.is_object && self.lookup.classes.is_member_of(method, class)
                };
                let methods: Vec<_> =
                    self.lookup.methods_of(class, name).iter().copied().filter(is_inherited).collect();
                for (position, &lower) in methods.iter().enumerate() {
                    for &upper in &methods[position + 1..] {
                        if self.have_same_erasure(lower, upper) || self.types.have_same_signature(lower, upper, class) {
                            pairs.push(Override {
                                upper: upper.into(),
                                lower: lower.into(),
                                inheritor: Some(class.key),
                            });
                        }
                    }
                }
            }
        }
        pairs
    }

    /// The file's classes that have a supertype, direct or not, that cannot be found.
    pub fn classes_lacking_a_supertype(&self) -> Vec<Declaration> {
        let classes = self.record.classes.iter().copied();
        classes.filter(|class| self.lookup.classes.lacks_a_supertype(class)).map(Declaration::from).collect()
    }

    fn names_inherited_twice(&self, class: &'a Class<'a>) -> Vec<Name> {
        let classes = self.lookup.classes;
        let mut names = Vec::new();
        for &ancestor in classes.ancestors(class).iter().skip(1).filter(|ancestor| !ancestor.is_object) {
            names.extend(classes.every_member(ancestor).iter().filter(|it| it.is_method()).map(|method| method.name));
        }
        names.sort_unstable();
        names.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]).collect()
    }

    fn have_same_erasure(&self, one: &'a Member<'a>, other: &'a Member<'a>) -> bool {
        let types = self.types;
        let erased = |method| types.member_type(method).parameters.iter().map(|parameter| types.erase(*parameter));
        erased(one).eq(erased(other))
    }
}

impl NameUse<'_, '_, '_, '_> {
    /// Whether it has no qualifier, and is looked up in its scope.
    pub fn is_simple(self) -> bool {
        matches!(self.binding.sought, Sought::InScope(_))
    }

    /// `None` unless it is the simple name of a member that no import supplies.
    pub fn holder(self) -> Option<Holder> {
        let Sought::InScope(scope) = self.binding.sought else { return None };
        let classes = self.model.lookup.classes;
        for (depth, around) in scope.classes().enumerate() {
            let has_it = match (self.named_class(), self.binding.referent) {
                (Some(class), _) => classes.member_class(around, class.name) == Some(class),
                (_, Referent::Member(member)) => {
                    classes.is_subclass(around, member.owner) && classes.is_member_of(member, around)
                }
                _ => false,
            };
            if has_it {
                return Some(Holder { class: around.into(), is_innermost: depth == 0 });
            }
        }
        None
    }
}
