//! Fuzzy search of the workspace's classes and members.

use std::cmp::Reverse;

use nucleo_matcher::{Config, Matcher, Utf32Str};
use rustc_hash::FxHashMap;
use thermos_index::{Match, SymbolKind, letters};
use thermos_workspace::{Result, map_in_parallel};

use crate::{Item, Navigator};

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

impl Navigator<'_> {
    /// The best `limit` matches, best first. `Map.put` or `Map#put` asks for `put` in something like `Map`.
    pub fn symbols(&self, query: &str, limit: usize) -> Result<Vec<Item>> {
        let query = query.split('(').next().unwrap_or_default().trim().replace(['*', ' '], "");
        let (container, name) = query.rsplit_once(['.', '#']).unwrap_or(("", &query));
        let mut matches = self.snapshot.index().search(letters(name.as_bytes()), |each| score(name.as_bytes(), each));
        // Within a tier, classes come first; the rest of a score only orders those of one kind.
        let rank =
            |it: &Match| Reverse((it.score >> 24, it.kind.is_type(), it.kind != SymbolKind::Constructor, it.score));
        let is_scattered = |found: &Match| found.score >> 24 == Tier::Scattered as u32;
        if container.is_empty() && matches.iter().filter(|found| !is_scattered(found)).count() >= limit {
            matches.retain(|found| !is_scattered(found));
        }
        let (mut matcher, lowercase) = (Matcher::new(Config::DEFAULT), name.to_ascii_lowercase());
        for found in matches.iter_mut().filter(|found| is_scattered(found)) {
            let quality = matcher
                .fuzzy_match_greedy(Utf32Str::Ascii(found.name().as_bytes()), Utf32Str::Ascii(lowercase.as_bytes()));
            found.score |= u32::from(quality.unwrap_or(0).min(0x7fff)) << 9;
        }
        if container.is_empty() && matches.len() > limit {
            let last = rank(matches.select_nth_unstable_by_key(limit, rank).1);
            matches.retain(|found| rank(found) <= last);
        }
        matches.sort_by_cached_key(|found| (rank(found), found.name(), found.file.path(), found.symbol));
        let (container, mut outlines) = (container.to_lowercase(), FxHashMap::default());
        let mut is_inside = |found: &Match| {
            let outline = outlines.entry(found.file.key()).or_insert_with(|| found.file.outline());
            outline.container(found.symbol).to_lowercase().contains(&container)
        };
        let mut best: Vec<_> = matches
            .into_iter()
            .filter(|found| container.is_empty() || is_inside(found))
            .take(limit)
            .enumerate()
            .collect();
        best.sort_by_key(|(_, found)| found.file.key());
        let files: Vec<_> = best.chunk_by(|a, b| a.1.file.key() == b.1.file.key()).collect();
        let items = map_in_parallel(&files, |run| {
            let (document, outline) = (self.snapshot.document(run[0].1.file)?, run[0].1.file.outline());
            Ok(run
                .iter()
                .map(|(place, found)| (*place, self.item_in(&document, &outline, found.symbol)))
                .collect::<Vec<_>>())
        })?;
        let mut items = items.concat();
        // `Map.put` means `Map` before `HashMap`.
        let is_meant = |item: &Item| {
            item.name == name && item.container.to_lowercase().rsplit('.').next() == container.rsplit('.').next()
        };
        items.sort_by_cached_key(|(place, item)| (container.is_empty() || !is_meant(item), *place));
        Ok(items.into_iter().map(|(_, item)| item).collect())
    }
}

/// The tier is in the top byte. Then come 15 bits for the quality of a scattered match, one for the right first
/// letter, and eight for shortness.
fn score(query: &[u8], name: &[u8]) -> u32 {
    let details = u32::from(name.first() == query.first()) << 8 | 255u32.saturating_sub(name.len() as u32);
    tier(query, name).map_or(0, |tier| (tier as u32) << 24 | details)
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
fn first_hump_match(query: &[u8], name: &[u8]) -> Option<u32> {
    let (name, has_lowercase) = (&name[..name.len().min(64)], name.iter().any(u8::is_ascii_lowercase));
    let (mut words, mut previous) = (0u64, b'_');
    for (at, &byte) in name.iter().enumerate() {
        words |= u64::from(matches!(previous, b'_' | b'$' | b'.') | (has_lowercase & byte.is_ascii_uppercase())) << at;
        previous = byte;
    }
    let places = |wanted: u8| {
        name.iter().enumerate().fold(0u64, |all, (at, byte)| all | u64::from(byte.eq_ignore_ascii_case(&wanted)) << at)
    };
    let starts = Some(places(query[0]) & words).filter(|starts| *starts != 0)?;
    // From the last letter back: the places from which the rest of the query can be matched.
    let mut allowed = u64::MAX;
    for &wanted in query[1..].iter().rev() {
        let viable = allowed & places(wanted);
        allowed = viable >> 1 | (viable & words).checked_ilog2().map_or(0, |last| (1 << last) - 1);
    }
    Some(starts & allowed).filter(|starts| *starts != 0).map(u64::trailing_zeros)
}
