//! The signature and the Javadoc of the name at the cursor.

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};
use thermos_navigate::Markup;

use super::Context;
use crate::failure::Result;
use crate::positions::lsp_range;

pub(super) fn hover(context: &Context, params: HoverParams) -> Result<Option<Hover>> {
    let at = params.text_document_position_params.position;
    let markup = context.client.hover_markup;
    let Some(hover) = context.ask(at, |navigator, name| navigator.hover(name, markup))? else { return Ok(None) };
    let kind = match markup {
        Markup::Markdown => MarkupKind::Markdown,
        Markup::Plain => MarkupKind::PlainText,
    };
    let contents = HoverContents::Markup(MarkupContent { kind, value: hover.text });
    Ok(Some(Hover { contents, range: hover.range.map(lsp_range) }))
}
