//! Has Maven list each module's resolved dependencies.

use super::{Runner, SyncError};
use crate::Project;
use crate::inputs::Disk;
use crate::maven::module_name;
use crate::settings::with_sources;

const PLUGIN: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1";

pub(super) fn sync(runner: &Runner, disk: &Disk, project: &mut Project) -> Result<(), SyncError> {
    let report = runner.scratch.join("${project.groupId}+${project.artifactId}.txt");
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
        &format!("-DoutputFile={}", report.display()),
    ];
    runner.run("mvnw", "mvn", &arguments.map(str::to_owned))?;
    let find = |project: &Project, group: &str, artifact: &str, is_test| {
        project.modules.iter().position(|module| module.name == module_name(group, artifact, is_test))
    };
    for (name, text) in runner.reports() {
        let modules = name.split_once('+').and_then(|(group, artifact)| {
            find(project, group, artifact, false).zip(find(project, group, artifact, true))
        });
        let Some((main, tests)) = modules else { continue };
        for (at, seen) in [(main, vec![]), (tests, vec![main])] {
            (project.modules[at].dependencies, project.modules[at].libraries) = (seen, Vec::new());
        }
        for (coordinates, scope, path) in text.lines().filter_map(row) {
            let is_tests = coordinates.contains(&"test-jar") || coordinates[2..].contains(&"tests");
            let own = find(project, coordinates[0], coordinates[1], is_tests)
                .filter(|_| disk.relative(path.as_ref()).is_some() || !path.ends_with(".jar"));
            let library =
                (own.is_none() && path.ends_with(".jar")).then(|| project.library(with_sources(disk, path.into())));
            for at in [tests].into_iter().chain(matches!(scope, "compile" | "provided" | "system").then_some(main)) {
                project.modules[at].dependencies.extend(own);
                project.modules[at].libraries.extend(library);
            }
        }
    }
    project.missing.clear();
    Ok(())
}

/// `group:artifact:type[:classifier]:version:scope:path`, then perhaps remarks.
fn row(line: &str) -> Option<(Vec<&str>, &str, &str)> {
    let line = line.trim().split('\x1b').next()?.split(" -- module ").next()?.trim_end_matches(" (optional)");
    ["compile", "provided", "runtime", "test", "system"].into_iter().find_map(|scope| {
        let (coordinates, path) = line.rsplit_once(&format!(":{scope}:"))?;
        Some((coordinates.split(':').collect::<Vec<_>>(), scope, path))
            .filter(|(parts, ..)| matches!(parts.len(), 4 | 5))
    })
}
