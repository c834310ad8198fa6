//! Build files in, the model out. Each test has a workspace and a home folder of its own.
//!
//! A test's files are one text. `//- PATH` starts a file of the workspace, and `//- ~/PATH` one in the home folder.
//! `//- maven COORDINATES…` and `//- gradle COORDINATES…` put artifacts into that tool's repository; the lines below are
//! the inside of their POM. In any file `«g:a:1»` is short for `<groupId>`, `<artifactId>` and `<version>`.

mod gradle;
mod maven;

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use expect_test::Expect;

use crate::inputs::Disk;
use crate::machine::Machine;
use crate::{Project, builds, is_build_file};

const JAVA_VERSION: &str = "21.0.2";

#[track_caller]
fn check(files: &str, expected: Expect) {
    expected.assert_eq(&describe(&read(files)));
}

fn read(files: &str) -> Project {
    read_with_environment(files, |_| None)
}

fn read_with_environment(files: &str, environment: fn(&str) -> Option<OsString>) -> Project {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("workspace");
    let home = folder.path().join("home");
    let mut build_files = Vec::new();
    for file in files.split("//- ").skip(1) {
        let (header, text) = file.split_once('\n').unwrap();
        let text: String = text.lines().map(|line| format!("{}\n", line.trim())).collect();
        if let Some((tool, artifacts)) = header.split_once(' ') {
            for coordinates in artifacts.split(' ') {
                publish(&home, tool, coordinates, &text);
            }
        } else if let Some(path) = header.strip_prefix("~/") {
            write(&home.join(path), &text);
        } else {
            write(&root.join(header), &text);
            if header.rsplit('/').next().is_some_and(is_build_file) {
                build_files.push(header.to_owned());
            }
        }
    }
    build_files.sort();
    let disk = Disk::on(Machine { home: Some(home), environment }, &root);
    let mut project = builds::read(&disk, &builds::find(&disk, &build_files), JAVA_VERSION);
    project.missing.sort();
    project.missing.dedup();
    project
}

fn publish(home: &Path, tool: &str, coordinates: &str, body: &str) {
    let [group, artifact, version] = coordinates.split(':').collect::<Vec<_>>()[..] else {
        panic!("`{coordinates}` is not group:artifact:version");
    };
    let folder = match tool {
        "maven" => format!(".m2/repository/{}/{artifact}/{version}", group.replace('.', "/")),
        "gradle" => format!(".gradle/caches/modules-2/files-2.1/{group}/{artifact}/{version}/checksum"),
        _ => panic!("`{tool}` is not a build tool"),
    };
    let folder = home.join(folder);
    write(&folder.join(format!("{artifact}-{version}.pom")), &format!("<project>«{coordinates}»{body}</project>"));
    if !body.contains("<packaging>pom") {
        write(&folder.join(format!("{artifact}-{version}.jar")), "");
    }
}

fn write(path: &Path, text: &str) {
    let mut parts = text.split('«');
    let mut expanded = parts.next().unwrap().to_owned();
    for part in parts {
        let (coordinates, rest) = part.split_once('»').unwrap();
        for (tag, value) in ["groupId", "artifactId", "version"].into_iter().zip(coordinates.split(':')) {
            expanded += &format!("<{tag}>{value}</{tag}>");
        }
        expanded += rest;
    }
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, expanded).unwrap();
}

/// Leaves out the roots of generated sources, which every module has and a test of their own covers.
fn describe(project: &Project) -> String {
    let mut text = String::new();
    for module in &project.modules {
        let roots: Vec<_> = module.roots.iter().filter(|root| !root.contains("generated")).cloned().collect();
        text += &format!("{} in {}\n", module.name, roots.join(", "));
        text += &line("  sees", module.dependencies.iter().map(|&other| &*project.modules[other].name));
        let jars = module.libraries.iter().map(|&library| project.libraries[library].classes.file_name().unwrap());
        text += &line("  class path", jars.map(|name| name.to_str().unwrap()));
        text += &line("  encoding", module.encoding.as_deref());
        text += &line("  release", module.release.as_deref());
    }
    text += &line("missing", project.missing.iter().map(String::as_str));
    for problem in &project.problems {
        text += &format!("{:?}: {}\n", problem.severity, problem.message);
    }
    text
}

/// Nothing, if there are no values.
fn line<'v>(label: &str, values: impl IntoIterator<Item = &'v str>) -> String {
    let values: Vec<_> = values.into_iter().collect();
    if values.is_empty() { String::new() } else { format!("{label}: {}\n", values.join(", ")) }
}
