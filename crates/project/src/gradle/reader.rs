//! Finds a build's projects and their scripts, and has each project take in the statements that are about it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::catalog::Catalogs;
use super::script::{self, Statement, SyntaxError};
use super::subproject::{ComputedDependency, Subproject};
use super::token::{first_word, has_word, named_argument, texts, words};
use super::variables::Variables;
use crate::inputs::{Disk, normalize};
use crate::{Project, Severity};

/// What a build's scripts say.
pub(super) struct Declared {
    /// The root project comes first.
    pub(super) subprojects: Vec<Subproject>,
    /// The first thing that could not be read without running it.
    pub(super) dynamic_reason: Option<String>,
}

/// `found` are the folders below `root` that have a build script, listed or not. Problems go to `project`.
pub(super) fn read(disk: &Disk, root: &Path, found: &[PathBuf], project: &mut Project) -> Declared {
    let mut reader = Reader { disk, root, project, dynamic_reason: None };
    let settings = reader.script(root, &["settings"]);
    let catalogs = reader.catalogs(&settings);
    let mut subprojects = reader.included(&settings);
    let unlisted = reader.unlisted(found, &subprojects);
    subprojects.extend(unlisted);
    reader.configure(&mut subprojects, &catalogs);
    for name in ["buildSrc", "build-logic"] {
        let folder = root.join(name);
        if disk.is_folder(&folder) {
            reader.give_up(&folder, None, "holds plugins that can add dependencies");
            break;
        }
    }
    Declared { subprojects, dynamic_reason: reader.dynamic_reason }
}

struct Reader<'r> {
    disk: &'r Disk,
    root: &'r Path,
    project: &'r mut Project,
    dynamic_reason: Option<String>,
}

struct Script {
    file: PathBuf,
    statements: Vec<Statement>,
}

/// Whose a script is, as a project sees it.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Itself,
    RootProject,
}

