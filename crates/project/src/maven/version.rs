//! Maven's order of versions, and its ranges.

use std::cmp::Ordering;

/// A run of digits or of letters. The variants are in ascending order.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Alpha,
    Beta,
    Milestone,
    ReleaseCandidate,
    Snapshot,
    /// Also what a version has where a longer one goes on.
    Release,
    ServicePack,
    OtherQualifier(String),
    Number(u128),
}

impl Part {
    fn of(run: &str) -> Self {
        match run {
            "alpha" | "a" => Self::Alpha,
            "beta" | "b" => Self::Beta,
            "milestone" | "m" => Self::Milestone,
            "rc" | "cr" => Self::ReleaseCandidate,
            "snapshot" => Self::Snapshot,
            "ga" | "final" | "release" => Self::Release,
            "sp" => Self::ServicePack,
            _ => run.parse().map_or_else(|_| Self::OtherQualifier(run.into()), Self::Number),
        }
    }
}

/// Without the zeros before a qualifier or at the end, which do not count.
fn parts(version: &str) -> Vec<Part> {
    let mut parts = Vec::new();
    for piece in version.to_lowercase().split(['.', '-', '_', '+']) {
        for run in piece.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            let part = Part::of(&String::from_utf8_lossy(run));
            let is_qualifier = !matches!(part, Part::Number(_));
            while is_qualifier && parts.last() == Some(&Part::Number(0)) {
                parts.pop();
            }
            parts.push(part);
        }
    }
    while matches!(parts.last(), Some(Part::Number(0) | Part::Release)) {
        parts.pop();
    }
    parts
}

pub(crate) fn compare(a: &str, b: &str) -> Ordering {
    let mut a = parts(a);
    let mut b = parts(b);
    let len = a.len().max(b.len());
    a.resize(len, Part::Release);
    b.resize(len, Part::Release);
    a.cmp(&b)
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
    let mut intervals = range.split_inclusive([']', ')']);
    intervals.any(|interval| is_within_interval(version, interval.trim_start_matches([',', ' '])))
}

/// `interval` is like `[1,2)`, `(,2]` or `[1]`.
fn is_within_interval(version: &str, interval: &str) -> bool {
    let bounds = interval.trim_matches(['[', ']', '(', ')']);
    let (low, high) = bounds.split_once(',').unwrap_or((bounds, bounds));
    let is_high_enough = match compare(version, low.trim()) {
        Ordering::Greater => true,
        Ordering::Equal => interval.starts_with('['),
        Ordering::Less => false,
    };
    let is_low_enough = match compare(version, high.trim()) {
        Ordering::Less => true,
        Ordering::Equal => interval.ends_with(']'),
        Ordering::Greater => false,
    };
    (is_high_enough || low.trim().is_empty()) && (is_low_enough || high.trim().is_empty())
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
        assert_eq!(
            ["1", "1.5", "2", "3", "4"].map(|version| is_within(version, "(1,2),[3]")),
            [false, true, false, true, false]
        );
        assert!(is_within("17", "[9,)") && is_within("1.5", "1.+") && !is_within("2", "1.+"));
    }
}
