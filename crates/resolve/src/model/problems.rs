//! The names and calls that the walk could not settle.

use thermos_index::Name;
use thermos_syntax::{Node, Span};

use super::calls::{arguments_of, name_of};
use super::{Model, NameUse};
use crate::calls::{Chosen, Fit};
use crate::recorder::{Referent, Sought};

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
            problems.extend(overloads.chosen.and_then(|chosen| self.problem_of_call(self.tree.node(id), chosen)));
        }
        problems.sort_by_key(|problem| problem.span);
        problems
    }

    fn problem_of_name(&self, name: NameUse<'_, '_, 'a, 't>) -> Option<Problem> {
        let span = name.span();
        if let Referent::Unresolved(spelling) = name.binding.referent {
            let is_certain = !self.may_be_unseen(spelling, name.binding.sought);
            return Some(Problem { span, kind: ProblemKind::UnknownName, is_certain });
        }
        name.is_ambiguous().then_some(Problem { span, kind: ProblemKind::AmbiguousName, is_certain: true })
    }

    fn problem_of_call(&self, call: Node<'t>, chosen: Chosen<'a>) -> Option<Problem> {
        let kind = match chosen.fit {
            Fit::No => ProblemKind::NoApplicableOverload,
            Fit::Ambiguous => ProblemKind::AmbiguousCall,
            Fit::Unknown if chosen.is_guess => ProblemKind::AmbiguousCall,
            Fit::Yes | Fit::Unknown => return None,
        };
        let is_incomplete = |argument| self.type_of(argument).is_none_or(|it| self.types.is_incomplete(it.ty));
        let is_certain = chosen.fit != Fit::Unknown
            && !self.types.is_incomplete(chosen.found.site)
            && arguments_of(call).is_some_and(|mut arguments| !arguments.any(is_incomplete));
        Some(Problem { span: name_of(call).span(), kind, is_certain })
    }

    /// Whether a class that is missing could declare `name` where it was sought.
    fn may_be_unseen(&self, name: Name, sought: Sought<'a>) -> bool {
        match sought {
            Sought::InScope(scope) => {
                scope.classes().any(|class| self.lookup.classes.lacks_a_supertype(class))
                    || self.lookup.may_be_imported_unseen(name, scope.unit)
            }
            Sought::InType(site) => self.types.is_incomplete(site),
            Sought::InWorld => true,
            Sought::Nowhere => false,
        }
    }
}
