//! The type system: builds types, and derives one from another. It reads inference variables, but never changes them.

mod display;
mod glb;
mod overriding;
mod projection;
mod signatures;
mod transform;
mod ty;

pub(crate) use display::Style;
pub(crate) use glb::is_above_arrays;
pub(crate) use overriding::Overriding;
use thermos_index::Name;
use thermos_syntax::Primitive;
pub(crate) use transform::{Replacements, Substitution};
use ty::Contents;
pub(crate) use ty::{BoundId, ClassTy, InferenceVar, MemberType, Ty, TypeVar, Wildcard};

use crate::arena::Arena;
use crate::classes::{Class, Classes, JAVA_LANG, OBJECT};

/// A type with more parts than this is cut. That ends any expansion that would not end by itself.
const MAX_SIZE: u32 = 1_000;

/// In the order of [`Primitive::ALL`].
const BOXES: [Name; 8] = [
    Name::fixed("Boolean"),
    Name::fixed("Byte"),
    Name::fixed("Short"),
    Name::fixed("Character"),
    Name::fixed("Integer"),
    Name::fixed("Long"),
    Name::fixed("Float"),
    Name::fixed("Double"),
];

pub(crate) type TypeList<'a> = smallvec::SmallVec<[Ty<'a>; 4]>;

#[derive(Clone, Copy)]
pub(crate) struct Types<'r, 'a> {
    pub(crate) classes: &'r Classes<'a>,
}

impl<'a> Types<'_, 'a> {
    #[inline]
    pub(crate) fn arena(self) -> &'a Arena {
        self.classes.arena
    }

    /// `class` with `arguments`; raw if they are not as many as it needs.
    pub(crate) fn class_type(self, class: &'a Class<'a>, arguments: impl IntoIterator<Item = Ty<'a>>) -> Ty<'a> {
        let arguments = self.arena().alloc_all(arguments);
        let contents = Contents::around(arguments);
        if arguments.is_empty()
            || arguments.len() != self.classes.type_parameters(class).len()
            || contents.size > MAX_SIZE
        {
            return self.raw(class);
        }
        Ty::Class(self.arena().alloc(ClassTy { class, arguments, contents }))
    }

    /// `class` without type arguments.
    #[inline]
    pub(crate) fn raw(self, class: &'a Class<'a>) -> Ty<'a> {
        let create = || self.arena().alloc(ClassTy { class, arguments: &[], contents: Contents::LEAF });
        Ty::Class(class.raw_type.get_or_init(create))
    }

    /// JLS 4.8.
    #[inline]
    pub(crate) fn is_raw(self, ty: &ClassTy<'a>) -> bool {
        ty.arguments.is_empty() && !self.classes.type_parameters(ty.class).is_empty()
    }

    /// The type of `this` in `class`.
    pub(crate) fn this_type(self, class: &'a Class<'a>) -> Ty<'a> {
        *class.this_type.get_or_init(|| {
            self.class_type(class, self.classes.type_parameters(class).iter().map(|variable| Ty::Var(variable)))
        })
    }

    pub(crate) fn array(self, component: Ty<'a>) -> Ty<'a> {
        match component {
            Ty::Wildcard(wildcard) => self.with_bound(wildcard, self.array(wildcard.bound)),
            _ if component.contents().size > MAX_SIZE => Ty::UNKNOWN,
            _ => Ty::Array(self.arena().alloc(component)),
        }
    }

    pub(crate) fn with_dimensions(self, mut ty: Ty<'a>, dimensions: u32) -> Ty<'a> {
        for _ in 0..dimensions {
            ty = self.array(ty);
        }
        ty
    }

    /// `?`
    pub(crate) fn unbounded_wildcard(self) -> Ty<'a> {
        self.extends_wildcard(self.object())
    }

    /// `? extends bound`
    pub(crate) fn extends_wildcard(self, bound: Ty<'a>) -> Ty<'a> {
        self.wildcard(Wildcard { is_super: false, bound })
    }

    /// A wildcard of the same direction as `original`.
    fn with_bound(self, original: &Wildcard, bound: Ty<'a>) -> Ty<'a> {
        self.wildcard(Wildcard { is_super: original.is_super, bound })
    }

    /// A bound that is itself a wildcard, as substitution can make it, is flattened.
    pub(crate) fn wildcard(self, wildcard: Wildcard<'a>) -> Ty<'a> {
        match wildcard.bound {
            Ty::Wildcard(inner) if inner.is_super == wildcard.is_super => wildcard.bound,
            Ty::Wildcard(_) => self.unbounded_wildcard(),
            _ => Ty::Wildcard(self.arena().alloc(wildcard)),
        }
    }

    /// JLS 4.9.
    pub(crate) fn intersection(self, components: &[Ty<'a>]) -> Ty<'a> {
        match components {
            [] => self.object(),
            [only] => *only,
            _ => Ty::Intersection(self.arena().alloc(self.arena().alloc_all(components.iter().copied()))),
        }
    }

    /// A class of `java.lang`, raw.
    pub(crate) fn java_lang(self, name: Name) -> Ty<'a> {
        self.classes.top_level_class(JAVA_LANG, name).map_or(Ty::Unknown(name), |class| self.raw(class))
    }

    pub(crate) fn object(self) -> Ty<'a> {
        self.java_lang(OBJECT)
    }

    pub(crate) fn string(self) -> Ty<'a> {
        self.java_lang(const { Name::fixed("String") })
    }

    /// `Class<argument>`.
    pub(crate) fn class_of(self, argument: Ty<'a>) -> Ty<'a> {
        match self.java_lang(const { Name::fixed("Class") }) {
            Ty::Class(raw) => self.class_type(raw.class, [argument]),
            missing => missing,
        }
    }

    /// JLS 5.1.7.
    pub(crate) fn boxed(self, ty: Ty<'a>) -> Ty<'a> {
        match ty {
            Ty::Primitive(primitive) => self.java_lang(BOXES[primitive as usize]),
            _ => ty,
        }
    }

    /// The primitive that `ty` is, or unboxes to (JLS 5.1.8).
    pub(crate) fn unboxed(self, ty: Ty<'a>) -> Option<Primitive> {
        match ty {
            Ty::Primitive(primitive) => Some(primitive),
            Ty::Unknown(name) => primitive_in(name),
            Ty::Class(ty) if ty.class.unit.package == JAVA_LANG => primitive_in(ty.class.name),
            Ty::Var(_) | Ty::Intersection(_) => {
                let mut classes = self.bounds(ty).into_iter().filter(|bound| bound.as_class().is_some());
                classes.find_map(|class| self.unboxed(class))
            }
            _ => None,
        }
    }

    pub(crate) fn upper_bound(self, variable: &'a TypeVar<'a>) -> Ty<'a> {
        if let Some(class) = variable.class {
            // Resolving a class's header sets the bounds of its type parameters.
            self.supertypes(class);
        }
        self.instantiate(variable.upper_bound.get())
    }

    /// Whether a value of `ty` may have members or supertypes that cannot be seen, since a class is missing.
    pub(crate) fn is_incomplete(self, ty: Ty<'a>) -> bool {
        self.bounds(ty).into_iter().any(|bound| match bound {
            Ty::Unknown(_) => true,
            Ty::Class(class) => self.classes.lacks_a_supertype(class.class) || self.object().is_unknown(),
            _ => false,
        })
    }
}

/// The primitive that the class of `java.lang` with this name boxes.
fn primitive_in(class: Name) -> Option<Primitive> {
    let position = BOXES.iter().position(|name| *name == class)?;
    Some(Primitive::ALL[position])
}
