//! What the cuts have cost, and the report of it.

use std::collections::BTreeMap;

use super::cut::Shape;
use super::loss::Loss;

#[derive(Default)]
pub(super) struct Tally {
    pub(super) statements: usize,
    pub(super) shapes: BTreeMap<Shape, Counts>,
    pub(super) losses: BTreeMap<Loss, Losses>,
}

#[derive(Default, Clone, Copy)]
pub(super) struct Counts {
    pub(super) cuts: usize,
    /// Those after which every name kept its target.
    pub(super) harmless_cuts: usize,
    pub(super) in_file: Names,
    pub(super) in_member: Names,
    /// Names whose own declaration was cut away. They are not among the others.
    pub(super) exempt: usize,
}

/// Each name counts once for each cut.
#[derive(Default, Clone, Copy)]
pub(super) struct Names {
    pub(super) names: usize,
    kept: usize,
}

/// Those of one kind.
#[derive(Default)]
pub(super) struct Losses {
    names: usize,
    /// One for each cut.
    examples: Vec<String>,
}

impl Tally {
    pub(super) fn add(&mut self, other: Self) {
        self.statements += other.statements;
        for (shape, counts) in other.shapes {
            self.shapes.entry(shape).or_default().add(counts);
        }
        for (loss, more) in other.losses {
            let losses = self.losses.entry(loss).or_default();
            losses.names += more.names;
            losses.examples.extend(more.examples);
        }
    }

    pub(super) fn total(&self) -> Counts {
        let mut total = Counts::default();
        for counts in self.shapes.values() {
            total.add(*counts);
        }
        total
    }

    pub(super) fn print(&self, corpus: &str, show: usize) {
        println!("{corpus}: {} statements", self.statements);
        println!(
            "  {:<22} {:>7} {:>9} {:>11} {:>9} {:>10} {:>9} {:>7}",
            "deleted", "cuts", "harmless", "in file", "kept", "in member", "kept", "exempt"
        );
        for (shape, counts) in &self.shapes {
            counts.print(shape.description());
        }
        self.total().print("all");
        for (loss, Losses { names, examples }) in &self.losses {
            println!("  {names} names in {} cuts: {}", examples.len(), loss.description());
            // Neighbours come from one statement.
            for example in examples.iter().step_by((examples.len() / show.max(1)).max(1)).take(show) {
                println!("    {example}");
            }
        }
    }
}

impl Counts {
    pub(super) fn add(&mut self, other: Self) {
        self.cuts += other.cuts;
        self.harmless_cuts += other.harmless_cuts;
        self.in_file.add(other.in_file);
        self.in_member.add(other.in_member);
        self.exempt += other.exempt;
    }

    fn print(self, label: &str) {
        println!(
            "  {label:<22} {:>7} {:>8.2}% {:>11} {:>8.3}% {:>10} {:>8.3}% {:>7}",
            self.cuts,
            100.0 * self.harmless_cuts as f64 / self.cuts as f64,
            self.in_file.names,
            100.0 * self.in_file.share(),
            self.in_member.names,
            100.0 * self.in_member.share(),
            self.exempt
        );
    }
}

impl Names {
    pub(super) fn count(&mut self, is_kept: bool) {
        self.add(Self { names: 1, kept: is_kept.into() });
    }

    fn add(&mut self, other: Self) {
        self.names += other.names;
        self.kept += other.kept;
    }

    pub(super) fn share(self) -> f64 {
        self.kept as f64 / self.names as f64
    }
}

impl Losses {
    /// Adds those of one cut.
    pub(super) fn count(&mut self, names: usize, example: String) {
        self.names += names;
        self.examples.push(example);
    }
}
