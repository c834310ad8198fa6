//! Counts a word in a text file through a mapped index that rebuilds itself.
//!
//! `cargo run -p thermos-storage --example word_index -- README.md index`
//!
//! Run it twice, damage the file that it names, and run it again.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use thermos_storage::{
    Archive, ArchiveWriter, Budget, Cache, Format, LoadError, LoadOptions, OnCorruption, Section, Table, Tables,
};

const FORMAT: Format = Format { kind: "words", schema: 1, version: env!("CARGO_PKG_VERSION") };
const SOURCE: Section<u64> = Section::new(1, "source");
const WORDS: Section<String> = Section::new(2, "words");
const COUNTS: Section<u32> = Section::new(3, "counts");

struct Words {
    source: Table<u64>,
    words: Table<String>,
    counts: Table<u32>,
}

impl Words {
    fn view(tables: &mut Tables) -> Result<Self, LoadError> {
        tables.archive().verify_checksums()?;
        Ok(Self { source: tables.get(&SOURCE)?, words: tables.get(&WORDS)?, counts: tables.get(&COUNTS)? })
    }

    fn build(text: &str, digest: u64) -> Result<Archive, Box<dyn Error>> {
        let mut counts = BTreeMap::<String, u32>::new();
        for word in text.split(|c: char| !c.is_alphanumeric()) {
            *counts.entry(word.to_lowercase()).or_default() += 1;
        }
        let mut writer = ArchiveWriter::new(FORMAT);
        writer.add(&SOURCE, vec![digest])?;
        writer.add(&COUNTS, counts.values().copied().collect())?;
        writer.add(&WORDS, counts.into_keys().collect())?;
        Ok(writer.finish()?)
    }

    fn count(&self, word: &str) -> Option<u32> {
        let row = self.words.rows().binary_search_by(|each| each.as_str().cmp(word)).ok()?;
        self.counts.rows().get(row).map(|count| count.to_native())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let [file, word] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: word_index FILE WORD".into());
    };
    let text = std::fs::read_to_string(file)?;
    let digest = xxhash_rust::xxh3::xxh3_64(text.as_bytes());
    let cache = Cache::new(std::env::temp_dir().join("word-index"), FORMAT.version);
    let folder = cache.project(&Path::new(file).canonicalize()?);
    let path = folder.path().join("words.idx");

    let options = LoadOptions { max_bytes: Some(1 << 30), on_corruption: OnCorruption::Delete };
    let stored = Archive::load(&path, &FORMAT, options, Words::view)?.filter(|words| words.source.rows() == [digest]);
    let (words, how) = match stored {
        Some(words) => (words, "mapped"),
        None => (folder.save("words.idx", Words::build(&text, digest)?, &FORMAT).view(Words::view)?, "built"),
    };
    println!("{word}: {} ({how} {})", words.count(&word.to_lowercase()).unwrap_or(0), path.display());

    for removal in cache.plan_pruning(Budget::default()) {
        removal.apply();
    }
    Ok(())
}
