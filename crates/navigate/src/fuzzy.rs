//! How well a name matches a query, as one number. Greater is better, and zero is no match.
//!
//! The tier is in the top byte. Then come 15 bits for the quality of a scattered match, one for the right first
//! letter, and eight for shortness.

use nucleo_matcher::{Config, Matcher, Utf32Str};
use thermos_index::Match;

const TIER_SHIFT: u32 = 24;
const QUALITY_SHIFT: u32 = 9;
const FIRST_LETTER_SHIFT: u32 = 8;
const MAX_QUALITY: u16 = 0x7fff;

/// How a name matches, worst first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tier {
    Scattered = 1,
    Inside,
    InnerHumps,
    Humps,
    Prefix,
    ExactButForCase,
    Exact,
}

/// Leaves out the quality, which is costly: see [`grade_scattered`].
pub(crate) fn score(query: &[u8], name: &[u8]) -> u32 {
    let Some(tier) = tier(query, name) else { return 0 };
    let has_first_letter = u32::from(name.first() == query.first());
    let shortness = 255u32.saturating_sub(name.len() as u32);
    (tier as u32) << TIER_SHIFT | has_first_letter << FIRST_LETTER_SHIFT | shortness
}

pub(crate) fn tier_number(found: &Match) -> u32 {
    found.score >> TIER_SHIFT
}

pub(crate) fn is_scattered(found: &Match) -> bool {
    tier_number(found) == Tier::Scattered as u32
}

/// Adds the quality to the score of each scattered match.
pub(crate) fn grade_scattered(query: &str, matches: &mut [Match]) {
    let mut matcher = Matcher::new(Config::DEFAULT);
    let lowercase = query.to_ascii_lowercase();
    for found in matches.iter_mut().filter(|found| is_scattered(found)) {
        let name = Utf32Str::Ascii(found.name().as_bytes());
        let quality = matcher.fuzzy_match_greedy(name, Utf32Str::Ascii(lowercase.as_bytes())).unwrap_or(0);
        found.score |= u32::from(quality.min(MAX_QUALITY)) << QUALITY_SHIFT;
    }
}

/// Short queries match only where a word starts: anything else is noise.
fn tier(query: &[u8], name: &[u8]) -> Option<Tier> {
    if name.get(..query.len())?.eq_ignore_ascii_case(query) {
        return Some(match name.len() > query.len() {
            true => Tier::Prefix,
            false if name == query => Tier::Exact,
            false => Tier::ExactButForCase,
        });
    }
    let mut rest = name.iter();
    if query.len() < 2 || !query.iter().all(|wanted| rest.any(|byte| byte.eq_ignore_ascii_case(wanted))) {
        return None;
    }
    match first_hump_match(query, name) {
        Some(0) => Some(Tier::Humps),
        Some(_) => Some(Tier::InnerHumps),
        None if query.len() < 3 => None,
        None if name.windows(query.len()).any(|part| part.eq_ignore_ascii_case(query)) => Some(Tier::Inside),
        None => (name.is_ascii() && query.is_ascii()).then_some(Tier::Scattered),
    }
}

/// Where the first match starts in which each letter begins a word or follows the letter before it.
///
/// A set of places in the name is a `u64` with a bit for each, so only the first 64 bytes count.
fn first_hump_match(query: &[u8], name: &[u8]) -> Option<u32> {
    let has_lowercase = name.iter().any(u8::is_ascii_lowercase);
    let name = &name[..name.len().min(64)];
    let mut word_starts = 0u64;
    let mut previous = b'_';
    for (at, &byte) in name.iter().enumerate() {
        let starts_word = matches!(previous, b'_' | b'$' | b'.') | (has_lowercase & byte.is_ascii_uppercase());
        word_starts |= u64::from(starts_word) << at;
        previous = byte;
    }
    let starts = places_of(query[0], name) & word_starts;
    if starts == 0 {
        return None;
    }
    // From the last letter back: the places from which the rest of the query can be matched.
    let mut allowed = u64::MAX;
    for &letter in query[1..].iter().rev() {
        let viable = allowed & places_of(letter, name);
        let just_before = viable >> 1;
        let before_last_word = (viable & word_starts).checked_ilog2().map_or(0, |last| (1 << last) - 1);
        allowed = just_before | before_last_word;
    }
    let matching = starts & allowed;
    (matching != 0).then(|| matching.trailing_zeros())
}

fn places_of(letter: u8, name: &[u8]) -> u64 {
    let mut places = 0;
    for (at, byte) in name.iter().enumerate() {
        places |= u64::from(byte.eq_ignore_ascii_case(&letter)) << at;
    }
    places
}
