//! `var`, which is no name, but stands for the type of its variable.

use thermos_index::Name;
use thermos_resolve::{Model, Subject};
use thermos_syntax::ast::View;
use thermos_syntax::{Span, is_lombok_val};

pub(crate) struct InferredType {
    /// Of `var`, or of Lombok's `val`.
    pub(crate) keyword: Span,
    pub(crate) variable: Subject,
}

impl InferredType {
    pub(crate) fn at(model: &Model, offset: u32) -> Option<Self> {
        let (ty, name) = model.tree().path_to(offset).find_map(|node| {
            let (ty, name) = match node.view() {
                View::Variables(variables) => (variables.ty(), variables.declarators().next()?.name()),
                View::Parameter(parameter) => (parameter.ty()?, parameter.name()),
                _ => return None,
            };
            ty.span().touches(offset).then_some((ty, name))
        })?;
        if ty.name() != const { Name::fixed("var") } && !is_lombok_val(ty) {
            return None;
        }
        let variable = model.subjects_at(name.span().start).into_iter().next()?;
        Some(Self { keyword: ty.span(), variable })
    }
}
