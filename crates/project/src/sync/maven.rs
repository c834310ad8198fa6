//! Has Maven list each module's resolved dependencies.

use super::SyncError;
use super::runner::Runner;
use crate::inputs::Disk;
use crate::maven::{Scope, Sources, module_name};
use crate::{Project, jars};

const PLUGIN: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1";

pub(super) fn sync(runner: &Runner, disk: &Disk, project: &mut Project) -> Result<(), SyncError> {
    let report_file = runner.scratch.join("${project.groupId}+${project.artifactId}.txt");
    let arguments = [
        "--batch-mode",
        "--quiet",
        // Modules find each other only once this phase has passed. It generates sources too; nothing is compiled.
        "test-compile",
        "-Dmaven.main.skip=true",
        "-Dmaven.test.skip=true",
        "-Dmaven.resources.skip=true",
        // Both goals write to the same report; the second one's stays.
        &format!("{PLUGIN}:resolve-sources"),
        &format!("{PLUGIN}:list"),
        "-DoutputAbsoluteArtifactFilename=true",
        "-DoutputEncoding=UTF-8",
        &format!("-DoutputFile={}", report_file.display()),
    ];
    runner.run("mvnw", "mvn", &arguments)?;
    for report in runner.reports() {
        if let Some((group, artifact)) = report.name.split_once('+')
            && let Some(main) = project.module_position(&module_name(group, artifact, Sources::Main))
            && let Some(tests) = project.module_position(&module_name(group, artifact, Sources::Test))
        {
            replace_class_paths(&report.text, main, tests, disk, project);
        }
    }
    project.missing.clear();
    Ok(())
}

/// `main` and `tests` are the positions of the modules that the report is about.
fn replace_class_paths(report: &str, main: usize, tests: usize, disk: &Disk, project: &mut Project) {
    project.modules[main].dependencies.clear();
    project.modules[main].libraries.clear();
    project.modules[tests].dependencies = vec![main];
    project.modules[tests].libraries.clear();
    for artifact in report.lines().filter_map(Artifact::parse) {
        let is_jar = artifact.path.ends_with(".jar");
        let is_built_here = !is_jar || disk.relative(artifact.path.as_ref()).is_some();
        let module = if is_built_here { project.module_position(&artifact.module_name) } else { None };
        let mut library = None;
        if module.is_none() && is_jar {
            library = Some(project.add_library(jars::with_sources(disk, artifact.path.into())));
        }
        let users: &[usize] = if artifact.scope.is_for_main() { &[tests, main] } else { &[tests] };
        for &user in users {
            project.modules[user].dependencies.extend(module);
            project.modules[user].libraries.extend(library);
        }
    }
}

/// One line of a report.
struct Artifact<'r> {
    /// What its module is called, if it is one of the workspace's.
    module_name: String,
    scope: Scope,
    path: &'r str,
}

impl<'r> Artifact<'r> {
    /// `group:artifact:type[:classifier]:version:scope:path`, then perhaps remarks.
    fn parse(line: &'r str) -> Option<Self> {
        let uncolored = line.trim().split('\x1b').next()?;
        let line = uncolored.split(" -- module ").next()?.trim_end_matches(" (optional)");
        for scope in ["compile", "provided", "runtime", "test", "system"] {
            let Some((coordinates, path)) = line.rsplit_once(&format!(":{scope}:")) else { continue };
            let parts: Vec<_> = coordinates.split(':').collect();
            let ([group, artifact, _, _] | [group, artifact, _, _, _]) = parts[..] else { continue };
            let is_tests = parts.contains(&"test-jar") || parts[2..].contains(&"tests");
            let sources = if is_tests { Sources::Test } else { Sources::Main };
            return Some(Self { module_name: module_name(group, artifact, sources), scope: Scope::named(scope), path });
        }
        None
    }
}
