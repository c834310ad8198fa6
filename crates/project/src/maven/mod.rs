//! A Maven build, read from its POMs and the local repository.

pub(crate) mod graph;
mod pom;
mod repository;
mod user;
mod version;
mod xml;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use graph::{Mediation, Node};
use pom::Pom;
pub(crate) use pom::{Dependency, Managed, Poms};
pub(crate) use repository::{Coordinates, Repository};
pub(crate) use user::User;

use crate::inputs::{Disk, normalize};
use crate::settings::with_sources;
use crate::{Module, Project, Severity};

/// Adds the build in `folder` to `project`. `others` are POMs below it, which it may not list as modules.
pub(crate) fn read(disk: &Disk, folder: &Path, others: &[PathBuf], java_version: &str, project: &mut Project) {
    let mut user = User::read(disk, folder, java_version);
    user.problem.take().into_iter().for_each(|problem| project.report(Severity::Warning, problem));
    let poms = Poms::new(Repository { disk, maven: user.repository.clone(), gradle: None }, user);
    let files = reactor(&poms, folder, others, project);
    // Parents that turned up later in the reactor were not missing after all.
    poms.missing.borrow_mut().clear();
    let models: Vec<Rc<Pom>> = files.iter().filter_map(|file| poms.model(file, true).ok()).collect();
    let has_sources = |pom: &&Rc<Pom>| pom.own().last().and_then(|it| it.value("packaging")) != Some("pom");
    let (first, with_sources) = (project.modules.len(), models.iter().filter(has_sources).collect::<Vec<_>>());
    let module_of = |node: &Node| {
        let at = with_sources.iter().position(|pom| node.pom.as_ref().is_some_and(|it| Rc::ptr_eq(it, pom)))?;
        Some(first + 2 * at + usize::from(node.dependency.classifier == "tests"))
    };
    project.outputs.extend(models.iter().filter_map(|pom| place(pom, disk, "${project.build.directory}")));
    for pom in &with_sources {
        let [mut main, mut tests] = [false, true].map(|is_test| module(pom, disk, is_test));
        tests.dependencies.push(project.modules.len());
        for node in graph::resolve(&poms, &pom.dependencies, &pom.managed, Mediation::Nearest) {
            let (own, library) = (module_of(&node), library(&poms, &node, project));
            let is_for_main = matches!(&*node.dependency.scope, "compile" | "provided" | "system");
            for module in [&mut tests].into_iter().chain(is_for_main.then_some(&mut main)) {
                module.dependencies.extend(own);
                module.libraries.extend(library);
            }
        }
        project.modules.extend([main, tests]);
    }
    project.missing.extend(poms.missing.take());
}

/// The position of a dependency's JAR in `project`, if it has one. One that is not on this machine is noted.
pub(crate) fn library(poms: &Poms, node: &Node, project: &mut Project) -> Option<usize> {
    let Dependency { coordinates, kind, classifier, scope, system_path, .. } = &node.dependency;
    let is_pom = |pom: &Rc<Pom>| {
        pom.folder.is_some()
            || (classifier.is_empty() && pom.own().last().and_then(|it| it.value("packaging")) == Some("pom"))
    };
    let found = match &**scope {
        "system" => Some(normalize(Path::new(system_path)))
            .filter(|it| poms.repository.disk.is_file(it))
            .map(|it| with_sources(poms.repository.disk, it)),
        _ if !kind.is_empty() || node.pom.as_ref().is_some_and(is_pom) => return None,
        _ => poms.repository.jar(coordinates, classifier),
    };
    if found.is_none() {
        project.missing.push(coordinates.to_string());
    }
    found.map(|found| project.library(found))
}

/// The POM files of the build, which are also registered with `poms`.
fn reactor(poms: &Poms, folder: &Path, others: &[PathBuf], project: &mut Project) -> Vec<PathBuf> {
    let (disk, mut files, mut at) = (poms.repository.disk, vec![folder.join("pom.xml")], 0);
    let mut others = others.iter();
    while let Some(file) = files.get(at).cloned() {
        match poms.inherit(&file, true) {
            Err(message) => project.report(Severity::BrokenBuild, message),
            Ok(pom) => {
                let Coordinates { group, artifact, .. } = pom.coordinates.clone();
                poms.reactor.borrow_mut().entry((group, artifact)).or_insert(file.clone());
                for module in pom
                    .own()
                    .iter()
                    .rev()
                    .flat_map(|layer| layer.list("modules").iter().chain(layer.list("subprojects")))
                {
                    let path = pom::pom_file(
                        normalize(&file.with_file_name(pom.expand(&module.text).replace('\\', "/"))),
                        disk,
                    );
                    if !disk.is_file(&path) {
                        project.report(
                            Severity::Warning,
                            format!("{} lists the module `{}`, which has no POM", disk.show(&file), module.text),
                        );
                    } else if !files.contains(&path) {
                        files.push(path);
                    }
                }
            }
        }
        at += 1;
        if at == files.len() {
            files.extend(others.find(|other| !files.contains(other)).cloned());
        }
    }
    files
}

fn module(pom: &Pom, disk: &Disk, is_test: bool) -> Module {
    let (element, default, generated, goal) = match is_test {
        false => ("build/sourceDirectory", "src/main/java", "generated-sources", "add-source"),
        true => ("build/testSourceDirectory", "src/test/java", "generated-test-sources", "add-test-source"),
    };
    let generated = format!("${{project.build.directory}}/{generated}");
    let executions = plugins(pom, "build-helper-maven-plugin").flat_map(|plugin| plugin.list("executions"));
    let adding = executions.filter(|execution| execution.list("goals").iter().any(|it| it.text == goal));
    let added = adding.flat_map(|execution| execution.list("configuration/sources")).map(|source| &*source.text);
    let mut roots: Vec<_> = [pom.inherited(element).unwrap_or(default), &generated]
        .into_iter()
        .chain(added)
        .filter_map(|it| place(pom, disk, it))
        .collect();
    roots.dedup();
    let setting = |name: &str, properties: &[&str]| {
        let configured = plugins(pom, "maven-compiler-plugin")
            .find_map(|plugin| plugin.value(&format!("configuration/{name}")).map(str::to_owned));
        let value = configured.or_else(|| properties.iter().find_map(|property| pom.property(property)));
        value.map(|value| pom.expand(&value)).filter(|value| !value.is_empty() && !value.contains("${"))
    };
    Module {
        name: module_name(&pom.coordinates.group, &pom.coordinates.artifact, is_test),
        roots,
        encoding: setting("encoding", &["project.build.sourceEncoding"]),
        release: setting("release", &["maven.compiler.release"])
            .or_else(|| setting("source", &["maven.compiler.source"])),
        ..Module::default()
    }
}

pub(crate) fn module_name(group: &str, artifact: &str, is_test: bool) -> String {
    format!("{group}:{artifact}{}", if is_test { " (test)" } else { "" })
}

/// Each mention of a plugin, from the one that wins on.
fn plugins<'p>(pom: &'p Pom, artifact: &'p str) -> impl Iterator<Item = &'p xml::Element> {
    let all = ["build/plugins", "build/pluginManagement/plugins"]
        .into_iter()
        .flat_map(|path| pom.layers.iter().flat_map(move |layer| layer.list(path)));
    all.filter(move |plugin| plugin.value("artifactId") == Some(artifact))
}

/// A folder that the POM names, relative to the workspace.
fn place(pom: &Pom, disk: &Disk, written: &str) -> Option<String> {
    disk.relative(&pom.folder.as_ref()?.join(pom.expand(written).replace('\\', "/")))
}
