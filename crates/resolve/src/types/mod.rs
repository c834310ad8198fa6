//! Types (JLS 4), and the operations that build one from another.

mod display;
pub(crate) mod inference;
mod lattice;
mod solving;
mod subtyping;
mod transform;

use std::cell::Cell;

use thermos_index::{Name, NameId, Outline};
use thermos_syntax::Primitive;
pub(crate) use transform::Mapping;

use crate::Resolver;
use crate::model::{Class, JAVA_LANG};

/// A type with more parts than this is unknown. That ends any expansion that would not end by itself.
const MAX_SIZE: u32 = 1_000;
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
    Var(&'a Var<'a>),
    Wildcard(&'a Wildcard<'a>),
    Intersection(&'a &'a [Ty<'a>]),
    /// An inference variable.
    Infer(u32),
}

pub(crate) struct ClassTy<'a> {
    pub(crate) class: &'a Class<'a>,
    /// One for each of [`Resolver::parameters`], or none if the type is raw.
    pub(crate) arguments: &'a [Ty<'a>],
    shape: Shape,
}

#[derive(PartialEq)]
pub(crate) struct Wildcard<'a> {
    pub(crate) is_super: bool,
    pub(crate) bound: Ty<'a>,
}

/// A type parameter, or the capture of a wildcard.
pub(crate) struct Var<'a> {
    pub(crate) name: Name,
    text: &'a str,
    /// Read it through [`Resolver::upper`].
    pub(crate) upper: Cell<Ty<'a>>,
    /// The class that declares it, and resolves its bound on demand.
    class: Option<&'a Class<'a>>,
    captured: Option<&'a Wildcard<'a>>,
    /// Where it is declared, once the file being resolved has come to it.
    pub(crate) offset: Cell<Option<u32>>,
}

/// What a type contains, so that most need no traversal.
#[derive(Clone, Copy, Default)]
struct Shape {
    size: u32,
    has_variables: bool,
    is_open: bool,
}

impl PartialEq for ClassTy<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.class == other.class && self.arguments == other.arguments)
    }
}

impl PartialEq for Var<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl<'a> Var<'a> {
    pub(crate) fn declared(outline: &'a Outline, name: NameId, class: Option<&'a Class<'a>>) -> Self {
        let (name, text) = (outline.name(name), outline.text(name));
        Self { name, text, upper: Cell::new(Ty::UNKNOWN), class, captured: None, offset: Cell::new(None) }
    }

    pub(crate) fn lower_bound(&self) -> Option<Ty<'a>> {
        self.captured.filter(|wildcard| wildcard.is_super).map(|wildcard| wildcard.bound)
    }
}

impl<'a> Ty<'a> {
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

    pub(crate) fn is_object(self) -> bool {
        matches!(self, Self::Class(ty) if ty.class.is_object) || self == Self::Unknown(Name::fixed("Object"))
    }

    /// The type less its array dimensions.
    pub(crate) fn innermost(mut self) -> Self {
        while let Self::Array(element) = self {
            self = *element;
        }
        self
    }

    pub(crate) fn has_wildcards(self) -> bool {
        matches!(self, Self::Class(ty) if ty.arguments.iter().any(|argument| matches!(argument, Self::Wildcard(_))))
    }

    pub(crate) fn mentions_variables(self) -> bool {
        self.shape().has_variables
    }

    /// Whether it mentions an inference variable, with or without a value.
    pub(crate) fn is_open(self) -> bool {
        self.shape().is_open
    }

    #[inline]
    fn shape(self) -> Shape {
        match self {
            Self::Class(ty) => ty.shape,
            Self::Array(element) => Shape::of([*element]),
            Self::Wildcard(wildcard) => Shape::of([wildcard.bound]),
            Self::Intersection(parts) => Shape::of(parts.iter().copied()),
            Self::Var(var) => {
                Shape { size: 1, has_variables: true, is_open: var.captured.is_some_and(|it| it.bound.is_open()) }
            }
            Self::Infer(_) => Shape { size: 1, has_variables: false, is_open: true },
            _ => Shape { size: 1, ..Shape::default() },
        }
    }
}

