//! A declaration as a row in a list or a hierarchy.

use thermos_index::{Outline, SymbolId, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::{Flags, Kind, Node, Signature, UNNAMED};
use thermos_workspace::{Document, Result};

use crate::site::{Site, name_span};
use crate::{Location, Navigator, Range, Selection};

const ANONYMOUS: &str = "(anonymous)";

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

pub(crate) fn parameters(outline: &Outline, symbol: SymbolId) -> String {
    let declared = outline.symbol(symbol);
    if !declared.kind.is_callable() {
        return String::new();
    }
    Signature::of(outline, symbol)
        .display_parameters(outline, Flags::from_bits_retain(declared.flags), &[], &|_, _| false)
}

impl Navigator<'_> {
    /// The selected declaration, if `is_wanted` takes its kind.
    pub(crate) fn selected_item(
        &self,
        selection: &Selection,
        is_wanted: fn(SymbolKind) -> bool,
    ) -> Result<Option<Item>> {
        let declaration = selection.declarations().map(|(_, it)| it).find(|it| is_wanted(it.declared().kind));
        declaration.map_or(Ok(None), |declaration| self.item(declaration, selection))
    }

    pub(crate) fn item(&self, declaration: &Declaration, selection: &Selection) -> Result<Option<Item>> {
        Ok(self
            .site(declaration, selection)?
            .map(|Site { document, declaration }| self.item_in(&document, &declaration.outline, declaration.symbol)))
    }

    pub(crate) fn item_in(&self, document: &Document, outline: &Outline, symbol: SymbolId) -> Item {
        let declared = outline.symbol(symbol);
        let name = outline.text(declared.name);
        let (span, mut lines) = (name_span(document.text.as_str(), declared.offset, name), self.lines(document));
        let [start, name_start, name_end, end] =
            [declared.span.start, span.start, span.end, declared.span.end].map(|it| lines.position(it));
        let location =
            Location { path: document.path.clone(), range: Range { start: name_start, end: name_end }, line: None };
        Item {
            name: if name == UNNAMED { ANONYMOUS.into() } else { name.into() },
            kind: declared.kind,
            parameters: parameters(outline, symbol),
            container: outline.container(symbol),
            flags: Flags::from_bits_retain(declared.flags),
            range: Range { start, end },
            location,
        }
    }

    /// The innermost declaration around `offset` that `is_wanted`, be it in a local class. An initializer block
    /// belongs to its class.
    pub(crate) fn enclosing_item(
        &self,
        document: &Document,
        file: &Outline,
        offset: u32,
        is_wanted: fn(SymbolKind) -> bool,
    ) -> Option<Item> {
        let mut path: Vec<_> = document.text.tree().path_to(offset).collect();
        // The type after `new`, or an enum constant's name, stands for the anonymous class that follows.
        let body = |node: &Node<'_>| match node.kind() {
            Kind::New => Some(4).filter(|_| node.child(2).simple_name().span().start == offset),
            Kind::EnumConstant => Some(3).filter(|_| node.child(1).span().start == offset),
            _ => None,
        };
        let anonymous = path.iter().enumerate().rev().find_map(|(at, node)| Some((at, node.child(body(node)?))));
        let mut offset = offset;
        if let Some((at, body)) = anonymous.filter(|(_, body)| body.is_present() && !is_wanted(SymbolKind::Method)) {
            path.splice(at + 1.., [body]);
            offset = body.span().start;
        }
        let is_local = |pair: &&[Node]| match pair[1].kind() {
            Kind::Body => !matches!(pair[0].kind(), Kind::Class(_)),
            Kind::Class(_) => !matches!(pair[0].kind(), Kind::Body | Kind::Unit),
            _ => false,
        };
        let local = path.windows(2).rfind(is_local).map(|pair| thermos_syntax::local_outline(pair[1], ""));
        let innermost = |outline: &Outline| {
            let around = outline.iter().filter(|(_, it)| it.span.contains(&offset) && is_wanted(it.kind));
            // Several fields can share one declaration.
            let written = around.filter(|(_, it)| !it.implicit || it.kind.is_type());
            written
                .max_by_key(|(_, it)| {
                    (it.span.start, it.offset <= offset, if it.offset <= offset { it.offset } else { 0 })
                })
                .map(|(at, _)| at)
        };
        let Some(local) = local else { return Some(self.item_in(document, file, innermost(file)?)) };
        let symbol = innermost(&local)?;
        let mut item = self.item_in(document, &local, symbol);
        let outer = file.iter().rfind(|(_, it)| it.kind.is_type() && it.span.contains(&offset));
        let outer = outer.map(|(at, it)| [file.container(at), file.text(it.name).into()]).unwrap_or_default();
        let is_in_anonymous = local.text(local.symbols()[0].name) == UNNAMED && symbol != SymbolId::FIRST;
        let inner =
            [if is_in_anonymous { ANONYMOUS.into() } else { String::new() }, std::mem::take(&mut item.container)];
        let parts = outer.into_iter().chain(inner).filter(|part| !part.is_empty());
        item.container = parts.collect::<Vec<_>>().join(".");
        Some(item)
    }
}
