//! Segments with their tombstones. A file has at most one live row among the segments of a kind, so their order
//! means nothing, and any of them can be lost, merged or shared without touching the others.

use std::sync::Arc;

use crate::FileKey;
use crate::segment::Segment;

/// A segment, and which of its rows are dead.
pub struct Layer<S> {
    pub(crate) segment: Arc<S>,
    dead: Arc<Vec<u64>>,
    pub(crate) live_count: u32,
}

impl<S> Clone for Layer<S> {
    fn clone(&self) -> Self {
        Self { segment: self.segment.clone(), dead: self.dead.clone(), live_count: self.live_count }
    }
}

impl<S: Segment> Layer<S> {
    pub(crate) fn new(segment: S) -> Self {
        let rows = segment.rows().len();
        Self { segment: Arc::new(segment), dead: Arc::new(vec![0; rows.div_ceil(64) as usize]), live_count: rows }
    }

    pub(crate) fn len(&self) -> u32 {
        self.segment.rows().len()
    }

    pub(crate) fn digest(&self) -> u64 {
        self.segment.archive().digest()
    }

    #[inline]
    pub(crate) fn is_live(&self, row: u32) -> bool {
        self.dead.get(row as usize / 64).is_some_and(|word| word >> (row % 64) & 1 == 0)
    }

    pub(crate) fn live(&self) -> impl Iterator<Item = u32> {
        (0..self.len()).filter(|row| self.is_live(*row))
    }

    pub(crate) fn find(&self, key: FileKey) -> Option<u32> {
        self.segment.rows().find(key).filter(|row| self.is_live(*row))
    }

    pub(crate) fn kill(&mut self, row: u32) {
        if row < self.len() && self.is_live(row) {
            Arc::make_mut(&mut self.dead)[row as usize / 64] |= 1 << (row % 64);
            self.live_count -= 1;
        }
    }

    /// The rows that are live here and dead in `other`, a layer of the same segment.
    pub(crate) fn without(&self, other: &Self) -> Self {
        let live: Vec<u64> = self.dead.iter().zip(other.dead.iter()).map(|(dead, other)| !dead & other).collect();
        let live_count = live.iter().map(|word| word.count_ones()).sum();
        // The bits past the last row stay clear.
        let all = |at: usize| u64::MAX >> (64 - (self.len() as usize - 64 * at).min(64));
        Self {
            segment: self.segment.clone(),
            dead: Arc::new(live.iter().enumerate().map(|(at, live)| !live & all(at)).collect()),
            live_count,
        }
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&S, u32) -> bool) {
        for row in 0..self.len() {
            if self.is_live(row) && !keep(&self.segment, row) {
                self.kill(row);
            }
        }
    }

    /// Gives each live row a new number, and returns the map from old numbers to new.
    pub(crate) fn renumber(&self, number: &mut dyn FnMut(u32) -> u32) -> impl Fn(u32) -> Option<u32> + use<S> {
        let numbers: Vec<_> = (0..self.len()).map(|row| self.is_live(row).then(|| number(row))).collect();
        move |row| *numbers.get(row as usize)?
    }
}

/// All the layers of one kind.
pub(crate) struct Layers<S>(pub(crate) Vec<Layer<S>>);

impl<S> Default for Layers<S> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<S> Clone for Layers<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: Segment> Layers<S> {
    pub(crate) fn live_count(&self) -> usize {
        self.0.iter().map(|layer| layer.live_count as usize).sum()
    }

    pub(crate) fn live(&self) -> impl Iterator<Item = (&S, u32)> {
        self.0.iter().flat_map(|layer| layer.live().map(|row| (&*layer.segment, row)))
    }

    pub(crate) fn find(&self, key: FileKey) -> Option<(&S, u32)> {
        self.0.iter().find_map(|layer| Some((&*layer.segment, layer.find(key)?)))
    }

    pub(crate) fn kill(&mut self, key: FileKey) {
        if let Some((at, row)) = self.0.iter().enumerate().find_map(|(at, layer)| Some((at, layer.find(key)?))) {
            self.0[at].kill(row);
            self.drop_dead();
        }
    }

    /// Adds a layer none of whose live files is live here.
    pub(crate) fn push(&mut self, layer: Layer<S>) {
        match self.0.iter_mut().find(|known| known.digest() == layer.digest()) {
            // A file went back to an earlier state, or another process built the same segment.
            Some(known) => {
                let words = Arc::make_mut(&mut known.dead).iter_mut().zip(layer.dead.iter());
                words.for_each(|(dead, also_dead)| *dead &= also_dead);
                known.live_count += layer.live_count;
            }
            None if layer.live_count > 0 => self.0.push(layer),
            None => {}
        }
    }

    pub(crate) fn drop_dead(&mut self) {
        self.0.retain(|layer| layer.live_count > 0);
    }
}
