//! Implementations, and the type hierarchy. Subtypes are those of the workspace, not of libraries.

use rustc_hash::FxHashSet;
use thermos_index::{Reference, Role, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::word_at;
use thermos_workspace::{Document, Result};

use crate::{Item, Location, Navigator, Selection, tidy};

impl Navigator<'_> {
    /// All subtypes of a class, direct or not; or all methods that override a method.
    pub fn implementations(&self, selection: &Selection) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        for (_, declaration) in selection.declarations() {
            locations.extend(match (declaration.declared().kind, &declaration.owner()) {
                (SymbolKind::Method, _) => self.overriders(declaration, selection)?,
                (SymbolKind::Constructor, Some(class)) => self.names_at(self.all_subtypes(class)?)?,
                (kind, _) if kind.is_type() => self.names_at(self.all_subtypes(declaration)?)?,
                _ => Vec::new(),
            });
        }
        Ok(tidy(locations))
    }

    /// The selected class, or the class of the selected constructor.
    pub fn type_item(&self, selection: &Selection) -> Result<Option<Item>> {
        let constructed = selection.declarations().find(|(_, it)| it.declared().kind == SymbolKind::Constructor);
        match constructed.and_then(|(_, constructor)| constructor.owner()) {
            Some(class) => self.item(&class, selection),
            None => self.selected_item(selection, SymbolKind::is_type),
        }
    }

    /// The direct supertypes, the superclass first.
    pub fn supertypes(&self, selection: &Selection) -> Result<Vec<Item>> {
        let Some((subject, class)) = selection.declarations().find(|(_, it)| it.declared().kind.is_type()) else {
            return Ok(Vec::new());
        };
        let is_interface = class.declared().kind.is_interface();
        let above = subject.above.iter().filter(|above| !is_interface || above.declared().kind != SymbolKind::Class);
        above.filter_map(|above| self.item(above, selection).transpose()).collect()
    }

    /// The direct subtypes.
    pub fn subtypes(&self, selection: &Selection) -> Result<Vec<Item>> {
        let Some((_, class)) = selection.declarations().find(|(_, it)| it.declared().kind.is_type()) else {
            return Ok(Vec::new());
        };
        let index = self.snapshot.bind(|| self.possible_subtypes(class))?;
        let direct = index.references(class.key).filter(|reference| matches!(reference.role, Role::Subtype(_)));
        let items = |document: &Document, offsets: &[u32]| {
            let outline = self.snapshot.outline(document);
            offsets
                .iter()
                .filter_map(|offset| self.enclosing_item(document, &outline, *offset, SymbolKind::is_type))
                .collect::<Vec<_>>()
        };
        Ok(self.by_file(direct.collect(), items)?.concat())
    }

    fn all_subtypes(&self, class: &Declaration) -> Result<Vec<Reference>> {
        let index = self.snapshot.bind(|| self.possible_subtypes(class))?;
        let (mut pending, mut seen, mut found) = (vec![class.key], FxHashSet::from_iter([class.key]), Vec::new());
        while let Some(key) = pending.pop() {
            for reference in index.references(key) {
                if let Role::Subtype(subtype) | Role::InheritedBelow(subtype) = reference.role
                    && seen.insert(subtype)
                {
                    pending.push(subtype);
                    found.push(reference);
                }
            }
        }
        Ok(found)
    }

    fn overriders(&self, method: &Declaration, selection: &Selection) -> Result<Vec<Location>> {
        let index = self.snapshot.bind(|| self.possible_users(method))?;
        let with_role =
            |is_wanted: fn(Role) -> bool| index.references(method.key).filter(|it| is_wanted(it.role)).collect();
        // The index has the class in which an inherited method implements this one; where that method is, it has not.
        let inherited = self.by_file(with_role(|role| matches!(role, Role::InheritedBelow(_))), |document, _| {
            self.analyze(document)
                .overrides
                .into_iter()
                .filter(|it| it.upper.key == method.key)
                .map(|it| it.lower)
                .collect::<Vec<_>>()
        })?;
        let declared = self.names_at(with_role(|role| matches!(role, Role::OverriddenBy(_))))?;
        Ok([declared, self.declared_at(inherited.iter().flatten(), selection)?].concat())
    }

    fn names_at(&self, references: Vec<Reference>) -> Result<Vec<Location>> {
        let names = |document: &Document, offsets: &[u32]| {
            self.locations(document, offsets.iter().map(|at| word_at(document.text.as_str(), *at)))
        };
        Ok(self.by_file(references, names)?.concat())
    }
}
