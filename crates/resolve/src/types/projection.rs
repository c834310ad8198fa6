//! Type projections (JLS 4.10.5): the nearest type without captures, which is what `var` stands for.

use super::{ClassTy, Ty, TypeList, TypeVar, Types, Wildcard};

/// The captures whose bounds are being projected. A bound may mention its own variable.
type Enclosing<'a> = Vec<&'a TypeVar<'a>>;

impl<'a> Types<'_, 'a> {
    #[inline]
    pub(crate) fn upward_projection(self, ty: Ty<'a>) -> Ty<'a> {
        self.project_up(ty, &mut Enclosing::new())
    }

    fn project_up(self, ty: Ty<'a>, enclosing: &mut Enclosing<'a>) -> Ty<'a> {
        if !mentions_capture(ty) {
            return ty;
        }
        match ty {
            Ty::Var(capture) if enclosing.contains(&capture) => self.object(),
            Ty::Var(capture) => {
                enclosing.push(capture);
                let projected = thermos_syntax::with_stack(|| self.project_up(self.upper_bound(capture), enclosing));
                enclosing.pop();
                projected
            }
            Ty::Array(component) => self.array(self.project_up(*component, enclosing)),
            Ty::Intersection(components) => {
                let components: TypeList = components.iter().map(|it| self.project_up(*it, enclosing)).collect();
                self.intersection(&components)
            }
            Ty::Class(class) => {
                let positions = 0..class.arguments.len();
                let arguments: TypeList = positions.map(|it| self.project_argument_up(class, it, enclosing)).collect();
                self.class_type(class.class, arguments)
            }
            _ => ty,
        }
    }

    fn project_argument_up(self, ty: &ClassTy<'a>, position: usize, enclosing: &mut Enclosing<'a>) -> Ty<'a> {
        let argument = ty.arguments[position];
        let lower = match argument {
            _ if !mentions_capture(argument) => return argument,
            Ty::Wildcard(wildcard) if wildcard.is_super => wildcard.bound,
            Ty::Wildcard(wildcard) => return self.extends_wildcard(self.project_up(wildcard.bound, enclosing)),
            _ => {
                let upper = self.project_up(argument, enclosing);
                let declared = self.upper_bound(self.classes.type_parameters(ty.class)[position]);
                if !upper.is_object() && (declared.mentions_type_variables() || declared != upper) {
                    return self.extends_wildcard(upper);
                }
                argument
            }
        };
        match self.project_down(lower, enclosing) {
            Some(bound) => self.wildcard(Wildcard { is_super: true, bound }),
            None => self.unbounded_wildcard(),
        }
    }

    /// `None` if no type without captures is below `ty`.
    fn project_down(self, ty: Ty<'a>, enclosing: &mut Enclosing<'a>) -> Option<Ty<'a>> {
        if !mentions_capture(ty) {
            return Some(ty);
        }
        match ty {
            Ty::Var(capture) => self.project_down(capture.lower_bound()?, enclosing),
            Ty::Array(component) => Some(self.array(self.project_down(*component, enclosing)?)),
            Ty::Intersection(components) => {
                let components = components.iter().map(|it| self.project_down(*it, enclosing));
                Some(self.intersection(&components.collect::<Option<TypeList>>()?))
            }
            Ty::Class(class) => {
                let arguments = class.arguments.iter().map(|it| self.project_argument_down(*it, enclosing));
                Some(self.class_type(class.class, arguments.collect::<Option<TypeList>>()?))
            }
            _ => None,
        }
    }

    fn project_argument_down(self, argument: Ty<'a>, enclosing: &mut Enclosing<'a>) -> Option<Ty<'a>> {
        match argument {
            _ if !mentions_capture(argument) => Some(argument),
            Ty::Wildcard(wildcard) if wildcard.is_super => {
                Some(self.wildcard(Wildcard { is_super: true, bound: self.project_up(wildcard.bound, enclosing) }))
            }
            Ty::Wildcard(wildcard) => Some(self.extends_wildcard(self.project_down(wildcard.bound, enclosing)?)),
            _ => None,
        }
    }
}

fn mentions_capture(ty: Ty) -> bool {
    match ty {
        _ if !ty.mentions_type_variables() => false,
        Ty::Var(variable) => variable.captured.is_some(),
        Ty::Class(class) => class.arguments.iter().copied().any(mentions_capture),
        Ty::Intersection(components) => components.iter().copied().any(mentions_capture),
        Ty::Array(component) => mentions_capture(*component),
        Ty::Wildcard(wildcard) => mentions_capture(wildcard.bound),
        _ => false,
    }
}
