//! What was found, what is missing, and what to do about it.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use serde::Serialize;
use thermos_index::Role;
use thermos_syntax::{ImportKind, Kind};
use thermos_workspace::{Result, Severity, map_in_parallel};

use crate::Navigator;

/// The files with the most unresolved names are searched for the causes.
const FILES_SEARCHED: usize = 2_000;
const ROWS_SHOWN: usize = 10;

/// Paths in the workspace are relative to it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub root: String,
    /// Where the modules come from.
    pub build: String,
    pub jdk: Option<JdkReport>,
    pub modules: Vec<ModuleReport>,
    /// The coordinates of dependencies that are not on this machine.
    pub missing: Vec<String>,
    pub problems: Vec<String>,
    /// Limits of reading this build without running it.
    pub notes: Vec<String>,
    #[serde(flatten)]
    pub counts: Counts,
    /// The packages from which imports fail, each with how many do, most first.
    pub unresolved_imports: Vec<(String, usize)>,
    /// The files with the most unresolved names, each with how many it has.
    pub unresolved_files: Vec<(String, u32)>,
}

#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct JdkReport {
    pub home: String,
    pub version: Option<String>,
    pub found_through: &'static str,
    pub has_sources: bool,
}

#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct ModuleReport {
    pub name: String,
    /// Those that exist.
    pub roots: Vec<String>,
    pub dependencies: Vec<String>,
    pub classpath: Vec<String>,
    pub encoding: Option<String>,
    pub release: Option<String>,
    #[serde(flatten)]
    pub counts: Counts,
}

#[derive(Debug, Clone, Copy, Default, Serialize)]
#[non_exhaustive]
pub struct Counts {
    pub files: u64,
    pub names: u64,
    pub unresolved: u64,
}

impl Navigator<'_> {
    /// Resolves the whole workspace, if that has not been done.
    pub fn doctor(&self) -> Result<Report> {
        let (snapshot, project) = (self.snapshot, self.snapshot.project());
        let index = snapshot.bind(|| snapshot.index().files().collect())?;
        let paths = |libraries: &mut dyn Iterator<Item = usize>| {
            libraries.map(|at| project.libraries[at].classes.to_string_lossy().into()).collect()
        };
        let modules = project.modules.iter().map(|module| ModuleReport {
            name: module.name.clone(),
            roots: module.roots.iter().filter(|root| snapshot.root().join(root).is_dir()).cloned().collect(),
            dependencies: module.dependencies.iter().map(|at| project.modules[*at].name.clone()).collect(),
            classpath: paths(&mut module.libraries.iter().copied()),
            encoding: module.encoding.clone(),
            release: module.release.clone(),
            counts: Counts::default(),
        });
        let rest = ModuleReport {
            name: "(in no module)".into(),
            classpath: paths(&mut (0..project.libraries.len())),
            ..ModuleReport::default()
        };
        let (mut modules, mut counts, mut worst) =
            (modules.chain([rest]).collect::<Vec<_>>(), Counts::default(), Vec::new());
        for (file, (names, unresolved)) in
            index.name_counts().filter_map(|(key, counts)| Some((snapshot.index().file(key)?, counts)))
        {
            let number = snapshot.module_of(file);
            let module = &mut modules[number.unwrap_or(project.modules.len())];
            if number.is_none() {
                module.roots.push(thermos_workspace::source_root(file).into());
            }
            for counts in [&mut counts, &mut module.counts] {
                *counts = Counts {
                    files: counts.files + 1,
                    names: counts.names + u64::from(names),
                    unresolved: counts.unresolved + u64::from(unresolved),
                };
            }
            worst.extend((unresolved > 0).then_some((file, unresolved)));
        }
        modules.last_mut().into_iter().for_each(|rest| (rest.roots.sort(), rest.roots.dedup()).0);
        modules.pop_if(|rest| rest.counts.files == 0);
        worst.sort_by_key(|(file, unresolved)| (std::cmp::Reverse(*unresolved), file.path()));
        worst.truncate(FILES_SEARCHED);
        let mut failing = BTreeMap::<String, usize>::new();
        for package in map_in_parallel(&worst, |(file, _)| Ok(self.failing_imports(&snapshot.document(*file)?)))?
            .into_iter()
            .flatten()
        {
            *failing.entry(package).or_default() += 1;
        }
        let mut unresolved_imports: Vec<_> = failing.into_iter().collect();
        unresolved_imports.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let messages = |is_note: bool| {
            project
                .problems
                .iter()
                .filter(move |it| (it.severity == Severity::Note) == is_note)
                .map(|it| it.message.clone())
        };
        let (jdk, jdk_problem) = snapshot.jdk();
        let unreadable = snapshot.libraries().iter().filter(|library| library.digest().is_none());
        let unreadable = unreadable
            .map(|library| format!("{} cannot be read; delete it and download it again", library.path().display()));
        Ok(Report {
            root: snapshot.root().to_string_lossy().into(),
            build: project.origin.clone(),
            jdk: jdk.map(|jdk| JdkReport {
                home: jdk.home.to_string_lossy().into(),
                version: jdk.version(),
                found_through: jdk.found_through,
                has_sources: jdk.libraries.iter().any(|library| library.sources.is_some()),
            }),
            modules,
            missing: project.missing.clone(),
            problems: jdk_problem.map(str::to_owned).into_iter().chain(messages(false)).chain(unreadable).collect(),
            notes: messages(true).collect(),
            counts,
            unresolved_imports,
            unresolved_files: worst.iter().take(ROWS_SHOWN).map(|(file, count)| (file.path().into(), *count)).collect(),
        })
    }

    /// The package of each import that leads nowhere, as far as its lower-case names go.
    fn failing_imports(&self, document: &thermos_workspace::Document) -> Vec<String> {
        let occurrences = self.snapshot.resolve(document, |resolver, source| resolver.analyze_imports(source));
        let imports = document
            .text
            .tree()
            .root()
            .rest(0)
            .filter(|it| matches!(it.kind(), Kind::Import(kind) if kind != ImportKind::Module));
        let failing = imports.filter(|import| {
            occurrences.iter().any(|it| it.role == Some(Role::Unresolved) && import.span().touches(it.span.end))
        });
        failing
            .map(|import| {
                import
                    .rest(0)
                    .map(|name| name.text())
                    .take_while(|name| !name.starts_with(char::is_uppercase))
                    .collect::<Vec<_>>()
                    .join(".")
            })
            .collect()
    }
}

