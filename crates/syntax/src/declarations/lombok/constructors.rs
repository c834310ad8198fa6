//! `@NoArgsConstructor`, `@RequiredArgsConstructor`, `@AllArgsConstructor`, the annotations that imply them, and
//! `@StandardException`.

use thermos_index::{Name, SymbolKind};

use super::non_null::is_non_null;
use super::{Outliner, Owner, Property, has_superclass, is_tolerated};
use crate::{Flags, Signature, TypeRef, ast};

/// Which fields a constructor takes.
#[derive(Clone, Copy)]
enum Arguments {
    None,
    Required,
    All,
}

const ANNOTATIONS: [(&str, Arguments); 3] = [
    ("NoArgsConstructor", Arguments::None),
    ("RequiredArgsConstructor", Arguments::Required),
    ("AllArgsConstructor", Arguments::All),
];
/// The first of these that a class has gives it a constructor, if nothing else does.
const IMPLYING: [(&str, Arguments, Flags); 3] = [
    ("Builder", Arguments::All, Flags::empty()),
    ("Value", Arguments::All, Flags::PUBLIC),
    ("Data", Arguments::Required, Flags::PUBLIC),
];
const EXCEPTION_PARAMETERS: [&[&str]; 4] = [&[], &["String"], &["Throwable"], &["String", "Throwable"]];

struct Constructor {
    arguments: Arguments,
    /// `None` for `AccessLevel.NONE`.
    access: Option<Flags>,
    /// The name of a static method that stands in for it.
    factory: Option<String>,
}

impl Arguments {
    fn include(self, field: &Property) -> bool {
        match self {
            Self::None => false,
            Self::Required => {
                let needs_value = field.flags.contains(Flags::FINAL) || is_non_null(field.modifiers);
                field.is_assignable() && needs_value && !field.is_initialized
            }
            Self::All => field.is_assignable(),
        }
    }
}

impl Outliner<'_> {
    pub(super) fn constructors(&mut self, owner: Owner, class: ast::Class, fields: &[Property]) {
        let mut has_no_arguments = has_constructor(class, &[]);
        for Constructor { arguments, access, factory } in self.planned_constructors(class) {
            let Some(access) = access else { continue };
            let taken = fields.iter().filter(|field| arguments.include(field));
            let parameters: Vec<_> = taken.map(|field| field.ty.clone()).collect();
            has_no_arguments |= parameters.is_empty();
            let flags = if factory.is_some() { Flags::PRIVATE } else { access };
            self.imply_constructor(owner, class, flags, parameters.clone());
            if let Some(factory) = factory {
                let type_parameters = self.type_parameters(class.type_parameters());
                let result = self.this_type(class);
                let signature = Signature { type_parameters, parameters, result, ..Signature::default() };
                self.imply(SymbolKind::Method, owner, access | Flags::STATIC, &factory, class.name(), &signature);
            }
        }
        let is_data = ["Data", "Value"].iter().any(|name| self.imports.has(class.modifiers(), name));
        if is_data && self.lombok.has_extra_constructor && !has_no_arguments && !has_superclass(class) {
            self.imply_constructor(owner, class, Flags::PRIVATE, Vec::new());
        }
        self.exception_constructors(owner, class);
    }

    fn exception_constructors(&mut self, owner: Owner, class: ast::Class) {
        let Some(annotation) = self.imports.find(class.modifiers(), "StandardException") else { return };
        let access = annotation.access("access").unwrap_or(Flags::PUBLIC);
        for types in EXCEPTION_PARAMETERS {
            if !has_constructor(class, types) {
                let parameters =
                    types.iter().map(|ty| self.class_type(&format!("java.lang.{ty}"), Vec::new())).collect();
                self.imply_constructor(owner, class, access, parameters);
            }
        }
    }

    pub(super) fn imply_constructor(
        &mut self,
        owner: Owner,
        class: ast::Class,
        flags: Flags,
        parameters: Vec<TypeRef>,
    ) {
        let signature = Signature { parameters, ..Signature::default() };
        self.imply(SymbolKind::Constructor, owner, flags, &class.name().text(), class.name(), &signature);
    }

    fn planned_constructors(&self, class: ast::Class) -> Vec<Constructor> {
        let modifiers = class.modifiers();
        let mut planned = Vec::new();
        for (name, arguments) in ANNOTATIONS {
            if let Some(annotation) = self.imports.find(modifiers, name) {
                let factory = annotation.name("staticName");
                planned.push(Constructor { arguments, access: annotation.access("access"), factory });
            }
        }
        let has_constructor = !planned.is_empty()
            || class.methods().any(|method| method.is_constructor() && !is_tolerated(method))
            || class.kind() == SymbolKind::Record
            || self.imports.has(modifiers, "SuperBuilder");
        if has_constructor {
            return planned;
        }
        for (name, arguments, access) in IMPLYING {
            if let Some(annotation) = self.imports.find(modifiers, name) {
                let factory = annotation.name("staticConstructor");
                return vec![Constructor { arguments, access: Some(access), factory }];
            }
        }
        Vec::new()
    }
}

/// Whether one is written whose parameters' types have these simple names.
pub(super) fn has_constructor(class: ast::Class, types: &[&str]) -> bool {
    class.methods().filter(|method| method.is_constructor()).any(|constructor| {
        let written = constructor.parameters().filter_map(ast::Parameter::ty).map(|ty| ty.simple_name().name());
        written.eq(types.iter().map(|ty| Name::of(ty)))
    })
}
