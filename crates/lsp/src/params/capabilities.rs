//! What the client can do. Each capability is read by itself, so that a malformed one costs no other.

use lsp_types::{MarkupKind, PositionEncodingKind, ResourceOperationKind, SymbolKind, SymbolTag};
use serde::de::DeserializeOwned;
use serde_json::Value;
use thermos_navigate::{Columns, Markup};

pub(crate) struct Capabilities {
    /// What the columns of positions count.
    pub(crate) columns: Columns,
    pub(crate) hover_markup: Markup,
    pub(crate) definition_links: bool,
    pub(crate) declaration_links: bool,
    pub(crate) type_definition_links: bool,
    pub(crate) implementation_links: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) deprecated_tag: bool,
    pub(crate) document_symbol_kinds: SymbolKinds,
    pub(crate) workspace_symbol_kinds: SymbolKinds,
    pub(crate) prepare_rename: bool,
    pub(crate) document_changes: bool,
    pub(crate) rename_files: bool,
    pub(crate) will_rename_files: bool,
    pub(crate) work_done_progress: bool,
    /// It wants the possible places in its lists. An initialization option says so.
    pub(crate) lists_possible: bool,
}

/// The kinds after `Array` are only for clients that list them.
#[derive(Clone, Copy)]
pub(crate) struct SymbolKinds {
    pub(crate) enum_member: bool,
}

impl Capabilities {
    pub(super) fn read(json: &Value, options: &Value) -> Self {
        let document = &json["textDocument"];
        let symbols = &document["documentSymbol"];
        let edits = &json["workspace"]["workspaceEdit"];
        let has_markdown = list(&document["hover"]["contentFormat"]).contains(&MarkupKind::Markdown);
        Self {
            columns: columns(&list(&json["general"]["positionEncodings"])),
            hover_markup: if has_markdown { Markup::Markdown } else { Markup::Plain },
            definition_links: document["definition"]["linkSupport"] == true,
            declaration_links: document["declaration"]["linkSupport"] == true,
            type_definition_links: document["typeDefinition"]["linkSupport"] == true,
            implementation_links: document["implementation"]["linkSupport"] == true,
            nested_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            deprecated_tag: list(&symbols["tagSupport"]["valueSet"]).contains(&SymbolTag::DEPRECATED),
            document_symbol_kinds: SymbolKinds::read(symbols),
            workspace_symbol_kinds: SymbolKinds::read(&json["workspace"]["symbol"]),
            prepare_rename: document["rename"]["prepareSupport"] == true,
            document_changes: edits["documentChanges"] == true,
            rename_files: list(&edits["resourceOperations"]).contains(&ResourceOperationKind::Rename),
            will_rename_files: json["workspace"]["fileOperations"]["willRename"] == true,
            work_done_progress: json["window"]["workDoneProgress"] == true,
            lists_possible: options["possible"] == true,
        }
    }

    pub(crate) fn position_encoding(&self) -> PositionEncodingKind {
        match self.columns {
            Columns::Utf8 => PositionEncodingKind::UTF8,
            Columns::Utf16 => PositionEncodingKind::UTF16,
            Columns::Characters => PositionEncodingKind::UTF32,
        }
    }
}

impl SymbolKinds {
    fn read(feature: &Value) -> Self {
        Self { enum_member: list(&feature["symbolKind"]["valueSet"]).contains(&SymbolKind::ENUM_MEMBER) }
    }
}

/// The first encoding that is known, since a client lists its favourite first.
fn columns(offered: &[PositionEncodingKind]) -> Columns {
    for encoding in offered {
        match encoding.as_str() {
            "utf-8" => return Columns::Utf8,
            "utf-16" => return Columns::Utf16,
            "utf-32" => return Columns::Characters,
            _ => {}
        }
    }
    Columns::Utf16
}

/// Those elements of a list that are a `T`.
fn list<T: DeserializeOwned>(json: &Value) -> Vec<T> {
    let Some(elements) = json.as_array() else { return Vec::new() };
    elements.iter().filter_map(|element| T::deserialize(element).ok()).collect()
}
