//! The words that a search looks for, and a summary of a text that tells which words it cannot have.

use memchr::memmem::Finder;
use thermos_index::Name;

/// A text has these if it has one of them. An empty list asks for nothing.
#[derive(Default)]
pub struct Words(Vec<Word>);

struct Word {
    finder: Finder<'static>,
    pieces: Vec<Name>,
}

impl Words {
    /// Each must be wanted only where no ASCII letter, digit or `_` is next to it.
    pub fn any_of<'w>(words: impl IntoIterator<Item = &'w str>) -> Self {
        let word = |text: &str| Word { finder: Finder::new(text).into_owned(), pieces: pieces(text).collect() };
        Self(words.into_iter().map(word).collect())
    }

    pub(super) fn are_in(&self, text: &str) -> bool {
        self.0.is_empty() || self.0.iter().any(|word| word.finder.find(text.as_bytes()).is_some())
    }

    pub(super) fn may_be_in(&self, summary: &Summary) -> bool {
        self.0.is_empty() || self.0.iter().any(|word| word.pieces.iter().all(|piece| summary.may_have(*piece)))
    }
}

fn pieces(text: &str) -> impl Iterator<Item = Name> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|piece| !piece.is_empty()).map(Name::of)
}

/// A Bloom filter of a text's words, with about one bit for each byte of the text.
pub(super) struct Summary(Box<[u64]>);

impl Summary {
    const MIN_SLOTS: usize = 8;

    pub(super) fn of(text: &str) -> Self {
        let mut summary = Self(vec![0; Self::MIN_SLOTS + text.len() / 64].into());
        for piece in pieces(text) {
            let (slot, bits) = summary.place_of(piece);
            summary.0[slot] |= bits;
        }
        summary
    }

    fn may_have(&self, piece: Name) -> bool {
        let (slot, bits) = self.place_of(piece);
        self.0[slot] & bits == bits
    }

    /// Three bits of one slot.
    fn place_of(&self, Name(digest): Name) -> (usize, u64) {
        let bit = |shift: u32| 1 << ((digest >> shift) % 64);
        ((digest >> 32) as usize % self.0.len(), bit(0) | bit(6) | bit(12))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_has_every_word_of_its_text_and_few_others() {
        let summary = Summary::of("<bean class=\"shop.Café$Menu\" init-method='open_up'/>");
        for word in ["shop.Café", "Café", "Menu", "open_up", "é"] {
            assert!(Words::any_of([word]).may_be_in(&summary), "{word}");
        }
        let is_taken = |number: &u32| Words::any_of([&*format!("Other{number}")]).may_be_in(&summary);
        assert!((0..1_000).filter(is_taken).count() < 10);
    }
}
