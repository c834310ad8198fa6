//! The strings in Lombok's annotations that name a member.

use thermos_index::Name;

use super::annotations::{Annotation, Imports};
use crate::{Kind, Literal, Node, Span, ast, is_identifier};

/// What a string can name, in the class that the annotation is on or in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StringTarget {
    OwnField,
    /// Inherited or not.
    Field,
    /// Without parameters; inherited or not.
    Method,
    /// With one parameter.
    StaticMethod,
    MemberClass,
    /// One that is declared within [`MemberString::generated_at`], in the class or in its builder.
    GeneratedMethod,
}

#[derive(Debug, Clone, Copy)]
pub struct MemberString {
    /// Without the quotes.
    pub span: Span,
    pub name: Name,
    pub target: StringTarget,
    /// The variable that has the annotation, or else the name of the class.
    pub generated_at: Span,
}

/// Each annotation with one of its elements.
const ELEMENTS: [(&str, &str, StringTarget); 24] = [
    ("ToString", "of", StringTarget::OwnField),
    ("ToString", "exclude", StringTarget::OwnField),
    ("ToString.Include", "name", StringTarget::OwnField),
    ("EqualsAndHashCode", "of", StringTarget::OwnField),
    ("EqualsAndHashCode", "exclude", StringTarget::OwnField),
    ("EqualsAndHashCode.Include", "replaces", StringTarget::OwnField),
    ("Synchronized", "value", StringTarget::OwnField),
    ("Locked", "value", StringTarget::OwnField),
    ("Locked.Read", "value", StringTarget::OwnField),
    ("Locked.Write", "value", StringTarget::OwnField),
    ("Builder.ObtainVia", "field", StringTarget::Field),
    ("Builder.ObtainVia", "method", StringTarget::Method),
    ("Builder", "builderClassName", StringTarget::MemberClass),
    ("FieldNameConstants", "innerTypeName", StringTarget::MemberClass),
    ("Builder", "builderMethodName", StringTarget::GeneratedMethod),
    ("Builder", "buildMethodName", StringTarget::GeneratedMethod),
    ("SuperBuilder", "builderMethodName", StringTarget::GeneratedMethod),
    ("SuperBuilder", "buildMethodName", StringTarget::GeneratedMethod),
    ("Singular", "value", StringTarget::GeneratedMethod),
    ("NoArgsConstructor", "staticName", StringTarget::GeneratedMethod),
    ("RequiredArgsConstructor", "staticName", StringTarget::GeneratedMethod),
    ("AllArgsConstructor", "staticName", StringTarget::GeneratedMethod),
    ("Data", "staticConstructor", StringTarget::GeneratedMethod),
    ("Value", "staticConstructor", StringTarget::GeneratedMethod),
];

/// Those on `class` and on its fields and methods.
pub fn lombok_strings(class: ast::Class) -> Vec<MemberString> {
    let mut found = Vec::new();
    let class_name = class.name().span();
    add_strings(class.modifiers(), class_name, &mut found);
    for component in class.components() {
        add_strings(component.modifiers(), component.node().span(), &mut found);
    }
    for member in class.members() {
        if let Some(fields) = ast::Variables::cast(member) {
            add_strings(fields.modifiers(), member.span(), &mut found);
        } else if let Some(method) = ast::Method::cast(member)
            && !method.modifiers().annotations().is_empty()
        {
            add_strings(method.modifiers(), class_name, &mut found);
            for parameter in method.parameters() {
                add_strings(parameter.modifiers(), parameter.node().span(), &mut found);
            }
        }
    }
    found
}

fn add_strings(modifiers: ast::Modifiers, generated_at: Span, found: &mut Vec<MemberString>) {
    for written in modifiers.annotations().filter(|annotation| !annotation.arguments().is_empty()) {
        let annotation = Annotation(written);
        let simple_name = written.ty().simple_name().text();
        for (name, element, mut target) in ELEMENTS {
            if !name.ends_with(&*simple_name) {
                continue;
            }
            let values = annotation.values(element);
            if values.is_empty() || !Imports::of(written.ty().tree()).is_named(written.ty(), name) {
                continue;
            }
            if target == StringTarget::Method && annotation.flag("isStatic") == Some(true) {
                target = StringTarget::StaticMethod;
            }
            for (span, name) in values.into_iter().filter_map(quoted_name) {
                found.push(MemberString { span, name, target, generated_at });
            }
        }
    }
}

fn quoted_name(literal: Node) -> Option<(Span, Name)> {
    if literal.kind() != Kind::Literal(Literal::String) {
        return None;
    }
    let Span { start, end } = literal.span();
    let name = literal.span().of(literal.tree().text()).strip_prefix('"')?.strip_suffix('"')?;
    is_identifier(name).then(|| (Span { start: start + 1, end: end - 1 }, Name::of(name)))
}
