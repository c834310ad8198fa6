//! `thermos.toml`. It can name only files: nothing in it runs a program or reaches a host.

use std::ops::Range;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use crate::inputs::{Disk, line_at, normalize};
use crate::{Module, Project, Severity, jars};

const FILE: &str = "thermos.toml";
/// How like an unknown name a known one must be to be suggested, in percent.
const MIN_SIMILARITY: u32 = 75;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    jdk: Option<String>,
    classpath: Option<Vec<Spanned<String>>>,
    exclude: Vec<Spanned<String>>,
    encoding: Option<Spanned<String>>,
    module: Vec<WrittenModule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenModule {
    name: Spanned<String>,
    sources: Vec<Spanned<String>>,
    #[serde(default)]
    dependencies: Vec<Spanned<String>>,
    #[serde(default)]
    classpath: Vec<Spanned<String>>,
    encoding: Option<Spanned<String>>,
}

pub(crate) struct Settings {
    text: String,
    written: Written,
}

impl Settings {
    /// The workspace's settings; the defaults if it has none. An error says where the mistake is.
    pub(crate) fn read(disk: &Disk) -> Result<Self, String> {
        let text = disk.text(&disk.root.join(FILE)).unwrap_or_default();
        let written = toml::from_str(&text).map_err(|error: toml::de::Error| {
            with_place(&text, error.span().unwrap_or_default(), &explain(error.message().trim_end()))
        })?;
        let settings = Self { text, written };
        settings.check()?;
        Ok(settings)
    }

    /// `message`, with the line of the value that it is about.
    fn about(&self, value: &Spanned<String>, message: &str) -> String {
        with_place(&self.text, value.span(), message)
    }

    fn check(&self) -> Result<(), String> {
        let Written { exclude, encoding, module: modules, .. } = &self.written;
        for label in encoding.iter().chain(modules.iter().flat_map(|module| &module.encoding)) {
            if !thermos_syntax::is_encoding(label.get_ref()) {
                let message = format!("`{label}` is not an encoding that Thermos knows; try `UTF-8` or `windows-1252`");
                return Err(self.about(label, &message));
            }
        }
        for pattern in exclude {
            if let Err(error) = globset::Glob::new(pattern.get_ref()) {
                return Err(self.about(pattern, &format!("{error}; write it as in .gitignore")));
            }
        }
        let names: Vec<_> = modules.iter().map(|module| module.name.get_ref().as_str()).collect();
        for (position, module) in modules.iter().enumerate() {
            if names[..position].contains(&names[position]) {
                let message = format!("there is already a module called `{}`; rename one", module.name);
                return Err(self.about(&module.name, &message));
            }
            for name in &module.dependencies {
                if !names.contains(&name.get_ref().as_str()) {
                    let message = format!("there is no module called `{name}`; {}", suggest(name.get_ref(), &names));
                    return Err(self.about(name, &message));
                }
            }
        }
        Ok(())
    }

    /// The modules that the file lists, if it lists any. They take the place of any build tool's.
    pub(crate) fn modules(&self, disk: &Disk) -> Option<Project> {
        let modules = &self.written.module;
        if modules.is_empty() {
            return None;
        }
        let mut project = Project { origin: FILE.into(), ..Project::default() };
        for (position, module) in modules.iter().enumerate() {
            let dependencies = self.transitive_dependencies(position);
            let mut libraries = self.class_path(&module.classpath, disk, &mut project);
            for &dependency in &dependencies {
                libraries.extend(self.class_path(&modules[dependency].classpath, disk, &mut project));
            }
            let mut roots = Vec::new();
            for folder in &module.sources {
                roots.extend(self.source_root(folder, disk, &mut project));
            }
            project.modules.push(Module {
                name: module.name.to_string(),
                roots,
                dependencies,
                libraries,
                encoding: module.encoding.as_ref().map(Spanned::to_string),
                release: None,
            });
        }
        Some(project)
    }

