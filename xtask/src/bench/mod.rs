//! `cargo xtask bench`: the release binary beside JDT LS, git, ripgrep and ctags, in one run.

mod jdtls;
mod measure;
mod report;
mod sample;
mod session;
mod subjects;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use jdtls::{JdtLs, JdtLsFigures};
use measure::{Cost, Thermos, all_right, timed};
use report::{Limits, Peer, Row};
use sample::Sample;
use session::Times;

use crate::accuracy::{Corpus, Use};
use crate::tools;

const REPEATS: usize = 15;
const COLD_REPEATS: usize = 3;
const CLASS: &str = "java.util.concurrent.ConcurrentHashMap";
const TABLE_START: &str = "<!-- results -->\n";
const TABLE_END: &str = "<!-- end of results -->";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Leave out JDT LS and the large workspace, which take most of the time
    #[arg(long)]
    short: bool,
    /// Put the table and the chart into docs/
    #[arg(long, conflicts_with = "short")]
    write: bool,
    /// Only make the workspaces and fetch JDT LS
    #[arg(long)]
    prepare: bool,
}

#[derive(Default)]
struct Results {
    rows: Vec<Row>,
}

impl Results {
    fn add(&mut self, what: &str, unit: &'static str, value: f64, peer: Peer, limits: Option<Limits>) {
        eprintln!("{what}: {value:.2} {unit}");
        self.rows.push(Row { what: what.into(), unit, value, peer, limits });
    }
}

fn limits(must: f64, aim: f64) -> Option<Limits> {
    Some(Limits { must, aim })
}

/// The medians of whole runs of Thermos, and of the tools that ran in turn with it.
struct Runs {
    /// With the peak memory.
    cold_index: Cost,
    cold_start: f64,
    /// With the private memory.
    warm_start: Cost,
    refs: f64,
    cache_megabytes: f64,
    sources: Peer,
    ctags: Peer,
    git: Peer,
    ripgrep: Peer,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let root = subjects::jdk_workspace()?;
    let truth = Corpus::prepare("java.base")?.truth()?;
    let spring = subjects::spring_boot()?;
    let jdtls = if arguments.short { None } else { Some(JdtLs::prepare(&root)?) };
    let large = if arguments.short { None } else { Some(subjects::ten_times(&root)?) };
    if arguments.prepare {
        return Ok(());
    }
    let binary = tools::binary()?;
    let uses = Use::all(&truth);
    let sample = Sample::of(&uses);
    let jdtls_figures = jdtls.map(|jdtls| jdtls.measure(&sample)).transpose()?;
    let mut results = Results::default();
    let one_copy = measure_jdk(&Thermos::new(&binary, &root, "")?, &sample, jdtls_figures.as_ref(), &mut results)?;
    let jdk_rows = results.rows.len();
    if let Some(large) = large {
        measure_ten_times(&binary, &large, &sample, &one_copy, &mut results)?;
    }
    measure_spring(&Thermos::new(&binary, &spring, "")?, &mut results)?;
    let table = report::table(&results.rows);
    println!("{table}");
    if arguments.write {
        let charted: Vec<_> = results.rows[..jdk_rows].iter().filter(|row| row.limits.is_some()).collect();
        write_docs(&table, &report::chart(&charted))?;
    }
    ensure!(!results.rows.iter().any(Row::fails), "a limit is missed");
    Ok(())
}

fn write_docs(table: &str, chart: &str) -> Result<()> {
    let page = tools::repository().join("docs/performance.md");
    let text = fs::read_to_string(&page)?;
    let (before, rest) = text.split_once(TABLE_START).context("no markers")?;
    let (_, after) = rest.split_once(TABLE_END).context("no markers")?;
    fs::write(&page, [before, TABLE_START, table, TABLE_END, after].concat())?;
    fs::write(page.with_extension("svg"), chart)?;
    Ok(())
}

