//! Folding and selection ranges. They need the text alone.

use lsp_types::{FoldingRange, FoldingRangeKind, SelectionRange};
use thermos_navigate::{Fold, FoldKind};

use super::{Request, range};
use crate::documents::position;
use crate::transport::{Reply, reply};

pub(super) fn folds(request: &Request) -> Reply {
    let convert = |Fold { first_line, last_line, kind }| {
        let kind = match kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
            FoldKind::Region => Some(FoldingRangeKind::Region),
        };
        FoldingRange { start_line: first_line, end_line: last_line, kind, ..FoldingRange::default() }
    };
    reply(thermos_navigate::folds(&*request.text()?).into_iter().map(convert).collect::<Vec<_>>())
}

pub(super) fn selections(request: &Request) -> Reply {
    let (positions, text) = (request.param::<Vec<lsp_types::Position>>("/positions")?, request.text()?);
    let chain = |at: lsp_types::Position| {
        let outermost_first =
            thermos_navigate::selections(&text, request.client.columns, position(at)).into_iter().rev();
        outermost_first.fold(None, |parent: Option<SelectionRange>, each| {
            Some(SelectionRange { range: range(each), parent: parent.map(Box::new) })
        })
    };
    reply(positions.into_iter().map(chain).collect::<Vec<_>>())
}
