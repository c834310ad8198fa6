//! The three phases of applicability, and the most specific method (JLS 15.12.2).

use smallvec::SmallVec;
use thermos_index::{Name, SymbolKind};
use thermos_syntax::Flags;

use super::{Arg, Check, Chosen, Supplied};
use crate::Resolver;
use crate::lookup::Found;
use crate::model::{Member, MemberType};
use crate::types::{Mapping, Ty};

/// A method's type at one call: its class's parameters replaced, and its own by inference variables.
pub(crate) struct Instance<'a> {
    declared: &'a MemberType<'a>,
    mapping: Mapping<'a>,
    is_erased: bool,
}

impl<'a> Resolver<'a> {
    /// With `infer` false, the method's own type parameters stay as they are.
    pub(crate) fn instance(&self, found: Found<'a>, supplied: &Supplied<'a, '_>, infer: bool) -> Instance<'a> {
        let (declared, owner) = (self.member_type(found.member), found.member.owner);
        let mut instance = Instance { declared, mapping: Mapping::default(), is_erased: false };
        let mut inferred = [&[][..], &[][..]];
        if supplied.is_diamond {
            instance.mapping = self.diamond(found.site, infer);
            inferred[0] = self.own_parameters(owner);
        } else if !found.member.is_static()
            && !self.parameters(owner).is_empty()
            && let Some(site) = self.as_super(found.site, owner)
        {
            (instance.mapping, instance.is_erased) = (self.mapping(site), site.arguments.is_empty());
        }
        if declared.variables.len() == supplied.type_arguments.len() {
            instance.mapping.method = (declared.variables, supplied.type_arguments);
        } else if infer && !instance.is_erased {
            instance.mapping.method =
                (declared.variables, self.alloc_all(declared.variables.iter().map(|_| self.fresh_variable())));
            inferred[1] = declared.variables;
        }
        inferred
            .into_iter()
            .filter(|_| infer)
            .for_each(|variables| self.add_declared_bounds(variables, &instance.mapping));
        instance
    }

    /// Maps the class's own parameters to fresh variables, and those of its enclosing instance as `site` does.
    pub(super) fn diamond(&self, site: Ty<'a>, infer: bool) -> Mapping<'a> {
        let Ty::Class(site) = site else { return Mapping::default() };
        let all = self.parameters(site.class);
        let outer = all.len() - self.own_parameters(site.class).len();
        let value = |at: usize| match site.arguments.get(at) {
            Some(argument) if at < outer => *argument,
            _ if at < outer || !infer => Ty::Var(all[at]),
            _ => self.fresh_variable(),
        };
        Mapping { class: (all, self.alloc_all((0..all.len()).map(value))), ..Mapping::default() }
    }

    pub(crate) fn add_declared_bounds(&self, variables: &[&'a crate::types::Var<'a>], mapping: &Mapping<'a>) {
        for &var in variables {
            let (value, bound) = (self.substitute(Ty::Var(var), mapping), self.substitute(self.upper(var), mapping));
            let parts = if let Ty::Intersection(parts) = bound { *parts } else { std::slice::from_ref(&bound) };
            parts.iter().for_each(|part| _ = self.is_subtype(value, *part));
        }
    }

    fn apply(&self, instance: &Instance<'a>, ty: Ty<'a>) -> Ty<'a> {
        if instance.is_erased { self.erase(ty) } else { self.substitute(ty, &instance.mapping) }
    }

    /// The type of the parameter that argument `at` goes to.
    pub(crate) fn parameter(&self, instance: &Instance<'a>, at: usize, spreads: bool) -> Ty<'a> {
        let parameters = instance.declared.parameters;
        let declared = match parameters.last() {
            Some(Ty::Array(element)) if spreads && at + 1 >= parameters.len() => **element,
            _ => parameters.get(at).copied().unwrap_or(Ty::UNKNOWN),
        };
        self.apply(instance, declared)
    }

    /// The type of a call, before capture (JLS 15.12.2.6).
    pub(crate) fn result(&self, instance: &Instance<'a>, chosen: Chosen<'a>, is_diamond: bool) -> Ty<'a> {
        let Found { member, site } = chosen.found;
        match member.kind {
            SymbolKind::Constructor if !is_diamond => site,
            SymbolKind::Constructor if chosen.is_unchecked => self.raw(member.owner),
            SymbolKind::Constructor => self.class_type(member.owner, instance.mapping.class.1.iter().copied()),
            _ if member.owner.is_object && member.name == Name::fixed("getClass") => {
                self.class_of(self.wildcard(false, self.erase(site)))
            }
            _ if chosen.is_unchecked => self.erase(instance.declared.result),
            _ => self.apply(instance, instance.declared.result),
        }
    }

    /// The overload that the call means; `None` if none is applicable.
    pub(crate) fn applicable(&self, candidates: &[Found<'a>], supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        for (loose, spreads) in [(false, false), (true, false), (true, true)] {
            let mut applicable: SmallVec<[(Chosen<'a>, u32); 4]> = SmallVec::new();
            for &found in candidates.iter().filter(|found| self.takes(**found, supplied.arguments.len(), spreads)) {
                let (mut check, doubts) = (Check::trial(loose), self.inference.doubts.get());
                let fits = self.trial(|| {
                    let instance = self.instance(found, supplied, true);
                    let mut arguments = supplied.arguments.iter().enumerate();
                    arguments.all(|(at, argument)| {
                        self.constrain(argument, self.parameter(&instance, at, spreads), &mut check)
                    })
                });
                if fits {
                    let chosen = Chosen { found, spreads, is_unchecked: check.is_unchecked, is_guess: false };
                    applicable.push((chosen, self.inference.doubts.get().wrapping_sub(doubts)));
                }
            }
            if let Some(fewest) = applicable.iter().map(|(_, doubts)| *doubts).min() {
                // An overload that is known to fit wins over one that only might.
                let all = applicable.len();
                applicable.retain(|(_, doubts)| *doubts == fewest);
                let chosen = self.most_specific(
                    &applicable.iter().map(|(chosen, _)| *chosen).collect::<SmallVec<[_; 4]>>(),
                    supplied,
                );
                return Some(Chosen { is_guess: chosen.is_guess || (fewest > 0 && all > 1), ..chosen });
            }
        }
        None
    }

    /// As [`Self::applicable`]; but code that is being typed still leads to the nearest overload.
    pub(crate) fn choose(&self, candidates: &[Found<'a>], supplied: &Supplied<'a, '_>) -> Option<Chosen<'a>> {
        self.applicable(candidates, supplied).or_else(|| {
            let count = supplied.arguments.len();
            let distance = |found: &&Found<'a>| {
                let spreads = self.takes(**found, count, true);
                let misfits = self.trial(|| {
                    let instance = self.instance(**found, supplied, true);
                    let fits = |(at, argument)| {
                        self.constrain(argument, self.parameter(&instance, at, spreads), &mut Check::trial(true))
                    };
                    supplied.arguments.iter().enumerate().filter(|each| !fits(*each)).count()
                });
                (if spreads { 0 } else { self.member_type(found.member).parameters.len().abs_diff(count) }, misfits)
            };
            let found = *candidates.iter().min_by_key(distance)?;
            let spreads = found.member.flags.contains(Flags::VARARGS);
            Some(Chosen { found, spreads, is_unchecked: false, is_guess: candidates.len() > 1 })
        })
    }

    pub(super) fn takes(&self, found: Found<'a>, count: usize, spreads: bool) -> bool {
        let parameters = self.member_type(found.member).parameters.len();
        if spreads {
            found.member.flags.contains(Flags::VARARGS) && count + 1 >= parameters
        } else {
            count == parameters
        }
    }

    fn most_specific(&self, applicable: &[Chosen<'a>], supplied: &Supplied<'a, '_>) -> Chosen<'a> {
        if let [only] = applicable {
            return *only;
        }
        let beats = |a: &Chosen<'a>, b: &Chosen<'a>| std::ptr::eq(a, b) || self.is_more_specific(*a, *b, supplied);
        let best: SmallVec<[_; 4]> =
            applicable.iter().filter(|a| applicable.iter().all(|b| beats(a, b))).copied().collect();
        match best[..] {
            [] => Chosen { is_guess: true, ..applicable[0] },
            [only] => only,
            _ => self.among_equals(best, supplied),
        }
    }

    /// Of methods with one signature, a class's concrete one wins, else one with the most specific result. The
    /// specification leaves that choice open; this is javac's.
    fn among_equals(&self, mut equals: SmallVec<[Chosen<'a>; 4]>, supplied: &Supplied<'a, '_>) -> Chosen<'a> {
        let owner = |it: &Chosen<'a>| it.found.member.owner;
        let is_concrete = |it: &&Chosen<'a>| {
            let is_in_class =
                it.found.site.as_class().is_some_and(|site| !site.class.is_interface() && !site.class.is_object);
            !it.found.member.flags.intersects(Flags::ABSTRACT | Flags::DEFAULT) && (!owner(it).is_object || is_in_class)
        };
        // A class's method that is abstract again still keeps out the interfaces' that it once implemented.
        let was_concrete = |it: &&Chosen<'a>| {
            let is_body = |upper: &&Member| {
                !upper.owner.is_interface() && !upper.owner.is_object && !upper.flags.contains(Flags::ABSTRACT)
            };
            self.overridden(it.found.member).iter().any(is_body)
        };
        if let Some(concrete) = equals.iter().find(is_concrete).or_else(|| equals.iter().find(was_concrete)) {
            return *concrete;
        }
        let first = equals[0];
        equals.retain(|it| !owner(it).is_object);
        // It searches the classes, then the interfaces from the most derived on, and prefers its second find.
        equals.sort_by_cached_key(|it| owner(it).is_interface().then(|| self.precedence(owner(it))));
        if let [a, b, ..] = &mut equals[..] {
            std::mem::swap(a, b);
        }
        let result = |it: &Chosen<'a>| self.erase(self.result(&self.instance(it.found, supplied, false), *it, false));
        let is_narrowest = |a: &&Chosen<'a>| equals.iter().all(|b| self.is_subtype(result(a), result(b)));
        equals.iter().find(is_narrowest).copied().unwrap_or(first)
    }

    /// JLS 15.12.2.5 and 18.5.4.
    fn is_more_specific(&self, a: Chosen<'a>, b: Chosen<'a>, supplied: &Supplied<'a, '_>) -> bool {
        self.trial(|| {
            let inferring = Supplied { is_diamond: supplied.is_diamond, ..Supplied::default() };
            let (first, second) = (self.instance(a.found, &inferring, false), self.instance(b.found, &inferring, true));
            let declared = first.declared.parameters.len().max(second.declared.parameters.len());
            (0..declared.max(supplied.arguments.len())).all(|at| {
                let (s, t) = (self.parameter(&first, at, a.spreads), self.parameter(&second, at, b.spreads));
                self.is_better_for(supplied.arguments.get(at), s, t)
            })
        })
    }

    pub(super) fn is_better_for(&self, argument: Option<&Arg<'a, '_>>, s: Ty<'a>, t: Ty<'a>) -> bool {
        argument
            .and_then(|argument| self.is_better_function(argument, s, t))
            .unwrap_or_else(|| self.is_convertible(s, t, false))
    }
}
