//! The requests about the text around the cursor.

use lsp_types::{DocumentHighlight, DocumentHighlightKind, Hover, HoverContents, MarkupContent, MarkupKind};
use thermos_navigate::{Access, Markup};

use super::{Request, range};
use crate::transport::{Reply, reply};

pub(super) fn highlights(request: &Request) -> Reply {
    let kind = |access| match access {
        Access::Mention => DocumentHighlightKind::TEXT,
        Access::Read => DocumentHighlightKind::READ,
        Access::Write => DocumentHighlightKind::WRITE,
    };
    let highlights = request.ask(|navigator, selection| Ok(navigator.highlights(selection)))?;
    reply(
        highlights
            .iter()
            .map(|it| DocumentHighlight { range: range(it.range), kind: Some(kind(it.access)) })
            .collect::<Vec<_>>(),
    )
}

pub(super) fn hover(request: &Request) -> Reply {
    let markup = request.client.hover_markup();
    let kind = if markup == Markup::Markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let hover = request.ask(|navigator, selection| navigator.hover(selection, markup))?;
    reply(hover.map(|it| Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value: it.text }),
        range: it.range.map(range),
    }))
}
