//! The other places in a document that have the name at the cursor.

use lsp_types::{DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams};
use thermos_navigate::Access;

use super::Context;
use crate::failure::Result;
use crate::positions::lsp_range;

pub(super) fn highlights(context: &Context, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
    let at = params.text_document_position_params.position;
    let mut highlights = Vec::new();
    for highlight in context.ask(at, |navigator, name| Ok(navigator.highlights(name)))? {
        let kind = match highlight.access {
            Access::Mention => DocumentHighlightKind::TEXT,
            Access::Read => DocumentHighlightKind::READ,
            Access::Write => DocumentHighlightKind::WRITE,
        };
        highlights.push(DocumentHighlight { range: lsp_range(highlight.range), kind: Some(kind) });
    }
    Ok(Some(highlights))
}
