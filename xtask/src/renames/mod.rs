//! `cargo xtask renames`: seeded random renames and moves, each judged by javac.
//!
//! Half take a fresh name, and half one that is used nearby, which is likely to clash or to capture. What is accepted
//! must compile. Some of what is refused is forced through, to show how often a refusal was needless.

mod javac;
mod sources;
mod trials;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use thermos_navigate::{Columns, Edit, Navigator, Plan};
use thermos_syntax::Lines;
use thermos_workspace::{Buffers, Cancel, Workspace};

use self::javac::Javac;
use self::sources::{Changed, Sources};
use self::trials::{Kind, Trial};
use crate::accuracy::Corpus;
use crate::tools;

/// Each with its share of the trials. Lombok makes javac several times slower.
const STANDARD: [(&str, usize); 3] = [("commons-lang", 5), ("streamex", 4), ("telegram-bots", 1)];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// As for `accuracy`, but no JDK module [default: commons-lang, streamex, telegram-bots]
    corpora: Vec<String>,
    /// How many renames and moves to try, over all corpora
    #[arg(long, default_value_t = 1000)]
    count: usize,
    /// Force one in so many of the refused through
    #[arg(long, default_value_t = 2)]
    force_every: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Default)]
struct Tally {
    tried: usize,
    broken: usize,
    refused: usize,
    forced: usize,
    forced_and_compiled: usize,
}

/// What Thermos made of a trial.
struct Outcome {
    refusal: Option<String>,
    /// If it was refused, the edit that forces it.
    changed: Vec<Changed>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut tallies = BTreeMap::new();
    let mut corpora: Vec<_> = arguments.corpora.iter().map(|name| (name.as_str(), 1)).collect();
    if corpora.is_empty() {
        corpora.extend(STANDARD);
    }
    let mut shares_left: usize = corpora.iter().map(|(_, share)| share).sum();
    let mut trials_left = arguments.count;
    for (name, share) in corpora {
        let count = trials_left * share / shares_left;
        trials_left -= count;
        shares_left -= share;
        try_corpus(name, count, arguments, &mut tallies).context(name.to_owned())?;
    }
    println!("{:<20} {:>6} {:>7} {:>8} {:>7} {:>16}", "", "tried", "broken", "refused", "forced", "of those compile");
    for (row, Tally { tried, broken, refused, forced, forced_and_compiled }) in &tallies {
        println!("{row:<20} {tried:>6} {broken:>7} {refused:>8} {forced:>7} {forced_and_compiled:>16}");
    }
    let all = tallies.get("all").context("nothing was tried")?;
    ensure!(all.broken == 0, "{} accepted renames do not compile", all.broken);
    ensure!(all.refused < all.tried, "everything was refused");
    Ok(())
}

fn try_corpus(name: &str, count: usize, arguments: &Arguments, tallies: &mut BTreeMap<String, Tally>) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let corpus = Corpus::prepare(name)?.copy_without_own_jar(&folder.path().canonicalize()?)?;
    let (workspace, _cache) = corpus.open()?;
    let sources = Sources::read(&workspace)?;
    let mut javac = Javac::start(&corpus.root, count)?;
    let mut random = fastrand::Rng::with_seed(arguments.seed);
    let mut refusals = 0;
    let mut in_thermos = Duration::ZERO;
    let start = Instant::now();
    for _ in 0..count {
        let trial = Trial::choose(&sources, &mut random);
        let asked = Instant::now();
        let Outcome { refusal, changed } = ask(&workspace, &trial)?;
        in_thermos += asked.elapsed();
        ensure!(refusal.is_some() || !changed.is_empty(), "{trial} changes nothing");
        refusals += usize::from(refusal.is_some());
        let is_forced = refusal.is_some() && refusals.is_multiple_of(arguments.force_every);
        let error = match refusal {
            Some(_) if !is_forced => None,
            _ => javac.first_error(&changed, &sources.unchanged_but_concerned(&trial, &changed))?,
        };
        match (&refusal, &error) {
            (None, Some(error)) => println!("BROKEN {trial}: {error}"),
            (Some(reason), None) if is_forced => println!("refused, but compiles: {trial}: {reason}"),
            _ => {}
        }
        for row in ["all".to_owned(), format!("in {name}"), format!("of {}", trial.kind)] {
            let tally = tallies.entry(row).or_default();
            tally.tried += 1;
            tally.broken += usize::from(refusal.is_none() && error.is_some());
            tally.refused += usize::from(refusal.is_some());
            tally.forced += usize::from(is_forced);
            tally.forced_and_compiled += usize::from(is_forced && error.is_none());
        }
    }
    let elapsed = start.elapsed();
    let files = javac.compiled_files;
    println!("{name}: {count} trials compiled {files} files in {elapsed:.0?}, of which {in_thermos:.0?} in Thermos");
    javac.stop()
}

