//! `cargo xtask accuracy`: every name of a corpus, against what javac binds it to.

mod corpus;
pub(crate) mod possible;
pub(crate) mod types;

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex};

use anyhow::{Result, ensure};
pub(crate) use corpus::Corpus;
use thermos_index::{FileKey, NameId, Outline, SymbolKind};
use thermos_resolve::{Declaration, Origin, Target};
use thermos_syntax::{Columns, Lines, Position, Signature, TypeRef};
use thermos_workspace::{Buffers, Cancel, Snapshot, map_in_parallel};

const MIN_OVERALL: f64 = 0.999;
const MIN_IN_CATEGORY: f64 = 0.99;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// JDK modules, guava, commons-lang, spring-core, folders, or GROUP:ARTIFACT:VERSION [default: the standard ones]
    corpora: Vec<String>,
    /// How many disagreements to list for each corpus
    #[arg(long, default_value_t = 20)]
    show: usize,
}

/// One row of the oracle.
pub(crate) struct Use<'a> {
    pub(crate) file: &'a str,
    pub(crate) at: Position,
    pub(crate) name: &'a str,
    pub(crate) category: &'a str,
    pub(crate) target: &'a str,
    pub(crate) alternative: &'a str,
    member: &'a str,
}

impl<'a> Use<'a> {
    pub(crate) fn all(truth: &'a str) -> Vec<Self> {
        let parse = |row: &'a str| {
            let [file, line, column, name, category, _, target, alternative, member] =
                row.split('\t').collect::<Vec<_>>()[..]
            else {
                panic!("the oracle printed {row:?}");
            };
            let [line, column] = [line, column].map(|number| number.parse().expect("a position is a number"));
            Self { file, at: Position { line, column }, name, category, target, alternative, member }
        };
        truth.lines().map(parse).collect()
    }
}

#[derive(Default, Clone, Copy)]
struct Score {
    names: usize,
    wrong: usize,
    missing: usize,
}

impl Score {
    fn share(self) -> f64 {
        1.0 - (self.wrong + self.missing) as f64 / self.names as f64
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut names: Vec<&str> = arguments.corpora.iter().map(String::as_str).collect();
    if names.is_empty() {
        names.extend(corpus::STANDARD);
    }
    let mut failed = Vec::new();
    for name in names {
        if !measure(name, &Corpus::prepare(name)?, arguments.show)? {
            failed.push(name);
        }
    }
    ensure!(failed.is_empty(), "under {MIN_OVERALL} overall or {MIN_IN_CATEGORY} in a category: {failed:?}");
    Ok(())
}

/// Prints the corpus's table, and returns whether it is good enough.
pub(crate) fn measure(name: &str, corpus: &Corpus, show: usize) -> Result<bool> {
    let (truth, (workspace, _cache)) = (corpus.truth()?, corpus.open()?);
    let uses = Use::all(&truth);
    ensure!(!uses.is_empty(), "javac found no names in {name}");
    let files: Vec<_> = uses.chunk_by(|a, b| a.file == b.file).collect();
    let answers = workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
        let places = Places { snapshot, starts: Mutex::default() };
        map_in_parallel(&files, |uses| places.answers(uses))
    })?;
    let (mut scores, mut shown) = (BTreeMap::<&str, Score>::new(), 0);
    for (wanted, found) in uses.iter().zip(answers.into_iter().flatten()) {
        let member = format!("{} {}", wanted.target, wanted.member);
        let expected = if wanted.target.starts_with('@') { member.trim_end() } else { wanted.target };
        let is_right = matches!(&found[..], [only] if only == expected || only == wanted.alternative);
        for category in ["all", wanted.category] {
            let score = scores.entry(category).or_default();
            score.names += 1;
            score.missing += usize::from(found.is_empty());
            score.wrong += usize::from(!is_right && !found.is_empty());
        }
        if !is_right && shown < show {
            let Position { line, column } = wanted.at;
            println!(
                "{}:{}:{}: {} `{}`: javac {expected}, Thermos {found:?}",
                wanted.file,
                line + 1,
                column + 1,
                wanted.category,
                wanted.name
            );
            shown += 1;
        }
    }
    println!("{name:<28} {:>8} {:>6} {:>8} {:>9}", "names", "wrong", "missing", "agree");
    for (category, score) in &scores {
        println!(
            "  {category:<26} {:>8} {:>6} {:>8} {:>8.3}%",
            score.names,
            score.wrong,
            score.missing,
            100.0 * score.share()
        );
    }
    Ok(scores["all"].share() >= MIN_OVERALL && scores.values().all(|score| score.share() >= MIN_IN_CATEGORY))
}

