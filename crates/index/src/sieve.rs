//! Rules a key out of a segment with one memory access. A look-up asks every segment, and nearly all lack the key,
//! so without this the cost of indexing grows with the square of the workspace.

use std::sync::OnceLock;

/// About one absent key in this many gets through.
const BITS_PER_KEY: usize = 16;

/// One bit for each key, which is a digest. It is made at its first use, and never stored.
#[derive(Default)]
pub(crate) struct Sieve(OnceLock<Box<[u64]>>);

impl Sieve {
    /// False only if `key` is not among `keys`, which must be the same at every call.
    #[inline]
    pub(crate) fn may_have<K: ExactSizeIterator<Item = u64>>(&self, key: u64, keys: impl FnOnce() -> K) -> bool {
        let word = |key: u64, count: usize| (key / 64) as usize & (count - 1);
        let words = self.0.get_or_init(|| {
            let keys = keys();
            let count = (keys.len() * BITS_PER_KEY / 64).next_power_of_two();
            let mut words = vec![0; count];
            keys.for_each(|key| words[word(key, count)] |= 1 << (key % 64));
            words.into()
        });
        words[word(key, words.len())] >> (key % 64) & 1 == 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mix;

    #[test]
    fn every_key_passes_and_few_others() {
        for count in [0u32, 1, 1_000] {
            let (sieve, digest) = (Sieve::default(), |number: u32| mix(number.into(), 0));
            let passes = |number: &u32| sieve.may_have(digest(*number), || (0..count).map(digest));
            assert!((0..count).all(|number| passes(&number)));
            assert!((count..count + 1_000).filter(passes).count() < 100);
        }
    }
}
