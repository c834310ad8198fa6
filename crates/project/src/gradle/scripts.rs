//! What a build's scripts declare of each of its projects.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::catalog::Catalogs;
use super::notation::{Notation, coordinates};
use super::script::{self, Statement, Token, head, named, texts};
use super::variables::Variables;
use crate::inputs::{Disk, normalize};
use crate::maven::Dependency;
use crate::{Project, Severity};

/// A project of the build.
#[derive(Default)]
pub(super) struct Subproject {
    /// As in `:a:b`; the root's is `:`.
    pub(super) path: String,
    pub(super) folder: PathBuf,
    /// Each with its configuration.
    pub(super) dependencies: Vec<(String, Notation)>,
    /// BOMs and platform projects.
    pub(super) platforms: Vec<Notation>,
    pub(super) constraints: Vec<Dependency>,
    /// Source sets with the folders that the script adds to them.
    pub(super) source_folders: Vec<(String, PathBuf)>,
    pub(super) encoding: Option<String>,
    pub(super) release: Option<String>,
}

pub(super) struct Reader<'r> {
    pub(super) disk: &'r Disk,
    pub(super) root: &'r Path,
    pub(super) project: &'r mut Project,
    /// The first thing that could not be read without running it.
    pub(super) dynamic: Option<String>,
}

struct Script {
    file: PathBuf,
    statements: Vec<Statement>,
}

