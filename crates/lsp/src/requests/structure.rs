//! Folding and selection ranges. They need the text alone.

use lsp_types::{FoldingRange, FoldingRangeKind, FoldingRangeParams, SelectionRange, SelectionRangeParams};
use thermos_navigate::FoldKind;

use super::Context;
use crate::failure::Result;
use crate::positions::{lsp_range, position};

pub(super) fn folding_ranges(context: &Context, _: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
    let text = context.text()?;
    let mut ranges = Vec::new();
    for fold in thermos_navigate::folds(&text) {
        let kind = match fold.kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
            FoldKind::Region => Some(FoldingRangeKind::Region),
        };
        ranges.push(FoldingRange { start_line: fold.first_line, end_line: fold.last_line, kind, ..Default::default() });
    }
    Ok(Some(ranges))
}

/// One entry for each position: `null` if nothing is around it, which the result of `lsp-types` cannot say.
pub(super) fn selection_ranges(context: &Context, params: SelectionRangeParams) -> Result<Vec<Option<SelectionRange>>> {
    let text = context.text()?;
    let mut chains = Vec::new();
    for at in params.positions {
        let innermost_first = thermos_navigate::selections(&text, context.client.columns, position(at));
        let mut chain = None;
        for range in innermost_first.into_iter().rev() {
            chain = Some(SelectionRange { range: lsp_range(range), parent: chain.map(Box::new) });
        }
        chains.push(chain);
    }
    Ok(chains)
}
