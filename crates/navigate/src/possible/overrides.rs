//! What a missing supertype hides: a class may extend the target, a method may override it, and it may override one.

use rustc_hash::FxHashSet;
use thermos_index::{Cause, Index, Name, Role, SymbolKind, Usage};
use thermos_resolve::{Declaration, Origin, Receiver, Subject, derived};
use thermos_syntax::{Flags, Tree, ast};
use thermos_workspace::{Result, map_in_parallel};

use super::spelling::parameter_count;
use super::{Candidate, Possible, Reason, Wanted};
use crate::Navigator;

impl Navigator<'_> {
    pub(super) fn unseen_implementations(&self, subject: &Subject, target: &Declaration) -> Result<Vec<Candidate>> {
        if !can_be_implemented(target) || matches!(subject.receiver, Some(Receiver::Exact)) {
            return Ok(Vec::new());
        }
        let is_class = target.declared().kind.is_type();
        let index = self.snapshot.bind(|| {
            let subtypes = if is_class { self.possible_subtypes(target) } else { Vec::new() };
            [self.possible_users(target), subtypes].concat()
        })?;
        let mut candidates =
            if is_class { self.unseen_subtypes(&index, target) } else { unseen_overriders(&index, target) };
        // Code that was not resolved at all may declare anything.
        for reference in index.references(derived::spelling(Name::of(target.name()))) {
            if let Role::Uncertain(uncertainty) = reference.role
                && uncertainty.usage == Usage::Anything
                && matches!(uncertainty.cause, Cause::Skipped | Cause::Conflict | Cause::Failure)
            {
                candidates.push(Candidate { reference, reason: uncertainty.cause.into() });
            }
        }
        Ok(candidates)
    }

    /// The classes that lack a supertype. A missing JAR can extend a library's class, but not the workspace's: for
    /// that, their file must spell its name or a subtype's.
    fn unseen_subtypes(&self, index: &Index, class: &Declaration) -> Vec<Candidate> {
        let mut incomplete: Vec<_> = index.references(derived::UNSEEN_CLASS).collect();
        if !incomplete.is_empty() && matches!(class.origin, Origin::File(_)) {
            let spelled: FxHashSet<_> = self.possible_subtypes(class).iter().map(|file| file.key()).collect();
            incomplete.retain(|it| spelled.contains(&it.file));
        }
        incomplete.into_iter().map(|reference| Candidate { reference, reason: Reason::MissingSupertype }).collect()
    }

    /// The calls of the methods that may override `method`.
    pub(super) fn calls_of_unseen_overriders(
        &self,
        index: &Index,
        subject: &Subject,
        method: &Declaration,
    ) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        if method.declared().kind != SymbolKind::Method || !can_be_implemented(method) {
            return candidates;
        }
        for overrider in unseen_overriders(index, method) {
            let Role::OverriddenBy(key) = overrider.reference.role else { continue };
            if subject.above.iter().any(|upper| upper.key == key) {
                continue;
            }
            for reference in index.references(key) {
                if matches!(reference.role, Role::Call | Role::CallOn(_) | Role::Uncertain(_)) {
                    candidates.push(Candidate { reference, reason: Reason::MissingSupertype });
                }
            }
        }
        candidates
    }

    /// An `@Override` in a class that lacks a supertype may override any library method of its shape, through that
    /// supertype. These are the calls of such methods.
    pub(super) fn calls_of_unseen_overridden(
        &self,
        index: &Index,
        subject: &Subject,
        method: &Declaration,
        wanted: Wanted,
    ) -> Result<Vec<Possible>> {
        if !subject.lacks_a_supertype || !self.claims_to_override(method)? {
            return Ok(Vec::new());
        }
        let parameters = parameter_count(method);
        let is_open = |it: &Declaration| matches!(it.origin, Origin::Library(_)) && !it.flags().contains(Flags::FINAL);
        let has_failed = |role| matches!(role, Role::Uncertain(uncertainty) if uncertainty.cause == Cause::Failure);
        let spelled = index.references(derived::spelling(Name::of(method.name())));
        let failed: FxHashSet<_> = spelled.filter(|it| has_failed(it.role)).map(|it| it.file).collect();
        let files: Vec<_> = self.mentioning(method.name()).filter(|file| !failed.contains(&file.key())).collect();

        let places = map_in_parallel(&files, |file| {
            let document = self.snapshot.document(*file)?;
            let mut places = Vec::new();
            for (call, receiver) in self.with_model(&document, |model| model.virtual_calls_of(method.name())) {
                let Some(called) = call.target.declaration() else { continue };
                if is_open(&receiver) && is_open(called) && parameter_count(called) == parameters {
                    places.push((call.span.start, Reason::MissingSupertype));
                }
            }
            Ok(self.possible_at(&document, places, wanted))
        })?;
        Ok(places.concat())
    }

    /// Reads the file of `member` to see whether it is a method with `@Override`.
    fn claims_to_override(&self, member: &Declaration) -> Result<bool> {
        let Some(file) = self.snapshot.file_of(member.origin) else { return Ok(false) };
        if member.declared().kind != SymbolKind::Method {
            return Ok(false);
        }
        Ok(is_marked_as_override(self.snapshot.document(file)?.text.tree(), member))
    }
}

/// `tree` is that of the file which declares `method`.
pub(crate) fn is_marked_as_override(tree: &Tree, method: &Declaration) -> bool {
    let offset = method.declared().offset;
    let syntax = tree.path_to(offset).filter_map(ast::Method::cast).find(|it| it.name().span().start == offset);
    syntax.is_some_and(|syntax| syntax.modifiers().has_annotation(Name::of("Override")))
}

fn can_be_implemented(target: &Declaration) -> bool {
    let flags = target.flags();
    match target.declared().kind {
        SymbolKind::Class | SymbolKind::Interface => !flags.contains(Flags::FINAL),
        SymbolKind::Method => {
            !flags.intersects(Flags::FINAL | Flags::STATIC | Flags::PRIVATE)
                && target.owner().is_some_and(|owner| can_be_implemented(&owner))
        }
        _ => false,
    }
}

/// The methods of its shape in classes that lack a supertype, less those that are known to override it. A missing JAR
/// does not extend the workspace's classes, but generated code that is missing implements their abstract methods.
fn unseen_overriders(index: &Index, method: &Declaration) -> Vec<Candidate> {
    if matches!(method.origin, Origin::File(_)) && !method.flags().contains(Flags::ABSTRACT) {
        return Vec::new();
    }
    let mut known = FxHashSet::from_iter([method.key]);
    for reference in index.references(method.key) {
        if let Role::OverriddenBy(key) | Role::InheritedBelow(key) = reference.role {
            known.insert(key);
        }
    }
    let namesakes = index.references(derived::unseen_method(Name::of(method.name()), parameter_count(method)));
    let unknown = namesakes.filter(|it| !matches!(it.role, Role::OverriddenBy(key) if known.contains(&key)));
    unknown.map(|reference| Candidate { reference, reason: Reason::MissingSupertype }).collect()
}