/// With possible places left, the command refuses too.
fn ask(workspace: &Workspace, trial: &Trial) -> Result<Outcome> {
    let planned = workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
        let navigator = Navigator::new(snapshot, Columns::Utf8);
        navigator.plan_rename(&navigator.at(&trial.file.path, trial.position)?, &trial.new_name)
    })?;
    let (refusal, plan) = match planned {
        Ok(plan) => (plan.possible.first().map(|it| format!("{}: {}", plan.place_of(it), it.reason)), Some(plan)),
        Err(refused) => (Some(refused.reason), refused.unverified.map(|plan| *plan)),
    };
    let changed = match plan {
        Some(plan) => changed_by(&plan)?,
        None => plain_rename(workspace, trial)?,
    };
    Ok(Outcome { refusal, changed })
}

fn changed_by(plan: &Plan) -> Result<Vec<Changed>> {
    let mut changed = Vec::new();
    for file in plan.files.iter().filter(|file| tools::is_java(&file.path)) {
        let bytes = file.apply(&fs::read(&file.path)?)?;
        let new_path = file.new_path.clone().unwrap_or_else(|| file.path.to_path_buf());
        changed.push(Changed { path: file.path.to_path_buf(), new_path, bytes });
    }
    Ok(changed)
}

/// For a refusal that came before any edit: the declaration, its references and its overriders get the new name.
fn plain_rename(workspace: &Workspace, trial: &Trial) -> Result<Vec<Changed>> {
    let mut places = workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
        let navigator = Navigator::new(snapshot, Columns::Utf8);
        let selection = navigator.at(&trial.file.path, trial.position)?;
        let overriders = if trial.kind == Kind::Method { navigator.implementations(&selection)? } else { Vec::new() };
        Ok([navigator.references(&selection, true)?, overriders].concat())
    })?;
    places.retain(|place| place.path.starts_with(workspace.root()));
    places.sort();
    places.dedup();
    let mut changed = Vec::new();
    for in_file in places.chunk_by(|a, b| a.path == b.path) {
        let edits: Vec<_> = in_file.iter().map(|it| Edit { range: it.range, text: trial.new_name.clone() }).collect();
        let path = in_file[0].path.to_path_buf();
        changed.push(Changed { bytes: edited(&path, &edits, &trial.old_name)?.into(), new_path: path.clone(), path });
    }
    Ok(changed)
}

/// Only the places that spell `old_name` are edited.
fn edited(path: &Path, edits: &[Edit], old_name: &str) -> Result<String> {
    let mut text = fs::read_to_string(path)?;
    for edit in edits.iter().rev() {
        let offset = |at| Lines::new(&text, Columns::Utf8).offset(at).context("there is no such line");
        let range = offset(edit.range.start)? as usize..offset(edit.range.end)? as usize;
        if text[range.clone()] == *old_name {
            text.replace_range(range, &edit.text);
        }
    }
    Ok(text)
}
