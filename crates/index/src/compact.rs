//! Merges segments that are many or mostly dead. The work is done on a snapshot and applied to whatever the index
//! has become meanwhile.

use crate::layer::{Layer, Layers};
use crate::segment::Segment;
use crate::{Bindings, Facts, Index, Stamps, Store};

/// A segment of this size is not merged for the sake of the count.
const FULL_BYTES: usize = 1 << 20;
/// More smaller segments of one kind than this get merged.
const MAX_SMALL: usize = 6;
/// A segment is rewritten once more than one row in this many is dead.
const DEAD_ONE_IN: u32 = 5;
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
        let (stamps, facts) = (merge(&index.stamps, store), merge(&index.facts, store));
        let bindings = merge(&index.bindings, store);
        (stamps.is_some() || facts.is_some() || bindings.is_some()).then_some(Self { stamps, facts, bindings })
    }

    pub fn apply(self, index: &mut Index) {
        replace(&mut index.stamps, self.stamps);
        replace(&mut index.facts, self.facts);
        replace(&mut index.bindings, self.bindings);
    }
}

fn merge<S: Segment>(layers: &Layers<S>, store: &Store) -> Option<Merged<S>> {
    let size = |layer: &Layer<S>| layer.segment.archive().bytes().len();
    let wasteful = |layer: &&Layer<S>| (layer.len() - layer.live_count) * DEAD_ONE_IN > layer.len();
    let (mut due, mut small): (Vec<_>, Vec<_>) = layers.0.iter().partition(wasteful);
    small.retain(|layer| size(layer) < FULL_BYTES);
    if small.len() > MAX_SMALL {
        // In tiers: a segment is rewritten only together with a fair fraction of its own size.
        small.sort_by_key(|layer| size(layer));
        let mut total = 0;
        for (at, layer) in small.into_iter().enumerate() {
            if at < 2 || size(layer) <= 4 * total {
                total += size(layer);
                due.push(layer);
            }
        }
    }
    let (mut sources, mut total) = (Vec::new(), 0);
    for layer in due {
        if total < MAX_MERGED_BYTES {
            total += size(layer);
            sources.push(layer.clone());
        }
    }
    sources.first()?;
    let _span = tracing::debug_span!("compact", kind = S::FORMAT.kind, segments = sources.len()).entered();
    let segment = S::merge(&sources);
    let intact = sources.iter().all(|layer| layer.segment.archive().damage().is_none());
    intact.then(|| Merged { sources, segment: store.spill(segment) })
}

fn replace<S: Segment>(layers: &mut Layers<S>, merged: Option<Merged<S>>) {
    let Some(Merged { sources, segment }) = merged else { return };
    let mut layer = Layer::new(segment);
    // A merged row lives only if the very row that it was copied from still does.
    layer.retain(|segment, row| {
        let key = segment.rows().key(row);
        let origin = sources.iter().find_map(|source| Some((source.digest(), source.find(key)?)));
        let current = origin.and_then(|(digest, row)| {
            layers.0.iter_mut().find(|layer| layer.digest() == digest && layer.is_live(row)).zip(Some(row))
        });
        current.map(|(layer, row)| layer.kill(row)).is_some()
    });
    layers.drop_dead();
    layers.push(layer);
}
