//! A Bloom filter, which rules a key out of a segment with one memory access. A look-up asks every segment, and
//! nearly all lack the key, so without it the cost of indexing grows with the square of the workspace.

use std::sync::OnceLock;

/// About one absent key in this many gets through.
const BITS_PER_KEY: usize = 16;

/// It sets one bit a key, and needs no hash function, as keys are digests. It is made at its first use, and never
/// stored.
#[derive(Default)]
pub(crate) struct BloomFilter {
    /// Their number is a power of two.
    words: OnceLock<Box<[u64]>>,
}

impl BloomFilter {
    /// False only if `key` is not among `keys`, which must be the same at every call.
    #[inline]
    pub(crate) fn may_contain<K: ExactSizeIterator<Item = u64>>(&self, key: u64, keys: impl FnOnce() -> K) -> bool {
        let words = self.words.get_or_init(|| build(keys()));
        words[word_of(key, words.len())] & bit_of(key) != 0
    }
}

fn build(keys: impl ExactSizeIterator<Item = u64>) -> Box<[u64]> {
    let word_count = (keys.len() * BITS_PER_KEY / 64).next_power_of_two();
    let mut words = vec![0; word_count];
    for key in keys {
        words[word_of(key, word_count)] |= bit_of(key);
    }
    words.into()
}

#[inline]
fn word_of(key: u64, word_count: usize) -> usize {
    (key / 64) as usize & (word_count - 1)
}

#[inline]
fn bit_of(key: u64) -> u64 {
    1 << (key % 64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mix;

    #[test]
    fn every_key_passes_and_few_others() {
        let digest = |number: u32| mix(number.into(), 0);
        for count in [0u32, 1, 1_000] {
            let filter = BloomFilter::default();
            let passes = |number: &u32| filter.may_contain(digest(*number), || (0..count).map(digest));
            assert!((0..count).all(|number| passes(&number)));
            assert!((count..count + 1_000).filter(passes).count() < 100);
        }
    }
}
