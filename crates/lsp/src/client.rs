//! What the client can do. It is read leniently: clients send `null` or `[]` where the specification has objects.

use serde_json::Value;
use thermos_navigate::{Columns, Markup};

pub(crate) struct Client {
    capabilities: Value,
    pub(crate) columns: Columns,
}

impl Client {
    pub(crate) fn new(capabilities: Value) -> Self {
        let offered = capabilities.pointer("/general/positionEncodings").and_then(Value::as_array);
        let known = |encoding: &Value| match encoding.as_str()? {
            "utf-8" => Some(Columns::Utf8),
            "utf-16" => Some(Columns::Utf16),
            "utf-32" => Some(Columns::Characters),
            _ => None,
        };
        let columns = offered.into_iter().flatten().find_map(known).unwrap_or(Columns::Utf16);
        Self { capabilities, columns }
    }

    pub(crate) fn position_encoding(&self) -> &'static str {
        match self.columns {
            Columns::Utf8 => "utf-8",
            Columns::Utf16 => "utf-16",
            Columns::Characters => "utf-32",
        }
    }

    /// Whether the capability at this JSON pointer is true.
    pub(crate) fn can(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer).and_then(Value::as_bool).unwrap_or(false)
    }

    /// Whether the list at this JSON pointer has `value`.
    pub(crate) fn lists(&self, pointer: &str, value: impl Into<Value>) -> bool {
        self.capabilities.pointer(pointer).and_then(Value::as_array).is_some_and(|list| list.contains(&value.into()))
    }

    pub(crate) fn hover_markup(&self) -> Markup {
        if self.lists("/textDocument/hover/contentFormat", "markdown") { Markup::Markdown } else { Markup::Plain }
    }
}
