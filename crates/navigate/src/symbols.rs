//! Fuzzy search of the workspace's classes and members.

use std::cmp::Reverse;

use nucleo_matcher::{Config, Matcher, Utf32Str};
use rustc_hash::FxHashMap;
use thermos_index::{Match, SymbolKind, letters};
use thermos_workspace::Result;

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
        let mut matches = self.snapshot.index().search(letters(name.as_bytes()), || scorer(name));
        // Within a tier, classes come first; the rest of a score only orders those of one kind.
        let rank =
            |it: &Match| Reverse((it.score >> 24, it.kind.is_type(), it.kind != SymbolKind::Constructor, it.score));
        if container.is_empty() && matches.len() > limit {
            let last = rank(matches.select_nth_unstable_by_key(limit, rank).1);
            matches.retain(|found| rank(found) <= last);
        }
        matches.sort_by_cached_key(|found| (rank(found), found.name(), found.file.path(), found.symbol));
        let (container, mut outlines, mut documents, mut items) =
            (container.to_lowercase(), FxHashMap::default(), FxHashMap::default(), Vec::new());
        for found in matches {
            if items.len() == limit {
                break;
            }
            let outline = outlines.entry(found.file.key()).or_insert_with(|| found.file.outline());
            if container.is_empty() || outline.container(found.symbol).to_lowercase().contains(&container) {
                if let std::collections::hash_map::Entry::Vacant(entry) = documents.entry(found.file.key()) {
                    entry.insert(self.snapshot.document(found.file)?);
                }
                items.push(self.item_in(&documents[&found.file.key()], outline, found.symbol));
            }
        }
        // `Map.put` means `Map` before `HashMap`.
        items.sort_by_key(|item| {
            !(item.container.to_lowercase().rsplit('.').next() == container.rsplit('.').next() && item.name == name)
        });
        Ok(items)
    }
}

/// The tier is in the top byte; then come the quality of a scattered match, the right first letter, and shortness.
fn scorer(query: &str) -> impl FnMut(&[u8]) -> u32 {
    let (lowercase, mut matcher) = (query.to_ascii_lowercase(), None);
    move |name| {
        let Some(tier) = tier(query.as_bytes(), name) else { return 0 };
        let mut quality = 0;
        if tier == Tier::Scattered {
            let matcher = matcher.get_or_insert_with(|| Matcher::new(Config::DEFAULT));
            quality =
                matcher.fuzzy_match_greedy(Utf32Str::Ascii(name), Utf32Str::Ascii(lowercase.as_bytes())).unwrap_or(0);
        }
        let same_initial = u32::from(name.first() == query.as_bytes().first());
        (tier as u32) << 24
            | u32::from(quality.min(0x7fff)) << 9
            | same_initial << 8
            | 255u32.saturating_sub(name.len() as u32)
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
fn first_hump_match(query: &[u8], name: &[u8]) -> Option<u32> {
    let name = &name[..name.len().min(128)];
    let has_lowercase = name.iter().any(u8::is_ascii_lowercase);
    let starts_word = |at: usize| {
        at == 0 || matches!(name[at - 1], b'_' | b'$' | b'.') || (has_lowercase && name[at].is_ascii_uppercase())
    };
    let places = |is_wanted: &dyn Fn(usize) -> bool| {
        (0..name.len()).filter(|at| is_wanted(*at)).fold(0u128, |all, at| all | 1 << at)
    };
    let words = places(&starts_word);
    // From the last letter back: the places from which the rest of the query can be matched.
    let mut viable = u128::MAX;
    for (at, wanted) in query.iter().enumerate().rev() {
        let before_a_word = (viable & words).checked_ilog2().map_or(0, |last| (1 << last) - 1);
        let allowed = if at + 1 == query.len() { viable } else { viable >> 1 | before_a_word };
        viable = allowed & places(&|at| name[at].eq_ignore_ascii_case(wanted));
    }
    Some(viable & words).filter(|starts| *starts != 0).map(u128::trailing_zeros)
}
