//! Definition, declaration and type definition.

use thermos_index::SymbolKind;
use thermos_resolve::Target;
use thermos_workspace::Result;

use crate::{Location, Navigator, Selection, sorted};

impl Navigator<'_> {
    /// Where the compiler binds the name. If the overload is a guess, every one that it could be.
    pub fn definition(&self, selection: &Selection) -> Result<Vec<Location>> {
        if selection.inferred.is_some() {
            return self.type_definition(selection);
        }
        let mut locations = self.declared_at(selection.declarations(), selection)?;
        for subject in &selection.subjects {
            locations.extend(self.declared_at(&subject.occurrence.alternatives, selection)?);
            if let Target::Local { offset, .. } = subject.occurrence.target
                && let Some(document) = &selection.document
            {
                locations.extend(self.word_locations(document, &[offset]));
            }
        }
        Ok(sorted(locations))
    }

    /// For a method that overrides others, the one furthest up; otherwise the definition.
    pub fn declaration(&self, selection: &Selection) -> Result<Vec<Location>> {
        let methods = selection.symbols().filter(|(_, declaration)| declaration.declared().kind == SymbolKind::Method);
        let topmost = self.declared_at(methods.filter_map(|(subject, _)| subject.above.last()), selection)?;
        if topmost.is_empty() { self.definition(selection) } else { Ok(sorted(topmost)) }
    }

    /// The class of a variable or of a method's result; for an array, of its elements.
    pub fn type_definition(&self, selection: &Selection) -> Result<Vec<Location>> {
        let variable = selection.inferred.iter().map(|inferred| &inferred.variable);
        let classes = selection.subjects.iter().chain(variable).flat_map(|subject| &subject.type_classes);
        Ok(sorted(self.declared_at(classes, selection)?))
    }
}