    /// The positions of the modules that the one at `start` sees, nearest first.
    fn transitive_dependencies(&self, start: usize) -> Vec<usize> {
        let modules = &self.written.module;
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&position) = reached.get(next) {
            let names = modules[position].dependencies.iter();
            let direct = names.filter_map(|name| modules.iter().position(|module| module.name == *name));
            let new: Vec<_> = direct.filter(|dependency| !reached.contains(dependency)).collect();
            reached.extend(new);
            next += 1;
        }
        reached.split_off(1)
    }

    fn source_root(&self, folder: &Spanned<String>, disk: &Disk, project: &mut Project) -> Option<String> {
        let path = locate(disk, folder.get_ref());
        let root = disk.relative(&path);
        if root.is_none() || !disk.is_folder(&path) {
            let message = format!("`{folder}` is not a folder of the workspace; paths are relative to {FILE}");
            project.report(Severity::Warning, self.about(folder, &message));
        }
        root
    }

    /// Adds what holds for the whole workspace. Without a build tool, the JARs under `lib` and `libs` are the
    /// default class path.
    pub(crate) fn apply(&self, project: &mut Project, disk: &Disk) {
        let Written { jdk, classpath, exclude, encoding, .. } = &self.written;
        let shared = match classpath {
            Some(entries) => self.class_path(entries, disk, project),
            None if project.modules.is_empty() => {
                let found =
                    ["lib", "libs"].into_iter().flat_map(|folder| jars::in_folder(disk, &disk.root.join(folder)));
                found.map(|jar| project.add_library(jars::with_sources(disk, jar))).collect()
            }
            None => Vec::new(),
        };
        project.encoding = encoding.as_ref().map(Spanned::to_string);
        for module in &mut project.modules {
            module.libraries.extend(&shared);
            if module.encoding.is_none() {
                module.encoding.clone_from(&project.encoding);
            }
        }
        project.jdk = jdk.as_ref().map(|home| locate(disk, home));
        project.excludes = exclude.iter().map(Spanned::to_string).collect();
    }

    fn class_path(&self, entries: &[Spanned<String>], disk: &Disk, project: &mut Project) -> Vec<usize> {
        let mut libraries = Vec::new();
        for entry in entries {
            let found = jars::matching(disk, &locate(disk, entry.get_ref()));
            if found.is_empty() {
                let message = format!("there is no JAR or class folder at `{entry}`; paths are relative to {FILE}");
                project.report(Severity::Warning, self.about(entry, &message));
            }
            for path in found {
                libraries.push(project.add_library(jars::with_sources(disk, path)));
            }
        }
        libraries
    }
}

/// A path as a user writes it: from the workspace or from `~`, with either kind of slash.
fn locate(disk: &Disk, written: &str) -> PathBuf {
    let written = written.replace('\\', "/");
    match (written.strip_prefix("~/"), &disk.machine.home) {
        (Some(rest), Some(home)) => normalize(&home.join(rest)),
        _ => normalize(&disk.root.join(written)),
    }
}

fn with_place(text: &str, span: Range<usize>, message: &str) -> String {
    format!("{FILE}:{}: {message}", line_at(text, span.start))
}

/// Adds a suggestion to what the TOML reader says.
fn explain(message: &str) -> String {
    let quoted: Vec<_> = message.split('`').skip(1).step_by(2).collect();
    match quoted.split_first() {
        Some((unknown, known)) if message.starts_with("unknown field") => {
            format!("there is no setting `{unknown}`; {}", suggest(unknown, known))
        }
        _ if message.contains("expected a sequence") => {
            format!("{message}; write a list, as in [\"a\", \"b\"], or [[module]] for a module")
        }
        _ if message.contains("escape") || message.contains("unicode") => {
            format!("{message}; write paths with `/`, or in single quotes")
        }
        _ => message.into(),
    }
}

fn suggest(unknown: &str, known: &[&str]) -> String {
    let similarity = |name: &str| (strsim::jaro_winkler(&unknown.to_lowercase(), name) * 100.0) as u32;
    let closest = known.iter().max_by_key(|name| similarity(name));
    match closest.filter(|name| similarity(name) >= MIN_SIMILARITY) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the choices are `{}`", known.join("`, `")),
    }
}
