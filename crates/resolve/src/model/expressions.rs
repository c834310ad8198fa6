//! The type that an expression has, and the one that its place asks for.

use std::fmt;

use thermos_syntax::ast::{self, View};
use thermos_syntax::{Kind, Node};

use super::Model;
use crate::calls::Calls;
use crate::infer::Inference;
use crate::types::{Style, Ty, Types};

/// A type in a model. It is displayed as a person would write it.
#[derive(Clone, Copy)]
pub struct Type<'r, 'a> {
    types: Types<'r, 'a>,
    pub(super) ty: Ty<'a>,
}

impl Type<'_, '_> {
    /// With qualified names, captures and anonymous classes.
    pub fn exact_text(self) -> String {
        self.types.display(self.ty, Style::Exact)
    }

    /// Whether its class is missing, or the expression in error.
    pub fn is_unknown(self) -> bool {
        self.ty.is_unknown()
    }
}

impl fmt::Display for Type<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.types.display(self.ty, Style::Simple))
    }
}

impl<'r, 'a, 't> Model<'r, 'a, 't> {
    pub(super) fn wrap(&self, ty: Ty<'a>) -> Type<'r, 'a> {
        Type { types: self.types, ty: self.types.instantiate(ty) }
    }

    /// `None` for what is no expression, such as the name of a type, and outside the model's region.
    pub fn type_of(&self, expression: Node<'t>) -> Option<Type<'r, 'a>> {
        let node = expression.unparenthesized();
        match self.record.types.get(&node.id()) {
            _ if !node.is_present() => None,
            Some(ty) => Some(self.wrap(*ty)),
            // No functional interface was found for it.
            None if matches!(node.kind(), Kind::Lambda | Kind::MethodReference) => {
                self.record.scopes.contains_key(&node.id()).then(|| self.wrap(Ty::UNKNOWN))
            }
            None => None,
        }
    }

    /// The type that the value goes to: a variable's, a parameter's, a result's. `None` if any would do.
    pub fn expected_type_of(&self, expression: Node<'t>) -> Option<Type<'r, 'a>> {
        let mut node = expression;
        let ty = loop {
            if let Some(ty) = self.record.expected_types.get(&node.id()) {
                break *ty;
            }
            let parent = node.parent()?;
            node = match parent.view() {
                View::Parenthesized(_) => parent,
                View::Conditional(conditional) if conditional.condition() != node => parent,
                View::Case(case) if case.is_rule() && case.guard() != Some(node) => parent.parent()?,
                View::Yield(_) => parent.ancestors().find(|it| it.kind() == Kind::Switch { is_expression: true })?,
                View::Lambda(lambda) => break self.lambda_result(lambda)?,
                View::Return(_) => break self.lambda_result(parent.ancestors().find_map(ast::Lambda::cast)?)?,
                _ => break self.parameter_for(node)?,
            };
        };
        (ty != Ty::UNKNOWN && ty != Ty::Void).then(|| self.wrap(ty))
    }

    fn lambda_result(&self, lambda: ast::Lambda<'t>) -> Option<Ty<'a>> {
        let interface = *self.record.types.get(&lambda.node().id())?;
        let infer = Inference::new(self.types);
        Some(Calls::new(self.lookup, &infer).function_type(interface)?.result)
    }
}
