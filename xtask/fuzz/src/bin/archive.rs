//! Any bytes as a segment of facts: as they are, and with every checksum made right, to reach what lies behind.
#![no_main]

use thermos_index::{Facts, Segment, Term};
use thermos_storage::Archive;

fn read(bytes: &[u8]) {
    let Ok(facts) = Archive::from_bytes(bytes, &Facts::FORMAT).and_then(|archive| archive.view(Facts::view)) else {
        return;
    };
    for file in facts.files().chain(facts.declaring(Term(0))) {
        std::hint::black_box((file.path(), file.scope(), file.outline(), file.locals()));
    }
    facts.search(0, |_| 1);
}

fn seal(bytes: &mut [u8], start: usize, len: usize, at: usize) -> Option<()> {
    let sum = xxhash_rust::xxh3::xxh3_64(bytes.get(start..start.checked_add(len)?)?);
    bytes.get_mut(at..at + 8)?.copy_from_slice(&sum.to_le_bytes());
    Some(())
}

fn reseal(bytes: &mut [u8]) -> Option<()> {
    let number = |bytes: &[u8], at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let sections = number(bytes, 64)?.min(64);
    for entry in (0..sections).map(|at| 96 + 64 * at) {
        seal(bytes, number(bytes, entry + 40)?, number(bytes, entry + 48)?, entry + 56);
    }
    seal(bytes, 96, 64 * sections, 80)?;
    seal(bytes, 0, 88, 88)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read(bytes);
    let mut sealed = bytes.to_vec();
    reseal(&mut sealed);
    read(&sealed);
});
