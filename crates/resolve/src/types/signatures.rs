//! Signatures as an outline has them, to types with their names looked up.

use thermos_index::{Name, Outline, SymbolKind};
use thermos_syntax::{Signature, TypeRef};

use super::{ClassTy, MemberType, Ty, TypeVar, Types, Wildcard};
use crate::classes::{Class, Entry, Member, NamedType, Scope};

impl<'a> Types<'_, 'a> {
    /// The direct supertypes, the superclass first. Also gives the class's type parameters their bounds.
    pub(crate) fn supertypes(self, class: &'a Class<'a>) -> &'a [&'a ClassTy<'a>] {
        self.classes.dependencies.memo(&class.supertypes, &[], || {
            let outline = class.unit.outline;
            let signature = Signature::of(outline, class.symbol);
            let scope = self.classes.header_scope(class);
            self.set_bounds(self.classes.own_type_parameters(class), &signature, outline, scope);

            let (found, _) = self.classes.direct_supertypes(class, &signature);
            let types = found.iter().map(|supertype| match (supertype.written, class.anonymous_base.get()) {
                (Some(written), _) => self.written_type(written, outline, scope),
                (None, Some(base @ Ty::Class(ty))) if ty.class == supertype.class => base,
                // `Enum<E>` (JLS 8.9).
                (None, _) if class.kind == SymbolKind::Enum => {
                    self.class_type(supertype.class, [self.this_type(class)])
                }
                (None, _) => self.raw(supertype.class),
            });
            self.arena().alloc_all(types.filter_map(Ty::as_class))
        })
    }

    #[inline]
    pub(crate) fn member_type(self, member: &'a Member<'a>) -> &'a MemberType<'a> {
        let in_cycle = &MemberType { type_parameters: &[], parameters: &[], result: Ty::UNKNOWN };
        self.classes.dependencies.memo(&member.signature, in_cycle, || self.resolve_member_type(member))
    }

    fn resolve_member_type(self, member: &'a Member<'a>) -> &'a MemberType<'a> {
        let arena = self.arena();
        let outline = member.owner.unit.outline;
        let signature = Signature::of(outline, member.symbol);
        let names = signature.type_parameters.iter().map(|(name, _)| *name);
        let type_parameters = arena.alloc_all(names.map(|name| arena.alloc(TypeVar::declared(outline, name, None))));
        let mut scope = self.classes.body_scope(member.owner);
        if !type_parameters.is_empty() {
            scope = self.classes.extend(scope, Entry::TypeVariables(type_parameters));
            self.set_bounds(type_parameters, &signature, outline, scope);
        }
        arena.alloc(MemberType {
            type_parameters,
            parameters: self.written_types(&signature.parameters, outline, scope),
            result: self.written_type(&signature.result, outline, scope),
        })
    }

    fn set_bounds(self, variables: &[&'a TypeVar<'a>], signature: &Signature, outline: &Outline, scope: &'a Scope<'a>) {
        for (variable, (_, bounds)) in variables.iter().zip(&signature.type_parameters) {
            variable.upper_bound.set(self.intersection(self.written_types(bounds, outline, scope)));
        }
    }

    fn written_types(self, written: &[TypeRef], outline: &Outline, scope: &'a Scope<'a>) -> &'a [Ty<'a>] {
        self.arena().alloc_all(written.iter().map(|ty| self.written_type(ty, outline, scope)))
    }

    fn written_type(self, written: &TypeRef, outline: &Outline, scope: &'a Scope<'a>) -> Ty<'a> {
        match written {
            TypeRef::Missing => Ty::UNKNOWN,
            TypeRef::Void => Ty::Void,
            TypeRef::Primitive(primitive) => Ty::Primitive(*primitive),
            TypeRef::Array(component) => self.array(self.written_type(component, outline, scope)),
            TypeRef::Wildcard { bound, .. } if **bound == TypeRef::Missing => self.unbounded_wildcard(),
            TypeRef::Wildcard { is_super, bound } => {
                self.wildcard(Wildcard { is_super: *is_super, bound: self.written_type(bound, outline, scope) })
            }
            TypeRef::Named { package, parts } => {
                let package = package.map(|package| outline.name(package));
                let names = parts.iter().map(|(name, _)| (outline.name(*name), outline.text(*name)));
                // Each class of `Outer<A>.Inner<B>` is the qualifier of the next.
                let mut so_far = None;
                let found = self.classes.dotted_type(package, names, scope, |position, named| {
                    let (_, arguments) = &parts[position];
                    so_far = Some(match named {
                        NamedType::Variable(variable) => Ty::Var(variable),
                        NamedType::Class(class) => {
                            self.parameterize(class, self.written_types(arguments, outline, scope), so_far, scope)
                        }
                    });
                });
                match (found, so_far) {
                    (Some(_), Some(ty)) => ty,
                    _ => Ty::Unknown(parts.last().map_or(Name(0), |(name, _)| outline.name(*name))),
                }
            }
        }
    }

    /// `class` with its own type `arguments` (JLS 4.5). Those of an enclosing instance come from the `qualifier` if
    /// one is written, or else from the class around `scope` that has `class` as a member.
    pub(crate) fn parameterize(
        self,
        class: &'a Class<'a>,
        arguments: &[Ty<'a>],
        qualifier: Option<Ty<'a>>,
        scope: &'a Scope<'a>,
    ) -> Ty<'a> {
        let outer_count = self.classes.outer_type_parameter_count(class);
        let needs_outer = outer_count > 0 && arguments.len() == self.classes.own_type_parameters(class).len();
        let Some(outer) = class.outer.filter(|_| needs_outer) else {
            return self.class_type(class, arguments.iter().copied());
        };
        let enclosing_instance = qualifier.or_else(|| {
            let enclosing = scope.classes().find(|enclosing| self.classes.is_subclass(enclosing, outer))?;
            Some(self.this_type(enclosing))
        });
        match enclosing_instance.and_then(|ty| self.as_super(ty, outer)) {
            Some(outer) if !outer.arguments.is_empty() => {
                self.class_type(class, outer.arguments.iter().chain(arguments).copied())
            }
            _ if arguments.is_empty() => self.raw(class),
            _ => {
                let unknown_outer = std::iter::repeat_n(self.unbounded_wildcard(), outer_count);
                self.class_type(class, unknown_outer.chain(arguments.iter().copied()))
            }
        }
    }
}