impl Reader<'_> {
    /// `found` are the folders below the root that have a build script, listed or not.
    pub(super) fn subprojects(&mut self, found: &[PathBuf]) -> Vec<Subproject> {
        let settings = self.script(self.root, &["settings"]);
        let (catalogs, mut subprojects) = (self.catalogs(&settings), self.included(&settings));
        for folder in
            found.iter().filter(|folder| subprojects.iter().all(|known| known.folder != **folder)).collect::<Vec<_>>()
        {
            self.give_up(folder, 0, "is not included in a way that can be read");
            let path = format!(
                ":{}",
                folder.strip_prefix(self.root).unwrap_or(folder).to_string_lossy().replace(['/', '\\'], ":")
            );
            subprojects.push(Subproject { path, folder: folder.clone(), ..Subproject::default() });
        }
        let scripts: Vec<_> = subprojects
            .iter()
            .map(|it| self.script(&it.folder, &["build", it.path.rsplit(':').next().unwrap_or_default()]))
            .collect();
        let mut shared = Variables::new(self.properties(self.root), &catalogs);
        shared.values.insert("rootDir".into(), self.root.to_string_lossy().into());
        // Twice, since a constant may be declared after its use.
        let constants = self.constants();
        [&constants, &constants, &scripts[0].statements]
            .into_iter()
            .flatten()
            .for_each(|statement| shared.learn(statement));
        for (at, (subproject, own)) in subprojects.iter_mut().zip(&scripts).enumerate() {
            let mut variables = shared.clone();
            variables.values.extend(self.properties(&subproject.folder));
            variables.values.insert("projectDir".into(), subproject.folder.to_string_lossy().into());
            own.statements.iter().for_each(|statement| variables.learn(statement));
            for script in [&scripts[0], own].into_iter().skip(usize::from(at == 0)) {
                let statements =
                    script.statements.iter().filter(|it| applies(it, &subproject.path, std::ptr::eq(script, own)));
                for statement in statements.collect::<Vec<_>>() {
                    self.apply(statement, &script.file, &variables, subproject);
                }
            }
        }
        subprojects
    }

    fn give_up(&mut self, file: &Path, line: usize, what: &str) {
        self.dynamic.get_or_insert_with(|| {
            format!("{}{} {what}", self.disk.show(file), if line > 0 { format!(":{line}") } else { String::new() })
        });
    }

    /// The first that exists of `<stem>.gradle` and `<stem>.gradle.kts`, with the scripts that it applies.
    fn script(&mut self, folder: &Path, stems: &[&str]) -> Script {
        let mut files = stems
            .iter()
            .flat_map(|stem| ["gradle", "gradle.kts"].map(|ending| folder.join(format!("{stem}.{ending}"))));
        let file = files.find(|file| self.disk.is_file(file)).unwrap_or_else(|| folder.join("build.gradle"));
        let mut statements = self.statements(&file);
        for applying in
            statements.clone().iter().filter(|it| head(&it.tokens) == "apply" && named(&it.tokens, "from").is_some())
        {
            let written = texts(&applying.tokens).next().unwrap_or_default();
            let name = without_variable(written);
            let applied = [folder, self.root]
                .into_iter()
                .map(|base| normalize(&base.join(name)))
                .find(|it| self.disk.is_file(it));
            match applied {
                None => self.give_up(&file, applying.line, "applies a script that cannot be found"),
                Some(applied) => statements.extend(self.statements(&applied).into_iter().map(|mut statement| {
                    statement.within.splice(..0, applying.within.clone());
                    Statement { line: applying.line, ..statement }
                })),
            }
        }
        Script { file, statements }
    }

    fn statements(&mut self, file: &Path) -> Vec<Statement> {
        script::parse(&self.disk.text(file).unwrap_or_default()).unwrap_or_else(|(line, reason)| {
            self.project.report(Severity::BrokenBuild, format!("{}:{line}: {reason}", self.disk.show(file)));
            self.give_up(file, line, "cannot be read");
            Vec::new()
        })
    }

    /// What the Kotlin objects of `buildSrc` declare, where many builds keep their versions.
    fn constants(&self) -> Vec<Statement> {
        let files =
            ["kotlin", "java"].map(|language| self.disk.list(&self.root.join("buildSrc/src/main").join(language)));
        let sources = files.iter().flatten().filter(|file| file.extension().is_some_and(|it| it == "kt"));
        let statements = sources.filter_map(|file| script::parse(&self.disk.text(file)?).ok()).flatten();
        statements.filter(|it| it.within.iter().all(|block| block.contains(&Token::Word("object".into())))).collect()
    }

    fn properties(&self, folder: &Path) -> HashMap<String, String> {
        let text = self.disk.text(&folder.join("gradle.properties")).unwrap_or_default();
        text.lines()
            .filter_map(|line| line.split_once('='))
            .map(|(name, value)| (name.trim().into(), value.trim().into()))
            .collect()
    }

    fn catalogs(&mut self, settings: &Script) -> Catalogs {
        let declared = settings
            .statements
            .iter()
            .filter(|it| it.is_within("versionCatalogs") && head(&it.tokens) == "from")
            .filter_map(|it| {
                let block = it.within.last()?;
                Some((texts(block).next().unwrap_or(head(block)), texts(&it.tokens).next()?))
            });
        let mut catalogs = Catalogs::default();
        for (name, file) in [("libs", "gradle/libs.versions.toml")].into_iter().chain(declared) {
            let added = catalogs.add(self.disk, name, &normalize(&self.root.join(file)));
            added.err().into_iter().for_each(|message| self.project.report(Severity::BrokenBuild, message));
        }
        catalogs
    }

    fn included(&mut self, settings: &Script) -> Vec<Subproject> {
        let mut subprojects = vec![Subproject { path: ":".into(), folder: self.root.into(), ..Subproject::default() }];
        for Statement { tokens, line, .. } in &settings.statements {
            let path = |text: &str| format!(":{}", text.trim_start_matches(':'));
            if head(tokens) == "include" {
                if tokens[1..].iter().any(|it| matches!(it, Token::Word(_))) || texts(tokens).any(|it| it.contains('$'))
                {
                    self.give_up(&settings.file, *line, "computes the names of its projects");
                }
                for text in texts(tokens).filter(|text| !text.contains('$')) {
                    let folder = self.root.join(text.trim_start_matches(':').replace(':', "/"));
                    subprojects.push(Subproject { path: path(text), folder, ..Subproject::default() });
                }
            } else if let (Some(name), Some(value)) = (texts(tokens).next(), texts(tokens).nth(1))
                && let Some(changed) = subprojects.iter_mut().find(|it| it.path == path(name))
            {
                let sets = |property: &str| tokens.contains(&Token::Word(property.into()));
                if sets("projectDir") {
                    changed.folder = normalize(&self.root.join(without_variable(value)));
                } else if sets("name") && !value.contains('$') {
                    changed.path = format!("{}:{value}", changed.path.rsplit_once(':').unwrap_or_default().0);
                }
            }
        }
        subprojects
    }

    fn apply(&mut self, statement: &Statement, file: &Path, variables: &Variables, subproject: &mut Subproject) {
        let (tokens, path) = (&statement.tokens[..], statement.path());
        let blocks: Vec<_> = statement.within.iter().map(|block| head(block)).collect();
        let number = || {
            tokens
                .iter()
                .rev()
                .filter_map(|it| if let Token::Word(it) | Token::Text(it) = it { Some(it) } else { None })
                .next()
        };
        match (head(tokens), &blocks[..]) {
            (_, [.., "plugins"]) => subproject.platforms.extend(spring_boot(tokens, variables)),
            ("mavenBom", _) => subproject.platforms.extend(variables.notations(&tokens[1..])),
            ("exclude", [.., "dependencies", _]) => {
                let part = |name| named(tokens, name).and_then(|it| variables.value(it)).unwrap_or("*".into());
                if let Some((_, Notation::Library(last))) = subproject.dependencies.last_mut() {
                    last.exclusions.push((part("group"), part("module")));
                }
            }
            (_, [.., "constraints"] | [.., "dependencyManagement", "dependencies"]) => {
                let constraints = variables.notations(&tokens[1..]).into_iter();
                subproject
                    .constraints
                    .extend(constraints.filter_map(|it| if let Notation::Library(it) = it { Some(it) } else { None }));
            }
            ("constraints" | "def" | "val" | "else" | "if", _) => {}
            (_, [.., "dependencies"] | [.., "dependencies", "if" | "else"]) => {
                self.dependency(statement, file, variables, subproject)
            }
            _ if path.last().is_some_and(|last| last.to_lowercase().contains("srcdir"))
                && path.contains(&"java")
                && path.contains(&"sourceSets") =>
            {
                let mut names = path.iter().skip_while(|name| **name != "sourceSets").skip(1);
                let set = names
                    .find(|name| !matches!(**name, "" | "named" | "getByName" | "create" | "register" | "val"))
                    .unwrap_or(&"main");
                let folders = tokens
                    .iter()
                    .filter(|it| matches!(it, Token::Text(text) if text != set))
                    .filter_map(|it| variables.value(it));
                subproject
                    .source_folders
                    .extend(folders.map(|folder| ((*set).into(), normalize(&subproject.folder.join(folder)))));
            }
            _ if path.ends_with(&["options", "encoding"]) => {
                subproject.encoding = tokens.last().and_then(|it| variables.value(it))
            }
            _ if ["sourceCompatibility", "languageVersion", "release"].iter().any(|name| path.contains(name)) => {
                let release = number().map(|it| it.trim_start_matches("JavaVersion.VERSION_").replace('_', "."));
                subproject.release =
                    release.filter(|it| it.starts_with(char::is_numeric)).or(subproject.release.take());
            }
            _ => {}
        }
    }

    fn dependency(&mut self, statement: &Statement, file: &Path, variables: &Variables, subproject: &mut Subproject) {
        let (configuration, rest) = match &statement.tokens[..] {
            [Token::Word(add), _, Token::Text(name), rest @ ..] if add == "add" => (name, rest),
            [Token::Word(name) | Token::Text(name), rest @ ..] => (name, rest),
            _ => return self.give_up(file, statement.line, "computes a dependency"),
        };
        let each: Vec<_> = variables.separate(rest).into_iter().map(|item| variables.notations(item)).collect();
        let notations = each.concat();
        if each.is_empty() || each.iter().any(Vec::is_empty) || statement.is_within("configure") {
            self.give_up(file, statement.line, "computes a dependency");
        }
        if rest.iter().any(|it| matches!(it, Token::Word(word) if word == "platform" || word == "enforcedPlatform")) {
            subproject.platforms.extend(notations);
        } else {
            subproject.dependencies.extend(notations.into_iter().map(|notation| (configuration.clone(), notation)));
        }
    }
}

