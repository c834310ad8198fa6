//! The parameters of a request. What no handler reads is mended, and then `lsp-types` parses them.

use lsp_types::{Position, Range, SymbolKind};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::failure::{Failure, Result};
use crate::uri;

/// Optional fields that no handler reads. They are dropped, as they could be malformed.
const UNUSED: [&str; 3] = ["workDoneToken", "partialResultToken", "arguments"];

pub(crate) struct Parsed<P> {
    pub(crate) params: P,
    /// The URI of the document that the request is about, as the client spelt it.
    pub(crate) document: Option<String>,
}

pub(crate) fn parse<P: DeserializeOwned>(params: Value) -> Result<Parsed<P>> {
    let mut fields = match params {
        Value::Object(fields) => fields,
        _ => Map::new(),
    };
    let document = mend(&mut fields)?;
    match P::deserialize(&fields) {
        Ok(params) => Ok(Parsed { params, document }),
        Err(error) => Err(explain(&fields, &error)),
    }
}

/// Returns the URI of the document.
fn mend(fields: &mut Map<String, Value>) -> Result<Option<String>> {
    for name in UNUSED {
        fields.remove(name);
    }

    // `references` has to have this, but scripts leave it out. Other requests pass over it.
    let context = fields.entry("context").or_insert(Value::Null);
    if !context.is_object() {
        *context = json!({});
    }
    context["includeDeclaration"] = Value::Bool(context["includeDeclaration"] == true);

    let mut document = None;
    // An item of a hierarchy is found again by its place, and an implicit member by its data too.
    if let Some(item) = fields.remove("item")
        && let Some(spelling) = item["uri"].as_str()
    {
        let start = required("item.selectionRange.start", item.pointer("/selectionRange/start"))?;
        let range = Range::new(start, start);
        let uri = uri::to_protocol(spelling);
        let item = json!({
            "name": "",
            "kind": SymbolKind::NULL,
            "uri": uri,
            "range": range,
            "selectionRange": range,
            "data": item["data"],
        });
        fields.insert("item".into(), item);
        document = Some(spelling.to_owned());
    }
    if let Some(identifier) = fields.remove("textDocument")
        && let Some(spelling) = identifier["uri"].as_str()
    {
        fields.insert("textDocument".into(), json!({ "uri": uri::to_protocol(spelling) }));
        document = Some(spelling.to_owned());
    }
    Ok(document)
}

/// Names the field that is to blame. Serde does so only for a missing one.
fn explain(fields: &Map<String, Value>, error: &serde_json::Error) -> Failure {
    let message = error.to_string();
    match message.strip_prefix("missing field ") {
        Some("`textDocument`" | "`item`") => Failure::no_document(),
        Some(name) if name != "`line`" && name != "`character`" => {
            Failure::invalid_params(format!("{name} is missing"))
        }
        _ => check_types(fields).err().unwrap_or_else(|| Failure::invalid_params(message)),
    }
}

fn check_types(fields: &Map<String, Value>) -> Result<()> {
    for (name, value) in fields {
        match name.as_str() {
            "position" => _ = required::<Position>(name, Some(value))?,
            "positions" => _ = required::<Vec<Position>>(name, Some(value))?,
            "command" | "newName" | "query" => _ = required::<String>(name, Some(value))?,
            _ => {}
        }
    }
    Ok(())
}

fn required<'a, T: Deserialize<'a>>(name: &str, value: Option<&'a Value>) -> Result<T> {
    let value = value.ok_or_else(|| Failure::invalid_params(format!("`{name}` is missing")))?;
    T::deserialize(value).map_err(|error| Failure::invalid_params(format!("`{name}` is wrong: {error}")))
}