/// Turns targets into the oracle's notation.
struct Places<'s> {
    snapshot: &'s Snapshot<'s>,
    /// The position of each identifier, by file and offset.
    starts: Mutex<HashMap<FileKey, Arc<HashMap<u32, Position>>>>,
}

impl Places<'_> {
    /// For each use in one file, what Thermos binds it to.
    fn answers(&self, uses: &[Use]) -> thermos_workspace::Result<Vec<Vec<String>>> {
        let document = self.snapshot.open(&self.snapshot.root().join(uses[0].file))?;
        let (mut lines, mut found) = (Lines::new(document.text.as_str(), Columns::Utf16), BTreeMap::<_, Vec<_>>::new());
        for occurrence in self.snapshot.resolve(&document, |resolver, source| resolver.model(source).occurrences()) {
            found.entry(lines.position(occurrence.span.start)).or_default().push(occurrence.target);
        }
        let place = |target: &Target| match target {
            Target::Symbol(declaration) if matches!(declaration.origin, Origin::Library(_)) => {
                Some(compiled(declaration))
            }
            Target::Symbol(declaration) => self.place(declaration.origin, declaration.declared().offset),
            Target::Local { offset, .. } => self.place(document.origin, *offset),
            Target::Unresolved => None,
        };
        Ok(uses.iter().map(|it| found.get(&it.at).into_iter().flatten().filter_map(place).collect()).collect())
    }

    fn place(&self, origin: Origin, offset: u32) -> Option<String> {
        let file = self.snapshot.file_of(origin)?;
        let known = self.starts.lock().ok()?.get(&file.key()).cloned();
        let starts = known.or_else(|| {
            let document = self.snapshot.document(file).ok()?;
            let mut lines = Lines::new(document.text.as_str(), Columns::Utf16);
            let names = document.text.tree().nodes().filter(|node| node.kind() == thermos_syntax::Kind::Name);
            let starts = Arc::new(
                names.map(|node| (node.span().start, lines.position(node.span().start))).collect::<HashMap<_, _>>(),
            );
            self.starts.lock().ok()?.insert(file.key(), starts.clone());
            Some(starts)
        })?;
        starts.get(&offset).map(|at| format!("{}:{}:{}", file.path(), at.line, at.column))
    }
}

fn compiled(declaration: &Declaration) -> String {
    let outline = &*declaration.outline;
    let top = format!("@{}.{}", outline.text(Outline::SCOPE), outline.text(outline.symbols()[0].name));
    let Some(owner) = declaration.owner().filter(|_| !declaration.declared().kind.is_type()) else { return top };
    let signature = Signature::of(outline, declaration.symbol);
    let declarers = std::iter::successors(Some(declaration.clone()), Declaration::owner);
    let variables: Vec<_> = declarers.flat_map(|each| Signature::of(outline, each.symbol).type_parameters).collect();
    let parameters = signature.parameters.iter().filter(|_| declaration.declared().kind != SymbolKind::Field);
    format!(
        "{top} {}{}",
        owner.name(),
        parameters.map(|ty| format!(",{}", erased(ty, outline, &variables))).collect::<String>()
    )
}

fn erased(ty: &TypeRef, outline: &Outline, variables: &[(NameId, Vec<TypeRef>)]) -> String {
    match ty {
        TypeRef::Array(element) => erased(element, outline, variables) + "[]",
        TypeRef::Named { package: Some(_), parts } => outline.text(parts[parts.len() - 1].0).into(),
        TypeRef::Named { parts, .. } => {
            let bound = variables.iter().find(|(name, _)| *name == parts[0].0).and_then(|(_, bounds)| bounds.first());
            bound.map_or("Object".into(), |bound| erased(bound, outline, variables))
        }
        _ => ty.display(outline, &|_, _| false),
    }
}
