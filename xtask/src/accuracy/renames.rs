//! `cargo xtask renames`: seeded random renames, each judged by javac.
//!
//! Half take a fresh name, and half one that is used nearby, which is likely to clash or to capture. A rename that
//! is accepted must compile.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use thermos_navigate::{Navigator, Rename};
use thermos_syntax::{Columns, Lines};
use thermos_workspace::{Buffers, Cancel};

use super::{Corpus, Use};
use crate::tools;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(default_value = "commons-lang")]
    corpus: String,
    #[arg(long, default_value_t = 200)]
    count: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let corpus = Corpus::prepare(&arguments.corpus)?;
    let (truth, (workspace, _cache), copy) = (corpus.truth()?, corpus.open()?, tempfile::tempdir()?);
    let mut by_category = BTreeMap::<&str, BTreeMap<&str, &Use>>::new();
    let uses = Use::all(&truth);
    uses.iter()
        .filter(|it| !it.target.starts_with('@'))
        .for_each(|it| _ = by_category.entry(it.category).or_default().insert(it.target, it));
    let pools: Vec<Vec<&Use>> = by_category.into_values().map(|targets| targets.into_values().collect()).collect();

    // The library's own JAR would supply a class that a rename has lost.
    let options = corpus.javac_options.iter().filter(|_| arguments.corpus != "commons-lang");
    let mut java = Command::new(tools::jdk()?.join("bin/java"));
    java.arg(tools::repository().join("xtask/java/Compile.java"))
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut javac = java.spawn()?;
    let (mut folders, mut verdicts) =
        (javac.stdin.take().context("no input")?, BufReader::new(javac.stdout.take().context("no output")?).lines());
    let mut compile = |rename: &Rename| -> Result<String> {
        fs::remove_dir_all(copy.path())?;
        tools::copy_folder(&corpus.root, copy.path())?;
        apply(rename, &corpus.root, copy.path())?;
        writeln!(folders, "{}", copy.path().display())?;
        Ok(verdicts.next().context("javac has ended")??)
    };
    ensure!(compile(&Rename::default())? == "ok", "the corpus does not compile as it is");

    let (mut random, mut refused, mut broken) = (fastrand::Rng::with_seed(arguments.seed), [0, 0], 0);
    for round in 0..arguments.count {
        let pool = &pools[random.usize(..pools.len())];
        let chosen = pool[random.usize(..pool.len())];
        let is_near =
            |it: &&Use| it.file == chosen.file && it.at.line.abs_diff(chosen.at.line) < 40 && it.name != chosen.name;
        let near: Vec<_> = uses.iter().filter(is_near).collect();
        let borrowed = random.choice(&near).filter(|_| round % 2 == 1);
        let new = borrowed.map_or(format!("{}Renamed", chosen.name), |other| other.name.into());
        let outcome = workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
            let navigator = Navigator::new(snapshot, Columns::Utf16);
            navigator.rename(&navigator.at(&corpus.root.join(chosen.file), chosen.at)?, &new)
        })?;
        let label = format!("{}:{}: `{}` to `{new}`", chosen.file, chosen.at.line + 1, chosen.name);
        match outcome.map(|rename| compile(&rename)) {
            Ok(verdict) if verdict.as_ref().is_ok_and(|verdict| verdict == "ok") => {}
            Ok(verdict) => {
                broken += 1;
                println!("BROKEN {label}: {}", verdict?);
            }
            Err(refusal) => {
                refused[usize::from(borrowed.is_some())] += 1;
                println!("refused {label}: {}", refusal.0);
            }
        }
    }
    drop(folders);
    javac.wait()?;
    let [fresh, borrowed] = refused;
    println!(
        "{} renames: {broken} do not compile; refused {fresh} to a fresh name and {borrowed} to a nearby one",
        arguments.count
    );
    ensure!(broken == 0 && fresh + borrowed < arguments.count, "renames are broken");
    Ok(())
}

fn apply(rename: &Rename, root: &std::path::Path, copy: &std::path::Path) -> Result<()> {
    for (path, edits) in &rename.edits {
        let mut text = fs::read_to_string(path)?;
        for edit in edits.iter().rev() {
            let [start, end] =
                [edit.range.start, edit.range.end].map(|at| Lines::new(&text, Columns::Utf16).offset(at));
            text.replace_range(
                start.context("no such line")? as usize..end.context("no such line")? as usize,
                &edit.text,
            );
        }
        fs::write(copy.join(path.strip_prefix(root)?), text)?;
    }
    if let Some((old, new)) = &rename.moved {
        fs::rename(copy.join(old.strip_prefix(root)?), copy.join(new.strip_prefix(root)?))?;
    }
    Ok(())
}
