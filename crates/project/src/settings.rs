//! `thermos.toml`. It can name only files: nothing in it runs a program or reaches a host.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use crate::inputs::{Disk, normalize};
use crate::{LibraryPath, Module, Project, Severity};

const FILE: &str = "thermos.toml";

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
        let mut settings =
            Self { text: disk.text(&disk.root.join(FILE)).unwrap_or_default(), written: Written::default() };
        settings.written = toml::from_str(&settings.text).map_err(|error: toml::de::Error| {
            settings.at(error.span().unwrap_or_default(), explain(error.message().trim_end()))
        })?;
        settings.check().map(|()| settings)
    }

    fn at(&self, span: Range<usize>, message: String) -> String {
        format!("{FILE}:{}: {message}", self.text.get(..span.start).unwrap_or_default().matches('\n').count() + 1)
    }

    fn check(&self) -> Result<(), String> {
        let Written { exclude, encoding, module: modules, .. } = &self.written;
        let fail = |value: &Spanned<String>, message: String| Err(self.at(value.span(), message));
        let mut encodings = encoding.iter().chain(modules.iter().flat_map(|module| &module.encoding));
        if let Some(label) = encodings.find(|label| !thermos_syntax::is_encoding(label.get_ref())) {
            return fail(
                label,
                format!("`{label}` is not an encoding that Thermos knows; try `UTF-8` or `windows-1252`"),
            );
        }
        if let Some((pattern, error)) =
            exclude.iter().find_map(|it| Some((it, globset::Glob::new(it.get_ref()).err()?)))
        {
            return fail(pattern, format!("{error}; write it as in .gitignore"));
        }
        let names: Vec<_> = modules.iter().map(|module| module.name.get_ref().as_str()).collect();
        for (at, module) in modules.iter().enumerate() {
            if names[..at].contains(&names[at]) {
                return fail(&module.name, format!("there is already a module called `{}`; rename one", module.name));
            }
            if let Some(unknown) = module.dependencies.iter().find(|name| !names.contains(&name.get_ref().as_str())) {
                return fail(
                    unknown,
                    format!("there is no module called `{unknown}`; {}", suggest(unknown.get_ref(), &names)),
                );
            }
        }
        Ok(())
    }

    /// The modules that the file lists, if it lists any. They take the place of any build tool's.
    pub(crate) fn modules(&self, disk: &Disk) -> Option<Project> {
        let modules = Some(&self.written.module).filter(|modules| !modules.is_empty())?;
        let mut project = Project { origin: FILE.into(), ..Project::default() };
        for (at, module) in modules.iter().enumerate() {
            let (mut seen, mut next) = (vec![at], 0);
            while let Some(&each) = seen.get(next) {
                let direct =
                    modules[each].dependencies.iter().filter_map(|name| modules.iter().position(|it| it.name == *name));
                seen.extend(direct.filter(|each| !seen.contains(each)).collect::<Vec<_>>());
                next += 1;
            }
            let libraries =
                seen.iter().flat_map(|each| self.class_path(&modules[*each].classpath, disk, &mut project)).collect();
            let roots =
                module.sources.iter().filter_map(|folder| self.source_root(folder, disk, &mut project)).collect();
            let (name, encoding) = (module.name.to_string(), module.encoding.as_ref().map(Spanned::to_string));
            project.modules.push(Module {
                name,
                roots,
                dependencies: seen.split_off(1),
                libraries,
                encoding,
                release: None,
            });
        }
        Some(project)
    }

    fn source_root(&self, folder: &Spanned<String>, disk: &Disk, project: &mut Project) -> Option<String> {
        let path = locate(disk, folder.get_ref());
        let root = disk.relative(&path);
        if root.is_none() || !disk.is_folder(&path) {
            let message = format!("`{folder}` is not a folder of the workspace; paths are relative to {FILE}");
            project.report(Severity::Warning, self.at(folder.span(), message));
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
                let jars = ["lib", "libs"].into_iter().flat_map(|folder| jars_below(disk, &disk.root.join(folder), 8));
                jars.map(|jar| project.library(with_sources(disk, jar))).collect()
            }
            None => Vec::new(),
        };
        project.encoding = encoding.as_ref().map(Spanned::to_string);
        for module in &mut project.modules {
            module.libraries.extend(&shared);
            module.encoding = module.encoding.take().or(project.encoding.clone());
        }
        project.jdk = jdk.as_ref().map(|home| locate(disk, home));
        project.excludes = exclude.iter().map(Spanned::to_string).collect();
    }

    fn class_path(&self, entries: &[Spanned<String>], disk: &Disk, project: &mut Project) -> Vec<usize> {
        let mut libraries = Vec::new();
        for entry in entries {
            let found = expand(disk, &locate(disk, entry.get_ref()));
            if found.is_empty() {
                let message = format!("there is no JAR or class folder at `{entry}`; paths are relative to {FILE}");
                project.report(Severity::Warning, self.at(entry.span(), message));
            }
            libraries.extend(found.into_iter().map(|path| project.library(with_sources(disk, path))));
        }
        libraries
    }
}

