//! A Gradle build, read from its scripts without running them.

mod catalog;
mod notation;
mod reader;
mod script;
mod source_set;
mod subproject;
mod token;
mod variables;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use notation::Notation;
use reader::Declared;
use source_set::SourceSet;
pub(crate) use source_set::{generated_folders, module_name, sets_below};
use subproject::Subproject;

use crate::inputs::{Disk, normalize};
use crate::maven::graph::{self, Mediation};
use crate::maven::{self, Managed, PomLoader, UserSettings};
use crate::{Module, Project, Severity, jars};

/// Adds the build in `root` to `project`. `found` are the folders below it that have a build script.
pub(crate) fn read(disk: &Disk, root: &Path, found: &[PathBuf], java_version: &str, project: &mut Project) {
    let Declared { subprojects, dynamic_reason } = reader::read(disk, root, found, project);
    let cache = disk.machine.gradle_home().join("caches/modules-2/files-2.1");
    let poms = PomLoader::new(disk, UserSettings::read(disk, root, java_version), Some(cache));
    let sets: Vec<_> = subprojects.iter().flat_map(|owner| SourceSet::all_of(owner, disk)).collect();
    // Each source set becomes a module, in their order, after those of other builds.
    let first_module = project.modules.len();
    for set in &sets {
        let requirements = set.requirements(&sets);
        let mut module = set.module(disk, root);
        let mut owners = vec![set.owner];
        for &other in &requirements.source_sets {
            module.dependencies.push(first_module + other);
            owners.push(sets[other].owner);
        }
        let mut direct = Vec::new();
        for (owner, notation) in requirements.notations {
            match notation {
                Notation::Library(dependency) => direct.push(dependency.clone()),
                Notation::Files(path) => module.libraries.extend(add_files(disk, &owner.folder.join(path), project)),
                Notation::Project { .. } => {}
            }
        }
        let managed = managed_versions(&poms, &subprojects, owners);
        for resolved in graph::resolve(&poms, &direct, &managed, Mediation::Highest) {
            module.libraries.extend(maven::add_library(&poms, &resolved, project));
        }
        project.modules.push(module);
    }
    project.missing.extend(poms.missing.take());
    project.outputs.extend(subprojects.iter().filter_map(|subproject| disk.relative(&subproject.folder.join("build"))));
    if let Some(reason) = dynamic_reason {
        open_up(&mut project.modules[first_module..], first_module, &sets);
        let advice = "so its modules all see each other. `thermos sync` asks Gradle for the exact class paths";
        project.report(Severity::Note, format!("the Gradle build is too dynamic to read ({reason}), {advice}"));
    }
}

/// Adds a JAR, or a folder of them, to `project`, and returns their positions.
fn add_files(disk: &Disk, path: &Path, project: &mut Project) -> Vec<usize> {
    let path = normalize(path);
    let found = if disk.is_file(&path) { vec![path] } else { jars::in_folder(disk, &path) };
    found.into_iter().map(|jar| project.add_library(jars::with_sources(disk, jar))).collect()
}

/// Lets each module see, after what it declares, all libraries and all sources but other projects' tests.
fn open_up(modules: &mut [Module], first_module: usize, sets: &[SourceSet]) {
    let all_libraries: BTreeSet<usize> = modules.iter().flat_map(|module| module.libraries.clone()).collect();
    for (own, module) in modules.iter_mut().enumerate() {
        for (other, set) in sets.iter().enumerate() {
            let is_visible = set.name == "main" || (set.name == "testFixtures" && sets[own].name != "main");
            if is_visible && other != own && !module.dependencies.contains(&(first_module + other)) {
                module.dependencies.push(first_module + other);
            }
        }
        for library in &all_libraries {
            if !module.libraries.contains(library) {
                module.libraries.push(*library);
            }
        }
    }
}

/// The versions that the platforms and constraints of `owners` set, and those of the platform projects that they use.
fn managed_versions<'s>(poms: &PomLoader, all: &'s [Subproject], mut owners: Vec<&'s Subproject>) -> Managed {
    let mut managed = Managed::default();
    let mut next = 0;
    while let Some(&owner) = owners.get(next) {
        for constraint in &owner.constraints {
            managed.add(constraint.clone());
        }
        for platform in &owner.platforms {
            match platform {
                Notation::Library(bom) => {
                    if let Some(pom) = poms.find(&bom.coordinates) {
                        managed.import(&pom.managed);
                    }
                }
                Notation::Project { path, .. } => {
                    let is_new = |project: &Subproject| owners.iter().all(|known| known.path != project.path);
                    let platform = all.iter().find(|project| project.is_called(path) && is_new(project));
                    owners.extend(platform);
                }
                Notation::Files(_) => {}
            }
        }
        next += 1;
    }
    managed
}