/// Whether a statement is about the project at `path`, given whether it is in that project's own script.
fn applies(statement: &Statement, path: &str, is_own: bool) -> bool {
    let about = statement.within.iter().rev().find_map(|block| match head(block) {
        "buildscript" => Some(false),
        "allprojects" | "configure" => Some(true),
        "subprojects" => Some(!is_own),
        "project" => Some(texts(block).next().is_some_and(|it| it.trim_start_matches(':') == &path[1..])),
        // A plugin's version is often given once, in the root.
        "plugins" => Some(true),
        _ => None,
    });
    about.unwrap_or(is_own)
}

/// The Spring Boot plugin brings the BOM of its own version.
fn spring_boot(tokens: &[Token], variables: &Variables) -> Option<Notation> {
    let mut values =
        tokens.iter().skip(1).filter(|it| **it != Token::Word("version".into())).filter_map(|it| variables.value(it));
    let aliased = tokens
        .iter()
        .find_map(|it| if let Token::Word(alias) = it { variables.catalogs.plugins.get(alias).cloned() } else { None });
    let (_, version) =
        aliased.or_else(|| values.next().zip(values.next())).filter(|(id, _)| id == "org.springframework.boot")?;
    let (coordinates, _) = coordinates(&format!("org.springframework.boot:spring-boot-dependencies:{version}"))?;
    Some(Notation::Library(Dependency { coordinates, ..Dependency::default() }))
}

/// `a/b` for `$rootDir/a/b`.
fn without_variable(path: &str) -> &str {
    if path.starts_with('$') { path.split_once('/').map_or("", |(_, rest)| rest) } else { path }
}
