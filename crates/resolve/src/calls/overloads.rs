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
        Some(Chosen {
            is_variable_arity: found.member.flags.contains(Flags::VARARGS),
            fit: Fit::No,
            is_guess: candidates.len() > 1,
            ..Chosen::plainly(found)
        })
    }

    pub(super) fn choose_applicable(self, candidates: &[Found<'a>], supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        PHASES.into_iter().find_map(|phase| self.choose_in(phase, candidates, supplied))
    }

    #[inline]
    fn choose_in(self, phase: Phase, candidates: &[Found<'a>], supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        // An overload that is known to fit wins over one that only might, so those with the fewest assumptions stay.
        let mut best: SmallVec<[Chosen<'a>; 4]> = SmallVec::new();
        let mut fewest_assumptions = u32::MAX;
        let mut applicable_count = 0;
        for &found in candidates {
            if !self.takes(found, supplied.arguments.len(), phase.is_variable_arity) {
                continue;
            }
            let (applicable, assumptions) = self.infer.count_assumptions(|| self.try_overload(phase, found, supplied));
            let Some(applicable) = applicable else { continue };
            applicable_count += 1;
            if assumptions < fewest_assumptions {
                fewest_assumptions = assumptions;
                best.clear();
            }
            if assumptions == fewest_assumptions {
                best.push(applicable);
            }
        }
        let mut chosen = self.most_specific(&best, supplied)?;
        if fewest_assumptions > 0 {
            chosen.fit = Fit::Unknown;
            chosen.is_guess |= applicable_count > 1;
        }
        Some(chosen)
    }

    #[inline]
    fn try_overload(self, phase: Phase, found: Found<'a>, supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        let Phase { boxing, is_variable_arity } = phase;
        self.infer.probe(|| {
            let mut context = Context::trial(boxing);
            let instance = self.instance(found, supplied, OwnVariables::Inferred);
            for (position, argument) in supplied.arguments.iter().enumerate() {
                let parameter = instance.parameter(self.types, position, is_variable_arity);
                if !self.constrain(argument, parameter, &mut context) {
                    return None;
                }
            }
            Some(Chosen { is_variable_arity, is_unchecked: context.is_unchecked, ..Chosen::plainly(found) })
        })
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
