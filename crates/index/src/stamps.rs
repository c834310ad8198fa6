//! Stamps: what each file's metadata was when it had a given content. They alone are tied to one checkout.

use thermos_storage::{Format, LoadError, Section, Stamp, Table, Tables};

use crate::layer::Layer;
use crate::segment::{self, Row, Rows, RowsBuilder, Segment};
use crate::{Content, FileKey, VERSION};

const STAMPS: Section<u64> = Section::new(10, "stamps");

/// A segment of stamps.
pub struct Stamps {
    rows: Rows,
    stamps: Table<u64>,
}

impl Stamps {
    pub fn new(files: impl IntoIterator<Item = (FileKey, Stamp, Content)>) -> Self {
        let mut rows = RowsBuilder::default();
        let mut stamps = Vec::new();
        for (key, stamp, content) in files {
            rows.push(key, content);
            stamps.push(stamp.0);
        }
        segment::build(|writer| {
            rows.write(writer)?;
            writer.add(&STAMPS, stamps)
        })
    }

    pub(crate) fn get(&self, row: Row) -> (FileKey, Stamp, Content) {
        let stamp = Stamp(self.stamps.rows()[row.index()].to_native());
        (self.rows.key(row), stamp, self.rows.content(row))
    }
}

impl Segment for Stamps {
    const FORMAT: Format = Format { kind: "stamps", schema: 1, version: VERSION };

    fn view(tables: &mut Tables) -> Result<Self, LoadError> {
        let rows = Rows::view(tables)?;
        let stamps = tables.get(&STAMPS)?;
        rows.check_column(&stamps)?;
        Ok(Self { rows, stamps })
    }

    fn rows(&self) -> &Rows {
        &self.rows
    }

    fn merge(layers: &[Layer<Self>]) -> Self {
        Self::new(layers.iter().flat_map(|layer| layer.live().map(|row| layer.segment.get(row))))
    }
}
