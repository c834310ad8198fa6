//! The ids of requests. JSON-RPC allows any number, and scripts use the time of day; a [`RequestId`] holds only a
//! string or 32 bits. Any other id is kept as a marked string, and gets its own form back in the response.

use lsp_server::RequestId;
use serde::Deserialize;
use serde_json::{Value, json};

const MARK: &str = "\0json:";

pub(crate) fn request_id(id: &Value) -> RequestId {
    RequestId::deserialize(id).unwrap_or_else(|_| format!("{MARK}{id}").into())
}

/// The id as the client wrote it.
pub(super) fn original(id: &RequestId) -> Value {
    let id = json!(id);
    let marked = id.as_str().and_then(|text| text.strip_prefix(MARK));
    marked.and_then(|text| serde_json::from_str(text).ok()).unwrap_or(id)
}
