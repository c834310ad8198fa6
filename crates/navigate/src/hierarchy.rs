//! Implementations, and the type hierarchy. Subtypes are those of the workspace, not of libraries.

use rustc_hash::FxHashSet;
use thermos_index::{Reference, Role, SymbolKind};
use thermos_resolve::Declaration;
use thermos_workspace::{Document, Result};

use crate::{Item, Location, Navigator, Selection, sorted};

impl Navigator<'_> {
    /// All subtypes of a class, direct or not; or all methods that override a method.
    pub fn implementations(&self, selection: &Selection) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        for declaration in selection.declarations() {
            locations.extend(match (declaration.declared().kind, &declaration.owner()) {
                (SymbolKind::Method, _) => self.overriders(declaration, selection)?,
                (SymbolKind::Constructor, Some(class)) => self.names_at(self.all_subtypes(class)?)?,
                (kind, _) if kind.is_type() => self.names_at(self.all_subtypes(declaration)?)?,
                _ => Vec::new(),
            });
        }
        Ok(sorted(locations))
    }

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

    fn all_subtypes(&self, class: &Declaration) -> Result<Vec<Reference>> {
        let index = self.snapshot.bind(|| self.possible_subtypes(class))?;
        let mut found = Vec::new();
        let mut pending = vec![class.key];
        let mut seen = FxHashSet::from_iter([class.key]);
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
        let mut overriding_methods = Vec::new();
        let mut inheriting_classes = Vec::new();
        for reference in index.references(method.key) {
            match reference.role {
                Role::OverriddenBy(_) => overriding_methods.push(reference),
                Role::InheritedBelow(_) => inheriting_classes.push(reference),
                _ => {}
            }
        }
        // The index has the class in which an inherited method implements this one, but not that method's place.
        let inherited = self.by_file(inheriting_classes, |document, _| {
            let mut overrides = self.with_model(document, |model| model.overrides());
            overrides.retain(|pair| pair.upper.key == method.key);
            overrides
        })?;
        let mut locations = self.names_at(overriding_methods)?;
        locations.extend(self.declared_at(inherited.iter().flatten().map(|pair| &pair.lower), selection)?);
        Ok(locations)
    }

    fn names_at(&self, references: Vec<Reference>) -> Result<Vec<Location>> {
        Ok(self.by_file(references, |document, offsets| self.word_locations(document, offsets))?.concat())
    }
}
