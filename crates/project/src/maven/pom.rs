//! A POM's effective model: what it says once its profiles, parents and properties are taken into account.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::dependency::{Coordinates, Dependency, Exclusion, Managed, Scope};
use super::xml::Element;

/// Properties can refer to each other in a circle, or double at each step.
const MAX_SUBSTITUTIONS: usize = 200;

#[derive(Default)]
pub(crate) struct Pom {
    pub(crate) coordinates: Coordinates,
    /// Where it is, if it is part of the workspace.
    pub(super) folder: Option<PathBuf>,
    /// The active profiles and the document itself, then the same for each parent. Earlier ones win.
    pub(super) layers: Vec<Rc<Element>>,
    /// How many of `layers` are its own.
    pub(super) own_layer_count: usize,
    pub(super) properties: HashMap<String, String>,
    pub(crate) dependencies: Vec<Dependency>,
    pub(crate) managed: Managed,
}

impl Pom {
    /// `text` with this POM's properties filled in.
    pub(super) fn expand(&self, text: &str) -> String {
        interpolate(text, &|name| self.property(name))
    }

    pub(super) fn property(&self, name: &str) -> Option<String> {
        let field = name.strip_prefix("project.").or(name.strip_prefix("pom."));
        field
            .and_then(|field| self.model_field(field))
            .or_else(|| self.properties.get(name).cloned())
            .or_else(|| self.model_field(name))
            .or_else(|| std::env::var(name.strip_prefix("env.")?).ok())
    }

    /// The value of `${project.FIELD}`.
    fn model_field(&self, field: &str) -> Option<String> {
        match field {
            "groupId" => Some(self.coordinates.group.clone()),
            "artifactId" => Some(self.coordinates.artifact.clone()),
            "version" => Some(self.coordinates.version.clone()),
            "basedir" => Some(self.folder.as_ref()?.to_string_lossy().into()),
            "build.directory" => Some(self.inherited("build/directory").unwrap_or("${basedir}/target").into()),
            _ => self.inherited(&field.replace('.', "/")).map(str::to_owned),
        }
    }

    /// The text at `path` here, or else in the nearest parent.
    pub(super) fn inherited(&self, path: &str) -> Option<&str> {
        self.layers.iter().find_map(|layer| layer.value(path))
    }

    fn own_layers(&self) -> &[Rc<Element>] {
        &self.layers[..self.own_layer_count]
    }

    fn document(&self) -> Option<&Element> {
        self.own_layers().last().map(Rc::as_ref)
    }

    /// Such a POM has no sources and no JAR.
    pub(super) fn has_pom_packaging(&self) -> bool {
        self.document().and_then(|document| document.value("packaging")) == Some("pom")
    }

    /// The paths of the modules that it lists, as written.
    pub(super) fn modules(&self) -> impl Iterator<Item = &str> {
        let layers = self.own_layers().iter().rev();
        let modules = layers.flat_map(|layer| layer.list("modules").iter().chain(layer.list("subprojects")));
        modules.map(|module| module.text.as_str())
    }

    /// Each mention of a plugin, from the one that wins on.
    pub(super) fn plugins(&self, artifact: &str) -> Vec<&Element> {
        let mut mentions = Vec::new();
        for path in ["build/plugins", "build/pluginManagement/plugins"] {
            for layer in &self.layers {
                mentions.extend(layer.list(path).iter().filter(|plugin| plugin.value("artifactId") == Some(artifact)));
            }
        }
        mentions
    }

    /// Where the artifact has moved to.
    pub(super) fn relocation(&self) -> Option<Coordinates> {
        let moved = self.document()?.at("distributionManagement/relocation")?;
        let part = |name, old: &String| moved.value(name).map_or(old.clone(), |value| self.expand(value));
        Some(Coordinates {
            group: part("groupId", &self.coordinates.group),
            artifact: part("artifactId", &self.coordinates.artifact),
            version: part("version", &self.coordinates.version),
        })
    }

    /// The dependencies listed at `path`, each key once. A profile's come after the document's, and replace those that
    /// it repeats. A parent's come last, and replace nothing.
    pub(super) fn listed(&self, path: &str) -> Vec<Dependency> {
        let mut all: Vec<Dependency> = Vec::new();
        for generation in self.layers.split_inclusive(|layer| layer.name != "profile") {
            let generation_start = all.len();
            for element in generation.iter().rev().flat_map(|layer| layer.list(path)) {
                let dependency = self.dependency(element);
                match all.iter().position(|known| known.has_key_of(&dependency)) {
                    Some(position) if position >= generation_start => all[position] = dependency,
                    Some(_) => {}
                    None => all.push(dependency),
                }
            }
        }
        all
    }

    fn dependency(&self, element: &Element) -> Dependency {
        let text = |element: &Element, name| self.expand(element.value(name).unwrap_or_default());
        let field = |name| text(element, name);
        let mut kind = field("type");
        let mut classifier = field("classifier");
        if kind == "test-jar" && classifier.is_empty() {
            classifier = "tests".into();
        }
        if matches!(kind.as_str(), "jar" | "test-jar" | "bundle" | "ejb" | "maven-plugin") {
            kind.clear();
        }
        let scope = field("scope");
        let exclusion = |element| Exclusion { group: text(element, "groupId"), artifact: text(element, "artifactId") };
        Dependency {
            coordinates: Coordinates {
                group: field("groupId"),
                artifact: field("artifactId"),
                version: field("version"),
            },
            kind,
            classifier,
            scope: (!scope.is_empty()).then(|| Scope::named(&scope)),
            is_optional: field("optional") == "true",
            exclusions: element.list("exclusions").iter().map(exclusion).collect(),
            system_path: field("systemPath"),
        }
    }
}

/// Replaces each `${name}` that `lookup` knows, and those in its value.
pub(super) fn interpolate(text: &str, lookup: &dyn Fn(&str) -> Option<String>) -> String {
    let mut text = text.to_owned();
    let mut done = 0;
    for _ in 0..MAX_SUBSTITUTIONS {
        let Some(start) = text[done..].find("${").map(|offset| done + offset) else { break };
        let Some(end) = text[start..].find('}').map(|offset| start + offset) else { break };
        match lookup(&text[start + "${".len()..end]) {
            Some(value) => text.replace_range(start..=end, &value),
            None => done = end,
        }
    }
    text
}
