//! JSON files that decide answers: readable by people, but gated and checksummed like an archive.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Format, LoadError, checksum, disk};

const MAX_BYTES: u64 = 256 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope {
    kind: String,
    schema: u32,
    version: String,
    content: Value,
    checksum: String,
}

impl Envelope {
    fn covered(&self) -> Vec<u8> {
        format!("{}\n{}\n{}\n{}", self.kind, self.schema, self.version, self.content).into_bytes()
    }
}

/// `content` as checksummed JSON.
///
/// # Panics
/// If `content` has no JSON form, such as a map whose keys are not strings.
pub fn encode_json(format: &Format, content: &impl Serialize) -> Vec<u8> {
    let mut envelope = Envelope {
        kind: format.kind.into(),
        schema: format.schema,
        version: format.version.into(),
        content: serde_json::to_value(content).expect("the content has a JSON form"),
        checksum: String::new(),
    };
    envelope.checksum = format!("{:016x}", checksum::of(&envelope.covered()));
    serde_json::to_vec_pretty(&envelope).expect("an envelope has a JSON form")
}

/// The content of what [`encode_json`] made.
pub fn decode_json<T: DeserializeOwned>(format: &Format, bytes: &[u8]) -> Result<T, LoadError> {
    let Envelope { kind, schema, version, content, .. } = open(bytes)?;
    format.admits(kind, schema, version)?;
    serde_json::from_value(content).map_err(malformed)
}

pub(crate) fn read<T: DeserializeOwned>(path: &Path, format: &Format) -> Result<T, LoadError> {
    decode_json(format, &disk::read(path, MAX_BYTES)?)
}

pub(crate) fn verify_file(path: &Path) -> Result<(), LoadError> {
    open(&disk::read(path, MAX_BYTES)?).map(drop)
}

fn open(bytes: &[u8]) -> Result<Envelope, LoadError> {
    let envelope: Envelope = serde_json::from_slice(bytes).map_err(malformed)?;
    let expected = u64::from_str_radix(&envelope.checksum, 16).unwrap_or_default();
    checksum::verify(&envelope.covered(), expected, "the JSON")?;
    Ok(envelope)
}

fn malformed(error: serde_json::Error) -> LoadError {
    LoadError::Malformed(format!("the JSON ({error})"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn valid_json_with_another_value_or_schema_is_refused() {
        let format = Format { kind: "test", schema: 1, version: "1" };
        let text = String::from_utf8(encode_json(&format, &[41_000, 2])).unwrap();
        assert_eq!(decode_json(&format, text.as_bytes()), Ok([41_000, 2]));
        let edited = decode_json::<[u32; 2]>(&format, text.replace("41000", "41001").as_bytes());
        assert_eq!(edited, Err(LoadError::Checksum("the JSON".into())));
        let newer = decode_json::<[u32; 2]>(&Format { schema: 2, ..format }, text.as_bytes());
        assert_eq!(newer, Err(LoadError::Schema { found: 1, expected: 2 }));
    }
}