/// Each is measured in turn with its peer, so that a busy machine slows both.
fn measure_runs(thermos: &Thermos, sample: &Sample) -> Result<Runs> {
    let time_of = |program: &str, arguments: &[&str]| -> Result<f64> {
        Ok(timed(Command::new(program).args(arguments).current_dir(&thermos.root))?.time)
    };
    let mut source_bytes = 0;
    for file in subjects::sources(&thermos.root) {
        source_bytes += fs::read(file).unwrap_or_default().len();
    }
    let tags = tools::work_folder("bench")?.join("tags").to_string_lossy().into_owned();

    let mut ctags = Times::default();
    let mut cold_starts = Times::default();
    let mut cold_indexes = Vec::new();
    for _ in 0..COLD_REPEATS {
        ctags.push(time_of("ctags", &["-R", "--languages=Java", "-f", &tags])?);
        cold_starts.push(thermos.cold()?.start(sample.first())?.time);
        cold_indexes.push(thermos.cold_index()?);
    }
    let cache_megabytes = thermos.cache_megabytes();

    let mut git = Times::default();
    let mut warm_starts = Vec::new();
    let mut ripgrep = Times::default();
    let mut refs = Times::default();
    for _ in 0..REPEATS {
        git.push(time_of("git", &["status", "--porcelain"])?);
        warm_starts.push(thermos.start(sample.first())?);
        ripgrep.push(time_of("rg", &["-w", "ConcurrentHashMap", "."])?);
        let finished = timed(&mut thermos.command(&["refs", CLASS])?)?;
        for name in sample.uses_of(CLASS) {
            let place = format!("{}:{}:", name.file, name.at.line + 1);
            ensure!(finished.output.contains(&place), "a reference is missing");
        }
        refs.push(finished.time);
    }
    Ok(Runs {
        cold_index: Cost::median(&cold_indexes),
        cold_start: cold_starts.median(),
        warm_start: Cost::median(&warm_starts),
        refs: refs.median(),
        cache_megabytes,
        sources: Peer { name: "the sources", value: source_bytes as f64 / 1e6 },
        ctags: Peer { name: "`ctags -R`", value: ctags.median() },
        git: Peer { name: "`git status`", value: git.median() },
        ripgrep: Peer { name: "`rg -w`", value: ripgrep.median() },
    })
}

fn measure_jdk(
    thermos: &Thermos,
    sample: &Sample,
    jdtls: Option<&JdtLsFigures>,
    results: &mut Results,
) -> Result<Runs> {
    let runs = measure_runs(thermos, sample)?;
    let Runs { cold_index, warm_start, ctags, git, ripgrep, .. } = runs;
    results.add("Warm: spawn to first definition", "ms", warm_start.time, git, limits(2.0, 0.8));
    results.add("Warm: the whole of `thermos refs`", "ms", runs.refs, ripgrep, limits(1.0, 0.4));
    results.add("Cold: spawn to first definition", "ms", runs.cold_start, ctags, limits(1.0, 0.3));
    results.add("Cold: `thermos index`", "ms", cold_index.time, ctags, limits(4.0, 1.0));
    let evicted = Times::of(5, || Ok(thermos.evicted()?.start(sample.first())?.time))?.median();

    let mut session = thermos.session()?;
    session.first_definition(sample.first())?;
    std::thread::sleep(Duration::from_secs(1));
    let definitions = all_right(&sample.definitions, |name| session.definition(name))?;
    let references = all_right(&sample.references, |question| session.references(question))?;
    let names: Vec<_> = sample.references.iter().map(|question| question.name.name).collect();
    let symbols = measure::symbols(&mut session, &names)?;
    let string = sample.uses_of("java.lang.String").next().context("String is never used")?;
    let under_load = measure::under_load(&mut session, string, sample.first())?;
    let edits = measure::edits(&mut session)?;
    drop(session);
    let mut indexing = thermos.cold()?.session()?;
    indexing.first_definition(sample.first())?;
    std::thread::sleep(Duration::from_millis(600));
    let while_indexing = all_right(&sample.definitions, |name| indexing.definition(name))?;
    drop(indexing);

    results.add("Workspace symbols, 99th percentile", "ms", symbols.percentile(99), ripgrep, limits(0.2, 0.05));
    results.add("A keystroke to an answer", "ms", edits.typed.median(), git, limits(0.5, 0.1));
    results.add("A saved edit to its references", "ms", edits.saved.median(), git, limits(0.5, 0.1));
    results.add("The whole cache", "MB", runs.cache_megabytes, runs.sources, limits(0.4, 0.2));
    let of_jdtls = |value| Peer { name: "JDT LS", value };
    let requests = [
        ("Definition", &definitions, jdtls.map(|jdtls| &jdtls.definitions)),
        ("References", &references, jdtls.map(|jdtls| &jdtls.references)),
        ("Definition while indexing", &while_indexing, jdtls.map(|jdtls| &jdtls.definitions)),
    ];
    for (request, ours, theirs) in requests {
        for (label, percent) in [("median", 50), ("99th percentile", 99)] {
            let what = format!("{request}, {label}");
            let time = ours.percentile(percent);
            match theirs {
                Some(theirs) => {
                    results.add(&what, "ms", time, of_jdtls(theirs.percentile(percent)), limits(0.02, 0.005))
                }
                None => results.add(&what, "ms", time, git, None),
            }
        }
    }
    let private = warm_start.memory;
    let peak = cold_index.memory;
    if let Some(jdtls) = jdtls {
        results.add("Private memory at a warm start", "MB", private, of_jdtls(jdtls.warm_memory), limits(0.1, 0.02));
        results.add("Peak memory of a cold index", "MB", peak, of_jdtls(jdtls.cold_memory), limits(0.25, 0.1));
        results.add("Warm: spawn to first definition", "ms", warm_start.time, of_jdtls(jdtls.warm_start), None);
    } else {
        eprintln!("memory: {private:.0} MB at a warm start, {peak:.0} MB at the peak of a cold index");
    }
    results.add("Warm start, index not in the page cache", "ms", evicted, git, None);
    results.add("A definition beside the references of `String`", "ms", under_load.definition, git, None);
    results.add("Cancelling those references", "ms", under_load.cancellation, git, None);
    Ok(runs)
}

