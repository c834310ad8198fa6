//! Type parameters, and which classes a class extends (JLS 8.1.2, 8.1.4, 8.1.5). That is settled without the
//! supertypes' type arguments, since those may name the class's inherited members.

use std::cmp::Reverse;

use thermos_index::{Name, SymbolKind};
use thermos_syntax::{Flags, Signature, TypeRef, with_stack};

use super::{Class, Classes, JAVA_LANG, OBJECT};
use crate::keys::owner;
use crate::types::TypeVar;

/// Bounds the work on a hierarchy that no compiler would take.
const MAX_ANCESTORS: usize = 2_000;

#[derive(Clone, Copy)]
pub(super) struct TypeParameters<'a> {
    /// Those of the enclosing instances, then the class's own.
    all: &'a [&'a TypeVar<'a>],
    first_own: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Superclasses<'a> {
    found: &'a [&'a Class<'a>],
    /// Whether the class names one that cannot be found.
    lacks_one: bool,
}

/// A direct superclass or superinterface.
pub(crate) struct Supertype<'a, 's> {
    pub(crate) class: &'a Class<'a>,
    /// `None` if the language implies it, and for an anonymous class.
    pub(crate) written: Option<&'s TypeRef>,
}

impl<'a> Classes<'a> {
    /// The type parameters of the enclosing instances of `class`, then its own.
    pub(crate) fn type_parameters(&self, class: &'a Class<'a>) -> &'a [&'a TypeVar<'a>] {
        self.load_type_parameters(class).all
    }

    pub(crate) fn own_type_parameters(&self, class: &'a Class<'a>) -> &'a [&'a TypeVar<'a>] {
        let parameters = self.load_type_parameters(class);
        &parameters.all[parameters.first_own..]
    }

    /// How many of [`Self::type_parameters`] belong to enclosing instances.
    pub(crate) fn outer_type_parameter_count(&self, class: &'a Class<'a>) -> usize {
        self.load_type_parameters(class).first_own
    }

    #[inline]
    fn load_type_parameters(&self, class: &'a Class<'a>) -> TypeParameters<'a> {
        *class.type_parameters.get_or_init(|| {
            let of_outer = match class.outer {
                Some(outer) if !class.flags.contains(Flags::STATIC) => with_stack(|| self.type_parameters(outer)),
                _ => &[],
            };
            let outline = class.unit.outline;
            let written = Signature::of(outline, class.symbol).type_parameters;
            let own = written.iter().map(|(name, _)| self.arena.alloc(TypeVar::declared(outline, *name, Some(class))));
            TypeParameters { all: self.arena.alloc_all(of_outer.iter().copied().chain(own)), first_own: of_outer.len() }
        })
    }

    /// The direct superclass, then the direct superinterfaces. For an interface, `Object` comes first.
    pub(crate) fn superclasses(&self, class: &'a Class<'a>) -> &'a [&'a Class<'a>] {
        self.load_superclasses(class).found
    }

    /// Whether a supertype of `class`, direct or not, cannot be found. It may then have any member and any supertype.
    /// `Object` does not count, as nothing is above it.
    pub(crate) fn lacks_a_supertype(&self, class: &'a Class<'a>) -> bool {
        self.ancestors(class).iter().any(|ancestor| self.load_superclasses(ancestor).lacks_one)
    }

    /// Whether what `class` extends cannot be found. `Object` then stands in for it among the superclasses.
    pub(crate) fn lacks_its_superclass(&self, class: &'a Class<'a>) -> bool {
        if !self.load_superclasses(class).lacks_one {
            return false;
        }
        let outline = class.unit.outline;
        let written = Signature::of(outline, class.symbol).result;
        written != TypeRef::Missing && self.written_class(&written, outline, self.header_scope(class)).is_none()
    }

    fn load_superclasses(&self, class: &'a Class<'a>) -> Superclasses<'a> {
        self.dependencies.memo(&class.superclasses, Superclasses { found: &[], lacks_one: false }, || {
            let signature = Signature::of(class.unit.outline, class.symbol);
            let (supertypes, lacks_one) = self.direct_supertypes(class, &signature);
            Superclasses { found: self.arena.alloc_all(supertypes.iter().map(|supertype| supertype.class)), lacks_one }
        })
    }

    /// Those that can be found, and whether any cannot.
    pub(crate) fn direct_supertypes<'s>(
        &self,
        class: &'a Class<'a>,
        signature: &'s Signature,
    ) -> (Vec<Supertype<'a, 's>>, bool) {
        if class.is_object {
            return (Vec::new(), false);
        }
        let mut supertypes = Vec::new();
        let mut lacks_one = false;
        let mut add = |found: Option<&'a Class<'a>>, written| match found {
            Some(found) if found == class => {}
            Some(found) => supertypes.push(Supertype { class: found, written }),
            None => lacks_one = true,
        };
        let scope = self.header_scope(class);
        let implied = |package: &str, name: &str| self.top_level_class(Name::of(package), Name::of(name));
        match (class.anonymous_base.get(), class.kind) {
            (Some(base), _) => add(base.as_class().map(|base| base.class), None),
            (None, SymbolKind::Enum) => add(implied("java.lang", "Enum"), None),
            (None, SymbolKind::Record) => add(implied("java.lang", "Record"), None),
            (None, SymbolKind::Annotation) => add(implied("java.lang.annotation", "Annotation"), None),
            (None, _) if signature.result == TypeRef::Missing => {}
            (None, _) => add(self.written_class(&signature.result, class.unit.outline, scope), Some(&signature.result)),
        }
        for interface in &signature.others {
            add(self.written_class(interface, class.unit.outline, scope), Some(interface));
        }
        if supertypes.first().is_none_or(|first| first.class.is_interface())
            && let Some(object) = self.top_level_class(JAVA_LANG, OBJECT)
        {
            supertypes.insert(0, Supertype { class: object, written: None });
        }
        (supertypes, lacks_one)
    }

    /// `class`, its superclasses in order, then all their interfaces. Records a look-up in each.
    #[inline]
    pub(crate) fn ancestors(&self, class: &'a Class<'a>) -> &'a [&'a Class<'a>] {
        self.dependencies.memo(&class.ancestors, &[], || {
            let mut all = vec![class];
            while let Some(&superclass) = self.superclasses(all[all.len() - 1]).first() {
                if superclass.is_interface() || all.contains(&superclass) || all.len() >= MAX_ANCESTORS {
                    break;
                }
                all.push(superclass);
            }
            let mut visited = 0;
            while visited < all.len() && all.len() < MAX_ANCESTORS {
                let ancestor = all[visited];
                self.dependencies.consult(&[owner::class(ancestor.key)]);
                for &above in self.superclasses(ancestor) {
                    if !all.contains(&above) {
                        all.push(above);
                    }
                }
                visited += 1;
            }
            self.arena.alloc_all(all)
        })
    }

    #[inline]
    pub(crate) fn is_subclass(&self, class: &'a Class<'a>, of: &'a Class<'a>) -> bool {
        class == of || of.is_object || self.ancestors(class).contains(&of)
    }

    /// The order in which javac lists supertypes (`Symbol.precedes`): those with the longest path up first, then by
    /// qualified name.
    pub(crate) fn precedence(&self, class: &'a Class<'a>) -> (Reverse<usize>, String) {
        let mut level = vec![class];
        let mut rank = 0;
        while !level.is_empty() && rank < self.ancestors(class).len() {
            rank += 1;
            level = level.iter().flat_map(|class| self.superclasses(class)).copied().collect();
            level.sort_by_key(|class| class.id);
            level.dedup();
        }
        (Reverse(rank), format!("{}.{}", class.unit.outline.container(class.symbol), class.simple_name()))
    }
}
