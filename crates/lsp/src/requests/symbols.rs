//! Document and workspace symbols.

use std::iter::Peekable;

use lsp_types::SymbolKind as Kind;
use serde_json::{Value, json};
use thermos_navigate::{Entry, SymbolKind};
use thermos_syntax::Flags;

use super::{Request, range};
use crate::transport::{Reply, reply};

/// Editors ask again at each keystroke, so more would only be slower.
const MAX_SYMBOLS: usize = 100;
/// Deeper symbols are listed beside their parents: JSON readers limit their nesting.
const MAX_DEPTH: usize = 30;

pub(super) fn document(request: &Request) -> Reply {
    let entries = thermos_navigate::outline(&*request.text()?, request.client.columns);
    if request.client.can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        return reply(nested(request, &mut entries.iter().peekable(), 0));
    }
    let uri = request.uri(request.path()?);
    let flat = |entry: &Entry| {
        let location = json!({ "uri": uri, "range": range(entry.range) });
        let kind = kind(request, "/textDocument/documentSymbol", entry.kind, entry.flags);
        json!({ "name": entry.name, "kind": kind, "containerName": entry.container, "location": location })
    };
    reply(entries.iter().map(flat).collect::<Vec<_>>())
}

fn nested<'e>(request: &Request, entries: &mut Peekable<impl Iterator<Item = &'e Entry>>, depth: usize) -> Vec<Value> {
    let mut symbols = Vec::new();
    while let Some(entry) = entries.next_if(|entry| entry.depth.min(MAX_DEPTH) >= depth) {
        let separator = if entry.parameters.is_empty() || entry.result.is_empty() { "" } else { ": " };
        let mut symbol = json!({
            "name": entry.name,
            "detail": format!("{}{separator}{}", entry.parameters, entry.result),
            "kind": kind(request, "/textDocument/documentSymbol", entry.kind, entry.flags),
            "range": range(entry.range),
            "selectionRange": range(entry.name_range),
            "children": nested(request, entries, depth + 1),
        });
        if entry.flags.contains(Flags::DEPRECATED)
            && request.client.lists("/textDocument/documentSymbol/tagSupport/valueSet", 1)
        {
            symbol["tags"] = json!([1]);
        }
        symbols.push(symbol);
    }
    symbols
}

pub(super) fn workspace(request: &Request) -> Reply {
    let (query, mut found) = (request.param::<String>("/query")?, Vec::new());
    for workspace in &request.workspaces {
        let symbols = request.query_in(workspace, |navigator| navigator.symbols(&query, MAX_SYMBOLS))?;
        found.extend(symbols.into_iter().enumerate());
    }
    // The best of each folder, then the second best of each, and so on.
    found.sort_by_key(|(rank, _)| *rank);
    let mut seen = std::collections::BTreeSet::new();
    let symbols = found.iter().filter(|(_, item)| seen.insert(&item.location)).map(|(_, item)| {
        let location = json!({ "uri": request.uri(&item.location.path), "range": range(item.location.range) });
        let kind = kind(request, "/workspace/symbol", item.kind, item.flags);
        json!({ "name": item.name, "kind": kind, "containerName": item.container, "location": location })
    });
    reply(symbols.collect::<Vec<_>>())
}

/// The kinds after `Array` are only for clients that list them under `feature`.
pub(super) fn kind(request: &Request, feature: &str, kind: SymbolKind, flags: Flags) -> Kind {
    match kind {
        SymbolKind::Class | SymbolKind::Record => Kind::CLASS,
        SymbolKind::Interface | SymbolKind::Annotation => Kind::INTERFACE,
        SymbolKind::Enum => Kind::ENUM,
        SymbolKind::Method => Kind::METHOD,
        SymbolKind::Constructor => Kind::CONSTRUCTOR,
        SymbolKind::Module => Kind::MODULE,
        SymbolKind::EnumConstant if request.client.lists(&format!("{feature}/symbolKind/valueSet"), 22) => {
            Kind::ENUM_MEMBER
        }
        SymbolKind::Field | SymbolKind::EnumConstant if flags.contains(Flags::STATIC | Flags::FINAL) => Kind::CONSTANT,
        SymbolKind::Field | SymbolKind::EnumConstant => Kind::FIELD,
    }
}
