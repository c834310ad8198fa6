//! `cargo xtask bench`: the release binary beside JDT LS, git, ripgrep and ctags, in one run.

mod measure;
mod report;
mod session;
mod subjects;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use measure::{Thermos, all_right, timed};
use report::Row;
use session::{Question, Session, Times};
use subjects::Peer;

use crate::accuracy::{Corpus, Use};
use crate::tools;

const DEFINITIONS: usize = 300;
const REFERENCES: usize = 50;
const REPEATS: usize = 15;
const COLD_REPEATS: usize = 3;
const CLASS: &str = "java.util.concurrent.ConcurrentHashMap";
const MARKERS: [&str; 2] = ["<!-- results -->\n", "<!-- end of results -->"];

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

/// A seeded sample of javac's answers for `java.base`.
struct Sample<'a> {
    all: &'a [Use<'a>],
    definitions: Vec<&'a Use<'a>>,
    references: Vec<Question<'a>>,
}

impl<'a> Sample<'a> {
    fn of(all: &'a [Use<'a>]) -> Self {
        let (mut random, mut by_target) = (fastrand::Rng::with_seed(1), BTreeMap::<_, Vec<_>>::new());
        all.iter()
            .filter(|it| matches!(it.category, "method" | "field" | "type"))
            .for_each(|it| by_target.entry(it.target).or_default().push(it));
        let question = |uses: Vec<&'a Use<'a>>| {
            Some(Question { name: uses.iter().find(|it| !it.target.starts_with(it.file))?, uses })
        };
        let mut references = random.choose_multiple(by_target.into_values().filter_map(question), REFERENCES);
        references.sort_by_key(|question| question.name.category != "method");
        let mut definitions = random.choose_multiple(all.iter(), DEFINITIONS);
        definitions.sort_by_key(|it| it.file);
        Self { all, definitions, references }
    }

    /// A call of a method in another file.
    fn first(&self) -> &'a Use<'a> {
        self.references[0].name
    }

    fn uses_of(&self, class: &str) -> impl Iterator<Item = &'a Use<'a>> {
        let (file, name) =
            (format!("java.base/{}.java", class.replace('.', "/")), class.rsplit('.').next().unwrap_or(class));
        self.all.iter().filter(move |it| it.name == name && it.target.starts_with(&file))
    }
}

/// What JDT LS takes: times in milliseconds, memory in megabytes.
struct Peers {
    definitions: Times,
    references: Times,
    cold_memory: f64,
    warm_memory: f64,
    warm_start: f64,
}

#[derive(Default)]
struct Results(Vec<Row>);

