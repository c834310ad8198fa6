//! One project of a Gradle build, and what each statement of a script declares of it.

use std::path::PathBuf;

use super::catalog::Plugin;
use super::notation::{self, Notation};
use super::script::Statement;
use super::token::{Token, first_word, has_word, named_argument, words};
use super::variables::Variables;
use crate::inputs::normalize;
use crate::maven::{Dependency, Exclusion};

#[derive(Default)]
pub(super) struct Subproject {
    /// As in `:a:b`; the root's is `:`.
    pub(super) path: String,
    pub(super) folder: PathBuf,
    pub(super) dependencies: Vec<Declaration>,
    /// BOMs and platform projects.
    pub(super) platforms: Vec<Notation>,
    pub(super) constraints: Vec<Dependency>,
    pub(super) source_folders: Vec<SourceFolder>,
    pub(super) encoding: Option<String>,
    pub(super) release: Option<String>,
}

/// A line of a `dependencies` block.
pub(super) struct Declaration {
    /// As in `testImplementation`.
    pub(super) configuration: String,
    pub(super) notation: Notation,
}

/// A folder that a script adds to a source set.
pub(super) struct SourceFolder {
    pub(super) source_set: String,
    pub(super) folder: PathBuf,
}

/// A statement declares a dependency that only running the script would tell.
pub(super) struct ComputedDependency;

impl Subproject {
    pub(super) fn new(path: String, folder: PathBuf) -> Self {
        Self { path, folder, ..Self::default() }
    }

    /// Whether a script means this project by `path`. `projects.myLib` stands for `:my-lib`.
    pub(super) fn is_called(&self, path: &str) -> bool {
        let plain = |path: &str| path.trim_start_matches(':').replace(['-', '_'], "").to_lowercase();
        plain(&self.path) == plain(path)
    }

    /// Takes in what `statement` declares. What can be read of it counts even if the rest is computed.
    pub(super) fn apply(&mut self, statement: &Statement, variables: &Variables) -> Result<(), ComputedDependency> {
        let tokens = &statement.tokens[..];
        let arguments = &tokens[1..];
        let blocks: Vec<_> = statement.within.iter().map(|head| first_word(head)).collect();
        match (first_word(tokens), &blocks[..]) {
            (_, [.., "plugins"]) => self.platforms.extend(spring_boot_bom(tokens, variables)),
            ("mavenBom", _) => self.platforms.extend(notation::read(arguments, variables)),
            ("exclude", [.., "dependencies", _]) => self.exclude_from_last(tokens, variables),
            (_, [.., "constraints"] | [.., "dependencyManagement", "dependencies"]) => {
                for notation in notation::read(arguments, variables) {
                    if let Notation::Library(constraint) = notation {
                        self.constraints.push(constraint);
                    }
                }
            }
            ("constraints" | "def" | "val" | "else" | "if", _) => {}
            (_, [.., "dependencies"] | [.., "dependencies", "if" | "else"]) => {
                return self.declare(statement, variables);
            }
            _ => self.set_property(statement, variables),
        }
        Ok(())
    }

    fn declare(&mut self, statement: &Statement, variables: &Variables) -> Result<(), ComputedDependency> {
        let (configuration, arguments) = match &statement.tokens[..] {
            [Token::Word(add), _, Token::Text(name), rest @ ..] if add == "add" => (name, rest),
            [Token::Word(name) | Token::Text(name), rest @ ..] => (name, rest),
            _ => return Err(ComputedDependency),
        };
        let is_platform = has_word(arguments, "platform") || has_word(arguments, "enforcedPlatform");
        let items = variables.separate(arguments);
        // `configure(…)` picks its projects by running code.
        let mut is_computed = items.is_empty() || statement.is_within("configure");
        for item in items {
            let notations = notation::read(item, variables);
            is_computed |= notations.is_empty();
            for notation in notations {
                if is_platform {
                    self.platforms.push(notation);
                } else {
                    self.dependencies.push(Declaration { configuration: configuration.clone(), notation });
                }
            }
        }
        if is_computed { Err(ComputedDependency) } else { Ok(()) }
    }

    fn exclude_from_last(&mut self, tokens: &[Token], variables: &Variables) {
        let Some(Declaration { notation: Notation::Library(last), .. }) = self.dependencies.last_mut() else { return };
        let part = |name| named_argument(tokens, name).and_then(|value| variables.value(value)).unwrap_or("*".into());
        last.exclusions.push(Exclusion { group: part("group"), artifact: part("module") });
    }

    fn set_property(&mut self, statement: &Statement, variables: &Variables) {
        let path = statement.property_path();
        let sets_folders = path.last().is_some_and(|last| last.to_lowercase().contains("srcdir"));
        if sets_folders && path.contains(&"java") && path.contains(&"sourceSets") {
            self.add_source_folders(source_set_in(&path), &statement.tokens, variables);
        } else if path.ends_with(&["options", "encoding"]) {
            self.encoding = statement.tokens.last().and_then(|value| variables.value(value));
        } else if ["sourceCompatibility", "languageVersion", "release"].iter().any(|name| path.contains(name))
            && let Some(release) = release_in(&statement.tokens)
        {
            self.release = Some(release);
        }
    }

    fn add_source_folders(&mut self, source_set: &str, tokens: &[Token], variables: &Variables) {
        for token in tokens {
            if token.text().is_some_and(|text| text != source_set)
                && let Some(folder) = variables.value(token)
            {
                let folder = normalize(&self.folder.join(folder));
                self.source_folders.push(SourceFolder { source_set: source_set.into(), folder });
            }
        }
    }
}

/// `test` in `sourceSets.named("test").java.srcDir`.
fn source_set_in<'p>(path: &[&'p str]) -> &'p str {
    let mut names = path.iter().copied().skip_while(|name| *name != "sourceSets").skip(1);
    names.find(|name| !matches!(*name, "" | "named" | "getByName" | "create" | "register" | "val")).unwrap_or("main")
}

/// The number that a statement ends in: `17`, `'1.8'` or `JavaVersion.VERSION_1_8`.
fn release_in(tokens: &[Token]) -> Option<String> {
    let last = tokens.iter().rev().find_map(Token::word_or_text)?;
    let release = last.trim_start_matches("JavaVersion.VERSION_").replace('_', ".");
    release.starts_with(char::is_numeric).then_some(release)
}

/// The Spring Boot plugin brings the BOM of its own version.
fn spring_boot_bom(tokens: &[Token], variables: &Variables) -> Option<Notation> {
    let Plugin { id, version } = plugin(tokens, variables)?;
    if id != "org.springframework.boot" {
        return None;
    }
    notation::parse(&format!("org.springframework.boot:spring-boot-dependencies:{version}")).map(Notation::Library)
}

/// `alias(libs.plugins.x)` or `id 'x' version '1'`.
fn plugin(tokens: &[Token], variables: &Variables) -> Option<Plugin> {
    if let Some(aliased) = words(tokens).find_map(|word| variables.catalogs.plugins.get(word)) {
        return Some(aliased.clone());
    }
    let arguments = tokens[1..].iter().filter(|token| token.word() != Some("version"));
    let mut values = arguments.filter_map(|token| variables.value(token));
    Some(Plugin { id: values.next()?, version: values.next()? })
}
