//! Tests of archives: what is read back, and what each kind of damage does.

use std::fs;

use super::*;
use crate::SaveError;

const FORMAT: Format = Format { kind: "test", schema: 1, version: "1.0" };
const NUMBERS: Section<u32> = Section::new(1, "numbers");
const WORDS: Section<String> = Section::new(2, "words");

fn sample() -> Vec<u8> {
    let mut writer = ArchiveWriter::new(FORMAT);
    writer.add(&NUMBERS, vec![3, 1, 4]).unwrap();
    writer.add(&WORDS, vec!["a word too long to be inline".into(), "b".into()]).unwrap();
    writer.finish().unwrap().bytes().to_vec()
}

fn content(tables: &mut Tables) -> Result<(Vec<u32>, Vec<String>), LoadError> {
    let numbers = tables.get(&NUMBERS)?;
    let words = tables.get(&WORDS)?;
    let numbers = numbers.try_rows()?.iter().map(|n| n.to_native()).collect();
    Ok((numbers, words.try_rows()?.iter().map(|word| word.to_string()).collect()))
}

fn read(bytes: &[u8]) -> Result<(Vec<u32>, Vec<String>), LoadError> {
    Archive::from_bytes(bytes, &FORMAT)?.view(content)
}

/// Edits the sample, then makes every checksum right again.
fn resealed(edit: impl FnOnce(&mut [u8])) -> Vec<u8> {
    let mut bytes = sample();
    let entries = header::read(&bytes, None).unwrap().entries;
    edit(&mut bytes);
    let mut seal = |from: usize, to: usize, at: usize| {
        let sum = checksum::of(&bytes[from..to]);
        bytes[at..at + 8].copy_from_slice(&sum.to_le_bytes());
    };
    for (i, entry) in entries.iter().enumerate() {
        seal(entry.offset, entry.offset + entry.len, header::len(i) + 56);
    }
    seal(header::len(0), header::len(entries.len()), 80);
    seal(0, 88, 88);
    bytes
}

#[test]
fn no_bit_flip_or_truncation_changes_what_is_read() {
    let bytes = sample();
    let right = read(&bytes).unwrap();
    let (numbers, _) = &right;
    assert_eq!(*numbers, [3, 1, 4]);
    for bit in 0..bytes.len() * 8 {
        let mut flipped = bytes.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert!(read(&flipped).ok().is_none_or(|found| found == right), "bit {bit}");
    }
    for len in 0..bytes.len() {
        assert!(matches!(read(&bytes[..len]), Err(LoadError::Truncated { .. })), "length {len}");
    }
}

#[test]
fn each_failure_has_its_own_reason() {
    let reason = |at: usize, value: u8| read(&resealed(|bytes| bytes[at] = value)).unwrap_err();
    assert_eq!(reason(0, b'X'), LoadError::Magic);
    assert_eq!(reason(8, 9), LoadError::Endianness);
    assert_eq!(reason(9, 16), LoadError::PointerWidth { found: 16 });
    assert_eq!(reason(12, 2), LoadError::Schema { found: 2, expected: 1 });
    assert_eq!(reason(16, b'r'), LoadError::Kind { found: "rest".into(), expected: "test" });
    assert_eq!(reason(32, b'2'), LoadError::Version { found: "2.0".into(), expected: "1.0" });
    assert_eq!(reason(96, 7), LoadError::MissingSection("numbers"));
    assert_eq!(reason(96, 2), LoadError::Malformed("the section table".into()));
    assert_eq!(reason(96 + 16, b'N'), LoadError::SectionMismatch { id: 1, name: "numbers" });
    assert_eq!(reason(header::len(2) + 16, 200), LoadError::Malformed("section numbers".into()));
    assert!(matches!(read(&[sample(), vec![0]].concat()), Err(LoadError::TrailingBytes { .. })));
}

#[test]
fn sections_are_matched_by_id_name_and_type() {
    let archive = Archive::from_bytes(&sample(), &FORMAT).unwrap();
    assert_eq!(archive.view(|tables| Ok(tables.get(&NUMBERS)?.rows().len())), Ok(3), "unknown ones are skipped");
    let other_type = archive.view(|tables| tables.get(&Section::<u64>::new(1, "numbers")).map(drop));
    assert_eq!(other_type, Err(LoadError::SectionMismatch { id: 1, name: "numbers" }));
    let mut writer = ArchiveWriter::new(FORMAT);
    writer.add(&NUMBERS, vec![]).unwrap();
    assert_eq!(writer.add(&Section::<u8>::new(1, "again"), vec![]), Err(SaveError::DuplicateSection(1)));
}

#[test]
fn load_options_limit_the_size_and_say_what_corruption_does() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("a.idx");
    let load =
        |on_corruption| Archive::load(&path, &FORMAT, LoadOptions { max_bytes: Some(100), on_corruption }, content);
    assert_eq!(load(OnCorruption::Error), Ok(None));
    fs::write(&path, sample()).unwrap();
    assert!(matches!(load(OnCorruption::Error), Err(LoadError::TooLarge { limit: 100, .. })));
    assert_eq!((load(OnCorruption::Ignore), path.exists()), (Ok(None), true));
    assert_eq!((load(OnCorruption::Delete), path.exists()), (Ok(None), false));
    fs::create_dir(&path).unwrap();
    assert_eq!(load(OnCorruption::Error), Err(LoadError::NotAFile));
}

#[test]
fn save_options_drop_records() {
    let kept = |options| {
        let mut writer = ArchiveWriter::with_options(FORMAT, options);
        writer.add(&WORDS, vec!["a".into(), "b".repeat(100), "c".into(), "d".repeat(400)]).unwrap();
        let dropped = writer.dropped();
        let words = writer.finish().unwrap().view(|tables| tables.get(&WORDS)).unwrap();
        (words.rows().iter().map(|word| &word[..1]).collect::<String>(), dropped)
    };
    assert_eq!(kept(SaveOptions { max_record_bytes: Some(50), ..Default::default() }), ("ac".into(), 2));
    assert_eq!(kept(SaveOptions { max_records_per_section: Some(1), ..Default::default() }), ("a".into(), 3));
    assert_eq!(kept(SaveOptions { max_total_bytes: Some(600), ..Default::default() }), ("abc".into(), 1));
}

#[cfg(unix)]
#[test]
fn a_file_truncated_under_its_mapping_reads_as_zeros_and_is_reported() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("a.idx");
    let mut writer = ArchiveWriter::new(FORMAT);
    writer.add(&NUMBERS, vec![7; 100_000]).unwrap();
    fs::write(&path, writer.finish().unwrap().bytes()).unwrap();
    let archive = Archive::open(&path, &FORMAT).unwrap();
    let numbers = archive.view(|tables| tables.get(&NUMBERS)).unwrap();
    assert_eq!((numbers.rows()[99_999].to_native(), archive.damage()), (7, None));
    fs::File::options().write(true).open(&path).unwrap().set_len(10).unwrap();
    assert_eq!(std::hint::black_box(numbers.rows())[99_999], 0);
    assert_eq!(archive.damage(), Some(&LoadError::ChangedWhileMapped));
}
