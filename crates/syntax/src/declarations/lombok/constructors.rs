//! `@NoArgsConstructor`, `@RequiredArgsConstructor` and `@AllArgsConstructor`, and the annotations that imply them.

use thermos_index::{Name, SymbolKind};

use super::{Outliner, Owner, Property};
use crate::{Flags, Signature, ast};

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
                let needs_value = field.flags.contains(Flags::FINAL)
                    || field.modifiers.has_annotation(const { Name::fixed("NonNull") });
                field.is_assignable() && needs_value && !field.is_initialized
            }
            Self::All => field.is_assignable(),
        }
    }
}

impl Outliner<'_> {
    pub(super) fn constructors(&mut self, owner: Owner, class: ast::Class, fields: &[Property]) {
        let name = class.name();
        for constructor in self.planned_constructors(class) {
            let Some(access) = constructor.access else { continue };
            let taken = fields.iter().filter(|field| constructor.arguments.include(field));
            let mut signature =
                Signature { parameters: taken.map(|field| field.ty.clone()).collect(), ..Signature::default() };
            let factory = constructor.factory.filter(|factory| !factory.is_empty());
            let flags = if factory.is_some() { Flags::PRIVATE } else { access };
            self.imply(SymbolKind::Constructor, owner, flags, &name.text(), name, &signature);
            if let Some(factory) = factory {
                signature.type_parameters = self.type_parameters(class.type_parameters());
                signature.result = self.this_type(class);
                self.imply(SymbolKind::Method, owner, access | Flags::STATIC, &factory, name, &signature);
            }
        }
    }

    fn planned_constructors(&self, class: ast::Class) -> Vec<Constructor> {
        let modifiers = class.modifiers();
        let mut planned = Vec::new();
        for (name, arguments) in ANNOTATIONS {
            if let Some(annotation) = self.imports.find(modifiers, name) {
                let factory = annotation.text("staticName");
                planned.push(Constructor { arguments, access: annotation.access("access"), factory });
            }
        }
        let has_constructor = !planned.is_empty()
            || class.methods().any(ast::Method::is_constructor)
            || class.kind() == SymbolKind::Record
            || self.imports.has(modifiers, "SuperBuilder");
        if has_constructor {
            return planned;
        }
        for (name, arguments, access) in IMPLYING {
            if let Some(annotation) = self.imports.find(modifiers, name) {
                let factory = annotation.text("staticConstructor");
                return vec![Constructor { arguments, access: Some(access), factory }];
            }
        }
        Vec::new()
    }
}