fn measure_ten_times(
    binary: &Path,
    root: &Path,
    sample: &Sample,
    one_copy: &Runs,
    results: &mut Results,
) -> Result<()> {
    // Brings the sources into the page cache.
    for file in subjects::sources(root) {
        fs::read(file)?;
    }
    let thermos = Thermos::new(binary, root, "copy3")?;
    let cold_index = thermos.cold_index()?;
    let warm_start = Times::of(5, || Ok(thermos.start(sample.first())?.time))?.median();
    let mut add = |what: &str, unit, value, of_one_copy, limits| {
        let peer = Peer { name: "one copy", value: of_one_copy };
        results.add(&format!("Ten times the workspace: {what}"), unit, value, peer, limits);
    };
    add("cold index", "ms", cold_index.time, one_copy.cold_index.time, limits(12.0, 10.0));
    add("warm start", "ms", warm_start, one_copy.warm_start.time, limits(12.0, 10.0));
    add("peak memory", "MB", cold_index.memory, one_copy.cold_index.memory, limits(12.0, 3.0));
    Ok(())
}

/// A call on a Spring Data repository, which takes the POMs, several JARs and the JDK.
fn measure_spring(thermos: &Thermos, results: &mut Results) -> Result<()> {
    let start = |thermos: &Thermos| {
        let mut session = thermos.session()?;
        let path = session.open("src/main/java/orchard/Orchard.java")?;
        let found = session.timed("textDocument/definition", thermos_test_client::at(&path, 15, 29)).result;
        ensure!(found[0]["uri"].as_str().is_some_and(|uri| uri.ends_with("/CrudRepository.java")), "{found}");
        Ok(session.age())
    };
    let cold = Times::of(COLD_REPEATS, || start(thermos.cold()?))?.median();
    thermos.cold_index()?;
    let warm = Times::of(REPEATS, || start(thermos))?.median();
    let goal = format!("{}:build-classpath", crate::builds::DEPENDENCY_PLUGIN);
    let class_path = || Ok(timed(tools::maven(&thermos.root)?.args(["--offline", &goal]))?.time);
    let maven = Peer { name: "Maven's class path alone", value: Times::of(COLD_REPEATS, class_path)?.median() };
    results.add("Spring Boot fixture, cold: first definition", "ms", cold, maven, None);
    results.add("Spring Boot fixture, warm: first definition", "ms", warm, maven, None);
    Ok(())
}
