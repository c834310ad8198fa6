//! Implementations: the subtypes of a class, the methods that override a method, and lambdas and method references.

use rustc_hash::FxHashSet;
use thermos_index::{Index, Reference, Role, SymbolKey, SymbolKind};
use thermos_resolve::{Declaration, Receiver, Subject, symbol_key};
use thermos_syntax::{Flags, Span};
use thermos_workspace::{Document, Result};

use crate::dispatch::subtypes;
use crate::{Location, Navigator, Selection, sorted};

/// That of `->` and of `::`.
const OPERATOR_LEN: u32 = 2;

impl Navigator<'_> {
    /// All subtypes of a class, direct or not; or all methods that override a method. At a call, the methods that it
    /// can reach. A lambda or a method reference is listed at its `->` or `::`.
    pub fn implementations(&self, selection: &Selection) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        for (subject, declaration) in selection.symbols() {
            locations.extend(match (declaration.declared().kind, &declaration.owner()) {
                (SymbolKind::Method, _) => self.method_implementations(subject, declaration, selection)?,
                (SymbolKind::Constructor, Some(class)) => self.class_implementations(class)?,
                (kind, _) if kind.is_type() => self.class_implementations(declaration)?,
                _ => Vec::new(),
            });
        }
        Ok(sorted(locations))
    }

    fn class_implementations(&self, class: &Declaration) -> Result<Vec<Location>> {
        let index = self.snapshot.bind(|| [self.possible_subtypes(class), self.possible_functions(class)].concat())?;
        let places = subtypes(&index, class.key).into_iter().map(|(_, place)| place);
        let mut locations = self.names_at(places.collect())?;
        locations.extend(self.operators_at(functions(&index, class.key).collect())?);
        Ok(locations)
    }

    fn method_implementations(
        &self,
        subject: &Subject,
        method: &Declaration,
        selection: &Selection,
    ) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        if subject.receiver.is_some() && !method.flags().contains(Flags::ABSTRACT) {
            locations = self.declared_at([method], selection)?;
        }
        // `None` if every subtype of the method's own class will do.
        let receiver = match &subject.receiver {
            Some(Receiver::Exact) => return Ok(locations),
            Some(Receiver::Of(class)) if method.owner().is_none_or(|owner| owner.key != class.key) => Some(class),
            _ => None,
        };
        let classes = receiver.map(|class| self.classes_sharing_instances(class)).transpose()?;

        let index = self.snapshot.bind(|| [self.possible_users(method), self.possible_functions(method)].concat())?;
        locations.extend(self.overriders(&index, method, classes.as_ref())?);
        locations.extend(self.inherited_implementations(&index, method, classes.as_ref(), selection)?);

        let mut lambdas: Vec<_> = functions(&index, method.key).collect();
        if let Some(receiver) = receiver {
            let of_receiver: FxHashSet<_> = functions(&index, receiver.key).map(|it| (it.file, it.offset)).collect();
            lambdas.retain(|it| of_receiver.contains(&(it.file, it.offset)));
        }
        locations.extend(self.operators_at(lambdas)?);
        Ok(locations)
    }

    /// Only those of `classes`, if they are given.
    fn overriders(
        &self,
        index: &Index,
        method: &Declaration,
        classes: Option<&FxHashSet<SymbolKey>>,
    ) -> Result<Vec<Location>> {
        let overriders = index.references(method.key).filter(|it| matches!(it.role, Role::OverriddenBy(_)));
        let Some(classes) = classes else { return self.names_at(overriders.collect()) };
        let in_file = |document: &Document, offsets: &[u32]| {
            let is_wanted =
                |offset: &u32| self.class_declaring(document, *offset).is_some_and(|it| classes.contains(&it));
            self.word_locations(document, &offsets.iter().copied().filter(is_wanted).collect::<Vec<_>>())
        };
        Ok(self.by_file(overriders.collect(), in_file)?.concat())
    }

    /// The class of the member whose name is at `offset`.
    fn class_declaring(&self, document: &Document, offset: u32) -> Option<SymbolKey> {
        let outline = self.snapshot.outline(document);
        if let Some((id, symbol)) = outline.iter().find(|(_, symbol)| symbol.offset == offset) {
            // What Lombok generates for a whole class stands at the name of that class.
            let class = if symbol.kind.is_type() { id } else { symbol.parent? };
            return Some(symbol_key(document.origin, &outline, class));
        }
        // It is in a local or an anonymous class.
        let selection = self.at_offset(document.clone(), offset);
        Some(selection.declarations().next()?.owner()?.key)
    }

    /// The methods of superclasses that implement `method` in a class that inherits them.
    fn inherited_implementations(
        &self,
        index: &Index,
        method: &Declaration,
        classes: Option<&FxHashSet<SymbolKey>>,
        selection: &Selection,
    ) -> Result<Vec<Location>> {
        // The index has the inheriting class, but not the place of the method.
        let inheritors = index.references(method.key).filter(|it| matches!(it.role, Role::InheritedBelow(_)));
        let pairs = self.by_file(inheritors.collect(), |document, _| self.with_model(document, |it| it.overrides()))?;
        let mut found = Vec::new();
        for pair in pairs.iter().flatten() {
            let Some(inheritor) = pair.inheritor else { continue };
            if pair.upper.key == method.key && classes.is_none_or(|classes| classes.contains(&inheritor)) {
                found.push(&pair.lower);
            }
        }
        self.declared_at(found, selection)
    }

    pub(crate) fn names_at(&self, references: Vec<Reference>) -> Result<Vec<Location>> {
        Ok(self.by_file(references, |document, offsets| self.word_locations(document, offsets))?.concat())
    }

    fn operators_at(&self, references: Vec<Reference>) -> Result<Vec<Location>> {
        let in_file = |document: &Document, offsets: &[u32]| {
            self.locations(document, offsets.iter().map(|&start| Span { start, end: start + OPERATOR_LEN }))
        };
        Ok(self.by_file(references, in_file)?.concat())
    }
}

/// The lambdas and method references that implement an interface, or a method of one.
fn functions(index: &Index, key: SymbolKey) -> impl Iterator<Item = Reference> {
    index.references(key).filter(|reference| reference.role == Role::Function)
}
