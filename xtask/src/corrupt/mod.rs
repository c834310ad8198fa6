//! `cargo xtask corrupt`: damages the cache of the real binary, and compares its answers with a clean run's.

mod damage;
mod subject;

use std::collections::BTreeMap;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use clap::ValueEnum;
use damage::Damage;
use fastrand::Rng;
use serde_json::Value;
use subject::{FILES, Subject, Work};
use thermos_storage::Run;

use crate::tools;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(long, default_value_t = 500)]
    faults: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Damage files in this way only
    #[arg(long)]
    damage: Option<Damage>,
    /// Build Thermos so that it accepts any checksum; the run must then fail
    #[arg(long)]
    without_checksums: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    BeforeStart(Damage),
    WhileServing(Damage),
    Killed,
    EightProcesses,
    DeletedWhileServing,
}

#[derive(Default)]
struct Tally {
    tried: usize,
    failed: usize,
    most_parsed: u64,
}

struct Harness {
    subject: Subject,
    /// Copies of the cache as it grew; the last is complete.
    generations: Vec<PathBuf>,
    /// What a run on an empty cache answers.
    right: Vec<Value>,
    random: Rng,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mut generations = Vec::new();
    let binary = if arguments.without_checksums { unchecked(folder.path())? } else { tools::binary()? };
    let subject = Subject::create(binary, &folder.path().canonicalize()?, |cache| {
        let copy = folder.path().join(format!("generation{}", generations.len()));
        tools::copy_folder(cache, &copy)?;
        generations.push(copy);
        Ok(())
    })?;
    fs::remove_dir_all(&subject.cache)?;
    let right = subject.answers(&mut subject.server())?;
    ensure!(
        right.iter().all(|answer| !answer.is_null() && *answer != serde_json::json!([])),
        "a question has no answer: {right:?}"
    );
    let mut harness = Harness { subject, generations, right, random: Rng::with_seed(arguments.seed) };

    let mut table = BTreeMap::<String, Tally>::new();
    for number in 0..arguments.faults {
        let kinds = Damage::value_variants();
        let damage = arguments.damage.unwrap_or(kinds[number % kinds.len()]);
        let fault = match harness.random.u32(..100) {
            0 => Fault::EightProcesses,
            1 => Fault::DeletedWhileServing,
            2..10 => Fault::Killed,
            10..35 => Fault::WhileServing(damage),
            _ => Fault::BeforeStart(damage),
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| harness.try_fault(fault)))
            .unwrap_or_else(|_| Err(anyhow!("the server crashed or hung")));
        let tally = table.entry(format!("{fault:?}")).or_default();
        tally.tried += 1;
        match outcome {
            Ok(parsed) => tally.most_parsed = tally.most_parsed.max(parsed),
            Err(error) => {
                tally.failed += 1;
                println!("fault {number}, {fault:?}: {error:#}");
            }
        }
    }
    println!("{:<34} {:>6} {:>7}  most files parsed again, of {FILES}", "fault", "tried", "failed");
    for (fault, Tally { tried, failed, most_parsed }) in &table {
        println!("{fault:<34} {tried:>6} {failed:>7}  {most_parsed}");
    }
    let failed: usize = table.values().map(|tally| tally.failed).sum();
    println!("{} passed, {failed} failed", arguments.faults - failed);
    ensure!(failed == 0, "seed {} has failures", arguments.seed);
    Ok(())
}

/// Builds a binary that accepts any checksum, and moves it to `folder`, so that nothing else can come to run it.
fn unchecked(folder: &Path) -> Result<PathBuf> {
    let built = tools::build("dev", &["--workspace", "--bin", "thermos", "--features", "thermos-storage/unchecked"])?;
    let binary = folder.join(built.file_name().unwrap_or_default());
    fs::copy(&built, &binary)?;
    fs::remove_file(built)?;
    Ok(binary)
}