impl Display for Counts {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let share = 100.0 * self.unresolved as f64 / self.names.max(1) as f64;
        write!(f, "{} files, {} of {} names unresolved ({share:.2}%)", self.files, self.unresolved, self.names)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "Workspace: {}\n  {}", self.root, self.counts)?;
        match &self.jdk {
            None => writeln!(f, "JDK: none")?,
            Some(JdkReport { home, version, found_through, has_sources }) => {
                writeln!(
                    f,
                    "JDK: {} at {home}, from {found_through}",
                    version.as_deref().unwrap_or("of an unknown version")
                )?;
                if !has_sources {
                    writeln!(
                        f,
                        "  It has no src.zip, so its classes open as stubs. Install its sources to read them."
                    )?;
                }
            }
        }
        writeln!(f, "Modules, from {}:", self.build)?;
        for module in self.modules.iter().filter(|module| module.counts.files > 0 || !module.roots.is_empty()) {
            writeln!(f, "  {}: {}; {} libraries", module.name, module.counts, module.classpath.len())?;
            list(f, "    ", module.roots.iter().map(|root| if root.is_empty() { "." } else { root }))?;
        }
        section(f, "Problems:", self.problems.iter())?;
        section(f, "Notes:", self.notes.iter())?;
        section(f, "Missing dependencies. `thermos sync` downloads them:", self.missing.iter())?;
        let advice = "Run `thermos sync`, build once if they are generated, or add them to `classpath` in thermos.toml";
        let imports = self.unresolved_imports.iter().map(|(package, count)| format!("{package} ({count})"));
        section(f, &format!("Imports that lead nowhere, by package. {advice}:"), imports)?;
        section(
            f,
            "Files with the most unresolved names:",
            self.unresolved_files.iter().map(|(file, count)| format!("{file} ({count})")),
        )
    }
}

fn section(f: &mut Formatter, title: &str, rows: impl ExactSizeIterator<Item: Display>) -> fmt::Result {
    if rows.len() == 0 { Ok(()) } else { writeln!(f, "{title}").and_then(|()| list(f, "  ", rows)) }
}

fn list(f: &mut Formatter, indent: &str, rows: impl ExactSizeIterator<Item: Display>) -> fmt::Result {
    let more = rows.len().saturating_sub(ROWS_SHOWN);
    rows.take(ROWS_SHOWN).try_for_each(|row| writeln!(f, "{indent}{row}"))?;
    if more > 0 { writeln!(f, "{indent}and {more} more, which --json lists") } else { Ok(()) }
}
