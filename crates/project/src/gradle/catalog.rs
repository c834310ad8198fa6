//! Version catalogs: `gradle/libs.versions.toml` and its like.

use std::collections::HashMap;
use std::path::Path;

use toml::{Table, Value};

use super::notation;
use crate::inputs::{Disk, line_at};
use crate::maven::Coordinates;

/// By accessor, as in `libs.commons.lang` or `libs.bundles.json`.
#[derive(Default)]
pub(super) struct Catalogs {
    pub(super) libraries: HashMap<String, Vec<Coordinates>>,
    pub(super) versions: HashMap<String, String>,
    pub(super) plugins: HashMap<String, Plugin>,
}

#[derive(Clone)]
pub(super) struct Plugin {
    pub(super) id: String,
    pub(super) version: String,
}

impl Catalogs {
    /// Adds the catalog in `file`, if there is one, which scripts call `name`.
    pub(super) fn add(&mut self, disk: &Disk, name: &str, file: &Path) -> Result<(), String> {
        let Some(text) = disk.text(file) else { return Ok(()) };
        let catalog: Table = toml::from_str(&text).map_err(|error: toml::de::Error| {
            let line = line_at(&text, error.span().unwrap_or_default().start);
            format!("{}:{line}: {}", disk.show(file), error.message().trim_end())
        })?;
        let section = |name: &str| catalog.get(name).and_then(Value::as_table).into_iter().flatten();
        let accessor = |prefix: &str, alias: &str| format!("{name}.{prefix}{}", alias.replace(['-', '_'], "."));
        for (alias, version) in section("versions") {
            self.versions.insert(accessor("versions.", alias), plain_version(version).to_owned());
        }
        for (alias, entry) in section("libraries") {
            let library = notation::parse(&as_notation(entry, "module", &catalog));
            let coordinates = library.map(|library| library.coordinates);
            self.libraries.insert(accessor("", alias), Vec::from_iter(coordinates));
        }
        for (alias, members) in section("bundles") {
            let mut bundle = Vec::new();
            for member in members.as_array().into_iter().flatten().filter_map(Value::as_str) {
                if let Some(library) = self.libraries.get(&accessor("", member)) {
                    bundle.extend_from_slice(library);
                }
            }
            self.libraries.insert(accessor("bundles.", alias), bundle);
        }
        for (alias, entry) in section("plugins") {
            if let Some((id, version)) = as_notation(entry, "id", &catalog).split_once(':') {
                self.plugins.insert(accessor("plugins.", alias), Plugin { id: id.into(), version: version.into() });
            }
        }
        Ok(())
    }
}

/// An entry as one string that ends in its version. A table has what comes before under `key`, or under `group` and
/// `name`.
fn as_notation(entry: &Value, key: &str, catalog: &Table) -> String {
    if let Some(notation) = entry.as_str() {
        return notation.to_owned();
    }
    let field = |key: &str| entry.get(key).and_then(Value::as_str).unwrap_or_default();
    let version = version_of(entry, catalog);
    match field(key) {
        "" => format!("{}:{}:{version}", field("group"), field("name")),
        module => format!("{module}:{version}"),
    }
}

/// Follows `version.ref`. Empty if the entry has no version.
fn version_of<'v>(entry: &'v Value, catalog: &'v Table) -> &'v str {
    let Some(version) = entry.get("version") else { return "" };
    let reference = version.get("ref").and_then(Value::as_str);
    let referred = reference.and_then(|alias| catalog.get("versions")?.get(alias));
    plain_version(referred.unwrap_or(version))
}

/// Of a rich version, the strongest constraint.
fn plain_version(version: &Value) -> &str {
    let rich = || ["strictly", "require", "prefer"].iter().find_map(|key| version.get(key)?.as_str());
    version.as_str().or_else(rich).unwrap_or_default()
}
