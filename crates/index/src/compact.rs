//! Merges segments that are many or mostly dead. The work is done on a snapshot and applied to whatever the index
//! has become meanwhile.

use crate::layer::{Layer, Layers};
use crate::segment::Segment;
use crate::{Bindings, Facts, FileKey, Index, Stamps, Store};

/// A segment of this size is not merged for the sake of the count.
const FULL_BYTES: usize = 1 << 20;
/// More smaller segments of one kind than this get merged.
const MAX_SMALL: usize = 6;
/// A segment is rewritten once more than one row in this many is dead.
const DEAD_ONE_IN: u32 = 5;
/// A small segment joins a merge only if it is at most this many times the size of the smaller ones together.
const TIER_RATIO: usize = 4;
/// Bounds the memory of one merge.
const MAX_MERGED_BYTES: usize = 8 << 20;

/// Merged segments, ready to take the place of their sources.
pub struct Compaction {
    stamps: Option<Merged<Stamps>>,
    facts: Option<Merged<Facts>>,
    bindings: Option<Merged<Bindings>>,
}

struct Merged<S> {
    sources: Vec<Layer<S>>,
    segment: S,
}

impl Compaction {
    /// One round of merging, if any is due.
    pub fn prepare(index: &Index, store: &Store) -> Option<Self> {
        let stamps = merge(&index.stamps, store);
        let facts = merge(&index.facts, store);
        let bindings = merge(&index.bindings, store);
        if stamps.is_none() && facts.is_none() && bindings.is_none() {
            return None;
        }
        Some(Self { stamps, facts, bindings })
    }

    pub fn apply(self, index: &mut Index) {
        replace(&mut index.stamps, self.stamps);
        replace(&mut index.facts, self.facts);
        replace(&mut index.bindings, self.bindings);
    }
}

fn merge<S: Segment>(layers: &Layers<S>, store: &Store) -> Option<Merged<S>> {
    let mut sources = Vec::new();
    let mut bytes = 0;
    for layer in due_for_merging(layers) {
        if bytes >= MAX_MERGED_BYTES {
            break;
        }
        bytes += layer.bytes();
        sources.push(layer.clone());
    }
    if sources.is_empty() {
        return None;
    }
    let _span = tracing::debug_span!("compact", kind = S::FORMAT.kind, segments = sources.len()).entered();
    let segment = S::merge(&sources);
    if sources.iter().any(|layer| layer.segment.archive().damage().is_some()) {
        return None;
    }
    Some(Merged { sources, segment: store.spill(segment) })
}

/// The layers with many dead rows, then the small ones if those are many.
fn due_for_merging<S: Segment>(layers: &Layers<S>) -> Vec<&Layer<S>> {
    let mut due = Vec::new();
    let mut small = Vec::new();
    for layer in layers.iter() {
        let dead_count = layer.len() - layer.live_count;
        if dead_count * DEAD_ONE_IN > layer.len() {
            due.push(layer);
        } else if layer.bytes() < FULL_BYTES {
            small.push(layer);
        }
    }
    if small.len() > MAX_SMALL {
        // In tiers: a segment is rewritten only together with a fair fraction of its own size.
        small.sort_by_key(|layer| layer.bytes());
        let mut total = 0;
        for (at, layer) in small.into_iter().enumerate() {
            if at < 2 || layer.bytes() <= TIER_RATIO * total {
                total += layer.bytes();
                due.push(layer);
            }
        }
    }
    due
}

fn replace<S: Segment>(layers: &mut Layers<S>, merged: Option<Merged<S>>) {
    let Some(Merged { sources, segment }) = merged else { return };
    let mut layer = Layer::new(segment);
    // A merged row lives only if the very row that it was copied from still does.
    layer.retain(|segment, row| delete_original(layers, &sources, segment.rows().key(row)));
    layers.drop_dead();
    layers.push(layer);
}

/// Deletes from `layers` the row that the file had in `sources`. Returns whether that was still live.
fn delete_original<S: Segment>(layers: &mut Layers<S>, sources: &[Layer<S>], key: FileKey) -> bool {
    for source in sources {
        let Some(row) = source.find(key) else { continue };
        let current = layers.list.iter_mut().find(|layer| layer.digest() == source.digest() && layer.is_live(row));
        let Some(current) = current else { return false };
        current.delete(row);
        return true;
    }
    false
}
