//! A Maven build, read from its POMs and the local repository.

mod dependency;
pub(crate) mod graph;
mod loader;
mod pom;
mod repository;
mod sources;
mod user;
mod version;
mod xml;

use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(crate) use dependency::{Coordinates, Dependency, Exclusion, Managed, Scope};
use graph::{Mediation, Resolved};
pub(crate) use loader::PomLoader;
use loader::{Origin, pom_file};
use pom::Pom;
pub(crate) use sources::{Sources, module_name};
pub(crate) use user::UserSettings;

use crate::inputs::{Disk, normalize};
use crate::{Project, Severity, jars};

/// Adds the build in `folder` to `project`. `others` are POMs below it, which it may not list as modules.
pub(crate) fn read(disk: &Disk, folder: &Path, others: &[PathBuf], java_version: &str, project: &mut Project) {
    let mut user = UserSettings::read(disk, folder, java_version);
    if let Some(problem) = user.problem.take() {
        project.report(Severity::Warning, problem);
    }
    let poms = PomLoader::new(disk, user, None);
    let files = reactor(&poms, folder, others, project);
    // Parents that turned up later in the reactor were not missing after all.
    poms.missing.borrow_mut().clear();

    let mut members = Vec::new();
    for file in &files {
        let Ok(pom) = poms.model(file, Origin::Workspace) else { continue };
        project.outputs.extend(sources::build_directory(&pom, disk));
        if !pom.has_pom_packaging() {
            let main = project.modules.len();
            project.modules.push(sources::module(&pom, Sources::Main, disk));
            project.modules.push(sources::module(&pom, Sources::Test, disk));
            members.push(Member { pom, main, tests: main + 1 });
        }
    }
    for member in &members {
        project.modules[member.tests].dependencies.push(member.main);
        for resolved in graph::resolve(&poms, &member.pom.dependencies, &member.pom.managed, Mediation::Nearest) {
            let module = module_of(&resolved, &members);
            let library = add_library(&poms, &resolved, project);
            let users: &[usize] =
                if resolved.scope.is_for_main() { &[member.main, member.tests] } else { &[member.tests] };
            for &user in users {
                project.modules[user].dependencies.extend(module);
                project.modules[user].libraries.extend(library);
            }
        }
    }
    project.missing.extend(poms.missing.take());
}

/// A POM of the build that has sources, and the positions of its two modules in the project.
struct Member {
    pom: Rc<Pom>,
    main: usize,
    tests: usize,
}

/// The position of the module that a dependency stands for, if it is one of the build's own.
fn module_of(resolved: &Resolved, members: &[Member]) -> Option<usize> {
    let pom = resolved.pom.as_ref()?;
    let member = members.iter().find(|member| Rc::ptr_eq(&member.pom, pom))?;
    Some(if resolved.dependency.classifier == "tests" { member.tests } else { member.main })
}

/// Adds a dependency's JAR to `project`, if it has one, and returns its position. One that is not on this machine is
/// noted as missing.
pub(crate) fn add_library(poms: &PomLoader, resolved: &Resolved, project: &mut Project) -> Option<usize> {
    let disk = poms.repository.disk;
    let Dependency { coordinates, classifier, system_path, .. } = &resolved.dependency;
    let found = if resolved.scope == Scope::System {
        let path = normalize(Path::new(system_path));
        disk.is_file(&path).then(|| jars::with_sources(disk, path))
    } else if is_jar_in_repository(resolved) {
        poms.repository.jar(coordinates, classifier)
    } else {
        return None;
    };
    let Some(library) = found else {
        project.missing.push(coordinates.to_string());
        return None;
    };
    Some(project.add_library(library))
}

fn is_jar_in_repository(resolved: &Resolved) -> bool {
    let Dependency { kind, classifier, .. } = &resolved.dependency;
    if !kind.is_empty() {
        return false;
    }
    let Some(pom) = &resolved.pom else { return true };
    let is_in_workspace = pom.folder.is_some();
    let is_only_a_pom = classifier.is_empty() && pom.has_pom_packaging();
    !is_in_workspace && !is_only_a_pom
}

/// The POM files of the build, which are also registered with `poms`. One of `others` joins when all before it have
/// been followed and none has listed it.
fn reactor(poms: &PomLoader, folder: &Path, others: &[PathBuf], project: &mut Project) -> Vec<PathBuf> {
    let mut files = vec![folder.join("pom.xml")];
    let mut others = others.iter();
    let mut next = 0;
    while let Some(file) = files.get(next) {
        for module in register(poms, file, project) {
            if !files.contains(&module) {
                files.push(module);
            }
        }
        next += 1;
        if next == files.len() {
            files.extend(others.find(|other| !files.contains(other)).cloned());
        }
    }
    files
}

/// Adds one POM to the reactor, and returns the POMs of the modules that it lists.
fn register(poms: &PomLoader, file: &Path, project: &mut Project) -> Vec<PathBuf> {
    let disk = poms.repository.disk;
    let pom = match poms.inherit(file, Origin::Workspace) {
        Ok(pom) => pom,
        Err(message) => {
            project.report(Severity::BrokenBuild, message);
            return Vec::new();
        }
    };
    poms.add_to_reactor(&pom.coordinates, file);
    let mut modules = Vec::new();
    for written in pom.modules() {
        let path = normalize(&file.with_file_name(pom.expand(written).replace('\\', "/")));
        let path = pom_file(path, disk);
        if disk.is_file(&path) {
            modules.push(path);
        } else {
            let message = format!("{} lists the module `{written}`, which has no POM", disk.show(file));
            project.report(Severity::Warning, message);
        }
    }
    modules
}
