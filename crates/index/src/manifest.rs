//! The content of `manifest.json`: the live segments and their tombstones.

use serde::{Deserialize, Serialize};
use thermos_storage::{Archive, Format, LoadError};

use crate::layer::{Layer, Layers};
use crate::segment::Segment;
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
    pub(crate) stamps: Vec<Listed>,
    pub(crate) facts: Vec<Listed>,
    pub(crate) bindings: Vec<Listed>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listed {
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
        fn list<S: Segment>(layers: &Layers<S>) -> Vec<Listed> {
            layers.0.iter().map(Listed::of).collect()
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

impl Listed {
    fn of<S: Segment>(layer: &Layer<S>) -> Self {
        let rows = if layer.live_count == layer.len() { 0..0 } else { 0..layer.len() };
        let dead: Vec<u32> = rows.filter(|row| !layer.is_live(*row)).collect();
        let runs = dead.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        let bytes = layer.segment.archive().bytes().len();
        Self { digest: Hex(layer.digest()), bytes, dead: runs.collect::<Vec<_>>().join(" ") }
    }

    /// `segment` with these tombstones.
    pub(crate) fn layer<S: Segment>(&self, segment: S) -> Result<Layer<S>, LoadError> {
        let malformed = || LoadError::Malformed("its list of dead rows".into());
        let mut layer = Layer::new(segment);
        for run in self.dead.split_whitespace() {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            let last = last.parse().ok().filter(|last| *last < layer.len()).ok_or_else(malformed)?;
            (first.parse().map_err(|_| malformed())?..=last).for_each(|row| layer.kill(row));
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
        self.0.iter().map(|layer| layer.segment.archive()).map(|archive| (name_of::<S>(archive), archive.clone()))
    }
}

/// A segment's file is named by its content, so a name never gets a second meaning.
pub(crate) fn name_of<S: Segment>(archive: &Archive) -> String {
    name(S::FORMAT.kind, archive.digest(), archive.bytes().len())
}

fn name(kind: &str, digest: u64, bytes: usize) -> String {
    format!("indexes/{}{kind}-{digest:016x}.idx", if bytes < BASE_BYTES { "segments/" } else { "" })
}
