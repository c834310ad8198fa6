//! Version catalogs: `gradle/libs.versions.toml` and its like.

use std::collections::HashMap;
use std::path::Path;

use toml::{Table, Value};

use crate::inputs::Disk;
use crate::maven::Coordinates;

/// By accessor, as in `libs.commons.lang` or `libs.bundles.json`.
#[derive(Default)]
pub(super) struct Catalogs {
    pub(super) libraries: HashMap<String, Vec<Coordinates>>,
    pub(super) versions: HashMap<String, String>,
    /// Each plugin's id and version.
    pub(super) plugins: HashMap<String, (String, String)>,
}

impl Catalogs {
    pub(super) fn add(&mut self, disk: &Disk, name: &str, file: &Path) -> Result<(), String> {
        let Some(text) = disk.text(file) else { return Ok(()) };
        let catalog: Table = toml::from_str(&text).map_err(|error: toml::de::Error| {
            let line = text[..error.span().unwrap_or_default().start].matches('\n').count() + 1;
            format!("{}:{line}: {}", disk.show(file), error.message().trim_end())
        })?;
        let section = |name: &str| catalog.get(name).and_then(Value::as_table).into_iter().flatten();
        let accessor = |kind: &str, alias: &str| format!("{name}.{kind}{}", alias.replace(['-', '_'], "."));
        let plain = |version: &Value| {
            let rich = || ["strictly", "require", "prefer"].iter().find_map(|key| version.get(key)?.as_str());
            version.as_str().or_else(rich).unwrap_or_default().to_owned()
        };
        let version = |entry: &Value| {
            let referred = |version: &Value| catalog.get("versions")?.get(version.get("ref")?.as_str()?);
            entry.get("version").map(|version| plain(referred(version).unwrap_or(version))).unwrap_or_default()
        };
        let notation = |entry: &Value, key: &str| {
            let part = |key: &str| entry.get(key).and_then(Value::as_str).unwrap_or_default();
            let module = Some(part(key).to_owned()).filter(|it| !it.is_empty()).unwrap_or(format!(
                "{}:{}",
                part("group"),
                part("name")
            ));
            entry.as_str().map_or(format!("{module}:{}", version(entry)), str::to_owned)
        };
        self.versions.extend(section("versions").map(|(alias, it)| (accessor("versions.", alias), plain(it))));
        for (alias, entry) in section("libraries") {
            self.libraries.insert(
                accessor("", alias),
                super::notation::coordinates(&notation(entry, "module")).map(|it| it.0).into_iter().collect(),
            );
        }
        for (alias, members) in section("bundles") {
            let members = members
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(|member| self.libraries.get(&accessor("", member.as_str()?)));
            self.libraries.insert(accessor("bundles.", alias), members.flatten().cloned().collect());
        }
        for (alias, entry) in section("plugins") {
            let plugin = notation(entry, "id").split_once(':').map(|(id, version)| (id.into(), version.into()));
            self.plugins.extend(plugin.map(|plugin| (accessor("plugins.", alias), plugin)));
        }
        Ok(())
    }
}
