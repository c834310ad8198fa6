//! Where a declaration stands as text: in a workspace file, a library's source, or a stub.

use std::sync::Arc;

use thermos_index::{Outline, SymbolId, SymbolKind};
use thermos_resolve::{Declaration, LibraryId, Origin, symbol_key};
use thermos_syntax::{Span, word_at};
use thermos_workspace::{Document, Result, Text};

use crate::{Location, Navigator, Selection};

pub(crate) struct Site {
    pub(crate) document: Document,
    /// With the positions of `document`.
    pub(crate) declaration: Declaration,
}

impl Site {
    pub(crate) fn name_span(&self) -> Span {
        name_span(self.document.text.as_str(), self.declaration.declared().offset, self.declaration.name())
    }
}

/// The name that is written at `offset`: `name`, which for a module has dots, or else the word there.
pub(crate) fn name_span(text: &str, offset: u32, name: &str) -> Span {
    let word = word_at(text, offset);
    let expected = Span { start: offset, end: offset + name.len() as u32 };
    if expected.end > word.end && expected.of(text) == name { expected } else { word }
}

impl Navigator<'_> {
    /// `None` if a library's file can be written nowhere.
    pub(crate) fn site(&self, declaration: &Declaration, selection: &Selection) -> Result<Option<Site>> {
        let document = match (&selection.document, declaration.origin) {
            (Some(selected), origin) if selected.origin == origin => selected.clone(),
            (_, Origin::Library(library)) => return Ok(self.library_site(library, declaration)),
            (_, origin) => {
                let Some(file) = self.snapshot.file_of(origin) else { return Ok(None) };
                self.snapshot.document(file)?
            }
        };
        Ok(Some(Site { document, declaration: declaration.clone() }))
    }

    pub(crate) fn declared_at<'d>(
        &self,
        declarations: impl IntoIterator<Item = &'d Declaration>,
        selection: &Selection,
    ) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        for declaration in declarations {
            if let Some(site) = self.site(declaration, selection)? {
                locations.extend(self.locations(&site.document, [site.name_span()]));
            }
        }
        Ok(locations)
    }

    /// In the library's source if that has the declaration, and otherwise in a stub.
    fn library_site(&self, LibraryId(position): LibraryId, compiled: &Declaration) -> Option<Site> {
        let library = self.snapshot.libraries().get(position as usize)?;
        let source = library.source(&compiled.outline);
        let in_source = source.as_ref().and_then(|source| counterpart(compiled, &source.outline));
        let file = if in_source.is_some() { source? } else { library.stub(&compiled.outline)? };
        let symbol = in_source.or_else(|| counterpart(compiled, &file.outline))?;
        let document = Document { path: file.path.into(), origin: Origin::Loose, text: Arc::new(Text::new(file.text)) };
        Some(Site { document, declaration: Declaration::new(Origin::Loose, Arc::new(file.outline), symbol) })
    }
}

/// The symbol in `source` that `compiled` was compiled from.
fn counterpart(compiled: &Declaration, source: &Outline) -> Option<SymbolId> {
    if let Some(symbol) = with_same_key(compiled, source) {
        return Some(symbol);
    }
    if compiled.declared().kind != SymbolKind::Constructor {
        return None;
    }
    // A default constructor has no source but its class.
    let class = with_same_key(&compiled.owner()?, source)?;
    let has_others = source.symbols().iter().any(|it| it.parent == Some(class) && it.kind == SymbolKind::Constructor);
    (!has_others).then_some(class)
}

fn with_same_key(compiled: &Declaration, source: &Outline) -> Option<SymbolId> {
    for (id, symbol) in source.iter() {
        if source.text(symbol.name) == compiled.name() && symbol_key(Origin::Loose, source, id) == compiled.key {
            return Some(id);
        }
    }
    None
}
