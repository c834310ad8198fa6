//! The type hierarchy. Subtypes are those of the workspace, not of libraries.

use thermos_index::{Role, SymbolKind};
use thermos_resolve::Declaration;
use thermos_workspace::{Document, Result};

use crate::{Item, Navigator, Selection};

impl Navigator<'_> {
    /// The selected class, or the class of the selected constructor.
    pub fn type_item(&self, selection: &Selection) -> Result<Option<Item>> {
        let constructor = selection.declarations().find(|it| it.declared().kind == SymbolKind::Constructor);
        match constructor.and_then(Declaration::owner) {
            Some(class) => self.item(&class, selection),
            None => self.selected_item(selection, SymbolKind::is_type),
        }
    }

    /// The direct supertypes, the superclass first.
    pub fn supertypes(&self, selection: &Selection) -> Result<Vec<Item>> {
        let Some((subject, class)) = selection.symbols().find(|(_, it)| it.declared().kind.is_type()) else {
            return Ok(Vec::new());
        };
        let is_interface = class.declared().kind.is_interface();
        let mut items = Vec::new();
        for supertype in &subject.above {
            // An interface is a subtype of `Object` (JLS 4.10.2), but does not extend it.
            if is_interface && supertype.declared().kind == SymbolKind::Class {
                continue;
            }
            items.extend(self.item(supertype, selection)?);
        }
        Ok(items)
    }

    /// The direct subtypes.
    pub fn subtypes(&self, selection: &Selection) -> Result<Vec<Item>> {
        let Some(class) = selection.declarations().find(|it| it.declared().kind.is_type()) else {
            return Ok(Vec::new());
        };
        let index = self.snapshot.bind(|| self.possible_subtypes(class))?;
        let direct = index.references(class.key).filter(|reference| matches!(reference.role, Role::Subtype(_)));
        let items = |document: &Document, offsets: &[u32]| {
            let outline = self.snapshot.outline(document);
            offsets.iter().filter_map(|offset| self.enclosing_class(document, &outline, *offset)).collect::<Vec<_>>()
        };
        Ok(self.by_file(direct.collect(), items)?.concat())
    }
}
