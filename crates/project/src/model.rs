//! What a workspace consists of, whichever build tool says so.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Paths that are strings are relative to the workspace, with `/` between their parts; the root itself is empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Project {
    /// Where the model came from, in words.
    pub origin: String,
    /// A file that is under none of their roots sees all modules and libraries.
    pub modules: Vec<Module>,
    pub libraries: Vec<LibraryPath>,
    /// Folders of build output. Only source roots inside them are indexed.
    pub outputs: Vec<String>,
    /// Patterns, as in `.gitignore`, of files that are never indexed.
    pub excludes: Vec<String>,
    /// The encoding of files in no module.
    pub encoding: Option<String>,
    /// The JDK that the workspace asks for.
    pub jdk: Option<PathBuf>,
    /// The coordinates of dependencies that are not on this machine.
    pub missing: Vec<String>,
    /// The folders that have a `lombok.config`, outermost first, each with all the settings that count there.
    pub lombok: Vec<(String, String)>,
    pub problems: Vec<Problem>,
}

/// Sources that are compiled together. A project's tests are a module of their own.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Module {
    pub name: String,
    pub roots: Vec<String>,
    /// The other modules that it sees, in class-path order, by position in [`Project::modules`].
    pub dependencies: Vec<usize>,
    /// Its class path, by position in [`Project::libraries`].
    pub libraries: Vec<usize>,
    pub encoding: Option<String>,
    /// The Java release that it is compiled for.
    pub release: Option<String>,
}

/// A JAR, a class folder or a JDK image, and the archive of its sources.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct LibraryPath {
    pub classes: PathBuf,
    pub sources: Option<PathBuf>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problem {
    pub severity: Severity,
    /// What is wrong, where, and what to do.
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Severity {
    /// A limit of reading a build without running it, shown only when asked for.
    Note,
    Warning,
    /// A build file cannot be read. The last good model stands in, if there is one.
    BrokenBuild,
    /// `thermos.toml` cannot be read.
    BrokenSettings,
}

impl Project {
    pub(crate) fn report(&mut self, severity: Severity, message: String) {
        let problem = Problem { severity, message };
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    pub(crate) fn drop_unused_libraries(&mut self) {
        let (old, mut modules) = (std::mem::take(&mut self.libraries), std::mem::take(&mut self.modules));
        modules.iter_mut().flat_map(|module| &mut module.libraries).for_each(|at| *at = self.library(old[*at].clone()));
        self.modules = modules;
    }

    /// The position of `library`, which is added if it is new.
    pub(crate) fn library(&mut self, library: LibraryPath) -> usize {
        let Some(at) = self.libraries.iter().position(|known| known.classes.as_os_str() == library.classes.as_os_str())
        else {
            self.libraries.push(library);
            return self.libraries.len() - 1;
        };
        self.libraries[at].sources = library.sources.or(self.libraries[at].sources.take());
        at
    }
}