impl Results {
    fn add(
        &mut self,
        what: &str,
        unit: &'static str,
        value: f64,
        peer: (&'static str, f64),
        limits: Option<(f64, f64)>,
    ) {
        eprintln!("{what}: {value:.2} {unit}");
        self.0.push(Row { what: what.into(), unit, value, peer, limits });
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (root, truth) = (subjects::jdk_workspace()?, Corpus::prepare("java.base")?.truth()?);
    let (spring, slow) = (
        subjects::spring_boot()?,
        (!arguments.short).then(|| anyhow::Ok((Peer::prepare(&root)?, subjects::ten_times(&root)?))).transpose()?,
    );
    if arguments.prepare {
        return Ok(());
    }
    let (binary, uses, mut results) = (tools::binary()?, Use::all(&truth), Results::default());
    let sample = Sample::of(&uses);
    let peer = slow.as_ref().map(|(peer, _)| measure_peer(peer, &sample)).transpose()?;
    let [cold, warm, memory] = measure_jdk(&Thermos::new(&binary, &root, "")?, &sample, peer.as_ref(), &mut results)?;
    let charted = results.0.len();
    if let Some((_, large)) = &slow {
        subjects::sources(large).iter().try_for_each(|file| fs::read(file).map(drop))?;
        let thermos = Thermos::new(&binary, large, "copy3")?;
        let (time, peak) = thermos.cold_index()?;
        let start = Times::of(5, || Ok(thermos.start(sample.first())?.0))?.median();
        results.add("Ten times the workspace: cold index", "ms", time, ("one copy", cold), Some((12.0, 10.0)));
        results.add("Ten times the workspace: warm start", "ms", start, ("one copy", warm), Some((12.0, 10.0)));
        results.add("Ten times the workspace: peak memory", "MB", peak, ("one copy", memory), Some((12.0, 3.0)));
    }
    measure_spring(&Thermos::new(&binary, &spring, "")?, &mut results)?;
    let table = report::table(&results.0);
    println!("{table}");
    if arguments.write {
        let page = tools::repository().join("docs/performance.md");
        let text = fs::read_to_string(&page)?;
        let (before, after) = text
            .split_once(MARKERS[0])
            .and_then(|(before, rest)| Some((before, rest.split_once(MARKERS[1])?.1)))
            .context("no markers")?;
        fs::write(&page, [before, MARKERS[0], &table, MARKERS[1], after].concat())?;
        fs::write(
            page.with_extension("svg"),
            report::chart(&results.0[..charted].iter().filter(|row| row.limits.is_some()).collect::<Vec<_>>()),
        )?;
    }
    ensure!(!results.0.iter().any(Row::fails), "a limit is missed");
    Ok(())
}

/// Returns the time of a cold index, that of a warm start, and the peak memory.
fn measure_jdk(thermos: &Thermos, sample: &Sample, peer: Option<&Peers>, results: &mut Results) -> Result<[f64; 3]> {
    let tool = |program: &str, arguments: &[&str]| {
        Ok::<_, anyhow::Error>(timed(Command::new(program).args(arguments).current_dir(&thermos.root))?.0)
    };
    let bytes: usize =
        subjects::sources(&thermos.root).iter().map(|file| fs::read(file).map_or(0, |bytes| bytes.len())).sum();
    let tags = tools::work_folder("bench")?.join("tags").to_string_lossy().into_owned();
    let [mut ctags, mut cold_start, mut index, mut peak, mut git, mut rg, mut start, mut private, mut refs] =
        Default::default();
    let push = |times: &mut Times, value: f64| times.0.push(value);
    // Each is measured in turn with its peer, so that the machine's moods hit both.
    for _ in 0..COLD_REPEATS {
        push(&mut ctags, tool("ctags", &["-R", "--languages=Java", "-f", &tags])?);
        push(&mut cold_start, thermos.cold()?.start(sample.first())?.0);
        thermos.cold_index().map(|(time, memory)| (push(&mut index, time), push(&mut peak, memory)))?;
    }
    let size = thermos.cache_megabytes();
    for _ in 0..REPEATS {
        push(&mut git, tool("git", &["status", "--porcelain"])?);
        thermos.start(sample.first()).map(|(time, memory)| (push(&mut start, time), push(&mut private, memory)))?;
        push(&mut rg, tool("rg", &["-w", "ConcurrentHashMap", "."])?);
        let (time, output) = timed(&mut thermos.command(&["refs", CLASS])?)?;
        ensure!(
            sample.uses_of(CLASS).all(|it| output.contains(&format!("{}:{}:", it.file, it.at.line + 1))),
            "a reference is missing"
        );
        push(&mut refs, time);
    }
    let [ctags, cold_start, index, peak, git, rg, start, private, refs] =
        [ctags, cold_start, index, peak, git, rg, start, private, refs].map(|it| it.median());
    let (git, rg, ctags) = (("`git status`", git), ("`rg -w`", rg), ("`ctags -R`", ctags));
    results.add("Warm: spawn to first definition", "ms", start, git, Some((2.0, 0.8)));
    results.add("Warm: the whole of `thermos refs`", "ms", refs, rg, Some((1.0, 0.4)));
    results.add("Cold: spawn to first definition", "ms", cold_start, ctags, Some((1.0, 0.3)));
    results.add("Cold: `thermos index`", "ms", index, ctags, Some((4.0, 1.0)));
    let evicted = Times::of(5, || Ok(thermos.evicted()?.start(sample.first())?.0))?.median();

    let mut session = thermos.session()?;
    session.first_definition(sample.first())?;
    std::thread::sleep(Duration::from_secs(1));
    let definitions = all_right(&sample.definitions, |name| session.definition(name))?;
    let references = all_right(&sample.references, |question| session.references(question))?;
    let symbols = measure::symbols(&mut session, &sample.references.iter().map(|it| it.name).collect::<Vec<_>>())?;
    let string = sample.uses_of("java.lang.String").next().context("String is never used")?;
    let [beside, cancelled] = measure::under_load(&mut session, string, sample.first())?;
    let [typed, saved] = measure::edits(&mut session)?;
    drop(session);
    let mut indexing = thermos.cold()?.session()?;
    indexing.first_definition(sample.first())?;
    std::thread::sleep(Duration::from_millis(600));
    let busy = all_right(&sample.definitions, |name| indexing.definition(name))?;
    drop(indexing);

    results.add("Workspace symbols, 99th percentile", "ms", symbols.percentile(99), rg, Some((0.2, 0.05)));
    results.add("A keystroke to an answer", "ms", typed.median(), git, Some((0.5, 0.1)));
    results.add("A saved edit to its references", "ms", saved.median(), git, Some((0.5, 0.1)));
    results.add("The whole cache", "MB", size, ("the sources", bytes as f64 / 1e6), Some((0.4, 0.2)));
    let requests = [
        ("Definition", &definitions, false),
        ("References", &references, true),
        ("Definition while indexing", &busy, false),
    ];
    for ((name, times, is_references), (label, percent)) in
        requests.into_iter().flat_map(|it| [(it, ("median", 50)), (it, ("99th percentile", 99))])
    {
        let theirs =
            peer.map(|peer| if is_references { &peer.references } else { &peer.definitions }.percentile(percent));
        results.add(
            &format!("{name}, {label}"),
            "ms",
            times.percentile(percent),
            theirs.map_or(git, |it| ("JDT LS", it)),
            theirs.map(|_| (0.02, 0.005)),
        );
    }
    if let Some(peer) = peer {
        results.add("Private memory at a warm start", "MB", private, ("JDT LS", peer.warm_memory), Some((0.1, 0.02)));
        results.add("Peak memory of a cold index", "MB", peak, ("JDT LS", peer.cold_memory), Some((0.25, 0.1)));
        results.add("Warm: spawn to first definition", "ms", start, ("JDT LS", peer.warm_start), None);
    } else {
        eprintln!("memory: {private:.0} MB at a warm start, {peak:.0} MB at the peak of a cold index");
    }
    results.add("Warm start, index not in the page cache", "ms", evicted, git, None);
    results.add("A definition beside the references of `String`", "ms", beside, git, None);
    results.add("Cancelling those references", "ms", cancelled, git, None);
    Ok([index, start, peak])
}

fn measure_peer(peer: &Peer, sample: &Sample) -> Result<Peers> {
    let data = tempfile::tempdir()?;
    let start =
        |data: &Path| Ok::<_, anyhow::Error>(Session::start(&mut peer.command(data)?, &peer.root, Peer::options()));
    let mut cold = start(data.path())?;
    cold.first_definition(sample.first())?;
    // This waits for its index.
    cold.references(&sample.references[0])?;
    eprintln!("JDT LS: first references after {:.0} s", cold.age() / 1000.0);
    let definitions = sample.definitions.iter().map(|name| cold.definition(name)).collect::<Result<Vec<_>>>()?;
    let references = sample.references.iter().map(|question| cold.references(question)).collect::<Result<Vec<_>>>()?;
    let [definitions, references] = [definitions, references].map(|answers| {
        eprintln!(
            "JDT LS: {} of {} answers right",
            answers.iter().filter(|(_, is_right)| *is_right).count(),
            answers.len()
        );
        Times(answers.into_iter().map(|(time, _)| time).collect())
    });
    let cold_memory = cold.memory("RssAnon")?;
    cold.client.stop();
    let mut warm = start(data.path())?;
    let warm_start = warm.first_definition(sample.first())?;
    Ok(Peers { definitions, references, cold_memory, warm_memory: warm.memory("RssAnon")?, warm_start })
}

/// A call on a Spring Data repository, which takes the POMs, several JARs and the JDK.
fn measure_spring(thermos: &Thermos, results: &mut Results) -> Result<()> {
    let start = |thermos: &Thermos| {
        let mut session = thermos.session()?;
        let path = session.open("src/main/java/orchard/Orchard.java")?;
        let found = session.timed("textDocument/definition", thermos_test_client::at(&path, 15, 29)).1;
        ensure!(found[0]["uri"].as_str().is_some_and(|uri| uri.ends_with("/CrudRepository.java")), "{found}");
        Ok(session.age())
    };
    let cold = Times::of(COLD_REPEATS, || start(thermos.cold()?))?.median();
    thermos.cold_index()?;
    let warm = Times::of(REPEATS, || start(thermos))?.median();
    let class_path = || {
        timed(
            tools::maven(&thermos.root)?
                .args(["--offline", &format!("{}:build-classpath", crate::builds::DEPENDENCY_PLUGIN)]),
        )
    };
    let maven = ("Maven's class path alone", Times::of(COLD_REPEATS, || Ok(class_path()?.0))?.median());
    results.add("Spring Boot fixture, cold: first definition", "ms", cold, maven, None);
    results.add("Spring Boot fixture, warm: first definition", "ms", warm, maven, None);
    Ok(())
}
