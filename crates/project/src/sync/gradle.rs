//! Has Gradle run `report.gradle`, and takes its source sets in place of those that were read from the scripts.

use std::path::Path;

use super::{Runner, SyncError};
use crate::gradle::{generated_folders, module_name};
use crate::inputs::Disk;
use crate::settings::with_sources;
use crate::{LibraryPath, Module, Project, Severity};

pub(super) fn sync(runner: &Runner, disk: &Disk, project: &mut Project) -> Result<(), SyncError> {
    let (script, scratch) = (runner.scratch.join("report.gradle"), runner.scratch.display());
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
    runner.run("gradlew", "gradle", &arguments.map(str::to_owned))?;
    let (build, reports) = (disk.show(runner.root), runner.reports());
    let rows: Vec<Vec<&str>> =
        reports.iter().flat_map(|(_, text)| text.lines()).map(|line| line.split('\t').collect()).collect();
    // A first pass makes every module exist, so that the second can refer to any.
    let find = |project: &Project, path: &str, set: &str| {
        project.modules.iter().position(|it| it.name == module_name(&build, path, set))
    };
    for row in &rows {
        if let ["set", path, set, ..] = row[..]
            && find(project, path, set).is_none()
        {
            project.modules.push(Module { name: module_name(&build, path, set), ..Module::default() });
        }
    }
    project.missing.clear();
    project.problems.retain(|problem| problem.severity > Severity::Note && problem.severity != Severity::BrokenBuild);
    let (mut folder, mut at) = (runner.root, 0);
    for row in &rows {
        let optional = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        match row[..] {
            ["folder", path] => folder = Path::new(path),
            ["set", path, set, encoding, release] => {
                at = find(project, path, set).unwrap_or_default();
                let siblings = ["main", "testFixtures", "test"].into_iter().take_while(|each| *each != set);
                project.modules[at] = Module {
                    name: module_name(&build, path, set),
                    roots: generated_folders(set).iter().filter_map(|it| disk.relative(&folder.join(it))).collect(),
                    dependencies: siblings.filter_map(|each| find(project, path, each)).collect(),
                    libraries: Vec::new(),
                    encoding: optional(encoding),
                    release: optional(release),
                };
            }
            ["root", path] => project.modules[at].roots.extend(disk.relative(Path::new(path))),
            ["project", path, file] => {
                let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
                let set = if name.contains("test-fixtures") || name == "testFixtures" {
                    "testFixtures"
                } else if name.contains("-test") {
                    "test"
                } else {
                    "main"
                };
                let seen = find(project, path, set)
                    .filter(|_| set != "test" || !path.contains("-test"))
                    .or(find(project, path, "main"));
                project.modules[at].dependencies.extend(seen);
            }
            ["library", file, sources] if Path::new(file).exists() => {
                let beside = with_sources(disk, file.into());
                let library = project
                    .library(LibraryPath { sources: optional(sources).map(Into::into).or(beside.sources), ..beside });
                project.modules[at].libraries.push(library);
            }
            ["missing", coordinates] => project.missing.push(coordinates.into()),
            _ => {}
        }
    }
    Ok(())
}
