//! What a type is (JLS 4), and what can be said of one without a look-up.

use std::cell::Cell;

use thermos_index::{Name, NameId, Outline};
use thermos_syntax::{Primitive, Span};

use crate::classes::{Class, OBJECT};

/// Equality is structural.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ty<'a> {
    /// Missing or in error, with its simple name if that is known. It is compatible with everything.
    Unknown(Name),
    Void,
    Null,
    Primitive(Primitive),
    Class(&'a ClassTy<'a>),
    Array(&'a Ty<'a>),
    Var(&'a TypeVar<'a>),
    Wildcard(&'a Wildcard<'a>),
    /// Behind a second reference, which keeps a `Ty` at two words.
    Intersection(&'a &'a [Ty<'a>]),
    Infer(&'a InferenceVar<'a>),
}

pub(crate) struct ClassTy<'a> {
    pub(crate) class: &'a Class<'a>,
    /// One for each type parameter, those of enclosing instances first; or none if the type is raw.
    pub(crate) arguments: &'a [Ty<'a>],
    pub(super) contents: Contents,
}

/// `?` is `? extends Object`.
#[derive(PartialEq)]
pub(crate) struct Wildcard<'a> {
    pub(crate) is_super: bool,
    pub(crate) bound: Ty<'a>,
}

/// A type parameter, or the capture of a wildcard.
pub(crate) struct TypeVar<'a> {
    pub(crate) name: Name,
    pub(crate) text: &'a str,
    /// Read it through [`super::Types::upper_bound`].
    pub(super) upper_bound: Cell<Ty<'a>>,
    /// The class that declares it, and resolves its bound on demand.
    pub(super) class: Option<&'a Class<'a>>,
    pub(crate) captured: Option<&'a Wildcard<'a>>,
    /// Its name in its declaration, once the file being resolved has come to that.
    pub(crate) span: Cell<Option<Span>>,
}

/// A type that is being inferred (JLS 18.1.1). Only `infer` changes it.
#[derive(Default)]
pub(crate) struct InferenceVar<'a> {
    pub(crate) value: Cell<Option<Ty<'a>>>,
    pub(crate) last_bound: Cell<Option<BoundId>>,
}

/// A position among all the bounds of one body's inference variables.
#[derive(Clone, Copy)]
pub(crate) struct BoundId(pub(crate) u32);

/// A member's signature with its names looked up. A field has only a result.
#[derive(Clone, Copy)]
pub(crate) struct MemberType<'a> {
    pub(crate) type_parameters: &'a [&'a TypeVar<'a>],
    pub(crate) parameters: &'a [Ty<'a>],
    pub(crate) result: Ty<'a>,
}

/// What a type contains, so that most need no traversal.
#[derive(Clone, Copy)]
pub(super) struct Contents {
    pub(super) size: u32,
    has_type_variables: bool,
    has_inference_variables: bool,
}

impl PartialEq for ClassTy<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.class == other.class && self.arguments == other.arguments)
    }
}

impl PartialEq for TypeVar<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl PartialEq for InferenceVar<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl<'a> TypeVar<'a> {
    pub(crate) fn declared(outline: &'a Outline, name: NameId, class: Option<&'a Class<'a>>) -> Self {
        Self { name: outline.name(name), text: outline.text(name), class, ..Self::unnamed() }
    }

    pub(super) fn capturing(wildcard: &'a Wildcard<'a>) -> Self {
        Self { captured: Some(wildcard), ..Self::unnamed() }
    }

    pub(super) fn unnamed() -> Self {
        Self {
            name: Name(0),
            text: "",
            upper_bound: Cell::new(Ty::UNKNOWN),
            class: None,
            captured: None,
            span: Cell::new(None),
        }
    }

    /// For a fresh variable, whose bound may mention it.
    pub(crate) fn set_upper_bound(&self, bound: Ty<'a>) {
        self.upper_bound.set(bound);
    }

    pub(crate) fn lower_bound(&self) -> Option<Ty<'a>> {
        self.captured.filter(|wildcard| wildcard.is_super).map(|wildcard| wildcard.bound)
    }
}

