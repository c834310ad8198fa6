//! Changes to an index: adding and removing files, and keeping the bindings true of the facts.

use rayon::prelude::*;

use crate::layer::{Layer, Layers};
use crate::segment::Segment;
use crate::{Bindings, Change, Facts, File, FileKey, Index, Stamps, mix};

/// From this many changes on, segments are invalidated in parallel.
const MANY_CHANGES: usize = 1_000;

impl Index {
    /// Adds stamps, in place of their files' earlier ones.
    pub fn add_stamps(&mut self, stamps: Stamps) {
        for row in stamps.rows().iter() {
            self.stamps.delete(stamps.rows().key(row));
        }
        self.stamps.push(Layer::new(stamps));
    }

    /// Adds files, in place of their earlier facts and bindings.
    pub fn add_facts(&mut self, facts: Facts) {
        for file in facts.files() {
            self.remove_facts_and_bindings(file.key());
            self.interfaces = self.interfaces.wrapping_add(interface_of(file));
        }
        self.facts.push(Layer::new(facts));
    }

    pub fn remove(&mut self, key: FileKey) {
        self.stamps.delete(key);
        self.remove_facts_and_bindings(key);
    }

    /// Makes the next sweep read the file.
    pub fn remove_stamp(&mut self, key: FileKey) {
        self.stamps.delete(key);
    }

    fn remove_facts_and_bindings(&mut self, key: FileKey) {
        let Some(file) = self.file(key) else { return };
        self.interfaces = self.interfaces.wrapping_sub(interface_of(file));
        self.facts.delete(key);
        self.bindings.delete(key);
    }

    /// Computes the sum of the interface digests afresh.
    pub(crate) fn sum_interfaces(&mut self) {
        self.interfaces = self.files().map(interface_of).fold(0, u64::wrapping_add);
    }

    /// Drops the bindings of the files that could see any of `changes`.
    pub fn invalidate(&mut self, changes: &[Change]) {
        if changes.len() < MANY_CHANGES {
            for layer in &mut self.bindings.list {
                delete_affected(layer, changes);
            }
        } else {
            self.bindings.list.par_iter_mut().for_each(|layer| delete_affected(layer, changes));
        }
        self.bindings.drop_dead();
    }

    /// Says what the bindings depend on beside the files. If that has changed, they all go.
    pub fn set_environment(&mut self, environment: u64) {
        if self.environment != environment {
            self.environment = environment;
            self.bindings = Layers::default();
        }
    }

    /// Adds bindings that were resolved against these very facts, for the files that still lack them.
    pub fn add_bindings(&mut self, bindings: Bindings) {
        self.add_missing_bindings(Layer::new(bindings));
    }

    /// Takes from `donor` the bindings that are lacking here, if it has the same declarations and environment.
    /// Returns whether there were any.
    pub fn adopt_bindings(&mut self, donor: &Index) -> bool {
        let unbound_before = self.unbound_count();
        if unbound_before == 0 || self.interfaces != donor.interfaces || self.environment != donor.environment {
            return false;
        }
        for layer in donor.bindings.iter() {
            let offered = match self.bindings.iter().find(|known| known.digest() == layer.digest()) {
                Some(known) => layer.without(known),
                None => layer.clone(),
            };
            self.add_missing_bindings(offered);
        }
        self.unbound_count() < unbound_before
    }

    /// Takes the rows of `layer` whose files have the same content here, and no bindings.
    pub(crate) fn add_missing_bindings(&mut self, mut layer: Layer<Bindings>) {
        if layer.live_count == 0 {
            return;
        }
        layer.retain(|bindings, row| {
            let key = bindings.rows().key(row);
            let content = bindings.rows().content(row);
            !self.is_bound(key) && self.file(key).is_some_and(|file| file.content() == content)
        });
        self.bindings.push(layer);
    }
}

fn delete_affected(layer: &mut Layer<Bindings>, changes: &[Change]) {
    for &change in changes {
        for row in layer.segment.affected(change) {
            layer.delete(row);
        }
    }
}

/// A file's share of the sum of the interface digests.
fn interface_of(file: File) -> u64 {
    mix(file.key().0, file.interface_digest())
}