impl Harness {
    /// Returns how many files the recovery parsed.
    fn try_fault(&mut self, fault: Fault) -> Result<u64> {
        _ = fs::remove_dir_all(&self.subject.cache);
        tools::copy_folder(&self.generations[self.generations.len() - 1], &self.subject.cache)?;
        let mut running = None;
        if matches!(fault, Fault::WhileServing(_) | Fault::DeletedWhileServing) {
            let mut server = self.subject.server();
            self.subject.answers(&mut server)?;
            running = Some(server);
        }
        let mut file = String::new();
        match fault {
            Fault::BeforeStart(damage) | Fault::WhileServing(damage) => file = self.damage(damage)?,
            Fault::DeletedWhileServing => _ = fs::remove_dir_all(&self.subject.cache),
            Fault::Killed => self.kill()?,
            Fault::EightProcesses => self.crowd()?,
        }
        let mut server = running.unwrap_or_else(|| self.subject.server());
        ensure!(self.subject.answers(&mut server)? == self.right, "{file}: an answer differs");
        let pid = server.pid();
        ensure!(server.stop() == Some(0), "{file}: the server did not exit cleanly");
        let folder = thermos_workspace::cache_at(self.subject.cache.clone()).project(&self.subject.root);
        let served: u64 = Run::history(folder.path()).iter().filter(|run| run.pid == pid).map(|run| run.parsed).sum();
        let parsed = served + self.subject.index()?.parsed;
        let is_warm = self.subject.index()? == Work { parsed: 0, resolved: 0 };
        ensure!(is_warm, "{file}: the start after the recovery is not warm");
        // A swap damages two files, which can be both copies of the manifest.
        let is_one_file =
            matches!(fault, Fault::BeforeStart(damage) | Fault::WhileServing(damage) if damage != Damage::Swapped);
        ensure!(!is_one_file || parsed < FILES, "{file}: one damaged file cost the whole index");
        Ok(parsed)
    }

    /// Damages a file that it finds by walking the cache, and returns its name.
    fn damage(&mut self, damage: Damage) -> Result<String> {
        let cache = &self.subject.cache;
        let random = &mut self.random;
        let files = tools::files(cache);
        for _ in 0..10_000 {
            let file = &files[random.usize(..files.len())];
            let other = &files[random.usize(..files.len())];
            let name = file.strip_prefix(cache)?;
            let older = self.generations[random.usize(..self.generations.len())].join(name);
            if damage.apply(file, other, older.is_file().then_some(&*older), random)? {
                return Ok(name.display().to_string());
            }
        }
        Err(anyhow!("this applies to no file"))
    }

    /// Kills `thermos index` at a random moment, on an empty or an outdated cache.
    fn kill(&mut self) -> Result<()> {
        fs::remove_dir_all(&self.subject.cache)?;
        if self.random.bool() {
            tools::copy_folder(&self.generations[0], &self.subject.cache)?;
        }
        let mut child = self.subject.command(&["index"]).stdout(Stdio::null()).spawn()?;
        std::thread::sleep(Duration::from_micros(self.random.u64(..60_000)));
        child.kill()?;
        child.wait()?;
        Ok(())
    }

    /// Has eight processes index, answer and prune at once, starting from an empty cache.
    fn crowd(&self) -> Result<()> {
        let right_references = self.references()?;
        fs::remove_dir_all(&self.subject.cache)?;
        let repeat_task = |number: usize| -> Result<()> {
            for _ in 0..3 {
                self.crowd_task(number, &right_references)?;
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..8).map(|number| scope.spawn(move || repeat_task(number))).collect();
            for thread in threads {
                let outcome = thread.join().map_err(|_| anyhow!("a server crashed"))?;
                outcome?;
            }
            Ok(())
        })
    }

    fn crowd_task(&self, number: usize, right_references: &str) -> Result<()> {
        match number % 4 {
            0 => _ = self.subject.index()?,
            1 => ensure!(self.references()? == right_references, "the references differ"),
            2 => {
                let answers = self.subject.answers(&mut self.subject.server())?;
                // The text of an unpacked file may be pruned before it is read.
                ensure!(without_texts(&answers) == without_texts(&self.right), "an answer differs");
            }
            _ => _ = tools::output(&mut self.subject.command(&["cache", "prune", "--max-size", "0"]))?,
        }
        Ok(())
    }

    fn references(&self) -> Result<String> {
        tools::output(&mut self.subject.command(&["refs", "part0.C1#method0"]))
    }
}

fn without_texts(answers: &[Value]) -> Vec<&Value> {
    answers.iter().filter(|answer| answer.is_array() || answer.is_object()).collect()
}
