//! Types as text.

use super::{ClassTy, Ty, TypeVar, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// As a person would write it: simple names, a capture as its bound or inside type arguments as its wildcard,
    /// an anonymous class as what it extends.
    Simple,
    /// Qualified names, and nothing left out.
    Exact,
}

impl<'a> Types<'_, 'a> {
    pub(crate) fn display(self, ty: Ty<'a>, style: Style) -> String {
        match ty.shallow() {
            Ty::Var(variable) => self.display_variable(variable, style),
            Ty::Class(class) => self.display_class(class, style),
            Ty::Array(component) => self.display(*component, style) + "[]",
            Ty::Wildcard(wildcard) if wildcard.is_super => format!("? super {}", self.display(wildcard.bound, style)),
            Ty::Wildcard(wildcard) if wildcard.bound.shallow().is_object() => "?".into(),
            Ty::Wildcard(wildcard) => format!("? extends {}", self.display(wildcard.bound, style)),
            Ty::Intersection(components) => {
                let components: Vec<_> = components.iter().map(|component| self.display(*component, style)).collect();
                components.join(" & ")
            }
            Ty::Primitive(primitive) => primitive.keyword().into(),
            Ty::Void => "void".into(),
            Ty::Null => "null".into(),
            Ty::Unknown(_) | Ty::Infer(_) if style == Style::Simple => "?".into(),
            Ty::Unknown(_) | Ty::Infer(_) => "<unknown>".into(),
        }
    }

    fn display_variable(self, variable: &'a TypeVar<'a>, style: Style) -> String {
        let Some(wildcard) = variable.captured else { return variable.text.into() };
        if style == Style::Exact {
            format!("capture of {}", self.display(Ty::Wildcard(wildcard), style))
        } else if wildcard.is_super || wildcard.bound.is_object() {
            self.display(self.erase(Ty::Var(variable)), style)
        } else {
            self.display(wildcard.bound, style)
        }
    }

    fn display_class(self, ty: &'a ClassTy<'a>, style: Style) -> String {
        let class = ty.class;
        if let Some(base) = class.anonymous_base.get() {
            let base = self.display(base, style);
            return if style == Style::Simple { base } else { format!("<anonymous {base}>") };
        }
        let outer_count = self.classes.outer_type_parameter_count(class).min(ty.arguments.len());
        let (of_outer, own) = ty.arguments.split_at(outer_count);

        let mut text = String::new();
        if style == Style::Exact {
            // A local class has no qualified name.
            text = match class.outer {
                Some(outer) => {
                    thermos_syntax::with_stack(|| self.display(self.class_type(outer, of_outer.iter().copied()), style))
                }
                None if class.enclosing().is_some() => String::new(),
                None => class.unit.outline.container(class.symbol),
            };
        }
        if !text.is_empty() {
            text.push('.');
        }
        text.push_str(class.simple_name());
        if !own.is_empty() {
            let arguments: Vec<_> = own.iter().map(|argument| self.display_argument(*argument, style)).collect();
            text.extend(["<", &arguments.join(", "), ">"]);
        }
        text
    }

    fn display_argument(self, argument: Ty<'a>, style: Style) -> String {
        match argument {
            Ty::Var(&TypeVar { captured: Some(wildcard), .. }) if style == Style::Simple => {
                self.display(Ty::Wildcard(wildcard), style)
            }
            _ => self.display(argument, style),
        }
    }
}
