//! From the client's JSON to types. No other module looks into JSON.
//!
//! `lsp-types` refuses a whole message for one field that breaks the specification. Real clients, and scripts above
//! all, send such fields: `null` or `[]` for an object, a URI with spaces, no `context`. So only what an answer depends
//! on has to be right.

mod capabilities;
mod initialize;
mod notifications;
mod requests;

use serde_json::Value;

pub(crate) use self::capabilities::{Capabilities, SymbolKinds};
pub(crate) use self::initialize::Initialize;
pub(crate) use self::notifications::{Change, ClientNotification};
pub(crate) use self::requests::{Parsed, parse};

/// The URIs in a list of workspace folders.
fn folder_uris(folders: &Value) -> Vec<String> {
    let Some(folders) = folders.as_array() else { return Vec::new() };
    folders.iter().filter_map(|folder| folder["uri"].as_str()).map(str::to_owned).collect()
}
