//! The hierarchy above a method that overrides others, for features that search it in an order of their own.

use thermos_index::SymbolKey;

use crate::declaration::Declaration;
use crate::recorder::Referent;
use crate::types::Types;

#[derive(Debug, Clone)]
pub struct Ancestor {
    pub class: Declaration,
    /// The direct superclass, then the direct superinterfaces in the order that they are written in.
    pub supertypes: Vec<SymbolKey>,
}

/// A member's class, then all above that. Empty for anything else.
pub(super) fn of<'a>(types: Types<'_, 'a>, referent: Referent<'a>) -> Vec<Ancestor> {
    let Referent::Member(member) = referent else { return Vec::new() };
    let mut ancestry = Vec::new();
    for &class in types.classes.ancestors(member.owner) {
        let supertypes = types.classes.superclasses(class).iter().map(|supertype| supertype.key).collect();
        ancestry.push(Ancestor { class: class.into(), supertypes });
    }
    ancestry
}
