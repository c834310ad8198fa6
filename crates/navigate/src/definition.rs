//! Definition, declaration and type definition.

use thermos_index::SymbolKind;
use thermos_resolve::Target;
use thermos_syntax::word_at;
use thermos_workspace::Result;

use crate::{Location, Navigator, Selection, tidy};

impl Navigator<'_> {
    /// Where the compiler binds the name.
    pub fn definition(&self, selection: &Selection) -> Result<Vec<Location>> {
        let mut locations =
            self.declared_at(selection.declarations().map(|(_, declaration)| declaration), selection)?;
        for subject in &selection.subjects {
            if let (Target::Local { offset, .. }, Some(document)) = (&subject.occurrence.target, &selection.document) {
                locations.extend(self.locations(document, [word_at(document.text.as_str(), *offset)]));
            }
        }
        Ok(tidy(locations))
    }

    /// For a method that overrides others, the one furthest up; otherwise the definition.
    pub fn declaration(&self, selection: &Selection) -> Result<Vec<Location>> {
        let methods =
            selection.declarations().filter(|(_, declaration)| declaration.declared().kind == SymbolKind::Method);
        let topmost = self.declared_at(methods.filter_map(|(subject, _)| subject.above.last()), selection)?;
        if topmost.is_empty() { self.definition(selection) } else { Ok(tidy(topmost)) }
    }

    /// The class of a variable or of a method's result; for an array, of its elements.
    pub fn type_definition(&self, selection: &Selection) -> Result<Vec<Location>> {
        self.declared_at(selection.subjects.iter().flat_map(|subject| &subject.type_classes), selection).map(tidy)
    }
}
