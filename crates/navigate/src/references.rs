//! Find references.

use thermos_index::{File, Reference, Role};
use thermos_resolve::{Declaration, Origin, Subject, Target};
use thermos_syntax::Span;
use thermos_workspace::{Document, Result, map_in_parallel};

use crate::dispatch::{Receivers, Related, related};
use crate::site::name_span;
use crate::{Location, Navigator, Selection, sorted};

struct FileReferences<'s> {
    file: File<'s>,
    offsets: Vec<u32>,
}

impl Navigator<'_> {
    /// For a method, these include the calls of what overrides it, and those of what it overrides whose receiver
    /// could be of its class.
    pub fn references(&self, selection: &Selection, with_declaration: bool) -> Result<Vec<Location>> {
        if let Some(package) = &selection.package {
            return self.package_references(&package.name, with_declaration);
        }
        let mut locations = if with_declaration { self.definition(selection)? } else { Vec::new() };
        for (subject, declaration) in selection.symbols() {
            let is_use = |role| match role {
                Role::Use | Role::Write | Role::Call | Role::CallOn(_) | Role::Doc => true,
                // Of a class, that is a call of a constructor which does not name the class.
                Role::ExactCall => !declaration.declared().kind.is_type(),
                _ => false,
            };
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
        let index = self.snapshot.bind(|| self.files_to_search(declaration))?;
        let related = related(&index, subject, declaration, is_wanted(Role::Use));
        let receivers = Receivers::of(self, subject, declaration);
        let mut stored = Vec::new();
        for Related { key, relation } in &related {
            for reference in index.references(*key) {
                if is_wanted(reference.role) && receivers.accept(*relation, reference.role)? {
                    stored.push(reference);
                }
            }
        }
        let mut found = self.by_file(stored, &in_file)?;
        // The index does not have a file from outside the workspace.
        if let Some(document) = &selection.document
            && document.origin == Origin::Loose
        {
            let mut offsets = Vec::new();
            for (key, offset, role) in
                self.snapshot.resolve(document, |resolver, source| resolver.bind(source)).references
            {
                if let Some(related) = related.iter().find(|related| related.key == key)
                    && is_wanted(role)
                    && receivers.accept(related.relation, role)?
                {
                    offsets.push(offset);
                }
            }
            offsets.sort_unstable();
            offsets.dedup();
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
