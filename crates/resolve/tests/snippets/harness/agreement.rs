//! The resolver has several ways to the same fact. They must agree on every file.

use std::collections::BTreeSet;

use thermos_index::{Cause, Role, SymbolKey, SymbolKind, Uncertainty};
use thermos_resolve::{Arena, Declaration, Model, Resolver, Subject};
use thermos_syntax::word_at;

use super::failure;
use super::questions::{describe, list};
use super::world::{File, MemoryWorld};

/// The index's recorder skips the types that no name depends on, and must still find the model's references.
pub(super) fn with_bindings(world: &MemoryWorld, model: &Model, file: &File) -> Vec<String> {
    // A resolver of its own, which has learnt nothing from making the model.
    let arena = Arena::default();
    let bindings = Resolver::new(&arena, world).bind(&file.source());
    let mut bound = BTreeSet::new();
    for (key, offset, role) in bindings.references {
        let role = match role {
            Role::Use | Role::Write | Role::Call | Role::Doc | Role::OverriddenBy(_) => role,
            Role::CallOn(_) | Role::ExactCall | Role::Uncertain(Uncertainty { cause: Cause::Guess, .. }) => Role::Call,
            _ => continue,
        };
        bound.insert((offset, key, role));
    }
    let modelled = references_of(model);
    let overrides = model.overrides();

    let mut failures = Vec::new();
    let mut fail = |offset, wanted: &str, came: &str| {
        failures.push(failure(file, word_at(file.tree.text(), offset), wanted, came));
    };
    for &(offset, _, role) in modelled.difference(&bound) {
        fail(offset, &format!("the model's {role:?} among the bindings"), "none with its target");
    }
    for &(offset, key, role) in bound.difference(&modelled) {
        // The index also has each method of a class that lacks a supertype, as if it overrode one of that.
        let may_override_unseen =
            matches!(role, Role::OverriddenBy(_)) && model.subjects_at(offset).iter().any(|it| it.lacks_a_supertype);
        let overrides = overrides.iter().any(|it| it.upper.key == key && role == Role::OverriddenBy(it.lower.key));
        if !overrides && !may_override_unseen {
            fail(offset, &format!("the bindings' {role:?} in the model"), "none with its target");
        }
    }
    let unresolved = model.occurrences().iter().filter(|it| it.is_guess || it.role == Some(Role::Unresolved)).count();
    if unresolved != bindings.unresolved as usize {
        fail(0, &format!("the model's {unresolved} unresolved names"), &bindings.unresolved.to_string());
    }
    failures
}

fn references_of(model: &Model) -> BTreeSet<(u32, SymbolKey, Role)> {
    let mut references = BTreeSet::new();
    for occurrence in [model.occurrences(), model.implicit_uses()].concat() {
        let (Some(role), Some(target)) = (occurrence.role, occurrence.target.declaration()) else { continue };
        let offset = occurrence.span.start;
        for symbol in occurrence.alternatives.iter().chain([target]) {
            references.insert((offset, symbol.key, role));
        }
        if let Some(symbol) = &occurrence.alias {
            // A constructor's call is a use of its class.
            let role = if symbol.declared().kind.is_type() && role == Role::Call { Role::Use } else { role };
            references.insert((offset, symbol.key, role));
        }
        if occurrence.is_guess && target.declared().kind == SymbolKind::Constructor {
            references.extend(target.owner().map(|class| (offset, class.key, Role::Call)));
        }
    }
    references
}

/// A symbol of the outline is the same subject as its name in the text.
pub(super) fn with_outline(resolver: &Resolver, model: &Model, file: &File) -> Vec<String> {
    let summary = |subject: &Subject| {
        let key = subject.occurrence.target.declaration().map(|it| it.key);
        format!("{key:?} of type {} below {}", subject.type_text, list(subject.above.iter().map(describe)))
    };
    let mut failures = Vec::new();
    for (id, symbol) in file.outline.iter() {
        if symbol.implicit {
            continue;
        }
        let declaration = Declaration::new(file.origin, file.outline.clone(), id);
        let in_outline = list(resolver.subject_of(&declaration).iter().map(summary));
        let in_text = list(model.subjects_at(symbol.offset).iter().map(summary));
        if in_text != in_outline {
            failures.push(failure(file, word_at(file.tree.text(), symbol.offset), &in_outline, &in_text));
        }
    }
    failures
}
