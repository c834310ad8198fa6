//! Fuzzy search of the workspace's classes and members, local and generated ones too.

use std::cell::OnceCell;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use thermos_index::{File, Match, Outline, SymbolKind, letters};
use thermos_workspace::{Result, map_in_parallel};

use crate::{Item, Navigator, fuzzy, item};

/// A match, and its place in the answer.
struct Ranked<'s> {
    place: usize,
    found: Match<'s>,
}

/// What the matches in one file refer to.
struct Outlines {
    file: Outline,
    locals: OnceCell<Outline>,
}

impl Outlines {
    fn of(file: File) -> Self {
        Self { file: file.outline(), locals: OnceCell::new() }
    }

    fn holding(&self, found: &Match) -> &Outline {
        if found.is_local { self.locals.get_or_init(|| found.file.locals()) } else { &self.file }
    }

    fn container(&self, found: &Match) -> String {
        if found.is_local {
            item::local_container(&self.file, self.holding(found), found.symbol)
        } else {
            self.file.container(found.symbol)
        }
    }
}

impl Navigator<'_> {
    /// The best `limit` matches, best first. `Map.put` or `Map#put` asks for `put` in something like `Map`.
    pub fn symbols(&self, query: &str, limit: usize) -> Result<Vec<Item>> {
        let query = query.split('(').next().unwrap_or_default().trim().replace(['*', ' '], "");
        let (container, name) = query.rsplit_once(['.', '#']).unwrap_or(("", &query));
        let container = container.to_lowercase();
        let best = if container.is_empty() {
            self.best_matches(name, limit)
        } else {
            self.best_matches_in(&container, name, limit)
        };
        let mut items = self.items_of(best)?;
        if !container.is_empty() {
            // `Map.put` means `Map` before `HashMap`.
            let is_meant = |item: &Item| {
                item.name == name && item.container.to_lowercase().rsplit('.').next() == container.rsplit('.').next()
            };
            items.sort_by_cached_key(|item| !is_meant(item));
        }
        Ok(items)
    }

    fn matches(&self, name: &str) -> Vec<Match<'_>> {
        self.snapshot.index().search(letters(name.as_bytes()), |other| fuzzy::score(name.as_bytes(), other))
    }

    /// Drops what cannot be among the best before each costly step.
    fn best_matches(&self, name: &str, limit: usize) -> Vec<Match<'_>> {
        let mut matches = self.matches(name);
        if matches.iter().filter(|found| !fuzzy::is_scattered(found)).count() >= limit {
            matches.retain(|found| !fuzzy::is_scattered(found));
        }
        fuzzy::grade_scattered(name, &mut matches);
        if matches.len() > limit {
            let (_, first_left_out, _) = matches.select_nth_unstable_by_key(limit, rank);
            let worst = rank(first_left_out);
            matches.retain(|found| rank(found) <= worst);
        }
        sort(&mut matches);
        matches.truncate(limit);
        matches
    }

    /// `container` is in lower case.
    fn best_matches_in(&self, container: &str, name: &str, limit: usize) -> Vec<Match<'_>> {
        let mut matches = self.matches(name);
        fuzzy::grade_scattered(name, &mut matches);
        sort(&mut matches);
        let mut outlines = FxHashMap::default();
        let is_inside = |found: &Match| {
            let of_file = outlines.entry(found.file.key()).or_insert_with(|| Outlines::of(found.file));
            of_file.container(found).to_lowercase().contains(container)
        };
        matches.into_iter().filter(is_inside).take(limit).collect()
    }

    /// In the order of `matches`. Each file is read once.
    fn items_of(&self, matches: Vec<Match>) -> Result<Vec<Item>> {
        let mut ranked: Vec<_> =
            matches.into_iter().enumerate().map(|(place, found)| Ranked { place, found }).collect();
        ranked.sort_by_key(|it| it.found.file.key());
        let by_file: Vec<_> = ranked.chunk_by(|a, b| a.found.file.key() == b.found.file.key()).collect();
        let items = map_in_parallel(&by_file, |same_file| {
            let file = same_file[0].found.file;
            let document = self.snapshot.document(file)?;
            let outlines = Outlines::of(file);
            let mut items = Vec::new();
            for Ranked { place, found } in *same_file {
                let mut item = self.item_in(&document, outlines.holding(found), found.symbol);
                if found.is_local {
                    item.container = outlines.container(found);
                }
                items.push((*place, item));
            }
            Ok(items)
        })?;
        let mut items = items.concat();
        items.sort_by_key(|(place, _)| *place);
        Ok(items.into_iter().map(|(_, item)| item).collect())
    }
}

/// Less is better. Within a tier, local and generated symbols come last, and classes before members; the rest of a
/// score only orders those of one kind.
fn rank(found: &Match) -> impl Ord + use<> {
    let by_kind = (found.kind.is_type(), found.kind != SymbolKind::Constructor);
    Reverse((fuzzy::tier_number(found), found.is_ordinary(), by_kind, found.score))
}

fn sort(matches: &mut [Match]) {
    matches.sort_by_cached_key(|found| (rank(found), found.name(), found.file.path(), found.is_local, found.symbol));
}
