//! Where a POM's sources are, and how they are compiled.

use super::pom::Pom;
use crate::Module;
use crate::inputs::Disk;

/// The two modules that a POM gives.
#[derive(Clone, Copy)]
pub(crate) enum Sources {
    Main,
    Test,
}

/// How a POM speaks of one kind of [`Sources`].
struct Layout {
    element: &'static str,
    default_folder: &'static str,
    generated_folder: &'static str,
    build_helper_goal: &'static str,
}

const MAIN: Layout = Layout {
    element: "build/sourceDirectory",
    default_folder: "src/main/java",
    generated_folder: "${project.build.directory}/generated-sources",
    build_helper_goal: "add-source",
};
const TEST: Layout = Layout {
    element: "build/testSourceDirectory",
    default_folder: "src/test/java",
    generated_folder: "${project.build.directory}/generated-test-sources",
    build_helper_goal: "add-test-source",
};

pub(crate) fn module_name(group: &str, artifact: &str, sources: Sources) -> String {
    match sources {
        Sources::Main => format!("{group}:{artifact}"),
        Sources::Test => format!("{group}:{artifact} (test)"),
    }
}

/// The module, as yet without a class path.
pub(super) fn module(pom: &Pom, sources: Sources, disk: &Disk) -> Module {
    let layout = match sources {
        Sources::Main => &MAIN,
        Sources::Test => &TEST,
    };
    let release = compiler_setting(pom, "release", "maven.compiler.release");
    Module {
        name: module_name(&pom.coordinates.group, &pom.coordinates.artifact, sources),
        roots: roots(pom, layout, disk),
        encoding: compiler_setting(pom, "encoding", "project.build.sourceEncoding"),
        release: release.or_else(|| compiler_setting(pom, "source", "maven.compiler.source")),
        ..Module::default()
    }
}

pub(super) fn build_directory(pom: &Pom, disk: &Disk) -> Option<String> {
    workspace_folder(pom, "${project.build.directory}", disk)
}

fn roots(pom: &Pom, layout: &Layout, disk: &Disk) -> Vec<String> {
    let mut written = vec![pom.inherited(layout.element).unwrap_or(layout.default_folder), layout.generated_folder];
    for plugin in pom.plugins("build-helper-maven-plugin") {
        for execution in plugin.list("executions") {
            if execution.list("goals").iter().any(|goal| goal.text == layout.build_helper_goal) {
                written.extend(execution.list("configuration/sources").iter().map(|source| source.text.as_str()));
            }
        }
    }
    let mut roots: Vec<_> = written.into_iter().filter_map(|folder| workspace_folder(pom, folder, disk)).collect();
    roots.dedup();
    roots
}

/// A parameter of the compiler plugin, or else the property that is its default.
fn compiler_setting(pom: &Pom, parameter: &str, property: &str) -> Option<String> {
    let path = format!("configuration/{parameter}");
    let value = match pom.plugins("maven-compiler-plugin").into_iter().find_map(|plugin| plugin.value(&path)) {
        Some(configured) => pom.expand(configured),
        None => pom.expand(&pom.property(property)?),
    };
    let is_known = !value.is_empty() && !value.contains("${");
    is_known.then_some(value)
}

/// A folder that the POM names, relative to the workspace.
fn workspace_folder(pom: &Pom, written: &str, disk: &Disk) -> Option<String> {
    disk.relative(&pom.folder.as_ref()?.join(pom.expand(written).replace('\\', "/")))
}
