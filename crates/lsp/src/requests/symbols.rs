//! Document and workspace symbols.

use std::collections::BTreeSet;
use std::iter::Peekable;
use std::vec::IntoIter;

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind as Kind,
    SymbolTag, WorkspaceSymbolParams, WorkspaceSymbolResponse,
};
use thermos_navigate::{Entry, SymbolKind};
use thermos_syntax::Flags;

use super::Context;
use crate::failure::Result;
use crate::params::{Capabilities, SymbolKinds};
use crate::positions::lsp_range;

/// Editors ask again at each keystroke, so more would only be slower.
const MAX_SYMBOLS: usize = 100;
/// Deeper symbols are listed beside their parents: JSON readers limit their nesting.
const MAX_DEPTH: usize = 30;

pub(super) fn document_symbols(context: &Context, _: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
    let client = &context.client;
    let text = context.text()?;
    let entries = thermos_navigate::outline(&text, client.columns);
    if client.nested_symbols {
        let symbols = nested(client, &mut entries.into_iter().peekable(), 0);
        return Ok(Some(DocumentSymbolResponse::Nested(symbols)));
    }
    let uri = context.uri(context.path()?);
    let mut symbols = Vec::new();
    for entry in entries {
        let kind = symbol_kind(entry.kind, entry.flags, client.document_symbol_kinds);
        let location = Location::new(uri.clone(), lsp_range(entry.range));
        symbols.push(flat(entry.name, kind, entry.container, location));
    }
    Ok(Some(DocumentSymbolResponse::Flat(symbols)))
}

/// Takes entries for as long as they are at `depth` or deeper.
fn nested(client: &Capabilities, entries: &mut Peekable<IntoIter<Entry>>, depth: usize) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    while let Some(entry) = entries.next_if(|entry| entry.depth.min(MAX_DEPTH) >= depth) {
        let separator = if entry.parameters.is_empty() || entry.result.is_empty() { "" } else { ": " };
        let is_tagged = client.deprecated_tag && entry.flags.contains(Flags::DEPRECATED);
        #[expect(deprecated, reason = "the field `deprecated` has to be given")]
        symbols.push(DocumentSymbol {
            name: entry.name,
            detail: Some(format!("{}{separator}{}", entry.parameters, entry.result)),
            kind: symbol_kind(entry.kind, entry.flags, client.document_symbol_kinds),
            tags: is_tagged.then(|| vec![SymbolTag::DEPRECATED]),
            deprecated: None,
            range: lsp_range(entry.range),
            selection_range: lsp_range(entry.name_range),
            children: Some(nested(client, entries, depth + 1)),
        });
    }
    symbols
}

pub(super) fn workspace_symbols(
    context: &Context,
    params: WorkspaceSymbolParams,
) -> Result<Option<WorkspaceSymbolResponse>> {
    let mut ranked = Vec::new();
    for workspace in &context.workspaces {
        let items = context.query_in(workspace, |navigator| navigator.symbols(&params.query, MAX_SYMBOLS))?;
        ranked.extend(items.into_iter().enumerate());
    }
    // The best of each folder, then the second best of each, and so on.
    ranked.sort_by_key(|(rank, _)| *rank);
    let mut seen = BTreeSet::new();
    let mut symbols = Vec::new();
    for (_, item) in &ranked {
        // The members that are generated for one declaration share its location.
        if seen.insert((&item.location, &item.name, &item.container)) {
            let kind = symbol_kind(item.kind, item.flags, context.client.workspace_symbol_kinds);
            let location = Location::new(context.uri(&item.location.path), lsp_range(item.location.range));
            symbols.push(flat(item.name.clone(), kind, item.container.clone(), location));
        }
    }
    Ok(Some(WorkspaceSymbolResponse::Flat(symbols)))
}

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
fn flat(name: String, kind: Kind, container: String, location: Location) -> SymbolInformation {
    SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name: Some(container) }
}

pub(super) fn symbol_kind(kind: SymbolKind, flags: Flags, known: SymbolKinds) -> Kind {
    match kind {
        SymbolKind::Class | SymbolKind::Record => Kind::CLASS,
        SymbolKind::Interface | SymbolKind::Annotation => Kind::INTERFACE,
        SymbolKind::Enum => Kind::ENUM,
        SymbolKind::Method => Kind::METHOD,
        SymbolKind::Constructor => Kind::CONSTRUCTOR,
        SymbolKind::Module => Kind::MODULE,
        SymbolKind::EnumConstant if known.enum_member => Kind::ENUM_MEMBER,
        SymbolKind::Field | SymbolKind::EnumConstant if flags.contains(Flags::STATIC | Flags::FINAL) => Kind::CONSTANT,
        SymbolKind::Field | SymbolKind::EnumConstant => Kind::FIELD,
    }
}
