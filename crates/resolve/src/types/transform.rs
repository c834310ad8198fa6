//! Substitution, erasure, capture, and a type's view of its supertypes.

use std::cell::Cell;

use smallvec::{SmallVec, smallvec};
use thermos_index::Name;

use super::{ClassTy, Ty, Var};
use crate::Resolver;
use crate::model::Class;

/// Bounds any walk up through bounds or supertypes, which in broken code can go round.
const MAX_STEPS: usize = 2_000;

/// Type variables and their values: a class's, and a method's.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mapping<'a> {
    pub(crate) class: (&'a [&'a Var<'a>], &'a [Ty<'a>]),
    pub(crate) method: (&'a [&'a Var<'a>], &'a [Ty<'a>]),
}

impl<'a> Resolver<'a> {
    pub(crate) fn mapping(&self, ty: &ClassTy<'a>) -> Mapping<'a> {
        Mapping { class: (self.parameters(ty.class), ty.arguments), ..Mapping::default() }
    }

    #[inline]
    pub(crate) fn substitute(&self, ty: Ty<'a>, mapping: &Mapping<'a>) -> Ty<'a> {
        let pairs = |(variables, values): (&'a [&'a Var<'a>], &'a [Ty<'a>])| variables.iter().zip(values);
        match ty {
            Ty::Var(var) => {
                pairs(mapping.method).chain(pairs(mapping.class)).find(|(each, _)| **each == var).map_or(ty, |it| *it.1)
            }
            _ if ty.mentions_variables() => self.map_parts(ty, &|part| self.substitute(part, mapping)),
            _ => ty,
        }
    }

    /// `ty` with `map` applied to the types that it is made of.
    pub(super) fn map_parts(&self, ty: Ty<'a>, map: &dyn Fn(Ty<'a>) -> Ty<'a>) -> Ty<'a> {
        match ty {
            Ty::Class(class) => self.class_type(class.class, class.arguments.iter().map(|each| map(*each))),
            Ty::Array(element) => self.array(map(*element)),
            Ty::Wildcard(wildcard) => self.wildcard(wildcard.is_super, map(wildcard.bound)),
            Ty::Intersection(parts) => {
                Ty::Intersection(self.alloc(self.alloc_all(parts.iter().map(|each| map(*each)))))
            }
            _ => ty,
        }
    }

    /// JLS 4.6.
    pub(crate) fn erase(&self, ty: Ty<'a>) -> Ty<'a> {
        let (mut ty, mut dimensions) = (ty, 0);
        for _ in 0..MAX_STEPS {
            ty = match self.shallow(ty) {
                Ty::Array(element) => {
                    dimensions += 1;
                    *element
                }
                Ty::Var(var) => self.upper(var),
                Ty::Intersection(parts) => parts[0],
                Ty::Wildcard(wildcard) if !wildcard.is_super => wildcard.bound,
                Ty::Wildcard(_) | Ty::Infer(_) => self.object(),
                other => {
                    let element = other.as_class().map_or(other, |ty| self.raw(ty.class));
                    return (0..dimensions).fold(element, |ty, _| self.array(ty));
                }
            };
        }
        Ty::UNKNOWN
    }

    /// JLS 5.1.10.
    #[inline]
    pub(crate) fn capture(&self, ty: Ty<'a>) -> Ty<'a> {
        match ty {
            Ty::Class(class) if ty.has_wildcards() => self.capture_class(class),
            _ => ty,
        }
    }

    fn capture_class(&self, ty: &'a ClassTy<'a>) -> Ty<'a> {
        let fresh = |argument: &Ty<'a>| match *argument {
            Ty::Wildcard(wildcard) => {
                let (upper, offset) = (Cell::new(Ty::UNKNOWN), Cell::new(None));
                Ty::Var(self.alloc(Var {
                    name: Name(0),
                    text: "",
                    upper,
                    class: None,
                    captured: Some(wildcard),
                    offset,
                }))
            }
            other => other,
        };
        let (parameters, arguments) = (self.parameters(ty.class), self.alloc_all(ty.arguments.iter().map(fresh)));
        let mapping = Mapping { class: (parameters, arguments), ..Mapping::default() };
        for ((parameter, old), new) in parameters.iter().zip(ty.arguments).zip(arguments) {
            let (Ty::Wildcard(wildcard), Ty::Var(var)) = (old, new) else { continue };
            let declared = self.substitute(self.upper(parameter), &mapping);
            var.upper.set(if wildcard.is_super { declared } else { self.glb(&[wildcard.bound, declared]) });
        }
        self.class_type(ty.class, arguments.iter().copied())
    }

    /// The class types whose members a value of `ty` has, captured.
    pub(crate) fn class_types(&self, ty: Ty<'a>) -> SmallVec<[Ty<'a>; 2]> {
        match ty {
            Ty::Class(_) => smallvec![self.capture(ty)],
            _ => self
                .bounds(ty)
                .into_iter()
                .map(|it| if matches!(it, Ty::Array(_)) { self.object() } else { self.capture(it) })
                .collect(),
        }
    }

    /// `ty` itself, or for a variable or an intersection the classes and arrays above it.
    pub(crate) fn bounds(&self, ty: Ty<'a>) -> SmallVec<[Ty<'a>; 2]> {
        let (mut found, mut pending, mut steps) = (SmallVec::new(), SmallVec::<[Ty<'a>; 4]>::from_slice(&[ty]), 0);
        while let Some(ty) = pending.pop().filter(|_| steps < MAX_STEPS) {
            steps += 1;
            match self.shallow(ty) {
                Ty::Var(var) => pending.push(self.upper(var)),
                Ty::Intersection(parts) => pending.extend(parts.iter().rev().copied()),
                Ty::Wildcard(wildcard) => pending.push(if wildcard.is_super { self.object() } else { wildcard.bound }),
                other => found.push(other),
            }
        }
        found
    }

    /// The supertype of `ty` whose class is `target`.
    pub(crate) fn as_super(&self, ty: Ty<'a>, target: &'a Class<'a>) -> Option<&'a ClassTy<'a>> {
        let Ty::Class(mut ty) = ty else {
            let found =
                self.bounds(ty).into_iter().filter_map(|bound| self.as_super(Ty::Class(bound.as_class()?), target));
            return found.min_by_key(|each| each.arguments.is_empty());
        };
        if ty.class == target {
            return Some(ty);
        }
        if !self.is_subclass(ty.class, target) {
            return None;
        }
        for _ in 0..MAX_STEPS {
            if self.parameters(target).is_empty() || self.is_raw(ty) {
                break;
            }
            let direct = self.supertypes(ty.class).iter().find(|each| self.is_subclass(each.class, target))?;
            ty = self.substitute(Ty::Class(direct), &self.mapping(ty)).as_class()?;
            if ty.class == target {
                return Some(ty);
            }
        }
        self.raw(target).as_class()
    }
}
