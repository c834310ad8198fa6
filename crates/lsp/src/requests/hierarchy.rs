//! The call and type hierarchies. An item's position selects it again. An implicit member shares its position with
//! others, so its data is `{"member": QUALIFIED_NAME}`.

use lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyIncomingCallsParams, CallHierarchyItem, CallHierarchyOutgoingCall,
    CallHierarchyOutgoingCallsParams, CallHierarchyPrepareParams, Range, TypeHierarchyItem, TypeHierarchyPrepareParams,
    TypeHierarchySubtypesParams, TypeHierarchySupertypesParams,
};
use serde_json::{Value, json};
use thermos_navigate::{Calls, Item, Navigator, Selection};

use super::Context;
use super::possible::Answer;
use super::symbols::symbol_kind;
use crate::failure::Result;
use crate::positions::{lsp_range, position};

pub(super) fn prepare_calls(
    context: &Context,
    params: CallHierarchyPrepareParams,
) -> Result<Option<Vec<CallHierarchyItem>>> {
    let at = params.text_document_position_params.position;
    let item = context.ask(at, |navigator, name| navigator.call_item(name))?;
    Ok(item.map(|item| vec![call_item(context, &item)]))
}

pub(super) fn incoming_calls(
    context: &Context,
    params: CallHierarchyIncomingCallsParams,
) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
    let answer = ask_about(context, params.item.selection_range, params.item.data, |navigator, name| {
        let found = navigator.callers(name)?;
        Ok(Answer { possible: navigator.possible_callers(name, &found)?, found })
    })?;
    let mut incoming = Vec::new();
    for calls in answer.deliver(context) {
        incoming.push(CallHierarchyIncomingCall { from: call_item(context, &calls.item), from_ranges: sites(&calls) });
    }
    Ok(Some(incoming))
}

pub(super) fn outgoing_calls(
    context: &Context,
    params: CallHierarchyOutgoingCallsParams,
) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
    let mut outgoing = Vec::new();
    for calls in
        ask_about(context, params.item.selection_range, params.item.data, |navigator, name| navigator.callees(name))?
    {
        outgoing.push(CallHierarchyOutgoingCall { to: call_item(context, &calls.item), from_ranges: sites(&calls) });
    }
    Ok(Some(outgoing))
}

pub(super) fn prepare_types(
    context: &Context,
    params: TypeHierarchyPrepareParams,
) -> Result<Option<Vec<TypeHierarchyItem>>> {
    let at = params.text_document_position_params.position;
    let item = context.ask(at, |navigator, name| navigator.type_item(name))?;
    Ok(item.map(|item| vec![type_item(context, &item)]))
}

pub(super) fn supertypes(
    context: &Context,
    params: TypeHierarchySupertypesParams,
) -> Result<Option<Vec<TypeHierarchyItem>>> {
    let items = ask_about(context, params.item.selection_range, params.item.data, |navigator, name| {
        navigator.supertypes(name)
    })?;
    Ok(Some(items.iter().map(|item| type_item(context, item)).collect()))
}

pub(super) fn subtypes(
    context: &Context,
    params: TypeHierarchySubtypesParams,
) -> Result<Option<Vec<TypeHierarchyItem>>> {
    let items =
        ask_about(context, params.item.selection_range, params.item.data, |navigator, name| navigator.subtypes(name))?;
    Ok(Some(items.iter().map(|item| type_item(context, item)).collect()))
}

/// Asks `question` about the item that has this selection range and this data.
fn ask_about<T>(
    context: &Context,
    name: Range,
    data: Option<Value>,
    question: impl Fn(&Navigator, &Selection) -> thermos_workspace::Result<T>,
) -> Result<T> {
    let Some(member) = data.as_ref().and_then(|data| data["member"].as_str()) else {
        return context.ask(name.start, question);
    };
    let path = context.path()?;
    context.query(|navigator| question(navigator, &navigator.implicit_member_at(path, position(name.start), member)?))
}

fn sites(calls: &Calls) -> Vec<Range> {
    calls.sites.iter().map(|site| lsp_range(site.range)).collect()
}

fn call_item(context: &Context, item: &Item) -> CallHierarchyItem {
    CallHierarchyItem {
        name: item.name.clone(),
        kind: symbol_kind(item.kind, item.flags, context.client.document_symbol_kinds),
        tags: None,
        detail: Some(item.qualified_name()),
        uri: context.uri(&item.location.path),
        range: lsp_range(item.range),
        selection_range: lsp_range(item.location.range),
        data: item.is_implicit_member().then(|| json!({ "member": item.qualified_name() })),
    }
}

/// The protocol has two types for the same fields.
fn type_item(context: &Context, item: &Item) -> TypeHierarchyItem {
    let CallHierarchyItem { name, kind, detail, uri, range, selection_range, data, .. } = call_item(context, item);
    TypeHierarchyItem { name, kind, tags: None, detail, uri, range, selection_range, data }
}
