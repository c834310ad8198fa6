//! Reads this crate's sources, and fails if its top-level modules import each other in a circle or import from `lib.rs`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each top-level module, with the names that it takes from the crate's root.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn read_imports() -> Imports {
    let mut imports = Imports::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if !matches!(module, "lib" | "layering") {
            add_imports(&path, 1, imports.entry(module.into()).or_default());
        }
    }
    imports
}

/// `depth` is how far below the root the module at `path` is.
fn add_imports(path: &Path, depth: usize, names: &mut BTreeSet<String>) {
    if path.is_file() {
        names.extend(names_from_root(&fs::read_to_string(path).unwrap(), depth));
        return;
    }
    for entry in fs::read_dir(path).unwrap() {
        let child = entry.unwrap().path();
        add_imports(&child, if child.ends_with("mod.rs") { depth } else { depth + 1 }, names);
    }
}

/// The first name of each path that starts at the root. A group or a glob there gives the empty name, which is no
/// module's. Comments and a file's tests are passed over.
fn names_from_root(source: &str, depth: usize) -> Vec<String> {
    let by_parents = "super::".repeat(depth);
    let mut names = Vec::new();
    for line in source.lines().take_while(|line| *line != "mod tests {") {
        if line.trim_start().starts_with("//") {
            continue;
        }
        for rest in line.split("crate::").skip(1).chain(line.split(&by_parents).skip(1)) {
            names.push(rest.chars().take_while(|letter| letter.is_alphanumeric() || *letter == '_').collect());
        }
    }
    names
}

/// The modules that are on a circle or import one. Empty if there is none.
fn modules_with_cycles(mut imports: Imports) -> Vec<String> {
    loop {
        let left: Vec<String> = imports.keys().cloned().collect();
        imports.retain(|module, names| names.iter().any(|name| name != module && left.contains(name)));
        if imports.len() == left.len() {
            return left;
        }
    }
}

#[test]
fn no_module_imports_from_the_facade() {
    let imports = read_imports();
    assert!(imports["sweep"].contains("watcher"), "the sources were not understood");
    for (module, names) in &imports {
        for name in names {
            assert!(
                imports.contains_key(name),
                "`{module}` takes `{name}` from lib.rs; name the module that defines it"
            );
        }
    }
}

#[test]
fn modules_import_each_other_in_one_direction() {
    let tangled = modules_with_cycles(read_imports());
    assert!(tangled.is_empty(), "there is a circle among {tangled:?}");
}

#[test]
fn a_circle_is_found() {
    let mut imports = read_imports();
    imports.get_mut("watcher").unwrap().insert("sweep".into());
    assert!(modules_with_cycles(imports).contains(&"watcher".to_owned()));
}

#[test]
fn every_way_to_the_root_is_seen() {
    let source = "use crate::error::Error;\nuse crate::{A, B};\nuse super::Options;\n/// [`crate::Workspace`]";
    assert_eq!(names_from_root(source, 1), ["error", "", "Options"]);
    assert_eq!(names_from_root(source, 2), ["error", ""]);
}
