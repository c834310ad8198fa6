//! Maven's order of versions, and its ranges.

use std::cmp::Ordering;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    /// A known qualifier by its rank, or any other word after them all.
    Word(u8, String),
    Number(u128),
}

/// What a release has where another version has a qualifier.
const RELEASE: Part = Part::Word(5, String::new());

fn parts(version: &str) -> Vec<Part> {
    let (version, mut parts) = (version.to_lowercase(), Vec::new());
    let runs = version
        .split(['.', '-', '_', '+'])
        .flat_map(|piece| piece.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()));
    for run in runs.map(String::from_utf8_lossy) {
        let rank = match &*run {
            "alpha" | "a" => 0,
            "beta" | "b" => 1,
            "milestone" | "m" => 2,
            "rc" | "cr" => 3,
            "snapshot" => 4,
            "ga" | "final" | "release" => 5,
            "sp" => 6,
            _ => 7,
        };
        let part =
            run.parse().map_or(Part::Word(rank, if rank == 7 { run.into() } else { String::new() }), Part::Number);
        while matches!(part, Part::Word(..)) && parts.last() == Some(&Part::Number(0)) {
            parts.pop();
        }
        parts.push(part);
    }
    while parts.pop_if(|last| *last == Part::Number(0) || *last == RELEASE).is_some() {}
    parts
}

pub(crate) fn compare(a: &str, b: &str) -> Ordering {
    let (a, b) = (parts(a), parts(b));
    let at = |parts: &[Part], at: usize| parts.get(at).cloned().unwrap_or(RELEASE);
    (0..a.len().max(b.len())).map(|i| at(&a, i).cmp(&at(&b, i))).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// Whether it stands for more than one version: `[1,2)`, Gradle's `1.+`, or nothing at all.
pub(crate) fn is_range(version: &str) -> bool {
    version.starts_with(['[', '('])
        || version.ends_with('+')
        || matches!(version, "" | "LATEST" | "RELEASE" | "latest.release")
}

pub(crate) fn is_within(version: &str, range: &str) -> bool {
    if !range.starts_with(['[', '(']) {
        return range.strip_suffix('+').is_none_or(|prefix| version.starts_with(prefix));
    }
    range.split_inclusive([']', ')']).map(|interval| interval.trim_start_matches([',', ' '])).any(|interval| {
        let inner = interval.trim_matches(['[', ']', '(', ')']);
        let (low, high) = inner.split_once(',').unwrap_or((inner, inner));
        let holds = |bound: &str, side, is_closed| {
            let order = compare(version, bound.trim());
            bound.trim().is_empty() || order == side || (is_closed && order.is_eq())
        };
        holds(low, Ordering::Greater, interval.starts_with('[')) && holds(high, Ordering::Less, interval.ends_with(']'))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_and_ranges_are_ordered_as_maven_orders_them() {
        let ascending = [
            "1-alpha2",
            "1.0-beta",
            "1.0.0-M1",
            "1.0-RC1",
            "1-SNAPSHOT",
            "1.0.Final",
            "1-sp",
            "1-jre",
            "1.0.1",
            "1.2",
            "1.10",
        ];
        assert!(ascending.windows(2).all(|pair| compare(pair[0], pair[1]).is_lt()));
        assert!(compare("1", "1.0.0.RELEASE").is_eq());
        assert_eq!(["1", "1.5", "2", "3", "4"].map(|it| is_within(it, "(1,2),[3]")), [false, true, false, true, false]);
        assert!(is_within("17", "[9,)") && is_within("1.5", "1.+") && !is_within("2", "1.+"));
    }
}
