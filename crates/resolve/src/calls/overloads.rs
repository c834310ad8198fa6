//! The three phases of applicability (JLS 15.12.2.2 to 15.12.2.4).

use smallvec::SmallVec;
use thermos_syntax::Flags;

use super::{Calls, Chosen, Context, Fit, OwnVariables, Supplied};
use crate::infer::Boxing;
use crate::lookup::Found;

#[derive(Clone, Copy)]
struct Phase {
    boxing: Boxing,
    is_variable_arity: bool,
}

const PHASES: [Phase; 3] = [
    Phase { boxing: Boxing::Forbidden, is_variable_arity: false },
    Phase { boxing: Boxing::Allowed, is_variable_arity: false },
    Phase { boxing: Boxing::Allowed, is_variable_arity: true },
];

struct Applicable<'a> {
    chosen: Chosen<'a>,
    /// How many of its tests passed only because a type was missing.
    assumptions: u32,
    /// Whether its inference variables can have values. That is asked only if the call has other candidates.
    is_solvable: bool,
}

/// How far an overload is from fitting a call. The number of arguments counts first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    arity: usize,
    misfits: usize,
}

impl<'a> Calls<'_, 'a> {
    /// The overload that a call means. If none is applicable, as in code that is being typed, it is the nearest.
    pub(crate) fn choose(self, candidates: &[Found<'a>], supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        if let Some(chosen) = self.choose_applicable(candidates, supplied) {
            return Some(chosen);
        }
        let found = *candidates.iter().min_by_key(|found| self.distance(**found, supplied))?;
        let is_variable_arity = found.member.flags.contains(Flags::VARARGS);
        Some(
            self.guess(
                Chosen { is_variable_arity, fit: Fit::No, ..Chosen::plainly(found) },
                candidates.iter().copied(),
            ),
        )
    }

    /// `chosen`, with the rest of `possible` as its alternatives.
    pub(crate) fn guess(self, chosen: Chosen<'a>, possible: impl Iterator<Item = Found<'a>>) -> Chosen<'a> {
        let mut alternatives = chosen.alternatives.to_vec();
        for Found { member, .. } in possible {
            if member != chosen.found.member && !alternatives.contains(&member) {
                alternatives.push(member);
            }
        }
        Chosen { alternatives: self.types.arena().alloc_all(alternatives), ..chosen }
    }

    pub(super) fn choose_applicable(self, candidates: &[Found<'a>], supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        for (position, phase) in PHASES.into_iter().enumerate() {
            let mut applicable = self.applicable_in(phase, candidates, supplied);
            let later_phases = &PHASES[position + 1..];
            if applicable.iter().any(|overload| overload.assumptions > 0) {
                return self.choose_uncertainly(&applicable, later_phases, candidates, supplied);
            }
            // One that cannot be solved gives way to any that can. If there is none, it is still what the call means.
            if applicable.iter().any(|overload| !overload.is_solvable)
                && self.has_solvable(&PHASES[position..], candidates, supplied)
            {
                applicable.retain(|overload| overload.is_solvable);
            }
            if !applicable.is_empty() {
                let all: SmallVec<[_; 4]> = applicable.iter().map(|overload| overload.chosen).collect();
                return self.most_specific(&all, supplied);
            }
        }
        None
    }

    fn has_solvable(self, phases: &[Phase], candidates: &[Found<'a>], supplied: &Supplied<'a, '_>) -> bool {
        let mut applicable = phases.iter().flat_map(|phase| self.applicable_in(*phase, candidates, supplied));
        applicable.any(|overload| overload.is_solvable)
    }

    /// Where an overload is applicable only if a missing type turns out right. One that is known to fit is preferred.
    fn choose_uncertainly(
        self,
        applicable: &[Applicable<'a>],
        later_phases: &[Phase],
        candidates: &[Found<'a>],
        supplied: &Supplied<'a, '_>,
    ) -> Option<Chosen<'a>> {
        let fewest = applicable.iter().map(|overload| overload.assumptions).min()?;
        let surest: Vec<_> = applicable.iter().filter(|it| it.assumptions == fewest).map(|it| it.chosen).collect();
        let mut chosen = self.most_specific(&surest, supplied)?;
        let mut possible: Vec<_> = applicable.iter().map(|overload| overload.chosen).collect();
        if fewest == 0 {
            // It fits, so only another that it does not beat could take its place.
            possible.retain(|other| !self.is_more_specific(chosen, *other, supplied));
        } else {
            for &phase in later_phases {
                possible.extend(self.applicable_in(phase, candidates, supplied).iter().map(|it| it.chosen));
            }
        }
        chosen = self.guess(chosen, possible.iter().map(|other| other.found));
        if fewest > 0 || chosen.is_guess() {
            chosen.fit = Fit::Unknown;
        }
        Some(chosen)
    }

    #[inline]
    fn applicable_in(
        self,
        phase: Phase,
        candidates: &[Found<'a>],
        supplied: &Supplied<'a, '_>,
    ) -> SmallVec<[Applicable<'a>; 4]> {
        let infer = self.infer;
        let mut applicable = SmallVec::new();
        for &found in candidates {
            if !self.takes(found, supplied.arguments.len(), phase.is_variable_arity) {
                continue;
            }
            infer.probe(|| {
                let mark = infer.mark();
                let (chosen, assumptions) = infer.count_assumptions(|| self.try_overload(phase, found, supplied));
                if let Some(chosen) = chosen {
                    let is_solvable = candidates.len() == 1 || infer.is_solvable_since(mark);
                    applicable.push(Applicable { chosen, assumptions, is_solvable });
                }
            });
        }
        applicable
    }

    /// Leaves the bounds that the arguments give.
    #[inline]
    fn try_overload(self, phase: Phase, found: Found<'a>, supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        let Phase { boxing, is_variable_arity } = phase;
        let mut context = Context::trial(boxing);
        let instance = self.instance(found, supplied, OwnVariables::Inferred);
        for (position, argument) in supplied.arguments.iter().enumerate() {
            let parameter = instance.parameter(self.types, position, is_variable_arity);
            if !self.constrain(argument, parameter, &mut context) {
                return None;
            }
        }
        Some(Chosen { is_variable_arity, is_unchecked: context.is_unchecked, ..Chosen::plainly(found) })
    }

    fn distance(self, found: Found<'a>, supplied: &Supplied<'a, '_>) -> Distance {
        let count = supplied.arguments.len();
        let is_variable_arity = self.takes(found, count, true);
        self.infer.probe(|| {
            let instance = self.instance(found, supplied, OwnVariables::Inferred);
            let mut misfits = 0;
            for (position, argument) in supplied.arguments.iter().enumerate() {
                let parameter = instance.parameter(self.types, position, is_variable_arity);
                if !self.constrain(argument, parameter, &mut Context::trial(Boxing::Allowed)) {
                    misfits += 1;
                }
            }
            let arity = if is_variable_arity { 0 } else { instance.declared.parameters.len().abs_diff(count) };
            Distance { arity, misfits }
        })
    }

    /// Whether a method can be called with `count` arguments (JLS 15.12.2.1).
    #[inline]
    pub(super) fn takes(self, found: Found<'a>, count: usize, is_variable_arity: bool) -> bool {
        let parameters = self.types.member_type(found.member).parameters.len();
        if is_variable_arity {
            found.member.flags.contains(Flags::VARARGS) && count + 1 >= parameters
        } else {
            count == parameters
        }
    }
}
