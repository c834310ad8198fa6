//! `@FieldNameConstants`.

use thermos_index::SymbolKind;

use super::annotations::Annotation;
use super::{Outliner, Owner, Property, member_class};
use crate::{Flags, Signature, ast};

impl Outliner<'_> {
    /// Adds the class of constants, unless it is written.
    pub(super) fn field_name_constants(&mut self, owner: Owner, class: ast::Class) {
        let Some(annotation) = self.imports.find(class.modifiers(), "FieldNameConstants") else { return };
        let Some(access) = annotation.access("level") else { return };
        let name = self.constants_class_name(annotation);
        if member_class(class, &name).is_some() || self.named_fields(class, annotation).is_empty() {
            return;
        }
        let kind = if annotation.flag("asEnum") == Some(true) { SymbolKind::Enum } else { SymbolKind::Class };
        let flags = access | Flags::STATIC | Flags::FINAL;
        let symbol = self.imply(kind, owner, flags, &name, class.name(), &Signature::default());
        let constants = Owner { symbol, kind, class: None };
        self.add_constants(constants, class, annotation);
        if kind == SymbolKind::Enum {
            self.implicit_enum_members(constants, &name, class.name());
        }
    }

    /// A class of constants that is written in part gets the rest.
    pub(super) fn complete_written_constants(&mut self, owner: Owner, class: ast::Class, outer: ast::Class) {
        if let Some(annotation) = self.imports.find(outer.modifiers(), "FieldNameConstants")
            && class.name().text() == self.constants_class_name(annotation)
        {
            self.add_constants(owner, outer, annotation);
        }
    }

    fn constants_class_name(&self, annotation: Annotation) -> String {
        annotation.name("innerTypeName").or(self.lombok.constants_class.clone()).unwrap_or("Fields".into())
    }

    fn named_fields<'t>(&mut self, class: ast::Class<'t>, annotation: Annotation) -> Vec<Property<'t>> {
        let takes_all = annotation.flag("onlyExplicitlyIncluded") != Some(true);
        let mut fields = self.fields_of(class);
        fields.retain(|field| {
            let is_included = self.imports.has(field.modifiers, "FieldNameConstants.Include")
                || (takes_all && !field.flags.contains(Flags::STATIC));
            is_included && !self.imports.has(field.modifiers, "FieldNameConstants.Exclude")
        });
        fields
    }

    fn add_constants(&mut self, constants: Owner, class: ast::Class, annotation: Annotation) {
        let (kind, ty) = match constants.kind {
            SymbolKind::Enum => (SymbolKind::EnumConstant, self.constants_class_name(annotation)),
            _ => (SymbolKind::Field, "java.lang.String".into()),
        };
        let signature = Signature::of_field(self.class_type(&ty, Vec::new()));
        let flags = Flags::PUBLIC | Flags::STATIC | Flags::FINAL | Flags::ACCESSOR;
        for field in self.named_fields(class, annotation) {
            let mut name = field.name.text().into_owned();
            if self.lombok.uppercase_constants {
                name = in_capitals(&name);
            }
            let mut symbols = self.fields_called(constants, &name);
            if symbols.is_empty() {
                symbols.push(self.imply(kind, constants, flags, &name, field.name, &signature));
            }
            self.derive(field.name, &name, symbols);
        }
    }
}

/// `firstName` gives `FIRST_NAME`, and `isbnURL` gives `ISBN_U_R_L`.
fn in_capitals(name: &str) -> String {
    let mut capitals = String::new();
    for c in name.chars() {
        if c.is_uppercase() && !capitals.is_empty() {
            capitals.push('_');
        }
        capitals.extend(c.to_uppercase());
    }
    capitals
}
