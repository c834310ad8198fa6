//! Has Gradle run `report.gradle`, and takes its source sets in place of those that were read from the scripts.

use std::path::Path;

use super::SyncError;
use super::runner::Runner;
use crate::gradle::{generated_folders, module_name, sets_below};
use crate::inputs::Disk;
use crate::{Module, Project, Severity, jars};

pub(super) fn sync(runner: &Runner, disk: &Disk, project: &mut Project) -> Result<(), SyncError> {
    let script = runner.scratch.join("report.gradle");
    let scratch = runner.scratch.display();
    std::fs::write(&script, include_str!("report.gradle"))
        .map_err(|error| SyncError(format!("cannot write {}: {error}", script.display())))?;
    let arguments = [
        "--quiet",
        "--no-daemon",
        "-Dorg.gradle.configuration-cache=false",
        &format!("--init-script={}", script.display()),
        &format!("--project-cache-dir={scratch}/state"),
        &format!("-PthermosReports={scratch}"),
        "thermosReport",
    ];
    runner.run("gradlew", "gradle", &arguments)?;
    let reports = runner.reports();
    let lines = reports.iter().flat_map(|report| report.text.lines());
    let rows: Vec<Vec<&str>> = lines.map(|line| line.split('\t').collect()).collect();
    apply(&rows, runner.root, disk, project);
    Ok(())
}

/// A `folder` row starts a Gradle project, and a `set` row one of its source sets. Other rows add to the last set.
fn apply(rows: &[Vec<&str>], root: &Path, disk: &Disk, project: &mut Project) {
    let build = disk.show(root);
    let find = |project: &Project, path: &str, set: &str| project.module_position(&module_name(&build, path, set));
    // A first pass makes every module exist, so that the second can refer to any.
    for row in rows {
        if let ["set", path, set, ..] = row[..]
            && find(project, path, set).is_none()
        {
            project.modules.push(Module { name: module_name(&build, path, set), ..Module::default() });
        }
    }
    project.missing.clear();
    project.problems.retain(|problem| !matches!(problem.severity, Severity::Note | Severity::BrokenBuild));
    let mut folder = root;
    let mut current = 0;
    for row in rows {
        match row[..] {
            ["folder", path] => folder = Path::new(path),
            ["set", path, set, encoding, release] => {
                current = find(project, path, set).unwrap_or_default();
                let generated = generated_folders(set);
                project.modules[current] = Module {
                    name: module_name(&build, path, set),
                    roots: generated.iter().filter_map(|root| disk.relative(&folder.join(root))).collect(),
                    dependencies: sets_below(set).filter_map(|sibling| find(project, path, sibling)).collect(),
                    libraries: Vec::new(),
                    encoding: non_empty(encoding),
                    release: non_empty(release),
                };
            }
            ["root", path] => project.modules[current].roots.extend(disk.relative(Path::new(path))),
            ["project", path, file] => {
                let module = find(project, path, source_set_of(file, path)).or(find(project, path, "main"));
                project.modules[current].dependencies.extend(module);
            }
            ["library", file, sources] if Path::new(file).exists() => {
                let mut library = jars::with_sources(disk, file.into());
                if !sources.is_empty() {
                    library.sources = Some(sources.into());
                }
                let position = project.add_library(library);
                project.modules[current].libraries.push(position);
            }
            ["missing", coordinates] => project.missing.push(coordinates.into()),
            _ => {}
        }
    }
}

/// The source set that a JAR or class folder of the project at `path` was built from, going by its name.
fn source_set_of(file: &str, path: &str) -> &'static str {
    let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
    if name.contains("test-fixtures") || name == "testFixtures" {
        "testFixtures"
    } else if name.contains("-test") && !path.contains("-test") {
        "test"
    } else {
        "main"
    }
}

fn non_empty(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}
