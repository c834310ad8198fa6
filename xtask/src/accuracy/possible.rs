//! Takes a project's JARs away, and checks that every reference is still found or listed as possible.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use thermos_navigate::{Columns, Location, Navigator, Position, SymbolKind};
use thermos_workspace::{Buffers, Cancel, Workspace};

use super::corpus::Corpus;
use crate::tools;

/// Both lean on their dependencies in most files.
const PROJECTS: [&str; 2] =
    ["com.fasterxml.jackson.core:jackson-databind:2.20.0", "org.apache.maven:maven-core:3.9.11"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Corpora with libraries, as for `accuracy` [default: Jackson Databind and Maven Core]
    corpora: Vec<String>,
    /// How many methods of each to sample
    #[arg(long, default_value_t = 300)]
    methods: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// Relative to the workspace.
    path: PathBuf,
    position: Position,
}

struct Method {
    name: String,
    place: Place,
}

struct References {
    found: BTreeSet<Place>,
    possible: BTreeSet<Place>,
}

#[derive(Default)]
struct Tally {
    with_jars: usize,
    found: usize,
    truly_possible: usize,
    falsely_possible: usize,
    /// Found only without the JARs.
    falsely_found: usize,
    methods_with_possible: usize,
    lost: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let default = PROJECTS.map(String::from);
    let names = if arguments.corpora.is_empty() { &default[..] } else { &arguments.corpora };
    let mut lost = 0;
    for name in names {
        let tally = compare(&Corpus::prepare(name)?, arguments)?;
        println!(
            "{name}: of {} references with the JARs, without them {} are found, {} possible and {} lost",
            tally.with_jars,
            tally.found,
            tally.truly_possible,
            tally.lost.len()
        );
        println!(
            "  {} other places are falsely possible, and {} falsely found; {} methods have possible places",
            tally.falsely_possible, tally.falsely_found, tally.methods_with_possible
        );
        for reference in &tally.lost {
            println!("  lost: {reference}");
        }
        ensure!(tally.truly_possible > 0, "no reference in {name} depends on a JAR, so this shows nothing");
        lost += tally.lost.len();
    }
    ensure!(lost == 0, "{lost} references were lost in silence");
    Ok(())
}

fn compare(corpus: &Corpus, arguments: &Arguments) -> Result<Tally> {
    let folder = tempfile::tempdir()?;
    tools::copy_folder(&corpus.root.join("src"), &folder.path().join("src"))?;
    let (whole, _cache) = corpus.open()?;
    let (bare, _other_cache) = Corpus::at(folder.path(), folder.path(), Vec::new()).open()?;
    whole.index()?;
    bare.index()?;

    let mut methods = methods(&whole)?;
    fastrand::Rng::with_seed(arguments.seed).shuffle(&mut methods);
    let mut tally = Tally::default();
    for method in methods.iter().take(arguments.methods) {
        let truth = references(&whole, &method.place)?.found;
        let References { found, possible } = references(&bare, &method.place)?;
        tally.with_jars += truth.len();
        tally.found += truth.intersection(&found).count();
        tally.falsely_found += found.difference(&truth).count();
        tally.truly_possible += truth.intersection(&possible).count();
        tally.falsely_possible += possible.difference(&truth).count();
        tally.methods_with_possible += usize::from(!possible.is_empty());
        for Place { path, position } in truth.iter().filter(|it| !found.contains(it) && !possible.contains(it)) {
            tally.lost.push(format!(
                "{} at {}:{}:{}",
                method.name,
                path.display(),
                position.line + 1,
                position.column + 1
            ));
        }
    }
    Ok(tally)
}

fn methods(workspace: &Workspace) -> Result<Vec<Method>> {
    let mut methods = Vec::new();
    for file in tools::files(&workspace.root().join("src")) {
        let path = file.strip_prefix(workspace.root())?;
        for entry in thermos_navigate::outline(&workspace.read(&file)?, Columns::Characters) {
            if entry.kind == SymbolKind::Method {
                let place = Place { path: path.into(), position: entry.name_range.start };
                methods.push(Method { name: format!("{}#{}{}", entry.container, entry.name, entry.parameters), place });
            }
        }
    }
    Ok(methods)
}

fn references(workspace: &Workspace, method: &Place) -> Result<References> {
    let root = workspace.root();
    Ok(workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
        let navigator = Navigator::new(snapshot, Columns::Characters);
        let selection = navigator.at(&root.join(&method.path), method.position)?;
        let found = navigator.references(&selection, false)?;
        let possible = navigator.possible_references(&selection, &found)?;
        Ok(References {
            found: found.iter().map(|location| place(root, location)).collect(),
            possible: possible.iter().map(|it| place(root, &it.location)).collect(),
        })
    })?)
}

fn place(root: &Path, location: &Location) -> Place {
    Place { path: location.path.strip_prefix(root).unwrap_or(&location.path).into(), position: location.range.start }
}
