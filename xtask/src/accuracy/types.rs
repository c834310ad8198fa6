//! `cargo xtask types`: what `thermos debug types` says of every expression of a corpus, against javac's type for it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;
use serde::Deserialize;

use super::Corpus;
use crate::tools;

const MIN_SHARE: f64 = 0.999;
/// Keeps the command line, and the JSON that comes back, at a modest size.
const FILES_IN_ONE_RUN: usize = 100;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// As for `accuracy`
    #[arg(default_values = ["java.base", "guava"])]
    corpora: Vec<String>,
    /// How many differences to list for each kind of expression
    #[arg(long, default_value_t = 3)]
    show: usize,
}

/// A file in the oracle's output.
struct File<'a> {
    path: &'a str,
    expressions: Vec<Expression<'a>>,
}

struct Expression<'a> {
    start: usize,
    end: usize,
    /// javac's kind of tree, such as `METHOD_INVOCATION`.
    kind: &'a str,
    ty: &'a str,
}

/// One object of `thermos debug types --json`.
#[derive(Deserialize)]
struct Entry {
    path: String,
    start: usize,
    end: usize,
    #[serde(rename = "type")]
    ty: String,
}

struct Difference<'a> {
    path: &'a str,
    expression: &'a Expression<'a>,
    /// Thermos's type, if it has one.
    found: Option<String>,
}

#[derive(Default)]
struct Score {
    expressions: usize,
    different: usize,
    missing: usize,
    examples: Vec<String>,
}

impl Score {
    fn share(&self) -> f64 {
        1.0 - (self.different + self.missing) as f64 / self.expressions as f64
    }

    fn print_row(&self, label: &str) {
        let Self { expressions, different, missing, .. } = self;
        println!("  {label:<26} {expressions:>11} {different:>9} {missing:>8} {:>8.3}%", 100.0 * self.share());
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let binary = tools::binary()?;
    let mut failed = Vec::new();
    for name in &arguments.corpora {
        let scores = measure(&binary, &Corpus::prepare(name)?, arguments.show)?;
        ensure!(!scores.is_empty(), "javac found no expressions in {name}");
        if report(name, &scores).share() < MIN_SHARE {
            failed.push(name);
        }
    }
    ensure!(failed.is_empty(), "under {MIN_SHARE} of the expressions have javac's type: {failed:?}");
    Ok(())
}

/// A score for each kind of expression.
fn measure(binary: &Path, corpus: &Corpus, show: usize) -> Result<BTreeMap<String, Score>> {
    let truth = corpus.type_truth()?;
    let cache = tempfile::tempdir()?;
    let files = parse_truth(&truth)?;
    let mut scores = BTreeMap::<String, Score>::new();
    for file in &files {
        for expression in &file.expressions {
            scores.entry(expression.kind.into()).or_default().expressions += 1;
        }
    }
    let runs = files
        .par_chunks(FILES_IN_ONE_RUN)
        .map(|files| differences(files, &ask_thermos(binary, corpus, cache.path(), files)?));
    for difference in runs.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
        let score = scores.entry(difference.expression.kind.into()).or_default();
        match difference.found {
            Some(_) => score.different += 1,
            None => score.missing += 1,
        }
        if score.examples.len() < show {
            score.examples.push(describe(corpus, &difference)?);
        }
    }
    Ok(scores)
}

fn differences<'a>(files: &'a [File], entries: &[Entry]) -> Result<Vec<Difference<'a>>> {
    let mut differences = Vec::new();
    let mut by_path = HashMap::new();
    for entries in entries.chunk_by(|a, b| a.path == b.path) {
        by_path.insert(Path::new(&entries[0].path), entries);
    }
    for file in files {
        let mut types = HashMap::new();
        for entry in by_path.get(Path::new(file.path)).copied().unwrap_or_default() {
            let earlier = types.insert(entry.start..entry.end, entry.ty.as_str());
            ensure!(earlier.is_none(), "{}: two types for bytes {} to {}", entry.path, entry.start, entry.end);
        }
        for expression in &file.expressions {
            let found = types.get(&(expression.start..expression.end)).copied();
            if found != Some(expression.ty) {
                differences.push(Difference { path: file.path, expression, found: found.map(String::from) });
            }
        }
    }
    Ok(differences)
}

fn parse_truth(truth: &str) -> Result<Vec<File<'_>>> {
    let mut files = Vec::new();
    for line in truth.lines() {
        match line.split('\t').collect::<Vec<_>>()[..] {
            [path] => files.push(File { path, expressions: Vec::new() }),
            [start, end, kind, ty] => {
                let file = files.last_mut().context("the oracle named no file")?;
                file.expressions.push(Expression { start: start.parse()?, end: end.parse()?, kind, ty });
            }
            _ => bail!("the oracle printed {line:?}"),
        }
    }
    Ok(files)
}

fn ask_thermos(binary: &Path, corpus: &Corpus, cache: &Path, files: &[File]) -> Result<Vec<Entry>> {
    let mut thermos = Command::new(binary);
    thermos.current_dir(&corpus.root).env("THERMOS_CACHE_DIR", cache).env("THERMOS_JDK", tools::jdk()?);
    thermos.args(["debug", "types", "--json"]).args(files.iter().map(|file| file.path));
    serde_json::from_str(&tools::output(&mut thermos)?).context("cannot read the output of `thermos debug types`")
}

fn describe(corpus: &Corpus, difference: &Difference) -> Result<String> {
    let Difference { path, expression, found } = difference;
    let text = fs::read_to_string(corpus.root.join(path))?;
    let line = 1 + text[..expression.start].matches('\n').count();
    let words: Vec<_> = text[expression.start..expression.end].split_whitespace().collect();
    Ok(format!(
        "{path}:{line}: {} `{:.100}`\n  javac:   {}\n  Thermos: {}",
        expression.kind,
        words.join(" "),
        expression.ty,
        found.as_deref().unwrap_or("no entry")
    ))
}

/// Prints the kinds that have differences, the worst first. Returns the total.
fn report(name: &str, scores: &BTreeMap<String, Score>) -> Score {
    let mut total = Score::default();
    for score in scores.values() {
        total.expressions += score.expressions;
        total.different += score.different;
        total.missing += score.missing;
    }
    let mut imperfect: Vec<_> = scores.iter().filter(|(_, score)| score.different + score.missing > 0).collect();
    imperfect.sort_by_key(|(_, score)| Reverse(score.different + score.missing));
    for (_, score) in &imperfect {
        for example in &score.examples {
            println!("{example}");
        }
    }
    println!("{name:<28} {:>11} {:>9} {:>8} {:>9}", "expressions", "different", "missing", "agree");
    total.print_row("all");
    for (kind, score) in &imperfect {
        score.print_row(kind);
    }
    total
}
