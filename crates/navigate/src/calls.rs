//! The call hierarchy. A method reference is a call, and a call in a lambda belongs to the method around it.

use thermos_index::{Role, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::word_at;
use thermos_workspace::{Document, Result};

use crate::{Item, Location, Navigator, Selection};

/// A caller or a callee, with every place of a call between it and the selection.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Calls {
    pub item: Item,
    /// In the caller.
    pub sites: Vec<Location>,
}

impl Navigator<'_> {
    /// The selected method or constructor; or a field or a class, whose initializers can call.
    pub fn call_item(&self, selection: &Selection) -> Result<Option<Item>> {
        self.selected_item(selection, |kind| kind != SymbolKind::Module)
    }

    /// For a class, the callers of its constructors; for a field, those that use it.
    pub fn callers(&self, selection: &Selection) -> Result<Vec<Calls>> {
        let Some((subject, declaration)) = selection.declarations().next() else { return Ok(Vec::new()) };
        let is_field = declaration.declared().kind.is_field();
        let is_call = |role| role == Role::Call || (is_field && matches!(role, Role::Use | Role::Write));
        let in_file = |document: &Document, offsets: &[u32]| {
            let (outline, mut callers) = (self.snapshot.outline(document), Vec::<Calls>::new());
            let sites = self.locations(document, offsets.iter().map(|offset| word_at(document.text.as_str(), *offset)));
            for (offset, site) in offsets.iter().zip(sites) {
                let Some(item) = self.enclosing_item(document, &outline, *offset, |_| true) else { continue };
                match callers.iter_mut().rfind(|caller| caller.item == item) {
                    Some(caller) => caller.sites.push(site),
                    None => callers.push(Calls { item, sites: vec![site] }),
                }
            }
            callers
        };
        Ok(self.uses(selection, subject, declaration, is_call, in_file)?.concat())
    }

    /// In the order of their first call.
    pub fn callees(&self, selection: &Selection) -> Result<Vec<Calls>> {
        let site =
            selection.declarations().next().map_or(Ok(None), |(_, declaration)| self.site(declaration, selection))?;
        let Some(site) = site else { return Ok(Vec::new()) };
        let (document, outline, own_name) = (&site.document, self.snapshot.outline(&site.document), site.name_span());
        let own_place = self.lines(document).position(own_name.start);
        let is_own = |offset: u32| {
            let enclosing = || self.enclosing_item(document, &outline, offset, |_| true);
            site.declaration.declared().span.contains(&offset)
                && enclosing().is_some_and(|it| it.location.range.start == own_place)
        };
        let mut callees: Vec<(Declaration, Vec<_>)> = Vec::new();
        for call in
            self.analyze(document).occurrences.iter().filter(|it| it.role == Some(Role::Call) && is_own(it.span.start))
        {
            let Some(callee) = call.target.declaration() else { continue };
            match callees.iter_mut().find(|(known, _)| known.key == callee.key) {
                Some((_, spans)) => spans.push(call.span),
                None => callees.push((callee.clone(), vec![call.span])),
            }
        }
        let from = Selection { document: Some(document.clone()), subjects: Vec::new() };
        let calls = |(callee, spans): (Declaration, Vec<_>)| {
            Ok(self.item(&callee, &from)?.map(|item| Calls { item, sites: self.locations(document, spans) }))
        };
        callees.into_iter().filter_map(|callee| calls(callee).transpose()).collect()
    }
}