impl Reader<'_> {
    fn configure(&mut self, subprojects: &mut [Subproject], catalogs: &Catalogs) {
        let mut scripts = Vec::new();
        for subproject in subprojects.iter() {
            let name = subproject.path.rsplit(':').next().unwrap_or_default();
            scripts.push(self.script(&subproject.folder, &["build", name]));
        }
        let root_script = &scripts[0];
        let mut shared = Variables::new(self.properties(self.root), catalogs);
        shared.values.insert("rootDir".into(), self.root.to_string_lossy().into());
        // Twice, since a constant may be declared after its use.
        let constants = self.constants();
        shared.learn(&constants);
        shared.learn(&constants);
        shared.learn(&root_script.statements);
        for (position, (subproject, own_script)) in subprojects.iter_mut().zip(&scripts).enumerate() {
            let mut variables = shared.clone();
            variables.values.extend(self.properties(&subproject.folder));
            variables.values.insert("projectDir".into(), subproject.folder.to_string_lossy().into());
            variables.learn(&own_script.statements);
            if position > 0 {
                self.apply(root_script, Owner::RootProject, &variables, subproject);
            }
            self.apply(own_script, Owner::Itself, &variables, subproject);
        }
    }

    fn apply(&mut self, script: &Script, owner: Owner, variables: &Variables, subproject: &mut Subproject) {
        for statement in &script.statements {
            if !is_about(statement, &subproject.path, owner) {
                continue;
            }
            if let Err(ComputedDependency) = subproject.apply(statement, variables) {
                self.give_up(&script.file, Some(statement.line), "computes a dependency");
            }
        }
    }

    /// Notes that the build is too dynamic to be read exactly.
    fn give_up(&mut self, file: &Path, line: Option<usize>, reason: &str) {
        self.dynamic_reason.get_or_insert_with(|| match line {
            Some(line) => format!("{}:{line} {reason}", self.disk.show(file)),
            None => format!("{} {reason}", self.disk.show(file)),
        });
    }

    /// The first that exists of `<stem>.gradle` and `<stem>.gradle.kts`, with the scripts that it applies.
    fn script(&mut self, folder: &Path, stems: &[&str]) -> Script {
        let names = stems.iter().flat_map(|stem| [format!("{stem}.gradle"), format!("{stem}.gradle.kts")]);
        let existing = names.map(|name| folder.join(name)).find(|file| self.disk.is_file(file));
        let file = existing.unwrap_or_else(|| folder.join("build.gradle"));
        let mut statements = self.statements(&file);
        let mut applied = Vec::new();
        for statement in &statements {
            if first_word(&statement.tokens) != "apply" || named_argument(&statement.tokens, "from").is_none() {
                continue;
            }
            let name = without_variable(texts(&statement.tokens).next().unwrap_or_default());
            let mut candidates = [folder, self.root].into_iter().map(|base| normalize(&base.join(name)));
            let Some(applied_file) = candidates.find(|path| self.disk.is_file(path)) else {
                self.give_up(&file, Some(statement.line), "applies a script that cannot be found");
                continue;
            };
            for Statement { within, tokens, .. } in self.statements(&applied_file) {
                applied.push(Statement {
                    within: [statement.within.clone(), within].concat(),
                    tokens,
                    line: statement.line,
                });
            }
        }
        statements.extend(applied);
        Script { file, statements }
    }

    fn statements(&mut self, file: &Path) -> Vec<Statement> {
        match script::parse(&self.disk.text(file).unwrap_or_default()) {
            Ok(statements) => statements,
            Err(SyntaxError { line, reason }) => {
                self.project.report(Severity::BrokenBuild, format!("{}:{line}: {reason}", self.disk.show(file)));
                self.give_up(file, Some(line), "cannot be read");
                Vec::new()
            }
        }
    }

    /// What the Kotlin objects of `buildSrc` declare, where many builds keep their versions.
    fn constants(&self) -> Vec<Statement> {
        let mut constants = Vec::new();
        for language in ["kotlin", "java"] {
            for file in self.disk.list(&self.root.join("buildSrc/src/main").join(language)) {
                if file.extension().is_some_and(|extension| extension == "kt")
                    && let Some(text) = self.disk.text(&file)
                    && let Ok(statements) = script::parse(&text)
                {
                    constants.extend(statements);
                }
            }
        }
        constants.retain(|statement| statement.within.iter().all(|head| has_word(head, "object")));
        constants
    }

    fn properties(&self, folder: &Path) -> HashMap<String, String> {
        let text = self.disk.text(&folder.join("gradle.properties")).unwrap_or_default();
        text.lines()
            .filter_map(|line| line.split_once('='))
            .map(|(name, value)| (name.trim().into(), value.trim().into()))
            .collect()
    }

    fn catalogs(&mut self, settings: &Script) -> Catalogs {
        let mut catalogs = Catalogs::default();
        self.add_catalog("libs", "gradle/libs.versions.toml", &mut catalogs);
        for statement in &settings.statements {
            if statement.is_within("versionCatalogs")
                && first_word(&statement.tokens) == "from"
                && let Some(head) = statement.within.last()
                && let Some(file) = texts(&statement.tokens).next()
            {
                // `create("name") { … }` or `name { … }`
                let name = texts(head).next().unwrap_or(first_word(head));
                self.add_catalog(name, file, &mut catalogs);
            }
        }
        catalogs
    }

    fn add_catalog(&mut self, name: &str, file: &str, catalogs: &mut Catalogs) {
        if let Err(message) = catalogs.add(self.disk, name, &normalize(&self.root.join(file))) {
            self.project.report(Severity::BrokenBuild, message);
        }
    }

    /// The root project, and those that the settings include.
    fn included(&mut self, settings: &Script) -> Vec<Subproject> {
        let mut subprojects = vec![Subproject::new(":".into(), self.root.into())];
        for statement in &settings.statements {
            let tokens = &statement.tokens;
            if first_word(tokens) != "include" {
                self.move_or_rename(statement, &mut subprojects);
                continue;
            }
            if words(&tokens[1..]).next().is_some() || texts(tokens).any(|text| text.contains('$')) {
                self.give_up(&settings.file, Some(statement.line), "computes the names of its projects");
            }
            for name in texts(tokens).filter(|text| !text.contains('$')) {
                let folder = self.root.join(name.trim_start_matches(':').replace(':', "/"));
                subprojects.push(Subproject::new(absolute_path(name), folder));
            }
        }
        subprojects
    }

    /// `project(':a').projectDir = file('b')` and `project(':a').name = 'b'`.
    fn move_or_rename(&self, statement: &Statement, subprojects: &mut [Subproject]) {
        let mut texts = texts(&statement.tokens);
        let Some(path) = texts.next().map(absolute_path) else { return };
        let Some(value) = texts.next() else { return };
        let Some(subproject) = subprojects.iter_mut().find(|subproject| subproject.path == path) else { return };
        if has_word(&statement.tokens, "projectDir") {
            subproject.folder = normalize(&self.root.join(without_variable(value)));
        } else if has_word(&statement.tokens, "name") && !value.contains('$') {
            let (parent, _) = path.rsplit_once(':').unwrap_or_default();
            subproject.path = format!("{parent}:{value}");
        }
    }

    /// A project for each of the `found` folders that is not among the `included`.
    fn unlisted(&mut self, found: &[PathBuf], included: &[Subproject]) -> Vec<Subproject> {
        let mut unlisted = Vec::new();
        for folder in found {
            if included.iter().all(|subproject| subproject.folder != *folder) {
                self.give_up(folder, None, "is not included in a way that can be read");
                let relative = folder.strip_prefix(self.root).unwrap_or(folder).to_string_lossy();
                unlisted.push(Subproject::new(format!(":{}", relative.replace(['/', '\\'], ":")), folder.clone()));
            }
        }
        unlisted
    }
}

/// Whether a statement is about the project at `path`. The innermost block that names projects decides.
fn is_about(statement: &Statement, path: &str, owner: Owner) -> bool {
    for head in statement.within.iter().rev() {
        match first_word(head) {
            "buildscript" => return false,
            "allprojects" | "configure" => return true,
            "subprojects" => return owner == Owner::RootProject,
            "project" => return texts(head).next().is_some_and(|name| absolute_path(name) == path),
            // A plugin's version is often given once, in the root.
            "plugins" => return true,
            _ => {}
        }
    }
    owner == Owner::Itself
}

/// `:a:b` for `a:b`.
fn absolute_path(project: &str) -> String {
    format!(":{}", project.trim_start_matches(':'))
}

/// `a/b` for `$rootDir/a/b`.
fn without_variable(path: &str) -> &str {
    if path.starts_with('$') { path.split_once('/').map_or("", |(_, rest)| rest) } else { path }
}
