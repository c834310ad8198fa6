//! Finds what a crate depends on: the repository's crates in the manifests, and all others in `Cargo.lock`.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use toml::{Table, Value};

use crate::{Digester, modules};

pub(crate) fn add_with_dependencies(digester: &mut Digester, repository: &Path, package: &str) -> io::Result<()> {
    let root = read_toml(digester, &repository.join("Cargo.toml"))?;
    let lock = read_toml(digester, &repository.join("Cargo.lock"))?;
    let inherited = |name: &str| root.get("workspace")?.get("dependencies")?.get(name);
    let folder_of = |name: &str| Some(repository.join(inherited(name)?.get("path")?.as_str()?));

    let mut pending = vec![package.to_owned()];
    let mut seen = BTreeSet::new();
    let mut third_party = BTreeSet::new();
    while let Some(name) = pending.pop() {
        if !seen.insert(name.clone()) {
            continue;
        }
        let folder = folder_of(&name).ok_or_else(|| not_a_member(&name))?;
        let manifest = read_toml(digester, &folder.join("Cargo.toml"))?;
        digester.add(&name);
        modules::add_file(digester, &folder.join("src/lib.rs"), &folder.join("src"))?;
        for (dependency, declaration) in dependencies(&manifest) {
            // The declarations choose features, which the lock file does not record.
            digester.add(&format!("{dependency} = {declaration}"));
            digester.add(&inherited(dependency).map(Value::to_string).unwrap_or_default());
            if folder_of(dependency).is_some() {
                pending.push(dependency.clone());
            } else if declaration.get("path").is_some() {
                return Err(not_a_member(dependency));
            } else {
                let renamed = inherited(dependency).unwrap_or(declaration).get("package").and_then(Value::as_str);
                collect_locked(&lock, renamed.unwrap_or(dependency), &mut third_party)?;
            }
        }
    }
    for release in &third_party {
        digester.add(release);
    }
    Ok(())
}

fn not_a_member(name: &str) -> io::Error {
    io::Error::other(format!("`{name}` needs an entry with a `path` in [workspace.dependencies]"))
}

fn read_toml(digester: &mut Digester, file: &Path) -> io::Result<Table> {
    let text = digester.read(file)?;
    text.parse().map_err(|error| io::Error::other(format!("cannot parse {}: {error}", file.display())))
}

/// Those of every platform, but not those of tests and build scripts.
fn dependencies(manifest: &Table) -> Vec<(&String, &Value)> {
    let mut lists = vec![manifest.get("dependencies")];
    if let Some(targets) = manifest.get("target").and_then(Value::as_table) {
        lists.extend(targets.values().map(|target| target.get("dependencies")));
    }
    lists.into_iter().flatten().filter_map(Value::as_table).flatten().collect()
}

/// Collects the releases that `reference` stands for, and all below them. A reference is a name, which stands for
/// every locked version, or a name and a version.
fn collect_locked(lock: &Table, reference: &str, releases: &mut BTreeSet<String>) -> io::Result<()> {
    let mut words = reference.split(' ');
    let name = words.next().unwrap_or_default();
    let version = words.next();
    let mut is_locked = false;
    for package in lock.get("package").and_then(Value::as_array).into_iter().flatten() {
        let field = |key: &str| package.get(key).and_then(Value::as_str);
        if field("name") != Some(name) || version.is_some_and(|version| field("version") != Some(version)) {
            continue;
        }
        is_locked = true;
        // A crate from a git repository has no checksum, and its source ends with the commit.
        let content = field("checksum").or(field("source")).unwrap_or_default();
        if releases.insert(format!("{name} {} {content}", field("version").unwrap_or_default())) {
            for dependency in package.get("dependencies").and_then(Value::as_array).into_iter().flatten() {
                collect_locked(lock, dependency.as_str().unwrap_or_default(), releases)?;
            }
        }
    }
    if !is_locked {
        return Err(io::Error::other(format!("Cargo.lock does not list `{reference}`")));
    }
    Ok(())
}
