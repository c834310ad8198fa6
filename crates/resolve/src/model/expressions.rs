//! The type that an expression has, and the one that its place asks for.

use std::fmt;

use thermos_index::Name;
use thermos_syntax::ast::{self, View};
use thermos_syntax::{Flags, Kind, Node};

use super::Model;
use super::calls::arguments_of;
use crate::calls::Calls;
use crate::classes::Member;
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
            Some(ty) => Some(self.wrap(self.type_in_context(node, *ty))),
            // No functional interface was found for it.
            None if matches!(node.kind(), Kind::Lambda | Kind::MethodReference) => {
                self.record.scopes.contains_key(&node.id()).then(|| self.wrap(Ty::UNKNOWN))
            }
            None => None,
        }
    }

    /// A chain such as `a + b + c` is one node, so `a + b` has none. This is its type, given `b`.
    pub fn type_up_to(&self, operand: Node<'t>) -> Option<Type<'r, 'a>> {
        self.record.partial_results.get(&operand.id()).map(|ty| self.wrap(*ty))
    }

    /// What the surroundings of an expression make of the type that the walk found. No name's meaning depends on it.
    fn type_in_context(&self, expression: Node<'t>, ty: Ty<'a>) -> Ty<'a> {
        if let Some(result) = self.signature_polymorphic_result(expression) {
            return result;
        }
        let mut ty = self.types.instantiate(ty);
        if !is_capture(ty) || !is_deferred_argument(expression) {
            return ty;
        }
        // javac passes a capture as its upper bound (`Resolve.MethodResultInfo`).
        while let Ty::Var(variable) = ty
            && is_capture(ty)
        {
            ty = self.types.upper_bound(variable);
        }
        self.types.capture(ty)
    }

    /// A call of `MethodHandle.invoke` or the like has the type that it is cast to, and as a statement none
    /// (JLS 15.12.3).
    fn signature_polymorphic_result(&self, call: Node<'t>) -> Option<Ty<'a>> {
        let method = self.record.calls.get(&call.id())?.chosen?.found.member;
        if call.kind() != Kind::Call
            || !is_signature_polymorphic(method)
            || !self.types.member_type(method).result.is_object()
        {
            return None;
        }
        let is_statement = self.record.scopes_after.contains_key(&call.id());
        if is_statement {
            return Some(Ty::Void);
        }
        let mut around = call.parent()?;
        while around.kind() == Kind::Parenthesized {
            around = around.parent()?;
        }
        let cast = ast::Cast::cast(around)?;
        Some(self.types.erase(*self.record.types.get(&cast.node().id())?))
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

fn is_capture(ty: Ty) -> bool {
    matches!(ty, Ty::Var(variable) if variable.captured.is_some())
}

/// Whether javac types an expression against a parameter: a call that is an argument, or anything that is one
/// through parentheses or a conditional.
fn is_deferred_argument(expression: Node) -> bool {
    let mut argument = expression;
    while let Some(parent) = argument.parent() {
        match parent.view() {
            View::Parenthesized(_) => argument = parent,
            View::Conditional(conditional) if conditional.condition() != argument => argument = parent,
            _ => {
                // The list of the arguments is a node between a call and each of them.
                let mut arguments = parent.parent().and_then(arguments_of).into_iter().flatten();
                let is_deferred = expression.kind() == Kind::Call || argument != expression;
                return is_deferred && arguments.any(|it| it == argument);
            }
        }
    }
    false
}

/// The specification asks for `native`, which a class file's outline does not keep. Of the variable-arity methods of
/// the two classes, that rules out one.
fn is_signature_polymorphic(method: &Member) -> bool {
    method.flags.contains(Flags::VARARGS)
        && method.owner.unit.package == Name::fixed("java.lang.invoke")
        && matches!(method.owner.simple_name(), "MethodHandle" | "VarHandle")
        && method.name != Name::fixed("invokeWithArguments")
}
