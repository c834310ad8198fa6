//! Outside programs, and the folders that tasks work in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// How much of a failed command's standard output goes into the error.
const MAX_QUOTED_BYTES: usize = 4000;

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the repository").to_owned()
}

/// For corpora and tools, which are kept between runs. It is outside the repository, so that no build tool and no
/// `git` mistakes them for part of it.
pub(crate) fn work_folder(name: &str) -> Result<PathBuf> {
    let folder = match std::env::var_os("THERMOS_WORK_DIR") {
        Some(base) => Path::new(&base).join(name),
        None => std::env::temp_dir().join("thermos-work").join(name),
    };
    fs::create_dir_all(&folder)?;
    Ok(folder.canonicalize()?)
}

/// A work folder that `make` fills, unless it has once run to its end.
pub(crate) fn once(name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let folder = work_folder(name)?;
    let ready = folder.with_extension("ready");
    if !ready.exists() {
        make(&folder)?;
        fs::write(ready, "")?;
    }
    Ok(folder)
}

/// A work folder that is a Python environment with these packages.
pub(crate) fn python_packages(name: &str, packages: &[&str]) -> Result<PathBuf> {
    once(name, |folder| {
        output(Command::new("python3").args(["-m", "venv", "."]).current_dir(folder))?;
        output(Command::new(folder.join("bin/pip")).arg("install").args(packages))?;
        Ok(())
    })
}

/// Those of `all` that were `named`; with no names, all of them.
pub(crate) fn chosen(all: &[&'static str], named: &[String]) -> Vec<&'static str> {
    all.iter().copied().filter(|choice| named.is_empty() || named.iter().any(|name| name == choice)).collect()
}

pub(crate) fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(repository()).stderr(std::process::Stdio::inherit());
    cargo
}

/// This machine's target triple.
pub(crate) fn host() -> Result<String> {
    Ok(output(Command::new("rustc").args(["--print", "host-tuple"]))?.trim().into())
}

/// Runs `command` to its end, and returns its standard output.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let tail_start = stdout.floor_char_boundary(stdout.len().saturating_sub(MAX_QUOTED_BYTES));
    ensure!(output.status.success(), "{command:?} failed:\n{stderr}{}", &stdout[tail_start..]);
    Ok(stdout)
}

/// Runs git in `folder`, with settings that let it commit on any machine and leave nothing running.
pub(crate) fn git(folder: &Path, arguments: &[&str]) -> Result<String> {
    let settings = ["user.name=xtask", "user.email=xtask@example.invalid", "commit.gpgsign=false", "gc.auto=0"];
    let mut git = Command::new("git");
    for setting in settings {
        git.args(["-c", setting]);
    }
    output(git.args(arguments).current_dir(folder))
}

/// The JDK of the corpora: `JAVA_HOME` if it is 25 or later with sources, else any such under `/usr/lib/jvm`.
pub(crate) fn jdk() -> Result<PathBuf> {
    let mut homes = Vec::from_iter(std::env::var_os("JAVA_HOME").map(PathBuf::from));
    if let Ok(installed) = fs::read_dir("/usr/lib/jvm") {
        homes.extend(installed.flatten().map(|entry| entry.path()));
    }
    let is_fit = |home: &PathBuf| major_version(home) >= Some(25) && home.join("lib/src.zip").is_file();
    homes.into_iter().find(is_fit).context("this needs a JDK 25 or later with lib/src.zip; set JAVA_HOME")
}

fn major_version(jdk: &Path) -> Option<u32> {
    let release = fs::read_to_string(jdk.join("release")).ok()?;
    let (_, version) = release.split_once("JAVA_VERSION=\"")?;
    version.split(['.', '"', '-']).next()?.parse().ok()
}

/// Maven, quiet, on that JDK.
pub(crate) fn maven(folder: &Path) -> Result<Command> {
    let mut command = Command::new("mvn");
    command.args(["--batch-mode", "--quiet"]).current_dir(folder).env("JAVA_HOME", jdk()?);
    Ok(command)
}

/// Unpacks the Java files of `archive` whose names start with `prefix`.
pub(crate) fn unpack_sources(archive: &Path, prefix: &str, into: &Path) -> Result<()> {
    let mut zip = zip::ZipArchive::new(fs::File::open(archive).with_context(|| archive.display().to_string())?)?;
    for position in 0..zip.len() {
        let mut entry = zip.by_index(position)?;
        let Some(name) = entry.enclosed_name() else { continue };
        if name.starts_with(prefix) && is_java(&name) && !name.starts_with("META-INF") {
            let path = into.join(name);
            fs::create_dir_all(path.parent().unwrap_or(into))?;
            std::io::copy(&mut entry, &mut fs::File::create(path)?)?;
        }
    }
    Ok(())
}

pub(crate) fn is_java(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "java")
}

/// The files below `folder`, sorted.
pub(crate) fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
}

/// Writes a file, and makes its folder.
pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    Ok(fs::write(path, content)?)
}

pub(crate) fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    for file in files(from) {
        write(&to.join(file.strip_prefix(from)?), fs::read(&file)?)?;
    }
    Ok(())
}

/// `THERMOS_BINARY`, or else the release binary, which is built now.
pub(crate) fn binary() -> Result<PathBuf> {
    match std::env::var_os("THERMOS_BINARY") {
        Some(path) => Ok(Path::new(&path).canonicalize()?),
        None => build("release", &[]),
    }
}

pub(crate) fn build(profile: &str, more: &[&str]) -> Result<PathBuf> {
    let mut cargo = cargo();
    cargo
        .args(["build", "--locked", "--package", "thermos", "--message-format", "json", "--profile", profile])
        .args(more);
    let messages = output(&mut cargo)?;
    let executable = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    };
    messages.lines().rev().find_map(executable).context("cargo built no executable")
}
