//! What a rename cannot rule out: uses that it may have missed, and methods of supertypes that it cannot see.

use std::collections::BTreeSet;

use thermos_index::SymbolKind;
use thermos_resolve::{Declaration, Occurrence};
use thermos_syntax::Flags;
use thermos_workspace::Result;

use super::{Attempt, Draft, records, refuse};
use crate::possible::is_marked_as_override;
use crate::{Location, Navigator, Possible, Selection};

impl Navigator<'_> {
    /// The possible uses and overriders of all that changes its name or its package.
    pub(super) fn possible_places_of(&self, draft: &Draft) -> Result<Vec<Possible>> {
        let declarations = self.changed_declarations(draft);
        let mut places = draft.possible_local_uses.clone();
        for declaration in &declarations {
            let selection = self.select_declared(declaration, draft);
            places.extend(self.possible_references(&selection, &[])?);
            if declaration.declared().kind == SymbolKind::Method {
                places.extend(self.possible_implementations(&selection, &[])?);
            }
        }
        for package in &draft.emptied_packages {
            // A certain one is part of a class's name, and has been found with that.
            let mentions = self.package_mentions_outside_java(package)?.into_iter();
            places.extend(mentions.filter(|mention| !mention.is_certain).map(Possible::from));
        }
        if !places.is_empty() {
            let settled = self.settled_places(draft, &declarations);
            places.retain(|place| !settled.contains(&place.location));
        }
        places.sort_by(|a, b| a.location.cmp(&b.location));
        places.dedup_by(|a, b| a.location == b.location);
        Ok(places)
    }

    /// All that changes its name or its package, in the order of the keys.
    pub(super) fn changed_declarations(&self, draft: &Draft) -> Vec<Declaration> {
        let mut declarations: Vec<_> = draft.members().into_iter().map(|member| member.declaration.clone()).collect();
        declarations.extend(self.displaced_classes(draft));
        declarations.sort_by_key(|declaration| declaration.key);
        declarations.dedup_by_key(|declaration| declaration.key);
        declarations
    }

    /// A local class and its members can only be found by walking the code around them.
    fn select_declared(&self, declaration: &Declaration, draft: &Draft) -> Selection {
        if let Some(file) = draft.file(declaration.origin).filter(|_| declaration.is_local()) {
            return self.at_offset(file.document.clone(), declaration.declared().offset);
        }
        let subject = self.snapshot.resolve_from(declaration.origin, |resolver| resolver.subject_of(declaration));
        Selection { subjects: subject.into_iter().collect(), ..Selection::default() }
    }

    /// The names that mean one of `declarations`, whichever overload they stand for, and the edited resources.
    fn settled_places(&self, draft: &Draft, declarations: &[Declaration]) -> BTreeSet<Location> {
        let is_among = |it: &Declaration| declarations.binary_search_by_key(&it.key, |other| other.key).is_ok();
        let is_settled = |it: &&Occurrence| {
            it.alias.as_ref().is_some_and(is_among)
                || (it.target.declaration().is_some_and(is_among) && it.alternatives.iter().all(is_among))
        };
        let mut settled: BTreeSet<_> = draft.other_files.values().flat_map(|file| file.settled.clone()).collect();
        for file in &draft.files {
            let spans = file.analysis.occurrences.iter().filter(is_settled).map(|it| it.span);
            settled.extend(self.locations(&file.document, spans));
        }
        settled
    }

    /// Refuses an `@Override` of a method that cannot be seen, and warns of a method that may be one.
    pub(super) fn check_unseen_supertypes(&self, draft: &mut Draft) -> Attempt<()> {
        let mut warnings = Vec::new();
        for method in draft.members().into_iter().map(|member| &member.declaration).filter(|it| can_override(it)) {
            let (Some(file), Some(class)) = (draft.file(method.origin), method.owner()) else { continue };
            let name = method.name();
            let place = self.describe_place(&file.document, method.declared().offset);
            let overrides_another = file.analysis.overrides.iter().any(|pair| pair.lower.key == method.key);
            let is_accessor = !records::component_and_accessor(method).is_empty();
            if !overrides_another && !is_accessor && is_marked_as_override(file.document.text.tree(), method) {
                return refuse(format!(
                    "`{name}` at {place} overrides a method that cannot be seen; `thermos doctor` lists what is missing."
                ));
            }
            if class.declared().kind != SymbolKind::Annotation
                && file.analysis.classes_lacking_a_supertype.iter().any(|it| it.key == class.key)
            {
                warnings.push(format!("`{name}` at {place} may override a method of a supertype that cannot be seen"));
            }
        }
        draft.warnings.extend(warnings);
        Ok(())
    }
}

fn can_override(member: &Declaration) -> bool {
    member.declared().kind == SymbolKind::Method && !member.flags().intersects(Flags::STATIC | Flags::PRIVATE)
}
