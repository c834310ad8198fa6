//! The call hierarchy. A method reference is a call, and a call in a lambda belongs to the method around it.

use thermos_index::{Role, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::Span;
use thermos_workspace::{Document, Result};

use crate::site::Site;
use crate::{Item, Location, Navigator, Selection};

/// A caller or a callee, with every place of a call between it and the selection.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Calls {
    pub item: Item,
    /// In the caller.
    pub sites: Vec<Location>,
}

struct Callee {
    declaration: Declaration,
    /// Its name in each call.
    calls: Vec<Span>,
}

impl Navigator<'_> {
    /// The selected method or constructor; or a field or a class, whose initializers can call.
    pub fn call_item(&self, selection: &Selection) -> Result<Option<Item>> {
        match self.called_implicit_constructor(selection) {
            Some(constructor) => self.item(&constructor, selection),
            None => self.selected_item(selection, |kind| kind != SymbolKind::Module),
        }
    }

    /// For a class, the callers of its constructors; for a field, those that use it.
    pub fn callers(&self, selection: &Selection) -> Result<Vec<Calls>> {
        let Some((subject, declaration)) = selection.symbols().next() else { return Ok(Vec::new()) };
        let is_field = declaration.declared().kind.is_field();
        let is_call = |role| match role {
            Role::Call | Role::CallOn(_) | Role::ExactCall => true,
            Role::Use | Role::Write => is_field,
            _ => false,
        };
        let in_file = |document: &Document, offsets: &[u32]| self.callers_in(document, offsets);
        Ok(self.uses(selection, subject, declaration, is_call, in_file)?.concat())
    }

    /// Groups the calls at `offsets` by the declaration that makes them.
    fn callers_in(&self, document: &Document, offsets: &[u32]) -> Vec<Calls> {
        let outline = self.snapshot.outline(document);
        let mut callers: Vec<Calls> = Vec::new();
        for (offset, site) in offsets.iter().zip(self.word_locations(document, offsets)) {
            let Some(item) = self.enclosing_item(document, &outline, *offset) else { continue };
            match callers.iter_mut().rfind(|caller| caller.item == item) {
                Some(caller) => caller.sites.push(site),
                None => callers.push(Calls { item, sites: vec![site] }),
            }
        }
        callers
    }

    /// In the order of their first call.
    pub fn callees(&self, selection: &Selection) -> Result<Vec<Calls>> {
        let Some(declaration) = selection.declarations().next() else { return Ok(Vec::new()) };
        let Some(caller) = self.site(declaration, selection)? else { return Ok(Vec::new()) };
        let in_caller = Selection { document: Some(caller.document.clone()), ..Selection::default() };
        let mut found = Vec::new();
        for callee in self.callees_of(&caller) {
            if let Some(item) = self.item(&callee.declaration, &in_caller)? {
                found.push(Calls { item, sites: self.locations(&caller.document, callee.calls) });
            }
        }
        Ok(found)
    }

    /// Leaves out the calls that belong to a declaration inside `caller`.
    fn callees_of(&self, caller: &Site) -> Vec<Callee> {
        let document = &caller.document;
        let outline = self.snapshot.outline(document);
        let caller_name = self.lines(document).position(caller.name_span().start);
        let mut callees: Vec<Callee> = Vec::new();
        let mut uses = self.with_model(document, |model| [model.occurrences(), model.implicit_uses()].concat());
        uses.sort_by_key(|occurrence| occurrence.span);
        // The name after `new` is bound to the class if the constructor is implicit. That is one call.
        uses.dedup_by(|later, earlier| later.span == earlier.span && earlier.role == Some(Role::Call));
        for call in &uses {
            if call.role != Some(Role::Call) || !caller.declaration.declared().span.contains(&call.span.start) {
                continue;
            }
            let enclosing = self.enclosing_item(document, &outline, call.span.start);
            if enclosing.is_none_or(|item| item.location.range.start != caller_name) {
                continue;
            }
            let Some(declaration) = call.target.declaration() else { continue };
            match callees.iter_mut().find(|callee| callee.declaration.key == declaration.key) {
                Some(callee) => callee.calls.push(call.span),
                None => callees.push(Callee { declaration: declaration.clone(), calls: vec![call.span] }),
            }
        }
        callees
    }
}