/// A path as a user writes it: from the workspace or from `~`, with either kind of slash.
fn locate(disk: &Disk, written: &str) -> PathBuf {
    let written = written.replace('\\', "/");
    let from_home = written.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
    normalize(&from_home.unwrap_or_else(|| disk.root.join(written)))
}

/// The JARs that a pattern matches, or the one JAR or class folder that a plain path names.
fn expand(disk: &Disk, path: &Path) -> Vec<PathBuf> {
    let is_plain =
        |folder: &&Path| !folder.strip_prefix(&disk.root).unwrap_or(folder).to_string_lossy().contains(['*', '?']);
    let Some(base) = path.ancestors().find(is_plain).filter(|base| *base != path) else {
        return Vec::from_iter((disk.is_file(path) || disk.is_folder(path)).then(|| path.to_owned()));
    };
    let pattern = path.strip_prefix(base).unwrap_or(path).to_string_lossy().replace('\\', "/");
    let Ok(glob) = globset::GlobBuilder::new(&pattern).literal_separator(true).build() else { return Vec::new() };
    let (glob, depth) = (glob.compile_matcher(), if pattern.contains("**") { 16 } else { pattern.split('/').count() });
    jars_below(disk, base, depth)
        .into_iter()
        .filter(|jar| jar.strip_prefix(base).is_ok_and(|it| glob.is_match(it)))
        .collect()
}

/// The JARs of classes in `folder`, down to `depth` levels.
pub(crate) fn jars_below(disk: &Disk, folder: &Path, depth: usize) -> Vec<PathBuf> {
    let entries = if depth == 0 { Vec::new() } else { disk.list(folder) };
    let of_entry = |entry: PathBuf| {
        let name = entry.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        match name.strip_suffix(".jar") {
            Some(stem) if stem.ends_with("-sources") || stem.ends_with("-javadoc") => Vec::new(),
            Some(_) if entry.is_file() => vec![entry],
            _ if entry.is_dir() && !entry.is_symlink() => jars_below(disk, &entry, depth - 1),
            _ => Vec::new(),
        }
    };
    entries.into_iter().flat_map(of_entry).collect()
}

/// `a-sources.jar` beside `a.jar` has its sources.
pub(crate) fn with_sources(disk: &Disk, classes: PathBuf) -> LibraryPath {
    let sources =
        classes.with_file_name(format!("{}-sources.jar", classes.file_stem().unwrap_or_default().to_string_lossy()));
    LibraryPath { sources: disk.is_file(&sources).then_some(sources), classes }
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
    let similarity = |name: &&&str| (strsim::jaro_winkler(&unknown.to_lowercase(), name) * 100.0) as u32;
    match known.iter().max_by_key(similarity).filter(|name| similarity(name) >= 75) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the choices are `{}`", known.join("`, `")),
    }
}
