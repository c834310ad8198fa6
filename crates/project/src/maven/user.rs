//! What Maven learns from outside the POMs: `settings.xml`, `.mvn/maven.config` and the machine.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::version;
use super::xml::Element;
use crate::inputs::Disk;
use crate::machine::Machine;

pub(crate) struct User {
    pub(crate) repository: PathBuf,
    /// From `-D` and from the settings' active profiles. They win over a POM's own.
    pub(super) properties: HashMap<String, String>,
    /// The ids of profiles that are asked for; with a leading `!`, ruled out.
    profiles: Vec<String>,
    java_version: String,
    machine: Machine,
    pub(crate) problem: Option<String>,
}

impl User {
    pub(crate) fn read(disk: &Disk, build_root: &Path, java_version: &str) -> Self {
        let mut user = Self {
            java_version: java_version.into(),
            machine: disk.machine.clone(),
            repository: PathBuf::new(),
            properties: HashMap::new(),
            profiles: Vec::new(),
            problem: None,
        };
        let config = disk.text(&build_root.join(".mvn/maven.config")).unwrap_or_default();
        let options = format!("{} {config}", disk.machine.variable("MAVEN_OPTS").unwrap_or_default());
        let (mut words, mut settings) = (options.split_whitespace(), disk.machine.home().join(".m2/settings.xml"));
        while let Some(word) = words.next() {
            let mut value = |flag| {
                word.strip_prefix(flag)
                    .map(|rest| if rest.is_empty() { words.next().unwrap_or_default() } else { rest })
            };
            if let Some(property) = value("-D") {
                let (name, value) = property.split_once('=').unwrap_or((property, "true"));
                user.properties.insert(name.into(), value.into());
            } else if let Some(profiles) = value("-P") {
                user.profiles.extend(profiles.split(',').map(str::to_owned));
            } else if let Some(file) = value("--settings").or_else(|| value("-s")) {
                settings = build_root.join(file.trim_start_matches('='));
            }
        }
        let settings = disk
            .is_file(&settings)
            .then(|| Element::read(disk, &settings).map_err(|error| user.problem = Some(error)).ok());
        let settings = settings.flatten().unwrap_or_default();
        user.profiles.extend(settings.list("activeProfiles").iter().map(|profile| profile.text.clone()));
        for property in user.active(&settings, None, disk).into_iter().flat_map(|profile| profile.list("properties")) {
            user.properties.entry(property.name.clone()).or_insert(property.text.clone());
        }
        let configured =
            user.properties.get("maven.repo.local").map(String::as_str).or(settings.value("localRepository"));
        let configured = configured.map(|path| build_root.join(interpolate(path, &|name| user.system_property(name))));
        user.repository = configured.unwrap_or_else(|| disk.machine.home().join(".m2/repository"));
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
    pub(super) fn active<'e>(&self, document: &'e Element, folder: Option<&Path>, disk: &Disk) -> Vec<&'e Element> {
        let is_listed = |profile: &Element, mark: &str| {
            self.profiles.contains(&format!("{mark}{}", profile.value("id").unwrap_or_default()))
        };
        let allowed = document.list("profiles").iter().filter(|profile| !is_listed(profile, "!"));
        let is_on = |profile: &&Element| {
            let conditions = || profile.list("activation").iter().filter(|it| it.name != "activeByDefault");
            is_listed(profile, "") || (conditions().count() > 0 && conditions().all(|it| self.holds(it, folder, disk)))
        };
        let active: Vec<_> = allowed.clone().filter(is_on).collect();
        if active.is_empty() {
            allowed.filter(|it| it.value("activation/activeByDefault") == Some("true")).collect()
        } else {
            active
        }
    }

    fn holds(&self, condition: &Element, folder: Option<&Path>, disk: &Disk) -> bool {
        let unless_negated = |text: &str, test: &dyn Fn(&str) -> bool| {
            text.strip_prefix('!').map_or_else(|| test(text), |rest| !test(rest))
        };
        let exists = |path: &str| {
            let path = folder?.join(path.replace("${basedir}", ".").replace("${project.basedir}", "."));
            Some(disk.is_file(&path) || disk.is_folder(&path))
        };
        match &*condition.name {
            "jdk" if version::is_range(&condition.text) => version::is_within(&self.java_version, &condition.text),
            "jdk" => unless_negated(&condition.text, &|prefix| self.java_version.starts_with(prefix)),
            "os" => condition.children.iter().all(|it| unless_negated(&it.text.to_lowercase(), &is_this_platform)),
            "property" => {
                let name = condition.value("name").unwrap_or_default();
                match condition.value("value") {
                    Some(value) => unless_negated(value, &|value| {
                        self.system_property(name.trim_start_matches('!')).as_deref() == Some(value)
                    }),
                    None => unless_negated(name, &|name| self.system_property(name).is_some()),
                }
            }
            "file" => condition.children.iter().all(|it| exists(&it.text) == Some(it.name == "exists")),
            _ => false,
        }
    }
}

/// Whether Java calls this operating system, its family or this processor by that name.
fn is_this_platform(name: &str) -> bool {
    use std::env::consts::{ARCH, FAMILY, OS};
    [OS, FAMILY, ARCH].contains(&name)
        || (OS == "macos" && name.starts_with("mac"))
        || (ARCH, name) == ("x86_64", "amd64")
}

/// Replaces each `${name}` that `lookup` knows, and those in its value.
pub(super) fn interpolate(text: &str, lookup: &dyn Fn(&str) -> Option<String>) -> String {
    let (mut text, mut from) = (text.to_owned(), 0);
    // Properties can refer to each other in a circle, or double at each step.
    for _ in 0..200 {
        let Some(start) = text[from..].find("${").map(|at| from + at) else { break };
        let Some(end) = text[start..].find('}').map(|at| start + at) else { break };
        match lookup(&text[start + 2..end]) {
            Some(value) => text.replace_range(start..=end, &value),
            None => from = end,
        }
    }
    text
}
