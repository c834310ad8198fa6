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
    let (word, expected) = (word_at(text, offset), Span { start: offset, end: offset + name.len() as u32 });
    if expected.end > word.end && expected.of(text) == name { expected } else { word }
}

impl Navigator<'_> {
    /// `None` if a library's file can be written nowhere.
    pub(crate) fn site(&self, declaration: &Declaration, selection: &Selection) -> Result<Option<Site>> {
        let own = selection.document.clone().filter(|document| document.origin == declaration.origin);
        let document = match (own, declaration.origin) {
            (Some(own), _) => Some(own),
            (None, Origin::Library(library)) => return Ok(self.library_site(library, declaration)),
            (None, origin) => self.snapshot.file_of(origin).map(|file| self.snapshot.document(file)).transpose()?,
        };
        Ok(document.map(|document| Site { document, declaration: declaration.clone() }))
    }

    pub(crate) fn declared_at<'d>(
        &self,
        declarations: impl IntoIterator<Item = &'d Declaration>,
        selection: &Selection,
    ) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        for declaration in declarations {
            let site = self.site(declaration, selection)?;
            locations.extend(site.iter().flat_map(|site| self.locations(&site.document, [site.name_span()])));
        }
        Ok(locations)
    }

    fn library_site(&self, library: LibraryId, compiled: &Declaration) -> Option<Site> {
        let library = self.snapshot.libraries().get(library.0 as usize)?;
        let files = [true, false].into_iter().filter_map(|real| match real {
            true => library.source(&compiled.outline),
            false => library.stub(&compiled.outline),
        });
        let (symbol, file) = files.filter_map(|file| Some((counterpart(compiled, &file.outline)?, file))).next()?;
        let document = Document { path: file.path.into(), origin: Origin::Loose, text: Arc::new(Text::new(file.text)) };
        Some(Site { document, declaration: Declaration::new(Origin::Loose, Arc::new(file.outline), symbol) })
    }
}

/// The symbol in `source` that `compiled` was compiled from.
fn counterpart(compiled: &Declaration, source: &Outline) -> Option<SymbolId> {
    let find = |symbol: SymbolId| {
        let wanted = Declaration::new(compiled.origin, compiled.outline.clone(), symbol);
        let named = source.iter().filter(|(_, each)| source.text(each.name) == wanted.name());
        named.map(|(at, _)| at).find(|at| symbol_key(Origin::Loose, source, *at) == wanted.key)
    };
    // A default constructor has no source but its class.
    let declared = compiled.declared();
    find(compiled.symbol).or_else(|| {
        let class = find(declared.parent.filter(|_| declared.kind == SymbolKind::Constructor)?)?;
        let has_others =
            source.symbols().iter().any(|it| it.parent == Some(class) && it.kind == SymbolKind::Constructor);
        (!has_others).then_some(class)
    })
}