impl Shape {
    fn of<'a>(parts: impl IntoIterator<Item = Ty<'a>>) -> Self {
        parts.into_iter().map(Ty::shape).fold(Self { size: 1, ..Self::default() }, |a, b| Self {
            size: a.size + b.size,
            has_variables: a.has_variables || b.has_variables,
            is_open: a.is_open || b.is_open,
        })
    }
}

impl<'a> Resolver<'a> {
    /// `class` with `arguments`; raw if they are not as many as it needs.
    pub(crate) fn class_type(&self, class: &'a Class<'a>, arguments: impl IntoIterator<Item = Ty<'a>>) -> Ty<'a> {
        let arguments = self.alloc_all(arguments);
        let shape = Shape::of(arguments.iter().copied());
        if arguments.is_empty() || arguments.len() != self.parameters(class).len() || shape.size > MAX_SIZE {
            return self.raw(class);
        }
        Ty::Class(self.alloc(ClassTy { class, arguments, shape }))
    }

    #[inline]
    pub(crate) fn raw(&self, class: &'a Class<'a>) -> Ty<'a> {
        Ty::Class(class.erased.get_or_init(|| self.alloc(ClassTy { class, arguments: &[], shape: Shape::of([]) })))
    }

    #[inline]
    pub(crate) fn is_raw(&self, ty: &ClassTy<'a>) -> bool {
        ty.arguments.is_empty() && !self.parameters(ty.class).is_empty()
    }

    pub(crate) fn array(&self, element: Ty<'a>) -> Ty<'a> {
        match element {
            Ty::Wildcard(wildcard) => self.wildcard(wildcard.is_super, self.array(wildcard.bound)),
            _ if element.shape().size > MAX_SIZE => Ty::UNKNOWN,
            _ => Ty::Array(self.alloc(element)),
        }
    }

    pub(crate) fn wildcard(&self, is_super: bool, bound: Ty<'a>) -> Ty<'a> {
        match bound {
            Ty::Wildcard(inner) if inner.is_super == is_super => bound,
            Ty::Wildcard(_) => self.wildcard(false, self.object()),
            _ => Ty::Wildcard(self.alloc(Wildcard { is_super, bound })),
        }
    }

    pub(crate) fn intersection(&self, parts: &[Ty<'a>]) -> Ty<'a> {
        match parts {
            [] => self.object(),
            [only] => *only,
            _ => Ty::Intersection(self.alloc(self.alloc_all(parts.iter().copied()))),
        }
    }

    /// A class of `java.lang`, raw.
    pub(crate) fn lang(&self, name: Name) -> Ty<'a> {
        self.find_class(JAVA_LANG, name).map_or(Ty::Unknown(name), |class| self.raw(class))
    }

    pub(crate) fn object(&self) -> Ty<'a> {
        self.lang(const { Name::fixed("Object") })
    }

    pub(crate) fn string(&self) -> Ty<'a> {
        self.lang(const { Name::fixed("String") })
    }

    /// `Class<argument>`.
    pub(crate) fn class_of(&self, argument: Ty<'a>) -> Ty<'a> {
        let class = self.lang(const { Name::fixed("Class") });
        class.as_class().map_or(class, |raw| self.class_type(raw.class, [argument]))
    }

    pub(crate) fn boxed(&self, ty: Ty<'a>) -> Ty<'a> {
        match ty {
            Ty::Primitive(primitive) => self.lang(BOXES[primitive as usize]),
            _ => ty,
        }
    }

    /// The primitive that `ty` is, or unboxes to.
    pub(crate) fn unboxed(&self, ty: Ty<'a>) -> Option<Primitive> {
        let of = |name| BOXES.iter().position(|each| *each == name).map(|at| Primitive::ALL[at]);
        let of_class =
            |ty: Ty<'a>| ty.as_class().filter(|ty| ty.class.unit.package == JAVA_LANG).and_then(|ty| of(ty.class.name));
        match ty {
            Ty::Primitive(primitive) => Some(primitive),
            Ty::Unknown(name) => of(name),
            Ty::Class(_) => of_class(ty),
            Ty::Var(_) | Ty::Intersection(_) => self.class_types(ty).into_iter().find_map(of_class),
            _ => None,
        }
    }

    pub(crate) fn upper(&self, var: &'a Var<'a>) -> Ty<'a> {
        if let Some(class) = var.class {
            self.supertypes(class);
        }
        self.instantiate(var.upper.get())
    }
}
