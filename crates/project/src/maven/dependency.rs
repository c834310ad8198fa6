//! A dependency as Maven describes it. Gradle's are put in the same terms.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Coordinates {
    pub(crate) group: String,
    pub(crate) artifact: String,
    /// Empty if it is not stated.
    pub(crate) version: String,
}

impl Coordinates {
    pub(super) fn with_version(&self, version: &str) -> Self {
        Self { version: version.into(), ..self.clone() }
    }
}

impl fmt::Display for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.group, self.artifact)?;
        if !self.version.is_empty() {
            write!(f, ":{}", self.version)?;
        }
        Ok(())
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Dependency {
    pub(crate) coordinates: Coordinates,
    /// Maven's `type`; empty for a JAR.
    pub(crate) kind: String,
    pub(crate) classifier: String,
    /// `None` if it is not stated.
    pub(crate) scope: Option<Scope>,
    pub(crate) is_optional: bool,
    pub(crate) exclusions: Vec<Exclusion>,
    pub(crate) system_path: String,
}

impl Dependency {
    /// On the plain JAR.
    pub(crate) fn on(coordinates: Coordinates) -> Self {
        Self { coordinates, ..Self::default() }
    }

    pub(crate) fn key(&self) -> ManagementKey {
        ManagementKey {
            group: self.coordinates.group.clone(),
            artifact: self.coordinates.artifact.clone(),
            kind: self.kind.clone(),
            classifier: self.classifier.clone(),
        }
    }

    /// Compares the keys without making them.
    pub(super) fn has_key_of(&self, other: &Self) -> bool {
        self.coordinates.artifact == other.coordinates.artifact
            && self.coordinates.group == other.coordinates.group
            && self.kind == other.kind
            && self.classifier == other.classifier
    }

    /// Takes from `managed` what this declaration leaves unsaid.
    pub(super) fn fill_in(&mut self, managed: &Self) {
        if self.coordinates.version.is_empty() {
            self.coordinates.version.clone_from(&managed.coordinates.version);
        }
        if self.scope.is_none() {
            self.scope = managed.scope;
        }
        if self.system_path.is_empty() {
            self.system_path.clone_from(&managed.system_path);
        }
        if self.exclusions.is_empty() {
            self.exclusions.clone_from(&managed.exclusions);
        }
    }
}

/// What two versions of one dependency have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ManagementKey {
    group: String,
    artifact: String,
    kind: String,
    classifier: String,
}

/// Dependency management. Of two entries with one key, the first that was added counts.
#[derive(Default)]
pub(crate) struct Managed {
    entries: HashMap<ManagementKey, Rc<Dependency>>,
}

impl Managed {
    pub(crate) fn add(&mut self, dependency: Dependency) {
        self.entries.entry(dependency.key()).or_insert_with(|| Rc::new(dependency));
    }

    pub(crate) fn import(&mut self, bom: &Self) {
        for (key, dependency) in &bom.entries {
            self.entries.entry(key.clone()).or_insert_with(|| dependency.clone());
        }
    }

    pub(super) fn get(&self, dependency: &Dependency) -> Option<&Dependency> {
        self.entries.get(&dependency.key()).map(Rc::as_ref)
    }
}

/// Either part may be `*`.
#[derive(Debug, Clone)]
pub(crate) struct Exclusion {
    pub(crate) group: String,
    pub(crate) artifact: String,
}

impl Exclusion {
    pub(super) fn matches(&self, coordinates: &Coordinates) -> bool {
        (self.group == "*" || self.group == coordinates.group)
            && (self.artifact == "*" || self.artifact == coordinates.artifact)
    }
}

/// From the narrowest to the widest, up to `Compile`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    System,
    Test,
    Provided,
    Runtime,
    Compile,
    /// Names a BOM in dependency management.
    Import,
    Unknown,
}

impl Scope {
    pub(crate) fn named(name: &str) -> Self {
        match name {
            "system" => Self::System,
            "test" => Self::Test,
            "provided" => Self::Provided,
            "runtime" => Self::Runtime,
            "compile" => Self::Compile,
            "import" => Self::Import,
            _ => Self::Unknown,
        }
    }

    /// What it counts as on a class path.
    pub(super) fn effective(scope: Option<Self>) -> Self {
        match scope {
            None | Some(Self::Import | Self::Unknown) => Self::Compile,
            Some(scope) => scope,
        }
    }

    /// Whether the main sources are compiled with it. The tests are compiled with every scope.
    pub(crate) fn is_for_main(self) -> bool {
        matches!(self, Self::Compile | Self::Provided | Self::System)
    }
}
