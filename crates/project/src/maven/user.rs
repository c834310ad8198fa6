//! What Maven learns from outside the POMs: `settings.xml`, `.mvn/maven.config` and the machine.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::pom::interpolate;
use super::version;
use super::xml::Element;
use crate::inputs::Disk;
use crate::machine::Machine;

pub(crate) struct UserSettings {
    pub(super) repository: PathBuf,
    /// From `-D` and from the settings' active profiles. They win over a POM's own.
    pub(super) properties: HashMap<String, String>,
    /// The ids of profiles that are asked for; with a leading `!`, ruled out.
    profiles: Vec<String>,
    java_version: String,
    machine: Machine,
    /// Why `settings.xml` cannot be read.
    pub(super) problem: Option<String>,
}

/// The options of Maven's command line that matter here.
#[derive(Default)]
struct Options {
    properties: HashMap<String, String>,
    profiles: Vec<String>,
    settings_file: Option<String>,
}

impl Options {
    fn parse(text: &str) -> Self {
        let mut options = Self::default();
        let mut words = text.split_whitespace();
        while let Some(word) = words.next() {
            // A value is attached to its flag, or is the next word.
            let mut value_of = |flag| match word.strip_prefix(flag)? {
                "" => Some(words.next().unwrap_or_default()),
                attached => Some(attached),
            };
            if let Some(property) = value_of("-D") {
                let (name, value) = property.split_once('=').unwrap_or((property, "true"));
                options.properties.insert(name.into(), value.into());
            } else if let Some(profiles) = value_of("-P") {
                options.profiles.extend(profiles.split(',').map(str::to_owned));
            } else if let Some(file) = value_of("--settings").or_else(|| value_of("-s")) {
                options.settings_file = Some(file.trim_start_matches('=').into());
            }
        }
        options
    }
}

impl UserSettings {
    pub(crate) fn read(disk: &Disk, build_root: &Path, java_version: &str) -> Self {
        let machine = &disk.machine;
        let config = disk.text(&build_root.join(".mvn/maven.config")).unwrap_or_default();
        let options = Options::parse(&format!("{} {config}", machine.variable("MAVEN_OPTS").unwrap_or_default()));
        let mut user = Self {
            repository: machine.home().join(".m2/repository"),
            properties: options.properties,
            profiles: options.profiles,
            java_version: java_version.into(),
            machine: machine.clone(),
            problem: None,
        };
        let settings_file = match options.settings_file {
            Some(file) => build_root.join(file),
            None => machine.home().join(".m2/settings.xml"),
        };
        let mut settings = Element::default();
        if disk.is_file(&settings_file) {
            match Element::read(disk, &settings_file) {
                Ok(root) => settings = root,
                Err(problem) => user.problem = Some(problem),
            }
        }
        user.profiles.extend(settings.list("activeProfiles").iter().map(|profile| profile.text.clone()));
        for profile in user.active_profiles(&settings, None, disk) {
            for property in profile.list("properties") {
                user.properties.entry(property.name.clone()).or_insert(property.text.clone());
            }
        }
        let from_property = user.properties.get("maven.repo.local").map(String::as_str);
        if let Some(path) = from_property.or(settings.value("localRepository")) {
            user.repository = build_root.join(interpolate(path, &|name| user.system_property(name)));
        }
        user
    }

    pub(super) fn system_property(&self, name: &str) -> Option<String> {
        match name {
            "user.home" | "env.HOME" => Some(self.machine.home().to_string_lossy().into()),
            "java.version" | "java.specification.version" => Some(self.java_version.clone()),
            _ => self.properties.get(name).cloned().or_else(|| self.machine.variable(name.strip_prefix("env.")?)),
        }
    }

    /// The active profiles of a POM in `folder`, or of one from the repository.
    pub(super) fn active_profiles<'e>(
        &self,
        document: &'e Element,
        folder: Option<&Path>,
        disk: &Disk,
    ) -> Vec<&'e Element> {
        let mut active = Vec::new();
        let mut by_default = Vec::new();
        for profile in document.list("profiles") {
            let id = profile.value("id").unwrap_or_default();
            if self.profiles.contains(&format!("!{id}")) {
                continue;
            }
            if self.profiles.iter().any(|asked| asked == id) || self.is_activated(profile, folder, disk) {
                active.push(profile);
            } else if profile.value("activation/activeByDefault") == Some("true") {
                by_default.push(profile);
            }
        }
        if active.is_empty() { by_default } else { active }
    }

    /// Whether the profile has conditions, and all of them hold.
    fn is_activated(&self, profile: &Element, folder: Option<&Path>, disk: &Disk) -> bool {
        let mut conditions =
            profile.list("activation").iter().filter(|child| child.name != "activeByDefault").peekable();
        conditions.peek().is_some() && conditions.all(|condition| self.holds(condition, folder, disk))
    }

    fn holds(&self, condition: &Element, folder: Option<&Path>, disk: &Disk) -> bool {
        match condition.name.as_str() {
            "jdk" if version::is_range(&condition.text) => version::is_within(&self.java_version, &condition.text),
            "jdk" => passes(&condition.text, |prefix| self.java_version.starts_with(prefix)),
            "os" => condition.children.iter().all(|part| passes(&part.text.to_lowercase(), is_this_platform)),
            "property" => {
                let name = condition.value("name").unwrap_or_default();
                let Some(expected) = condition.value("value") else {
                    return passes(name, |name| self.system_property(name).is_some());
                };
                let actual = self.system_property(name.trim_start_matches('!'));
                passes(expected, |expected| actual.as_deref() == Some(expected))
            }
            "file" => condition.children.iter().all(|test| {
                let Some(folder) = folder else { return false };
                let path = folder.join(test.text.replace("${basedir}", ".").replace("${project.basedir}", "."));
                let must_exist = test.name == "exists";
                disk.is_file_or_folder(&path) == must_exist
            }),
            _ => false,
        }
    }
}

/// Applies `test` to `text`. A leading `!` turns the result around.
fn passes(text: &str, test: impl Fn(&str) -> bool) -> bool {
    match text.strip_prefix('!') {
        Some(negated) => !test(negated),
        None => test(text),
    }
}

/// Whether Java calls this operating system, its family or this processor by that name.
fn is_this_platform(name: &str) -> bool {
    use std::env::consts::{ARCH, FAMILY, OS};
    [OS, FAMILY, ARCH].contains(&name)
        || (OS == "macos" && name.starts_with("mac"))
        || (ARCH == "x86_64" && name == "amd64")
}
