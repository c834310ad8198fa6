//! A Gradle build, read from its scripts without running them.

mod catalog;
mod notation;
mod script;
mod scripts;
mod variables;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use notation::Notation;
use scripts::{Reader, Subproject};

use crate::inputs::{Disk, normalize};
use crate::maven::graph::{self, Mediation};
use crate::maven::{self, Dependency, Managed, Poms, Repository, User};
use crate::settings::{jars_below, with_sources};
use crate::{Module, Project, Severity};

/// The configurations that a source set compiles with, and whether its users do too.
const CONFIGURATIONS: [(&str, bool); 8] = [
    ("api", true),
    ("compile", true),
    ("compileonlyapi", true),
    ("implementation", false),
    ("compileonly", false),
    ("optional", false),
    ("provided", false),
    ("providedcompile", false),
];

struct SourceSet<'s> {
    owner: &'s Subproject,
    name: String,
}

/// Adds the build in `root` to `project`. `found` are the folders below it that have a build script.
pub(crate) fn read(disk: &Disk, root: &Path, found: &[PathBuf], java_version: &str, project: &mut Project) {
    let mut reader = Reader { disk, root, project, dynamic: None };
    let (subprojects, mut dynamic) = (reader.subprojects(found), reader.dynamic);
    if let Some(plugins) = ["buildSrc", "build-logic"].iter().map(|name| root.join(name)).find(|it| disk.is_folder(it))
    {
        dynamic.get_or_insert(format!("{} holds plugins that can add dependencies", disk.show(&plugins)));
    }
    let user = User::read(disk, root, java_version);
    let home = disk.machine.gradle_home();
    let poms = Poms::new(
        Repository { disk, maven: user.repository.clone(), gradle: Some(home.join("caches/modules-2/files-2.1")) },
        user,
    );
    let sets: Vec<_> = subprojects
        .iter()
        .flat_map(|owner| source_sets(disk, owner).into_iter().map(move |name| SourceSet { owner, name }))
        .collect();
    let first = project.modules.len();
    for set in &sets {
        let (seen, declared) = set.compiles_with(&sets);
        let mut module = set.module(disk, root);
        module.dependencies.extend(seen.iter().map(|at| first + at));
        let mut direct = Vec::new();
        for (owner, notation) in declared {
            match notation {
                Notation::Library(dependency) => direct.push(dependency.clone()),
                Notation::Files(path) => {
                    let path = normalize(&owner.folder.join(path));
                    let jars = if disk.is_file(&path) { vec![path] } else { jars_below(disk, &path, 8) };
                    module.libraries.extend(jars.into_iter().map(|jar| project.library(with_sources(disk, jar))));
                }
                Notation::Project(..) => {}
            }
        }
        let owners = seen.iter().map(|at| sets[*at].owner);
        let managed = managed(&poms, &subprojects, [set.owner].into_iter().chain(owners).collect());
        let nodes = graph::resolve(&poms, &direct, &managed, Mediation::Highest);
        module
            .libraries
            .extend(nodes.iter().filter_map(|node| maven::library(&poms, node, project)).collect::<Vec<_>>());
        project.modules.push(module);
    }
    project.missing.extend(poms.missing.take());
    project.outputs.extend(subprojects.iter().filter_map(|it| disk.relative(&it.folder.join("build"))));
    if let Some(reason) = dynamic {
        open_up(&mut project.modules[first..], first, &sets);
        let advice = "so its modules all see each other. `thermos sync` asks Gradle for the exact class paths";
        project.report(Severity::Note, format!("the Gradle build is too dynamic to read ({reason}), {advice}"));
    }
}

/// Lets each module see, after what it declares, all libraries and all sources but other projects' tests.
fn open_up(modules: &mut [Module], first: usize, sets: &[SourceSet]) {
    let libraries: BTreeSet<usize> = modules.iter().flat_map(|module| module.libraries.clone()).collect();
    for (own, module) in modules.iter_mut().enumerate() {
        let is_visible =
            |set: &SourceSet| set.name == "main" || (set.name == "testFixtures" && sets[own].name != "main");
        let others = (0..sets.len()).filter(|at| *at != own && is_visible(&sets[*at])).map(|at| first + at);
        module.dependencies.extend(others.filter(|at| !module.dependencies.contains(at)).collect::<Vec<_>>());
        module.libraries.extend(libraries.iter().filter(|at| !module.libraries.contains(at)).collect::<Vec<_>>());
    }
}

fn source_sets(disk: &Disk, owner: &Subproject) -> BTreeSet<String> {
    let folders = disk.list(&owner.folder.join("src"));
    let conventional = folders
        .iter()
        .filter(|it| disk.is_folder(&it.join("java")))
        .filter_map(|it| Some(it.file_name()?.to_str()?.to_owned()));
    conventional.chain(owner.source_folders.iter().map(|(set, _)| set.clone())).chain(["main".into()]).collect()
}

