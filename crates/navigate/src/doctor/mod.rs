//! What was found, what is missing, and what to do about it.

mod display;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;
use thermos_index::{File, Role};
use thermos_syntax::{ImportKind, Node};
use thermos_workspace::{Document, Result, Severity, map_in_parallel};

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

impl Counts {
    fn add_file(&mut self, names: u32, unresolved: u32) {
        self.files += 1;
        self.names += u64::from(names);
        self.unresolved += u64::from(unresolved);
    }
}

/// A file with names that lead nowhere.
struct FailingFile<'s> {
    file: File<'s>,
    unresolved: u32,
}

impl Navigator<'_> {
    /// Resolves the whole workspace, if that has not been done.
    pub fn doctor(&self) -> Result<Report> {
        let snapshot = self.snapshot;
        let project = snapshot.project();
        let index = snapshot.bind(|| snapshot.index().files().collect())?;

        let mut counts = Counts::default();
        let mut modules = self.module_reports();
        let mut outside = ModuleReport { name: "(in no module)".into(), ..ModuleReport::default() };
        let mut failing = Vec::new();
        for (key, (names, unresolved)) in index.name_counts() {
            let Some(file) = snapshot.index().file(key) else { continue };
            counts.add_file(names, unresolved);
            match snapshot.module_of(file) {
                Some(position) => modules[position].counts.add_file(names, unresolved),
                None => {
                    outside.counts.add_file(names, unresolved);
                    outside.roots.push(thermos_workspace::source_root(file).into());
                }
            }
            if unresolved > 0 {
                failing.push(FailingFile { file, unresolved });
            }
        }
        if outside.counts.files > 0 {
            outside.classpath = self.library_paths(0..project.libraries.len());
            outside.roots.sort();
            outside.roots.dedup();
            modules.push(outside);
        }
        failing.sort_by_key(|it| (Reverse(it.unresolved), it.file.path()));
        failing.truncate(FILES_SEARCHED);

        let notes = project.problems.iter().filter(|problem| problem.severity == Severity::Note);
        Ok(Report {
            root: snapshot.root().to_string_lossy().into(),
            build: project.origin.clone(),
            jdk: self.jdk_report(),
            modules,
            missing: project.missing.clone(),
            unresolved_imports: self.unresolved_imports(&failing)?,
            unresolved_files: failing
                .iter()
                .take(ROWS_SHOWN)
                .map(|it| (it.file.path().into(), it.unresolved))
                .collect(),
            problems: self.setup_problems(),
            notes: notes.map(|note| note.message.clone()).collect(),
            counts,
        })
    }

    /// In the project's order, with nothing counted yet.
    fn module_reports(&self) -> Vec<ModuleReport> {
        let project = self.snapshot.project();
        let exists = |root: &&String| self.snapshot.root().join(root).is_dir();
        let mut reports = Vec::new();
        for module in &project.modules {
            reports.push(ModuleReport {
                name: module.name.clone(),
                roots: module.roots.iter().filter(exists).cloned().collect(),
                dependencies: module.dependencies.iter().map(|at| project.modules[*at].name.clone()).collect(),
                classpath: self.library_paths(module.libraries.iter().copied()),
                encoding: module.encoding.clone(),
                release: module.release.clone(),
                counts: Counts::default(),
            });
        }
        reports
    }

    fn library_paths(&self, positions: impl Iterator<Item = usize>) -> Vec<String> {
        let libraries = &self.snapshot.project().libraries;
        positions.map(|at| libraries[at].classes.to_string_lossy().into()).collect()
    }

    fn jdk_report(&self) -> Option<JdkReport> {
        let (jdk, _) = self.snapshot.jdk();
        let jdk = jdk?;
        Some(JdkReport {
            home: jdk.home.to_string_lossy().into(),
            version: jdk.version(),
            found_through: jdk.found_through,
            has_sources: jdk.libraries.iter().any(|library| library.sources.is_some()),
        })
    }

    /// What is wrong with the JDK, the build files and the libraries.
    fn setup_problems(&self) -> Vec<String> {
        let mut problems = Vec::new();
        if let (_, Some(problem)) = self.snapshot.jdk() {
            problems.push(problem.to_owned());
        }
        for problem in &self.snapshot.project().problems {
            if problem.severity != Severity::Note {
                problems.push(problem.message.clone());
            }
        }
        for library in self.snapshot.libraries() {
            if library.digest().is_none() {
                problems.push(format!("{} cannot be read; delete it and download it again", library.path().display()));
            }
        }
        problems
    }

    fn unresolved_imports(&self, files: &[FailingFile]) -> Result<Vec<(String, usize)>> {
        let packages = map_in_parallel(files, |it| Ok(self.failing_imports(&self.snapshot.document(it.file)?)))?;
        let mut counts = BTreeMap::<String, usize>::new();
        for package in packages.into_iter().flatten() {
            *counts.entry(package).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|(_, count)| Reverse(*count));
        Ok(counts)
    }

    /// The package of each import that leads nowhere, as far as its lower-case names go.
    fn failing_imports(&self, document: &Document) -> Vec<String> {
        let imports = document.text.tree().unit().imports();
        let end = imports.clone().next_back().map_or(0, |last| last.node().span().end);
        let occurrences = self.with_model_of(document, (0..end).into(), |model| model.occurrences());
        let mut packages = Vec::new();
        for import in imports {
            let span = import.node().span();
            let fails = occurrences.iter().any(|it| it.role == Some(Role::Unresolved) && span.touches(it.span.end));
            if fails && import.kind() != ImportKind::Module {
                let names = import.names().map(Node::text);
                let package: Vec<_> = names.take_while(|name| !name.starts_with(char::is_uppercase)).collect();
                packages.push(package.join("."));
            }
        }
        packages
    }
}
