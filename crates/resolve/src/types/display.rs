//! Types as a person would write them.

use super::Ty;
use crate::Resolver;

impl<'a> Resolver<'a> {
    /// With simple names. A capture is shown as its bound, or inside type arguments as its wildcard.
    pub(crate) fn display(&self, ty: Ty<'a>) -> String {
        match self.shallow(ty) {
            Ty::Var(var) => match var.captured {
                Some(wildcard) if wildcard.is_super || wildcard.bound.is_object() => self.display(self.erase(ty)),
                Some(wildcard) => self.display(wildcard.bound),
                None => var.text.into(),
            },
            Ty::Class(class) => {
                if let Some(base) = class.class.anonymous_base.get() {
                    return self.display(base);
                }
                let name = class.class.unit.outline.text(class.class.declared().name);
                let outer = self.parameters(class.class).len() - self.own_parameters(class.class).len();
                let argument = |ty: &Ty<'a>| match ty {
                    Ty::Var(var) => self.display(var.captured.map_or(*ty, Ty::Wildcard)),
                    _ => self.display(*ty),
                };
                let own: Vec<_> = class.arguments.iter().skip(outer).map(argument).collect();
                if own.is_empty() { name.into() } else { format!("{name}<{}>", own.join(", ")) }
            }
            Ty::Array(element) => self.display(*element) + "[]",
            Ty::Wildcard(wildcard) if wildcard.is_super => format!("? super {}", self.display(wildcard.bound)),
            Ty::Wildcard(wildcard) if wildcard.bound.is_object() => "?".into(),
            Ty::Wildcard(wildcard) => format!("? extends {}", self.display(wildcard.bound)),
            Ty::Intersection(parts) => parts.iter().map(|part| self.display(*part)).collect::<Vec<_>>().join(" & "),
            Ty::Primitive(primitive) => primitive.keyword().into(),
            Ty::Void => "void".into(),
            Ty::Null => "null".into(),
            Ty::Unknown(_) | Ty::Infer(_) => "?".into(),
        }
    }
}
