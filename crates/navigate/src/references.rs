//! Find references.

use thermos_index::{FileKey, Index, Reference, Role, SymbolKey, SymbolKind};
use thermos_resolve::{Declaration, Origin, Subject, Target};
use thermos_syntax::Span;
use thermos_workspace::{Document, Result, map_in_parallel};

use crate::site::name_span;
use crate::{Location, Navigator, Selection, tidy};

impl Navigator<'_> {
    /// For a method, these include the calls of what it overrides and of what overrides it.
    pub fn references(&self, selection: &Selection, with_declaration: bool) -> Result<Vec<Location>> {
        let mut locations = if with_declaration { self.definition(selection)? } else { Vec::new() };
        for (subject, declaration) in selection.declarations() {
            let is_use = |role| matches!(role, Role::Use | Role::Write | Role::Call | Role::Doc);
            let found = self.uses(selection, subject, declaration, is_use, |document, offsets| {
                let text = document.text.as_str();
                let spans = offsets.iter().map(|offset| name_span(text, *offset, declaration.name()));
                // `Type::new` refers to the type once.
                self.locations(
                    document,
                    spans.filter(|span| !declaration.declared().kind.is_type() || span.of(text) != "new"),
                )
            })?;
            locations.extend(found.into_iter().flatten());
        }
        if let Some(document) = &selection.document {
            locations.extend(self.locations(document, self.local_uses(selection, document)));
        }
        Ok(tidy(locations))
    }

    fn local_uses(&self, selection: &Selection, document: &Document) -> Vec<Span> {
        let Some(local @ Target::Local { .. }) = selection.subjects.first().map(|it| &it.occurrence.target) else {
            return Vec::new();
        };
        let uses = self.analyze(document).occurrences.into_iter().filter(|it| it.role.is_some() && it.target.is(local));
        uses.map(|occurrence| occurrence.span).collect()
    }

    /// Calls `in_file` for each file with references to `declaration` or its relatives, with their sorted offsets.
    pub(crate) fn uses<T: Send>(
        &self,
        selection: &Selection,
        subject: &Subject,
        declaration: &Declaration,
        is_wanted: impl Fn(Role) -> bool,
        in_file: impl Fn(&Document, &[u32]) -> T + Sync,
    ) -> Result<Vec<T>> {
        // A record's implicit accessor is its component.
        let component =
            subject.occurrence.alias.as_ref().filter(|it| declaration.declared().implicit && it.is_component());
        let declaration = component.unwrap_or(declaration);
        let index = self.snapshot.bind(|| self.possible_users(declaration))?;
        let keys = relatives(&index, subject, declaration, is_wanted(Role::Use));
        let stored = keys.iter().flat_map(|key| index.references(*key)).filter(|reference| is_wanted(reference.role));
        let mut found = self.by_file(stored.collect(), &in_file)?;
        if let Some(document) = selection.document.as_ref().filter(|document| document.origin == Origin::Loose) {
            let refers = |it: &&thermos_resolve::Occurrence| {
                it.role.is_some_and(&is_wanted) && it.symbols().any(|it| keys.contains(&it.key))
            };
            let offsets: Vec<_> =
                self.analyze(document).occurrences.iter().filter(refers).map(|it| it.span.start).collect();
            found.push(in_file(document, &offsets));
        }
        Ok(found)
    }

    /// Reads each file that has some of `references`, and calls `in_file` with their sorted offsets.
    pub(crate) fn by_file<T: Send>(
        &self,
        references: Vec<Reference>,
        in_file: impl Fn(&Document, &[u32]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let mut places: Vec<(FileKey, u32)> = references.into_iter().map(|it| (it.file, it.offset)).collect();
        places.sort_unstable();
        places.dedup();
        let groups = places
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(|group| Some((self.snapshot.index().file(group[0].0)?, group)));
        let mut groups: Vec<_> = groups.collect();
        groups.sort_by_cached_key(|(file, _)| file.path());
        map_in_parallel(&groups, |(file, group)| {
            let offsets: Vec<_> = group.iter().map(|(_, offset)| *offset).collect();
            Ok(in_file(&self.snapshot.document(*file)?, &offsets))
        })
    }
}

/// The keys whose references count as those of `declaration`. A class's mentions already cover its constructors.
fn relatives(index: &Index, subject: &Subject, declaration: &Declaration, with_mentions: bool) -> Vec<SymbolKey> {
    let mut keys = vec![declaration.key];
    match declaration.declared().kind {
        SymbolKind::Method => {
            keys.extend(subject.above.iter().map(|upper| upper.key));
            keys.extend(index.references(declaration.key).filter_map(|reference| match reference.role {
                Role::OverriddenBy(other) | Role::InheritedBelow(other) | Role::InheritedAbove(other) => Some(other),
                _ => None,
            }));
        }
        kind if kind.is_type() && !with_mentions => {
            keys.extend(
                declaration.members().filter(|it| it.declared().kind == SymbolKind::Constructor).map(|it| it.key),
            );
        }
        _ => {}
    }
    keys.sort_unstable();
    keys.dedup();
    keys
}
