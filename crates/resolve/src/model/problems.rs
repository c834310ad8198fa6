//! The names and calls that the walk could not settle.

use thermos_index::Name;
use thermos_syntax::ast::{self, View};
use thermos_syntax::{Node, Span};

use super::calls::{arguments_of, name_of};
use super::{Model, NameUse};
use crate::calls::{Chosen, Fit};
use crate::recorder::{Referent, Sought};
use crate::types::Ty;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ProblemKind {
    UnknownName,
    AmbiguousName,
    NoApplicableOverload,
    AmbiguousCall,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Problem {
    /// Of the name.
    pub span: Span,
    pub kind: ProblemKind,
    /// No missing class could explain it, so it is an error in the code.
    pub is_certain: bool,
}

impl<'a, 't> Model<'_, 'a, 't> {
    /// In order of position.
    pub fn problems(&self) -> Vec<Problem> {
        let mut problems: Vec<_> = self.names().filter_map(|name| self.problem_of_name(name)).collect();
        for (&id, overloads) in &self.record.calls {
            let call = self.tree.node(id);
            problems.extend(match overloads.chosen {
                Some(chosen) => self.problem_of_call(call, chosen),
                None => self.problem_of_default_constructor(call),
            });
        }
        problems.sort_by_key(|problem| problem.span);
        problems
    }

    fn problem_of_name(&self, name: NameUse<'_, '_, 'a, 't>) -> Option<Problem> {
        let span = name.span();
        if let Referent::Unresolved(spelling, _) = name.binding.referent {
            let is_certain = !self.may_be_unseen(spelling, name.binding.sought) && !self.may_be_unseen_constant(span);
            return Some(Problem { span, kind: ProblemKind::UnknownName, is_certain });
        }
        name.is_ambiguous().then_some(Problem { span, kind: ProblemKind::AmbiguousName, is_certain: true })
    }

    fn problem_of_call(&self, call: Node<'t>, chosen: Chosen<'a>) -> Option<Problem> {
        // `Object` stands in for a superclass that is missing.
        if chosen.found.site.is_object() && self.may_call_missing_superclass(call) {
            return None;
        }
        let kind = match chosen.fit {
            Fit::No => ProblemKind::NoApplicableOverload,
            Fit::Ambiguous => ProblemKind::AmbiguousCall,
            Fit::Unknown if chosen.is_guess() => ProblemKind::AmbiguousCall,
            Fit::Yes | Fit::Unknown => return None,
        };
        let is_certain = chosen.fit != Fit::Unknown
            && !self.mentions_incomplete_type(chosen.found.site)
            && arguments_of(call).is_some_and(|mut arguments| !arguments.any(|it| self.is_in_doubt(it)));
        Some(Problem { span: name_of(call).span(), kind, is_certain })
    }

    /// A class that declares no constructor has one without parameters (JLS 8.8.9).
    fn problem_of_default_constructor(&self, call: Node<'t>) -> Option<Problem> {
        if arguments_of(call)?.is_empty() {
            return None;
        }
        let is_class_known = match call.view() {
            View::New(_) => {
                let created = self.type_of(call)?.ty;
                created.as_class()?.class.anonymous_base.get().unwrap_or(created).as_class().is_some()
            }
            View::ConstructorCall(_) => !self.may_call_missing_superclass(call),
            View::EnumConstant(_) => true,
            _ => false,
        };
        let span = name_of(call).span();
        is_class_known.then_some(Problem { span, kind: ProblemKind::NoApplicableOverload, is_certain: true })
    }

    fn may_call_missing_superclass(&self, call: Node<'t>) -> bool {
        let View::ConstructorCall(_) = call.view() else { return false };
        let class = self.scope_around(call.span().start).and_then(|scope| scope.class);
        class.is_none_or(|class| self.lookup.classes.lacks_a_supertype(class))
    }

    /// Whether a missing class could make `argument` fit. A lambda's type is only its target, so the expressions
    /// inside an argument count too.
    fn is_in_doubt(&self, argument: Node<'t>) -> bool {
        if self.type_of(argument).is_none() {
            return true;
        }
        let mut pending = vec![argument];
        while let Some(node) = pending.pop() {
            if self.type_of(node).is_some_and(|it| self.mentions_incomplete_type(it.ty)) {
                return true;
            }
            pending.extend(node.children());
        }
        false
    }

    fn mentions_incomplete_type(&self, ty: Ty<'a>) -> bool {
        // Types share their parts, and a capture's bound may mention the capture.
        let mut found = vec![ty];
        let mut visited = 0;
        while let Some(&ty) = found.get(visited) {
            visited += 1;
            if self.types.is_incomplete(ty) {
                return true;
            }
            let parts = match ty.shallow() {
                Ty::Class(class) => class.arguments.to_vec(),
                Ty::Array(component) => vec![*component],
                Ty::Wildcard(wildcard) => vec![wildcard.bound],
                Ty::Var(variable) => vec![self.types.upper_bound(variable)],
                Ty::Intersection(components) => components.to_vec(),
                _ => Vec::new(),
            };
            for part in parts {
                if !found.contains(&part) {
                    found.push(part);
                }
            }
        }
        false
    }

    /// Whether the name at `span` is a case label of a switch on a missing class, which could be an enum.
    fn may_be_unseen_constant(&self, span: Span) -> bool {
        let Some(label) = self.tree.path_to(span.start).last() else { return false };
        let Some(case) = label.ancestors().find_map(ast::Case::cast) else { return false };
        case.labels().any(|other| other == label)
            && self.record.expected_types.get(&label.id()).is_some_and(|selector| selector.is_unknown())
    }

    /// Whether a class that is missing could declare `name` where it was sought.
    fn may_be_unseen(&self, name: Name, sought: Sought<'a>) -> bool {
        match sought {
            Sought::InScope(scope) => {
                scope.classes().any(|class| self.types.is_incomplete(self.types.raw(class)))
                    || self.lookup.may_be_imported_unseen(name, scope.unit)
            }
            Sought::InType(site) => self.types.is_incomplete(site),
            Sought::InWorld => true,
            Sought::Nowhere => false,
        }
    }
}
