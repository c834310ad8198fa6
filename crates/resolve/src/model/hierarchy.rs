//! Type parameters and supertypes. Which classes a class extends is settled first, without their type arguments,
//! since those may name its inherited members.

use std::cmp::Reverse;

use thermos_index::{Name, SymbolKind};
use thermos_syntax::{Flags, Signature, TypeRef};

use super::{Class, JAVA_LANG};
use crate::Resolver;
use crate::keys::owner;
use crate::types::{ClassTy, Ty, Var};

/// Bounds the work on a hierarchy that no compiler would take.
const MAX_ANCESTORS: usize = 2_000;

impl<'a> Resolver<'a> {
    /// The type parameters of the enclosing instances of `class`, then its own.
    pub(crate) fn parameters(&self, class: &'a Class<'a>) -> &'a [&'a Var<'a>] {
        self.split_parameters(class).0
    }

    pub(crate) fn own_parameters(&self, class: &'a Class<'a>) -> &'a [&'a Var<'a>] {
        let (all, own) = self.split_parameters(class);
        &all[all.len() - own..]
    }

    #[inline]
    fn split_parameters(&self, class: &'a Class<'a>) -> (&'a [&'a Var<'a>], usize) {
        *class.parameters.get_or_init(|| {
            let outer = class.outer.filter(|_| !class.flags.contains(Flags::STATIC));
            let outer = outer.map_or(&[][..], |outer| thermos_syntax::with_stack(|| self.parameters(outer)));
            let (outline, own) = (class.unit.outline, Signature::of(class.unit.outline, class.symbol).type_parameters);
            let variables = own.iter().map(|(name, _)| self.alloc(Var::declared(outline, *name, Some(class))));
            (self.alloc_all(outer.iter().copied().chain(variables)), own.len())
        })
    }

    /// The type of `this` in `class`.
    pub(crate) fn this_type(&self, class: &'a Class<'a>) -> Ty<'a> {
        *class.this.get_or_init(|| self.class_type(class, self.parameters(class).iter().map(|var| Ty::Var(var))))
    }

    /// The direct supertypes, the superclass first. Also gives the type parameters their bounds.
    pub(crate) fn supertypes(&self, class: &'a Class<'a>) -> &'a [&'a ClassTy<'a>] {
        self.memo(&class.supertypes, &[], || {
            let (signature, scope) = (Signature::of(class.unit.outline, class.symbol), self.header_scope(class));
            self.set_bounds(self.own_parameters(class), &signature, class.unit.outline, scope);
            self.direct_supertypes(class, &signature, |ty| self.resolve_type(ty, class.unit.outline, scope))
        })
    }

    pub(crate) fn superclasses(&self, class: &'a Class<'a>) -> &'a [&'a Class<'a>] {
        self.memo(&class.superclasses, &[], || {
            let (signature, scope) = (Signature::of(class.unit.outline, class.symbol), self.header_scope(class));
            let erased =
                |ty: &TypeRef| self.resolve_class(ty, class.unit.outline, scope).map_or(Ty::UNKNOWN, |it| self.raw(it));
            self.alloc_all(self.direct_supertypes(class, &signature, erased).iter().map(|ty| ty.class))
        })
    }

    fn direct_supertypes(
        &self,
        class: &'a Class<'a>,
        signature: &Signature,
        resolve: impl Fn(&TypeRef) -> Ty<'a>,
    ) -> &'a [&'a ClassTy<'a>] {
        if class.is_object {
            return &[];
        }
        let named = |package, name, arguments: &[Ty<'a>]| {
            self.find_class(package, name)
                .map_or(Ty::UNKNOWN, |class| self.class_type(class, arguments.iter().copied()))
        };
        let written = class.anonymous_base.get().unwrap_or_else(|| resolve(&signature.result));
        let implied = match class.kind {
            _ if matches!(written, Ty::Class(_)) => Ty::UNKNOWN,
            SymbolKind::Enum => named(JAVA_LANG, Name::fixed("Enum"), &[self.this_type(class)]),
            SymbolKind::Record => named(JAVA_LANG, Name::fixed("Record"), &[]),
            SymbolKind::Annotation => named(Name::fixed("java.lang.annotation"), Name::fixed("Annotation"), &[]),
            _ => Ty::UNKNOWN,
        };
        let all = [written, implied].into_iter().chain(signature.others.iter().map(resolve));
        let mut all: Vec<_> = all.filter_map(Ty::as_class).filter(|ty| ty.class != class).collect();
        if all.first().is_none_or(|first| first.class.is_interface()) {
            all.splice(..0, self.object().as_class());
        }
        self.alloc_all(all)
    }

    /// `class`, its superclasses in order, then all their interfaces. Records a look-up in each.
    #[inline]
    pub(crate) fn ancestors(&self, class: &'a Class<'a>) -> &'a [&'a Class<'a>] {
        self.memo(&class.ancestors, &[], || {
            let mut all = vec![class];
            while let Some(&next) = self.superclasses(all[all.len() - 1]).first()
                && !next.is_interface()
                && !all.contains(&next)
                && all.len() < MAX_ANCESTORS
            {
                all.push(next);
            }
            let mut at = 0;
            while let Some(&next) = all.get(at).filter(|_| all.len() < MAX_ANCESTORS) {
                self.consult(&[owner::class(next.key.0)]);
                let new: Vec<_> = self.superclasses(next).iter().filter(|each| !all.contains(each)).collect();
                all.extend(new);
                at += 1;
            }
            self.alloc_all(all)
        })
    }

    /// The order in which javac lists supertypes: those with the longest path up first, then by qualified name.
    pub(crate) fn precedence(&self, class: &'a Class<'a>) -> (Reverse<usize>, String) {
        let above = |level: &Vec<&'a Class<'a>>| {
            let mut next: Vec<_> = level.iter().flat_map(|each| self.superclasses(each)).copied().collect();
            next.sort_by_key(|each| each.id);
            next.dedup();
            (!next.is_empty()).then_some(next)
        };
        let (outline, levels) = (class.unit.outline, std::iter::successors(Some(vec![class]), above));
        (
            Reverse(levels.take(self.ancestors(class).len()).count()),
            outline.container(class.symbol) + "." + outline.text(class.declared().name),
        )
    }

    #[inline]
    pub(crate) fn is_subclass(&self, class: &'a Class<'a>, of: &'a Class<'a>) -> bool {
        class == of || of.is_object || self.ancestors(class).contains(&of)
    }
}
