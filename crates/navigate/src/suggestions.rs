//! The names that may have been meant by one that leads nowhere.

use thermos_index::{SymbolKind, letters};
use thermos_resolve::Declaration;

use crate::named::Scope;
use crate::{Navigator, item};

const MAX_SUGGESTIONS: usize = 3;
const MAX_LENGTH_DIFFERENCE: usize = 3;

struct Suggestion {
    closeness: u32,
    text: String,
}

impl Navigator<'_> {
    /// The closest members of the class that `path` starts with; without one, the workspace's closest names.
    pub(crate) fn suggestions(&self, path: &str) -> Vec<String> {
        let (prefix, name) = path.split_at(path.rfind(['#', '.']).map_or(0, |at| at + 1));
        let mut classes = Vec::new();
        if !prefix.is_empty() {
            let class = prefix.trim_end_matches(['#', '.']);
            classes = self.spelled(class, SymbolKind::is_type, Scope::Workspace);
            if classes.is_empty() {
                classes = self.spelled(class, SymbolKind::is_type, Scope::Libraries);
            }
        }
        let mut found = if classes.is_empty() { self.similar_names(name) } else { members(&classes, prefix, name) };
        let best = found.iter().map(|suggestion| suggestion.closeness).max().unwrap_or(0);
        found.retain(|suggestion| suggestion.closeness == best && best > 0);
        let mut texts: Vec<_> = found.into_iter().map(|suggestion| suggestion.text).collect();
        texts.sort();
        texts.dedup();
        texts.truncate(MAX_SUGGESTIONS);
        texts
    }

    fn similar_names(&self, name: &str) -> Vec<Suggestion> {
        let lowercase = name.to_lowercase();
        let score = |other: &[u8]| {
            if other.len().abs_diff(name.len()) > MAX_LENGTH_DIFFERENCE {
                return 0;
            }
            closeness(&lowercase, &String::from_utf8_lossy(other))
        };
        let mut matches = self.snapshot.index().search(letters(b""), score);
        // The others cannot be selected by their name alone.
        matches.retain(|found| found.is_ordinary());
        matches.iter().map(|found| Suggestion { closeness: found.score, text: found.name().to_owned() }).collect()
    }
}

fn members(classes: &[Declaration], prefix: &str, name: &str) -> Vec<Suggestion> {
    let lowercase = name.to_lowercase();
    let mut found = Vec::new();
    for member in classes.iter().flat_map(Declaration::members) {
        let parameters = item::parameters(&member.outline, member.symbol);
        let text = format!("{prefix}{}{parameters}", member.name());
        found.push(Suggestion { closeness: closeness(&lowercase, member.name()), text });
    }
    found
}

/// Zero if the two are too many edits apart. A longer name may have more.
fn closeness(lowercase: &str, other: &str) -> u32 {
    let too_many = 3 + lowercase.len() / 6;
    let edits = strsim::damerau_levenshtein(lowercase, &other.to_lowercase());
    too_many.saturating_sub(edits) as u32
}
