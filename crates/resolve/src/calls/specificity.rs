//! The most specific of the applicable methods (JLS 15.12.2.5, 18.5.4).

use smallvec::SmallVec;
use thermos_syntax::Flags;

use super::{Argument, Calls, Chosen, Fit, OwnVariables, Supplied};
use crate::infer::Boxing;
use crate::lookup::Found;
use crate::types::Ty;

type Overloads<'a> = SmallVec<[Chosen<'a>; 4]>;

impl<'a> Calls<'_, 'a> {
    #[inline]
    pub(super) fn most_specific(self, applicable: &[Chosen<'a>], supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        if applicable.len() < 2 {
            return applicable.first().copied();
        }
        let mut best = Overloads::new();
        for one in applicable {
            let beats = |other: &Chosen<'a>| std::ptr::eq(one, other) || self.is_more_specific(*one, *other, supplied);
            if applicable.iter().all(beats) {
                best.push(*one);
            }
        }
        Some(match best[..] {
            [] => self.guess(Chosen { fit: Fit::Ambiguous, ..applicable[0] }, applicable.iter().map(|it| it.found)),
            [only] => only,
            // One class has no two methods of one signature: they name missing classes that are spelled alike.
            [first, second, ..]
                if first.found.member.owner == second.found.member.owner && self.has_missing_parameter(first) =>
            {
                self.guess(Chosen { fit: Fit::Unknown, ..first }, best.iter().map(|it| it.found))
            }
            _ => self.among_equals(best, supplied),
        })
    }

    fn has_missing_parameter(self, chosen: Chosen<'a>) -> bool {
        self.types.member_type(chosen.found.member).parameters.iter().any(|ty| ty.element_type().is_unknown())
    }

    /// Of methods with one signature, a class's concrete one wins, else one with the most specific result. The
    /// specification leaves that choice open; this is javac's.
    fn among_equals(self, mut equals: Overloads<'a>, supplied: &Supplied<'a, '_>) -> Chosen<'a> {
        let concrete = equals.iter().find(|chosen| is_concrete(chosen.found));
        if let Some(chosen) = concrete.or_else(|| equals.iter().find(|chosen| self.was_concrete(chosen.found))) {
            return *chosen;
        }
        let first = equals[0];
        equals.retain(|chosen| !chosen.found.member.owner.is_object);
        if let Some(chosen) = self.redeclared_from_object(&equals) {
            return chosen;
        }
        // It searches the classes, then the interfaces from the most derived on, and prefers its second find.
        equals.sort_by_cached_key(|chosen| {
            let owner = chosen.found.member.owner;
            owner.is_interface().then(|| self.types.classes.precedence(owner))
        });
        if equals.len() > 1 {
            equals.swap(0, 1);
        }
        let result = |chosen: &Chosen<'a>| {
            let instance = self.instance(chosen.found, supplied, OwnVariables::Kept);
            self.types.erase(self.result(&instance, *chosen, false))
        };
        for one in &equals {
            if equals.iter().all(|other| self.infer.is_subtype(result(one), result(other))) {
                return *one;
            }
        }
        first
    }

    /// Where several interfaces declare a method such as `toString` again, javac takes `Object`'s.
    fn redeclared_from_object(self, equals: &[Chosen<'a>]) -> Option<Chosen<'a>> {
        if equals.len() < 2 || !equals.iter().all(|chosen| chosen.found.member.owner.is_interface()) {
            return None;
        }
        let first = equals[0];
        let overridden = self.types.overridden(first.found.member);
        let member = *overridden.iter().find(|upper| upper.owner.is_object && upper.flags.contains(Flags::PUBLIC))?;
        Some(Chosen { found: Found { member, ..first.found }, ..first })
    }

    /// A class's method that is abstract again still keeps out the interfaces' that it once implemented.
    fn was_concrete(self, found: Found<'a>) -> bool {
        self.types.overridden(found.member).iter().any(|upper| {
            !upper.owner.is_interface() && !upper.owner.is_object && !upper.flags.contains(Flags::ABSTRACT)
        })
    }

    pub(super) fn is_more_specific(self, one: Chosen<'a>, other: Chosen<'a>, supplied: &Supplied<'a, '_>) -> bool {
        self.infer.probe(|| {
            let nothing_written = Supplied { is_diamond: supplied.is_diamond, ..Supplied::default() };
            let mut of_one = self.instance(one.found, &nothing_written, OwnVariables::Kept);
            let variables = of_one.declared.type_parameters;
            if variables.iter().any(|variable| self.types.upper_bound(variable).mentions_type_variables()) {
                of_one.substitution = self.types.with_copies_of(variables, of_one.substitution);
            }
            let of_other = self.instance(other.found, &nothing_written, OwnVariables::Inferred);
            let declared_count = of_one.declared.parameters.len().max(of_other.declared.parameters.len());
            (0..declared_count.max(supplied.arguments.len())).all(|position| {
                let s = lower_bound_of_capture(of_one.parameter(self.types, position, one.is_variable_arity));
                let t = of_other.parameter(self.types, position, other.is_variable_arity);
                self.is_more_specific_for(supplied.arguments.get(position), s, t)
            })
        })
    }

    /// Whether the type `s` is more specific than `t` for `argument`.
    fn is_more_specific_for(self, argument: Option<&Argument<'a, '_>>, s: Ty<'a>, t: Ty<'a>) -> bool {
        if let Some(verdict) = argument.and_then(|argument| self.is_more_specific_function(argument, s, t)) {
            return verdict;
        }
        // If the argument is an `s` and no more, then it is a `t` only if every `s` is.
        let is_just_s = matches!(argument, Some(Argument::Typed(ty)) if *ty == s);
        self.infer.is_convertible(s, t, Boxing::Forbidden) || (is_just_s && self.may_extend_unseen(s, t))
    }

    /// The rule for two unrelated functional interfaces; `None` if it does not apply.
    fn is_more_specific_function(self, argument: &Argument<'a, '_>, s: Ty<'a>, t: Ty<'a>) -> Option<bool> {
        let results = match argument {
            Argument::Lambda(lambda) => lambda.walked.as_ref()?.results.clone(),
            Argument::Reference(reference) if self.is_exact(reference) => {
                vec![Argument::Typed(self.exact_signature(reference)?.result)]
            }
            Argument::Choice(choice) => {
                for result in &choice.results {
                    if !self.is_more_specific_function(result, s, t)? {
                        return Some(false);
                    }
                }
                return Some(true);
            }
            _ => return None,
        };
        let s = self.function_type(s)?;
        let t = self.function_type(t)?;
        let classes = self.types.classes;
        if classes.is_subclass(s.interface.class, t.interface.class)
            || classes.is_subclass(t.interface.class, s.interface.class)
        {
            return None;
        }
        for (of_s, of_t) in s.parameters.iter().zip(&t.parameters) {
            self.infer.keep_if(|| self.infer.is_same(*of_s, *of_t));
        }
        let prefers_s = |result: &Argument<'a, '_>| {
            if s.result.is_primitive() == t.result.is_primitive() {
                self.is_more_specific_for(Some(result), s.result, t.result)
            } else {
                matches!(result, Argument::Typed(Ty::Primitive(_))) == s.result.is_primitive()
            }
        };
        Some(match (s.result, t.result) {
            (_, Ty::Void) => true,
            (Ty::Void, _) => false,
            _ if results.is_empty() => self.infer.is_subtype(s.result, t.result),
            _ => results.iter().all(prefers_s),
        })
    }
}

/// A parameter whose type is a capture takes no more than its lower bound, so javac compares that.
fn lower_bound_of_capture(ty: Ty) -> Ty {
    match ty {
        Ty::Var(variable) if variable.captured.is_some() => {
            variable.lower_bound().map_or(Ty::Null, lower_bound_of_capture)
        }
        _ => ty,
    }
}

/// `Object`'s methods count only for a class below it.
fn is_concrete(Found { member, site }: Found) -> bool {
    let is_in_class = site.as_class().is_some_and(|site| !site.class.is_interface() && !site.class.is_object);
    !member.flags.intersects(Flags::ABSTRACT | Flags::DEFAULT) && (!member.owner.is_object || is_in_class)
}
