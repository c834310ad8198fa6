//! The call and type hierarchies. An item carries no state: its position selects it again.

use serde_json::{Value, json};
use thermos_navigate::{Calls, Item};

use super::{Feature, Request, range, symbols};
use crate::transport::{Reply, reply};

pub(super) fn prepare(request: &Request, feature: Feature<Option<Item>>) -> Reply {
    reply(request.ask(feature)?.map(|found| [item(request, &found)]))
}

pub(super) fn types(request: &Request, feature: Feature<Vec<Item>>) -> Reply {
    reply(request.ask(feature)?.iter().map(|found| item(request, found)).collect::<Vec<_>>())
}

/// `direction` is the key of the other end: `from` or `to`.
pub(super) fn calls(request: &Request, direction: &str, feature: Feature<Vec<Calls>>) -> Reply {
    let call = |calls: &Calls| {
        let ranges: Vec<_> = calls.sites.iter().map(|site| range(site.range)).collect();
        json!({ direction: item(request, &calls.item), "fromRanges": ranges })
    };
    reply(request.ask(feature)?.iter().map(call).collect::<Vec<_>>())
}

fn item(request: &Request, item: &Item) -> Value {
    json!({
        "name": item.name,
        "kind": symbols::kind(request, "/textDocument/documentSymbol", item.kind, item.flags),
        "detail": item.qualified_name(),
        "uri": request.uri(&item.location.path),
        "range": range(item.range),
        "selectionRange": range(item.location.range),
    })
}