impl<'a> Ty<'a> {
    /// A type of which not even the name is known. It may be a primitive.
    pub(crate) const UNKNOWN: Self = Self::Unknown(Name(0));
    pub(crate) const BOOLEAN: Self = Self::Primitive(Primitive::Boolean);
    pub(crate) const INT: Self = Self::Primitive(Primitive::Int);

    #[inline]
    pub(crate) fn as_class(self) -> Option<&'a ClassTy<'a>> {
        match self {
            Self::Class(class) => Some(class),
            _ => None,
        }
    }

    pub(crate) fn is_primitive(self) -> bool {
        matches!(self, Self::Primitive(_))
    }

    pub(crate) fn is_unknown(self) -> bool {
        matches!(self, Self::Unknown(_))
    }

    pub(crate) fn is_wildcard(self) -> bool {
        matches!(self, Self::Wildcard(_))
    }

    pub(crate) fn is_object(self) -> bool {
        match self {
            Self::Class(ty) => ty.class.is_object,
            Self::Unknown(name) => name == OBJECT,
            _ => false,
        }
    }

    /// The type less all its array dimensions (JLS 10.1).
    pub(crate) fn element_type(mut self) -> Self {
        while let Self::Array(component) = self {
            self = *component;
        }
        self
    }

    /// The components of an intersection; any other type alone.
    pub(crate) fn components(&self) -> &[Self] {
        match self {
            Self::Intersection(components) => components,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn has_wildcards(self) -> bool {
        matches!(self, Self::Class(ty) if ty.arguments.iter().any(|argument| argument.is_wildcard()))
    }

    pub(crate) fn mentions_type_variables(self) -> bool {
        self.contents().has_type_variables
    }

    /// Whether it mentions an inference variable, with or without a value.
    pub(crate) fn is_open(self) -> bool {
        self.contents().has_inference_variables
    }

    /// Whether every inference variable in it has a value (JLS 18.1.1).
    pub(crate) fn is_proper(self) -> bool {
        let mut free = Vec::new();
        self.collect_free_variables(&mut free);
        free.is_empty()
    }

    /// This type, or if it is an inference variable with a value, that value.
    #[inline]
    pub(crate) fn shallow(mut self) -> Self {
        while let Self::Infer(variable) = self
            && let Some(value) = variable.value.get()
        {
            self = value;
        }
        self
    }

    /// Adds to `found` the inference variables in this type that have no value, each once.
    pub(crate) fn collect_free_variables(self, found: &mut Vec<&'a InferenceVar<'a>>) {
        let ty = self.shallow();
        if !ty.is_open() {
            return;
        }
        let parts = match ty {
            Self::Infer(variable) => {
                if !found.contains(&variable) {
                    found.push(variable);
                }
                return;
            }
            Self::Class(class) => class.arguments,
            Self::Intersection(components) => components,
            Self::Array(component) => std::slice::from_ref(component),
            Self::Wildcard(wildcard) | Self::Var(&TypeVar { captured: Some(wildcard), .. }) => {
                std::slice::from_ref(&wildcard.bound)
            }
            _ => return,
        };
        for part in parts {
            part.collect_free_variables(found);
        }
    }

    #[inline]
    pub(super) fn contents(self) -> Contents {
        match self {
            Self::Class(ty) => ty.contents,
            Self::Array(component) => Contents::around(std::slice::from_ref(component)),
            Self::Wildcard(wildcard) => Contents::around(std::slice::from_ref(&wildcard.bound)),
            Self::Intersection(components) => Contents::around(components),
            Self::Var(variable) => Contents {
                has_type_variables: true,
                has_inference_variables: variable.captured.is_some_and(|wildcard| wildcard.bound.is_open()),
                ..Contents::LEAF
            },
            Self::Infer(_) => Contents { has_inference_variables: true, ..Contents::LEAF },
            _ => Contents::LEAF,
        }
    }
}

impl Contents {
    pub(super) const LEAF: Self = Self { size: 1, has_type_variables: false, has_inference_variables: false };

    /// Of a type that is made of `parts`.
    pub(super) fn around(parts: &[Ty]) -> Self {
        let mut whole = Self::LEAF;
        for part in parts {
            let part = part.contents();
            whole.size += part.size;
            whole.has_type_variables |= part.has_type_variables;
            whole.has_inference_variables |= part.has_inference_variables;
        }
        whole
    }
}
