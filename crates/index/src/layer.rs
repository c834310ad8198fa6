//! Segments with their tombstones. A file has at most one live row among the segments of a kind, so their order
//! means nothing, and any of them can be lost, merged or shared without touching the others.

use std::sync::Arc;

use thermos_storage::Archive;

use crate::FileKey;
use crate::segment::{Row, Segment};

/// A segment, and which of its rows are dead.
pub struct Layer<S> {
    pub(crate) segment: Arc<S>,
    /// One bit a row. The bits past the last row are clear.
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
        let dead = vec![0; rows.div_ceil(64) as usize];
        Self { segment: Arc::new(segment), dead: Arc::new(dead), live_count: rows }
    }

    pub(crate) fn len(&self) -> u32 {
        self.segment.rows().len()
    }

    pub(crate) fn digest(&self) -> u64 {
        self.segment.archive().digest()
    }

    /// The size of the segment's archive.
    pub(crate) fn bytes(&self) -> usize {
        self.segment.archive().bytes().len()
    }

    #[inline]
    pub(crate) fn is_live(&self, row: Row) -> bool {
        self.dead.get(row.index() / 64).is_some_and(|word| word & bit_of(row) == 0)
    }

    pub(crate) fn live(&self) -> impl Iterator<Item = Row> {
        self.segment.rows().iter().filter(|row| self.is_live(*row))
    }

    /// The file's row, if it is live.
    pub(crate) fn find(&self, key: FileKey) -> Option<Row> {
        self.segment.rows().find(key).filter(|row| self.is_live(*row))
    }

    /// Gives the row a tombstone.
    pub(crate) fn delete(&mut self, row: Row) {
        if self.segment.rows().contains(row) && self.is_live(row) {
            Arc::make_mut(&mut self.dead)[row.index() / 64] |= bit_of(row);
            self.live_count -= 1;
        }
    }

    /// The rows that are live here and dead in `other`, a layer of the same segment.
    pub(crate) fn without(&self, other: &Self) -> Self {
        let mut dead = Vec::with_capacity(self.dead.len());
        let mut live_count = 0;
        let mut rows_left = self.len();
        for (dead_here, dead_there) in self.dead.iter().zip(other.dead.iter()) {
            let rows_in_word = rows_left.min(64);
            let all_rows = u64::MAX >> (64 - rows_in_word);
            let live = !dead_here & dead_there;
            dead.push(all_rows & !live);
            live_count += live.count_ones();
            rows_left -= rows_in_word;
        }
        Self { segment: self.segment.clone(), dead: Arc::new(dead), live_count }
    }

    /// Brings back the rows that are live in `other`, a layer of the same segment. None of them may be live here.
    fn revive(&mut self, other: &Self) {
        for (dead_here, dead_there) in Arc::make_mut(&mut self.dead).iter_mut().zip(other.dead.iter()) {
            *dead_here &= dead_there;
        }
        self.live_count += other.live_count;
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&S, Row) -> bool) {
        for row in self.segment.rows().iter() {
            if self.is_live(row) && !keep(&self.segment, row) {
                self.delete(row);
            }
        }
    }

    /// Hands each live row to `copy`, which adds it to another segment and returns its row there.
    pub(crate) fn copy_live(&self, mut copy: impl FnMut(Row) -> Row) -> RowMap {
        let new_rows = self.segment.rows().iter().map(|row| self.is_live(row).then(|| copy(row)));
        RowMap { new_rows: new_rows.collect() }
    }
}

#[inline]
fn bit_of(row: Row) -> u64 {
    1 << (row.0 % 64)
}

/// Where the rows of a segment went in a merge.
pub(crate) struct RowMap {
    new_rows: Vec<Option<Row>>,
}

impl RowMap {
    /// `None` if the row was dead.
    #[inline]
    pub(crate) fn get(&self, old: Row) -> Option<Row> {
        *self.new_rows.get(old.index())?
    }
}

/// All the layers of one kind.
pub(crate) struct Layers<S> {
    pub(crate) list: Vec<Layer<S>>,
}

impl<S> Default for Layers<S> {
    fn default() -> Self {
        Self { list: Vec::new() }
    }
}

impl<S> Clone for Layers<S> {
    fn clone(&self) -> Self {
        Self { list: self.list.clone() }
    }
}

impl<S: Segment> Layers<S> {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Layer<S>> {
        self.list.iter()
    }

    pub(crate) fn archives(&self) -> impl Iterator<Item = &Archive> {
        self.iter().map(|layer| layer.segment.archive())
    }

    pub(crate) fn live_count(&self) -> usize {
        self.iter().map(|layer| layer.live_count as usize).sum()
    }

    pub(crate) fn live(&self) -> impl Iterator<Item = (&S, Row)> {
        self.iter().flat_map(|layer| layer.live().map(|row| (&*layer.segment, row)))
    }

    pub(crate) fn find(&self, key: FileKey) -> Option<(&S, Row)> {
        for layer in &self.list {
            if let Some(row) = layer.find(key) {
                return Some((&layer.segment, row));
            }
        }
        None
    }

    pub(crate) fn delete(&mut self, key: FileKey) {
        for layer in &mut self.list {
            if let Some(row) = layer.find(key) {
                layer.delete(row);
                self.drop_dead();
                return;
            }
        }
    }

    /// Adds a layer none of whose live files is live here.
    pub(crate) fn push(&mut self, layer: Layer<S>) {
        if let Some(known) = self.list.iter_mut().find(|known| known.digest() == layer.digest()) {
            // A file went back to an earlier state, or another process built the same segment.
            known.revive(&layer);
        } else if layer.live_count > 0 {
            self.list.push(layer);
        }
    }

    /// Drops the layers that have no live row.
    pub(crate) fn drop_dead(&mut self) {
        self.list.retain(|layer| layer.live_count > 0);
    }
}
