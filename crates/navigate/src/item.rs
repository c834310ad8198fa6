//! A declaration as a row in a list or a hierarchy.

use thermos_index::{Outline, SymbolId, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::{ANONYMOUS, Flags, Signature, UNNAMED};
use thermos_workspace::{Document, Result};

use crate::site::name_span;
use crate::{Location, Navigator, Range, Selection};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Item {
    pub name: String,
    pub kind: SymbolKind,
    /// A method's parameter types, in their parentheses; otherwise empty.
    pub parameters: String,
    /// The package and the classes around it.
    pub container: String,
    pub flags: Flags,
    /// Its name, without the line. Selecting the start of this selects the item again.
    pub location: Location,
    /// The whole declaration.
    pub range: Range,
}

impl Item {
    /// Whether Lombok or the language supplies it. It then takes [`Navigator::implicit_member_at`] to select it again.
    pub fn is_implicit_member(&self) -> bool {
        self.flags.contains(Flags::IMPLICIT_MEMBER)
    }

    /// The name in the form that [`Navigator::named`] takes.
    pub fn qualified_name(&self) -> String {
        let separator = match self.kind {
            _ if self.container.is_empty() => "",
            kind if kind.is_type() => ".",
            _ => "#",
        };
        format!("{}{separator}{}{}", self.container, self.name, self.parameters)
    }
}

/// A method's parameter types, in their parentheses; otherwise empty.
pub(crate) fn parameters(outline: &Outline, symbol: SymbolId) -> String {
    let declared = outline.symbol(symbol);
    if !declared.kind.is_callable() {
        return String::new();
    }
    let flags = Flags::from_bits_retain(declared.flags);
    Signature::of(outline, symbol).display_parameters(outline, flags, &[], &|_, _| false)
}

/// The container of a symbol of `locals`: the innermost class of `file` around it, then the local classes.
pub(crate) fn local_container(file: &Outline, locals: &Outline, symbol: SymbolId) -> String {
    let offset = locals.symbol(symbol).offset;
    let mut names = Vec::new();
    if let Some((id, class)) = file.iter().rfind(|(_, it)| it.kind.is_type() && it.span.contains(&offset)) {
        names.push(file.container(id));
        names.push(file.text(class.name).into());
    }
    names.push(locals.container(symbol));
    names.retain(|name| !name.is_empty());
    names.join(".")
}

impl Navigator<'_> {
    /// The selected declaration, if `is_wanted` takes its kind.
    pub(crate) fn selected_item(
        &self,
        selection: &Selection,
        is_wanted: fn(SymbolKind) -> bool,
    ) -> Result<Option<Item>> {
        match selection.declarations().find(|it| is_wanted(it.declared().kind)) {
            Some(declaration) => self.item(declaration, selection),
            None => Ok(None),
        }
    }

    pub(crate) fn item(&self, declaration: &Declaration, selection: &Selection) -> Result<Option<Item>> {
        let Some(site) = self.site(declaration, selection)? else { return Ok(None) };
        Ok(Some(self.item_in(&site.document, &site.declaration.outline, site.declaration.symbol)))
    }

    pub(crate) fn item_in(&self, document: &Document, outline: &Outline, symbol: SymbolId) -> Item {
        let declared = outline.symbol(symbol);
        let name = outline.text(declared.name);
        // In ascending order, in which positions are cheapest.
        let mut lines = self.lines(document);
        let start = lines.position(declared.span.start);
        let name_range = Range::of(&mut lines, name_span(document.text.as_str(), declared.offset, name));
        let end = lines.position(declared.span.end);
        let location = Location { path: document.path.clone(), range: name_range, line: None };
        let mut flags = Flags::from_bits_retain(declared.flags);
        flags.set(Flags::IMPLICIT_MEMBER, declared.implicit && declared.parent.is_some());
        Item {
            name: if name == UNNAMED { ANONYMOUS.into() } else { name.into() },
            kind: declared.kind,
            parameters: parameters(outline, symbol),
            container: outline.container(symbol),
            flags,
            range: Range { start, end },
            location,
        }
    }
}
