//! Tests of the keyed cache, on real folders.

use std::convert::Infallible;
use std::fs;
use std::path::PathBuf;

use super::*;
use crate::Cache;

const LENGTHS: Producer = Producer::new("lengths", 1);

fn open(root: &Path, budget: usize) -> KeyedCache {
    KeyedCache::new(Cache::new(root.into(), "1").project(Path::new("/w")), "queries", budget)
}

fn fetch(cache: &KeyedCache, producer: Producer, param: &str, computed: u32) -> u32 {
    let descriptor = Descriptor::default().file("A.java", "ab12");
    cache.fetch_or_compute(producer, &param, &descriptor, || Ok::<_, Infallible>(computed)).unwrap()
}

fn entries(root: &Path) -> Vec<PathBuf> {
    let files = walkdir::WalkDir::new(root).into_iter().map(|entry| entry.unwrap().into_path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "bin")).collect()
}

#[test]
fn values_come_from_memory_then_from_disk() {
    let dir = tempfile::tempdir().unwrap();
    let cache = open(dir.path(), 100);
    let found = [("a", 1), ("a", 2), ("b", 3), ("a", 4)].map(|(param, value)| fetch(&cache, LENGTHS, param, value));
    assert_eq!(found, [1, 1, 3, 1]);
    assert_eq!(cache.counts(), Counts { memory_hits: 1, disk_hits: 1, misses: 2, writes: 2 });
    let descriptor = KeyedCache::describe(&entries(dir.path())[0]);
    assert_eq!(descriptor, Ok(Descriptor::default().file("A.java", "ab12")));
}

#[test]
fn the_key_depends_on_the_inputs_but_not_on_their_order() {
    let dir = tempfile::tempdir().unwrap();
    let cache = open(dir.path(), 0);
    let none = Descriptor::default;
    let one = none().file("a", 1).file("b", 2).setting("s", true).dependency("d", "1.0").producer("p", 1);
    let other = none().producer("p", 1).file("b", 2).and(none().dependency("d", "1.0").setting("s", true).file("a", 1));
    cache.put(LENGTHS, &(), &one, &7);
    assert_eq!(cache.get(LENGTHS, &(), &other), Some(7));
    assert_eq!(cache.get::<i32>(LENGTHS, &(), &other.setting("t", 1)), None);
}

#[test]
fn a_schema_bump_discards_that_producer_alone() {
    let dir = tempfile::tempdir().unwrap();
    let cache = open(dir.path(), 0);
    let other = Producer::new("other", 1);
    assert_eq!(fetch(&cache, LENGTHS, "a", 1), 1);
    assert_eq!(fetch(&cache, other, "a", 2), 2);
    assert_eq!(fetch(&cache, Producer::new("lengths", 2), "a", 3), 3);
    assert_eq!(fetch(&cache, other, "a", 4), 2);
    assert_eq!(entries(dir.path()).len(), 2);
}

#[test]
fn a_damaged_or_swapped_entry_is_a_miss() {
    let dir = tempfile::tempdir().unwrap();
    let cache = open(dir.path(), 0);
    fetch(&cache, LENGTHS, "a", 1);
    let path = entries(dir.path()).remove(0);
    let good = fs::read(&path).unwrap();
    let flipped = (0..good.len()).map(|at| [&good[..at], &[good[at] ^ 1], &good[at + 1..]].concat());
    let swapped = entry::encode("{}", &entry::encode_value(&1u32).unwrap());
    for bytes in flipped.chain([swapped, good[..good.len() - 1].to_vec(), vec![]]) {
        fs::remove_file(&path).unwrap();
        fs::write(&path, bytes).unwrap();
        assert_eq!(fetch(&cache, LENGTHS, "a", 2), 2);
    }
}

#[test]
fn a_length_past_the_decode_limit_allocates_nothing() {
    let huge = entry::encode_value(&(u64::MAX >> 8)).unwrap();
    assert_eq!(entry::decode_value::<String>(&huge), Err(LoadError::Malformed("the value".into())));
}

#[test]
fn an_unwritable_cache_serves_from_memory() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let cache = open(file.path(), 1000);
    assert_eq!(fetch(&cache, LENGTHS, "a", 1), 1);
    assert_eq!(fetch(&cache, LENGTHS, "a", 2), 1);
    assert_eq!(cache.counts().writes, 0);
}

#[test]
fn a_producer_cannot_leave_its_folder() {
    for id in ["", "..", "a/b", "A", "a\\b"] {
        assert!(std::panic::catch_unwind(|| Producer::new(id, 1)).is_err(), "{id:?}");
    }
}
