//! Finds damaged segments, and takes them out of an index while keeping as much of the rest as stays true.

use std::sync::Arc;

use rayon::prelude::*;
use thermos_storage::{Archive, LoadError};

use crate::Index;
use crate::layer::Layers;
use crate::segment::Segment;

impl Index {
    /// Whether any segment has turned out to be damaged. If so, nothing read from this index can be trusted.
    pub fn is_damaged(&self) -> bool {
        self.archives().any(|archive| archive.damage().is_some())
    }

    /// Checks every checksum now, rather than at first use. [`Index::is_damaged`] tells the result.
    pub fn verify(&self) {
        let archives: Vec<_> = self.archives().collect();
        archives.into_par_iter().for_each(|archive| _ = archive.verify_checksums());
    }

    /// Takes damaged segments out, and tells `report` of each. Their files count as new until they are indexed
    /// again; call [`Index::settle`] after that.
    pub(crate) fn drop_damaged(&mut self, mut report: impl FnMut(&Archive, &LoadError)) {
        let fact_layers = self.facts.list.len();
        drop_damaged_layers(&mut self.stamps, &mut report);
        drop_damaged_layers(&mut self.bindings, &mut report);
        drop_damaged_layers(&mut self.facts, &mut report);
        if self.facts.list.len() < fact_layers {
            self.park_bindings();
        }
    }

    /// With facts lost there is nothing to compare changed files with, so the bindings wait until the same
    /// declarations are back.
    pub(crate) fn park_bindings(&mut self) {
        let bindings = std::mem::take(&mut self.bindings);
        if self.parked.is_none() {
            let parked =
                Self { bindings, interfaces: self.interfaces, environment: self.environment, ..Self::default() };
            self.parked = Some(Arc::new(parked));
        }
        self.sum_interfaces();
    }

    /// To be called once every file has its facts: takes back the bindings that outlived a loss of facts.
    pub fn settle(&mut self) {
        if let Some(parked) = self.parked.take() {
            self.adopt_bindings(&parked);
        }
    }

    fn archives(&self) -> impl Iterator<Item = &Archive> {
        self.stamps.archives().chain(self.facts.archives()).chain(self.bindings.archives())
    }
}

fn drop_damaged_layers<S: Segment>(layers: &mut Layers<S>, report: &mut impl FnMut(&Archive, &LoadError)) {
    layers.list.retain(|layer| {
        let archive = layer.segment.archive();
        let Some(reason) = archive.damage() else { return true };
        report(archive, reason);
        false
    });
}
