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

impl Problem {
    /// Whether the model that was read despite it is unfit for use.
    pub(crate) fn is_fatal(&self) -> bool {
        self.severity >= Severity::BrokenBuild
    }
}

impl Project {
    pub(crate) fn report(&mut self, severity: Severity, message: String) {
        let problem = Problem { severity, message };
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    pub(crate) fn drop_unused_libraries(&mut self) {
        let old_libraries = std::mem::take(&mut self.libraries);
        let mut modules = std::mem::take(&mut self.modules);
        for module in &mut modules {
            for position in &mut module.libraries {
                *position = self.add_library(old_libraries[*position].clone());
            }
        }
        self.modules = modules;
    }

    /// Adds `library` unless it is known, and returns its position.
    pub(crate) fn add_library(&mut self, library: LibraryPath) -> usize {
        let is_same = |known: &LibraryPath| known.classes.as_os_str() == library.classes.as_os_str();
        let Some(position) = self.libraries.iter().position(is_same) else {
            self.libraries.push(library);
            return self.libraries.len() - 1;
        };
        if library.sources.is_some() {
            self.libraries[position].sources = library.sources;
        }
        position
    }

    pub(crate) fn module_position(&self, name: &str) -> Option<usize> {
        self.modules.iter().position(|module| module.name == name)
    }
}
