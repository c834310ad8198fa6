//! The content of `manifest.json`: the live segments and their tombstones.

use serde::{Deserialize, Serialize};
use thermos_storage::{Archive, Format, LoadError};

use crate::layer::{Layer, Layers};
use crate::segment::{Row, Segment};
use crate::{Index, VERSION};

/// A [`crate::Store`] puts the version of its cache in the place of this one.
pub(crate) const FORMAT: Format = Format { kind: "manifest", schema: 1, version: VERSION };
/// A smaller segment is a delta.
pub(crate) const BASE_BYTES: usize = 128 << 10;

/// A committed state of the index.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(crate) interfaces: Hex,
    pub(crate) environment: Hex,
    pub(crate) stamps: Vec<SegmentEntry>,
    pub(crate) facts: Vec<SegmentEntry>,
    pub(crate) bindings: Vec<SegmentEntry>,
}

/// One segment, as the manifest lists it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SegmentEntry {
    pub(crate) digest: Hex,
    pub(crate) bytes: usize,
    /// The dead rows, as in `3 7-12`.
    dead: String,
}

/// JSON numbers are not safe past 53 bits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Hex(pub(crate) u64);

impl From<Hex> for String {
    fn from(hex: Hex) -> Self {
        format!("{:016x}", hex.0)
    }
}

impl TryFrom<String> for Hex {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        u64::from_str_radix(&text, 16).map(Self)
    }
}

impl Manifest {
    pub(crate) fn of(index: &Index) -> Self {
        fn list<S: Segment>(layers: &Layers<S>) -> Vec<SegmentEntry> {
            layers.iter().map(SegmentEntry::of).collect()
        }
        Self {
            interfaces: Hex(index.interfaces),
            environment: Hex(index.environment),
            stamps: list(&index.stamps),
            facts: list(&index.facts),
            bindings: list(&index.bindings),
        }
    }
}

impl SegmentEntry {
    fn of<S: Segment>(layer: &Layer<S>) -> Self {
        Self { digest: Hex(layer.digest()), bytes: layer.bytes(), dead: dead_runs(layer) }
    }

    /// `segment` with these tombstones.
    pub(crate) fn layer<S: Segment>(&self, segment: S) -> Result<Layer<S>, LoadError> {
        let malformed = || LoadError::Malformed("its list of dead rows".into());
        let mut layer = Layer::new(segment);
        for run in self.dead.split_whitespace() {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            let first: u32 = first.parse().map_err(|_| malformed())?;
            let last: u32 = last.parse().map_err(|_| malformed())?;
            if last >= layer.len() {
                return Err(malformed());
            }
            for row in first..=last {
                layer.delete(Row(row));
            }
        }
        Ok(layer)
    }

    pub(crate) fn name<S: Segment>(&self) -> String {
        name(S::FORMAT.kind, self.digest.0, self.bytes)
    }
}

impl<S: Segment> Layers<S> {
    /// The segments by their names.
    pub(crate) fn files(&self) -> impl Iterator<Item = (String, Archive)> {
        self.archives().map(|archive| (name_of::<S>(archive), archive.clone()))
    }
}

/// A segment's file is named by its content, so a name never gets a second meaning.
pub(crate) fn name_of<S: Segment>(archive: &Archive) -> String {
    name(S::FORMAT.kind, archive.digest(), archive.bytes().len())
}

fn name(kind: &str, digest: u64, bytes: usize) -> String {
    let folder = if bytes < BASE_BYTES { "indexes/segments" } else { "indexes" };
    format!("{folder}/{kind}-{digest:016x}.idx")
}

/// The dead rows, with each run of them as its first and last.
fn dead_runs<S: Segment>(layer: &Layer<S>) -> String {
    if layer.live_count == layer.len() {
        return String::new();
    }
    let dead: Vec<u32> = (0..layer.len()).filter(|row| !layer.is_live(Row(*row))).collect();
    let mut runs = Vec::new();
    for run in dead.chunk_by(|row, next| row + 1 == *next) {
        runs.push(match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
    }
    runs.join(" ")
}
