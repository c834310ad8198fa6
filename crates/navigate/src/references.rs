//! Find references.

use thermos_index::{File, Index, Reference, Role, SymbolKey, SymbolKind};
use thermos_resolve::{Declaration, Origin, Subject, Target};
use thermos_syntax::Span;
use thermos_workspace::{Document, Result, map_in_parallel};

use crate::site::name_span;
use crate::{Location, Navigator, Selection, sorted};

struct FileReferences<'s> {
    file: File<'s>,
    offsets: Vec<u32>,
}

impl Navigator<'_> {
    /// For a method, these include the calls of what it overrides and of what overrides it.
    pub fn references(&self, selection: &Selection, with_declaration: bool) -> Result<Vec<Location>> {
        let mut locations = if with_declaration { self.definition(selection)? } else { Vec::new() };
        for (subject, declaration) in selection.symbols() {
            let is_use = |role| matches!(role, Role::Use | Role::Write | Role::Call | Role::Doc);
            let found = self.uses(selection, subject, declaration, is_use, |document, offsets| {
                let text = document.text.as_str();
                let spans = offsets.iter().map(|offset| name_span(text, *offset, declaration.name()));
                // `Type::new` refers to the type once.
                let is_repeat = |span: &Span| declaration.declared().kind.is_type() && span.of(text) == "new";
                self.locations(document, spans.filter(|span| !is_repeat(span)))
            })?;
            locations.extend(found.into_iter().flatten());
        }
        if let Some(document) = &selection.document {
            locations.extend(self.locations(document, self.local_uses(selection, document)));
        }
        Ok(sorted(locations))
    }

    fn local_uses(&self, selection: &Selection, document: &Document) -> Vec<Span> {
        let Some(local @ Target::Local { .. }) = selection.subjects.first().map(|it| &it.occurrence.target) else {
            return Vec::new();
        };
        let mut uses = Vec::new();
        for occurrence in self.occurrences(document) {
            if occurrence.role.is_some() && occurrence.target.is(local) {
                uses.push(occurrence.span);
            }
        }
        uses
    }

    /// Calls `in_file` for each file with references to `declaration` or to a related symbol, with their sorted offsets.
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
        let keys = related_keys(&index, subject, declaration, is_wanted(Role::Use));
        let stored = keys.iter().flat_map(|key| index.references(*key)).filter(|reference| is_wanted(reference.role));
        let mut found = self.by_file(stored.collect(), &in_file)?;
        // The index does not have a file from outside the workspace.
        if let Some(document) = &selection.document
            && document.origin == Origin::Loose
        {
            let mut offsets = Vec::new();
            for occurrence in self.occurrences(document) {
                if occurrence.role.is_some_and(&is_wanted) && occurrence.symbols().any(|it| keys.contains(&it.key)) {
                    offsets.push(occurrence.span.start);
                }
            }
            found.push(in_file(document, &offsets));
        }
        Ok(found)
    }

    /// Reads each file that has some of `references`, and calls `in_file` with their sorted offsets.
    pub(crate) fn by_file<T: Send>(
        &self,
        mut references: Vec<Reference>,
        in_file: impl Fn(&Document, &[u32]) -> T + Sync,
    ) -> Result<Vec<T>> {
        references.sort_unstable_by_key(|reference| (reference.file, reference.offset));
        references.dedup_by_key(|reference| (reference.file, reference.offset));
        let mut groups = Vec::new();
        for same_file in references.chunk_by(|a, b| a.file == b.file) {
            if let Some(file) = self.snapshot.index().file(same_file[0].file) {
                let offsets = same_file.iter().map(|reference| reference.offset).collect();
                groups.push(FileReferences { file, offsets });
            }
        }
        groups.sort_by_cached_key(|group| group.file.path());
        map_in_parallel(&groups, |group| Ok(in_file(&self.snapshot.document(group.file)?, &group.offsets)))
    }
}

/// The keys whose references count as those of `declaration`. A class's mentions already cover its constructors.
fn related_keys(index: &Index, subject: &Subject, declaration: &Declaration, with_mentions: bool) -> Vec<SymbolKey> {
    let mut keys = vec![declaration.key];
    match declaration.declared().kind {
        SymbolKind::Method => {
            keys.extend(subject.above.iter().map(|upper| upper.key));
            for reference in index.references(declaration.key) {
                if let Role::OverriddenBy(other) | Role::InheritedBelow(other) | Role::InheritedAbove(other) =
                    reference.role
                {
                    keys.push(other);
                }
            }
        }
        kind if kind.is_type() && !with_mentions => {
            let constructors = declaration.members().filter(|it| it.declared().kind == SymbolKind::Constructor);
            keys.extend(constructors.map(|constructor| constructor.key));
        }
        _ => {}
    }
    keys.sort_unstable();
    keys.dedup();
    keys
}