/// The versions that the platforms and constraints of `owners` set.
fn managed<'s>(poms: &Poms, all: &'s [Subproject], mut owners: Vec<&'s Subproject>) -> Managed {
    let (mut managed, mut at) = (Managed::new(), 0);
    while let Some(&owner) = owners.get(at) {
        owner.constraints.iter().for_each(|it| _ = managed.entry(it.identity()).or_insert_with(|| Rc::new(it.clone())));
        for platform in &owner.platforms {
            match platform {
                Notation::Library(Dependency { coordinates, .. }) => {
                    let bom = poms.find(coordinates);
                    bom.iter()
                        .flat_map(|bom| &bom.managed)
                        .for_each(|(key, it)| _ = managed.entry(key.clone()).or_insert_with(|| it.clone()));
                }
                Notation::Project(path, _) => {
                    let new = all
                        .iter()
                        .find(|it| is_same_path(&it.path, path) && owners.iter().all(|known| known.path != it.path));
                    owners.extend(new);
                }
                Notation::Files(_) => {}
            }
        }
        at += 1;
    }
    managed
}

/// `projects.myLib` stands for `:my-lib`.
fn is_same_path(a: &str, b: &str) -> bool {
    let plain = |path: &str| path.trim_start_matches(':').replace(['-', '_'], "").to_lowercase();
    plain(a) == plain(b)
}

pub(crate) fn module_name(build: &str, path: &str, set: &str) -> String {
    if set == "main" { format!("{build}{path}") } else { format!("{build}{path} ({set})") }
}

/// Where plugins put the sources that they generate for a source set.
pub(crate) fn generated_folders(set: &str) -> Vec<String> {
    match set {
        "main" => ["generated", "generated-sources", "generated-src"].map(|name| format!("build/{name}")).into(),
        _ => ["sources/annotationProcessor/java", "sources/proto", "source/proto"]
            .map(|it| format!("build/generated/{it}/{set}"))
            .into(),
    }
}

impl<'s> SourceSet<'s> {
    fn module(&self, disk: &Disk, root: &Path) -> Module {
        let Self { owner, name } = self;
        let conventional =
            [format!("src/{name}/java")].into_iter().chain(generated_folders(name)).map(|it| owner.folder.join(it));
        let added = owner.source_folders.iter().filter(|(set, _)| set == name).map(|(_, folder)| folder.clone());
        Module {
            name: module_name(&disk.show(root), &owner.path, name),
            roots: conventional.chain(added).filter_map(|folder| disk.relative(&folder)).collect(),
            encoding: owner.encoding.clone(),
            release: owner.release.clone(),
            ..Module::default()
        }
    }

    /// The other source sets that this one compiles with, and all that they and it declare for it.
    fn compiles_with(&self, sets: &[SourceSet<'s>]) -> (Vec<usize>, Vec<(&'s Subproject, &'s Notation)>) {
        let find = |path: &str, name: &str| {
            sets.iter().position(|set| is_same_path(&set.owner.path, path) && set.name == name)
        };
        // Any set but the main one is some kind of test, and builds on it.
        let siblings: &[&str] = match &*self.name {
            "main" => &[],
            "testFixtures" => &["main"],
            "test" => &["main", "testFixtures"],
            _ => &["main", "testFixtures", "test"],
        };
        let mut seen: Vec<_> = siblings.iter().filter_map(|name| find(&self.owner.path, name)).collect();
        let mut pending: Vec<_> =
            [self].into_iter().chain(seen.iter().map(|at| &sets[*at])).map(|set| (set, false)).collect();
        let (mut declared, mut at) = (Vec::new(), 0);
        while let Some(&(set, only_exported)) = pending.get(at) {
            for (_, notation) in
                set.owner.dependencies.iter().filter(|(configuration, _)| set.has(configuration, only_exported))
            {
                declared.push((set.owner, notation));
                let Notation::Project(path, name) = notation else { continue };
                for other in [*name, "main"].iter().filter_map(|name| find(path, name)) {
                    if !seen.contains(&other) && !std::ptr::eq(&sets[other], self) {
                        seen.push(other);
                        pending.push((&sets[other], true));
                    }
                }
            }
            at += 1;
        }
        (seen, declared)
    }

    fn has(&self, configuration: &str, only_exported: bool) -> bool {
        let kind = if self.name == "main" { Some(configuration) } else { configuration.strip_prefix(&*self.name) };
        kind.is_some_and(|kind| {
            CONFIGURATIONS
                .iter()
                .any(|(name, is_exported)| kind.eq_ignore_ascii_case(name) && (*is_exported || !only_exported))
        })
    }
}
